package minplus

import (
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/raw"
)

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
