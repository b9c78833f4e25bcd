package shortest

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/shortest/internal/elimination"
	"github.com/tropical/tropical/minplus/wide"
)

// state is what has been computed about a graph. A graph starts unsolved, and answers by
// Dijkstra's search. Its first step is to a dense closure or an elimination, and a second
// step adds labels to the elimination. A call works with the state that it finds, and each
// step publishes a new one, so readers need no lock.
//
// The number of future calls is unknown, as in the ski rental problem. So the graph adds up
// the time that the next step would have saved the calls so far, and takes the step when that
// saving reaches about the step's cost. Any sequence of calls then takes at most a few times as
// long as it would with perfect foresight. All times are in nanoseconds. They are predicted
// from counts, not measured, so that results can be reproduced.
type state[T wide.Element] struct {
	closure *wide.Matrix[T]
	factors factorisation[T]
	// costs predicts the times of queries on factors, and labelledCosts the same once
	// there are labels.
	costs, labelledCosts elimination.Costs

	threshold    atomic.Int64 // the saving at which to try the next step
	missedSaving atomic.Int64 // what labels would have saved the calls so far
}

func (s *state[T]) solved() bool { return s.closure != nil || s.factors != nil }

// never is the threshold of a step that does not exist.
const never = math.MaxInt64

func (g *Graph[T]) unsolvedState() *state[T] {
	// With fewer searches, computing the elimination order would dominate.
	const fewestSearches = 32
	s := &state[T]{}
	s.threshold.Store(int64(fewestSearches*g.searchTime) + 1)
	return s
}

func (g *Graph[T]) publish(closure *wide.Matrix[T], factors factorisation[T]) {
	s := &state[T]{closure: closure, factors: factors}
	s.threshold.Store(never)
	if factors != nil {
		s.costs, s.labelledCosts = factors.Costs(factors.HasLabels()), factors.Costs(true)
		if closure == nil && !factors.HasLabels() {
			s.threshold.Store(int64(s.costs.Labelling) + 1)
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

func (g *Graph[T]) tryLock() bool {
	select {
	case g.busy <- struct{}{}:
		return true
	default:
		return false
	}
}

func (g *Graph[T]) unlock() { <-g.busy }

// advance returns the state in which to answer a call. The argument saving is the time that
// the step after s would save this call. If that and the saving missed by earlier calls reach
// the threshold, advance starts the step, and either waits for it or leaves it running in the
// background. The function that runs the step releases the lock.
func (g *Graph[T]) advance(ctx context.Context, s *state[T], saving float64) (*state[T], error) {
	total, threshold := saving+float64(s.missedSaving.Load()), float64(s.threshold.Load())
	if !s.solved() {
		total += float64(g.network.settled().Load()) * g.vertexTime()
	}
	if total < threshold || threshold == never {
		return s, nil
	}
	// The threshold is only an estimate of the step's cost. So this call is sure to gain by
	// waiting for the step only if its own saving is well above the threshold.
	waitingPays := saving >= 4*threshold
	if waitingPays {
		if err := g.lock(ctx); err != nil {
			return nil, err
		}
	} else if !g.tryLock() {
		return s, nil // the step is under way, and this call is quicker without it
	}
	if now := g.state.Load(); now != s || total < float64(s.threshold.Load()) {
		g.unlock() // another call has tried the step meanwhile
		return now, nil
	}
	_, hasDeadline := ctx.Deadline()
	switch {
	case element.IsFloat[T]() && !hasDeadline:
		// The last digits of floats depend on the state, so the step must come at a
		// point that does not depend on the scheduler.
		return g.stepAndWait(ctx, total)
	case waitingPays || saving >= threshold && !hasDeadline:
		return g.stepAndWait(ctx, saving)
	}
	oneThread, _ := cpu.New(cpu.Options{Kernel: g.backend.Kernel(), Threads: 1}) // valid, as g.backend is
	go g.stepAndUnlock(context.Background(), oneThread, total)
	return s, nil
}

// stepAndWait takes the next step for a call that holds the lock, and releases the lock. The
// budget is the predicted time that the step may take: see [Graph.step].
//
// Normally cancelling the call cancels the step. After that has happened once, steps run in the
// background, so that calls with short deadlines do not repeatedly start and discard the same work.
func (g *Graph[T]) stepAndWait(ctx context.Context, budget float64) (*state[T], error) {
	if !g.interrupted {
		defer g.unlock()
		g.step(ctx, g.backend, budget)
		g.interrupted = ctx.Err() != nil
		return g.state.Load(), ctx.Err()
	}
	go g.stepAndUnlock(context.Background(), g.backend, budget)
	if err := g.lock(ctx); err != nil { // which waits for that goroutine
		return nil, err
	}
	g.unlock()
	return g.state.Load(), nil
}

func (g *Graph[T]) stepAndUnlock(ctx context.Context, be *cpu.Backend, budget float64) {
	defer g.unlock()
	g.step(ctx, be, budget)
}

// stateFor returns the state in which to answer a call, after any steps that are due.
// The arguments describe the call's cost. On an unsolved graph it needs the given number of
// searches, and search(i) gives the source and targets of each. On an eliminated graph,
// time(costs) predicts how long it takes.
func (g *Graph[T]) stateFor(ctx context.Context, searches int, search searchAt, time func(*elimination.Costs) float64) (s *state[T], err error) {
	if s = g.state.Load(); !s.solved() {
		saving := float64(searches) * g.searchTime
		if saving >= float64(s.threshold.Load()) {
			saving *= g.settledFraction(ctx, searches, search)
		} else {
			saving = 0 // a small call: advance counts its settled vertices in later calls
		}
		if s, err = g.advance(ctx, s, saving); err != nil {
			return nil, err
		}
	}
	if s.factors == nil || s.factors.HasLabels() {
		return s, nil
	}
	saving := max(0, time(&s.costs)-time(&s.labelledCosts))
	defer s.missedSaving.Add(int64(saving)) // afterwards, because advance adds this saving itself
	return g.advance(ctx, s, saving)
}

// searchAt gives the source and the targets of one search in a call.
type searchAt func(i int) (source int, targets selection)

// settledFraction estimates how much of the graph a call's searches must settle, by trying a few.
// It is small if the targets lie near the sources.
func (g *Graph[T]) settledFraction(ctx context.Context, searches int, search searchAt) float64 {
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
// method that takes alternativeTime; 0 means that it is not worth trying. Trying keeps a
// query for nearby targets as fast as it was before the elimination.
func (g *Graph[T]) searchLimit(alternativeTime float64) int {
	const leastWorthTrying = 128
	switch limit := alternativeTime / 2 / g.vertexTime(); {
	case alternativeTime >= g.searchTime:
		return noLimit
	case limit < leastWorthTrying:
		return 0
	default:
		return int(limit)
	}
}
