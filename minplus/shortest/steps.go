package shortest

import (
	"context"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/shortest/internal/elimination"
	"github.com/tropical/tropical/minplus/shortest/internal/ordering"
)

// step takes the next step if it fits in memory and in the budget of time. A failure is
// no error, since calls can still be answered. The caller holds the lock.
func (g *Graph[T]) step(ctx context.Context, be *cpu.Backend, budget float64) {
	s := g.state.Load()
	if s.solved() {
		g.addLabels(ctx, be)
	} else {
		g.solve(ctx, be, budget)
	}
	if g.state.Load() == s && ctx.Err() == nil {
		// Raising the threshold fourfold makes all failed tries cost little more than the last.
		s.threshold.Store(int64(min(4*budget, never/2)))
	}
}

// solve computes an elimination or the closure, if either takes less time than the budget,
// which is what searches would take.
func (g *Graph[T]) solve(ctx context.Context, be *cpu.Backend, budget float64) {
	sources, n := budget/g.searchTime, float64(g.arcs.Rows)
	closurePays := g.closureTime() < budget && n*n <= g.maxEntries() && g.network.closureIsAccurate(ctx)
	if closurePays {
		budget = g.closureTime()
	}
	if g.eliminate(ctx, be, budget, sources) || !closurePays || ctx.Err() != nil {
		return
	}
	if closure, err := g.computeClosure(ctx, be); err == nil {
		g.publish(closure, nil)
	}
}

// eliminate publishes an elimination and reports true, if there is one that fits in
// memory and serves the given number of sources within the budget of time.
func (g *Graph[T]) eliminate(ctx context.Context, be *cpu.Backend, budget, sources float64) bool {
	lanes := g.network.lanes(ctx)
	if lanes.bytes == 0 { // the weights are too extreme
		return false
	}
	// After Reweight, the old analysis serves again if it has a slot for every arc.
	pattern := patternOf(g.arcs)
	analysis, slots, fits := g.inherited, []uint32(nil), false
	if analysis != nil {
		slots, fits = analysis.Slots(pattern)
	}
	if !fits {
		tree := g.plan(ctx, lanes, budget, sources)
		if tree == nil || !memory.Fits(elimination.AnalysisBytes(tree, len(pattern.Heads))) {
			return false
		}
		analysis = elimination.Analyse(tree, pattern)
		slots, _ = analysis.Slots(pattern)
	}
	if !memory.Fits(analysis.FactorBytes(lanes.bytes, be.Threads()) + float64(lanes.bytes)*float64(len(slots))) {
		return false
	}
	factors, err := g.network.eliminate(ctx, be, analysis, slots, lanes)
	if err == nil {
		g.publish(g.state.Load().closure, factors)
	}
	return err == nil
}

// plan returns an order with which the elimination and the given number of sources fit
// the budget, or nil if it finds none.
func (g *Graph[T]) plan(ctx context.Context, lanes laneChoice, budget, sources float64) *ordering.Tree {
	maxFill := min(g.maxEntries()/2, elimination.MaxFill)
	affordable := func(c ordering.Cost) bool {
		// Ordering may turn out to be wasted work, so it gets only half of the budget.
		return c.Fill <= maxFill && g.orderTime(c) <= budget/2 && g.eliminationTime(c, lanes, sources) <= budget
	}
	if !affordable(ordering.Cost{}) || !memory.Fits(g.planBytes()) {
		return nil
	}
	tree, _ := ordering.Plan(ctx, ordering.Undirected(g.arcs.Start, g.arcs.Col), g.split.order(g.order), affordable)
	return tree
}

func (g *Graph[T]) addLabels(ctx context.Context, be *cpu.Backend) {
	s := g.state.Load()
	if !memory.Fits(s.factors.LabelBytes()) {
		return
	}
	if labelled, err := s.factors.withLabels(ctx, be.Threads()); err == nil {
		g.publish(s.closure, labelled)
	}
}
