package main

// directRows mirrors the constant of package simd.
const directRows = 4

// direct writes the product of directRows rows of A with all of B, neither of them packed,
// for simd.Direct. Adding rewind to the end of a row of A gives its start.
func direct(b *builder, e element) {
	p := b.define(e.routine("direct"),
		"c *byte, cStride int, a *byte, aStride int, b *byte, bStride int, depth int, size int, rewind int, accumulate int")
	const width = 2 // vectors in a row of a tile
	f, start := format{e.lane, add, minSmall}, e.inf()
	if e.float {
		f = e.generalFormat()
	} else if e.lane == 64 {
		start = 0x7FF0 << 48 // the most that minSmall takes
	}
	least, panel, sums := b.newVecs(directRows*width), b.newVecs(width), b.newVecs(width)
	plus, initial, zero, one := b.newAdder(f), b.constant(start), b.constant(0), noVec
	if addsByFMA(b, f, width) {
		one = b.constant(floatBits(e.lane, 1))
	}
	lowerRow := func(i int, entry mem, vectors int) {
		b.broadcast(e.lane, sums[vectors-1], entry)
		if !addsByFMA(b, f, vectors) {
			lowerTileRow(plus, least[i*width:], panel[:vectors], sums[:vectors])
			return
		}
		// As in fusedStep, but here three sums in four by multiply-add balance the execution units.
		m := b.machine.(*x86)
		if i%2 == 0 {
			b.broadcast(e.lane, sums[0], entry)
			m.multiplyAdd(e.lane, sums[0], panel[0], one)
		} else {
			b.set(addFloat, sums[0], sums[1], panel[0])
		}
		m.multiplyAdd(e.lane, sums[1], panel[1], one)
		plus.lower(least[i*width], sums[0])
		plus.lower(least[i*width+1], sums[1])
	}
	rows := spaced(b, p["a"], p["aStride"], directRows)
	b.across(p["size"], width, []cursor{{p["c"], 1}, {p["b"], 1}}, func(vectors int) {
		b.copyToAll(least, initial)
		inB := b.copyOf(p["b"])
		b.unrolled(b.copyOf(p["depth"]), 4, func(steps int) {
			for k := range steps {
				b.loadAll(panel[:vectors], at(inB, 0))
				b.addGP(inB, p["bStride"])
				for i, row := range rows {
					lowerRow(i, at(row.gp, k*e.lane.bytes()), vectors)
				}
			}
			for _, row := range rows {
				b.addConst(row.gp, steps*e.lane.bytes())
			}
		})
		inC := b.copyOf(p["c"])
		for i, row := range rows {
			results := least[i*width:][:vectors]
			for j := 0; e.float && j < vectors; j++ {
				b.update(addFloat, results[j], zero) // which turns −0 into +0
			}
			b.storeOrLower(e, inC, results, sums[0], zero, p["accumulate"])
			b.addGP(inC, p["cStride"])
			b.addGP(row.gp, p["rewind"])
		}
	})
}
