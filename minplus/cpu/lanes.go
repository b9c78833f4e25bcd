package cpu

import (
	"errors"
	"slices"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// This file chooses the width of the vector lanes. Halving it doubles the throughput.
//
// Integers are packed as A(i, k) − r(i) and B(k, j) − c(j). The offsets r and c do not depend
// on k, so they pass through the minimum, and r(i) + c(j) is added back to C(i, j) at the end.
// No offset exceeds the least entry of its row or column, so no packed value is negative. The
// span of an operand is its greatest packed value, and a lane needs to hold only the sum of
// the two spans. For example, int32 entries from 1,000,000 to 1,000,100 fit 8-bit lanes.
//
// Usually each operand has one offset, its least entry. A line is a row of A or a column
// of B, and giving each line its own offset can make the spans much smaller.

const (
	// Narrow lanes cost extra work in packing, and a pass to widen C again. That pays
	// from these sizes on, provided that a row of C in those lanes fills narrowMinBytes.
	narrowMinRows, narrowMinDepth, narrowMinBytes = 24, 48, 64
	// Offsets for each line are tried only if all three dimensions reach lineOffsetsMinSide.
	// The extra scan then costs only a few percent if it gains nothing.
	lineOffsetsMinSide = 256
)

// useFullWidth chooses lanes the size of T, with one offset for each operand.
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
	p.left.Format, p.left.Offset, p.left.Span = format, left.Low, left.Span()
	p.right.Format, p.right.Offset, p.right.Span = format, right.Low, right.Span()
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

// multiplyNarrow computes a product of integers whose sums fit T, after useFullWidth, on
// the narrowest lanes that hold them.
func (p *product[T]) multiplyNarrow() error {
	format := p.narrowestFormat(p.left.Span + p.right.Span)
	if format.Bytes > p.narrowestLane() && min(p.c.Rows, p.a.Cols, p.c.Cols) >= lineOffsetsMinSide {
		if err := p.multiplyWithLineOffsets(format.Bytes); !errors.Is(err, errDeclined) {
			return err
		}
	}
	return p.multiplyIn(format)
}

// multiplyBottleneck computes a (min,max) product whose finite entries all lie in one
// window. Entries of A are compared with entries of B, so both have the same offset.
// Nothing is added, so a lane needs to hold only the span of that window.
func (p *product[T]) multiplyBottleneck(values simd.Window[T]) error {
	format, fits := simd.BottleneckFormat(p.narrowestLane(), values.Span())
	for !fits {
		format, fits = simd.BottleneckFormat(2*format.Bytes, values.Span())
	}
	p.left = simd.Packing[T]{Offset: values.Low, Span: values.Span()}
	p.right, p.offset, p.hasInf = p.left, values.Low, values.HasInf
	return p.multiplyIn(format)
}

// multiplyIn computes the product in a format, with one offset for each operand. The routines
// for narrow lanes take an offset for each line, so for them it is repeated.
func (p *product[T]) multiplyIn(format simd.Format) error {
	p.left.Format, p.right.Format = format, format
	if p.left.Narrowed() {
		s := takeScratch(&sharedPool)
		defer sharedPool.Put(s)
		p.left.Offsets, p.right.Offsets = reserve[T](&s.left, p.c.Rows), reserve[T](&s.right, p.c.Cols)
		simd.FillRow(p.left.Offsets, p.left.Offset)
		simd.FillRow(p.right.Offsets, p.right.Offset)
	}
	return p.blocked()
}

// multiplyWithLineOffsets computes the product with an offset for each line, or declines
// if that does not give lanes narrower than laneBytes.
func (p *product[T]) multiplyWithLineOffsets(laneBytes int) error {
	s := takeScratch(&sharedPool)
	defer sharedPool.Put(s)
	rowLows, colLows, colTops := reserve[T](&s.left, p.c.Rows), reserve[T](&s.right, p.c.Cols), reserve[T](&s.sums, p.c.Cols)
	// The spans of a sample are at most those of the whole, and usually already too wide.
	sampleOfA, sampleOfB := p.a.View(0, 0, 1, lineOffsetsMinSide), p.b.View(0, 0, 8, 64)
	sampleSpans := rowSpans(p.set, rowLows, sampleOfA) + columnSpans(p.set, colLows, colTops, sampleOfB)
	if p.narrowestFormat(sampleSpans).Bytes >= laneBytes {
		return errDeclined
	}
	leftSpan, rightSpan, err := p.scanLines(rowLows, colLows, colTops)
	if err != nil {
		return err
	}
	format := p.narrowestFormat(leftSpan + rightSpan)
	if format.Bytes >= laneBytes {
		return errDeclined
	}
	p.left, p.right = packingByLines(format, rowLows, leftSpan), packingByLines(format, colLows, rightSpan)
	return p.blocked()
}

// packingByLines returns the packing whose offsets are the least entries of the lines. It caps
// each at Inf − 1 − span. Then Inf − offset > span, so Inf is not packed as a finite entry.
func packingByLines[T raw.Element](format simd.Format, lows []T, span uint64) simd.Packing[T] {
	highest := raw.InfOf[T]() - 1 - T(span)
	for i, low := range lows {
		lows[i] = min(low, highest)
	}
	return simd.Packing[T]{Format: format, Span: span, Offsets: lows}
}

// scanLines runs rowSpans on all of A and columnSpans on all of B, on several workers.
func (p *product[T]) scanLines(rowLows, colLows, colTops []T) (leftSpan, rightSpan uint64, err error) {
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
		spans[task] = columnSpans(set, colLows[j:], colTops[j:], b.View(0, j, b.Rows, min(colsPerTask, b.Cols-j)))
		return nil
	})
	return slices.Max(spans[:rowTasks]), slices.Max(spans[rowTasks:]), err
}

// rowSpans sets lows to the least entry of each row, and returns the widest span of a row.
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
