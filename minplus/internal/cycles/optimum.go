package cycles

import (
	"context"
	"math/big"

	"github.com/tropical/tropical/minplus/raw"
)

// This file finds the least cycle ratio of one strongly connected component, exactly.
//
// Each arc has a weight and a number of tokens. The ratio of a cycle is its total weight
// divided by its total tokens, and a cycle of least ratio is called critical. Every cycle must
// have at least one token.
//
// The method rests on one test. For a number λ, give each arc the cost weight − λ·tokens. Then
// a cycle has negative cost exactly when its ratio is below λ. For example, a cycle of weight 7
// with 2 tokens costs 7 − 4·2 = −1 for λ = 4. So a Bellman–Ford search (search.go), which is
// done in exact integers, either finds a cycle with a ratio below λ or proves that there is none.
//
// Each attempt has two steps:
//
//  1. Look for a good cycle. The first few attempts use Howard's policy iteration (policy.go),
//     which is quick but works in floating point and may miss the best cycle.
//  2. Run the test with λ set to the ratio of the best cycle so far. If it finds no better
//     cycle, that one is critical. This usually happens at the first attempt.
//
// Each attempt but the last lowers the ratio, and there are finitely many cycles, so the
// attempts come to an end. But on some graphs there could be thousands, each gaining very
// little. So later attempts use bisection on λ for step 1. That keeps a lower bound on the least
// ratio too, and each time halves the gap between that bound and the best ratio so far.

// optimum is the result for one component.
type optimum struct {
	ratio           // the least of any cycle in the component
	cycle     []Arc // a critical cycle
	tree      []Arc // the cheapest paths from the first vertex of cycle, with λ set to ratio
	component uint32
	critical  selection // all the critical cycles, if the caller has asked for them
}

// optimizer holds the state between attempts.
type optimizer[T raw.Element] struct {
	best   optimum // only its ratio and cycle are set: the best so far
	search *search[T]
	policy *policy[T]
	arcs   []Arc    // empty, with room for the arcs of a tree
	floor  *big.Int // see bisect; nil until that is first called
}

// findOptimum solves the graph of s. It leaves in s the distances from the first vertex of the
// critical cycle, with λ set to the least ratio.
//
// The graph is one component, and may also have vertices that can be reached from it but lie
// on no cycle. So a search from a vertex on any cycle reaches the whole graph.
func findOptimum[T raw.Element](ctx context.Context, s *search[T], needs request) (*optimum, error) {
	const attemptsBeforeBisection = 3
	o := &optimizer[T]{search: s, policy: newPolicy(s.graph), arcs: make([]Arc, 0, s.graph.N)}
	for attempt, foundBetter := 0, true; foundBetter; attempt++ {
		lookForCycle := o.iteratePolicy
		if attempt >= attemptsBeforeBisection {
			lookForCycle = o.bisect
		}
		err := lookForCycle(ctx)
		if err == nil {
			foundBetter, err = o.findBelow(ctx, o.best.ratio)
		}
		if err != nil {
			return nil, err
		}
	}
	result := o.best // a copy, so that the result does not keep the optimizer's memory alive
	result.tree = s.tree.appendArcs(o.arcs)
	if !needs.critical {
		return &result, nil
	}
	// The reduced cost of an arc is its cost, plus the distance of its tail, minus that of its
	// head. None is negative, since the distances are final. Round a cycle the distances cancel,
	// so a cycle costs 0, and is critical, exactly when all its reduced costs are 0.
	var scratch big.Int
	isTight := func(a Arc, _ uint32) bool { return s.exact.reducedCost(&scratch, a).Sign() == 0 }
	var err error
	result.critical, err = s.graph.cyclesAmong(ctx, isTight)
	return &result, err
}

// iteratePolicy runs policy iteration, and computes the exact ratio of the cycle that it
// proposes. Because of rounding, that cycle may be worse than the best so far; it is then ignored.
func (o *optimizer[T]) iteratePolicy(ctx context.Context) error {
	isRetry := o.best.cycle != nil
	root, err := o.policy.iterate(ctx, isRetry)
	if err != nil {
		return err
	}
	cycle := o.policy.cycle(root)
	r := o.search.graph.weigh(o.search.weights, cycle)
	if !isRetry || r.compare(o.best.ratio) <= 0 {
		o.best.ratio, o.best.cycle = r, cycle
	}
	return nil
}

// findBelow is the test. It reports whether some cycle has a ratio below lambda, and if so
// makes that cycle the best. The value of lambda is at most the best ratio so far.
func (o *optimizer[T]) findBelow(ctx context.Context, lambda ratio) (found bool, err error) {
	// A policy chooses one arc into each vertex. Those arcs are nearly a tree of cheapest
	// paths, so the search starts from them, which saves most of its work.
	s, source := o.search, o.best.cycle[0].Tail
	cycle, err := s.from(ctx, []uint32{source}, lambda.cost(), o.policy.appendArcs(o.arcs))
	if cycle == nil {
		return false, err
	}
	o.best.ratio, o.best.cycle = s.graph.weigh(s.weights, cycle), cycle
	// In return, the policy takes the search's paths and the new cycle, so that the next
	// attempt starts from them.
	for _, arcs := range [][]Arc{s.tree.appendArcs(o.arcs), cycle} {
		for _, a := range arcs {
			o.policy.choose(a)
		}
	}
	o.policy.findCycles() // called only to reorder the vertices, which appendArcs relies on
	return true, nil
}

// bisect does one step of Lawler's method. The least ratio lies between a lower bound, the
// floor, and the best ratio so far. The test is run with λ halfway between them. Either it
// finds a cycle below λ, or λ becomes the floor.
//
// Weights are counted as whole numbers of a small unit. The floor and λ need not be whole, so
// they are rounded down to multiples of 1/scale, and stored multiplied by scale.
func (o *optimizer[T]) bisect(ctx context.Context) error {
	// To stay in integers, the search multiplies each cost by the denominator of λ, which is
	// scale. It is far quicker if its sums fit 128 bits. So a weight times scale is kept within
	// 90 bits, which leaves room to add up 2³² of them. The scale itself must fit an int64.
	scale := big.NewInt(1 << min(max(0, 90-o.search.weights.bits()), 60))
	if o.floor == nil {
		o.floor = new(big.Int).Mul(o.firstFloor(), scale)
	}
	middle := new(big.Int).Mul(o.best.weight, scale)
	middle.Div(middle, big.NewInt(o.best.tokens)) // the best ratio, rounded down
	middle.Add(middle, o.floor).Rsh(middle, 1)    // the mean of that and the floor, rounded down
	found, err := o.findBelow(ctx, ratio{weight: middle, tokens: scale.Int64()})
	if !found {
		o.floor = middle
	}
	return err
}

// firstFloor returns a lower bound on the ratio of any cycle, in units.
func (o *optimizer[T]) firstFloor() *big.Int {
	g, weights := o.search.graph, o.search.weights
	if g.tokens == nil { // every arc has one token, so a ratio is a mean of weights
		return weights.units(new(big.Int), weights.least)
	}
	// A cycle has at most N arcs, so it weighs at least N·min(0, least). That bound is not
	// positive, so dividing by the cycle's tokens, which are 1 or more, cannot lower it.
	floor := weights.units(new(big.Int), min(0, weights.least))
	return floor.Mul(floor, big.NewInt(int64(g.N)))
}
