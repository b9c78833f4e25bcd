package algebra

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus/internal/cycles"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// An eigenvector, and the solution of x = a ⊗ x ⊕ b, hold distances to a vertex. A search
// finds distances from one. So both are computed in the graph with every arc reversed.

// Reversed checks a square matrix, and returns its graph with every arc reversed. If b is not
// empty, it must have an entry for each row of a. The graph then gets one more vertex, the
// last, with an arc of weight b[j] to each vertex j.
func Reversed[T raw.Element](ctx context.Context, a raw.MatrixOf[T], b []T) (g cycles.Graph[T], err error) {
	n, size, name := a.Rows, a.Rows, ""
	if len(b) > 0 {
		size, name = n+1, "a"
	}
	if err := cmp.Or(ctx.Err(), CheckSquare(a.Rows, a.Cols)); err != nil {
		return g, err
	}
	t, err := Allocate[T](size, size)
	if err != nil {
		return g, err
	}
	if err := CheckValues(a, name); err != nil {
		return g, err
	}
	const band = 256 // rows between checks of the context
	for i := 0; i < n; i += band {
		if err := ctx.Err(); err != nil {
			return g, err
		}
		rows := min(band, n-i)
		simd.Transpose(simd.Best(), t.View(i, 0, rows, n), a.View(0, i, n, rows))
	}
	if len(b) > 0 {
		copy(t.Row(n), b)
		simd.Fill(t.View(0, n, size, 1), raw.InfOf[T]())
	}
	return cycles.Dense(t), nil
}

// ReversedSparse is [Reversed] for a sparse matrix. On a large graph it takes seconds, so it
// does its own counting sort, which unlike a.Transpose can be cancelled.
func ReversedSparse[T raw.Element](ctx context.Context, a raw.SparseOf[T], b []T) (g cycles.Graph[T], err error) {
	if err := cmp.Or(ctx.Err(), CheckSquare(a.Rows, a.Cols)); err != nil {
		return g, err
	}
	n, count := a.Rows, len(a.Col)
	if err := memory.Check(sparseBytes[T](2*n, count+len(b))); err != nil {
		return g, fmt.Errorf("minplus: a transpose with %d entries: %w", count, err)
	}
	start := make([]int, n+1, n+2)
	for _, head := range a.Col {
		start[int(head)+1]++
	}
	for v := range n {
		start[v+1] += start[v]
	}
	tails, weights := make([]uint32, count+len(b)), make([]T, count+len(b))
	free := slices.Clone(start) // the next free place in each row of the transpose
	for u := range n {
		if err := ctx.Err(); err != nil {
			return g, err
		}
		heads, row := a.Row(u)
		for k, v := range heads {
			tails[free[v]], weights[free[v]] = uint32(u), row[k]
			free[v]++
		}
	}
	if len(b) > 0 {
		for j, w := range b { // package cycles ignores an arc of weight Inf
			tails[count+j], weights[count+j] = uint32(j), w
		}
		start = append(start, count+n)
	}
	size := len(start) - 1
	return cycles.Sparse(raw.SparseOf[T]{Rows: size, Cols: size, Start: start, Col: tails, Value: weights}), nil
}
