package main

import "fmt"

// These routines transpose squares whose rows are one vector of 16 bytes.

// bundlesAhead mirrors the constant of package simd.
const bundlesAhead = 16

func transposes(b *builder) {
	for _, e := range elements {
		transpose(b, e)
	}
	for _, l := range lineLanes {
		transposeLines(b, l, "gather")
		transposeLines(b, l, "scatter")
	}
	unbundle(b, 32)
	unbundle(b, 64)
}

// square is some rows in registers, with as many spare registers.
type square struct{ rows, spare []vec }

func (b *builder) newSquare(rows int) *square { return &square{b.newVecs(rows), b.newVecs(rows)} }

// shuffle does log₂ n perfect shuffles of n rows. Each interleaves the lanes of the first
// half of the rows with those of the second. If a row has n lanes, that transposes the square.
func (b *builder) shuffle(s *square) {
	half := len(s.rows) / 2
	for n := len(s.rows); n > 1; n /= 2 {
		for i := range half {
			b.set(zipLow, s.spare[2*i], s.rows[i], s.rows[half+i])
			b.set(zipHigh, s.spare[2*i+1], s.rows[i], s.rows[half+i])
		}
		s.rows, s.spare = s.spare, s.rows
	}
}

// transposeInto transposes a square, and stores it at dst, which advances by a stride for each row.
func (b *builder) transposeInto(dst, stride gp, s *square) {
	b.shuffle(s)
	for _, v := range s.rows {
		b.store(at(dst, 0), v)
		b.addGP(dst, stride)
	}
}

// transpose writes the loop of simd.Transpose, for some squares side by side.
func transpose(b *builder, e element) {
	p := b.define(e.routine("transpose"), "dst *byte, dstStride int, src *byte, stride int, squares int")
	s := b.newSquare(b.bytes / e.lane.bytes())
	b.repeat(p["squares"], func() {
		src := b.copyOf(p["src"])
		for _, v := range s.rows {
			b.load(v, at(src, 0))
			b.addGP(src, p["stride"])
		}
		b.transposeInto(p["dst"], p["dstStride"], s)
		b.addConst(p["src"], b.bytes)
	})
}

// transposeLines writes the loop of simd.Gather or simd.Scatter, as direction says. Row i of
// a square starts at byte starts[i] of the vector.
//
// A square of bytes has 16 rows, too many to hold twice. But after the first shuffle, the two
// halves of the rows never meet again, so they are done one after the other.
func transposeLines(b *builder, l lane, direction string) {
	p := b.define(l.routine(direction), "lines *byte, vector *byte, starts *uint32, tiles int")
	side := b.bytes / l.bytes()
	s, pointer := b.newSquare(side/2), b.newGP()
	prefetched := map[int]bool{}
	src := func(row int) mem {
		b.load32(pointer, at(p["starts"], 4*row))
		b.addGP(pointer, p["vector"])
		if !prefetched[row] { // the rows are too many for the hardware to prefetch
			prefetched[row] = true
			b.prefetch(at(pointer, 4*lineBytes))
		}
		return at(pointer, 0)
	}
	dst := func(row int) mem { return at(p["lines"], row*lineBytes) }
	if direction == "scatter" {
		src, dst = dst, src
	}
	b.repeat(p["tiles"], func() {
		for half, zip := range []op{zipLow, zipHigh} {
			for i, v := range s.rows {
				b.load(v, src(i))
				b.load(s.spare[i], src(i+side/2))
				b.update(zip, v, s.spare[i])
			}
			b.shuffle(s)
			for i, v := range s.rows {
				b.store(dst(half*side/2+i), v)
			}
		}
		b.addConst(p["vector"], b.bytes)
		b.addConst(p["lines"], side*lineBytes)
	})
}

// unbundle writes the loop of simd.Unbundle. It turns one cache line of each of some bundles
// into a column of dst.
func unbundle(b *builder, l lane) {
	p := b.define(routine{name: fmt.Sprint("unbundle", l), field: fmt.Sprintf("unbundle[%d]", l/64), lane: l},
		"dst *byte, stride int, bundles *byte, columns *int32, squares int, size int")
	side, row := b.bytes/l.bytes(), b.newGP()
	locate := func(bundle gp, column int) {
		b.load32(bundle, at(p["columns"], 4*column))
		b.toAddress(bundle, p["bundles"], p["size"])
	}
	s, sources := b.newSquare(side), make([]gp, side)
	b.repeat(p["squares"], func() {
		for k := range sources {
			sources[k] = b.newGP()
			locate(sources[k], k+bundlesAhead)
			b.prefetch(at(sources[k], 0))
			locate(sources[k], k)
		}
		b.move(row, p["dst"])
		for j := range lineBytes / b.bytes {
			for k, v := range s.rows {
				b.load(v, b.vectorAt(sources[k], j))
			}
			b.transposeInto(row, p["stride"], s)
		}
		b.addConst(p["dst"], b.bytes)
		b.addConst(p["columns"], 4*side)
	})
}
