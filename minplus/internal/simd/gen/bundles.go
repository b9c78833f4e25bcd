package main

import (
	"fmt"
	"math"
)

// These mirror package simd: the sizes of a bundle and of a Step, and how many
// columns ahead unbundle reads the numbers of bundles.
const (
	bundleBytes  = 256
	stepBytes    = 16
	bundlesAhead = 16
)

// bundleKind is the arithmetic of one element type.
type bundleKind struct {
	name     string
	lane     lane
	add, min op
	inf      uint64
}

// bundleKinds is in the order of Set.bundles.
var bundleKinds = []bundleKind{
	{"Int32", 32, add, minUnsigned, math.MaxInt32},
	{"Int64", 64, add, minUnsigned, math.MaxInt64},
	{"Float32", 32, addFloat, minFloat, uint64(math.Float32bits(float32(math.Inf(1))))},
	{"Float64", 64, addFloat, minFloat, math.Float64bits(math.Inf(1))},
}

// bundlePasses writes the routines of Push, Pull, LowerRows, LeastSum and MarkTight.
func bundlePasses(b *builder) {
	for i, kind := range bundleKinds {
		pushBundles(b, kind, i)
		pullBundles(b, kind, i)
		lowerRows(b, kind, i)
		leastSum(b, kind, i)
		markTight(b, kind, i)
	}
}

// bundlePass is the frame that both passes share: a loop over steps, and in it a
// loop over arcs, with the step's own bundle in registers.
type bundlePass struct {
	*builder
	kind        bundleKind
	p           map[string]gp
	own         []vec
	weight, sum vec
	at, count   gp // the step's bundle, and its number of arcs
}

func newBundlePass(b *builder, name string, kind bundleKind, slot int, more string) *bundlePass {
	r := routine{name: name + kind.name, doc: "runs n steps of a Pass, on bundles of size bytes.", slot: fmt.Sprintf("bundles[%d].%s", slot, name)}
	p := b.start(r, "bundles *byte, steps *uint32, n int, others *int32, weights *byte, size int"+more)
	b.lane = kind.lane
	return &bundlePass{
		builder: b, kind: kind, p: p,
		own: b.newVecs(bundleBytes / b.bytes()), weight: b.newVec(), sum: b.newVec(),
		at: b.newGP(), count: b.newGP(),
	}
}

// eachStep calls body with the number of the step's bundle in at.
func (b *bundlePass) eachStep(body func()) {
	b.repeat(b.p["n"], func() {
		b.loadPair(b.at, b.count, at(b.p["steps"], 0))
		body()
		b.addConst(b.p["steps"], stepBytes)
	})
	b.end()
}

// locate turns the number of a bundle into its address.
func (b *bundlePass) locate(x gp) {
	b.mulGP(x, b.p["size"])
	b.addGP(x, b.p["bundles"])
}

// eachVector calls body for each vector of the step's bundle, with its place in
// the bundle at the address.
func (b *bundlePass) eachVector(address gp, body func(own vec, place mem)) {
	for j, v := range b.own {
		body(v, at(address, j*b.bytes()))
	}
}

// eachArc calls body for each vector of each other bundle, with the weight loaded.
func (b *bundlePass) eachArc(body func(own vec, other mem)) {
	others, weights, other := b.newGP(), b.newGP(), b.newGP()
	b.loadPair(others, weights, at(b.p["steps"], 8))
	b.indexFrom(others, b.p["others"], 4)
	b.indexFrom(weights, b.p["weights"], b.lane.bytes())
	b.whileAtLeast(b.count, 1, func() {
		b.load32(other, at(others, 0))
		b.locate(other)
		b.broadcast(b.lane, b.weight, at(weights, 0))
		b.eachVector(other, body)
		b.addConst(others, 4)
		b.addConst(weights, b.lane.bytes())
	})
}

// indexFrom sets x to base + size·x, where size is a power of 2.
func (b *builder) indexFrom(x, base gp, size int) {
	for ; size > 1; size /= 2 {
		b.addGP(x, x)
	}
	b.addGP(x, base)
}

func pushBundles(builder *builder, kind bundleKind, slot int) {
	b := newBundlePass(builder, "push", kind, slot, "")
	old := b.newVec()
	b.eachStep(func() {
		b.locate(b.at)
		b.eachVector(b.at, b.load)
		b.eachArc(func(own vec, other mem) {
			b.apply(kind.add, b.lane, b.sum, own, b.weight)
			b.load(old, other)
			b.update(kind.min, b.sum, old)
			b.store(other, b.sum)
		})
	})
}

func pullBundles(builder *builder, kind bundleKind, slot int) {
	b := newBundlePass(builder, "pull", kind, slot, ", valid *uint32")
	inf, valid := b.constant(kind.inf), b.newGP()
	b.eachStep(func() {
		b.move(valid, b.at)
		b.indexFrom(valid, b.p["valid"], 4)
		b.load32(valid, at(valid, 0))
		b.locate(b.at)
		for _, v := range b.own {
			b.copyVec(v, inf)
		}
		b.ifPositive(valid, func() { b.eachVector(b.at, b.load) })
		b.eachArc(func(own vec, other mem) {
			b.load(b.sum, other)
			b.update(kind.add, b.sum, b.weight)
			b.update(kind.min, own, b.sum)
		})
		b.eachVector(b.at, func(own vec, place mem) { b.store(place, own) })
	})
}

// lowerRows keeps a few vectors of src in registers while it goes down the rows.
func lowerRows(b *builder, kind bundleKind, slot int) {
	r := routine{name: "lowerRows" + kind.name, doc: "is the loop in LowerRows.", slot: fmt.Sprintf("bundles[%d].lowerRows", slot)}
	p := b.start(r, "dst *byte, stride int, src *byte, size int, weights *byte, rows int")
	b.lane = kind.lane
	src, weight, sum, old := b.newVecs(4), b.newVec(), b.newVec(), b.newVec()
	b.across(p["size"], len(src), []cursor{{p["dst"], 1}, {p["src"], 1}}, func(vectors int) {
		for j, v := range src[:vectors] {
			b.load(v, at(p["src"], j*b.bytes()))
		}
		row, weights := b.copyOf(p["dst"]), b.copyOf(p["weights"])
		b.repeat(b.copyOf(p["rows"]), func() {
			b.broadcast(b.lane, weight, at(weights, 0))
			for j, v := range src[:vectors] {
				b.apply(kind.add, b.lane, sum, v, weight)
				b.load(old, at(row, j*b.bytes()))
				b.update(kind.min, sum, old)
				b.store(at(row, j*b.bytes()), sum)
			}
			b.addGP(row, p["stride"])
			b.addConst(weights, b.lane.bytes())
		})
	})
	b.end()
}

func leastSum(b *builder, kind bundleKind, slot int) {
	r := routine{name: "leastSum" + kind.name, doc: "is the loop in LeastSum.", slot: fmt.Sprintf("bundles[%d].leastSum", slot), results: 1}
	p := b.start(r, "x *byte, y *byte, size int")
	b.lane = kind.lane
	least, x, y := []vec{b.constant(kind.inf), b.constant(kind.inf)}, b.newVec(), b.newVec()
	b.across(p["size"], 4, []cursor{{p["x"], 1}, {p["y"], 1}}, func(vectors int) {
		for j := range vectors {
			b.load(x, at(p["x"], j*b.bytes()))
			b.load(y, at(p["y"], j*b.bytes()))
			b.update(kind.add, x, y)
			b.update(kind.min, least[j%2], x)
		}
	})
	b.update(kind.min, least[0], least[1])
	b.foldInPlace(kind.min, least[0], x)
	b.storeFirst(64, at(p["out"], 0), least[0])
	b.end()
}

// markTight shifts one bit into every lane for each arc. It goes from the last arc to the
// first, so that the first gets the lowest bit.
func markTight(b *builder, kind bundleKind, slot int) {
	r := routine{name: "markTight" + kind.name, doc: "does up to a lane's bits of arcs for MarkTight.", slot: fmt.Sprintf("bundles[%d].markTight", slot)}
	p := b.start(r, "marks *byte, bundles *byte, size int, lastArc *uint32, lastWeight *byte, n int, beyond uint64")
	b.lane = kind.lane
	marks, beyond := b.copies(bundleBytes/b.bytes(), 0), b.splatOf(p["beyond"])
	weight, sum, toHead, tail, head := b.newVec(), b.newVec(), b.newVec(), b.newGP(), b.newGP()
	b.repeat(p["n"], func() {
		b.loadPair(tail, head, at(p["lastArc"], 0))
		for _, x := range []gp{tail, head} {
			b.mulGP(x, p["size"])
			b.addGP(x, p["bundles"])
		}
		b.broadcast(b.lane, weight, at(p["lastWeight"], 0))
		for j, mark := range marks {
			b.load(sum, at(tail, j*b.bytes()))
			b.load(toHead, at(head, j*b.bytes()))
			b.update(kind.add, sum, weight)
			if kind.add == addFloat {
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
	for j, mark := range marks {
		b.store(at(p["marks"], j*b.bytes()), mark)
	}
	b.end()
}

// unbundle writes the routines that turn one cache line of each of some bundles
// into rows, a square of 16 bytes at a time. It needs 128-bit vectors.
func unbundle(b *builder) {
	for i, l := range []lane{32, 64} {
		r := routine{name: fmt.Sprint("unbundle", l), doc: "does a line of lanes for Unbundle.", slot: fmt.Sprintf("unbundle[%d]", i)}
		p := b.start(r, "dst *byte, stride int, bundles *byte, columns *int32, squares int, size int")
		side := b.bytes() / l.bytes()
		row := b.newGP()
		locate := func(x gp, column int) {
			b.load32(x, at(p["columns"], 4*column))
			b.mulGP(x, p["size"])
			b.addGP(x, p["bundles"])
		}
		var sources []gp
		for range side {
			sources = append(sources, b.newGP())
		}
		square, spare := b.newVecs(side), b.newVecs(side)
		b.repeat(p["squares"], func() {
			for k, source := range sources {
				locate(source, k+bundlesAhead)
				b.prefetch(at(source, 0))
				locate(source, k)
			}
			b.move(row, p["dst"])
			for disp := 0; disp < lineBytes; disp += b.bytes() {
				for k, v := range square {
					b.load(v, at(sources[k], disp))
				}
				for n := side; n > 1; n /= 2 { // log₂ side perfect shuffles transpose it
					for k := range side / 2 {
						b.apply(zipLow, l, spare[2*k], square[k], square[k+side/2])
						b.apply(zipHigh, l, spare[2*k+1], square[k], square[k+side/2])
					}
					square, spare = spare, square
				}
				for _, v := range square {
					b.store(at(row, 0), v)
					b.addGP(row, p["stride"])
				}
			}
			b.addConst(p["dst"], b.bytes())
			b.addConst(p["columns"], 4*side)
		})
		b.end()
	}
}
