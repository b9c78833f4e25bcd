package cpu

import (
	"slices"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// This file chooses the lanes. An entry of A is packed less a low value for its
// row, and one of B less a low value for its column; every sum for one entry of C
// then lacks the same amount, which is added back at the end. The span of an
// operand is its greatest packed value, so the two spans together are all that a
// lane must hold. Halving the lanes doubles the rate.

const (
	// Narrow lanes cost a pass over C, and wider loops to pack. That pays from
	// these sizes on, and if a row of C still fills narrowMinBytes.
	narrowMinRows, narrowMinDepth, narrowMinBytes = 24, 48, 64
	// ownLowsMinSide is the least side for which a second scan, by rows and
	// columns, costs only a few percent if it finds nothing.
	ownLowsMinSide = 256
)

// packWhole chooses lanes the size of T, with one low value for each operand. For
// integers, the spans must add up to less than the greatest unsigned lane. They do
// if the sums fit, since there are no more sums than finite entries.
func (p *product[T]) packWhole(left, right simd.Window[T]) {
	p.hasInf = left.HasInf || right.HasInf
	if element.IsFloat[T]() {
		p.left.Format = simd.FloatFormat[T](left.Low+right.Low < 0)
		p.right.Format = p.left.Format
		return
	}
	format, _ := simd.IntegerFormat(simd.SizeOf[T](), left.Span()+right.Span(), p.hasInf)
	p.left.Format, p.left.Low, p.left.Span = format, left.Low, left.Span()
	p.right.Format, p.right.Low, p.right.Span = format, right.Low, right.Span()
	p.offset = left.Low + right.Low
}

// narrowestLane returns the least size of a lane that would pay for this shape.
func (p *product[T]) narrowestLane() int {
	bytes := simd.SizeOf[T]()
	if element.IsFloat[T]() || p.witness != nil || p.c.Rows < narrowMinRows || p.a.Cols < narrowMinDepth {
		return bytes
	}
	for bytes > 1 && bytes/2*min(p.c.Cols, narrowMinBytes) >= narrowMinBytes {
		bytes /= 2
	}
	return bytes
}

// narrowestFormat returns the format for operands whose spans add up to spans. It
// has lanes the size of T if no narrower ones would do.
func (p *product[T]) narrowestFormat(spans uint64) simd.Format {
	for bytes := p.narrowestLane(); ; bytes *= 2 {
		if format, ok := simd.IntegerFormat(bytes, spans, p.hasInf); ok || bytes == simd.SizeOf[T]() {
			return format
		}
	}
}

// narrowed computes a product of integers whose sums fit, after packWhole, on the
// narrowest lanes that will do.
func (p *product[T]) narrowed(left, right simd.Window[T]) error {
	format := p.narrowestFormat(left.Span() + right.Span())
	tryOwnLows := format.Bytes > p.narrowestLane() && min(p.c.Rows, p.a.Cols, p.c.Cols) >= ownLowsMinSide
	if format.Bytes == simd.SizeOf[T]() && !tryOwnLows {
		return p.blocked()
	}
	s := takeScratch(&sharedPool)
	defer sharedPool.Put(s)
	lows := reserve[T](&s.sums, p.c.Rows+2*p.c.Cols)
	rowLows, colLows, spare := lows[:p.c.Rows], lows[p.c.Rows:][:p.c.Cols], lows[p.c.Rows+p.c.Cols:]
	if tryOwnLows && p.narrowestFormat(p.sampleSpans(colLows, spare)).Bytes < format.Bytes {
		leftSpan, rightSpan, err := p.findLows(rowLows, colLows, spare)
		if err != nil {
			return err
		}
		if own := p.narrowestFormat(leftSpan + rightSpan); own.Bytes < format.Bytes {
			p.left, p.right = packingByLows(own, rowLows, leftSpan), packingByLows(own, colLows, rightSpan)
			return p.blocked()
		}
	}
	if format.Bytes < simd.SizeOf[T]() {
		simd.FillRow(rowLows, left.Low)
		simd.FillRow(colLows, right.Low)
		p.left.Format, p.left.Lows = format, rowLows
		p.right.Format, p.right.Lows = format, colLows
	}
	return p.blocked()
}

// packingByLows lowers any low value so near the top of the range that Inf would
// lie within span of it, and pass for a finite entry.
func packingByLows[T raw.Element](format simd.Format, lows []T, span uint64) simd.Packing[T] {
	highest := raw.InfOf[T]() - 1 - T(span)
	for i, low := range lows {
		lows[i] = min(low, highest)
	}
	return simd.Packing[T]{Format: format, Span: span, Lows: lows}
}

// sampleSpans returns at most the sum of the spans that findLows would find. For
// most operands that already rules narrower lanes out.
func (p *product[T]) sampleSpans(lows, tops []T) uint64 {
	const few, many = 8, 64
	return rowSpans(p.set, lows, p.a.View(0, 0, 1, ownLowsMinSide)) + columnSpans(p.set, lows, tops, p.b.View(0, 0, few, many))
}

// findLows finds the least entry of each row of A and each column of B, and the
// spans that they leave.
func (p *product[T]) findLows(rowLows, colLows, spare []T) (left, right uint64, err error) {
	const pieceBytes = 4096 // of a row of B; its lows and tops stay in L1
	set, a, b := p.set, p.a, p.b
	rows, cols := ints.CeilDiv(scanPiece, a.Cols), pieceBytes/simd.SizeOf[T]()
	down := ints.CeilDiv(a.Rows, rows)
	spans := make([]uint64, down+ints.CeilDiv(b.Cols, cols))
	err = parallel.Each(p.ctx, p.workers, len(spans), func(_, task int) error {
		if i := task * rows; task < down {
			spans[task] = rowSpans(set, rowLows[i:], a.View(i, 0, min(rows, a.Rows-i), a.Cols))
			return nil
		}
		j := (task - down) * cols
		spans[task] = columnSpans(set, colLows[j:], spare[j:], b.View(0, j, b.Rows, min(cols, b.Cols-j)))
		return nil
	})
	return slices.Max(spans[:down]), slices.Max(spans[down:]), err
}

// rowSpans sets lows to the least entry of each row, and returns the widest span.
func rowSpans[T raw.Element](set *simd.Set, lows []T, m raw.MatrixOf[T]) (widest uint64) {
	for i := range m.Rows {
		w := simd.Scan(set, m.View(i, 0, 1, m.Cols))
		if lows[i] = w.Low; !w.Empty() {
			widest = max(widest, w.Span())
		}
	}
	return widest
}

// columnSpans is rowSpans for the columns. It overwrites tops.
func columnSpans[T raw.Element](set *simd.Set, lows, tops []T, m raw.MatrixOf[T]) (widest uint64) {
	simd.ScanColumns(set, lows, tops, m)
	for j, low := range lows[:m.Cols] {
		if low < tops[j] {
			widest = max(widest, simd.Distance(low, tops[j]-1))
		}
	}
	return widest
}
