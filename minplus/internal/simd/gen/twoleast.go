package main

// twoLeast keeps the least and the second least sum in each lane of a line.
func twoLeast(b *builder) {
	r := routine{name: "twoLeast", doc: "writes a line of least sums and one of second least, for TwoLeast.", slot: "twoLeast"}
	p := b.start(r, "x *uint16, y *uint16, lines int, tally *uint16")
	width := lineBytes / b.bytes()
	tally := b.copies(2*width, b.lane.ones())
	least, second, sum, other := tally[:width], tally[width:], b.newVec(), b.newVec()
	eachVector(b, p["lines"], []gp{p["x"], p["y"]}, func(j, disp int) {
		b.load(sum, at(p["x"], disp))
		b.load(other, at(p["y"], disp))
		b.update(addSatUnsigned, sum, other)
		b.apply(maxUnsigned, b.lane, other, least[j], sum)
		b.update(minUnsigned, least[j], sum)
		b.update(minUnsigned, second[j], other)
	})
	for j, v := range tally {
		b.store(at(p["tally"], j*b.bytes()), v)
	}
	b.end()
}
