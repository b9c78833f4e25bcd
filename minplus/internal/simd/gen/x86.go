package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// x86 is a machine on avo, with vectors of 16, 32 (AVX2) or 64 bytes (AVX-512).
type x86 struct {
	*target
	c   *build.Context
	gps []reg.GPVirtual
}

func (m *x86) begin(r routine) []gp {
	m.gps = nil
	m.c.Function(r.name)
	m.c.Attributes(attr.NOSPLIT)
	m.c.SignatureExpr("func" + r.signature())
	params := make([]gp, len(r.params))
	for i := range params {
		params[i] = m.newGP()
		m.c.Load(m.c.Param(r.param(i)), m.gps[params[i]])
	}
	if len(r.results) > 0 {
		out, err := m.c.Return(r.results[0]).Resolve()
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

// loadPair uses one load instead of two, because the rate of loads limits the sweep.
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

func (m *x86) reg(v vec) reg.Physical { return part(v, m.bytes) }

// part returns the first bytes of v.
func part(v vec, bytes int) reg.Physical {
	return reg.Vector.Lookup(reg.Index(v), map[int]reg.Spec{16: reg.S128, 32: reg.S256, 64: reg.S512}[bytes])
}

func xmm(v vec) reg.Physical { return part(v, 16) }

func (m *x86) moveVector(src, dst operand.Op) {
	if m.bytes == 64 {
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
	case m.bytes < 64:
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
