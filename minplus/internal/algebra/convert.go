package algebra

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// ErrInexact is the sentinel that package wide exports.
var ErrInexact = errors.New("minplus: inexact conversion")

// Conversion turns the value at (row, col) into a U. Its error names that entry.
type Conversion[U, T raw.Element] func(row, col int, v T) (U, error)

// Convert returns m with each entry converted.
func Convert[U, T raw.Element](m raw.MatrixOf[T], convert Conversion[U, T]) (raw.MatrixOf[U], error) {
	result, err := Allocate[U](m.Rows, m.Cols)
	if err != nil {
		return result, err
	}
	for i := range m.Rows {
		row := result.Row(i)
		for j, v := range m.Row(i) {
			if row[j], err = convert(i, j, v); err != nil {
				return result, err
			}
		}
	}
	return result, nil
}

// ConvertSparse returns s with each entry converted exactly. The two share their
// indices, which never change.
func ConvertSparse[U, T raw.Element](s raw.SparseOf[T]) (result raw.SparseOf[U], err error) {
	if err := memory.Check(bytesOf[U](len(s.Value), 1)); err != nil {
		return result, fmt.Errorf("minplus: a sparse %d×%d matrix: %w", s.Rows, s.Cols, err)
	}
	values := make([]U, 0, len(s.Value))
	for e := range All[T, entry[T]](&s) {
		v, err := Exactly[U](e.Row, e.Col, e.Value)
		if err != nil {
			return result, err
		}
		values = append(values, v)
	}
	return raw.SparseOf[U]{Rows: s.Rows, Cols: s.Cols, Start: s.Start, Col: s.Col, Value: values}, nil
}

// Exactly is the [Conversion] that changes no value.
func Exactly[U, T raw.Element](row, col int, v T) (U, error) {
	switch {
	case v == raw.InfOf[T]():
		return raw.InfOf[U](), nil
	case element.Invalid(v):
		return 0, &raw.ValueError{Row: row, Col: col, Value: float64(v)}
	case !inRange[U](v):
		return 0, Overflow[U](row, col, exact(v))
	case !inRange[T](U(v)) || T(U(v)) != v:
		return 0, &inexactError[T]{row, col, v, fmt.Sprintf("%T", U(0))}
	}
	return U(v), nil
}

// inexactError names an entry that a conversion would have to round.
type inexactError[T raw.Element] struct {
	row, col int
	value    T
	to       string // the type
}

func (e *inexactError[T]) Error() string {
	return fmt.Sprintf("%v: entry (%d, %d) is %v, which %s cannot hold", ErrInexact, e.row, e.col, e.value, e.to)
}

func (e *inexactError[T]) Unwrap() error { return ErrInexact }

// inRange reports whether converting a finite v gives a finite U, if perhaps not
// an equal one.
func inRange[U, T raw.Element](v T) bool {
	if element.IsFloat[U]() {
		return !math.IsInf(float64(U(v)), 0)
	}
	if element.IsFloat[T]() && (float64(v) < -0x1p63 || float64(v) >= 0x1p63) {
		return false
	}
	return element.Holds[U](int64(v))
}

// Scaled returns the [Conversion] that multiplies by scale and rounds to the
// nearest U. For an integer, halves go away from zero.
func Scaled[U, T raw.Element](scale float64) (Conversion[U, T], error) {
	if math.IsNaN(scale) || scale <= 0 || math.IsInf(scale, 1) {
		return nil, fmt.Errorf("minplus: the scale %v is not positive and finite", scale)
	}
	return func(row, col int, v T) (U, error) {
		if v == raw.InfOf[T]() || element.Invalid(v) {
			return Exactly[U](row, col, v)
		}
		product := float64(v) * scale
		if element.IsFloat[U]() && inRange[U](product) {
			return U(product), nil
		}
		if !element.IsFloat[U]() && max(math.Abs(product), math.Abs(float64(v))) < 0x1p52 {
			return Exactly[U](row, col, math.Round(product))
		}
		// The product is out of range, or float64 has too few bits for it.
		value := exact(v)
		value.Mul(value, big.NewFloat(scale))
		whole, _ := value.Add(value, big.NewFloat(math.Copysign(0.5, product))).Int(nil)
		if element.IsFloat[U]() || !whole.IsInt64() || !element.Holds[U](whole.Int64()) {
			return 0, Overflow[U](row, col, value.SetInt(whole))
		}
		return U(whole.Int64()), nil
	}, nil
}
