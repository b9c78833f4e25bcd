package proof

// This file proves lower bounds for cylinders and tori. A strip is a few adjacent rows of the
// graph, and has a weight for each row. Its weighted cost is the sum of each row's cost times
// the row's weight. A matrix gives the least weighted cost of a strip for every number n of columns.
// Copies of the strips are laid over the graph so that the weights on every row add up to the same
// total W. Then W times the cost of any labelling is the sum of its weighted costs in the strips.

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/walk"
)

const (
	// maxWeight keeps sums of weights far from overflow.
	maxWeight = 10000
	// maxPower is how far the powers of a strip's matrix are followed.
	maxPower = 10000
)

// BorderFor returns the weights that a border strip of the given height must have, so that with
// the inner strips the weights on every row add up to the same total.
func BorderFor(inner []int, height int) []int {
	margin := height - len(inner) + 1
	border := make([]int, height)
	for row := range border {
		// The inner strips, which start at row margin or lower, put their weights number
		// 0 to row − margin on this row. The border strip must supply the sum of the others.
		border[row] = sum(inner[max(0, row-margin+1):])
	}
	return border
}

func sum(weights []int) (total int) {
	for _, weight := range weights {
		total += weight
	}
	return total
}

// leastHeight returns the m at which the two border strips cover the cylinder alone.
func (c Certificate) leastHeight() int { return 2*len(c.Border) - len(c.Inner) + 1 }

// addLower proves the lower bounds for a cylinder or torus.
//
// Let the inner strip have k rows with weights that add up to W, and let inner(n) be
// the least that it can cost with n columns. On a torus with m ≥ k, lay an inner strip
// at each of the m heights. The weights on each row then add up to W, so W times the
// cost of a valid labelling is the sum of its weighted costs in the strips:
//
//	W·γ(m, n) ≥ m·inner(n).
//
// On a cylinder, lay the border strip, of h ≥ k rows, on the top and its mirror image on
// the bottom. Lay an inner strip at every height at which it keeps clear of the h − k + 1
// outermost rows on both sides: m − m1 of them, if m ≥ m1 = 2h − k + 1. If the inner
// weights are symmetric and the border weights are those of BorderFor, the weights on
// each row again add up to W:
//
//	W·γ(m, n) ≥ 2·border(n) + (m − m1)·inner(n).
func (c Certificate) addLower(ctx context.Context, table *Table, list []Bounds, resources Resources) error {
	inner, err := leastCosts(ctx, table, c.Inner, false, list, resources)
	if err != nil {
		return fmt.Errorf("the inner strip: %w", err)
	}
	var border []Form
	if c.Graph == Cylinder {
		if border, err = leastCosts(ctx, table, c.Border, true, list, resources); err != nil {
			return fmt.Errorf("the border strip: %w", err)
		}
	}
	for i := range list {
		weighted := inner[i].timesRows(0)
		if c.Graph == Cylinder {
			weighted = inner[i].timesRows(c.leastHeight()).plus(2, border[i])
		}
		list[i].Lower = weighted.over(sum(c.Inner))
	}
	return nil
}

// checkInner checks the weights of the inner strip.
func (c Certificate) checkInner(rule Rule) error {
	switch {
	case len(c.Inner) < 1 || len(c.Inner) > MaxHeight:
		return reject("the inner strip has %d rows, but must have 1 to %d", len(c.Inner), MaxHeight)
	case slices.Min(c.Inner) < 0 || slices.Max(c.Inner) < 1 || slices.Max(c.Inner) > maxWeight:
		return reject("the inner weights must lie in 0…%d, and not all be 0", maxWeight)
	}
	return checkProducts(rule, slices.Max(c.Inner))
}

// checkWeights checks the weights of a cylinder's two strips.
func (c Certificate) checkWeights(rule Rule) error {
	if len(c.Inner) < 1 || len(c.Border) < len(c.Inner) || len(c.Border) > MaxHeight {
		return reject("strips of %d and %d rows, but 1 ≤ inner ≤ border ≤ %d must hold", len(c.Inner), len(c.Border), MaxHeight)
	}
	if err := c.checkInner(rule); err != nil {
		return err
	}
	mirrored := slices.Clone(c.Inner)
	slices.Reverse(mirrored)
	if !slices.Equal(c.Inner, mirrored) {
		return reject("the inner weights must read the same both ways")
	}
	if fitting := BorderFor(c.Inner, len(c.Border)); !slices.Equal(c.Border, fitting) {
		return reject("the weights do not add up to the same on every row; the border would need %v", fitting)
	}
	return checkProducts(rule, slices.Max(c.Border))
}

// checkProducts rejects a weight by which some label's cost cannot be multiplied.
func checkProducts(rule Rule, weight int) error {
	for _, cost := range rule.Costs() {
		if err := checkProduct(cost, weight); err != nil {
			return err
		}
	}
	return nil
}

// leastCosts returns a linear function of n for each element of list. At every n that the element
// covers, the function is at most the least weighted cost of a strip of n columns. That cost is
// the trace of the n-th power of the strip's matrix.
func leastCosts(ctx context.Context, table *Table, weights []int, border bool, list []Bounds, resources Resources) ([]Form, error) {
	strip, err := NewStrip(ctx, table, len(weights), border, resources.States)
	if err != nil {
		return nil, err
	}
	matrix, err := strip.Matrix(weights)
	if err != nil {
		return nil, err
	}
	shortest := slices.MinFunc(list, func(a, b Bounds) int { return a.N.Min - b.N.Min }).N.Min
	traces, err := tracesOf(ctx, matrix, shortest, resources)
	if err != nil {
		return nil, err
	}
	lines := make([]Form, len(list))
	for i, b := range list {
		if lines[i], err = lineBelow(traces, b.N); err != nil {
			return nil, err
		}
	}
	return lines, nil
}

// tracesOf returns the least diagonal entry of every power of a matrix, from a given power on.
func tracesOf(ctx context.Context, matrix *minplus.Factored, from int, resources Resources) (*walk.Traces, error) {
	powers, err := walk.FromFactored(ctx, resources.CPU, matrix)
	if err != nil {
		return nil, err
	}
	return powers.Traces(ctx, from, walk.Options{MaxPower: maxPower})
}

// lineBelow returns the highest line of slope B/A that is at most trace(n) for each
// n in a progression.
//
// From N0 on, trace(n) − (B/A)·n has period A. So within the progression, it has taken
// all its values after A terms from N0 on.
func lineBelow(traces *walk.Traces, lengths Progression) (lowest Form, err error) {
	end := lengths.from(traces.N0).Min + traces.A*lengths.Step
	for n := lengths.Min; n < end; n += lengths.Step {
		trace, _, err := traces.At(int64(n))
		if err != nil {
			return Form{}, err
		}
		if trace == minplus.Inf64 {
			return Form{}, fmt.Errorf("%w: no labelling of %d columns is valid, and yet a seed has one", ErrContradiction, n)
		}
		line := lineThrough(big.NewRat(traces.B, int64(traces.A)), int64(n), trace)
		if n == lengths.Min || line.Constant.Cmp(lowest.Constant) < 0 {
			lowest = line
		}
	}
	return lowest, nil
}
