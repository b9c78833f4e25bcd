package cycles

import (
	"context"
	"math/big"

	"github.com/tropical/tropical/minplus/raw"
)

// optimum is the solution for one strongly connected component.
type optimum struct {
	ratio           // the least of any cycle in the component
	cycle     []Arc // a critical cycle: one with that ratio
	tree      []Arc // cheapest paths from the first vertex of cycle, under ratio.cost()
	component uint32
	critical  selection // all the critical cycles, if they were asked for
}

// optimizer finds the optimum of a graph that has a cycle, and in which every cycle reaches
// every vertex. Until it has finished, the embedded optimum holds the best cycle so far.
type optimizer[T raw.Element] struct {
	optimum
	search *search[T]
	policy *policy[T]
	floor  *big.Int // no ratio is below floor/grid; nil until bisection begins
}

// findOptimum solves the graph of s, and leaves s with the distances from the first vertex
// of the critical cycle.
//
// Policy iteration proposes a cycle, and the exact search looks for one of lower ratio. If
// there is none, the proposal is proved. That is the usual outcome. Otherwise policy iteration
// resumes from the better cycle. On some graphs either method could improve the ratio in
// thousands of small steps, so after a few proposals, bisection takes over from policy iteration.
func findOptimum[T raw.Element](ctx context.Context, s *search[T], needs request) (*optimum, error) {
	const proposals = 3
	o := &optimizer[T]{search: s, policy: newPolicy(s.graph)}
	o.tree = make([]Arc, 0, s.graph.N)
	for attempt, improved := 0, true; improved; attempt++ {
		var err error
		if attempt < proposals {
			err = o.propose(ctx)
		} else {
			err = o.bisect(ctx)
		}
		if err != nil {
			return nil, err
		}
		if improved, err = o.findBelow(ctx, o.ratio); err != nil {
			return nil, err
		}
	}
	best := o.optimum
	best.tree = s.treeArcs(best.tree)
	if !needs.critical {
		return &best, nil
	}
	// No reduced cost is negative, and those of a cycle add up to the cycle's cost. So a
	// cycle is critical exactly when all its reduced costs are 0.
	var z big.Int
	var err error
	best.critical, err = s.graph.cyclesAmong(ctx, func(a Arc, _ uint32) bool { return s.exact.reducedCost(&z, a).Sign() == 0 })
	return &best, err
}

// propose runs policy iteration, and takes its cycle unless rounding has made it worse.
func (o *optimizer[T]) propose(ctx context.Context) error {
	root, err := o.policy.iterate(ctx)
	if err != nil {
		return err
	}
	cycle := o.policy.cycle(root)
	if r := o.search.graph.weigh(o.search.weights, cycle); o.cycle == nil || r.compare(o.ratio) <= 0 {
		o.ratio, o.cycle = r, cycle
	}
	return nil
}

// findBelow reports whether some cycle has a ratio below bound, and makes that cycle the best.
// The policy supplies the search's guess, and learns the paths that the search found.
func (o *optimizer[T]) findBelow(ctx context.Context, bound ratio) (found bool, err error) {
	s := o.search
	cycle, err := s.from(ctx, []uint32{o.cycle[0].Tail}, bound.cost(), o.policy.treeArcs(o.tree))
	if cycle == nil {
		return false, err
	}
	o.ratio, o.cycle = s.graph.weigh(s.weights, cycle), cycle
	for _, arcs := range [][]Arc{s.treeArcs(o.tree), cycle} {
		for _, a := range arcs {
			o.policy.choose(a)
		}
	}
	o.policy.findCycles()
	return true, nil
}

// bisect halves the interval from the floor to the best ratio (Lawler's method).
func (o *optimizer[T]) bisect(ctx context.Context) error {
	// The bounds are multiples of 1/grid units. A finer grid would outgrow fixedLabels.
	g, weights := o.search.graph, o.search.weights
	grid := big.NewInt(1 << min(max(0, 90-weights.bits()), 60))
	if o.floor == nil {
		o.floor = weights.units(new(big.Int), weights.least)
		if g.tokens != nil { // a cycle may have n arcs and one token, or many tokens
			weights.units(o.floor, min(0, weights.least))
			o.floor.Mul(o.floor, big.NewInt(int64(g.N)))
		}
		o.floor.Mul(o.floor, grid)
	}
	middle := new(big.Int).Mul(o.weight, grid)
	middle.Div(middle, big.NewInt(o.tokens)).Add(middle, o.floor).Rsh(middle, 1) // both round down
	found, err := o.findBelow(ctx, ratio{middle, grid.Int64()})
	if !found {
		o.floor = middle
	}
	return err
}
