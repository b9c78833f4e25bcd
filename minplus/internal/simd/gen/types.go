package main

import (
	"fmt"
	"math"
	"math/bits"
)

// element is a type of entry. Its index is its place in Set.elements.
type element struct {
	index int
	lane  lane
	float bool
}

var elements = []element{{0, 16, false}, {1, 32, false}, {2, 64, false}, {3, 32, true}, {4, 64, true}}

func (e element) String() string {
	if e.float {
		return fmt.Sprint("Float", e.lane)
	}
	return fmt.Sprint("Int", e.lane)
}

func (e element) inf() uint64 {
	switch {
	case !e.float:
		return e.lane.sign() - 1
	case e.lane == 32:
		return uint64(math.Float32bits(float32(math.Inf(1))))
	}
	return math.Float64bits(math.Inf(1))
}

func (e element) minimum() op {
	if e.float {
		return minFloat
	}
	return minSigned
}

// lanes lists the lanes that e can be packed into.
func (e element) lanes() []lane {
	if e.float {
		return []lane{e.lane}
	}
	return []lane{8, 16, 32, 64}[:e.lane.index()+1]
}

// exact is the format that takes entries of type e whatever their range.
func (e element) exact() format {
	if e.float {
		return format{e.lane, addFloat, minFloat}
	}
	return format{e.lane, addSatUnsigned, minUnsigned}
}

// index is 0, 1, 2 or 3.
func (l lane) index() int { return bits.Len(uint(l)) - 4 }

// word is what one entry takes in packed A.
func (l lane) word() lane { return max(l, 32) }

// format is a lane, and how to add and compare in it: see simd.Format.
type format struct {
	lane     lane
	addition op
	minimum  op
}

// formats is in the order of Set.formats: for each lane a quick one, and then one
// that takes any values. The formats of the bottleneck product come last. Their
// "addition" is a maximum.
var formats = []format{
	{8, add, minSmall}, {8, addSatUnsigned, minUnsigned},
	{16, add, minSmall}, {16, addSatUnsigned, minUnsigned},
	{32, add, minSmall}, {32, addSatUnsigned, minUnsigned},
	{64, add, minSmall}, {64, addSatUnsigned, minUnsigned},
	{32, addFloat, minSmall}, {32, addFloat, minFloat},
	{64, addFloat, minSmall}, {64, addFloat, minFloat},
	{8, maxSmall, minSmall}, {16, maxSmall, minSmall}, {32, maxSmall, minSmall},
	{64, maxSmall, minSmall}, {64, maxUnsigned, minUnsigned},
}

func (f format) isBottleneck() bool { return f.addition == maxSmall || f.addition == maxUnsigned }

func (f format) String() string {
	if f.addition == addFloat && f.minimum == minSmall {
		return fmt.Sprint("PositiveFloat", f.lane)
	}
	names := map[op]string{
		add: "Plain", addSatUnsigned: "Saturating", addFloat: "Float", maxSmall: "Bottleneck", maxUnsigned: "WholeBottleneck",
	}
	return fmt.Sprint(names[f.addition], f.lane)
}

// stored is the type as which sums in f are stored.
func (f format) stored() element { return element{lane: f.lane, float: f.addition == addFloat} }

// inf is Inf in a format that is not plain.
func (f format) inf() uint64 {
	if f.addition == addFloat {
		return f.stored().inf()
	}
	return f.lane.ones()
}

// defineFor starts the routine in a field of the routines of e, on its lanes.
func (b *builder) defineFor(e element, r routine, params string) map[string]gp {
	r.name, r.slot = r.name+e.String(), fmt.Sprintf("elements[%d].%s", e.index, r.slot)
	p := b.start(r, params)
	b.lane = e.lane
	return p
}

// crowded reports whether the machine has only 16 vectors, and not 32.
func (b *builder) crowded() bool { return b.bytes() == 32 }

// emulates reports whether f needs a saturation that the machine lacks.
func (b *builder) emulates(f format) bool {
	return f.addition == addSatUnsigned && !b.saturates(f.lane)
}

// adder adds one vector to several others, in a format. Where saturation must be
// emulated, v + x is min(v, ^x) + x, and ^x is found once for each x.
type adder struct {
	*builder
	format     format
	x          vec
	room, ones vec
}

func (b *builder) newAdder(f format) *adder {
	a := &adder{builder: b, format: f}
	if b.emulates(f) {
		a.room, a.ones = b.newVec(), b.constant(f.lane.ones())
	}
	return a
}

// take makes x the vector to add.
func (a *adder) take(x vec) {
	if a.x = x; a.emulates(a.format) {
		a.apply(xor, a.lane, a.room, x, a.ones)
	}
}

// sum sets dst to v + x. Only without emulation may dst be x.
func (a *adder) sum(dst, v vec) {
	if a.emulates(a.format) {
		a.apply(minUnsigned, a.lane, dst, v, a.room)
		a.update(add, dst, a.x)
		return
	}
	a.apply(a.format.addition, a.lane, dst, a.x, v)
}

// addUnlessInf adds offset to the lanes of v, except that those equal to was
// become inf.
func (b *builder) addUnlessInf(v, offset, was, inf, spare vec) {
	b.copyVec(spare, v)
	b.update(add, v, offset)
	b.selectEqual(b.lane, v, inf, was, spare)
}

// storeRow writes results at dst, or lowers what is there if accumulate is 1. For
// floats, adding zero to what is there turns −0 into +0.
func (b *builder) storeRow(e element, dst gp, results []vec, spare, zero vec, accumulate gp) {
	b.ifPositive(accumulate, func() {
		for j, v := range results {
			b.load(spare, at(dst, j*b.bytes()))
			if e.float {
				b.update(addFloat, spare, zero)
			}
			b.update(e.minimum(), v, spare)
		}
	})
	for j, v := range results {
		b.store(at(dst, j*b.bytes()), v)
	}
}

// widenAll spreads the lanes l of the first vector over all, in wider lanes.
func (b *builder) widenAll(l lane, vectors []vec) {
	if half := len(vectors) / 2; half > 0 {
		b.widen(l, vectors[0], vectors[half])
		b.widenAll(2*l, vectors[:half])
		b.widenAll(2*l, vectors[half:])
	}
}

// narrowAll undoes widenAll.
func (b *builder) narrowAll(l lane, vectors []vec) {
	if half := len(vectors) / 2; half > 0 {
		b.narrowAll(2*l, vectors[:half])
		b.narrowAll(2*l, vectors[half:])
		b.narrow(l, vectors[0], vectors[half])
	}
}

// copies returns n vectors that hold value in each lane.
func (b *builder) copies(n int, value uint64) []vec {
	vectors := b.newVecs(n)
	b.splatConst(b.lane, vectors[0], value)
	b.spread(vectors)
	return vectors
}

// spread copies the first vector to the others.
func (b *builder) spread(vectors []vec) {
	for _, v := range vectors[1:] {
		b.copyVec(v, vectors[0])
	}
}
