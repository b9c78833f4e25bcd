package main

import (
	"fmt"
	"strings"
)

// neon is a machine that writes arm64 assembly as text; avo has no arm64.
type neon struct {
	*target
	text strings.Builder
	gps  int
}

// scratchGP holds addresses and constants. R18 and R27 up belong to the system.
const scratchGP = "R26"

func (m *neon) emit(format string, args ...any) { fmt.Fprintf(&m.text, "\t"+format+"\n", args...) }

func (m *neon) begin(r routine) []gp {
	m.gps = 0
	fmt.Fprintf(&m.text, "\n// func %s%s\nTEXT ·%[1]s(SB), NOSPLIT, $0-%[3]d\n", r.name, r.signature(), 8*(len(r.params)+len(r.results)))
	params := make([]gp, len(r.params))
	for i := range params {
		params[i] = m.newGP()
		m.emit("MOVD %s+%d(FP), R%d", r.param(i), 8*i, params[i])
	}
	if len(r.results) > 0 {
		address := m.newGP()
		m.emit("MOVD $%s+%d(FP), R%d", r.results[0], 8*len(params), address)
		params = append(params, address)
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
	if m.gps == 18 {
		m.gps++
	}
	if m.gps++; m.gps > 26 {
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
		m.emit("ADD R%d<<3, %s, %s", a.index, register, scratchGP)
		register = scratchGP
	}
	if a.disp != 0 {
		m.emit("ADD $%d, %s, %s", a.disp, register, scratchGP)
		register = scratchGP
	}
	return register
}

var arrangement = map[lane]string{8: "B16", 16: "H8", 32: "S4", 64: "D2"}

func (m *neon) load(dst vec, src mem)  { m.emit("FMOVQ %s, F%d", m.mem(src), dst) }
func (m *neon) store(dst mem, src vec) { m.emit("FMOVQ F%d, %s", src, m.mem(dst)) }
func (m *neon) copyVec(dst, src vec)   { m.emit("VMOV V%d.B16, V%d.B16", src, dst) }

func (m *neon) storeFirst(l lane, dst mem, src vec) {
	m.emit("VST1 V%d.%c[0], (%s)", src, arrangement[l][0], m.pointer(dst))
}

func (m *neon) splat(l lane, dst vec, src gp) { m.emit("VDUP R%d, V%d.%s", src, dst, arrangement[l]) }

func (m *neon) splatConst(l lane, dst vec, value uint64) {
	m.emit("MOVD $%d, %s", int64(value), scratchGP)
	m.emit("VDUP %s, V%d.%s", scratchGP, dst, arrangement[l])
}

func (m *neon) broadcast(l lane, dst vec, src mem) {
	m.emit("VLD1R (%s), [V%d.%s]", m.pointer(src), dst, arrangement[l])
}
