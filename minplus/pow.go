package minplus

import (
	"context"
	"fmt"
	"math/bits"
)

// Pow returns the k-th power of a square matrix, k ≥ 0: the lightest walks of
// exactly k arcs. The 0th power is the identity. It squares its way up, and
// fails with [ErrOverflow], naming the power, if the result or one of the lower
// powers on the way has an entry out of range.
func Pow(a *Matrix, k int) (*Matrix, error) {
	if err := checkPower(a, k); err != nil {
		return nil, err
	}
	if err := checkRoom(2, a.raw.Rows); err != nil {
		return nil, err
	}
	return compute(a.raw.Rows, a.raw.Cols, func(dst *Matrix) error {
		return PowInto(context.Background(), nil, dst, a, k)
	})
}

// PowInto is the long form of [Pow]. It needs room for one more matrix.
func PowInto(ctx context.Context, be Backend, dst, a *Matrix, k int) error {
	if err := checkPower(a, k); err != nil {
		return err
	}
	if err := checkProduct(ctx, dst, a.raw.Rows, a.raw.Cols, a.raw.Rows, a.raw.Cols); err != nil {
		return err
	}
	if k == 0 {
		dst.setIdentity()
		return nil
	}
	return writeApart(dst, func(dst *Matrix) error {
		spare, err := allocate(a.Dims())
		if err != nil {
			return err
		}
		matrices := [...]*Matrix{a, dst, spare}
		last, err := raise(k, 0, 1, 2, func(to, x, y, power int) error {
			return inPower(power, MulInto(ctx, be, matrices[to], matrices[x], matrices[y]))
		})
		if err == nil && matrices[last] != dst {
			dst.copyFrom(matrices[last])
		}
		return err
	}, a)
}

// raise takes matrix number base to the power k ≥ 1, and returns the number of
// the result. It calls mul to set matrix one or other, in turn, to x ⊗ y.
func raise(k, base, one, other int, mul func(to, x, y, power int) error) (int, error) {
	current, power := base, 1
	step := func(by, add int) error {
		power += add
		err := mul(one, current, by, power)
		current, one, other = one, other, one
		return err
	}
	for bit := bits.Len(uint(k)) - 2; bit >= 0; bit-- {
		err := step(current, power)
		if err == nil && k>>bit&1 == 1 {
			err = step(base, 1)
		}
		if err != nil {
			return 0, err
		}
	}
	return current, nil
}

func inPower(power int, err error) error {
	if err != nil {
		return fmt.Errorf("%w (in power %d)", err, power)
	}
	return nil
}

func checkPower(a *Matrix, k int) error {
	if k < 0 {
		return fmt.Errorf("minplus: power %d: the exponent cannot be negative", k)
	}
	return checkSquare(a)
}
