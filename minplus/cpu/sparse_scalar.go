package cpu

import (
	"context"
	"unsafe"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// Sparse products without vector instructions: for one column, or a few rows.
//
// The inner loops walk a sparse row from both ends. That halves the number of iterations and needs
// no code for an odd entry: it is taken twice, which does not change a minimum.

// gatherVector sets y to the product of some sparse rows and x, whose sums fit. Row i has
// the entries from start[i] to start[i+1]−1. Inlining it causes register spills.
//
//go:noinline
func gatherVector[T raw.Element](y []T, start []int, cols []uint32, values, x []T) {
	inf := raw.InfOf[T]()
	for i := range y {
		front, back := inf, inf
		for lo, hi := *unchecked(start, i), *unchecked(start, i+1)-1; lo <= hi; lo, hi = lo+1, hi-1 {
			if v := *unchecked(x, int(*unchecked(cols, lo))); element.IsFloat[T]() || v != inf {
				front = min(front, v+*unchecked(values, lo))
			}
			if v := *unchecked(x, int(*unchecked(cols, hi))); element.IsFloat[T]() || v != inf {
				back = min(back, v+*unchecked(values, hi))
			}
		}
		y[i] = min(front, back) + 0 // never −0
	}
}

// unchecked is &s[i] without the bounds check. The lengths for those checks would leave the
// loops here too few registers. Like the assembly, they rely on a well-formed sparse matrix.
func unchecked[E any](s []E, i int) *E {
	return (*E)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(s)), uintptr(i)*unsafe.Sizeof(s[0])))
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
			simd.FillRow(c.Row(i), raw.InfOf[T]())
			scatterRow(c.Row(i), a.Row(i), b.Start, b.Col, b.Value)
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

// scatterRow lowers y to the product of x and a sparse matrix, whose sums fit.
//
//go:noinline
func scatterRow[T raw.Element](y, x []T, start []int, cols []uint32, values []T) {
	inf := raw.InfOf[T]()
	for k, v := range x {
		if v == inf {
			continue
		}
		v += 0 // so that no sum is −0
		for lo, hi := *unchecked(start, k), *unchecked(start, k+1)-1; lo <= hi; lo, hi = lo+1, hi-1 {
			j := int(*unchecked(cols, lo))
			*unchecked(y, j) = min(*unchecked(y, j), v+*unchecked(values, lo))
			j = int(*unchecked(cols, hi))
			*unchecked(y, j) = min(*unchecked(y, j), v+*unchecked(values, hi))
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
