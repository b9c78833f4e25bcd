package cpu

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

const (
	// wideInf is Inf among 32-bit sums.
	wideInf = math.MaxInt32
	// The size of the blocks of C that are checked at once. Witnesses halve it.
	checkedRows, checkedCols = 1032, 2048
)

// checked computes a product whose sums may not fit. It runs the same kernels
// into a spare block, where the packed sums lose nothing, and adds the offset in
// 32 bits.
func (p product) checked() error {
	blockRows, blockCols := min(p.c.Rows, checkedRows), min(p.c.Cols, checkedCols)
	spare := wideBlockPool.Get().(*wideBlock)
	defer wideBlockPool.Put(spare)
	if p.witness != nil {
		blockRows = min(blockRows, checkedRows/2)
		spare.witness = slices.Grow(spare.witness[:0], blockRows*blockCols)[:blockRows*blockCols]
	}
	spare.sums = grow(spare.sums, blockRows*blockCols)
	spare.least = slices.Grow(spare.least[:0], blockRows*blockCols)[:blockRows*blockCols]
	for i := 0; i < p.c.Rows; i += blockRows {
		var first *raw.OverflowError
		for j := 0; j < p.c.Cols; j += blockCols {
			block := p.part(i, j, min(blockRows, p.c.Rows-i), min(blockCols, p.c.Cols-j))
			err := spare.multiply(&block)
			if overflow, ok := errors.AsType[*raw.OverflowError](err); ok {
				overflow.Row, overflow.Col = overflow.Row+i, overflow.Col+j
				if first == nil || overflow.Row < first.Row {
					first = overflow
				}
			} else if err != nil {
				return err
			}
		}
		if first != nil {
			return first
		}
	}
	return nil
}

// windowPairs returns pairs of windows that between them take in every sum, each
// narrow enough that no packed sum saturates.
func windowPairs(left, right simd.Window) [][2]simd.Window {
	if left.Span()+right.Span() < simd.Unreached {
		return [][2]simd.Window{{left, right}}
	}
	if left.Span() >= right.Span() {
		low, high := halves(left)
		return append(windowPairs(low, right), windowPairs(high, right)...)
	}
	low, high := halves(right)
	return append(windowPairs(left, low), windowPairs(left, high)...)
}

func halves(w simd.Window) (low, high simd.Window) {
	middle := w.Low + w.Span()/2
	return simd.Window{Low: w.Low, High: middle}, simd.Window{Low: middle + 1, High: w.High}
}

// wideBlock is the room in which a block of C is gathered.
type wideBlock struct {
	sums    []int16
	witness []int
	least   []int32
}

var wideBlockPool = sync.Pool{New: func() any { return new(wideBlock) }}

func (w *wideBlock) multiply(p *product) error {
	rows, cols := p.c.Rows, p.c.Cols
	partial := *p
	partial.c = raw.Matrix{Rows: rows, Cols: cols, Stride: cols, Data: w.sums}
	partial.accumulate = false
	if p.witness != nil {
		partial.witness, partial.witnessStride = w.witness, cols
	}
	partial.offset = raw.Least // takes Unreached to Inf, and keeps all else apart
	pairs := windowPairs(p.left, p.right)
	for n, pair := range pairs {
		partial.left, partial.right = pair[0], pair[1]
		if err := partial.blocked(); err != nil {
			return err
		}
		err := parallel.Ranges(p.ctx, p.workers, rows, ceilDiv(1<<15, cols), func(start, end int) error {
			for i := start; i < end; i++ {
				if len(pairs) == 1 && p.witness == nil && p.storeIfInRange(&partial, i) {
					continue
				}
				least := w.least[i*cols:][:cols]
				if n == 0 {
					fillWide(least)
				}
				if p.gatherRow(least, &partial, i); n < len(pairs)-1 {
					continue
				}
				if err := storeWide(p.c, i, least, p.accumulate); err != nil {
					return err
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

// missing is what the stored sums of a partial product lack of their true values.
func (p *product) missing() int { return p.left.Low + p.right.Low - p.offset }

// storeIfInRange is the vectorised way for row i, if none of its sums overflows.
func (p *product) storeIfInRange(partial *product, i int) bool {
	sums, missing := partial.c.View(i, 0, 1, p.c.Cols), partial.missing()
	if !sumsFit(p.set.Scan(sums), simd.Window{Low: missing, High: missing}) {
		return false
	}
	p.set.Offset(p.c.Row(i), sums.Data, missing, p.accumulate)
	return true
}

// gatherRow lowers least, and the witnesses of p, to row i of a partial product.
func (p *product) gatherRow(least []int32, partial *product, i int) {
	offset := int32(partial.missing())
	for j, sum := range partial.c.Row(i) {
		v := int32(sum) + offset
		if sum == raw.Inf {
			v = wideInf
		}
		if p.witness != nil {
			kept, found := &p.witness[i*p.witnessStride+j], partial.witness[i*partial.witnessStride+j]
			if v < least[j] || least[j] == wideInf || (v == least[j] && found < *kept) {
				*kept = found
			}
		}
		least[j] = min(least[j], v)
	}
}

func fillWide(least []int32) {
	for j := range least {
		least[j] = wideInf
	}
}

// storeWide narrows sums into row i of c.
func storeWide(c raw.Matrix, i int, sums []int32, accumulate bool) error {
	row := c.Row(i)
	for j, sum := range sums {
		v, ok := narrow(sum, row[j], accumulate)
		if !ok {
			return &raw.OverflowError{Row: i, Col: j, Value: int64(sum)}
		}
		row[j] = v
	}
	return nil
}

// narrow returns the entry that replaces old, and whether it is in range.
func narrow(sum int32, old int16, accumulate bool) (int16, bool) {
	if accumulate && old != raw.Inf {
		sum = min(sum, int32(old))
	}
	if sum == wideInf {
		return raw.Inf, true
	}
	return int16(sum), sum >= raw.Least && sum <= raw.Greatest
}
