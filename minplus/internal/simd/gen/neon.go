package main

import (
	"fmt"
	"strings"
)

// neon is a machine that writes arm64 assembly as text; avo has no arm64.
type neon struct {
	text      strings.Builder
	gps, vecs int
}

// scratch holds addresses and constants. R18 and R27 up belong to the system.
const scratch = "R26"

func (m *neon) name() string { return "NEON" }
func (m *neon) bytes() int   { return 16 }

func (m *neon) emit(format string, args ...any) { fmt.Fprintf(&m.text, "\t"+format+"\n", args...) }

func (m *neon) begin(r routine) []gp {
	m.gps, m.vecs = 0, 0
	fmt.Fprintf(&m.text, "\n// func %s%s\nTEXT ·%[1]s(SB), NOSPLIT, $0-%[3]d\n", r.name, r.signature(), 8*len(r.params))
	params := make([]gp, len(r.params))
	for i := range params {
		params[i] = m.newGP()
		m.emit("MOVD %s+%d(FP), R%d", r.param(i), 8*i, params[i])
	}
	return params
}

func (m *neon) end()              { m.emit("RET") }
func (m *neon) label(name string) { fmt.Fprintf(&m.text, "\n%s:\n", name) }

func (m *neon) jumpIfAtLeast(x gp, limit int, label string) {
	m.emit("CMP $%d, R%d", limit, x)
	m.emit("BGE %s", label)
}

func (m *neon) jumpIfBelow(x gp, limit int, label string) {
	m.emit("CMP $%d, R%d", limit, x)
	m.emit("BLT %s", label)
}

func (m *neon) countDown(n gp, label string) {
	m.emit("SUBS $1, R%d", n)
	m.emit("BNE %s", label)
}

func (m *neon) newGP() gp {
	if m.gps++; m.gps > 18 {
		panic("out of general registers")
	}
	return gp(m.gps - 1)
}

func (m *neon) move(dst, src gp)       { m.emit("MOVD R%d, R%d", src, dst) }
func (m *neon) addConst(dst gp, n int) { m.emit("ADD $%d, R%d", n, dst) }
func (m *neon) addGP(dst, src gp)      { m.emit("ADD R%d, R%d", src, dst) }
func (m *neon) mulGP(dst, src gp)      { m.emit("MUL R%d, R%d", src, dst) }
func (m *neon) load32(dst gp, src mem) { m.emit("MOVWU %s, R%d", m.mem(src), dst) }
func (m *neon) prefetch(src mem)       { m.emit("PRFM (%s), PLDL1KEEP", m.pointer(src)) }

func (m *neon) loadPair(first, second gp, src mem) {
	m.emit("LDPW %s, (R%d, R%d)", m.mem(src), first, second)
}

// mem returns an operand with a displacement, adding any index beforehand.
func (m *neon) mem(a mem) string {
	return fmt.Sprintf("%d(%s)", a.disp, m.pointer(mem{a.base, a.index, 0}))
}

// pointer returns a register that holds the address.
func (m *neon) pointer(a mem) string {
	register := fmt.Sprint("R", a.base)
	if a.index != noIndex {
		m.emit("ADD R%d<<3, %s, %s", a.index, register, scratch)
		register = scratch
	}
	if a.disp != 0 {
		m.emit("ADD $%d, %s, %s", a.disp, register, scratch)
		register = scratch
	}
	return register
}

func (m *neon) newVec() vec {
	if m.vecs++; m.vecs > 32 {
		panic("out of vector registers")
	}
	return vec(m.vecs - 1)
}

var arrangement = map[lane]string{8: "B16", 16: "H8", 32: "S4", 64: "D2"}

func (m *neon) load(dst vec, src mem)  { m.emit("FMOVQ %s, F%d", m.mem(src), dst) }
func (m *neon) store(dst mem, src vec) { m.emit("FMOVQ F%d, %s", src, m.mem(dst)) }
func (m *neon) copyVec(dst, src vec)   { m.emit("VMOV V%d.B16, V%d.B16", src, dst) }
func (m *neon) splat(dst vec, src gp)  { m.emit("VDUP R%d, V%d.H8", src, dst) }

func (m *neon) splatConst(dst vec, value uint16) {
	m.emit("MOVD $%d, %s", value, scratch)
	m.emit("VDUP %s, V%d.H8", scratch, dst)
}

func (m *neon) broadcast(l lane, dst vec, src mem) {
	m.emit("VLD1R (%s), [V%d.%s]", m.pointer(src), dst, arrangement[l])
}

func (m *neon) apply(o op, l lane, dst, x, y vec) {
	if o == or || o == xor || o == andNot {
		l = 8
	}
	operands := fmt.Sprintf("V%d.%[4]s, V%[2]d.%[4]s, V%[3]d.%[4]s", y, x, dst, arrangement[l])
	if name, ok := map[op]string{
		add: "VADD", sub: "VSUB", minUnsigned: "VUMIN", maxUnsigned: "VUMAX", equal: "VCMEQ",
		or: "VORR", xor: "VEOR", zipLow: "VZIP1", zipHigh: "VZIP2",
	}[o]; ok {
		m.emit("%s %s", name, operands)
		return
	}
	// Go's assembler does not know these.
	missing := map[op]struct {
		name   string
		opcode int64
	}{
		addSatUnsigned: {"VUQADD", 0x6E200C00}, addSatSigned: {"VSQADD", 0x4E200C00},
		subSatSigned: {"VSQSUB", 0x4E202C00}, minSigned: {"VSMIN", 0x4E206C00}, andNot: {"VBIC", 0x4E601C00},
	}[o]
	word := missing.opcode | int64(l/16)<<22 | int64(y)<<16 | int64(x)<<5 | int64(dst)
	m.emit("WORD $0x%08X // %s %s", word, missing.name, operands)
}

func (m *neon) selectEqual(dst, value, x, y vec) {
	m.apply(equal, 16, y, x, y)
	m.emit("VBIT V%d.B16, V%d.B16, V%d.B16", y, value, dst)
}

func (m *neon) double(low, high vec) {
	m.apply(zipHigh, 16, high, low, low)
	m.apply(zipLow, 16, low, low, low)
}

func (m *neon) storeLeast(dst mem, src, spare vec) {
	m.emit("WORD $0x%08X // VUMINV V%d.H8, V%d", 0x6E71A800|int64(src)<<5|int64(spare), src, spare)
	m.emit("VST1 V%d.H[0], (%s)", spare, m.pointer(dst))
}
