package shortest

import (
	"context"

	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/shortest/internal/elimination"
	"github.com/tropical/tropical/minplus/shortest/internal/ordering"
	"github.com/tropical/tropical/minplus/wide"
)

// solved is a graph after its elimination or closure.
type solved[T wide.Element] func(targets selection) method[T]

// choice decides when to stop searching from each source. Nobody knows how many
// more will be asked for, so a graph is solved as soon as that costs less than
// searching from all the sources so far. However the calls come, they then take
// at most a few times as long as the better method would have alone.
type choice[T wide.Element] struct {
	turn    chan struct{} // a lock on the rest, that can be waited for with a context
	asked   float64       // sources so far
	nextTry float64       // the number at which to think again
	solved  solved[T]     // nil until then
	// batchTime is what solved takes for even one source, to all vertices.
	batchTime float64
	// closureFails is set once the closure has overflowed, or not fitted.
	closureFails bool
}

func newChoice[T wide.Element]() choice[T] {
	// With fewer sources, to find an order would be most of the work.
	const fewestSources = 32
	return choice[T]{turn: make(chan struct{}, 1), nextTry: fewestSources}
}

// choose returns the method for so many sources, and first solves the graph if
// the time has come. It falls back on searches if the other does not fit.
func (g *Graph[T]) choose(ctx context.Context, sources int, targets selection, fits func(method[T]) bool) (method[T], error) {
	solved, batchTime, err := g.account(ctx, sources)
	if err != nil {
		return method[T]{}, err
	}
	fewTargets := targets.count(g.arcs.Rows) < g.arcs.Rows/16 // they leave out most of the pass down
	if solved != nil && (fewTargets || batchTime <= float64(sources)*g.searchTime()) {
		if m := solved(targets); fits(m) {
			return m, nil
		}
	}
	return g.network.searching(targets), nil
}

// account adds to the sources asked for, and returns the solved graph, if any.
func (g *Graph[T]) account(ctx context.Context, sources int) (s solved[T], batchTime float64, err error) {
	c := &g.choice
	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
	case <-ctx.Done():
		return nil, 0, ctx.Err()
	}
	asked := c.asked + float64(sources)
	if c.solved == nil && asked >= c.nextTry {
		g.solve(ctx, asked)
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		c.nextTry = 4 * asked // so that all the failed tries cost little more than the last
	}
	c.asked = asked
	return c.solved, c.batchTime, nil
}

// solve eliminates or closes the graph, if either beats searching from so many
// sources. A failure is no error, since the searches can still answer.
func (g *Graph[T]) solve(ctx context.Context, sources float64) {
	c := &g.choice
	budget := sources * g.searchTime()
	lanes := g.network.lanes(ctx)
	n := float64(g.arcs.Rows)
	closing := !c.closureFails && g.closureTime() < budget && n*n <= g.mostEntries() && g.network.closureKeepsDigits(lanes)
	if closing {
		budget = g.closureTime()
	}
	if lanes.bytes != 0 {
		if tree := g.plan(ctx, lanes, sources, budget); tree != nil {
			c.solved, _ = g.network.eliminate(ctx, g.backend, tree, lanes)
			c.batchTime = g.batchTime(tree.Cost)
		}
	}
	if c.solved == nil && closing && ctx.Err() == nil {
		c.solved, _ = g.close(ctx)
		c.closureFails = c.solved == nil && ctx.Err() == nil
		c.batchTime = 0
	}
}

// plan returns an elimination that fits in memory and serves the sources within
// the budget of time, or nil.
func (g *Graph[T]) plan(ctx context.Context, lanes laneChoice, sources, budget float64) *ordering.Tree {
	mostFill := min(g.mostEntries()/2, elimination.MaxFill)
	affordable := func(c ordering.Cost) bool {
		// The order is a gamble, so it gets only half of the budget.
		return c.Fill <= mostFill && g.orderTime(c) <= budget/2 && g.eliminationTime(c, lanes, sources) <= budget
	}
	if !affordable(ordering.Cost{}) || memory.Check(g.planBytes()) != nil {
		return nil
	}
	tree, err := ordering.Plan(ctx, ordering.Undirected(g.arcs.Start, g.arcs.Col), affordable)
	if err != nil || tree == nil || memory.Check(elimination.Bytes(tree, len(g.arcs.Col), lanes.bytes)) != nil {
		return nil
	}
	return tree
}
