package main

import (
	"fmt"
	"slices"
	"strings"
)

// builder adds declarations, structured control flow and rows of vectors to a machine.
type builder struct {
	machine
	target
	routines []routine
	labels   int  // how many the current routine has
	lane     lane // of the current routine; the methods without a lane argument use it
}

// routine is the Go declaration of an assembly function.
type routine struct {
	name  string
	field string // of simd.Set, to which the routine is assigned
	lane  lane

	set     string   // the name of the instruction set
	params  []string // each is "name type"
	results []string // names of uint64 results, which are adjacent in memory
}

func (r routine) signature() string {
	signature := "(" + strings.Join(r.params, ", ") + ")"
	if len(r.results) > 0 {
		signature += " (" + strings.Join(r.results, ", ") + " uint64)"
	}
	return signature
}

func (r routine) param(i int) string { return strings.Fields(r.params[i])[0] }

// params gives the register of each parameter by name. The name of the first result
// gives a register with the address of that result.
type params map[string]gp

// write adds the routines that a function defines, for one target.
func (b *builder) write(t target, routines func(*builder)) {
	b.target = t
	routines(b)
}

// define ends the previous routine, if there is one, and starts another.
func (b *builder) define(r routine, parameters string, results ...string) params {
	if len(b.routines) > 0 {
		b.end()
	}
	r.name, r.set, r.params, r.results = r.name+b.name, b.name, strings.Split(parameters, ", "), results
	b.routines = append(b.routines, r)
	b.labels, b.lane, b.used, b.spare = 0, r.lane, 0, noVec
	p := params{}
	for i, register := range b.begin(r) {
		if i < len(r.params) {
			p[r.param(i)] = register
		} else {
			p[results[0]] = register
		}
	}
	return p
}

func (b *builder) newLabel(role string) string {
	b.labels++
	return fmt.Sprint(role, b.labels)
}

// repeat runs body n ≥ 1 times, and leaves n at 0.
func (b *builder) repeat(n gp, body func()) {
	top := b.newLabel("loop")
	b.label(top)
	body()
	b.countDown(n, top)
}

// whileAtLeast runs body and subtracts step from n, as long as n ≥ step.
func (b *builder) whileAtLeast(n gp, step int, body func()) {
	top, done := b.newLabel("while"), b.newLabel("done")
	b.jumpIfBelow(n, step, done)
	b.label(top)
	body()
	b.addConst(n, -step)
	b.jumpIfAtLeast(n, step, top)
	b.label(done)
}

// unrolled does n steps of a loop: unroll at a time, and then the rest one at a time.
// It calls body(steps) to write the code for that many, and leaves n at 0.
func (b *builder) unrolled(n gp, unroll int, body func(steps int)) {
	b.whileAtLeast(n, unroll, func() { body(unroll) })
	b.whileAtLeast(n, 1, func() { body(1) })
}

// ifPositive runs body if x ≥ 1.
func (b *builder) ifPositive(x gp, body func()) {
	skip := b.newLabel("skip")
	b.jumpIfBelow(x, 1, skip)
	body()
	b.label(skip)
}

// cursor is a pointer that advances by scale bytes for each byte of a row.
type cursor struct {
	gp
	scale int
}

// across covers a row of size bytes, which holds at least one vector. It calls body(n) to
// write the code for n vectors at the cursors: unroll at a time, and then fewer. The
// last vector steps back to end with the row, so body may see some lanes twice.
func (b *builder) across(size gp, unroll int, cursors []cursor, body func(vectors int)) {
	left := b.copyOf(size)
	for _, vectors := range slices.Compact([]int{unroll, min(unroll, 4), 1}) {
		b.whileAtLeast(left, vectors*b.bytes, func() {
			body(vectors)
			for _, c := range cursors {
				b.addConst(c.gp, c.scale*vectors*b.bytes)
			}
		})
	}
	b.ifPositive(left, func() {
		b.addConst(left, -b.bytes)
		for _, c := range cursors {
			for range c.scale {
				b.addGP(c.gp, left)
			}
		}
		body(1)
	})
}

// advance adds n to each of the pointers.
func (b *builder) advance(n int, pointers ...gp) {
	for _, pointer := range pointers {
		b.addConst(pointer, n)
	}
}

func (b *builder) copyOf(x gp) gp {
	dst := b.newGP()
	b.move(dst, x)
	return dst
}

// toAddress replaces an index by base + stride·index.
func (b *builder) toAddress(index, base, stride gp) {
	b.mulGP(index, stride)
	b.addGP(index, base)
}

// toElementAddress replaces an index by base + size·index, where size is a power of 2.
func (b *builder) toElementAddress(index, base gp, size int) {
	for ; size > 1; size /= 2 {
		b.addGP(index, index)
	}
	b.addGP(index, base)
}

// prefetchRow prefetches the cache lines of size bytes from row on.
func (b *builder) prefetchRow(row gp, size int) {
	for offset := 0; offset < size; offset += lineBytes {
		b.prefetch(at(row, offset))
	}
}

// vectorAt returns the address of vector j of a row.
func (b *builder) vectorAt(row gp, j int) mem { return at(row, j*b.bytes) }

// loadAll loads consecutive vectors.
func (b *builder) loadAll(vectors []vec, src mem) {
	for _, v := range vectors {
		b.load(v, src)
		src.disp += b.bytes
	}
}

// storeAll stores consecutive vectors.
func (b *builder) storeAll(dst mem, vectors []vec) {
	for _, v := range vectors {
		b.store(dst, v)
		dst.disp += b.bytes
	}
}

// copyToAll copies src to each of the vectors.
func (b *builder) copyToAll(vectors []vec, src vec) {
	for _, v := range vectors {
		b.copyVec(v, src)
	}
}

func (b *builder) newVecs(n int) []vec {
	vectors := make([]vec, n)
	for i := range vectors {
		vectors[i] = b.newVec()
	}
	return vectors
}

// splatOf returns a new vector with x in each lane.
func (b *builder) splatOf(x gp) vec {
	v := b.newVec()
	b.splat(b.lane, v, x)
	return v
}

// constants returns n new vectors with value in each lane.
func (b *builder) constants(n int, value uint64) []vec {
	vectors := b.newVecs(n)
	b.splatConst(b.lane, vectors[0], value)
	b.copyToAll(vectors[1:], vectors[0])
	return vectors
}

func (b *builder) constant(value uint64) vec { return b.constants(1, value)[0] }

// set sets dst to o(x, y), and update sets it to o(dst, x).
func (b *builder) set(o op, dst, x, y vec) { b.apply(o, b.lane, dst, x, y) }
func (b *builder) update(o op, dst, x vec) { b.apply(o, b.lane, dst, dst, x) }

// reduce combines all lanes of v with o, and stores the result in a lane of the given size.
// If that is wider than the routine's, its upper bits are garbage. Both vectors are destroyed.
func (b *builder) reduce(o op, stored lane, dst mem, v, spare vec) {
	for n := b.bytes / 2; n >= b.lane.bytes(); n /= 2 {
		b.shiftDown(spare, v, n)
		b.update(o, v, spare)
	}
	b.storeFirst(stored, dst, v)
}
