package maxplus

import (
	"context"

	"github.com/tropical/tropical/minplus/wide"
)

// ClosurePlus returns a⁺ = a ⊕ a² ⊕ …, the greatest weights of the paths that have at least
// one arc. Off the diagonal it equals the [Closure]. Entry (i, i) is the weight of the
// heaviest cycle through i, or NegInf if there is none.
func ClosurePlus[T wide.Element](ctx context.Context, be wide.Backend[T], a *Matrix[T]) (*Matrix[T], error) {
	return result(wide.ClosurePlus(ctx, be, &a.negated))
}

// Solve returns the least x with x = a ⊗ x ⊕ b, for a dense or sparse a, without forming the
// closure. If task i starts at least a(i, j) after task j, and no sooner than b[i], then x
// holds the earliest starts. A positive cycle from which a finite b[j] can be reached gives
// a [*PositiveCycleError].
func Solve[T wide.Element](ctx context.Context, a Graph[T], b []T) ([]T, error) {
	return vectorResult(wide.Solve(ctx, a.minPlus(), negatives(b)))
}

// Residuate returns the greatest x for which a ⊗ x ≤ b in every entry, and whether
// a ⊗ x equals b: the latest starts that meet the deadlines b. A column that is all
// NegInf leaves x[j] free, with no greatest value; it is given as NegInf.
func Residuate[T wide.Element](a *Matrix[T], b []T) (x []T, solves bool, err error) {
	if err := a.context().Err(); err != nil {
		return nil, false, err
	}
	x, solves, err = wide.Residuate(&a.negated, negatives(b))
	if x, err = vectorResult(x, err); err != nil {
		return nil, false, err
	}
	return x, solves, nil
}

// ResiduateMatrix is [Residuate] for every column of b at once: it returns the greatest
// matrix x for which a ⊗ x ≤ b in every entry. See [wide.ResiduateMatrix].
func ResiduateMatrix[T wide.Element](ctx context.Context, be wide.Backend[T], a, b *Matrix[T]) (*Matrix[T], error) {
	return result(wide.ResiduateMatrix(ctx, be, &a.negated, &b.negated))
}
