package main

import "fmt"

// reader adds weights to the entries of an operand that is not packed. Flipping the sign bit
// of a signed integer gives an unsigned one in the same order, with Inf as all ones. That is
// the general format, with the least integer as the offset.
type reader struct {
	*adder
	sign   vec
	totals []vec // sums of all floats read, which stay NaN or −Inf after one such entry
	reads  int
}

func newReader(b *builder, e element, validating bool) *reader {
	r := &reader{adder: b.newAdder(e.generalFormat())}
	if !e.float {
		r.sign = b.constant(e.lane.sign())
	} else if validating {
		r.totals = b.constants(2, 0) // two, so that an addition need not wait for the one before
	}
	return r
}

// flip converts entries to the format, or back.
func (r *reader) flip(v vec) {
	if !r.format.isFloat() {
		r.update(xor, v, r.sign)
	}
}

// loadSum loads entries, and converts them to the format.
func (r *reader) loadSum(v vec, src mem) {
	r.load(v, src)
	r.flip(v)
}

// storeSum undoes loadSum.
func (r *reader) storeSum(v vec, dst mem) {
	r.flip(v)
	r.store(dst, v)
}

// read is loadSum for entries of the operand, which it also adds to the totals.
func (r *reader) read(dst vec, src mem) {
	r.loadSum(dst, src)
	if r.totals != nil {
		r.update(addFloat, r.totals[r.reads%len(r.totals)], dst)
		r.reads++
	}
}

// lowerToRow lowers least to the addend plus a vector of the operand.
func (r *reader) lowerToRow(least vec, src mem, spare vec) {
	r.read(spare, src)
	r.sum(spare, spare)
	r.lower(least, spare)
}

// storeTotal stores the sum of all floats read.
func (r *reader) storeTotal(dst mem) {
	if r.totals != nil {
		r.update(addFloat, r.totals[0], r.totals[1])
		r.reduce(addFloat, r.lane, dst, r.totals[0], r.totals[1])
	}
}

// lowerWithWitness lowers least to sum, and sets witness to index in the lanes that fall.
// It destroys sum.
func (r *reader) lowerWithWitness(least, sum, witness, index, spare vec) {
	r.lower(sum, least)
	r.copyVec(spare, index)
	r.selectEqual(r.lane, spare, witness, sum, least)
	r.copyVec(witness, spare)
	r.copyVec(least, sum)
}

// combine writes the loop of simd.Combine.
func combine(b *builder, e element) {
	p := b.define(e.routine("combine"),
		"dst *byte, size int, src *byte, stride int, rows *uint32, weights *byte, count int, offset uint64, restore uint64")
	width := 8
	if b.hasFewRegisters() && e.lane == 64 && !e.float { // emulation takes three registers
		width = 4
	}
	r, least, weight, v := newReader(b, e, false), b.newVecs(width), b.newVec(), b.newVec()
	offset, restore, packedInf := b.splatOf(p["offset"]), b.splatOf(p["restore"]), b.constant(r.format.inf())
	rows, weights, count, row := b.newGP(), b.newGP(), b.newGP(), b.newGP()
	b.across(p["size"], width, []cursor{{p["dst"], 1}, {p["src"], 1}}, func(vectors int) {
		b.copyToAll(least[:vectors], packedInf)
		b.move(rows, p["rows"])
		b.move(weights, p["weights"])
		b.move(count, p["count"])
		b.repeat(count, func() {
			b.load32(row, at(rows, 0))
			b.toAddress(row, p["src"], p["stride"])
			b.broadcast(e.lane, weight, at(weights, 0))
			if e.float {
				b.update(addFloat, weight, offset) // the offset is 0, so this only turns −0 into +0
			} else {
				b.update(sub, weight, offset)
			}
			r.setAddend(weight)
			for j := range vectors {
				r.lowerToRow(least[j], b.vectorAt(row, j), v)
			}
			b.addConst(rows, 4)
			b.addConst(weights, e.lane.bytes())
		})
		for j := range vectors {
			if !e.float {
				b.addUnlessInf(least[j], restore, packedInf, packedInf, v)
			}
			r.storeSum(least[j], b.vectorAt(p["dst"], j))
		}
	})
}

// dot writes the loop of simd.Columns.Dot: the dot products of two rows with some packed
// columns. With witnesses there is one column, and they are stored after the sums.
func dot(b *builder, e element, cols int, witnessed bool) {
	const rows = 2
	name := fmt.Sprint("dot", cols)
	if witnessed {
		name = "witnessDot"
	}
	p := b.define(e.routine(name), "sums *byte, src *byte, stride int, size int, x *byte, depths *byte", "out")
	r := newReader(b, e, true)
	least, loaded, column, sum := b.constants(rows*cols, r.format.inf()), b.newVecs(min(rows, cols)), b.newVec(), b.newVec()
	witnesses, index := []vec(nil), noVec
	if witnessed {
		witnesses, index = b.constants(rows, 0), b.newVec()
	}
	cursors := append(spaced(b, p["src"], p["stride"], rows), spaced(b, p["x"], p["size"], cols)...)
	if witnessed {
		cursors = append(cursors, cursor{p["depths"], 1})
	}
	b.across(p["size"], max(2, 4/cols), cursors, func(vectors int) {
		for n := range vectors {
			if witnessed {
				b.load(index, b.vectorAt(p["depths"], n))
			}
			for j := range cols {
				b.load(column, b.vectorAt(cursors[rows+j].gp, n))
				r.setAddend(column)
				for i := range rows {
					v := loaded[i%len(loaded)]
					if j == 0 {
						r.read(v, b.vectorAt(cursors[i].gp, n))
					}
					r.sum(sum, v)
					if witnessed {
						r.lowerWithWitness(least[i], sum, witnesses[i], index, v)
					} else {
						r.lower(least[i*cols+j], sum)
					}
				}
			}
		}
	})
	for i, v := range least {
		place := at(p["sums"], i*e.lane.bytes())
		r.flip(v)
		b.copyVec(column, v)
		b.reduce(e.minimum(), e.lane, place, column, sum)
		if witnessed { // the least witness among the lanes that hold the least sum
			b.broadcast(e.lane, column, place)
			b.splatConst(e.lane, index, e.lane.ones())
			b.selectEqual(e.lane, index, witnesses[i], v, column)
			b.reduce(minUnsigned, e.lane, at(p["sums"], (rows+i)*e.lane.bytes()), index, sum)
		}
	}
	r.storeTotal(at(p["out"], 0))
}

// spaced returns count cursors, from first on, a step apart.
func spaced(b *builder, first, step gp, count int) []cursor {
	cursors := []cursor{{first, 1}}
	for i := range count - 1 {
		next := b.copyOf(cursors[i].gp)
		b.addGP(next, step)
		cursors = append(cursors, cursor{next, 1})
	}
	return cursors
}
