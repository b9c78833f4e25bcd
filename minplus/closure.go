package minplus

import (
	"context"
	"errors"

	"github.com/tropical/tropical/minplus/internal/algebra"
)

// Closure returns the Kleene star I ⊕ a ⊕ a² ⊕ …, the all-pairs shortest
// distances: entry (i, j) is the least weight of a path from i to j, where
// a(u, v) is the weight of the arc u → v. Arcs may be zero or negative. It takes
// n³ additions, as one product does, by Floyd–Warshall in recursive blocks.
//
// A cycle of negative weight gives a [*NegativeCycleError]. Otherwise there is an
// [*OverflowError] exactly when a true distance is out of range, and it names the
// first such entry in row-major order.
func Closure(a *Matrix) (*Matrix, error) {
	dst, err := wrap(algebra.AllocateSquare(*a.generic()))
	if err != nil {
		return nil, err
	}
	return filled(dst, ClosureInto(context.Background(), nil, dst, a))
}

// ClosureInto is the long form of [Closure]: it sets dst to the closure of a.
func ClosureInto(ctx context.Context, be Backend, dst, a *Matrix) error {
	err := algebra.ClosureInto(ctx, productOf(be), *dst.generic(), *a.generic())
	if negative, ok := errors.AsType[*algebra.CycleError](err); ok {
		return &NegativeCycleError{Cycle: negative.Vertices, Weight: negative.Weight.Num().Int64()}
	}
	return err
}

// ShortestPath returns the vertices of a shortest path in a, both ends
// included, given dist, the [Closure] of a. Of all shortest paths it picks one
// with the fewest arcs, and of those the first in dictionary order. The path from a
// vertex to itself is that vertex alone. If there is no path, the result is nil and
// there is no error. A vertex out of range gives [ErrVertex].
//
// It takes time n + k², where k vertices lie on shortest paths between the two.
// For all pairs, NewRoutes in package wide is much quicker.
func ShortestPath(a, dist *Matrix, from, to int) ([]int, error) {
	return algebra.ShortestPath(*a.generic(), *dist.generic(), from, to)
}
