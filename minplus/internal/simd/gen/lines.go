package main

import "fmt"

// These mirror the constants of package simd.
const (
	lineBytes    = 64
	outputsAhead = 32
)

// programAhead is how many bytes ahead the ops themselves are prefetched.
const programAhead = 2048

func relax(b *builder, l lane, weighted bool) {
	name, params := "relax", "arena *uint64, ops *uint32, count int"
	if weighted {
		name, params = "relaxWeighted", params+", weights *uint32"
	}
	p := b.define(fmt.Sprint(name, l), "is relaxGo.", params)
	dst, x, y, ahead := b.newGP(), b.newGP(), b.newGP(), b.newGP()
	line, weight, other := b.newVecs(lineBytes/b.bytes()), b.newVec(), b.newVec()
	for _, unroll := range []int{4, 1} {
		b.whileAtLeast(p["count"], unroll, func() {
			b.prefetch(at(p["ops"], programAhead))
			for k := range unroll {
				b.loadPair(dst, x, at(p["ops"], 16*k))
				b.loadPair(y, ahead, at(p["ops"], 16*k+8))
				b.prefetch(mem{p["arena"], ahead, 0})
				if weighted {
					b.broadcast(l, weight, at(p["weights"], 4*k))
				}
				for j, v := range line {
					b.load(v, mem{p["arena"], x, j * b.bytes()})
					if weighted {
						b.apply(addSatUnsigned, l, v, v, weight)
					}
					b.load(other, mem{p["arena"], y, j * b.bytes()})
					b.apply(minUnsigned, l, v, v, other)
				}
				for j, v := range line {
					b.store(mem{p["arena"], dst, j * b.bytes()}, v)
				}
			}
			b.addConst(p["ops"], 16*unroll)
			if weighted {
				b.addConst(p["weights"], 4*unroll)
			}
		})
	}
	b.end()
}

func finish(b *builder, l lane) {
	p := b.define(fmt.Sprint("finish", l), "is finishGo.", "arena *uint64, outputs *uint32, count int, tally *uint64")
	width := lineBytes / b.bytes()
	tally := b.newVecs(5 * width)
	shift, top, next, sum, sumOfSums := tally[:width], tally[width:], tally[2*width:], tally[3*width:], tally[4*width:]
	for i, v := range tally {
		b.load(v, at(p["tally"], i*b.bytes()))
	}
	ones, weight, onward, v, w := b.constant(0xFFFF), b.newVec(), b.newVec(), b.newVec(), b.newVec()
	dst, src, ahead := b.newGP(), b.newGP(), b.newGP()
	b.repeat(p["count"], func() {
		b.prefetch(at(p["outputs"], programAhead))
		b.loadPair(dst, src, at(p["outputs"], 0))
		b.load32(ahead, at(p["outputs"], 16*outputsAhead+4))
		b.prefetch(mem{p["arena"], ahead, 0})
		b.broadcast(l, weight, at(p["outputs"], 8))
		b.broadcast(l, onward, at(p["outputs"], 12))
		for j := range width {
			b.load(v, mem{p["arena"], src, j * b.bytes()})
			b.apply(addSatUnsigned, l, v, v, weight)
			b.apply(equal, l, w, v, ones)
			b.apply(sub, l, v, v, shift[j])
			b.apply(or, l, v, v, w)
			b.store(mem{p["arena"], dst, j * b.bytes()}, v)
			b.apply(sub, l, w, v, ones)
			b.apply(maxUnsigned, l, top[j], top[j], w)
			b.apply(addSatUnsigned, l, w, v, onward)
			b.apply(minUnsigned, l, next[j], next[j], w)
			b.apply(add, 64, sum[j], sum[j], v)
			b.apply(add, 64, sumOfSums[j], sumOfSums[j], sum[j])
		}
		b.addConst(p["outputs"], 16)
	})
	for i, v := range tally {
		b.store(at(p["tally"], i*b.bytes()), v)
	}
	b.end()
}
