package algebra

import (
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// Must returns m, or panics with err. It serves the functions that, like make,
// return no error.
func Must[M any](m M, err error) M {
	if err != nil {
		panic(err)
	}
	return m
}

// FromSlice returns the matrix whose rows lie one after another in data.
func FromSlice[T raw.Element](rows, cols int, data []T) (raw.MatrixOf[T], error) {
	if rows < 0 || cols < 0 || (cols > 0 && rows > len(data)/cols) || rows*cols != len(data) {
		return raw.MatrixOf[T]{}, fmt.Errorf("%w: %d values do not make a %d×%d matrix", ErrShape, len(data), rows, cols)
	}
	return raw.MatrixOf[T]{Rows: rows, Cols: cols, Stride: cols, Data: data}, nil
}

// Column returns the matrix whose only column is data, sharing its storage.
func Column[T raw.Element](data []T) raw.MatrixOf[T] { return Must(FromSlice(len(data), 1, data)) }

// Allocate returns a matrix of zeros, for a result that will overwrite them.
func Allocate[T raw.Element](rows, cols int) (raw.MatrixOf[T], error) {
	if rows < 0 || cols < 0 {
		return raw.MatrixOf[T]{}, fmt.Errorf("%w: %d×%d", ErrShape, rows, cols)
	}
	if err := memory.Check(bytesOf[T](rows, cols)); err != nil {
		return raw.MatrixOf[T]{}, fmt.Errorf("minplus: a %d×%d matrix: %w", rows, cols, err)
	}
	return raw.MatrixOf[T]{Rows: rows, Cols: cols, Stride: cols, Data: simd.Make[T](rows * cols)}, nil
}

// CheckRoom checks several n × n matrices at once. One at a time would not do:
// the system counts a matrix as free memory until it is written to.
func CheckRoom[T raw.Element](count, n int) error {
	if err := memory.Check(float64(count) * bytesOf[T](n, n)); err != nil {
		return fmt.Errorf("minplus: %d matrices of %d×%[2]d: %w", count, n, err)
	}
	return nil
}

func bytesOf[T raw.Element](rows, cols int) float64 {
	return float64(element.Size[T]()) * float64(rows) * float64(cols)
}

// New returns a matrix that is Inf everywhere.
func New[T raw.Element](rows, cols int) (raw.MatrixOf[T], error) {
	m, err := Allocate[T](rows, cols)
	simd.Fill(m, raw.InfOf[T]())
	return m, err
}

// SetIdentity puts 0 on the diagonal of a square matrix, and Inf elsewhere.
func SetIdentity[T raw.Element](m raw.MatrixOf[T]) {
	simd.Fill(m, raw.InfOf[T]())
	for i := range m.Rows {
		m.Row(i)[i] = 0
	}
}

// OutsideRows is the panic for a row that a matrix lacks.
func OutsideRows(i, rows, cols int) string {
	return fmt.Sprintf("minplus: row %d is outside a %d×%d matrix", i, rows, cols)
}

// View is m.View, but panics if the block reaches outside m.
func View[T raw.Element](m raw.MatrixOf[T], i, j, rows, cols int) raw.MatrixOf[T] {
	if min(i, j, rows, cols) < 0 || rows > m.Rows-i || cols > m.Cols-j {
		panic(fmt.Sprintf("minplus: a %d×%d view at (%d, %d) is outside a %d×%d matrix", rows, cols, i, j, m.Rows, m.Cols))
	}
	return m.View(i, j, rows, cols)
}

// Clone returns a copy that shares nothing with m.
func Clone[T raw.Element](m raw.MatrixOf[T]) (raw.MatrixOf[T], error) {
	c, err := Allocate[T](m.Rows, m.Cols)
	if err == nil {
		simd.Copy(c, m)
	}
	return c, err
}

// Transpose returns a new matrix whose rows are the columns of m.
func Transpose[T raw.Element](m raw.MatrixOf[T]) (raw.MatrixOf[T], error) {
	t, err := Allocate[T](m.Cols, m.Rows)
	if err == nil {
		simd.Transpose(simd.Best(), t, m)
	}
	return t, err
}

// Equal reports whether a and b have the same shape and entries.
func Equal[T raw.Element](a, b raw.MatrixOf[T]) bool {
	if !sameShape(a, b) {
		return false
	}
	for i := range a.Rows {
		if !slices.Equal(a.Row(i), b.Row(i)) {
			return false
		}
	}
	return true
}

func sameShape[T raw.Element](a, b raw.MatrixOf[T]) bool {
	return a.Rows == b.Rows && a.Cols == b.Cols
}
