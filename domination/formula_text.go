package domination

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
)

// String writes the right-hand side on one line, in lowest terms, such as
// "⌈7n/4⌉ + 1 if n ≡ 4, 5 (mod 8); ⌈7n/4⌉ otherwise". It is empty for the zero Formula.
func (f *Formula) String() string { return strings.Join(f.cases(&plainText), "; ") }

// LaTeX writes the right-hand side for math mode, with long lists of residues
// broken to fit the width of an article. It needs package amsmath.
func (f *Formula) LaTeX() string {
	cases := f.cases(&latex)
	if len(cases) <= 1 {
		return strings.Join(cases, "")
	}
	return "\\begin{cases}\n  " + strings.Join(cases, " \\\\\n  ") + "\n\\end{cases}"
}

// cases writes the exceptions, then a case for each value of Alpha but the most common, and
// last the case for that. The first case that applies holds.
func (f *Formula) cases(w *notation) (cases []string) {
	if !f.wellFormed() {
		return nil
	}
	for _, n := range slices.Sorted(maps.Keys(f.Exceptions)) {
		cases = append(cases, w.linear(new(big.Rat), f.Exceptions[n])+w.caseIf+fmt.Sprint("n = ", n))
	}
	rate := big.NewRat(f.B, int64(f.A))
	modulus, residues := groupResidues(f.Alpha[:f.A])
	alphas := slices.Sorted(maps.Keys(residues))
	usual := slices.MaxFunc(alphas, func(a, b int64) int { return len(residues[a]) - len(residues[b]) })
	for _, alpha := range alphas {
		if alpha != usual {
			cases = append(cases, w.linear(rate, alpha)+w.caseIf+w.congruence("n", residues[alpha], modulus, w.caseListBreak))
		}
	}
	if len(cases) == 0 {
		return []string{w.linear(rate, usual)}
	}
	return append(cases, w.linear(rate, usual)+w.caseOtherwise)
}

// linear writes ⌈rate·n⌉ + constant. The constant may be [NoSet].
func (w *notation) linear(rate *big.Rat, constant int64) string {
	if constant == NoSet {
		return w.noSet
	}
	growth := w.intTerm(rate.Num().Int64(), "n")
	if !rate.IsInt() {
		growth = fmt.Sprintf(w.ceiling, fmt.Sprintf(w.fraction, w.sum(growth), rate.Denom()))
	}
	return w.sum(growth, w.intTerm(constant, ""))
}
