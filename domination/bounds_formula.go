package domination

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/tropical/tropical/domination/internal/proof"
)

// SolveBounds returns two formulas between which the parameter lies for every n.
// For a tall graph they come from a certificate, and may differ. Otherwise both
// are the result of [Solve]. If they are equal, they are the same pointer. A formula
// has one rate of growth for all n, so for some n [Bounds] may be closer.
func SolveBounds(ctx context.Context, p Problem, opts Options) (lower, upper *Formula, err error) {
	c, err := newCall(ctx, p, 0, opts)
	if err != nil {
		return nil, nil, err
	}
	if lower, upper, err = c.boundingFormulas(); err != nil {
		return nil, nil, err
	}
	if lower == nil {
		lower, err = c.matrixFormula()
		return lower, lower, c.explainNoBounds(err)
	}
	if err := c.addShortLengths(lower, upper); err != nil {
		return nil, nil, err
	}
	return lower, upper, nil
}

// provedFormula returns the formula for every n if a certificate proves it, and
// otherwise nil. It gives way to the sweep where that fits and n0 is wanted.
func (c *call) provedFormula() (*Formula, error) {
	found, err := c.certificate()
	if found == nil || !c.valuesOnly && sweepFits(c.ctx, c.problem, c.opts) {
		return nil, err
	}
	if c.gap, err = c.hasGap(found); c.gap || err != nil {
		return nil, err
	}
	lower, upper, err := c.boundingFormulas()
	if c.gap = lower != upper; c.gap || lower == nil {
		return nil, err
	}
	if err := c.addShortLengths(lower); err != nil {
		return nil, err
	}
	return lower, nil
}

// coversLongGraphs returns a test for the bounds that hold for the call's m, and for every
// large n with a given residue.
func (c *call) coversLongGraphs(residue int) func(proof.Bounds) bool {
	return func(b proof.Bounds) bool {
		return b.N.Residue() == residue && b.M.Has(int64(c.problem.M)) && len(b.Conditions) == 0
	}
}

// boundsByResidue returns checked bounds for the call's m and one residue of n, or nil.
func (c *call) boundsByResidue(found *certified, residue int) (*proof.Bounds, error) {
	list, err := c.proveWhere(found, c.coversLongGraphs(residue))
	if len(list) == 0 {
		return nil, err
	}
	return &list[0], nil
}

// hasGap reports whether the bounds for the call's m fail to meet at some large n.
// It starts with the lowest strips, so that a refusal need not wait for the tallest.
func (c *call) hasGap(found *certified) (bool, error) {
	parts := slices.Clone(found.parts)
	slices.SortStableFunc(parts, func(a, b *part) int { return len(a.Border) - len(b.Border) })
	for _, p := range parts {
		b, err := c.boundsByResidue(found, p.seeds[0].N.Residue())
		if b == nil {
			return false, err
		}
		const manyPeriods = 1000
		if lower, upper := b.At(int64(c.problem.M), int64(b.N.Min+manyPeriods*b.N.Step)); lower.Cmp(upper) != 0 {
			return true, nil
		}
	}
	return false, nil
}

// boundingFormulas returns the bounds for the call's m, or nil unless they cover
// every large n. They are one pointer if they are equal. They hold for all n
// only after [call.addShortLengths].
func (c *call) boundingFormulas() (lower, upper *Formula, err error) {
	found, err := c.certificate()
	if found == nil {
		return nil, nil, err
	}
	m := int64(c.problem.M)
	var below, above []proof.Line
	for residue := range found.modulus {
		b, err := c.boundsByResidue(found, residue)
		if b == nil {
			return nil, nil, err
		}
		below, above = append(below, b.Lower.Row(m)), append(above, b.Upper.Row(m))
	}
	bySlope := func(a, b proof.Line) int { return a.Slope.Cmp(b.Slope) }
	if lower, err = c.linesFormula(below, slices.MinFunc(below, bySlope).Slope); err != nil {
		return nil, nil, err
	}
	if upper, err = c.linesFormula(above, slices.MaxFunc(above, bySlope).Slope); err != nil {
		return nil, nil, err
	}
	if lower.A == upper.A && lower.B == upper.B && slices.Equal(lower.Alpha, upper.Alpha) {
		upper = lower
	}
	return lower, upper, nil
}

// linesFormula returns ⌈slope·n + offset⌉, with the offset of the line for n's residue.
// The slope is first rounded down until one period adds an integer. That keeps a lower
// bound true and its formula short, and does nothing to an upper one, a seed's cost.
func (c *call) linesFormula(lines []proof.Line, slope *big.Rat) (f *Formula, err error) {
	f = &Formula{Problem: c.problem, A: len(lines), Exceptions: map[int64]int64{}}
	growth := new(big.Int).Mul(slope.Num(), big.NewInt(int64(f.A)))
	if f.B, err = c.toInt64(growth.Div(growth, slope.Denom())); err != nil {
		return nil, err
	}
	slope = big.NewRat(f.B, int64(f.A))
	f.Alpha = make([]int64, f.A)
	for n := range int64(f.A) {
		value := proof.Ceil(proof.Line{Slope: slope, Offset: lines[n].Offset}.At(n))
		if f.Alpha[n], err = c.toInt64(value.Sub(value, f.linear(n))); err != nil {
			return nil, err
		}
	}
	return f, nil
}

// addShortLengths makes bounding formulas true where n is too small for the
// certificate, with the values from the other side of the graph.
func (c *call) addShortLengths(formulas ...*Formula) error {
	found, err := c.certificate()
	if err != nil {
		return err
	}
	for residue := range found.modulus {
		b, err := c.boundsByResidue(found, residue)
		if b == nil {
			return err
		}
		for n := int64(b.N.Min - b.N.Step); n >= shortest(c.problem.Graph.closed()); n -= int64(b.N.Step) {
			value, err := Value(c.ctx, c.problem, n, c.opts)
			if errors.Is(err, ErrNoSet) {
				value, err = NoSet, nil
			}
			if err != nil {
				return err
			}
			for _, f := range formulas {
				if regular, fits := f.regular(n); !fits || regular != value {
					f.Exceptions[n] = value
				}
			}
		}
	}
	return nil
}
