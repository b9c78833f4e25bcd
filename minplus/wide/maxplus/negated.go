package maxplus

import (
	"cmp"
	"errors"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/wide"
)

// A matrix of this package stores the negatives of its entries, as a matrix of package wide.
// Since max(x, y) = −min(−x, −y), package wide can then do all the work. This file translates
// its results and errors.
//
// One value needs care. A result of package wide may hold the least integer, such as −32768,
// whose negative is out of range. So every result is checked for it.

// negateInto sets dst to the negatives of src, and returns it.
func negateInto[T wide.Element](dst, src []T) []T {
	for k, v := range src {
		dst[k] = algebra.Negate(v)
	}
	return dst
}

// negatives returns the negatives of src in a new slice.
func negatives[T wide.Element](src []T) []T { return negateInto(make([]T, len(src)), src) }

// allocated wraps a newly allocated matrix of negatives.
func allocated[T wide.Element](m raw.MatrixOf[T], err error) (*Matrix[T], error) {
	if err != nil {
		return nil, err
	}
	return &Matrix[T]{negated: *algebra.Must(wide.FromSlice(m.Rows, m.Cols, m.Data))}, nil
}

// filled returns a destination, or the error of the long form that was to fill it.
func filled[T wide.Element](dst *Matrix[T], err error) (*Matrix[T], error) {
	if err != nil {
		return nil, err
	}
	return dst, nil
}

// result turns a result of package wide into one of this package.
func result[T wide.Element](negated *wide.Matrix[T], err error) (*Matrix[T], error) {
	if err != nil {
		return nil, negateError[T](err)
	}
	return filled(&Matrix[T]{negated: *negated}, algebra.CheckNegatable(negated.Raw()))
}

// vectorResult is result for a column vector, which it changes in place.
func vectorResult[T wide.Element](negated []T, err error) ([]T, error) {
	if _, err := result(algebra.Must(wide.FromSlice(len(negated), 1, negated)), err); err != nil {
		return nil, err
	}
	return negateInto(negated, negated), nil
}

// writeInto lets write compute the negatives of dst, and checks them. If dst overlaps an
// operand, write gets a copy, so that a failed check leaves the operands unchanged.
func writeInto[T wide.Element](dst *Matrix[T], write func(negated *wide.Matrix[T]) error, operands ...*Matrix[T]) error {
	target := dst.negated.Raw()
	for _, operand := range operands {
		if source := operand.negated.Raw(); !algebra.Overlaps(&target, &source) {
			continue
		}
		spare, err := allocated(algebra.Clone(target))
		if err != nil {
			return err
		}
		if err := writeInto(spare, write); err != nil {
			return err
		}
		simd.Copy(target, spare.negated.Raw())
		return nil
	}
	if err := write(&dst.negated); err != nil {
		return negateError[T](err)
	}
	return algebra.CheckNegatable(target)
}

// productInto is writeInto for a product with one or two dense operands. The function multiply
// computes it into c, given the negatives of the first of those, x.
//
// An overflow must name the first entry that is out of range. Package wide names the first
// that is out of its own range, but the least integer may come before that one. To find out,
// the product is repeated with 1 subtracted from x, so that the least integer overflows too.
func productInto[T wide.Element](dst *Matrix[T], multiply func(c, x *wide.Matrix[T]) error, operands ...*Matrix[T]) error {
	x := operands[0]
	return writeInto(dst, func(c *wide.Matrix[T]) error {
		err := multiply(c, &x.negated)
		first, ok := errors.AsType[*OverflowError](err)
		if !ok || element.IsFloat[T]() {
			return err
		}
		lowered, scaleErr := wide.Scale(-1, &x.negated)
		if scaleErr != nil {
			return scaleErr
		}
		simd.Fill(c.Raw(), 0) // so that for MulAdd, no sum is too great
		secondErr := multiply(c, lowered)
		second, ok := errors.AsType[*OverflowError](secondErr)
		if secondErr != nil && !ok {
			return secondErr
		}
		if ok && cmp.Or(second.Row-first.Row, second.Col-first.Col) < 0 {
			return &OverflowError{Row: second.Row, Col: second.Col, Value: int64(simd.Least[T]())}
		}
		return err
	}, operands...)
}
