package main

import (
	"strings"
)

// gp and vec name a general-purpose and a vector register.
type (
	gp  int
	vec int
)

// lane is the size of a vector's elements, in bits.
type lane int

func (l lane) bytes() int { return int(l) / 8 }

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
	mul // 32 bits
	addSatUnsigned
	addSatSigned // 16 bits
	subSatSigned // 16 bits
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
	andNot // x &^ y
	zipLow // of 128-bit vectors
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

// machine is the little instruction set that the kernels are written in. Each
// real one implements it, so a kernel is written once.
type machine interface {
	// name ends the name of each routine; bytes is the size of a vector.
	name() string
	bytes() int

	// begin starts a routine and returns its parameters, all 64 bits wide, and
	// then the address of its result, if it has one.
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

	newVec() vec
	// lend names the scratch vector from here on, where none can be spared for good.
	lend(v vec)
	load(dst vec, src mem)
	store(dst mem, src vec)
	storeFirst(l lane, dst mem, src vec) // one lane
	copyVec(dst, src vec)
	splat(l lane, dst vec, src gp)
	splatConst(l lane, dst vec, value uint64)
	broadcast(l lane, dst vec, src mem)
	apply(o op, l lane, dst, x, y vec)
	// saturates reports whether addSatUnsigned is one instruction.
	saturates(l lane) bool
	// selectEqual sets dst to value where x equals y, and destroys y.
	selectEqual(l lane, dst, value, x, y vec)
	// widen extends the unsigned lanes of low to twice the size, filling low and high.
	widen(l lane, low, high vec)
	// narrow undoes widen(l, low, high), and destroys high. The values must fit.
	narrow(l lane, low, high vec)
	// shiftDown sets the first n bytes of dst to the second n of src.
	shiftDown(dst, src vec, n int)
}

// routine is the Go declaration of an assembly function.
type routine struct {
	name, doc string
	params    []string // "name type"
	results   int      // how many uint64 it returns, side by side from the address out
	// The generated function install<set> assigns the routine to s.<slot>, if
	// there is a slot.
	set, slot string
}

func (r routine) signature() string {
	signature := "(" + strings.Join(r.params, ", ") + ")"
	if r.results > 0 {
		signature += " (" + strings.Join([]string{"out", "out1", "out2"}[:r.results], ", ") + " uint64)"
	}
	return signature
}

func (r routine) param(i int) string { return strings.Fields(r.params[i])[0] }
