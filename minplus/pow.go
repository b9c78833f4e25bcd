package minplus

import (
	"context"

	"github.com/tropical/tropical/minplus/internal/algebra"
)

// Pow returns the k-th power of a square matrix, k ≥ 0: the lightest walks of
// exactly k arcs. The 0th power is the identity. It uses repeated squaring, and
// fails with [ErrOverflow], naming the power, if the result or an intermediate
// power has an entry out of range.
func Pow(a *Matrix, k int) (*Matrix, error) {
	dst, err := wrap(algebra.AllocatePower(*a.generic(), k))
	if err != nil {
		return nil, err
	}
	return filled(dst, PowInto(context.Background(), nil, dst, a, k))
}

// PowInto is the long form of [Pow]. It needs room for one more matrix.
func PowInto(ctx context.Context, be Backend, dst, a *Matrix, k int) error {
	return algebra.PowInto(ctx, productOf(be), *dst.generic(), *a.generic(), k)
}
