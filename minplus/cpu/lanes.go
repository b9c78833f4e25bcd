package cpu

import (
	"slices"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// This file chooses the width of the vector lanes. Halving it doubles the throughput.
//
// Integers are packed as A(i, k) − r(i) and B(k, j) − c(j), and r(i) + c(j) is added
// back to C(i, j) at the end. The offsets r and c are called lows, because each is at
// most the least entry of its row or column. The span of an operand is its greatest
// packed value, so a lane needs to hold only the sum of the two spans.

const (
	// Narrow lanes cost extra work in packing, and a pass to widen C again. That pays
	// from these sizes on, provided that a row of C in those lanes fills narrowMinBytes.
	narrowMinRows, narrowMinDepth, narrowMinBytes = 24, 48, 64
	// A low for each row and column is tried only if all three dimensions reach lineLowsMinSide.
	// The extra scan then costs only a few percent if it gains nothing.
	lineLowsMinSide = 256
)

// useFullWidth chooses lanes the size of T, with one low for each operand.
//
// For integers, the two spans must add up to less than U, the greatest unsigned value of a
// lane. They do if every sum fits T: the sums are then finite values of T, and two such values
// differ by at most U − 1. For floats, the format depends on whether a sum may be negative; if
// none is, sums can be compared as integers.
func (p *product[T]) useFullWidth(left, right simd.Window[T]) {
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

// narrowestLane returns the least size of a lane, in bytes, that would pay for this shape.
func (p *product[T]) narrowestLane() int {
	bytes := simd.SizeOf[T]()
	if element.IsFloat[T]() || p.witness != nil || p.c.Rows < narrowMinRows || p.a.Cols < narrowMinDepth {
		return bytes
	}
	for bytes > 1 && p.c.Cols >= narrowMinBytes/(bytes/2) { // a row still fills that many bytes at half the size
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

// multiplyNarrow computes a product of integers whose sums fit, after useFullWidth, on
// the narrowest lanes that hold them. It tries one low for each operand, and then a low
// for each row and column if a sample suggests that this allows narrower lanes still.
func (p *product[T]) multiplyNarrow(left, right simd.Window[T]) error {
	format := p.narrowestFormat(left.Span() + right.Span())
	tryLineLows := format.Bytes > p.narrowestLane() && min(p.c.Rows, p.a.Cols, p.c.Cols) >= lineLowsMinSide
	if format.Bytes == simd.SizeOf[T]() && !tryLineLows {
		return p.blocked()
	}
	s := takeScratch(&sharedPool)
	defer sharedPool.Put(s)
	lows := reserve[T](&s.sums, p.c.Rows+2*p.c.Cols) // borrow the sums buffer, which is otherwise unused here
	rowLows, colLows, spare := lows[:p.c.Rows], lows[p.c.Rows:][:p.c.Cols], lows[p.c.Rows+p.c.Cols:]
	if tryLineLows && p.narrowestFormat(p.sampleSpans(colLows, spare)).Bytes < format.Bytes {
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
		// Narrow lanes always take their lows from these lists, and ignore p.offset.
		simd.FillRow(rowLows, left.Low)
		simd.FillRow(colLows, right.Low)
		p.left.Format, p.left.Lows = format, rowLows
		p.right.Format, p.right.Lows = format, colLows
	}
	return p.blocked()
}

// packingByLows returns the packing with the given lows. It caps each low at Inf − 1 − span,
// so that Inf − low > span, and a packed Inf cannot be mistaken for a finite entry.
func packingByLows[T raw.Element](format simd.Format, lows []T, span uint64) simd.Packing[T] {
	highest := raw.InfOf[T]() - 1 - T(span)
	for i, low := range lows {
		lows[i] = min(low, highest)
	}
	return simd.Packing[T]{Format: format, Span: span, Lows: lows}
}

// sampleSpans returns a lower bound on the sum of the spans that findLows would find.
// For most operands that already rules narrower lanes out. It overwrites its arguments.
func (p *product[T]) sampleSpans(lows, tops []T) uint64 {
	const sampleRows, sampleCols = 8, 64 // both within lineLowsMinSide
	return rowSpans(p.set, lows, p.a.View(0, 0, 1, lineLowsMinSide)) + columnSpans(p.set, lows, tops, p.b.View(0, 0, sampleRows, sampleCols))
}

// findLows finds the least entry of each row of A and each column of B, and the
// spans that they leave.
func (p *product[T]) findLows(rowLows, colLows, spare []T) (left, right uint64, err error) {
	const pieceBytes = 4096 // of a row of B; its lows and tops stay in L1
	set, a, b := p.set, p.a, p.b
	rowsPerTask, colsPerTask := ints.CeilDiv(scanPiece, a.Cols), pieceBytes/simd.SizeOf[T]()
	rowTasks := ints.CeilDiv(a.Rows, rowsPerTask)
	spans := make([]uint64, rowTasks+ints.CeilDiv(b.Cols, colsPerTask))
	err = parallel.Each(p.ctx, p.workers, len(spans), func(_, task int) error {
		if i := task * rowsPerTask; task < rowTasks {
			spans[task] = rowSpans(set, rowLows[i:], a.View(i, 0, min(rowsPerTask, a.Rows-i), a.Cols))
			return nil
		}
		j := (task - rowTasks) * colsPerTask
		spans[task] = columnSpans(set, colLows[j:], spare[j:], b.View(0, j, b.Rows, min(colsPerTask, b.Cols-j)))
		return nil
	})
	return slices.Max(spans[:rowTasks]), slices.Max(spans[rowTasks:]), err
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

// columnSpans is rowSpans for the columns. It sets tops to the greatest finite entry
// of each column, plus 1.
func columnSpans[T raw.Element](set *simd.Set, lows, tops []T, m raw.MatrixOf[T]) (widest uint64) {
	simd.ScanColumns(set, lows, tops, m)
	for j, low := range lows[:m.Cols] {
		if low < tops[j] {
			widest = max(widest, simd.Distance(low, tops[j]-1))
		}
	}
	return widest
}
