package wide

import (
	"cmp"
	"context"
	"slices"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/cycles"
)

// ClosurePlus returns a⁺ = a ⊕ a² ⊕ …, the least weights of the paths that have at least
// one arc. Off the diagonal it equals the [Closure], and it has the same cost, rounding and
// errors. Entry (i, i) is the weight of the shortest cycle through i, or Inf if there is none.
func ClosurePlus[T Element](ctx context.Context, be Backend[T], a *Matrix[T]) (*Matrix[T], error) {
	dist, err := wrap(algebra.AllocateSquare(a.raw))
	if err != nil {
		return nil, err
	}
	if err := ClosureInto(ctx, be, dist, a); err != nil {
		return nil, err
	}
	return wrap(dist.raw, algebra.SetShortestCycles(ctx, dist.raw, a.raw))
}

// Solve returns x = a* ⊗ b, where a* is the closure of a dense or sparse matrix, without
// forming a*. So x[i] is the least, over all j, of the distance from i to j plus b[j].
//
// That x solves x = a ⊗ x ⊕ b. The literature calls it the least solution, since it orders the
// semiring with Inf at the bottom. As ordinary numbers, its entries are the greatest of any solution.
//
// A negative cycle from which a finite b[j] can be reached gives a [*NegativeCycleError]; other
// cycles do not matter. An x[i] that is out of range gives an [*OverflowError] for entry (i, 0).
//
// Floats are added exactly and then rounded. If a cycle is below 0 only by the rounding that
// [Closure] allows, the paths are chosen as if every weight were raised by that much.
//
// The method is Bellman–Ford on a transposed copy of a, on one core. For n vertices and m
// arcs it usually takes a few passes over the arcs, and time n·m at worst.
func Solve[T Element](ctx context.Context, a Graph[T], b []T) ([]T, error) {
	n, cols := a.Dims()
	err := cmp.Or(ctx.Err(), algebra.CheckSquare(n, cols), algebra.CheckRightSide(n, cols, len(b)), algebra.CheckValues(algebra.Column(b), "b"))
	if err != nil {
		return nil, err
	}
	x := make([]T, n)
	if n == 0 {
		return x, nil
	}
	// Add a vertex n, with an arc of weight b[j] from each vertex j. Then x[i] is the distance
	// from i to n, and one search from n finds all of those in the reversed graph.
	reversed, err := a.reversed(ctx, b)
	if err != nil {
		return nil, err
	}
	dist, negative, err := cycles.From(ctx, reversed, n)
	if err != nil {
		return nil, err
	}
	if negative != nil {
		slices.Reverse(negative.Vertices[1:])
		return nil, &NegativeCycleError{Cycle: negative.Vertices, Weight: negative.Weight}
	}
	for i := range x {
		var fits bool
		if x[i], fits = cycles.Value[T](dist, i); !fits {
			return nil, algebra.Overflow[T](i, 0, dist.Big(i))
		}
	}
	return x, nil
}

// Residuate returns the principal solution of a ⊗ x = b, the least x for which
// a ⊗ x ≥ b in every entry, and whether a ⊗ x equals b. If it does not, no
// vector solves the system. It takes a few passes over a.
//
// x[j] is the greatest b[i] − a(i, j) over the finite entries of column j, and
// Inf if one of those b[i] is. A column that is all Inf leaves x[j] free, with
// no least value; it is given as Inf. A finite x[j] that is out of range gives
// an [*OverflowError] for entry (j, 0).
//
// For floats, a ⊗ x means the rounded result of [MulVec], and x[j] may be a
// rounding away from the difference. So a b that came from MulVec is solved whenever
// x is in range.
func Residuate[T Element](a *Matrix[T], b []T) (x []T, solves bool, err error) {
	return algebra.Residuate(a.raw, b)
}

// ResiduateMatrix is [Residuate] for every column of b at once: it returns the least matrix x
// for which a ⊗ x ≥ b in every entry. To learn whether that x solves a ⊗ x = b, multiply. It
// takes one product, or two if b holds Inf, and a copy of each operand.
//
// For floats, x(j, k) is within a rounding of the greatest b(i, k) − a(i, j), so a ⊗ x may
// fall short of b by that much. If several entries overflow, the error names one.
func ResiduateMatrix[T Element](ctx context.Context, be Backend[T], a, b *Matrix[T]) (*Matrix[T], error) {
	return wrap(algebra.ResiduateMatrix(ctx, backendOrDefault(be).Product, a.raw, b.raw))
}
