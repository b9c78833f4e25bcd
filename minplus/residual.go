package minplus

import (
	"fmt"
	"math"

	"github.com/tropical/tropical/minplus/raw"
)

// Residuate returns the principal solution of a ⊗ x = b, the least x for which
// a ⊗ x ≥ b in every entry, and whether a ⊗ x equals b. If it does not, no
// vector solves the system.
//
// x[j] is the greatest b[i] − a(i, j) over the finite entries of column j, and
// Inf if one of those b[i] is. A column that is all Inf leaves x[j] free, with
// no least value; it is given as Inf. If a finite x[j] is out of range, the
// error is an [*OverflowError] for entry (j, 0).
func Residuate(a *Matrix, b []int16) (x []int16, solves bool, err error) {
	rows, cols := a.Dims()
	if len(b) != rows {
		return nil, false, fmt.Errorf("%w: a right-hand side of %d entries for a %d×%d matrix", ErrShape, len(b), rows, cols)
	}
	x = make([]int16, cols)
	for j, bound := range residualBounds(a, b) {
		switch {
		case bound == math.MinInt32 || bound == math.MaxInt32:
			x[j] = Inf
		case bound < raw.Least || bound > raw.Greatest:
			return nil, false, &OverflowError{Row: j, Value: int64(bound)}
		default:
			x[j] = int16(bound)
		}
	}
	// The product itself could overflow where it misses b, so it is not formed.
	for i, want := range b {
		if want != Inf && !attains(a.raw.Row(i), x, want) {
			return x, false, nil
		}
	}
	return x, true, nil
}

// residualBounds is the principal solution, with the ends of int32 for ±∞.
func residualBounds(a *Matrix, b []int16) []int32 {
	bounds := make([]int32, a.raw.Cols)
	for j := range bounds {
		bounds[j] = math.MinInt32
	}
	for i, want := range b {
		for j, w := range a.raw.Row(i) {
			switch {
			case w == Inf:
			case want == Inf:
				bounds[j] = math.MaxInt32
			default:
				bounds[j] = max(bounds[j], int32(want)-int32(w))
			}
		}
	}
	return bounds
}

func attains(row, x []int16, want int16) bool {
	for j, w := range row {
		if sumsTo(w, x[j], want) {
			return true
		}
	}
	return false
}
