package domination

import (
	"context"
	"errors"
	"math"

	"github.com/tropical/tropical/minplus"
)

const (
	// maxPower bounds the search for a period.
	maxPower = 10000
	// typicalPowers is how many columns a search is expected to take, for
	// estimates of time and memory alone.
	typicalPowers = 64
)

// foundNoPeriod reports whether a search for a period has failed. If the powers never repeat, their
// entries may drift apart until they overflow, before the search reaches maxPower.
func foundNoPeriod(err error) bool {
	return errors.Is(err, minplus.ErrNoPeriod) || errors.Is(err, minplus.ErrOverflow)
}

// Solve returns the formula for every n.
//
// A problem that is too large for this machine gives [minplus.ErrMemory] at once, unless the
// method is Auto and a certificate proves the formula: see [ProveOn]. A rule of your own whose
// matrix has no period gives [minplus.ErrNoPeriod].
func Solve(ctx context.Context, p Problem, opts Options) (*Formula, error) {
	c, err := newCall(ctx, p, 0, opts)
	if err != nil {
		return nil, err
	}
	return c.solve()
}

func (c *call) solve() (*Formula, error) {
	if proved, err := c.provedFormula(); proved != nil || err != nil {
		return proved, err
	}
	return byMatrix(c, (*solver).formula)
}

// Value returns the parameter of the graph with n columns, or [ErrNoSet].
//
// It is often much quicker than [Solve]. It stops after n columns if the powers have not repeated
// by then. Unless the method is Dense, it exchanges rows and columns if that is cheaper. With
// Auto, a large graph needs no matrix if its [Bounds] meet.
//
// With a checkpoint it does the work of Solve, so that the checkpoint holds the answer for every n.
// The exception is a graph that is cheaper with rows and columns exchanged: unless the checkpoint
// is complete already, Value then calls opts.Warn and records nothing.
func Value(ctx context.Context, p Problem, n int64, opts Options) (int64, error) {
	c, err := newValueCall(ctx, p, n, opts)
	if err != nil {
		return 0, err
	}
	proved, err := c.exactBounds()
	if err != nil {
		return 0, err
	}
	if proved != nil {
		return c.toInt64(proved.upper)
	}
	return c.matrixValue()
}

// matrixValue is [Value] without a certificate.
func (c *call) matrixValue() (int64, error) {
	value, err := byMatrix(c, (*solver).value)
	if err == nil && value == minplus.Inf64 {
		return 0, c.problem.errNoSet(c.n)
	}
	return value, err
}

// MemoryNeeded returns about how many bytes [Value] needs, or [Solve] if n is 0,
// whether or not this machine has them. It ignores opts.Checkpoint. For some rules,
// pruning uses more than this if more is free, because that saves time.
func MemoryNeeded(ctx context.Context, p Problem, n int64, opts Options) (bytes float64, err error) {
	open := newValueCall
	if n == 0 {
		open = newCall
	}
	c, err := open(ctx, p, n, opts)
	if err != nil {
		return 0, err
	}
	if proved, err := c.isProved(); proved || err != nil {
		return certificateBytes, err
	}
	s, err := c.plan()
	if err != nil {
		return 0, c.refuse(err)
	}
	return s.bytes, nil
}

// byMatrix answers a call from the transfer matrix, with one of the methods of [solver].
func byMatrix[T any](c *call, answer func(*solver) (T, error)) (result T, err error) {
	s, err := c.start()
	if err != nil {
		return result, err
	}
	result, err = answer(s)
	return result, c.withName(err)
}

// start returns a solver that fits in memory. If there is a checkpoint, it completes it.
func (c *call) start() (*solver, error) {
	if c.opts.Checkpoint != "" {
		return c.startRecorded()
	}
	s, err := c.fittingPlan()
	if err != nil {
		return nil, c.refuse(err)
	}
	s.warnIfSlow(1)
	return s, nil
}

// formula returns the parameter for every number of columns.
func (s *solver) formula() (formula *Formula, err error) {
	var period *minplus.Period
	switch {
	case !s.graph.closed():
		period, err = s.pathCosts(math.MaxInt64)
	case s.method == Dense:
		period, err = s.densePeriod()
	case s.method == Sweep:
		period, err = s.sweptPeriod()
	default:
		return s.prunedFormula()
	}
	if err != nil {
		return nil, err
	}
	return newFormula(s.problem, int(s.space.Count()), period), nil
}

// value returns the parameter of the one graph, or Inf64.
func (s *solver) value() (int64, error) {
	switch {
	case !s.graph.closed():
		costs, err := s.pathCosts(s.length)
		if err != nil {
			return 0, err
		}
		return costs.Trace(s.length)
	case s.method == Dense:
		return s.denseValue(s.length)
	}
	value, _, err := s.closedWalk()
	return value, err
}

// closedWalk returns the cost of the cheapest closed walk through the graph's
// columns, and a state on it.
func (s *solver) closedWalk() (value int64, state int, err error) {
	if s.method == Prune {
		value, state, err = s.prunedTrace()
		// The sweep needs no period common to all rows, so it answers a few more rules.
		if !foundNoPeriod(err) || s.opts.Method != Auto || s.using(Sweep).check() != nil {
			return value, state, err
		}
	}
	return s.sweptTrace()
}
