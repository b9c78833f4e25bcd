// Package gonumconv converts between gonum's matrices and weighted graphs and those
// of packages [minplus] and [wide]. The distances in a gonum graph g are:
//
//	a, ids, err := gonumconv.FromGraphOf[float64](g)
//	if err != nil {
//		return err
//	}
//	dist, err := wide.Closure(a) // entry (i, j) is from node ids[i] to node ids[j]
//
// [FromMatrixOf], [FromGraphOf], [ToMatrix] and [ToGraph] are for package wide, and
// the rest for package minplus. The As functions return views that share storage. The
// others copy, and change no value unless asked to: +Inf becomes Inf, and anything
// else that the type cannot hold is an error that names it. In particular a finite
// 32767 never becomes the Inf of int16.
package gonumconv

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/wide"
)

// ErrNotInteger means that a value for a [minplus.Matrix] is a fraction or NaN. A value out of
// range, −Inf included, gives [minplus.ErrOverflow] instead.
var ErrNotInteger = errors.New("not an integer")

// AsMatrix returns a view of m in which [minplus.Inf] reads as +Inf. For a
// copy, pass it to [mat.DenseCopyOf].
func AsMatrix(m *minplus.Matrix) mat.Matrix { return matrixView[int16]{m} }

// dense is a matrix of either package.
type dense[T wide.Element] interface {
	Dims() (rows, cols int)
	At(i, j int) T
}

type matrixView[E wide.Element] struct{ m dense[E] }

func (v matrixView[E]) Dims() (rows, cols int) { return v.m.Dims() }
func (v matrixView[E]) T() mat.Matrix          { return mat.Transpose{Matrix: v} }

func (v matrixView[E]) At(i, j int) float64 {
	if w := v.m.At(i, j); w != wide.Inf[E]() {
		return float64(w)
	}
	return math.Inf(1)
}

// FromMatrix returns an exact copy of m. A zero is an arc of weight 0, even one
// that a diagonal, banded or triangular type does not store.
func FromMatrix(m mat.Matrix) (*minplus.Matrix, error) {
	return copyMatrix(m, exact, minplus.FromSlice)
}

// FromMatrixScaled is [FromMatrix] for fractions: it multiplies each entry by
// scale, which must be positive and finite, and rounds to the nearest integer,
// halves away from zero. NaN and results out of range are still errors.
func FromMatrixScaled(m mat.Matrix, scale float64) (*minplus.Matrix, error) {
	convert, err := scaled(scale)
	if err != nil {
		return nil, err
	}
	return copyMatrix(m, convert, minplus.FromSlice)
}

// constructor is the FromSlice function of package minplus or wide.
type constructor[T wide.Element, M any] = func(rows, cols int, data []T) (*M, error)

func copyMatrix[T wide.Element, M any](m mat.Matrix, convert algebra.Conversion[T, float64], construct constructor[T, M]) (*M, error) {
	result, err := algebra.Allocate[T](m.Dims())
	if err != nil {
		return nil, fmt.Errorf("gonumconv: %w", err)
	}
	for i := range result.Rows {
		row := result.Row(i)
		for j := range row {
			if row[j], err = convert(i, j, m.At(i, j)); err != nil {
				return nil, fmt.Errorf("gonumconv: %w", err)
			}
		}
	}
	return construct(result.Rows, result.Cols, result.Data)
}

// exact is the conversion for package minplus that changes no value.
func exact(i, j int, v float64) (int16, error) {
	switch {
	case math.IsInf(v, 1):
		return minplus.Inf, nil
	case v < raw.Least || v > raw.Greatest:
		return 0, fmt.Errorf("entry (%d, %d): %w: %v is outside %d…%d", i, j, minplus.ErrOverflow, v, raw.Least, raw.Greatest)
	case v != math.Trunc(v):
		return 0, fmt.Errorf("entry (%d, %d): %v is %w", i, j, v, ErrNotInteger)
	}
	return int16(v), nil
}

// scaled returns the conversion for package minplus that multiplies by scale and rounds.
func scaled(scale float64) (algebra.Conversion[int16, float64], error) {
	if math.IsNaN(scale) || scale <= 0 || math.IsInf(scale, 1) {
		return nil, fmt.Errorf("gonumconv: the scale %v is not positive and finite", scale)
	}
	return func(i, j int, v float64) (int16, error) {
		// The product of finite numbers may be +Inf too, and must not be taken for Inf.
		rounded := math.Round(v * scale)
		if outOfRange := rounded < raw.Least || rounded > raw.Greatest; outOfRange && !math.IsInf(v, 1) {
			return 0, fmt.Errorf("entry (%d, %d): %w: %v × %v is outside %d…%d", i, j, minplus.ErrOverflow, v, scale, raw.Least, raw.Greatest)
		}
		return exact(i, j, rounded)
	}, nil
}
