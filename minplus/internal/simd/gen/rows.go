package main

// These routines read along rows, and prefetch nothing: the hardware does it better.

// scan finds the least key, the greatest, and the greatest after adding bump,
// which takes Inf round to the least integer. See simd.fromKey.
func scan(b *builder, e element) {
	p := b.defineFor(e, routine{name: "scan", doc: "is scanGo.", slot: "scan", results: 3}, "src *byte, stride int, rows int, size int")
	const chains = 2 // so that a minimum need not wait for the one before
	greatest := e.lane.sign() - 1
	low, top, bumped := b.copies(chains, greatest), b.copies(chains, greatest+1), b.copies(chains, greatest+1)
	bump, magnitude, v, flip := b.constant(greatest+1-e.inf()), b.constant(greatest), b.newVec(), b.newVec()
	b.repeat(p["rows"], func() {
		src := b.copyOf(p["src"])
		b.across(p["size"], 4, []cursor{{src, 1}}, func(vectors int) {
			for j := range vectors {
				b.load(v, at(src, j*b.bytes()))
				if e.float {
					b.apply(negative, e.lane, flip, v, v)
					b.update(and, flip, magnitude)
					b.update(xor, v, flip)
				}
				b.update(minSigned, low[j%chains], v)
				b.update(maxSigned, top[j%chains], v)
				b.update(add, v, bump)
				b.update(maxSigned, bumped[j%chains], v)
			}
		})
		b.addGP(p["src"], p["stride"])
	})
	for i, o := range []op{minSigned, maxSigned, maxSigned} {
		pair := [][]vec{low, top, bumped}[i]
		b.update(o, pair[0], pair[1])
		b.foldInPlace(o, pair[0], v)
		b.storeFirst(64, at(p["out"], 8*i), pair[0]) // a load is slow after a narrower store
	}
	b.end()
}

func scanColumns(b *builder, e element) {
	p := b.defineFor(e, routine{name: "scanColumns", doc: "is the loop in ScanColumns.", slot: "scanColumns"},
		"lows *byte, tops *byte, src *byte, size int")
	one, v, kept := b.constant(1), b.newVec(), b.newVec()
	b.across(p["size"], 2, []cursor{{p["lows"], 1}, {p["tops"], 1}, {p["src"], 1}}, func(vectors int) {
		for j := range vectors {
			merge := func(o op, row gp) {
				b.load(kept, at(row, j*b.bytes()))
				b.update(o, kept, v)
				b.store(at(row, j*b.bytes()), kept)
			}
			b.load(v, at(p["src"], j*b.bytes()))
			merge(minSigned, p["lows"])
			b.update(add, v, one)
			merge(maxSigned, p["tops"])
		}
	})
	b.end()
}

// offset writes the loop of Offset or, for x86 only, that of OffsetUncached.
func offset(b *builder, e element, uncached bool) {
	name := "offset"
	if uncached {
		name = "offsetUncached"
	}
	p := b.defineFor(e, routine{name: name, doc: "is the loop in Offset.", slot: name},
		"dst *byte, src *byte, size int, offset uint64, accumulate int")
	offset, inf, zero, row, spare := b.splatOf(p["offset"]), b.constant(e.inf()), b.constant(0), b.newVecs(4), b.newVec()
	b.across(p["size"], len(row), []cursor{{p["dst"], 1}, {p["src"], 1}}, func(vectors int) {
		for j, v := range row[:vectors] {
			b.load(v, at(p["src"], j*b.bytes()))
			if e.float {
				b.update(addFloat, v, offset)
			} else {
				b.addUnlessInf(v, offset, inf, inf, spare)
			}
			if uncached {
				b.machine.(*x86).storeUncached(at(p["dst"], j*b.bytes()), v)
			}
		}
		if !uncached {
			b.storeRow(e, p["dst"], row[:vectors], spare, zero, p["accumulate"])
		}
	})
	if uncached {
		b.machine.(*x86).c.SFENCE() // without it, other cores may see those stores late
	}
	b.end()
}

// floatKeys takes a negative x from the least integer as (x xor the greatest) + 1.
func floatKeys(b *builder, e element) {
	p := b.defineFor(e, routine{name: "floatKeys", doc: "is the loop in FloatKeys.", slot: "floatKeys"},
		"dst *byte, src *byte, size int, srcInf uint64, dstInf uint64")
	srcInf, dstInf, greatest := b.splatOf(p["srcInf"]), b.splatOf(p["dstInf"]), b.constant(e.inf())
	v, isNegative, spare := b.newVec(), b.newVec(), b.newVec()
	b.whileAtLeast(p["size"], b.bytes(), func() {
		b.load(v, at(p["src"], 0))
		b.apply(negative, e.lane, isNegative, v, v)
		b.apply(and, e.lane, spare, isNegative, greatest)
		b.update(xor, v, spare)
		b.update(sub, v, isNegative) // which is −1 or 0
		b.copyVec(spare, v)
		b.selectEqual(e.lane, v, dstInf, srcInf, spare)
		b.store(at(p["dst"], 0), v)
		b.addConst(p["src"], b.bytes())
		b.addConst(p["dst"], b.bytes())
	})
	b.end()
}

// mergeWitnesses marks the lanes that do not fall with a depth of all ones.
func mergeWitnesses(b *builder, e element) {
	p := b.defineFor(e, routine{name: "mergeWitnesses", doc: "is the loop in MergeWitnesses.", slot: "mergeWitnesses"},
		"least *byte, witness *int, sums *byte, depths *byte, size int, first int")
	depths, least, old, v, mark := b.newVecs(int(64/e.lane)), b.newVec(), b.newVec(), b.newVec(), b.constant(e.lane.ones())
	first, wideMark := b.newVec(), b.newVec()
	b.splat(64, first, p["first"])
	b.splatConst(64, wideMark, e.lane.ones())
	cursors := []cursor{{p["least"], 1}, {p["sums"], 1}, {p["depths"], 1}, {p["witness"], len(depths)}}
	b.across(p["size"], 1, cursors, func(int) {
		b.load(least, at(p["sums"], 0))
		b.load(old, at(p["least"], 0))
		b.load(depths[0], at(p["depths"], 0))
		b.update(e.minimum(), least, old)
		b.store(at(p["least"], 0), least)
		b.selectEqual(e.lane, depths[0], mark, least, old)
		b.widenAll(e.lane, depths)
		for j, depth := range depths {
			b.load(old, at(p["witness"], j*b.bytes()))
			b.apply(add, 64, v, depth, first)
			b.selectEqual(64, v, old, wideMark, depth)
			b.store(at(p["witness"], j*b.bytes()), v)
		}
	})
	b.end()
}

// transpose needs 128-bit vectors. With n lanes in each, log₂ n perfect shuffles
// transpose n × n entries.
func transpose(b *builder, e element) {
	p := b.defineFor(e, routine{name: "transpose", doc: "transposes a strip of squares, each 16 bytes wide.", slot: "transpose"},
		"dst *byte, dstStride int, src *byte, stride int, squares int")
	n := b.bytes() / e.lane.bytes()
	from, to := b.newVecs(n), b.newVecs(n)
	b.repeat(p["squares"], func() {
		src := b.copyOf(p["src"])
		for _, v := range from {
			b.load(v, at(src, 0))
			b.addGP(src, p["stride"])
		}
		for done := 1; done < n; done *= 2 {
			for i := range n / 2 {
				b.apply(zipLow, e.lane, to[2*i], from[i], from[i+n/2])
				b.apply(zipHigh, e.lane, to[2*i+1], from[i], from[i+n/2])
			}
			from, to = to, from
		}
		for _, v := range from {
			b.store(at(p["dst"], 0), v)
			b.addGP(p["dst"], p["dstStride"])
		}
		b.addConst(p["src"], b.bytes())
	})
	b.end()
}
