package cpu

import (
	"context"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// Sparse products without vectors: for one or two columns, or a few rows.

// gather sets rows start to end of c to those of a ⊗ b, entry by entry.
func (p sparsePlan[T]) gather(c raw.MatrixOf[T], a raw.SparseOf[T], b raw.MatrixOf[T], start, end int) error {
	if p.fits && b.Rows > 0 {
		for j := range c.Cols {
			gatherColumn(c.View(0, j, c.Rows, 1), &a, b.Data[j:], b.Stride, start, end)
		}
		return nil
	}
	for i := start; i < end; i++ {
		rows, values := a.Row(i)
		for j := range c.Cols {
			if err := exactEntry(rows, values, &b, j).store(&c, i, j); err != nil {
				return err
			}
		}
	}
	return nil
}

// gatherColumn is gather for one column, whose sums fit.
func gatherColumn[T raw.Element](c raw.MatrixOf[T], a *raw.SparseOf[T], column []T, stride, start, end int) {
	inf := raw.InfOf[T]()
	for i := start; i < end; i++ {
		rows, values := a.Row(i)
		least := inf
		for e, k := range rows {
			if y := column[int(k)*stride]; element.IsFloat[T]() || y != inf {
				least = min(least, values[e]+y)
			}
		}
		c.Data[i*c.Stride] = least + 0
	}
}

// exactEntry returns entry j of the product of a sparse row and b.
func exactEntry[T raw.Element](rows []uint32, values []T, b *raw.MatrixOf[T], j int) exactSum[T] {
	least, inf := exactSum[T]{high: noSum}, raw.InfOf[T]()
	for e, k := range rows {
		if y := b.Data[int(k)*b.Stride+j]; y != inf {
			least = least.lowered(values[e], y)
		}
	}
	return least
}

// scatter sets c to a ⊗ b row by row.
func (p sparsePlan[T]) scatter(ctx context.Context, workers int, c, a raw.MatrixOf[T], b raw.SparseOf[T]) error {
	sums := make([][]exactSum[T], workers)
	return parallel.Each(ctx, workers, c.Rows, func(worker, i int) error {
		if p.fits {
			scatterRow(c.Row(i), a.Row(i), &b)
			return nil
		}
		if sums[worker] == nil {
			sums[worker] = make([]exactSum[T], c.Cols)
		}
		scatterExactly(sums[worker], a.Row(i), &b)
		for j, sum := range sums[worker] {
			if err := sum.store(&c, i, j); err != nil {
				return err
			}
		}
		return nil
	})
}

// scatterRow sets least to row ⊗ b, whose sums fit.
func scatterRow[T raw.Element](least, row []T, b *raw.SparseOf[T]) {
	inf := raw.InfOf[T]()
	simd.FillRow(least, inf)
	for k, x := range row {
		if x == inf {
			continue
		}
		x += 0 // so that no sum is −0
		cols, values := b.Row(k)
		for e, j := range cols {
			least[j] = min(least[j], x+values[e])
		}
	}
}

// scatterExactly is scatterRow for any sums.
func scatterExactly[T raw.Element](least []exactSum[T], row []T, b *raw.SparseOf[T]) {
	for j := range least {
		least[j] = exactSum[T]{high: noSum}
	}
	inf := raw.InfOf[T]()
	for k, x := range row {
		if x == inf {
			continue
		}
		cols, values := b.Row(k)
		for e, j := range cols {
			if sumsFitInt64[T]() { // as lowered does, without the call
				least[j].high = min(least[j].high, int64(x)+int64(values[e]))
			} else {
				least[j] = least[j].lowered(x, values[e])
			}
		}
	}
}
