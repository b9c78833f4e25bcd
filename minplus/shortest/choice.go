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

// This file decides when to preprocess a graph, and on which goroutine.
//
// A graph starts unsolved, and answers every call by Dijkstra's search. It can then take up to two
// steps, each of which costs time once and makes later calls faster (steps.go has the details):
//
//	unsolved ─► eliminated ─► eliminated, with labels
//	    └─────► dense closure
//
// The number of future calls is unknown, as in the ski rental problem. So the graph adds up the
// time that the next step would have saved the calls so far, and takes the step when that total
// reaches a threshold, which is about the step's cost. For example, if the threshold is 100 ms and
// each call would have been 2 ms faster after the step, the step comes after 50 calls. Any sequence
// of calls then takes at most a few times as long as it would with perfect foresight.
//
// A step may fail, because it turns out to need too much time or memory. That is no error: it
// raises the threshold, and the graph stays as it was.
//
// All times are in nanoseconds. They are predicted from counts, not measured, so that the same
// calls lead to the same steps.

// state is what has been computed about a graph. A call works with the state that it finds, and a
// step publishes a new one, so calls need no lock. Only one step runs at a time, under Graph.lock.
type state[T wide.Element] struct {
	closure *wide.Matrix[T]  // all the distances, or nil
	factors factorisation[T] // the elimination, or nil
	// costs predicts the times of queries on factors as they are, and labelledCosts the
	// times once they have labels.
	costs, labelledCosts elimination.Costs

	threshold    atomic.Int64 // the total saving at which to try the next step
	missedSaving atomic.Int64 // the time that labels would have saved the calls so far
}

func (s *state[T]) solved() bool { return s.closure != nil || s.factors != nil }

// never is the threshold of a state that has no next step.
const never = math.MaxInt64

func (g *Graph[T]) unsolvedState() *state[T] {
	// Fewer searches than this would seldom repay even the time to find an order of elimination.
	const fewestSearches = 32
	s := &state[T]{}
	s.threshold.Store(int64(fewestSearches*g.searchTime) + 1) // rounded up
	return s
}

// publish makes the result of a step the graph's state.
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

// advance returns the state in which to answer a call that has found the state s. The argument
// saving is the time that the next step would save this call. If the step is due, advance starts
// it, and either waits for it or leaves it running in the background.
//
// A step is given a budget, and fails if it is predicted to take longer. Normally the budget is
// the total saving. But if this call waits for the step only to get its own answer sooner, the
// step must not take longer than it saves this call, so the budget is this call's saving.
func (g *Graph[T]) advance(ctx context.Context, s *state[T], saving float64) (*state[T], error) {
	total, threshold := saving+g.savingSoFar(s), float64(s.threshold.Load())
	if total < threshold || threshold == never {
		return s, nil
	}
	// Waiting for the step costs this call about the threshold, and gains it saving. The
	// threshold is a rough estimate, so the gain is certain only with a wide margin.
	waitingIsFaster := saving >= 4*threshold
	if waitingIsFaster {
		if err := g.lock(ctx); err != nil {
			return nil, err
		}
	} else if !g.tryLock() {
		return s, nil // another call has started the step, and this one goes on without it
	}

	// This call now holds the lock. Every path below releases it, or passes it to the step.
	if now := g.state.Load(); now != s || total < float64(s.threshold.Load()) {
		g.unlock() // another call has tried the step meanwhile
		return now, nil
	}
	_, hasDeadline := ctx.Deadline()
	waitingMayBeFaster := saving >= threshold
	switch {
	case element.IsFloat[T]() && !hasDeadline:
		// The last digits of floats depend on the state. For results to be reproducible, the
		// state must change at a point that does not depend on the scheduler. A call with a
		// deadline gives that up, because waiting could make it miss the deadline.
		return g.stepAndWait(ctx, total)
	case waitingIsFaster, waitingMayBeFaster && !hasDeadline: // with a deadline, take no risk
		return g.stepAndWait(ctx, saving)
	}
	// One thread leaves the others to the calls that go on meanwhile.
	oneThread, _ := cpu.New(cpu.Options{Kernel: g.backend.Kernel(), Threads: 1}) // valid, as g.backend is
	go g.stepAndUnlock(oneThread, total)
	return s, nil
}

// savingSoFar returns the time that the step after s would have saved the earlier calls. For the
// first step, that is taken to be all the time that they spent on Dijkstra's search.
func (g *Graph[T]) savingSoFar(s *state[T]) float64 {
	if s.solved() {
		return float64(s.missedSaving.Load())
	}
	return float64(g.network.settled().Load()) * g.vertexTime()
}

// stepAndWait takes the next step for a call that holds the lock, and releases the lock.
//
// Normally the step runs on the caller's goroutine, so cancelling the call cancels the step. Calls
// with short deadlines could then start and discard the same work for ever. So after the first
// cancellation, which g.interrupted records, each step runs on a goroutine of its own. A call that
// is cancelled then stops waiting, and the step goes on.
func (g *Graph[T]) stepAndWait(ctx context.Context, budget float64) (*state[T], error) {
	if !g.interrupted {
		defer g.unlock()
		g.step(ctx, g.backend, budget)
		g.interrupted = ctx.Err() != nil
		return g.state.Load(), ctx.Err()
	}
	go g.stepAndUnlock(g.backend, budget)
	if err := g.lock(ctx); err != nil { // this waits until that goroutine has released the lock
		return nil, err
	}
	g.unlock()
	return g.state.Load(), nil
}

// stepAndUnlock takes the next step, which nothing can cancel, and then releases the lock.
func (g *Graph[T]) stepAndUnlock(be *cpu.Backend, budget float64) {
	defer g.unlock()
	g.step(context.Background(), be, budget)
}

// workload describes a call with several sources, so that its time can be predicted.
type workload struct {
	// On an unsolved graph, the call makes this many searches.
	searches int
	// search returns the source and the targets of search i.
	search func(i int) (source int, targets selection)
	// time predicts how long the call takes on an eliminated graph with the given costs.
	time func(*elimination.Costs) float64
}

// stateFor returns the state in which to answer a call. It considers each of the two steps in turn.
func (g *Graph[T]) stateFor(ctx context.Context, w workload) (s *state[T], err error) {
	if s = g.state.Load(); !s.solved() {
		// A call that is too small to justify the step on its own claims no saving now. Its
		// searches will count in savingSoFar for later calls.
		saving := 0.0
		if fullSearches := float64(w.searches) * g.searchTime; fullSearches >= float64(s.threshold.Load()) {
			saving = fullSearches * g.settledFraction(ctx, w)
		}
		if s, err = g.advance(ctx, s, saving); err != nil {
			return nil, err
		}
	}
	if s.factors == nil || s.factors.HasLabels() {
		return s, nil
	}
	saving := max(0, w.time(&s.costs)-w.time(&s.labelledCosts))
	next, err := g.advance(ctx, s, saving)
	s.missedSaving.Add(int64(saving)) // for later calls; advance has already counted it for this one
	return next, err
}
