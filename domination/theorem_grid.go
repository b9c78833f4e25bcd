package domination

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/tropical/tropical/domination/internal/proof"
)

// A theorem on grids has a case for each pair of residues of m and n. This file writes
// them as one formula, where they allow it.

// isOneFormulaButForConstants reports whether there is exactly one case for each pair of
// residues, and all are exact integers that differ only in their constant terms.
func (t *Theorem) isOneFormulaButForConstants() bool {
	if len(t.Cases) == 0 {
		return false
	}
	first, seen := t.Cases[0], map[[2]int]bool{}
	common := first.Upper.coefficients()
	for _, c := range t.Cases {
		own := c.Upper.coefficients()
		sameModuli := c.StepM == first.StepM && c.Modulus == first.Modulus
		holdsThroughout := c.Exact && len(c.Conditions) == 0 && len(c.Exceptions) == 0
		if !sameModuli || !holdsThroughout || !equalRats(own[:3], common[:3]) || !c.Upper.isIntegerOn(c) {
			return false
		}
		seen[[2]int{c.residueM(), c.Residue}] = true
	}
	return len(seen) == len(t.Cases) && len(seen) == first.StepM*first.Modulus
}

// commonFormula writes a theorem for which [Theorem.isOneFormulaButForConstants] holds. It
// rounds up the expression of one case, chosen so that the fewest others are exceptions.
func (t *Theorem) commonFormula(w wording, name string) []string {
	exceptionsTo := func(e Expression) (lines []string) {
		for _, c := range t.Cases {
			if add := c.Upper.at(c.MinM, c.MinN) - e.at(c.MinM, c.MinN); add != 0 {
				lines = append(lines, w.but(add)+w.restrictions(c))
			}
		}
		return lines
	}
	best := slices.MinFunc(t.Cases, func(a, b Case) int { return len(exceptionsTo(a.Upper)) - len(exceptionsTo(b.Upper)) })
	m, n := t.leastSizes()
	return append([]string{name + " = " + w.factored(best.Upper), fmt.Sprintf(w.forSizes, m, n)}, exceptionsTo(best.Upper)...)
}

// factored writes an expression as ⌊a(m + s)(n + s) + fraction⌋ + integer, which is usual
// for grids, if it has that form with a whole number s > 0.
func (w wording) factored(e Expression) string {
	if e.MN <= 0 || e.M != e.N || e.M <= 0 || e.M%e.MN != 0 || e.Divisor < 2 {
		return fmt.Sprintf(w.ceiling, w.sum(e, ""))
	}
	// For an integer x, ⌈x/d⌉ = ⌊(x + d − 1)/d⌋.
	s := e.M / e.MN
	rest := big.NewRat(e.Constant-e.MN*s*s+e.Divisor-1, e.Divisor)
	integer := new(big.Rat).SetInt(proof.Floor(rest))
	zero := new(big.Rat)
	product := w.term(zero, big.NewRat(e.MN, e.Divisor), "", fmt.Sprintf("(m + %d)(n + %[1]d)", s))
	fraction := w.term(zero, rest.Sub(rest, integer), "", "")
	return fmt.Sprintf(w.floor, w.join(product, fraction)) + w.term(zero, integer, "", "")
}
