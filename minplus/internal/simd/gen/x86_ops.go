package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sized is an instruction for lanes of 8, 16, 32 and 64 bits, or nil.
type sized [4]func(...operand.Op)

func (s sized) of(l lane) func(...operand.Op) { return s[l.index()] }

// instruction returns the one instruction that does o, or nil.
func (m *x86) instruction(o op, l lane) func(...operand.Op) {
	c := m.c
	if o == and || o == or || o == xor {
		if m.bytes == 64 {
			return map[op]func(...operand.Op){and: c.VPANDD, or: c.VPORD, xor: c.VPXORD}[o]
		}
		emit := map[op]func(_, _, _ operand.Op){and: c.VPAND, or: c.VPOR, xor: c.VPXOR}[o]
		return func(ops ...operand.Op) { emit(ops[0], ops[1], ops[2]) }
	}
	return map[op]sized{
		add:            {c.VPADDB, c.VPADDW, c.VPADDD, c.VPADDQ},
		sub:            {c.VPSUBB, c.VPSUBW, c.VPSUBD, c.VPSUBQ},
		mul:            {2: c.VPMULLD},
		addSatUnsigned: {c.VPADDUSB, c.VPADDUSW},
		minUnsigned:    {c.VPMINUB, c.VPMINUW, c.VPMINUD, c.VPMINUQ},
		maxUnsigned:    {c.VPMAXUB, c.VPMAXUW, c.VPMAXUD, c.VPMAXUQ},
		minSigned:      {c.VPMINSB, c.VPMINSW, c.VPMINSD, c.VPMINSQ},
		maxSigned:      {c.VPMAXSB, c.VPMAXSW, c.VPMAXSD, c.VPMAXSQ},
		addFloat:       {2: c.VADDPS, 3: c.VADDPD},
		minFloat:       {2: c.VMINPS, 3: c.VMINPD},
		maxFloat:       {2: c.VMAXPS, 3: c.VMAXPD},
		equal:          {c.VPCMPEQB, c.VPCMPEQW, c.VPCMPEQD, c.VPCMPEQQ},
		zipLow:         {c.VPUNPCKLBW, c.VPUNPCKLWD, c.VPUNPCKLDQ, c.VPUNPCKLQDQ},
		zipHigh:        {c.VPUNPCKHBW, c.VPUNPCKHWD, c.VPUNPCKHDQ, c.VPUNPCKHQDQ},
	}[o].of(l)
}

func (m *x86) saturates(l lane) bool { return l <= 16 }

func (m *x86) apply(o op, l lane, dst, x, y vec) {
	lacksOrder := l == 64 && m.bytes < 64 // AVX2 has no minimum or maximum of 64-bit integers
	o = o.resolve(lacksOrder)
	switch {
	case lacksOrder && o.isExtreme():
		m.compareAndBlend(o, dst, x, y)
	case o == negative:
		m.spreadSign(l, dst, x)
	case o == equal && m.bytes == 64:
		m.instruction(o, l)(m.reg(y), m.reg(x), reg.K1)
		map[lane]func(_, _ operand.Op){8: m.c.VPMOVM2B, 16: m.c.VPMOVM2W, 32: m.c.VPMOVM2D, 64: m.c.VPMOVM2Q}[l](reg.K1, m.reg(dst))
	case m.instruction(o, l) == nil:
		panic(fmt.Sprintf("no operation %d on lanes of %d bits", o, l))
	default:
		m.instruction(o, l)(m.reg(y), m.reg(x), m.reg(dst))
	}
}

// addFrom sets dst to the floats x + src.
func (m *x86) addFrom(l lane, dst, x vec, src mem) {
	m.instruction(addFloat, l)(m.mem(src), m.reg(x), m.reg(dst))
}

// multiplyAdd adds x·y to the floats of dst, with one rounding.
func (m *x86) multiplyAdd(l lane, dst, x, y vec) {
	sized{2: m.c.VFMADD231PS, 3: m.c.VFMADD231PD}.of(l)(m.reg(y), m.reg(x), m.reg(dst))
}

// compareAndBlend is a minimum or maximum of 64 bits, which AVX2 lacks.
func (m *x86) compareAndBlend(o op, dst, x, y vec) {
	greater := m.scratch() // only its top bit counts
	m.c.VPCMPGTQ(m.reg(y), m.reg(x), m.reg(greater))
	if o == minUnsigned || o == maxUnsigned { // the orders differ just where the signs do
		m.apply(xor, 64, greater, greater, x)
		m.apply(xor, 64, greater, greater, y)
	}
	if o == maxSigned || o == maxUnsigned {
		x, y = y, x
	}
	m.c.VBLENDVPD(m.reg(greater), m.reg(y), m.reg(x), m.reg(dst))
}

func (m *x86) spreadSign(l lane, dst, x vec) {
	switch {
	case l == 32:
		m.c.VPSRAD(operand.U8(31), m.reg(x), m.reg(dst))
	case m.bytes == 64:
		m.c.VPSRAQ(operand.U8(63), m.reg(x), m.reg(dst))
	default:
		m.spreadSign(32, dst, x)
		m.c.VPSHUFD(operand.U8(0xF5), m.reg(dst), m.reg(dst))
	}
}

func (m *x86) selectEqual(l lane, dst, value, x, y vec) {
	if m.bytes == 64 {
		m.instruction(equal, l)(m.reg(y), m.reg(x), reg.K1)
		sized{m.c.VMOVDQU8, m.c.VMOVDQU16, m.c.VMOVDQU32, m.c.VMOVDQU64}.of(l)(m.reg(value), reg.K1, m.reg(dst))
		return
	}
	m.apply(equal, l, y, x, y)
	m.c.VPBLENDVB(m.reg(y), m.reg(value), m.reg(dst), m.reg(dst))
}

func (m *x86) widen(l lane, low, high vec) {
	extend, half := sized{m.c.VPMOVZXBW, m.c.VPMOVZXWD, m.c.VPMOVZXDQ}.of(l), m.bytes/2
	m.shiftDown(high, low, half)
	extend(part(low, half), m.reg(low))
	extend(part(high, half), m.reg(high))
}

func (m *x86) narrow(l lane, low, high vec) {
	if m.bytes == 64 {
		truncate := sized{m.c.VPMOVWB, m.c.VPMOVDW, m.c.VPMOVQD}.of(l)
		truncate(m.reg(low), part(low, 32))
		truncate(m.reg(high), part(high, 32))
		m.c.VINSERTI64X4(operand.U8(1), part(high, 32), m.reg(low), m.reg(low))
		return
	}
	if l == 32 {
		m.c.VSHUFPS(operand.U8(0x88), m.reg(high), m.reg(low), m.reg(low))
	} else {
		sized{m.c.VPACKUSWB, m.c.VPACKUSDW}.of(l)(m.reg(high), m.reg(low), m.reg(low))
	}
	// Those work within each half, so the middle quarters have changed places.
	m.c.VPERMQ(operand.U8(0xD8), m.reg(low), m.reg(low))
}

func (m *x86) shiftDown(dst, src vec, n int) {
	switch {
	case n == 32:
		m.c.VEXTRACTI64X4(operand.U8(1), m.reg(src), part(dst, 32))
	case n == 16 && m.bytes == 64:
		m.c.VEXTRACTI32X4(operand.U8(1), m.reg(src), xmm(dst))
	case n == 16:
		m.c.VEXTRACTI128(operand.U8(1), m.reg(src), xmm(dst))
	default:
		m.c.VPSRLDQ(operand.U8(n), m.reg(src), m.reg(dst))
	}
}
