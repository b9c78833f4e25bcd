package cpu

import (
	"sync/atomic"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// With a few rows or columns, packing the large operand would cost more than
// the product, and even scanning it would double the time. These paths read it
// once, as it is. They shift only the small operand, to start at 0; then every
// sum is exact unless it saturates, and so only an Inf in the result needs a
// second look. Floats need no shift, and saturate by rounding.
const (
	// thinRows and thinCols are the most that count as a few.
	thinRows, thinCols = 16, 24
	// If B has fewer entries, packing it pays from simd.MaxBandRows + 1 rows on.
	thinMinEntries = 1 << 15
	// thinWitnesses is the most rows or columns with witnesses, done one by one.
	thinWitnesses = 4
	// A dot product ends in scalar work, so each column must bring this much depth.
	depthPerCol, thinMinDepth = 24, 32
	// thinMaxPacked bounds the packed copies of a thin B, in bytes.
	thinMaxPacked = 16 << 20
)

// thinProduct is a product with one small operand, packed as left says.
type thinProduct[T raw.Element] struct {
	*product[T]
	fewCols bool
	small   simd.Window[T]
	sawInf  bool // in the result
}

func (p *product[T]) thin() error {
	size, depth := simd.SizeOf[T](), p.a.Cols
	maxRows, maxCols, maxDepth := thinRows, thinCols, uint64(1)<<32
	if depth*p.c.Cols < thinMinEntries {
		maxRows = simd.MaxBandRows
	}
	if p.witness != nil {
		maxRows, maxCols, maxDepth = thinWitnesses, thinWitnesses, 1<<min(8*size, 32)
	}
	fewRows := p.c.Rows <= maxRows && p.c.Cols*size >= simd.Granule
	fewCols := p.c.Cols <= min(maxCols, depth/depthPerCol) && depth <= thinMaxPacked/size/(p.c.Cols+1) &&
		(p.c.Cols <= p.c.Rows/8 || p.c.Cols*size < simd.Granule)
	if !fewCols && !fewRows || uint64(depth) > maxDepth {
		return errDeclined
	}
	t := thinProduct[T]{product: p, fewCols: fewCols}
	small, large, length := &p.a, &p.b, p.c.Cols
	if fewCols {
		small, large, length = &p.b, &p.a, p.c.Rows
	}
	if t.small = simd.Scan(p.set, *small); t.small.Invalid || t.small.Empty() {
		return errDeclined
	}
	p.left = simd.Packing[T]{Format: simd.WholeFormat[T]()}
	if !element.IsFloat[T]() {
		p.left.Low, p.left.Span = t.small.Low, t.small.Span()
	}
	var err error
	if p.workers == 1 && length*size <= simd.MaxBandBytes {
		err = t.piece(0, length)
	} else {
		t.sawInf, err = inPieces(*p, fewCols, t.small, length)
	}
	if err != nil || !t.sawInf {
		return err
	}
	return t.ruleOutSaturation(large)
}

// inPieces shares the work, as a rule by the long side of C. It takes a copy, so that
// only this path moves the product to the heap.
func inPieces[T raw.Element](p product[T], fewCols bool, small simd.Window[T], length int) (sawInf bool, err error) {
	bytesEach := (thinRows + 1) * (simd.BandStride + simd.PackedStride)
	if fewCols {
		bytesEach += p.a.Cols * (p.c.Cols + 1) * simd.SizeOf[T]()
	}
	workers := max(1, min(p.workers, 2*thinMaxPacked/bytesEach))
	if !fewCols && p.witness == nil && length*simd.SizeOf[T]() <= simd.MaxBandBytes {
		t := thinProduct[T]{product: &p, small: small}
		err := t.byDepths(workers)
		return t.sawInf, err
	}
	piece := evenPiece(length, min(simd.MaxBandBytes/simd.SizeOf[T](), ints.CeilDiv(length, workers)), 32)
	var anyInf atomic.Bool
	err = parallel.Ranges(p.ctx, workers, length, piece, func(start, end int) error {
		t := thinProduct[T]{product: &p, fewCols: fewCols, small: small}
		err := t.piece(start, end)
		if t.sawInf {
			anyInf.Store(true)
		}
		return err
	})
	return anyInf.Load(), err
}

func (t *thinProduct[T]) piece(start, end int) error {
	s := takeScratch(&workerPool)
	defer workerPool.Put(s)
	if t.fewCols {
		return t.dotColumns(s, start, end)
	}
	return t.bandRows(s, start, end)
}

// ruleOutSaturation declines unless each Inf in the result is a true one.
func (t *thinProduct[T]) ruleOutSaturation(large *raw.MatrixOf[T]) error {
	w, err := scan(t.ctx, t.set, t.workers, large)
	switch {
	case err != nil || w.Empty():
		return err
	case element.IsFloat[T]() && simd.SumFits(w.High, t.small.High):
		return nil
	case !element.IsFloat[T]() && t.left.Span < simd.Distance(w.High, raw.InfOf[T]()):
		return nil
	}
	return errDeclined
}

// storeShifted stores shifted sums in a block of C, or declines if any is out of range.
func (t *thinProduct[T]) storeShifted(c, sums raw.MatrixOf[T]) error {
	w, shift := simd.Scan(t.set, sums), simd.Window[T]{Low: t.left.Low, High: t.left.Low}
	if w.Invalid || !w.Empty() && !sumsFit(w, shift) {
		return errDeclined
	}
	t.sawInf = t.sawInf || w.HasInf
	if n := c.Rows * c.Cols; c.Stride == c.Cols && sums.Stride == c.Cols {
		simd.Offset(t.set, c.Data[:n], sums.Data[:n], shift.Low, t.accumulate)
		return nil
	}
	for i := range c.Rows {
		simd.Offset(t.set, c.Row(i), sums.Row(i), shift.Low, t.accumulate)
	}
	return nil
}
