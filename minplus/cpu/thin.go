package cpu

import (
	"sync/atomic"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// A thin product has a C with only a few rows or columns, so one operand is small and the other
// large. Packing the large one would cost more than the product, and even scanning it would
// double the time. So it is read once, as it is.
//
// An integer small operand is shifted so that its least entry is 0. A sum with the large operand
// then cannot fall below the range, and is exact unless it saturates at Inf. So only an Inf in
// the result needs a second look. Floats need no shift, and saturate by rounding.
const (
	// thinRows and thinCols are the most that count as a few.
	thinRows, thinCols = 16, 24
	// If B has fewer entries, packing it pays from simd.MaxBandRows + 1 rows on.
	thinMinEntries = 1 << 15
	// thinWitnesses is the most rows or columns with witnesses, which are done one by one.
	thinWitnesses = 4
	// A dot product ends in scalar work, so each column must bring this much depth.
	depthPerCol, thinMinDepth = 24, 32
	// thinMaxPacked bounds the packed copies of a thin B, in bytes.
	thinMaxPacked = 16 << 20
)

// thinProduct is a product whose small operand is packed as left says.
type thinProduct[T raw.Element] struct {
	*product[T]
	fewCols bool           // B is the small operand; otherwise A is
	small   simd.Window[T] // of that operand
	sawInf  bool           // in the result
}

// thinShape reports whether C has few enough rows, or columns, for a thin product.
func (p *product[T]) thinShape() (fewRows, fewCols bool) {
	size, depth := simd.SizeOf[T](), p.a.Cols
	maxRows, maxCols, maxDepth := thinRows, thinCols, uint64(1)<<32
	if p.witness != nil { // a lane must hold one
		maxRows, maxCols, maxDepth = thinWitnesses, thinWitnesses, 1<<min(8*size, 32)
	} else if depth*p.c.Cols < thinMinEntries {
		maxRows = simd.MaxBandRows
	}
	if uint64(depth) > maxDepth {
		return false, false
	}
	rowFillsVector := p.c.Cols*size >= simd.Granule
	suitsDots := p.c.Cols <= min(maxCols, depth/depthPerCol) && (p.c.Cols <= p.c.Rows/8 || !rowFillsVector)
	return p.c.Rows <= maxRows && rowFillsVector, suitsDots && depth <= thinMaxPacked/size/(p.c.Cols+1)
}

// thin computes a thin product, or declines.
func (p *product[T]) thin() (err error) {
	fewRows, fewCols := p.thinShape()
	if !fewRows && !fewCols {
		return errDeclined
	}
	small, large, longSide := &p.a, &p.b, p.c.Cols
	if fewCols {
		small, large, longSide = &p.b, &p.a, p.c.Rows
	}
	t := thinProduct[T]{product: p, fewCols: fewCols, small: simd.Scan(p.set, *small)}
	if t.small.Invalid || t.small.Empty() {
		return errDeclined
	}
	p.left = simd.Packing[T]{Format: simd.GeneralFormat[T]()}
	if !element.IsFloat[T]() {
		p.left.Offset, p.left.Span = t.small.Low, t.small.Span()
	}
	if p.workers == 1 && longSide*simd.SizeOf[T]() <= simd.MaxBandBytes {
		err = t.piece(0, longSide)
	} else {
		t.sawInf, err = p.thinInPieces(fewCols, t.small, longSide)
	}
	if err != nil || !t.sawInf {
		return err
	}
	// Each Inf in the result is a true one if even the greatest sum does not saturate.
	w, err := scan(p.ctx, p.set, p.workers, large)
	if err == nil && !w.Empty() && saturates(t.small.High, p.left.Offset, w.High) {
		return errDeclined
	}
	return err
}

// saturates reports whether (x − offset) + y reaches Inf. For integers, offset is at
// most x. For floats it is 0.
func saturates[T raw.Element](x, offset, y T) bool {
	if element.IsFloat[T]() {
		_, fits := element.Add(x, y)
		return !fits
	}
	return simd.Distance(offset, x) >= simd.Distance(y, raw.InfOf[T]())
}

// thinInPieces shares a thin product among workers, usually by cutting the long side of C.
func (p product[T]) thinInPieces(fewCols bool, small simd.Window[T], longSide int) (sawInf bool, err error) {
	size, whole := simd.SizeOf[T](), thinProduct[T]{product: &p, fewCols: fewCols, small: small}
	bytesEach := (thinRows + 1) * (simd.BandStride + simd.PackedStride)
	if fewCols {
		bytesEach += p.a.Cols * (p.c.Cols + 1) * size
	}
	workers := max(1, min(p.workers, 2*thinMaxPacked/bytesEach))
	if !fewCols && p.witness == nil && longSide*size <= simd.MaxBandBytes {
		err := whole.byDepths(workers)
		return whole.sawInf, err
	}
	piece := evenPiece(longSide, min(simd.MaxBandBytes/size, ints.CeilDiv(longSide, workers)), 32)
	var anyInf atomic.Bool
	err = parallel.Ranges(p.ctx, workers, longSide, piece, func(start, end int) error {
		t := whole
		err := t.piece(start, end)
		if t.sawInf {
			anyInf.Store(true)
		}
		return err
	})
	return anyInf.Load(), err
}

// piece computes C from start to end along its long side.
func (t *thinProduct[T]) piece(start, end int) error {
	s := takeScratch(&workerPool)
	defer workerPool.Put(s)
	if t.fewCols {
		return t.dotColumns(s, start, end)
	}
	return t.bandRows(s, start, end)
}

// storeShifted adds the shift back to some sums, and stores them in a block of C. It
// declines if any is then out of range.
func (t *thinProduct[T]) storeShifted(c, sums raw.MatrixOf[T]) error {
	w, shift := simd.Scan(t.set, sums), t.left.Offset
	if w.Invalid || !w.Empty() && !sumsFit(w, simd.Window[T]{Low: shift, High: shift}) {
		return errDeclined
	}
	t.sawInf = t.sawInf || w.HasInf
	if n := c.Rows * c.Cols; c.Stride == c.Cols && sums.Stride == c.Cols {
		simd.Offset(t.set, c.Data[:n], sums.Data[:n], shift, t.accumulate)
		return nil
	}
	for i := range c.Rows {
		simd.Offset(t.set, c.Row(i), sums.Row(i), shift, t.accumulate)
	}
	return nil
}
