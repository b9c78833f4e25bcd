package algebra

import (
	"context"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus/internal/cycles"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// Reversed checks a dense matrix, and returns its graph with every arc reversed, which is
// what [cycles.Eigen] takes.
func Reversed[T raw.Element](ctx context.Context, a raw.MatrixOf[T]) (g cycles.Graph[T], err error) {
	if err := ctx.Err(); err != nil {
		return g, err
	}
	t, err := AllocateSquare(a)
	if err != nil {
		return g, err
	}
	if err := CheckValues(a, ""); err != nil {
		return g, err
	}
	const band = 256
	for i, n := 0, a.Rows; i < n; i += band {
		if err := ctx.Err(); err != nil {
			return g, err
		}
		rows := min(band, n-i)
		simd.Transpose(simd.Best(), t.View(i, 0, rows, n), a.View(0, i, n, rows))
	}
	return cycles.Dense(t), nil
}

// ReversedSparse is [Reversed] for a sparse matrix.
func ReversedSparse[T raw.Element](ctx context.Context, a raw.SparseOf[T]) (g cycles.Graph[T], err error) {
	if err := ctx.Err(); err != nil {
		return g, err
	}
	if err := CheckSquare(a.Rows, a.Cols); err != nil {
		return g, err
	}
	t, err := reverseArcs(ctx, a)
	return cycles.Sparse(t), err
}

// reverseArcs returns the transpose of a square matrix, by a counting sort. On a large
// graph that takes seconds, so unlike a.Transpose it respects ctx.
func reverseArcs[T raw.Element](ctx context.Context, a raw.SparseOf[T]) (t raw.SparseOf[T], err error) {
	n, count := a.Rows, len(a.Col)
	if err := memory.Check(sparseBytes[T](2*n, count)); err != nil {
		return t, fmt.Errorf("minplus: a transpose with %d entries: %w", count, err)
	}
	start := make([]int, n+1)
	for _, head := range a.Col {
		start[int(head)+1]++
	}
	for v := range n {
		start[v+1] += start[v]
	}
	tails, weights := make([]uint32, count), make([]T, count)
	free := slices.Clone(start) // where each row of the transpose has got to
	for u := range n {
		if err := ctx.Err(); err != nil {
			return t, err
		}
		heads, row := a.Row(u)
		for k, v := range heads {
			tails[free[v]], weights[free[v]] = uint32(u), row[k]
			free[v]++
		}
	}
	return raw.SparseOf[T]{Rows: n, Cols: n, Start: start, Col: tails, Value: weights}, nil
}
