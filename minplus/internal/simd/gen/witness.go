package main

import "slices"

// The witness of an entry of a product is the least index k that attains its minimum.

// witnessTile is tile with witnesses. It goes backwards through the depth, and takes each
// k whose sum equals the minimum so far, so a tie goes to the least k at no extra cost.
func witnessTile(b *builder, f format, size int) {
	p := b.defineTile("witnessTile", f, size, "last int")
	width, word, rows := size/b.bytes, f.lane.word(), tileRows
	if b.emulatesSaturation(f) { // which leaves registers for only half the tile at a time
		rows /= 2
	}
	least, witnesses, spare := b.newVecs(rows*width), b.newVecs(rows*width), b.newVecs(3+width)
	sum, k, minusOne, panel := spare[0], spare[1], spare[2], spare[3:]
	plus := b.newAdder(f)
	inA, inB, depth := b.newGP(), b.newGP(), b.newGP()
	for top := 0; top < tileRows; top += rows {
		b.splat(b.lane, least[0], p["inf"])
		b.copyToAll(slices.Concat(least[1:], witnesses), least[0])
		b.splat(b.lane, k, p["last"])
		b.splatConst(b.lane, minusOne, f.lane.ones())
		b.move(inA, p["a"])
		b.move(inB, p["b"])
		b.move(depth, p["depth"])
		b.repeat(depth, func() {
			for j, v := range panel {
				b.load(v, b.vectorAt(inB, j))
				plus.setAddend(v)
				for i := range rows {
					b.broadcast(word, sum, at(inA, (top+i)*packedStride))
					plus.sum(sum, sum)
					plus.lower(least[i*width+j], sum)
					b.selectEqual(b.lane, witnesses[i*width+j], k, least[i*width+j], sum)
				}
			}
			b.update(add, k, minusOne)
			b.addConst(inA, -word.bytes())
			b.addConst(inB, -size)
		})
		unpackSums(b, f, p, least, spare)
		for i := range rows {
			for _, results := range [][]vec{least, witnesses} {
				b.storeAll(at(p["c"], 0), results[i*width:][:width])
				b.addGP(p["c"], p["stride"])
			}
		}
	}
}

// mergeWitnesses writes the loop of simd.MergeWitnesses. The new witnesses must be widened
// to 64 bits, so it first marks the lanes that keep their old one with a value of all ones.
func mergeWitnesses(b *builder, e element) {
	p := b.define(e.routine("mergeWitnesses"), "least *byte, witness *int, sums *byte, depths *byte, size int, first int")
	depths, least, old, v, keep := b.newVecs(int(64/e.lane)), b.newVec(), b.newVec(), b.newVec(), b.constant(e.lane.ones())
	first, wideKeep := b.newVec(), b.newVec()
	b.splat(64, first, p["first"])
	b.splatConst(64, wideKeep, e.lane.ones())
	cursors := []cursor{{p["least"], 1}, {p["sums"], 1}, {p["depths"], 1}, {p["witness"], len(depths)}}
	b.across(p["size"], 1, cursors, func(int) {
		b.load(least, at(p["sums"], 0))
		b.load(old, at(p["least"], 0))
		b.load(depths[0], at(p["depths"], 0))
		b.update(e.minimum(), least, old)
		b.store(at(p["least"], 0), least)
		b.selectEqual(e.lane, depths[0], keep, least, old)
		b.widenAll(e.lane, depths)
		for j, depth := range depths {
			b.load(old, b.vectorAt(p["witness"], j))
			b.apply(add, 64, v, depth, first)
			b.selectEqual(64, v, old, wideKeep, depth)
			b.store(b.vectorAt(p["witness"], j), v)
		}
	})
}
