package main

// This file has the pieces of (min,+) arithmetic that several routines share.

// emulatesSaturation reports whether f needs a saturating addition that the machine lacks.
func (b *builder) emulatesSaturation(f format) bool {
	return f.addition == addSatUnsigned && !b.saturates(f.lane)
}

// adder adds one vector, the addend x, to several others in a format. Where saturation
// must be emulated, v + x is computed as min(v, ^x) + x, because ^x is the most that can
// be added to x without wrapping. It is computed once for each addend.
type adder struct {
	*builder
	format           format
	addend           vec
	complement, ones vec // only for emulation
}

func (b *builder) newAdder(f format) *adder {
	a := &adder{builder: b, format: f}
	if b.emulatesSaturation(f) {
		a.complement, a.ones = b.newVec(), b.constant(f.lane.ones())
	}
	return a
}

func (a *adder) setAddend(x vec) {
	a.addend = x
	if a.emulatesSaturation(a.format) {
		a.set(xor, a.complement, x, a.ones)
	}
}

// sum sets dst to v plus the addend. With emulation, dst must not be the addend.
func (a *adder) sum(dst, v vec) {
	if a.emulatesSaturation(a.format) {
		a.set(minUnsigned, dst, v, a.complement)
		a.update(add, dst, a.addend)
		return
	}
	a.set(a.format.addition, dst, a.addend, v)
}

// lower sets least to the minimum of itself and sum.
func (a *adder) lower(least, sum vec) { a.update(a.format.minimum, least, sum) }

// addUnlessInf adds offset to the lanes of v, except that those equal to oldInf
// become newInf.
func (b *builder) addUnlessInf(v, offset, oldInf, newInf, spare vec) {
	b.copyVec(spare, v)
	b.update(add, v, offset)
	b.selectEqual(b.lane, v, newInf, oldInf, spare)
}

// storeOrLower stores a row of results at dst. If accumulate is 1, it stores the minimum
// of each and what was there. For floats, adding zero to the latter turns −0 into +0.
func (b *builder) storeOrLower(e element, dst gp, results []vec, spare, zero vec, accumulate gp) {
	b.ifPositive(accumulate, func() {
		for j, v := range results {
			b.load(spare, b.vectorAt(dst, j))
			if e.float {
				b.update(addFloat, spare, zero)
			}
			b.update(e.minimum(), v, spare)
		}
	})
	b.storeAll(at(dst, 0), results)
}

// widenAll extends the lanes l of the first vector until they fill all the vectors.
func (b *builder) widenAll(l lane, vectors []vec) {
	if half := len(vectors) / 2; half > 0 {
		b.widen(l, vectors[0], vectors[half])
		b.widenAll(2*l, vectors[:half])
		b.widenAll(2*l, vectors[half:])
	}
}

// narrowAll undoes widenAll.
func (b *builder) narrowAll(l lane, vectors []vec) {
	if half := len(vectors) / 2; half > 0 {
		b.narrowAll(2*l, vectors[:half])
		b.narrowAll(2*l, vectors[half:])
		b.narrow(l, vectors[0], vectors[half])
	}
}
