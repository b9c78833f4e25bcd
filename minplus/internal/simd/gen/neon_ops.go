package main

import (
	"fmt"
	"math/bits"
)

// encoded is an instruction that Go's assembler does not know, with the lanes
// that it takes and its opcode for the narrowest of them.
type encoded struct {
	name        string
	least, most lane
	opcode      int64
}

var (
	knownToAssembler = map[op]string{
		add: "VADD", sub: "VSUB", minUnsigned: "VUMIN", maxUnsigned: "VUMAX", equal: "VCMEQ",
		and: "VAND", or: "VORR", xor: "VEOR", zipLow: "VZIP1", zipHigh: "VZIP2",
	}
	unknownToAssembler = map[op]encoded{
		mul:            {"VMUL", 8, 32, 0x4E209C00},
		addSatUnsigned: {"VUQADD", 8, 64, 0x6E200C00},
		minSigned:      {"VSMIN", 8, 32, 0x4E206C00},
		maxSigned:      {"VSMAX", 8, 32, 0x4E206400},
		addFloat:       {"VFADD", 32, 64, 0x4E20D400},
		minFloat:       {"VFMIN", 32, 64, 0x4EA0F400},
		maxFloat:       {"VFMAX", 32, 64, 0x4E20F400},
		negative:       {"VCMLT0", 8, 64, 0x4E20A800},
	}
	greaterSigned   = encoded{"VCMGT", 8, 64, 0x4E203400}
	greaterUnsigned = encoded{"VCMHI", 8, 64, 0x6E203400}
)

func operands(l lane, dst, x, y vec) string {
	return fmt.Sprintf("V%d.%[4]s, V%[2]d.%[4]s, V%[3]d.%[4]s", y, x, dst, arrangement[l])
}

func (m *neon) emitEncoded(e encoded, l lane, dst, x, y vec) {
	if l < e.least || l > e.most {
		panic(fmt.Sprintf("no instruction %q on lanes of %d bits", e.name, l))
	}
	size := int64(bits.Len(uint(l/e.least)) - 1)
	word := e.opcode | size<<22 | int64(y)<<16 | int64(x)<<5 | int64(dst)
	m.emit("WORD $0x%08X // %s %s", word, e.name, operands(l, dst, x, y))
}

func (m *neon) saturates(lane) bool { return true }

func (m *neon) apply(o op, l lane, dst, x, y vec) {
	switch {
	case o == and || o == or || o == xor:
		l = 8
	case o == negative:
		y = 0
	case o == minSmall || o == maxSmall:
		o = o.resolve(l == 64)
	case l == 64 && o.isExtreme():
		m.compareAndBlend(o, dst, x, y)
		return
	}
	if name, ok := knownToAssembler[o]; ok {
		m.emit("%s %s", name, operands(l, dst, x, y))
		return
	}
	m.emitEncoded(unknownToAssembler[o], l, dst, x, y)
}

// compareAndBlend is a minimum or maximum of 64 bits, which NEON lacks.
func (m *neon) compareAndBlend(o op, dst, x, y vec) {
	compare, takeY := greaterSigned, m.scratch()
	if o == minUnsigned || o == maxUnsigned {
		compare = greaterUnsigned
	}
	if dst == y {
		x, y = y, x
	}
	if o == minSigned || o == minUnsigned {
		m.emitEncoded(compare, 64, takeY, x, y)
	} else {
		m.emitEncoded(compare, 64, takeY, y, x)
	}
	if dst != x {
		m.copyVec(dst, x)
	}
	m.emit("VBIT %s", operands(8, dst, y, takeY))
}

func (m *neon) selectEqual(l lane, dst, value, x, y vec) {
	m.apply(equal, l, y, x, y)
	m.emit("VBIT %s", operands(8, dst, value, y))
}

func (m *neon) widen(l lane, low, high vec) {
	firstHalf := map[lane]string{8: "B8", 16: "H4", 32: "S2"}[l]
	m.emit("VUXTL2 V%d.%s, V%d.%s", low, arrangement[l], high, arrangement[2*l])
	m.emit("VUXTL V%d.%s, V%d.%s", low, firstHalf, low, arrangement[2*l])
}

func (m *neon) narrow(l lane, low, high vec) { m.emit("VUZP1 %s", operands(l, low, low, high)) }

func (m *neon) shiftDown(dst, src vec, n int) { m.emit("VEXT $%d, %s", n, operands(8, dst, src, src)) }
