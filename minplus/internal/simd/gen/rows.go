package main

// These routines read along rows. They prefetch nothing, because the hardware does that better.

// scan writes the loop of simd.Scan. It orders entries by signed keys (see simd.fromKey).
// It finds the least key, the greatest, and the greatest after adding a shift that wraps
// Inf round to the least integer. The last gives the greatest finite entry.
func scan(b *builder, e element) {
	p := b.define(e.routine("scan"), "src *byte, stride int, rows int, size int", "out", "out1", "out2")
	const chains = 2 // so that a minimum need not wait for the one before
	greatest := e.lane.sign() - 1
	low, top, shifted := b.constants(chains, greatest), b.constants(chains, greatest+1), b.constants(chains, greatest+1)
	shift, magnitude, v, flip := b.constant(greatest+1-e.inf()), b.constant(greatest), b.newVec(), b.newVec()
	b.repeat(p["rows"], func() {
		src := b.copyOf(p["src"])
		b.across(p["size"], 4, []cursor{{src, 1}}, func(vectors int) {
			for j := range vectors {
				b.load(v, b.vectorAt(src, j))
				if e.float {
					b.set(negative, flip, v, v)
					b.update(and, flip, magnitude)
					b.update(xor, v, flip)
				}
				b.update(minSigned, low[j%chains], v)
				b.update(maxSigned, top[j%chains], v)
				b.update(add, v, shift)
				b.update(maxSigned, shifted[j%chains], v)
			}
		})
		b.addGP(p["src"], p["stride"])
	})
	for i, o := range []op{minSigned, maxSigned, maxSigned} {
		pair := [][]vec{low, top, shifted}[i]
		b.update(o, pair[0], pair[1])
		b.reduce(o, 64, at(p["out"], 8*i), pair[0], v) // Go loads 64 bits, which is slow after a narrower store
	}
}

// scanColumns writes the loop of simd.ScanColumns, for one row.
func scanColumns(b *builder, e element) {
	p := b.define(e.routine("scanColumns"), "lows *byte, tops *byte, src *byte, size int")
	one, v, old := b.constant(1), b.newVec(), b.newVec()
	merge := func(o op, place mem) {
		b.load(old, place)
		b.update(o, old, v)
		b.store(place, old)
	}
	b.across(p["size"], 2, []cursor{{p["lows"], 1}, {p["tops"], 1}, {p["src"], 1}}, func(vectors int) {
		for j := range vectors {
			b.load(v, b.vectorAt(p["src"], j))
			merge(minSigned, b.vectorAt(p["lows"], j))
			b.update(add, v, one)
			merge(maxSigned, b.vectorAt(p["tops"], j))
		}
	})
}

// offset writes the loop of simd.Offset or, for x86 only, that of simd.OffsetUncached.
func offset(b *builder, e element, uncached bool) {
	name := "offset"
	if uncached {
		name = "offsetUncached"
	}
	p := b.define(e.routine(name), "dst *byte, src *byte, size int, offset uint64, accumulate int")
	offset, inf, zero, row, spare := b.splatOf(p["offset"]), b.constant(e.inf()), b.constant(0), b.newVecs(4), b.newVec()
	b.across(p["size"], len(row), []cursor{{p["dst"], 1}, {p["src"], 1}}, func(vectors int) {
		for j, v := range row[:vectors] {
			b.load(v, b.vectorAt(p["src"], j))
			if e.float {
				b.update(addFloat, v, offset)
			} else {
				b.addUnlessInf(v, offset, inf, inf, spare)
			}
			if uncached {
				b.machine.(*x86).storeUncached(b.vectorAt(p["dst"], j), v)
			}
		}
		if !uncached {
			b.storeOrLower(e, p["dst"], row[:vectors], spare, zero, p["accumulate"])
		}
	})
	if uncached {
		b.machine.(*x86).c.SFENCE() // without it, other cores may see those stores late
	}
}

// floatKeys writes the loop of simd.FloatKeys. It subtracts a negative x from the least
// integer by computing (x xor the greatest integer) + 1.
func floatKeys(b *builder, e element) {
	p := b.define(e.routine("floatKeys"), "dst *byte, src *byte, size int, srcInf uint64, dstInf uint64")
	srcInf, dstInf, greatest := b.splatOf(p["srcInf"]), b.splatOf(p["dstInf"]), b.constant(e.inf())
	v, isNegative, spare := b.newVec(), b.newVec(), b.newVec()
	b.whileAtLeast(p["size"], b.bytes, func() {
		b.load(v, at(p["src"], 0))
		b.set(negative, isNegative, v, v)
		b.set(and, spare, isNegative, greatest)
		b.update(xor, v, spare)
		b.update(sub, v, isNegative) // which is −1 or 0
		b.copyVec(spare, v)
		b.selectEqual(e.lane, v, dstInf, srcInf, spare)
		b.store(at(p["dst"], 0), v)
		b.advance(b.bytes, p["src"], p["dst"])
	})
}
