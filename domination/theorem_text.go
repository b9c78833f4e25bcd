package domination

// This file states a theorem. In general each case gets its own formula. But the cases of a theorem
// on cylinders often merge into one formula with r = n mod Modulus, and those of a theorem on
// grids into one formula with a few exceptions.

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/tropical/tropical/domination/internal/proof"
)

// String states the theorem in several lines, such as
//
//	γ2(P_m □ C_n) = ⌈(m + 2)n/3 + r(m − 7)/6⌉
//	  for m ≥ 8 and n ≥ 3, where r = n mod 3
//	  but 1 more if n = 5 and m ≡ 0 (mod 2)
func (t *Theorem) String() string { return strings.Join(t.lines(&plainText, t.Symbol), "\n") }

// LaTeX states the theorem for math mode, with the parameter's symbol as given in
// LaTeX, such as `\gamma_2`. It needs packages amsmath and amssymb.
func (t *Theorem) LaTeX(symbol string) string {
	return "\\begin{aligned}\n  & " + strings.Join(t.lines(&latex, symbol), latexNewLine) + "\n\\end{aligned}"
}

// name writes the left-hand side, such as "γ2(P_m □ C_n)".
func (t *Theorem) name(w *notation, symbol string) string {
	return fmt.Sprintf(w.name, symbol, factorLetter(t.Graph.ring()), factorLetter(t.Graph.closed()))
}

func (t *Theorem) lines(w *notation, symbol string) (lines []string) {
	name := t.name(w, symbol)
	switch {
	case t.Graph == Cylinder && t.isLinearInResidue():
		return t.residueFormula(w, name)
	case t.differsOnlyInConstants():
		return t.commonFormula(w, name)
	}
	for _, c := range t.Cases {
		statement := func(relation string, e Expression) string {
			return name + " " + relation + " " + w.expression(e, "", !e.isIntegerOn(c))
		}
		if c.Exact {
			lines = append(lines, statement("=", c.Upper))
		} else {
			lines = append(lines, statement(w.atLeast, c.Lower), statement(w.atMost, c.Upper))
		}
		sizes := fmt.Sprintf(w.forSizes, c.MinM, c.MinN)
		if restrictions := w.restrictions(c); restrictions != "" {
			sizes += w.with + restrictions
		}
		lines = append(lines, sizes)
		lines = append(lines, w.exceptions(c)...)
	}
	if t.Graph != Cylinder && len(lines) > 0 {
		lines = append(lines, w.likewiseTransposed)
	}
	return lines
}

// commonSizes writes the least m and n from which every case holds, for a theorem that has a
// case for every residue.
func (t *Theorem) commonSizes(w *notation) string {
	m, n := minLength(t.Graph.ring()), minLength(t.Graph.closed())
	for _, c := range t.Cases {
		// No number of the case's residue lies between Min − step and Min.
		m, n = max(m, c.MinM-c.stepM()+1), max(n, c.MinN-c.Modulus+1)
	}
	return fmt.Sprintf(w.forSizes, m, n)
}

// isLinearInResidue reports whether there is an exact case for every residue r of n, and they all
// have the form a·mn + b·n + r(c·m + d), with the same a, b, c and d.
func (t *Theorem) isLinearInResidue() bool {
	if len(t.Cases) < 2 || len(t.Cases) != t.Cases[0].Modulus {
		return false
	}
	for r, c := range t.Cases {
		expected := t.Cases[1].Upper.form()
		expected.M.Mul(expected.M, big.NewRat(int64(r), 1))
		expected.Constant.Mul(expected.Constant, big.NewRat(int64(r), 1))
		diff, isConstant := c.Upper.form().ConstantDiff(expected)
		if !c.Exact || c.Residue != r || c.MinM != t.Cases[0].MinM || !isConstant || diff.Sign() != 0 {
			return false
		}
	}
	return true
}

// residueFormula writes a theorem for which [Theorem.isLinearInResidue] holds.
func (t *Theorem) residueFormula(w *notation, name string) []string {
	unit := t.Cases[1] // the case r = 1
	needsRounding := slices.ContainsFunc(t.Cases, func(c Case) bool { return !c.Upper.isIntegerOn(c) })
	lines := []string{name + " = " + w.expression(unit.Upper, "r", needsRounding), t.commonSizes(w)}
	if mentionsR := unit.Upper.M != 0 || unit.Upper.Constant != 0; mentionsR {
		lines[1] += fmt.Sprintf(w.whereR, unit.Modulus)
	}
	for _, c := range t.Cases {
		lines = append(lines, w.exceptions(c)...)
	}
	return lines
}

// differsOnlyInConstants reports whether there is exactly one case for each pair of residues
// of m and n, and all are exact integers that differ only in their constant terms.
func (t *Theorem) differsOnlyInConstants() bool {
	if len(t.Cases) == 0 {
		return false
	}
	first, seen := t.Cases[0], map[[2]int]bool{}
	for _, c := range t.Cases {
		_, sameTerms := c.Upper.form().ConstantDiff(first.Upper.form())
		sameModuli := c.StepM == first.StepM && c.Modulus == first.Modulus
		holdsThroughout := c.Exact && len(c.Conditions) == 0 && len(c.Exceptions) == 0
		if !sameTerms || !sameModuli || !holdsThroughout || !c.Upper.isIntegerOn(c) {
			return false
		}
		seen[[2]int{c.residueM(), c.Residue}] = true
	}
	return len(seen) == len(t.Cases) && len(seen) == first.StepM*first.Modulus
}

// commonFormula writes a theorem for which [Theorem.differsOnlyInConstants] holds. It rounds up
// the expression of one case, chosen so that as few other cases as possible are exceptions.
func (t *Theorem) commonFormula(w *notation, name string) []string {
	exceptionsTo := func(e Expression) (lines []string) {
		for _, c := range t.Cases {
			if add := c.Upper.at(c.MinM, c.MinN) - e.at(c.MinM, c.MinN); add != 0 {
				lines = append(lines, w.exceptionBy(add)+w.restrictions(c))
			}
		}
		return lines
	}
	best := slices.MinFunc(t.Cases, func(a, b Case) int { return len(exceptionsTo(a.Upper)) - len(exceptionsTo(b.Upper)) })
	return append([]string{name + " = " + w.symmetric(best.Upper), t.commonSizes(w)}, exceptionsTo(best.Upper)...)
}

// isIntegerOn reports whether the expression needs no rounding on a case. A bilinear function
// that is an integer at the corners of one cell of a lattice is an integer at all its points.
func (e Expression) isIntegerOn(c Case) bool {
	for _, m := range [...]int{c.MinM, c.MinM + c.stepM()} {
		if !e.fraction(m, c.Residue).IsInt() || !e.fraction(m, c.Residue+c.Modulus).IsInt() {
			return false
		}
	}
	return true
}

// expression writes e as a term with n and a term without, such as "(m + 2)n/3 + r(m − 7)/6". The
// second term gets an extra factor, which is "r" in that example.
func (w *notation) expression(e Expression, factor string, roundUp bool) string {
	f := e.form()
	withN, withNFactor := w.factorise(f.MN, f.N)
	withoutN, withoutNFactor := w.factorise(f.M, f.Constant)
	text := w.sum(w.term(withN, withNFactor+"n"), w.term(withoutN, factor+withoutNFactor))
	if roundUp {
		return fmt.Sprintf(w.ceiling, text)
	}
	return text
}

// factorise returns a·m + b as a coefficient times a factor. That is "(pm + q)" with coprime
// integers p > 0 and q, or just "m", or empty.
func (w *notation) factorise(a, b *big.Rat) (coefficient *big.Rat, factor string) {
	switch {
	case a.Sign() == 0:
		return b, ""
	case b.Sign() == 0:
		return a, "m"
	}
	ratio := new(big.Rat).Quo(b, a)
	p, q := new(big.Rat).SetInt(ratio.Denom()), new(big.Rat).SetInt(ratio.Num())
	return new(big.Rat).Quo(a, p), "(" + w.sum(w.term(p, "m"), w.term(q, "")) + ")"
}

// symmetric writes an expression as ⌊a(m + s)(n + s) + fraction⌋ + integer, as is usual for grids,
// if it has that form with an integer s > 0.
func (w *notation) symmetric(e Expression) string {
	if hasForm := e.MN > 0 && e.M > 0 && e.M == e.N && e.M%e.MN == 0 && e.Divisor > 1; !hasForm {
		return w.expression(e, "", true)
	}
	// For an integer x, ⌈x/d⌉ = ⌊(x + d − 1)/d⌋.
	s := e.M / e.MN
	rest := big.NewRat(e.Constant-e.MN*s*s+e.Divisor-1, e.Divisor)
	integer := new(big.Rat).SetInt(proof.Floor(rest))
	product := w.term(big.NewRat(e.MN, e.Divisor), fmt.Sprintf("(m + %d)(n + %[1]d)", s))
	return fmt.Sprintf(w.floor, w.sum(product, w.term(rest.Sub(rest, integer), ""))) + w.term(integer, "")
}

// restrictions writes the congruences and conditions of a case.
func (w *notation) restrictions(c Case) string {
	var list []string
	if c.StepM > 1 {
		list = append(list, fmt.Sprintf(w.congruent, "m", fmt.Sprint(c.residueM()), c.StepM))
	}
	if c.Modulus > 1 {
		list = append(list, fmt.Sprintf(w.congruent, "n", fmt.Sprint(c.Residue), c.Modulus))
	}
	for _, e := range c.Conditions {
		// To write e ≥ 0 as in "n ≤ 2m − 1", move the negative multiples of m and n to the left.
		left := w.sum(w.intTerm(max(0, -e.M), "m"), w.intTerm(max(0, -e.N), "n"))
		right := w.sum(w.intTerm(max(0, e.M), "m"), w.intTerm(max(0, e.N), "n"), w.intTerm(e.Constant, ""))
		list = append(list, left+" "+w.atMost+" "+right)
	}
	return strings.Join(list, w.and)
}

// exceptionBy begins the line of an exception, such as "but 1 less if ".
func (w *notation) exceptionBy(add int64) string {
	if add < 0 {
		return fmt.Sprintf(w.exception, -add, "less")
	}
	return fmt.Sprintf(w.exception, add, "more")
}

func (w *notation) exceptions(c Case) (lines []string) {
	for _, e := range c.Exceptions {
		line := w.exceptionBy(e.Add) + fmt.Sprint("n = ", e.N)
		if e.Modulus > 1 {
			line += w.and + w.congruence("m", e.Residues, e.Modulus, ", ")
		}
		lines = append(lines, line)
	}
	return lines
}
