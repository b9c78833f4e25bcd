package main

import "fmt"

// A bundle is the distances of one vertex from many sources. See simd.Pass.

// These mirror package simd: the sizes of a bundle and of a Step.
const (
	bundleBytes = 256
	stepBytes   = 16
)

// bundler writes the routines on bundles of one element type. No distance is negative, so
// integers are added without saturation, and compared as unsigned.
type bundler struct {
	*builder
	element           element
	addition, minimum op
}

func bundleRoutines(builder *builder) {
	for _, e := range elements[1:] { // all but int16
		b := bundler{builder, e, add, minUnsigned}
		if e.float {
			b.addition, b.minimum = addFloat, minFloat
		}
		b.push()
		b.pull()
		b.lowerRows()
		b.leastSum()
		b.markTight()
	}
}

// routine declares the field of that name in simd's bundleRoutines.
func (b bundler) routine(name string) routine {
	e := b.element
	return routine{name: name + e.String(), field: fmt.Sprintf("bundles[%d].%s", e.index-1, name), lane: e.lane}
}

// lowerMemory lowers the vector at place to x + weight.
func (b bundler) lowerMemory(place mem, x, weight, sum, old vec) {
	b.set(b.addition, sum, x, weight)
	b.load(old, place)
	b.update(b.minimum, sum, old)
	b.store(place, sum)
}

// passParams are the parameters of push and pull, which run n steps on bundles of size bytes.
// A step is four uint32: its own bundle, its number of arcs, and where those start in the
// lists of other bundles and of weights. Its own bundle is kept in registers.
const passParams = "bundles *byte, steps *uint32, n int, others *int32, weights *byte, size int"

// eachArc loads the weight of each arc of a step, and calls body with each vector of the
// arc's other bundle.
func (b bundler) eachArc(p params, count gp, weight vec, body func(j int, other mem)) {
	others, weights, other := b.newGP(), b.newGP(), b.newGP()
	b.loadPair(others, weights, at(p["steps"], 8))
	b.toElementAddress(others, p["others"], 4)
	b.toElementAddress(weights, p["weights"], b.lane.bytes())
	b.whileAtLeast(count, 1, func() {
		b.load32(other, at(others, 0))
		b.toAddress(other, p["bundles"], p["size"])
		b.broadcast(b.lane, weight, at(weights, 0))
		for j := range bundleBytes / b.bytes {
			body(j, b.vectorAt(other, j))
		}
		b.addConst(others, 4)
		b.addConst(weights, b.lane.bytes())
	})
}

// push writes the loop of simd.Push.
func (b bundler) push() {
	p := b.define(b.routine("push"), passParams)
	own, weight, sum, old := b.newVecs(bundleBytes/b.bytes), b.newVec(), b.newVec(), b.newVec()
	bundle, count := b.newGP(), b.newGP()
	b.repeat(p["n"], func() {
		b.loadPair(bundle, count, at(p["steps"], 0))
		b.toAddress(bundle, p["bundles"], p["size"])
		b.loadAll(own, at(bundle, 0))
		b.eachArc(p, count, weight, func(j int, other mem) { b.lowerMemory(other, own[j], weight, sum, old) })
		b.addConst(p["steps"], stepBytes)
	})
}

// pull writes the loop of simd.Pull.
func (b bundler) pull() {
	p := b.define(b.routine("pull"), passParams+", valid *uint32")
	own, weight, sum := b.newVecs(bundleBytes/b.bytes), b.newVec(), b.newVec()
	bundle, count := b.newGP(), b.newGP()
	inf, valid := b.constant(b.element.inf()), b.newGP()
	b.repeat(p["n"], func() {
		b.loadPair(bundle, count, at(p["steps"], 0))
		b.move(valid, bundle)
		b.toElementAddress(valid, p["valid"], 4)
		b.load32(valid, at(valid, 0))
		b.toAddress(bundle, p["bundles"], p["size"])
		b.copyToAll(own, inf)
		b.ifPositive(valid, func() { b.loadAll(own, at(bundle, 0)) })
		b.eachArc(p, count, weight, func(j int, other mem) {
			b.load(sum, other)
			b.update(b.addition, sum, weight)
			b.update(b.minimum, own[j], sum)
		})
		b.storeAll(at(bundle, 0), own)
		b.addConst(p["steps"], stepBytes)
	})
}

// lowerRows writes the loop of simd.LowerRows. It keeps a few vectors of src in registers
// while it goes down the rows.
func (b bundler) lowerRows() {
	p := b.define(b.routine("lowerRows"), "dst *byte, stride int, src *byte, size int, weights *byte, rows int")
	src, weight, sum, old := b.newVecs(4), b.newVec(), b.newVec(), b.newVec()
	b.across(p["size"], len(src), []cursor{{p["dst"], 1}, {p["src"], 1}}, func(vectors int) {
		b.loadAll(src[:vectors], at(p["src"], 0))
		row, weights := b.copyOf(p["dst"]), b.copyOf(p["weights"])
		b.repeat(b.copyOf(p["rows"]), func() {
			b.broadcast(b.lane, weight, at(weights, 0))
			for j := range vectors {
				b.lowerMemory(b.vectorAt(row, j), src[j], weight, sum, old)
			}
			b.addGP(row, p["stride"])
			b.addConst(weights, b.lane.bytes())
		})
	})
}

// leastSum writes the loop of simd.LeastSum.
func (b bundler) leastSum() {
	p := b.define(b.routine("leastSum"), "x *byte, y *byte, size int", "out")
	least, x, y := []vec{b.constant(b.element.inf()), b.constant(b.element.inf())}, b.newVec(), b.newVec()
	b.across(p["size"], 4, []cursor{{p["x"], 1}, {p["y"], 1}}, func(vectors int) {
		for j := range vectors {
			b.load(x, b.vectorAt(p["x"], j))
			b.load(y, b.vectorAt(p["y"], j))
			b.update(b.addition, x, y)
			b.update(b.minimum, least[j%2], x)
		}
	})
	b.update(b.minimum, least[0], least[1])
	b.reduce(b.minimum, 64, at(p["out"], 0), least[0], x)
}

// markTight writes the loop of simd.MarkTight, for at most as many arcs as a lane has bits.
// It shifts one bit into every lane for each arc. It goes from the last arc to the first,
// so that the first gets the lowest bit.
func (b bundler) markTight() {
	p := b.define(b.routine("markTight"), "marks *byte, bundles *byte, size int, lastArc *uint32, lastWeight *byte, n int, beyond uint64")
	marks, beyond := b.constants(bundleBytes/b.bytes, 0), b.splatOf(p["beyond"])
	weight, sum, toHead, tail, head := b.newVec(), b.newVec(), b.newVec(), b.newGP(), b.newGP()
	b.repeat(p["n"], func() {
		b.loadPair(tail, head, at(p["lastArc"], 0))
		b.toAddress(tail, p["bundles"], p["size"])
		b.toAddress(head, p["bundles"], p["size"])
		b.broadcast(b.lane, weight, at(p["lastWeight"], 0))
		for j, mark := range marks {
			b.load(sum, b.vectorAt(tail, j))
			b.load(toHead, b.vectorAt(head, j))
			b.update(b.addition, sum, weight)
			if b.element.float { // compare the bits as integers: sum < toHead + beyond
				b.update(add, toHead, beyond)
				b.update(sub, sum, toHead)
				b.update(negative, sum, sum)
			} else {
				b.update(equal, sum, toHead)
			}
			b.update(add, mark, mark)
			b.update(sub, mark, sum) // which is −1 where the arc is tight
		}
		b.addConst(p["lastArc"], -8)
		b.addConst(p["lastWeight"], -b.lane.bytes())
	})
	b.storeAll(at(p["marks"], 0), marks)
}
