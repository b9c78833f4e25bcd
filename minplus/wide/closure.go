package wide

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
// [*OverflowError] exactly when a distance is out of range, and it names the first
// such entry in row-major order.
//
// # Rounding
//
// Let u be 2⁻²⁴ for float32 and 2⁻⁵³ for float64. A cycle of floats w is negative
// if, in exact arithmetic, Σw < −u·Σ|w|. So a cycle of 0.3, −0.1 and −0.2 is not,
// although the nearest floats add up to a little less than 0.
//
// An entry is Inf exactly when there is no path. Otherwise it lies between the
// true distances with every weight w moved down, and up, by 4nu·|w|. With no
// negative arc, that is a relative error of at most 4nu.
//
// If moving the weights down would make a cycle negative, or if weights or sums come
// within a factor of 64 of the greatest float, the error in a distance d is instead at
// most 8nu·(|d| + P). P is the greatest magnitude of a negative distance, or 0. Whether
// a distance is out of range is judged after this rounding.
func Closure[T Element](a *Matrix[T]) (*Matrix[T], error) {
	dst, err := algebra.AllocateSquare(a.raw)
	if err != nil {
		return nil, err
	}
	return wrap(dst, ClosureInto(context.Background(), nil, &Matrix[T]{dst}, a))
}

// ClosureInto is the long form of [Closure]: it sets dst to the closure of a.
func ClosureInto[T Element](ctx context.Context, be Backend[T], dst, a *Matrix[T]) error {
	err := algebra.ClosureInto(ctx, backendOrDefault(be).Product, dst.raw, a.raw)
	if negative, ok := errors.AsType[*algebra.CycleError](err); ok {
		return &NegativeCycleError{Cycle: negative.Vertices, Weight: negative.Weight}
	}
	return err
}
