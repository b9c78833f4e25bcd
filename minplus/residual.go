package minplus

import "github.com/tropical/tropical/minplus/internal/algebra"

// Residuate returns the principal solution of a ⊗ x = b, the least x for which
// a ⊗ x ≥ b in every entry, and whether a ⊗ x equals b. If it does not, no
// vector solves the system.
//
// x[j] is the greatest b[i] − a(i, j) over the finite entries of column j, and
// Inf if one of those b[i] is. A column that is all Inf leaves x[j] free, with
// no least value; it is given as Inf. A finite x[j] that is out of range gives
// an [*OverflowError] for entry (j, 0).
func Residuate(a *Matrix, b []int16) (x []int16, solves bool, err error) {
	return algebra.Residuate(*a.generic(), b)
}
