package main

import "math/bits"

// gp and vec name a general-purpose and a vector register.
type (
	gp  int
	vec int
)

// lane is the size of a vector's elements, in bits.
type lane int

func (l lane) bytes() int { return int(l) / 8 }

// index is 0, 1, 2 and 3 for lanes of 8, 16, 32 and 64 bits.
func (l lane) index() int { return bits.Len(uint(l)) - 4 }

// ones is the lane with all bits set, and sign the lane with only the top one.
func (l lane) ones() uint64 { return 1<<l - 1 }
func (l lane) sign() uint64 { return 1 << (l - 1) }

// op is a lane-by-lane operation on two vectors. It takes lanes of any size
// unless its comment says otherwise. Where an instruction set lacks one, it takes
// a few instructions and a scratch vector.
type op int

const (
	add op = iota
	sub
	mul            // 32 bits
	addSatUnsigned // see machine.saturates
	minUnsigned
	maxUnsigned
	minSigned
	maxSigned
	// minSmall and maxSmall are minUnsigned and maxUnsigned, but lanes of 64 bits
	// must be at most 0x7FF0<<48. Those are ordered as the floats with the same bits,
	// whose minimum and maximum are one instruction everywhere.
	minSmall
	maxSmall
	addFloat // 32 and 64 bits
	minFloat // the machines differ on NaN, and on −0 against +0
	maxFloat
	equal    // all ones where the bits are equal
	negative // all ones where x is negative; 32 and 64 bits; y is not used
	and
	or
	xor
	zipLow // interleaves the low halves of two 128-bit vectors
	zipHigh
)

// resolve replaces minSmall and maxSmall by an operation that the machines have.
func (o op) resolve(asFloats bool) op {
	switch {
	case o == minSmall && asFloats:
		return minFloat
	case o == minSmall:
		return minUnsigned
	case o == maxSmall && asFloats:
		return maxFloat
	case o == maxSmall:
		return maxUnsigned
	}
	return o
}

// isExtreme reports whether o is a minimum or a maximum of integers.
func (o op) isExtreme() bool { return minUnsigned <= o && o <= maxSigned }

// mem is the address base + 8·index + disp.
type mem struct {
	base, index gp
	disp        int
}

const (
	noIndex gp  = -1
	noVec   vec = -1
)

func at(base gp, disp int) mem { return mem{base, noIndex, disp} }

// target describes an instruction set, and allocates its vector registers. Widths are in bytes.
type target struct {
	name             string // ends the name of each routine
	bytes, registers int    // the size of a vector, and how many there are
	panelWidths      []int  // of the tile kernels
	witnessWidth     int    // of the tile kernel with witnesses

	used  int // the registers that the current routine has taken
	spare vec // its scratch register, or noVec
}

// hasFewRegisters reports whether there are only 16 vector registers, and not 32.
func (t *target) hasFewRegisters() bool { return t.registers == 16 }

// newVec takes a vector register for the rest of the routine. This is not left to avo,
// which would take Y16 and up, although AVX2 does not have them.
func (t *target) newVec() vec {
	if t.used == t.registers {
		panic("out of vector registers")
	}
	t.used++
	return vec(t.used - 1)
}

// scratch returns the register that an operation of several instructions may overwrite.
// A routine that has no register left for that must first set spare to one that it has.
func (t *target) scratch() vec {
	if t.spare == noVec {
		t.spare = t.newVec()
	}
	return t.spare
}

// machine is the small instruction set in which the routines are written. Each real
// instruction set implements it. The destination is the first operand.
type machine interface {
	// begin starts a routine and returns its parameters, all 64 bits wide, and
	// then the address of its first result, if it has any.
	begin(r routine) []gp
	end()
	label(name string)
	jumpIfAtLeast(x gp, limit int, label string)
	jumpIfBelow(x gp, limit int, label string)
	countDown(n gp, label string) // n--, and jump unless it is now 0

	newGP() gp
	move(dst, src gp)
	addConst(dst gp, n int)
	addGP(dst, src gp)
	mulGP(dst, src gp)
	load32(dst gp, src mem)
	loadPair(first, second gp, src mem) // of 32 bits each
	prefetch(src mem)

	load(dst vec, src mem)
	store(dst mem, src vec)
	storeFirst(l lane, dst mem, src vec) // one lane, of at least 16 bits
	copyVec(dst, src vec)
	// splat, splatConst and broadcast set every lane of dst to one value.
	splat(l lane, dst vec, src gp)
	splatConst(l lane, dst vec, value uint64)
	broadcast(l lane, dst vec, src mem)
	apply(o op, l lane, dst, x, y vec)
	// saturates reports whether addSatUnsigned exists for lanes of that size.
	saturates(l lane) bool
	// selectEqual sets dst to value in the lanes where x equals y, and destroys y.
	selectEqual(l lane, dst, value, x, y vec)
	// widen extends the unsigned lanes of low to twice the size, filling low and high.
	widen(l lane, low, high vec)
	// narrow undoes widen(l, low, high), and destroys high. The values must fit.
	narrow(l lane, low, high vec)
	// shiftDown sets the first n bytes of dst to the second n bytes of src.
	shiftDown(dst, src vec, n int)
}
