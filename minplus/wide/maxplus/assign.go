package maxplus

import (
	"context"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/wide"
)

// Assign gives each row of a its own column, so that the total of the chosen entries is
// greatest. NegInf forbids a pair. Otherwise it is like [wide.Assign].
func Assign[T wide.Element](ctx context.Context, a *Matrix[T]) (*wide.Assignment[T], error) {
	best, err := wide.Assign(ctx, &a.negated)
	if err != nil {
		return nil, negateError[T](err)
	}
	if slices.Contains(slices.Concat(best.RowDual, best.ColDual, []T{best.Total}), simd.Least[T]()) {
		return nil, fmt.Errorf("%w: the total or a dual value of the assignment is outside the finite values of %T", ErrOverflow, best.Total)
	}
	best.Total = algebra.Negate(best.Total)
	negateInto(best.RowDual, best.RowDual)
	negateInto(best.ColDual, best.ColDual)
	return best, nil
}
