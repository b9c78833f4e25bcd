package wide

import (
	"context"
	"fmt"

	"github.com/tropical/tropical/minplus/internal/algebra"
)

// ShortestPath returns the vertices of a shortest path in a, both ends included,
// given dist, the [Closure] of a. The path from a vertex to itself is that vertex
// alone. If there is no path, the result is nil and there is no error. A vertex
// out of range gives [ErrVertex]. For many pairs, use [NewRoutes].
//
// For integers it picks a path with the fewest arcs, and of those the first in
// dictionary order. It takes time n + k², where k vertices lie on shortest paths
// between the two.
//
// For floats it takes time n². It finds a path whenever the distance is finite,
// and never repeats a vertex. The path's weight is usually within a few roundings
// of the distance, and at worst within 2n times the error that Closure allows.
func ShortestPath[T Element](a, dist *Matrix[T], from, to int) ([]int, error) {
	return algebra.ShortestPath(a.raw, dist.raw, from, to)
}

// Routes holds a shortest path for every pair of vertices, in 4 bytes a pair. It
// cannot be changed.
type Routes struct {
	n     int
	trees []uint32
}

// NewRoutes returns the paths of [ShortestPath] for all pairs, given dist, the
// [Closure] of a. It searches breadth first from each vertex, on all cores. That
// takes time n·m at most, where m arcs are themselves shortest paths.
func NewRoutes[T Element](a, dist *Matrix[T]) (*Routes, error) {
	return NewRoutesContext(context.Background(), a, dist)
}

// NewRoutesContext is the long form of [NewRoutes].
func NewRoutesContext[T Element](ctx context.Context, a, dist *Matrix[T]) (*Routes, error) {
	trees, err := algebra.Trees(ctx, a.raw, dist.raw)
	if err != nil {
		return nil, err
	}
	return &Routes{a.raw.Rows, trees}, nil
}

// Path returns the vertices of a shortest path, both ends included, or nil if there
// is none. It takes time in proportion to their number, and panics for a vertex
// outside the matrix.
func (r *Routes) Path(from, to int) []int {
	if uint(from) >= uint(r.n) || uint(to) >= uint(r.n) {
		panic(fmt.Sprintf("minplus: a path from %d to %d is outside a %d×%[3]d matrix", from, to, r.n))
	}
	return algebra.Tree(r.trees[from*r.n:][:r.n]).Path(to)
}
