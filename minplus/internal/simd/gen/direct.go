package main

// directRows mirrors the constant of package simd.
const directRows = 4

// direct writes the product of directRows rows of A with all of B, neither of them
// packed. Adding rewind to the end of a row of A gives its start.
func direct(b *builder, e element) {
	p := b.defineFor(e, routine{name: "direct", doc: "does some rows for Direct.", slot: "direct"},
		"c *byte, cStride int, a *byte, aStride int, b *byte, bStride int, depth int, size int, rewind int, accumulate int")
	const width = 2
	f, start := format{e.lane, add, minSmall}, e.inf()
	if e.float {
		f = e.exact()
	} else if e.lane == 64 {
		start = 0x7FF0 << 48 // the most that minSmall takes
	}
	least, panel, sums := b.newVecs(directRows*width), b.newVecs(width), b.newVecs(width)
	plus, initial, zero, one := b.newAdder(f), b.constant(start), b.constant(0), noVec
	if addsByFMA(b, f, width) {
		one = b.constant(floatOne(e.lane))
	}
	lowerRow := func(i int, entry mem, vectors int) {
		b.broadcast(e.lane, sums[vectors-1], entry)
		switch {
		case one == noVec || vectors < width:
			addAndLower(plus, least[i*width:], panel[:vectors], sums[:vectors])
			return
		case i%2 == 0: // three sums in four by FMA balance the execution units with the loads
			b.broadcast(e.lane, sums[0], entry)
			b.machine.(*x86).multiplyAdd(e.lane, sums[0], panel[0], one)
		default:
			b.apply(addFloat, e.lane, sums[0], sums[1], panel[0])
		}
		addFusedAndLower(b, f, least[i*width:], sums, panel[1], one)
	}
	rows := spaced(b, p["a"], p["aStride"], directRows)
	b.across(p["size"], width, []cursor{{p["c"], 1}, {p["b"], 1}}, func(vectors int) {
		b.spread(append([]vec{initial}, least...))
		right, left := b.copyOf(p["b"]), b.copyOf(p["depth"])
		for _, unroll := range []int{4, 1} {
			b.whileAtLeast(left, unroll, func() {
				for k := range unroll {
					for j, v := range panel[:vectors] {
						b.load(v, at(right, j*b.bytes()))
					}
					b.addGP(right, p["bStride"])
					for i, row := range rows {
						lowerRow(i, at(row.gp, k*e.lane.bytes()), vectors)
					}
				}
				for _, row := range rows {
					b.addConst(row.gp, unroll*e.lane.bytes())
				}
			})
		}
		out := b.copyOf(p["c"])
		for i, row := range rows {
			results := least[i*width:][:vectors]
			for j := 0; e.float && j < vectors; j++ {
				b.update(addFloat, results[j], zero) // which turns −0 into +0
			}
			b.storeRow(e, out, results, sums[0], zero, p["accumulate"])
			b.addGP(out, p["cStride"])
			b.addGP(row.gp, p["rewind"])
		}
	})
	b.end()
}
