package shortest

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/shortest/internal/elimination"
	"github.com/tropical/tropical/minplus/shortest/internal/ordering"
	"github.com/tropical/tropical/minplus/wide"
)

// state is what has been computed about a graph. A graph starts unsolved, and answers by
// Dijkstra's search. Its first step is to a closure or an elimination, and a second step
// adds labels to the elimination. A call works with the state that it finds, and each
// step publishes a new one, so calls need no lock.
//
// Nobody knows how many calls are still to come. So a step is taken when the calls so far
// would have saved about as much time by it as it costs. However the calls come, they
// then take at most a few times as long as they would with perfect foresight. All these
// times are predicted from counts, not measured, so that results can be reproduced.
type state[T wide.Element] struct {
	closure *wide.Matrix[T]
	factors factorisation[T]
	// costs predicts the times of queries on factors, and labelledCosts the same once
	// there are labels.
	costs, labelledCosts elimination.Costs

	price   atomic.Int64 // the saving in nanoseconds at which to try the next step
	forgone atomic.Int64 // the nanoseconds that labels would have saved so far
}

func (s *state[T]) solved() bool { return s.closure != nil || s.factors != nil }

// never is the price of a step that does not exist.
const never = math.MaxInt64

func (g *Graph[T]) unsolvedState() *state[T] {
	// With fewer searches, to find an order would be most of the work.
	const fewestSearches = 32
	s := &state[T]{}
	s.price.Store(int64(fewestSearches*g.searchTime) + 1)
	return s
}

func (g *Graph[T]) publish(closure *wide.Matrix[T], factors factorisation[T]) {
	s := &state[T]{closure: closure, factors: factors}
	s.price.Store(never)
	if factors != nil {
		s.costs, s.labelledCosts = factors.Costs(factors.HasLabels()), factors.Costs(true)
		if closure == nil && !factors.HasLabels() {
			s.price.Store(int64(s.costs.Labelling) + 1)
		}
	}
	g.state.Store(s)
}

func (g *Graph[T]) lock(ctx context.Context) error {
	select {
	case g.busy <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (g *Graph[T]) unlock() { <-g.busy }

// advance returns the state in which to answer a call that would save so many nanoseconds
// by the step after s. It starts that step if the time has come.
//
// A call waits for the step only if it is quicker for that. Otherwise the step runs in
// the background, on one thread, and the call goes ahead in state s.
func (g *Graph[T]) advance(ctx context.Context, s *state[T], saving float64) (*state[T], error) {
	total, price := saving+float64(s.forgone.Load()), float64(s.price.Load())
	if !s.solved() {
		total += float64(g.network.settled().Load()) * g.vertexTime()
	}
	if total < price || price == never {
		return s, nil
	}
	// The price is only a guess, so waiting is certain to pay only well above it.
	surelyPays := saving >= 4*price
	select {
	case g.busy <- struct{}{}:
	default: // another call has started the step
		if !surelyPays {
			return s, nil
		}
		if err := g.lock(ctx); err != nil {
			return nil, err
		}
	}
	if now := g.state.Load(); now != s || total < float64(s.price.Load()) {
		g.unlock()
		return now, nil
	}
	_, hasDeadline := ctx.Deadline()
	pays := surelyPays || saving >= price && !hasDeadline
	// The last digits of floats depend on the state, so without a deadline the step is
	// taken here, and not at a moment that depends on the scheduler.
	mustReproduce := element.IsFloat[T]() && !hasDeadline
	if (pays || mustReproduce) && !g.interrupted {
		defer g.unlock()
		if mustReproduce {
			saving = total
		}
		g.step(ctx, g.backend, saving)
		g.interrupted = ctx.Err() != nil // a deadline that is too short must not waste every try
		return g.state.Load(), ctx.Err()
	}
	go func() {
		defer g.unlock()
		if be, err := cpu.New(cpu.Options{Kernel: g.backend.Kernel(), Threads: 1}); err == nil {
			g.step(context.Background(), be, total)
		}
	}()
	if !pays && !mustReproduce {
		return s, nil
	}
	if err := g.lock(ctx); err != nil {
		return nil, err
	}
	g.unlock()
	return g.state.Load(), nil
}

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
		// Raising the price fourfold makes all failed tries cost little more than the last.
		s.price.Store(int64(min(4*budget, never/2)))
	}
}

// solve eliminates or closes the graph, if either beats searches that take budget.
func (g *Graph[T]) solve(ctx context.Context, be *cpu.Backend, budget float64) {
	sources, n := budget/g.searchTime, float64(g.arcs.Rows)
	closing := g.closureTime() < budget && n*n <= g.mostEntries() && g.network.closureKeepsDigits(ctx)
	if closing {
		budget = g.closureTime()
	}
	if g.eliminate(ctx, be, budget, sources) || !closing || ctx.Err() != nil {
		return
	}
	if closure, err := g.close(ctx, be); err == nil {
		g.publish(closure, nil)
	}
}

// eliminate publishes an elimination and reports true, if there is one that fits in
// memory and serves so many sources within the budget of time.
func (g *Graph[T]) eliminate(ctx context.Context, be *cpu.Backend, budget, sources float64) bool {
	lanes := g.network.lanes(ctx)
	if lanes.bytes == 0 {
		return false
	}
	pattern := elimination.Pattern{Start: g.arcs.Start, Heads: g.arcs.Col}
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

// plan returns an order that is affordable in the sense of eliminate, or nil.
func (g *Graph[T]) plan(ctx context.Context, lanes laneChoice, budget, sources float64) *ordering.Tree {
	mostFill := min(g.mostEntries()/2, elimination.MaxFill)
	affordable := func(c ordering.Cost) bool {
		// The order is a gamble, so it gets only half of the budget.
		return c.Fill <= mostFill && g.orderTime(c) <= budget/2 && g.eliminationTime(c, lanes, sources) <= budget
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

// stateFor returns the state in which to answer a call, after any steps that are due. The
// call needs so many searches, of which search(i) is one; time predicts it on factors.
func (g *Graph[T]) stateFor(ctx context.Context, searches int, search searchAt, time func(*elimination.Costs) float64) (s *state[T], err error) {
	if s = g.state.Load(); !s.solved() {
		saving := float64(searches) * g.searchTime
		if saving >= float64(s.price.Load()) {
			saving *= g.reach(ctx, searches, search)
		} else {
			saving = 0 // its searches are counted as they run
		}
		if s, err = g.advance(ctx, s, saving); err != nil {
			return nil, err
		}
	}
	if s.factors == nil || s.factors.HasLabels() {
		return s, nil
	}
	saving := max(0, time(&s.costs)-time(&s.labelledCosts))
	defer s.forgone.Add(int64(saving))
	return g.advance(ctx, s, saving)
}

// searchAt gives the source and the targets of one search in a call.
type searchAt func(i int) (source int, targets selection)

// reach estimates which share of the graph a call's searches must settle, by trying a few.
// It is small if the targets lie near the sources.
func (g *Graph[T]) reach(ctx context.Context, searches int, search searchAt) float64 {
	n, samples, most := g.arcs.Rows, min(8, 1+searches/16), 0
	for k := range samples {
		source, targets := search(k * (searches / samples))
		if targets.count(n) > n/4 {
			return 1
		}
		settled, err := g.network.countSettled(ctx, source, targets, n/4)
		if err != nil {
			return 1
		}
		most = max(most, settled)
	}
	return float64(most) / float64(n)
}

// searchLimit returns how many vertices a search may settle before it gives way to a
// method that takes time; 0 means that it is not worth trying. Trying keeps a query for
// nearby targets as fast as it was before the elimination.
func (g *Graph[T]) searchLimit(time float64) int {
	const leastWorthTrying = 128
	switch limit := time / 2 / g.vertexTime(); {
	case time >= g.searchTime:
		return noLimit
	case limit < leastWorthTrying:
		return 0
	default:
		return int(limit)
	}
}
