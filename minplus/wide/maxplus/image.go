package maxplus

import (
	"errors"
	"iter"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/wide"
)

// Every matrix here is stored as its image: the (min,+) matrix of the negated entries.
// Package wide does the work on images, and this file translates its results.
//
// One value needs care. An image may come out as the least integer, which is in range for
// package wide but has no negative. So results are checked for it.

// mirror sets dst to the negatives of src, and returns it.
func mirror[T wide.Element](dst, src []T) []T {
	for k, v := range src {
		dst[k] = algebra.Mirror(v)
	}
	return dst
}

// mirrored returns the negatives of src in a new slice.
func mirrored[T wide.Element](src []T) []T { return mirror(make([]T, len(src)), src) }

// allocated wraps a newly allocated image.
func allocated[T wide.Element](m raw.MatrixOf[T], err error) (*Matrix[T], error) {
	if err != nil {
		return nil, err
	}
	return &Matrix[T]{image: *algebra.Must(wide.FromSlice(m.Rows, m.Cols, m.Data))}, nil
}

// filled returns a destination, unless its long form failed.
func filled[T wide.Element](dst *Matrix[T], err error) (*Matrix[T], error) {
	if err != nil {
		return nil, err
	}
	return dst, nil
}

// result turns the outcome of a computation on images into one of this package.
func result[T wide.Element](image *wide.Matrix[T], err error) (*Matrix[T], error) {
	if err != nil {
		return nil, mirrorError[T](err)
	}
	return filled(&Matrix[T]{image: *image}, algebra.CheckMirror(image.Raw()))
}

// vectorResult is result for a column vector, which it changes in place.
func vectorResult[T wide.Element](image []T, err error) ([]T, error) {
	if _, err := result(algebra.Must(wide.FromSlice(len(image), 1, image)), err); err != nil {
		return nil, err
	}
	return mirror(image, image), nil
}

// writeInto lets write compute the image of dst, and checks it. If dst overlaps an
// operand, write gets a copy, so that a failed check leaves the operands unchanged.
func writeInto[T wide.Element](dst *Matrix[T], write func(image *wide.Matrix[T]) error, operands ...*Matrix[T]) error {
	target := dst.image.Raw()
	for _, operand := range operands {
		if source := operand.image.Raw(); !algebra.Overlaps(&target, &source) {
			continue
		}
		spare, err := allocated(algebra.Clone(target))
		if err != nil {
			return err
		}
		if err := writeInto(spare, write); err != nil {
			return err
		}
		simd.Copy(target, spare.image.Raw())
		return nil
	}
	if err := write(&dst.image); err != nil {
		return mirrorError[T](err)
	}
	return algebra.CheckMirror(target)
}

// factor is a dense or a sparse operand of a product.
type factor[T wide.Element] interface {
	Dims() (rows, cols int)
	imageRow(i int) iter.Seq2[int, T] // columns and values
}

// firstOverflow corrects the error of the product of the images of a and b. That names the
// first entry that is out of range for package wide, but the least integer may come earlier.
func firstOverflow[T wide.Element](err error, a, b factor[T]) error {
	named, ok := errors.AsType[*OverflowError](err)
	if !ok || element.IsFloat[T]() {
		return err
	}
	least := simd.Least[T]()
	sumIsLeast := func(x, y T) bool {
		sum, ok := element.Add(x, y)
		return ok && sum == least
	}
	// In the rows before the named one, no sum is below the least integer. So a row of b
	// can give that sum there only if its minimum does.
	inner, cols := b.Dims()
	minima := make([]T, inner)
	for k := range minima {
		for _, y := range b.imageRow(k) {
			minima[k] = min(minima[k], y)
		}
	}
	for i := range named.Row + 1 {
		end := cols
		if i == named.Row {
			end = named.Col
		}
		first := end
		for k, x := range a.imageRow(i) {
			if i < named.Row && !sumIsLeast(x, minima[k]) {
				continue
			}
			for j, y := range b.imageRow(k) {
				if sumIsLeast(x, y) {
					first = min(first, j)
				}
			}
		}
		if first < end {
			return &OverflowError{Row: i, Col: first, Value: int64(least)}
		}
	}
	return err
}
