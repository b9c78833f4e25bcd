package proof

import (
	"fmt"
	"math/big"
	"slices"
)

// Progression is the numbers Min, Min + Step, Min + 2·Step and so on.
type Progression struct{ Min, Step int }

// Has reports whether x is in the progression.
func (p Progression) Has(x int64) bool {
	return x >= int64(p.Min) && (x-int64(p.Min))%int64(p.Step) == 0
}

// Residue returns the residue of the progression's numbers modulo its step.
func (p Progression) Residue() int { return p.Min % p.Step }

// from leaves out the numbers below least.
func (p Progression) from(least int) Progression {
	for p.Min < least {
		p.Min += p.Step
	}
	return p
}

// Bounds says that Lower ≤ γ(m, n) ≤ Upper for every m in M and n in N at which none
// of the Conditions is negative. Upper is the cost of one seed, and so an integer.
type Bounds struct {
	M, N         Progression
	Conditions   []Form // linear, and only for tori
	Lower, Upper Form

	seed            Seed
	middles, slants Form // the numbers of copies of those blocks in the stretch with m rows and n columns
}

// Covers reports whether the bounds hold for m rows of n vertices.
func (b Bounds) Covers(m, n int64) bool {
	isNegative := func(condition Form) bool { return condition.At(m, n).Sign() < 0 }
	return b.M.Has(m) && b.N.Has(n) && !slices.ContainsFunc(b.Conditions, isNegative)
}

// At returns the bounds on γ(m, n) for a graph that is covered. The lower one
// is rounded up, since γ is an integer.
func (b Bounds) At(m, n int64) (lower, upper *big.Int) {
	return Ceil(b.Lower.At(m, n)), Ceil(b.Upper.At(m, n))
}

// Exact reports whether the bounds meet on every graph that they cover. They do if
// the upper bound, an integer, exceeds the lower by a constant in [0, 1).
func (b Bounds) Exact() bool {
	gap, isConstant := b.Upper.ConstantDiff(b.Lower)
	return isConstant && gap.Sign() >= 0 && gap.Cmp(big.NewRat(1, 1)) < 0
}

// checkConsistent looks for a graph on which the lower bound exceeds the upper.
//
// Their difference is linear in each of m and n, so on a rectangle of sizes it is least
// at a corner. The rectangle tried here reaches beyond any size that can be asked for.
// Conditions may cut its corners off, so some sizes in between are tried as well.
func (b Bounds) checkConsistent() error {
	const far = 1 << 50
	steps := []int64{0, 1, 2, 3, far, 2 * far, 3 * far}
	for _, down := range steps {
		for _, across := range steps {
			m, n := int64(b.M.Min)+down*int64(b.M.Step), int64(b.N.Min)+across*int64(b.N.Step)
			if !b.Covers(m, n) {
				continue
			}
			if lower, upper := b.At(m, n); lower.Cmp(upper) > 0 {
				return Contradiction(m, n, lower, upper)
			}
		}
	}
	return nil
}

// Contradiction returns the error for a lower bound that exceeds an upper bound.
func Contradiction(m, n int64, lower, upper *big.Int) error {
	return fmt.Errorf("%w: at least %v and at most %v for m = %d and n = %d", ErrContradiction, lower, upper, m, n)
}
