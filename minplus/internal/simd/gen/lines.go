package main

import "fmt"

// These routines work on lines: cache lines of unsigned lanes, with all ones for Inf. An
// arena is an array of lines, indexed in words of 8 bytes.

// These mirror the constants of package simd.
const (
	lineBytes    = 64
	outputsAhead = 32
	slotsAhead   = 24
)

// programAhead is how many bytes ahead a list of simd.Op or simd.Output is prefetched.
const programAhead = 2048

// lineLanes lists the lanes for which lines have assembly.
var lineLanes = []lane{8, 16}

// routine declares the field of that name in simd's lineRoutines.
func (l lane) routine(name string) routine {
	return routine{name: fmt.Sprint(name, l), field: fmt.Sprintf("lines[%d].%s", l.index(), name), lane: l}
}

// newLine returns registers for one line.
func (b *builder) newLine() []vec { return b.newVecs(lineBytes / b.bytes) }

// allOnes returns a new vector with every bit set: Inf, and also −1.
func (b *builder) allOnes() vec {
	v := b.newVec()
	b.splatConst(16, v, 0xFFFF)
	return v
}

// eachVector calls body for vector j of a line, and repeats that for a number of lines.
func (b *builder) eachVector(lines gp, pointers []gp, body func(j int)) {
	b.repeat(lines, func() {
		for j := range lineBytes / b.bytes {
			body(j)
		}
		b.advance(lineBytes, pointers...)
	})
}

// relax writes the loop of simd.Relax. An op is four uint32: dst, x, y and ahead.
func relax(b *builder, l lane, weighted bool) {
	name, parameters := "relax", "arena *uint64, ops *uint32, count int"
	if weighted {
		name, parameters = "relaxWeighted", parameters+", weights *uint32"
	}
	p := b.define(l.routine(name), parameters)
	dst, x, y, ahead := b.newGP(), b.newGP(), b.newGP(), b.newGP()
	line, weight, other := b.newLine(), b.newVec(), b.newVec()
	b.unrolled(p["count"], 4, func(ops int) {
		b.prefetch(at(p["ops"], programAhead))
		for k := range ops {
			b.loadPair(dst, x, at(p["ops"], 16*k))
			b.loadPair(y, ahead, at(p["ops"], 16*k+8))
			b.prefetch(mem{p["arena"], ahead, 0})
			if weighted {
				b.broadcast(l, weight, at(p["weights"], 4*k))
			}
			for j, v := range line {
				b.load(v, mem{p["arena"], x, j * b.bytes})
				if weighted {
					b.update(addSatUnsigned, v, weight)
				}
				b.load(other, mem{p["arena"], y, j * b.bytes})
				b.update(minUnsigned, v, other)
			}
			b.storeAll(mem{p["arena"], dst, 0}, line)
		}
		b.addConst(p["ops"], 16*ops)
		if weighted {
			b.addConst(p["weights"], 4*ops)
		}
	})
}

// finish writes the loop of simd.Finish. An output is four uint32: dst, src, weight and onward.
func finish(b *builder, l lane) {
	p := b.define(l.routine("finish"), "arena *uint64, outputs *uint32, count int, tally *uint64")
	width := lineBytes / b.bytes
	tally := b.newVecs(5 * width)
	shift, top, next, sum, sumOfSums := tally[:width], tally[width:], tally[2*width:], tally[3*width:], tally[4*width:]
	b.loadAll(tally, at(p["tally"], 0))
	ones, weight, onward, v, w := b.allOnes(), b.newVec(), b.newVec(), b.newVec(), b.newVec()
	dst, src, ahead := b.newGP(), b.newGP(), b.newGP()
	b.repeat(p["count"], func() {
		b.prefetch(at(p["outputs"], programAhead))
		b.loadPair(dst, src, at(p["outputs"], 0))
		b.load32(ahead, at(p["outputs"], 16*outputsAhead+4))
		b.prefetch(mem{p["arena"], ahead, 0})
		b.broadcast(l, weight, at(p["outputs"], 8))
		b.broadcast(l, onward, at(p["outputs"], 12))
		for j := range width {
			b.load(v, mem{p["arena"], src, j * b.bytes})
			b.update(addSatUnsigned, v, weight)
			b.set(equal, w, v, ones)
			b.update(sub, v, shift[j])
			b.update(or, v, w) // Inf stays Inf
			b.store(mem{p["arena"], dst, j * b.bytes}, v)
			b.set(sub, w, v, ones) // adding 1 wraps Inf to 0
			b.update(maxUnsigned, top[j], w)
			b.set(addSatUnsigned, w, v, onward)
			b.update(minUnsigned, next[j], w)
			b.apply(add, 64, sum[j], sum[j], v)
			b.apply(add, 64, sumOfSums[j], sumOfSums[j], sum[j])
		}
		b.addConst(p["outputs"], 16)
	})
	b.storeAll(at(p["tally"], 0), tally)
}

// vectorRoutines writes the routines that go over a long vector, line by line.
func vectorRoutines(b *builder) {
	for _, l := range lineLanes {
		extremes(b, l)
		lower(b, l)
		restrict(b, l)
		copyLines(b, l, "load")
		copyLines(b, l, "store")
	}
}

// extremes writes the loop of simd.Extremes. It stores a line with the least value of each
// lane, and a line with the greatest finite value plus 1.
func extremes(b *builder, l lane) {
	p := b.define(l.routine("extremes"), "src *uint64, lines int, tally *uint64")
	least, top, ones, v := b.newLine(), b.newLine(), b.allOnes(), b.newVec()
	for j := range least {
		b.copyVec(least[j], ones)
		b.set(xor, top[j], ones, ones)
	}
	b.eachVector(p["lines"], []gp{p["src"]}, func(j int) {
		b.load(v, b.vectorAt(p["src"], j))
		b.update(minUnsigned, least[j], v)
		b.update(sub, v, ones) // adding 1 wraps Inf to 0
		b.update(maxUnsigned, top[j], v)
	})
	b.storeAll(at(p["tally"], 0), append(least, top...))
}

// lower writes the loop of simd.Lower. The offset is given as an amount to add and one to subtract.
func lower(b *builder, l lane) {
	p := b.define(l.routine("lower"), "dst *uint64, src *uint64, lines int, amounts *uint32")
	ones, up, down, v, w := b.allOnes(), b.newVec(), b.newVec(), b.newVec(), b.newVec()
	b.broadcast(l, up, at(p["amounts"], 0))
	b.broadcast(l, down, at(p["amounts"], 4))
	b.eachVector(p["lines"], []gp{p["dst"], p["src"]}, func(j int) {
		b.load(v, b.vectorAt(p["src"], j))
		b.set(equal, w, v, ones)
		b.update(addSatUnsigned, v, up)
		b.update(maxUnsigned, v, down)
		b.update(sub, v, down)
		b.update(or, v, w) // Inf stays Inf
		b.load(w, b.vectorAt(p["dst"], j))
		b.update(minUnsigned, v, w)
		b.store(b.vectorAt(p["dst"], j), v)
	})
}

// restrict writes the loop of simd.Restrict.
func restrict(b *builder, l lane) {
	p := b.define(l.routine("restrict"), "dst *uint64, mask *uint64, lines int, limit *uint32")
	ones, limit, v, isInf := b.allOnes(), b.newVec(), b.newVec(), b.newVec()
	b.broadcast(l, limit, at(p["limit"], 0))
	b.eachVector(p["lines"], []gp{p["dst"], p["mask"]}, func(j int) {
		b.load(v, b.vectorAt(p["dst"], j))
		b.load(isInf, b.vectorAt(p["mask"], j))
		b.update(maxUnsigned, isInf, v)
		b.update(equal, isInf, ones)
		b.update(minUnsigned, v, limit)
		b.update(or, v, isInf)
		b.store(b.vectorAt(p["dst"], j), v)
	})
}

// copyLines writes the loop of simd.LoadLines or simd.StoreLines, as direction says. A slot
// is two uint32: a line of the arena, and an index into the vector.
func copyLines(b *builder, l lane, direction string) {
	p := b.define(l.routine(direction), "arena *uint64, vector *byte, slots *uint32, count int")
	line, entries, ahead, vectors := b.newGP(), b.newGP(), b.newGP(), b.newLine()
	b.repeat(p["count"], func() {
		b.loadPair(line, entries, at(p["slots"], 0))
		b.load32(ahead, at(p["slots"], 8*slotsAhead+4))
		b.toElementAddress(entries, p["vector"], l.bytes())
		b.toElementAddress(ahead, p["vector"], l.bytes())
		b.prefetch(at(ahead, 0))
		b.prefetch(at(ahead, lineBytes-1)) // it may straddle two cache lines
		for j, v := range vectors {
			src, dst := b.vectorAt(entries, j), mem{p["arena"], line, j * b.bytes}
			if direction == "store" {
				src, dst = dst, src
			}
			b.load(v, src)
			b.store(dst, v)
		}
		b.addConst(p["slots"], 8)
	})
}

// twoLeast writes the loop of simd.TwoLeast. It stores a line with the least sum in each
// lane, and a line with the second least.
func twoLeast(b *builder) {
	p := b.define(routine{name: "twoLeast", field: "twoLeast", lane: 16}, "x *uint16, y *uint16, lines int, tally *uint16")
	width := lineBytes / b.bytes
	tally := b.constants(2*width, b.lane.ones())
	least, second, sum, other := tally[:width], tally[width:], b.newVec(), b.newVec()
	b.eachVector(p["lines"], []gp{p["x"], p["y"]}, func(j int) {
		b.load(sum, b.vectorAt(p["x"], j))
		b.load(other, b.vectorAt(p["y"], j))
		b.update(addSatUnsigned, sum, other)
		b.set(maxUnsigned, other, least[j], sum)
		b.update(minUnsigned, least[j], sum)
		b.update(minUnsigned, second[j], other)
	})
	b.storeAll(at(p["tally"], 0), tally)
}
