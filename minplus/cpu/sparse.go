package cpu

import (
	"context"
	"fmt"

	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// sparseTaskWork is about how many entries × columns one task does.
const sparseTaskWork = 1 << 20

// sparsePlan is what the ranges of a sparse and a dense operand allow.
type sparsePlan struct {
	set        *simd.Set
	vectorised bool // no sum can leave the range, before or after the offset
	offset     int
}

func (be *Backend) planSparse(ctx context.Context, workers int, sparse raw.Sparse, dense raw.Matrix) (sparsePlan, error) {
	set := be.routines()
	weights := set.Scan(raw.Matrix{Rows: 1, Cols: len(sparse.Value), Stride: len(sparse.Value), Data: sparse.Value})
	values, err := scan(ctx, set, workers, dense)
	offset := min(weights.Low, 0)
	fits := sumsFit(weights, values) && weights.High-offset+max(values.High, 0) <= raw.Greatest
	return sparsePlan{set, fits, offset}, err
}

// combine sets rows start to end of c to those of a ⊗ b.
func (p sparsePlan) combine(c raw.Matrix, a raw.Sparse, b raw.Matrix, start, end int) {
	for i := start; i < end; i++ {
		if rows, weights := a.Row(i); len(rows) > 0 {
			p.set.Combine(c.Row(i), b, rows, weights, p.offset, false)
		} else {
			simd.Fill(c.View(i, 0, 1, c.Cols), raw.Inf)
		}
	}
}

// SparseDense sets c to a ⊗ b: see minplus.SparseBackend.
func (be *Backend) SparseDense(ctx context.Context, c raw.Matrix, a raw.Sparse, b raw.Matrix) (err error) {
	if err := ctx.Err(); err != nil || c.Rows == 0 || c.Cols == 0 {
		return err
	}
	workers := be.workers(passCost * float64(len(a.Value)+a.Rows) * float64(c.Cols+simd.Granule))
	var plan sparsePlan
	if c.Cols >= simd.Granule {
		if plan, err = be.planSparse(ctx, workers, a, b); err != nil {
			return err
		}
	}
	rows := ceilDiv(sparseTaskWork/(1+len(a.Value)/a.Rows)+1, c.Cols+simd.Granule)
	return parallel.Ranges(ctx, workers, c.Rows, rows, func(start, end int) error {
		if !plan.vectorised {
			return gatherWide(c, a, b, start, end)
		}
		plan.combine(c, a, b, start, end)
		return nil
	})
}

// gatherWide sets rows start to end of c to those of a ⊗ b, in 32-bit scalars.
func gatherWide(c raw.Matrix, a raw.Sparse, b raw.Matrix, start, end int) error {
	for i := start; i < end; i++ {
		rows, weights := a.Row(i)
		for j := range c.Cols {
			least := int32(wideInf)
			for e, k := range rows {
				if y := b.Data[int(k)*b.Stride+j]; y != raw.Inf {
					least = min(least, int32(weights[e])+int32(y))
				}
			}
			v, ok := narrow(least, 0, false)
			if !ok {
				return &raw.OverflowError{Row: i, Col: j, Value: int64(least)}
			}
			c.Data[i*c.Stride+j] = v
		}
	}
	return nil
}

// DenseSparse sets c to a ⊗ b: see minplus.SparseBackend. It turns stripes of
// rows on their side, so that the lanes of a vector share each sparse entry.
func (be *Backend) DenseSparse(ctx context.Context, c, a raw.Matrix, b raw.Sparse) error {
	const lanes, fewRows = 64, 4
	if err := ctx.Err(); err != nil || c.Rows == 0 || c.Cols == 0 {
		return err
	}
	stripes := ceilDiv(c.Rows, lanes)
	workers := be.workers(passCost * float64(len(b.Value)+b.Rows+b.Cols) * float64(c.Rows+simd.Granule))
	plan, err := be.planSparse(ctx, workers, b, a)
	if err != nil {
		return err
	}
	if !plan.vectorised || c.Rows <= fewRows {
		return scatterWide(ctx, workers, c, a, b)
	}
	stripeBytes := 2 * lanes * (float64(b.Rows) + float64(b.Cols))
	if err := memory.Check(6*float64(len(b.Value)) + 8*float64(b.Cols) + float64(min(workers, stripes))*stripeBytes); err != nil {
		return fmt.Errorf("cpu: a product by a sparse %d×%d matrix: %w", b.Rows, b.Cols, err)
	}
	columns := b.Transpose()
	return parallel.Ranges(ctx, workers, c.Rows, lanes, func(start, end int) error {
		s := takeScratch()
		defer s.release()
		rows := end - start
		s.values = grow(s.values, lanes*(b.Rows+b.Cols))
		both := raw.Matrix{Stride: lanes, Data: s.values}
		width := max(rows, simd.Granule) // spare lanes hold garbage, and are dropped
		plan.set.Transpose(both.View(0, 0, b.Rows, rows), a.View(start, 0, rows, a.Cols))
		plan.combine(both.View(b.Rows, 0, b.Cols, width), columns, both.View(0, 0, b.Rows, width), 0, b.Cols)
		plan.set.Transpose(c.View(start, 0, rows, c.Cols), both.View(b.Rows, 0, b.Cols, rows))
		return nil
	})
}

// scatterWide sets c to a ⊗ b row by row, in 32-bit scalars.
func scatterWide(ctx context.Context, workers int, c, a raw.Matrix, b raw.Sparse) error {
	sums := make([][]int32, workers)
	return parallel.Each(ctx, workers, c.Rows, func(worker, i int) error {
		if sums[worker] == nil {
			sums[worker] = make([]int32, c.Cols)
		}
		least := sums[worker]
		fillWide(least)
		for k, x := range a.Row(i) {
			if x == raw.Inf {
				continue
			}
			cols, weights := b.Row(k)
			for e, j := range cols {
				least[j] = min(least[j], int32(x)+int32(weights[e]))
			}
		}
		return storeWide(c, i, least, false)
	})
}
