package main

import (
	"fmt"
	"slices"
)

// limits writes the loops that measure the peak throughput of the (min,+) formats. It leaves
// out those whose saturation x86 must emulate.
func limits(b *builder) {
	for i, f := range formats {
		if !f.isBottleneck() && (f.addition != addSatUnsigned || f.lane <= 16) {
			limit(b, f, i)
		}
	}
}

// limit writes a loop on registers alone, which does 48 additions and minima in each round.
func limit(b *builder, f format, index int) {
	p := b.define(routine{name: fmt.Sprint("limit", f), field: fmt.Sprintf("loops[%d]", index), lane: f.lane}, "rounds int")
	value := f.lane.sign() >> 1 // its bits are also those of an ordinary float
	least, x, y := b.constants(12, value), b.constant(value>>1), b.constant(value>>1)
	sums, plus := b.newVecs(2), b.newAdder(f)
	plus.setAddend(x)
	b.repeat(p["rounds"], func() {
		for range 4 {
			for two := range slices.Chunk(least, 2) { // the fastest order on Zen 5
				plus.sum(sums[0], y)
				plus.sum(sums[1], y)
				plus.lower(two[0], sums[0])
				plus.lower(two[1], sums[1])
			}
		}
	})
}
