package wide

import (
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/raw"
)

// Convert returns a copy of m with entries of type U, as in Convert[int64](m). Inf
// stays Inf, and no other value changes: the error names the first that would. A
// value out of range gives [ErrOverflow], and so does a finite value that would become
// Inf. One that would be rounded gives [ErrInexact].
func Convert[U, T Element](m *Matrix[T]) (*Matrix[U], error) {
	return wrap(algebra.Convert(m.raw, algebra.Exactly[U, T]))
}

// ConvertScaled is [Convert] with rounding. It multiplies each entry by scale,
// which must be positive and finite, and takes the nearest U; for an integer,
// halves go away from zero. With a scale of 1 it narrows float64 to float32.
//
// The product is that of float64, so 0.15 × 10 gives 1.5 and then 2. It is exact
// instead where U is an integer and the entry or the product reaches 2⁵².
func ConvertScaled[U, T Element](m *Matrix[T], scale float64) (*Matrix[U], error) {
	convert, err := algebra.Scaled[U, T](scale)
	if err != nil {
		return nil, err
	}
	return wrap(algebra.Convert(m.raw, convert))
}

// ConvertSparse is [Convert] for a sparse matrix.
func ConvertSparse[U, T Element](s *Sparse[T]) (*Sparse[U], error) {
	return wrapSparse(algebra.ConvertSparse[U](s.raw))
}

// FromMinplus returns a copy of m with entries of type T, as in
// FromMinplus[float32](m). It fails only for lack of memory.
func FromMinplus[T Element](m *minplus.Matrix) (*Matrix[T], error) {
	return Convert[T](&Matrix[int16]{raw.MatrixOf[int16](m.Raw())})
}

// ToMinplus returns a copy of m for package minplus, with the errors of [Convert].
func ToMinplus[T Element](m *Matrix[T]) (*minplus.Matrix, error) {
	narrow, err := Convert[int16](m)
	if err != nil {
		return nil, err
	}
	return minplus.FromSlice(narrow.raw.Rows, narrow.raw.Cols, narrow.raw.Data)
}
