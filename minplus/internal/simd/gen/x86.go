package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// x86 is a machine on avo, with vectors of 16, 32 (AVX2) or 64 bytes (AVX-512).
type x86 struct {
	c     *build.Context
	width int
	gps   []reg.GPVirtual
	vecs  int
	spare vec // the scratch vector, or noVec
}

func (m *x86) name() string {
	if m.width == 64 {
		return "AVX512"
	}
	return "AVX2"
}

func (m *x86) bytes() int { return m.width }

func (m *x86) begin(r routine) []gp {
	m.gps, m.vecs, m.spare = nil, 0, noVec
	m.c.Function(r.name)
	m.c.Attributes(attr.NOSPLIT)
	m.c.SignatureExpr("func" + r.signature())
	params := make([]gp, len(r.params))
	for i := range params {
		params[i] = m.newGP()
		m.c.Load(m.c.Param(r.param(i)), m.gps[params[i]])
	}
	if r.results > 0 {
		out, err := m.c.Return("out").Resolve()
		check(err)
		address := m.newGP()
		m.c.LEAQ(out.Addr, m.gps[address])
		params = append(params, address)
	}
	return params
}

func (m *x86) end() {
	m.c.VZEROUPPER()
	m.c.RET()
}

func (m *x86) label(name string) { m.c.Label(name) }

func (m *x86) jumpIfAtLeast(x gp, limit int, label string) {
	m.c.CMPQ(m.gps[x], operand.I32(limit))
	m.c.JGE(operand.LabelRef(label))
}

func (m *x86) jumpIfBelow(x gp, limit int, label string) {
	m.c.CMPQ(m.gps[x], operand.I32(limit))
	m.c.JL(operand.LabelRef(label))
}

func (m *x86) countDown(n gp, label string) {
	m.c.DECQ(m.gps[n])
	m.c.JNZ(operand.LabelRef(label))
}

func (m *x86) newGP() gp {
	m.gps = append(m.gps, m.c.GP64())
	return gp(len(m.gps) - 1)
}

func (m *x86) move(dst, src gp)       { m.c.MOVQ(m.gps[src], m.gps[dst]) }
func (m *x86) addConst(dst gp, n int) { m.c.ADDQ(operand.I32(n), m.gps[dst]) }
func (m *x86) addGP(dst, src gp)      { m.c.ADDQ(m.gps[src], m.gps[dst]) }
func (m *x86) mulGP(dst, src gp)      { m.c.IMULQ(m.gps[src], m.gps[dst]) }
func (m *x86) load32(dst gp, src mem) { m.c.MOVL(m.mem(src), m.gps[dst].As32()) }
func (m *x86) prefetch(src mem)       { m.c.PREFETCHT0(m.mem(src)) }

// loadPair takes one load and not two: loads are what the sweep runs out of.
func (m *x86) loadPair(first, second gp, src mem) {
	m.c.MOVQ(m.mem(src), m.gps[second])
	m.c.MOVL(m.gps[second].As32(), m.gps[first].As32())
	m.c.SHRQ(operand.U8(32), m.gps[second])
}

func (m *x86) mem(a mem) operand.Mem {
	address := operand.Mem{Base: m.gps[a.base], Disp: a.disp}
	if a.index != noIndex {
		address.Index, address.Scale = m.gps[a.index], 8
	}
	return address
}

// newVec hands out physical registers: left to itself, avo would take Y16 and
// up, which AVX2 does not have.
func (m *x86) newVec() vec {
	if m.vecs++; m.vecs > 32 || (m.vecs > 16 && m.width < 64) {
		panic("out of vector registers")
	}
	return vec(m.vecs - 1)
}

func (m *x86) lend(v vec) { m.spare = v }

func (m *x86) scratch() vec {
	if m.spare == noVec {
		m.spare = m.newVec()
	}
	return m.spare
}

func (m *x86) reg(v vec) reg.Physical { return part(v, m.width) }

// part returns the first bytes of v.
func part(v vec, bytes int) reg.Physical {
	return reg.Vector.Lookup(reg.Index(v), map[int]reg.Spec{16: reg.S128, 32: reg.S256, 64: reg.S512}[bytes])
}

func xmm(v vec) reg.Physical { return part(v, 16) }

func (m *x86) moveVector(src, dst operand.Op) {
	if m.width == 64 {
		m.c.VMOVDQU64(src, dst)
	} else {
		m.c.VMOVDQU(src, dst)
	}
}

func (m *x86) load(dst vec, src mem)  { m.moveVector(m.mem(src), m.reg(dst)) }
func (m *x86) store(dst mem, src vec) { m.moveVector(m.reg(src), m.mem(dst)) }
func (m *x86) copyVec(dst, src vec)   { m.moveVector(m.reg(src), m.reg(dst)) }

// storeUncached is a non-temporal store, to an address that is aligned for a vector.
func (m *x86) storeUncached(dst mem, src vec) { m.c.VMOVNTDQ(m.reg(src), m.mem(dst)) }

func (m *x86) storeFirst(l lane, dst mem, src vec) {
	switch l {
	case 8:
		m.c.VPEXTRB(operand.U8(0), xmm(src), m.mem(dst))
	case 16:
		m.c.VPEXTRW(operand.U8(0), xmm(src), m.mem(dst))
	case 32:
		m.c.VMOVD(xmm(src), m.mem(dst))
	default:
		m.c.VMOVQ(xmm(src), m.mem(dst))
	}
}

func (m *x86) splat(l lane, dst vec, src gp) {
	spread := sized{m.c.VPBROADCASTB, m.c.VPBROADCASTW, m.c.VPBROADCASTD, m.c.VPBROADCASTQ}.of(l)
	switch {
	case m.width < 64:
		m.c.VMOVQ(m.gps[src], xmm(dst))
		spread(xmm(dst), m.reg(dst))
	case l < 64:
		spread(m.gps[src].As32(), m.reg(dst))
	default:
		spread(m.gps[src], m.reg(dst))
	}
}

func (m *x86) splatConst(l lane, dst vec, value uint64) {
	x := m.newGP()
	m.c.MOVQ(operand.U64(value), m.gps[x])
	m.splat(l, dst, x)
}

func (m *x86) broadcast(l lane, dst vec, src mem) {
	// VBROADCASTSS is a plain load everywhere; on Zen 2 VPBROADCASTD is not.
	sized{m.c.VPBROADCASTB, m.c.VPBROADCASTW, m.c.VBROADCASTSS, m.c.VBROADCASTSD}.of(l)(m.mem(src), m.reg(dst))
}
