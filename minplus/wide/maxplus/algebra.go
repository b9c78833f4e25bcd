package maxplus

import (
	"errors"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/wide"
)

// Mul returns a ⊗ b: entry (i, j) is the greatest a(i, k) + b(k, j).
func Mul[T wide.Element](a, b *Matrix[T]) (*Matrix[T], error) {
	left, right := a.image.Raw(), b.image.Raw()
	dst, err := destination(algebra.AllocateProduct[T](left.Rows, left.Cols, right.Rows, right.Cols))
	if err != nil {
		return nil, err
	}
	return result(dst, wide.MulInto(a.context(), a.be, dst, &a.image, &b.image))
}

// MulVec returns a ⊗ x for a column vector x.
func MulVec[T wide.Element](a *Matrix[T], x []T) ([]T, error) {
	column, err := FromSlice(len(x), 1, x)
	if err != nil {
		return nil, err
	}
	product, err := Mul(a, column)
	if err != nil {
		return nil, err
	}
	entries := product.image.Raw().Data
	return mirror(entries, entries), nil
}

// MulWitness returns a ⊗ b and, at witness[i*cols+j], the least k for which
// a(i, k) + b(k, j) equals entry (i, j), or −1 where that entry is NegInf.
func MulWitness[T wide.Element](a, b *Matrix[T]) (c *Matrix[T], witness []int, err error) {
	room, witness, err := algebra.AllocateWitnessed(a.image.Raw(), b.image.Raw())
	dst, err := destination(room, err)
	if err != nil {
		return nil, nil, err
	}
	if c, err = result(dst, wide.MulWitnessInto(a.context(), a.be, dst, witness, &a.image, &b.image)); err != nil {
		return nil, nil, err
	}
	return c, witness, nil
}

// Pow returns the k-th power of a square matrix, k ≥ 0: the heaviest walks of
// exactly k arcs.
func Pow[T wide.Element](a *Matrix[T], k int) (*Matrix[T], error) {
	dst, err := destination(algebra.AllocatePower(a.image.Raw(), k))
	if err != nil {
		return nil, err
	}
	return result(dst, wide.PowInto(a.context(), a.be, dst, &a.image, k))
}

// Closure returns the greatest weight of a path between each pair of vertices. If
// any cycle has positive weight, the error is a [*PositiveCycleError].
func Closure[T wide.Element](a *Matrix[T]) (*Matrix[T], error) {
	dst, err := destination(algebra.AllocateSquare(a.image.Raw()))
	if err != nil {
		return nil, err
	}
	err = wide.ClosureInto(a.context(), a.be, dst, &a.image)
	if image, ok := errors.AsType[*wide.NegativeCycleError](err); ok {
		return nil, &PositiveCycleError{Cycle: image.Cycle, Weight: image.Weight.Neg(image.Weight)}
	}
	return result(dst, err)
}

// LongestPath returns the vertices of a heaviest path in a, both ends included,
// given the [Closure] of a. If there is no path, the result is nil.
func LongestPath[T wide.Element](a, closure *Matrix[T], from, to int) ([]int, error) {
	path, err := wide.ShortestPath(&a.image, &closure.image, from, to)
	return path, algebra.MirrorError[T](err)
}

// NewRoutes returns the paths of [LongestPath] for all pairs.
func NewRoutes[T wide.Element](a, closure *Matrix[T]) (*wide.Routes, error) {
	routes, err := wide.NewRoutesContext(a.context(), &a.image, &closure.image)
	return routes, algebra.MirrorError[T](err)
}

// Residuate returns the greatest x for which a ⊗ x ≤ b in every entry, and whether
// a ⊗ x equals b: the latest starts that meet the deadlines b. A column that is all
// NegInf leaves x[j] free, with no greatest value; it is given as NegInf.
func Residuate[T wide.Element](a *Matrix[T], b []T) (x []T, solves bool, err error) {
	x, solves, err = wide.Residuate(&a.image, mirror(make([]T, len(b)), b))
	if _, err := result(algebra.Must(wide.FromSlice(len(x), 1, x)), err); err != nil {
		return nil, false, err
	}
	return mirror(x, x), solves, nil
}

// destination wraps a newly allocated matrix.
func destination[T wide.Element](m raw.MatrixOf[T], err error) (*wide.Matrix[T], error) {
	if err != nil {
		return nil, err
	}
	return wide.FromSlice(m.Rows, m.Cols, m.Data)
}

// result turns the outcome of a computation on images into one of this package.
func result[T wide.Element](image *wide.Matrix[T], err error) (*Matrix[T], error) {
	if err != nil {
		return nil, algebra.MirrorError[T](err)
	}
	if err := algebra.CheckMirror(image.Raw()); err != nil {
		return nil, err
	}
	return &Matrix[T]{image: *image}, nil
}
