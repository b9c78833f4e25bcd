package maxplus

import (
	"errors"
	"math/big"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/wide"
)

// Convert returns a copy of m with entries of type U, as in Convert[int64](m). NegInf
// stays NegInf, and no other value changes: the error names the first that would. A value
// out of range gives [ErrOverflow], and one that would be rounded gives [ErrInexact].
func Convert[U, T wide.Element](m *Matrix[T]) (*Matrix[U], error) {
	return allocated(algebra.Convert(m.negated.Raw(), onNegated(algebra.Exactly[U, T])))
}

// ConvertScaled is [Convert] with rounding. It multiplies each entry by scale, and rounds
// as [wide.ConvertScaled] does.
func ConvertScaled[U, T wide.Element](m *Matrix[T], scale float64) (*Matrix[U], error) {
	convert, err := algebra.Scaled[U, T](scale)
	if err != nil {
		return nil, err
	}
	return allocated(algebra.Convert(m.negated.Raw(), onNegated(convert)))
}

// ConvertSparse is [Convert] for a sparse matrix.
func ConvertSparse[U, T wide.Element](s *Sparse[T]) (*Sparse[U], error) {
	convert := onNegated(algebra.Exactly[U, T])
	for e := range s.negated.All() { // for the errors of this package
		if _, err := convert(e.Row, e.Col, e.Value); err != nil {
			return nil, err
		}
	}
	return sparseResult(wide.ConvertSparse[U](&s.negated))
}

// onNegated adapts a conversion to the negatives that a matrix stores.
func onNegated[U, T wide.Element](convert algebra.Conversion[U, T]) algebra.Conversion[U, T] {
	return func(row, col int, v T) (U, error) {
		u, err := convert(row, col, v)
		if err == nil && u == simd.Least[U]() {
			err = &OverflowError{Row: row, Col: col, Value: int64(u)}
		}
		if err == nil {
			return u, nil
		}
		// An overflow names the new type, and an inexact value has the old one.
		if errors.Is(err, ErrOverflow) {
			return 0, negateError[U](err)
		}
		return 0, negateError[T](err)
	}
}

// FromWide returns the graph of m as a (max,+) matrix: Inf becomes NegInf, and the finite
// entries keep their values. The two least integers are not finite here, and give
// [ErrOverflow].
func FromWide[T wide.Element](m *wide.Matrix[T]) (*Matrix[T], error) {
	return allocated(algebra.Convert(m.Raw(), negateFinite[T]))
}

// ToWide is the inverse of [FromWide]. The greatest integer is not finite in package wide,
// and gives [ErrOverflow].
func ToWide[T wide.Element](m *Matrix[T]) (*wide.Matrix[T], error) {
	negated, err := allocated(algebra.Convert(m.negated.Raw(), negateFinite[T]))
	if e, ok := errors.AsType[*OverflowError](err); ok {
		return nil, raw.Overflow(e.Row, e.Col, wide.Inf[T](), 0)
	}
	if err != nil {
		return nil, negateError[T](err)
	}
	return &negated.negated, nil
}

// negateFinite is the conversion between the stored negatives and the (min,+) matrix of the same graph.
func negateFinite[T wide.Element](row, col int, v T) (T, error) {
	switch {
	case v == wide.Inf[T]():
		return v, nil
	case element.Invalid(v):
		return 0, &ValueError{Row: row, Col: col, Value: float64(v)}
	case v <= NegInf[T]():
		return 0, algebra.NegatedOverflow[T](row, col, new(big.Float).Neg(new(big.Float).SetInt64(int64(v))))
	}
	return algebra.Negate(v), nil
}
