package main

import (
	"fmt"
	"strings"
)

// gp and vec name a general-purpose and a vector register.
type (
	gp  int
	vec int
)

// lane is the size of a vector's elements, in bits.
type lane int

// op is a lane-by-lane operation on two vectors.
type op int

const (
	add op = iota
	sub
	addSatUnsigned
	addSatSigned
	subSatSigned
	minUnsigned
	maxUnsigned
	minSigned
	equal // all ones where equal
	or
	xor
	andNot // x &^ y
	zipLow // of 128-bit vectors
	zipHigh
)

// mem is the address base + 8·index + disp.
type mem struct {
	base, index gp
	disp        int
}

const noIndex gp = -1

func at(base gp, disp int) mem { return mem{base, noIndex, disp} }

// machine is the little instruction set that the kernels are written in. Each
// real one implements it, so a kernel is written once.
type machine interface {
	// name ends the name of each routine; bytes is the size of a vector.
	name() string
	bytes() int

	// begin starts a routine and returns its parameters, all 64 bits wide.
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
	load(dst vec, src mem)
	store(dst mem, src vec)
	copyVec(dst, src vec)
	splat(dst vec, src gp)            // 16-bit lanes
	splatConst(dst vec, value uint16) // 16-bit lanes
	broadcast(l lane, dst vec, src mem)
	apply(o op, l lane, dst, x, y vec)
	// selectEqual sets dst to value where x equals y, and destroys y.
	selectEqual(dst, value, x, y vec)
	// double repeats each 16-bit lane of low, filling low and high.
	double(low, high vec)
	// storeLeast writes the least unsigned 16-bit lane, and destroys both vectors.
	storeLeast(dst mem, src, spare vec)
}

// routine is the Go declaration of an assembly function.
type routine struct {
	name, doc string
	params    []string // "name type"
}

func (r routine) signature() string { return "(" + strings.Join(r.params, ", ") + ")" }

func (r routine) param(i int) string { return strings.Fields(r.params[i])[0] }

// builder adds structured control flow to a machine, and collects declarations.
type builder struct {
	machine
	routines *[]routine
	labels   int
}

// define starts a routine and returns its parameters by name.
func (b *builder) define(name, doc, params string) map[string]gp {
	r := routine{name: name + b.name(), doc: doc, params: strings.Split(params, ", ")}
	*b.routines = append(*b.routines, r)
	b.labels = 0
	named := map[string]gp{}
	for i, register := range b.begin(r) {
		named[r.param(i)] = register
	}
	return named
}

func (b *builder) newLabel(role string) string {
	b.labels++
	return fmt.Sprint(role, b.labels)
}

// repeat runs body n ≥ 1 times, using up n.
func (b *builder) repeat(n gp, body func()) {
	top := b.newLabel("loop")
	b.label(top)
	body()
	b.countDown(n, top)
}

// whileAtLeast runs body and takes step from n, as long as n ≥ step.
func (b *builder) whileAtLeast(n gp, step int, body func()) {
	top, done := b.newLabel("while"), b.newLabel("done")
	b.jumpIfBelow(n, step, done)
	b.label(top)
	body()
	b.addConst(n, -step)
	b.jumpIfAtLeast(n, step, top)
	b.label(done)
}

// ifPositive runs body if x ≥ 1.
func (b *builder) ifPositive(x gp, body func()) {
	skip := b.newLabel("skip")
	b.jumpIfBelow(x, 1, skip)
	body()
	b.label(skip)
}

// cursor walks along a row, scale bytes for each byte of the row.
type cursor struct {
	gp
	scale int
}

// across calls body(v) to handle v vectors at the cursors until a row of size
// bytes is covered: unroll at a time, then fewer. The row holds at least one
// vector. The last steps back to end with the row, so body must not mind
// seeing some elements twice.
func (b *builder) across(size gp, unroll int, cursors []cursor, body func(vectors int)) {
	left := b.copyOf(size)
	steps := []int{1}
	if unroll > 4 {
		steps = []int{unroll, 4, 1}
	} else if unroll > 1 {
		steps = []int{unroll, 1}
	}
	for _, vectors := range steps {
		b.whileAtLeast(left, vectors*b.bytes(), func() {
			body(vectors)
			for _, c := range cursors {
				b.addConst(c.gp, c.scale*vectors*b.bytes())
			}
		})
	}
	b.ifPositive(left, func() {
		b.addConst(left, -b.bytes())
		for _, c := range cursors {
			for range c.scale {
				b.addGP(c.gp, left)
			}
		}
		body(1)
	})
}

func (b *builder) copyOf(x gp) gp {
	dst := b.newGP()
	b.move(dst, x)
	return dst
}

func (b *builder) newVecs(n int) []vec {
	vectors := make([]vec, n)
	for i := range vectors {
		vectors[i] = b.newVec()
	}
	return vectors
}

func (b *builder) splatOf(x gp) vec {
	v := b.newVec()
	b.splat(v, x)
	return v
}

func (b *builder) constant(value uint16) vec {
	v := b.newVec()
	b.splatConst(v, value)
	return v
}

// update sets dst to o(dst, x) on 16-bit lanes.
func (b *builder) update(o op, dst, x vec) { b.apply(o, 16, dst, dst, x) }
