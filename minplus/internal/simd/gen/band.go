package main

import "fmt"

// bandStride mirrors the constant of package simd.
const bandStride = 16384 + 64

// bandParams starts the parameters of band and stream. A weight is an entry of packed A.
// Adding rewind to a gives the address that the weight at depth 0 would have.
const bandParams = "sums *byte, size int, a *byte, rewind int, src *byte, stride int, "

// band writes the loop of simd.Band.Lower for some rows of packed A. With witnesses there
// is one row, and they take the place of a second.
func band(b *builder, e element, rows int, witnessed bool) {
	declaration, keptRows := e.routineIn(fmt.Sprintf("bands[%d]", rows/4), fmt.Sprint("band", rows)), rows
	if witnessed {
		declaration, keptRows = e.routine("witnessBand"), 2
	}
	p := b.define(declaration, bandParams+"depths *uint32, count int, ahead int", "out")
	b.addGP(p["a"], p["rewind"])
	width := b.registers / 2 / max(keptRows, 2) // the kept rows take at most half the registers
	// One row uses each vector of B once, as it is loaded. Several rows share the loaded vectors.
	loaded := b.newVecs(min(width, rows))
	r, kept, weight, sum, index := newReader(b, e, true), b.newVecs(keptRows*width), b.newVec(), b.newVec(), noVec
	if witnessed {
		index = b.newVec()
	}
	depths, count, weights, row := b.newGP(), b.newGP(), b.newGP(), b.newGP()
	step := func(vectors int) {
		locateDepth(b, p, depths, weights, row)
		if witnessed {
			b.broadcast(min(e.lane, 32), index, at(depths, 0))
		}
		for i := range rows {
			b.broadcast(e.lane.word(), weight, at(weights, i*packedStride))
			r.setAddend(weight)
			for j := range vectors {
				v := loaded[j%len(loaded)]
				if i == 0 {
					r.read(v, b.vectorAt(row, j))
				}
				r.sum(sum, v)
				if witnessed {
					r.lowerWithWitness(kept[j], sum, kept[width+j], index, v)
				} else {
					r.lower(kept[i*width+j], sum)
				}
			}
		}
		if rows > 1 {
			b.addGP(row, p["ahead"])
			b.prefetchRow(row, vectors*b.bytes)
		}
		b.addConst(depths, 4)
	}
	b.across(p["size"], width, []cursor{{p["sums"], 1}, {p["src"], 1}}, func(vectors int) {
		eachKept := func(forSum, forWitness func(v vec, place mem)) {
			for i := range keptRows {
				do := forSum
				if i == rows {
					do = forWitness
				}
				for j, v := range kept[i*width:][:vectors] {
					do(v, at(p["sums"], i*bandStride+j*b.bytes))
				}
			}
		}
		eachKept(r.loadSum, b.load)
		b.move(depths, p["depths"])
		b.move(count, p["count"])
		b.repeat(count, func() { step(vectors) })
		eachKept(r.storeSum, func(v vec, place mem) { b.store(place, v) })
	})
	r.storeTotal(at(p["out"], 0))
}

// locateDepth takes a depth from a list, and finds the addresses of its weight and its row of B.
func locateDepth(b *builder, p params, list, weight, row gp) {
	b.load32(weight, at(list, 0))
	b.move(row, weight)
	b.toAddress(row, p["src"], p["stride"])
	b.toElementAddress(weight, p["a"], b.lane.word().bytes())
}

// stream writes the loop of simd.Band.Stream. It takes a depth from each of two lists at
// a time, and goes along both rows of B to their end.
func stream(b *builder, e element) {
	p := b.define(e.routine("stream"), bandParams+"first *uint32, second *uint32, count int", "out")
	b.addGP(p["a"], p["rewind"])
	r, weights, least, v := newReader(b, e, true), b.newVecs(2), b.newVec(), b.newVec()
	pointer, rows := b.newGP(), []gp{b.newGP(), b.newGP()} // it points to a weight, and then to the sums
	b.repeat(p["count"], func() {
		for n, list := range []gp{p["first"], p["second"]} {
			locateDepth(b, p, list, pointer, rows[n])
			b.broadcast(e.lane.word(), weights[n], at(pointer, 0))
			b.addConst(list, 4)
		}
		b.move(pointer, p["sums"])
		b.across(p["size"], 2, []cursor{{pointer, 1}, {rows[0], 1}, {rows[1], 1}}, func(vectors int) {
			for j := range vectors {
				r.loadSum(least, b.vectorAt(pointer, j))
				for n, row := range rows {
					r.setAddend(weights[n])
					r.lowerToRow(least, b.vectorAt(row, j), v)
				}
				r.storeSum(least, b.vectorAt(pointer, j))
			}
		})
	})
	r.storeTotal(at(p["out"], 0))
}
