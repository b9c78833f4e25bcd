// Package gonumconv converts between [minplus.Matrix] and gonum's matrices and
// weighted graphs.
//
// The As functions return views that share storage with the Matrix. The From
// functions copy, and change no value unless asked to: +Inf becomes
// [minplus.Inf], and anything else that is not an integer in −32768…32766 is an
// error that names it. In particular a finite 32767 never becomes Inf.
package gonumconv

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// ErrNotInteger is matched by the error for NaN or a fraction. A value out of
// range, −Inf included, matches [minplus.ErrOverflow].
var ErrNotInteger = errors.New("not an integer")

// AsMatrix returns a view of m in which [minplus.Inf] reads as +Inf. For a
// copy, pass it to [mat.DenseCopyOf].
func AsMatrix(m *minplus.Matrix) mat.Matrix { return matrixView{m} }

type matrixView struct{ m *minplus.Matrix }

func (v matrixView) Dims() (rows, cols int) { return v.m.Dims() }
func (v matrixView) At(i, j int) float64    { return toFloat(v.m.At(i, j)) }
func (v matrixView) T() mat.Matrix          { return mat.Transpose{Matrix: v} }

// FromMatrix returns an exact copy of m. A zero is an arc of weight 0, even one
// that a diagonal, banded or triangular type does not store.
func FromMatrix(m mat.Matrix) (*minplus.Matrix, error) { return fromMatrix(m, exact) }

// FromMatrixScaled is [FromMatrix] for fractions: it multiplies each entry by
// scale, which must be positive and finite, and rounds to the nearest integer,
// halves away from zero. NaN and results out of range are still errors.
func FromMatrixScaled(m mat.Matrix, scale float64) (*minplus.Matrix, error) {
	convert, err := scaled(scale)
	if err != nil {
		return nil, err
	}
	return fromMatrix(m, convert)
}

func fromMatrix(m mat.Matrix, convert conversion) (*minplus.Matrix, error) {
	rows, cols := m.Dims()
	result, err := newMatrix(rows, cols)
	if err != nil {
		return nil, err
	}
	for i := range rows {
		row := result.Row(i)
		for j := range row {
			if row[j], err = convert(m.At(i, j)); err != nil {
				return nil, fmt.Errorf("gonumconv: entry (%d, %d): %w", i, j, err)
			}
		}
	}
	return result, nil
}

func newMatrix(rows, cols int) (*minplus.Matrix, error) {
	if err := memory.Check(2 * float64(rows) * float64(cols)); err != nil {
		return nil, fmt.Errorf("gonumconv: a %d×%d matrix: %w", rows, cols, err)
	}
	return minplus.New(rows, cols), nil
}

func toFloat(v int16) float64 {
	if v == minplus.Inf {
		return math.Inf(1)
	}
	return float64(v)
}

type conversion func(float64) (int16, error)

func exact(v float64) (int16, error) {
	switch {
	case math.IsInf(v, 1):
		return minplus.Inf, nil
	case v < raw.Least || v > raw.Greatest:
		return 0, fmt.Errorf("%w: %v is outside %d…%d", minplus.ErrOverflow, v, raw.Least, raw.Greatest)
	case v != math.Trunc(v):
		return 0, fmt.Errorf("%v is %w", v, ErrNotInteger)
	}
	return int16(v), nil
}

func scaled(scale float64) (conversion, error) {
	if math.IsNaN(scale) || scale <= 0 || math.IsInf(scale, 1) {
		return nil, fmt.Errorf("gonumconv: the scale %v is not positive and finite", scale)
	}
	return func(v float64) (int16, error) {
		if math.IsInf(v, 1) {
			return minplus.Inf, nil
		}
		// The product of finite numbers may itself be +Inf.
		rounded := math.Round(v * scale)
		if rounded < raw.Least || rounded > raw.Greatest {
			return 0, fmt.Errorf("%w: %v × %v is outside %d…%d", minplus.ErrOverflow, v, scale, raw.Least, raw.Greatest)
		}
		return exact(rounded)
	}, nil
}
