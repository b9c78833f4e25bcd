package cpu

import (
	"errors"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// The size of the blocks of C that are checked at once. Witnesses halve it.
const checkedRows, checkedRowBytes = 1032, 4096

// checked computes a product whose sums may not fit. For integers it runs the same
// kernels into a spare block, where the packed sums lose nothing, and looks at
// each entry before it adds the low values back.
func (p product[T]) checked(left, right simd.Window[T]) error {
	if p.witness == nil && isTiny(p.c.Rows, p.a.Cols, p.c.Cols, 8*tinyWork) {
		return tiny(&p.c, &p.a, &p.b, p.accumulate)
	}
	if element.IsFloat[T]() {
		return p.checkedFloats(left, right)
	}
	s := takeScratch(&checkedPool)
	defer checkedPool.Put(s)
	pairs := windowPairs(left, right)
	blockRows, blockCols := checkedRows, checkedRowBytes/simd.SizeOf[T]()
	if p.witness != nil {
		blockRows /= 2
	}
	for i := 0; i < p.c.Rows; i += blockRows {
		var first *place
		for j := 0; j < p.c.Cols; j += blockCols {
			block := p.part(i, j, min(blockRows, p.c.Rows-i), min(blockCols, p.c.Cols-j))
			err := block.checkedBlock(s, pairs)
			if bad, ok := errors.AsType[*place](err); ok {
				if first == nil || i+bad.row < first.row {
					first = &place{i + bad.row, j + bad.col}
				}
			} else if err != nil {
				return err
			}
		}
		if first != nil {
			return leastSum(p.a.Row(first.row), &p.b, first.col).overflow(first.row, first.col)
		}
	}
	return nil
}

// place is an entry of a block that overflows.
type place struct{ row, col int }

func (*place) Error() string { return raw.ErrOverflow.Error() }

// windowPairs returns pairs of windows that between them take in every sum, each
// narrow enough that no packed sum saturates: at most four.
func windowPairs[T raw.Element](left, right simd.Window[T]) [][2]simd.Window[T] {
	if spans := left.Span() + right.Span(); spans >= left.Span() && simd.WholeFormat[T]().Holds(spans) {
		return [][2]simd.Window[T]{{left, right}}
	}
	if left.Span() >= right.Span() {
		low, high := halves(left)
		return append(windowPairs(low, right), windowPairs(high, right)...)
	}
	low, high := halves(right)
	return append(windowPairs(left, low), windowPairs(left, high)...)
}

// halves splits a window. To each half, the entries of the other are Inf.
func halves[T raw.Element](w simd.Window[T]) (low, high simd.Window[T]) {
	middle := w.Low + T(w.Span()/2)
	return simd.Window[T]{Low: w.Low, High: middle, HasInf: true}, simd.Window[T]{Low: middle + 1, High: w.High, HasInf: true}
}

// The marks that sums out of range leave on their entry.
const (
	below = 1 << iota // the entry overflows
	above             // it does if it ends as Inf
)

// checkedBlock takes the minimum of one partial product for each pair of windows.
// Its error is the first [place] that overflows, if any.
func (p *product[T]) checkedBlock(s *scratch, pairs [][2]simd.Window[T]) error {
	rows, cols := p.c.Rows, p.c.Cols
	partial := *p
	partial.c = raw.MatrixOf[T]{Rows: rows, Cols: cols, Stride: cols, Data: reserve[T](&s.sums, rows*cols)}
	partial.accumulate = false
	if p.witness != nil {
		partial.witness, partial.witnessStride = reserve[int](&s.depths, rows*cols), cols
	}
	marks, marked := reserve[byte](&s.marks, rows*cols), make([]bool, rows)
	for n, pair := range pairs {
		partial.useFullWidth(pair[0], pair[1])
		partial.offset = simd.Least[T]() // which makes room for every packed sum
		if err := partial.blocked(); err != nil {
			return err
		}
		err := parallel.Ranges(p.ctx, p.workers, rows, ints.CeilDiv(1<<15, cols), func(start, end int) error {
			for i := start; i < end; i++ {
				rowMarks, lower := marks[i*cols:][:cols], n > 0 || p.accumulate
				if p.witness != nil || !p.storeIfInRange(&partial, i, lower) {
					if !marked[i] {
						clear(rowMarks)
						marked[i] = true
					}
					p.gatherRow(&partial, i, rowMarks, lower)
				}
				if marked[i] && n == len(pairs)-1 {
					if j := firstOverflow(p.c.Row(i), rowMarks); j >= 0 {
						return &place{i, j}
					}
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// inRange returns the packed sums, from start to before end, whose true values are
// in range. A true value is the packed sum plus base, the sum of the low values.
func (p *product[T]) inRange() (start, end uint64) {
	least, inf, base := simd.Least[T](), raw.InfOf[T](), p.left.Low+p.right.Low
	switch wrapped := (base < p.left.Low) != (p.right.Low < 0); {
	case !wrapped:
		return 0, simd.Distance(base, inf)
	case base < 0: // the true base is above the range
		return 0, 0
	}
	// The true base is below the range, by as much as base is short of Inf + 1.
	return simd.Distance(base, inf) + 1, simd.Distance(least, inf)
}

// missing is what the stored sums of a partial product lack of their true values.
// It may wrap, but then so does adding it.
func (p *product[T]) missing() T { return p.left.Low + p.right.Low - p.offset }

// storeIfInRange is the vectorised way for row i, if none of its sums overflows.
func (p *product[T]) storeIfInRange(partial *product[T], i int, lower bool) bool {
	start, end := partial.inRange()
	w := simd.Scan(p.set, partial.c.View(i, 0, 1, p.c.Cols))
	if !w.Empty() && (simd.Distance(partial.offset, w.Low) < start || simd.Distance(partial.offset, w.High) >= end) {
		return false
	}
	simd.Offset(p.set, p.c.Row(i), partial.c.Row(i), partial.missing(), lower)
	return true
}

// gatherRow sets or lowers row i, and its witnesses, to those sums of a partial
// product that are in range. It marks the others.
func (p *product[T]) gatherRow(partial *product[T], i int, marks []byte, lower bool) {
	row, sums, inf := p.c.Row(i), partial.c.Row(i), raw.InfOf[T]()
	row, marks = row[:len(sums)], marks[:len(sums)]
	if !lower {
		simd.FillRow(row, inf)
	}
	start, end := partial.inRange()
	missing, least := partial.missing(), partial.offset
	for j, sum := range sums {
		// Separate tests become conditional moves.
		v, packed, mark := sum+missing, simd.Distance(least, sum), 0
		if packed >= end {
			v = inf
		}
		if packed >= end {
			mark = above
		}
		if packed < start {
			mark = below
		}
		if sum == inf {
			mark = 0
		}
		sums[j] = v
		marks[j] |= byte(mark)
	}
	if p.witness != nil {
		keepWitnesses(p.witness[i*p.witnessStride:], row, partial.witness[i*partial.witnessStride:], sums)
	}
	simd.Offset(p.set, row, sums, 0, true)
}

// keepWitnesses updates the witnesses of a row that is about to be lowered to sums.
func keepWitnesses[T raw.Element](kept []int, row []T, found []int, sums []T) {
	inf := raw.InfOf[T]()
	for j, v := range sums {
		if v < row[j] || row[j] == inf || v == row[j] && found[j] < kept[j] {
			kept[j] = found[j]
		}
	}
}

func firstOverflow[T raw.Element](row []T, marks []byte) int {
	inf := raw.InfOf[T]()
	for j, v := range row {
		if marks[j]&below != 0 || v == inf && marks[j] != 0 {
			return j
		}
	}
	return -1
}
