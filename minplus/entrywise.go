package minplus

import (
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/raw"
)

// Min returns a ⊕ b, the entrywise minimum.
func Min(a, b *Matrix) (*Matrix, error) { return wrap(algebra.Min(*a.generic(), *b.generic())) }

// Scale returns s ⊗ a: s added to every entry, with Inf staying Inf.
func Scale(s int16, a *Matrix) (*Matrix, error) { return wrap(algebra.Scale(s, *a.generic())) }

// Trace returns the least diagonal entry of a square matrix, Inf if it is 0×0.
func Trace(a *Matrix) (int16, error) { return algebra.Trace(*a.generic()) }

// ConstantDiff reports whether a is b with one finite constant added to every
// entry, and returns that constant. Inf must stand at the same places in both;
// if it stands everywhere, the constant is 0. Different shapes give false.
func ConstantDiff(a, b *Matrix) (diff int, ok bool) {
	if a.raw.Rows != b.raw.Rows || a.raw.Cols != b.raw.Cols {
		return 0, false
	}
	known := false
	for i := range a.raw.Rows {
		other := b.raw.Row(i)
		for j, x := range a.raw.Row(i) {
			switch y := other[j]; {
			case x == Inf || y == Inf:
				if x != y {
					return 0, false
				}
			case !known:
				diff, known = int(x)-int(y), true
			case int(x)-int(y) != diff:
				return 0, false
			}
		}
	}
	return diff, true
}

// Negate returns a with the sign of every finite entry changed. Inf stays Inf.
//
// To compute in (max,+), write Inf for −∞, negate the operands, and negate the
// result; or use package wide/maxplus, which does that for you. Entries
// must lie in −32766…32766: the negatives of −32767 and −32768 are out of range,
// and give an [*OverflowError].
func Negate(a *Matrix) (*Matrix, error) {
	negated, err := wrap(algebra.Allocate[int16](a.Dims()))
	if err != nil {
		return nil, err
	}
	for i := range a.raw.Rows {
		row := negated.raw.Row(i)
		for j, v := range a.raw.Row(i) {
			if v < -raw.Greatest {
				return nil, &OverflowError{Row: i, Col: j, Value: -int64(v)}
			}
			negative := -v
			if v == Inf {
				negative = Inf
			}
			row[j] = negative
		}
	}
	return negated, nil
}
