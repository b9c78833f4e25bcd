package domination

// This file turns a certificate, which bounds the parameter for all large m and n, into formulas
// in n for one m.

import (
	"context"
	"math/big"
	"slices"

	"github.com/tropical/tropical/domination/internal/proof"
)

// SolveBounds returns two formulas between which the parameter lies for every n.
// For a tall graph they come from a certificate, and may differ. Otherwise both
// are the result of [Solve]. If they are equal, they are the same pointer. A formula
// has one rate of growth for all n, so for some n [Bounds] may be tighter.
func SolveBounds(ctx context.Context, p Problem, opts Options) (lower, upper *Formula, err error) {
	c, err := newCall(ctx, p, 0, opts)
	if err != nil {
		return nil, nil, err
	}
	file, err := c.certificate()
	if file != nil {
		lower, upper, err = c.boundingFormulas(file, false)
	}
	if lower != nil || err != nil {
		return lower, upper, err
	}
	lower, err = byMatrix(c, (*solver).formula)
	return lower, lower, c.explainNoBounds(err)
}

// provedFormula returns the formula for every n if a certificate proves it, and otherwise nil.
// A certificate does not give n0, so if that is wanted and the sweep fits, the result is nil too.
func (c *call) provedFormula() (*Formula, error) {
	file, err := c.certificate()
	if file == nil {
		return nil, err
	}
	if !c.valuesOnly {
		if _, err := c.withMethod(Sweep).fittingPlan(); err == nil {
			return nil, nil
		}
	}
	formula, _, err := c.boundingFormulas(file, true)
	return formula, err
}

// boundingFormulas returns bounds for the call's m and every n, as one pointer if they are equal.
// It returns nil if the certificate does not cover every large n. If needExact is set and the
// bounds do not meet, it records that in c.gap, and returns nil as soon as it can.
func (c *call) boundingFormulas(file *certificateFile, needExact bool) (lower, upper *Formula, err error) {
	list, err := c.boundsByResidue(file, needExact)
	if list == nil {
		return nil, nil, err
	}
	var below, above []proof.Form
	for _, b := range list {
		below, above = append(below, b.Lower.AtM(int64(c.problem.M))), append(above, b.Upper.AtM(int64(c.problem.M)))
	}
	bySlope := func(a, b proof.Form) int { return a.N.Cmp(b.N) }
	if lower, err = c.formulaOfLines(below, slices.MinFunc(below, bySlope).N); err != nil {
		return nil, nil, err
	}
	if upper, err = c.formulaOfLines(above, slices.MaxFunc(above, bySlope).N); err != nil {
		return nil, nil, err
	}
	if lower.B == upper.B && slices.Equal(lower.Alpha, upper.Alpha) {
		upper = lower
	} else if c.gap = needExact; c.gap {
		return nil, nil, nil
	}
	if err := c.addShortLengths(list, lower, upper); err != nil {
		return nil, nil, err
	}
	return lower, upper, nil
}

// boundsByResidue returns, at index r, checked bounds for the call's m and every large n ≡ r.
// It returns nil in the same cases as [call.boundingFormulas].
func (c *call) boundsByResidue(file *certificateFile, needExact bool) ([]*proof.Bounds, error) {
	m := int64(c.problem.M)
	coversLongGraphs := func(b proof.Bounds) bool { return b.M.Has(m) && len(b.Conditions) == 0 }
	if !file.hasEveryResidue(coversLongGraphs) { // that is quick to see, whereas checking a part may take seconds
		return nil, nil
	}
	list := make([]*proof.Bounds, file.modulus)
	for b, err := range c.checkedBounds(file, coversLongGraphs) {
		if err != nil {
			return nil, err
		}
		if list[b.N.Residue()] != nil {
			continue
		}
		list[b.N.Residue()] = &b
		const manyPeriods = 1000
		lower, upper := b.At(m, int64(b.N.Min+manyPeriods*b.N.Step))
		if c.gap = needExact && lower.Cmp(upper) != 0; c.gap {
			return nil, nil
		}
	}
	if slices.Contains(list, nil) { // a built-in part has failed its check
		return nil, nil
	}
	return list, nil
}

// formulaOfLines returns the formula ⌈slope·n + constant⌉, where the constant is that of
// lines[n mod len(lines)].
//
// The slope is first rounded down until one period adds an integer. That keeps a lower bound true
// and its formula short. It does not change an upper bound, since a seed's cost is an integer.
func (c *call) formulaOfLines(lines []proof.Form, slope *big.Rat) (f *Formula, err error) {
	f = &Formula{Problem: c.problem, A: len(lines), Alpha: make([]int64, len(lines)), Exceptions: map[int64]int64{}}
	perPeriod := new(big.Rat).Mul(slope, big.NewRat(int64(f.A), 1))
	if f.B, err = c.toInt64(proof.Floor(perPeriod)); err != nil {
		return nil, err
	}
	for n, line := range lines {
		line.N = big.NewRat(f.B, int64(f.A))
		value := proof.Ceil(line.At(0, int64(n)))
		if f.Alpha[n], err = c.toInt64(value.Sub(value, f.linear(int64(n)))); err != nil {
			return nil, err
		}
	}
	return f, nil
}

// addShortLengths makes some formulas true for the n that are too small for the bounds in
// list. It computes those values, and records the ones that differ as exceptions.
func (c *call) addShortLengths(list []*proof.Bounds, formulas ...*Formula) error {
	for _, b := range list {
		for n := b.N.Min - b.N.Step; n >= minLength(c.problem.Graph.closed()); n -= b.N.Step {
			value, err := noSetAsValue(Value(c.ctx, c.problem, int64(n), c.opts))
			if err != nil {
				return err
			}
			for _, f := range formulas {
				f.setValue(int64(n), value)
			}
		}
	}
	return nil
}
