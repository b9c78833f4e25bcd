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

// Solve returns the formula for every n. A problem too large for this machine is
// refused at once with [minplus.ErrMemory]. The error for a user's rule whose
// matrix has no period is [minplus.ErrNoPeriod]. With Auto, a cylinder or grid that is
// too tall for that gets its formula from a certificate, if one proves it: see [Prove].
func Solve(ctx context.Context, p Problem, opts Options) (*Formula, error) {
	c, err := newCall(ctx, p, 0, opts)
	if err != nil {
		return nil, err
	}
	return c.solve()
}

// solveValues is [Solve] for a caller that does not need n0.
func solveValues(ctx context.Context, p Problem, opts Options) (*Formula, error) {
	c, err := newCall(ctx, p, 0, opts)
	if err != nil {
		return nil, err
	}
	c.valuesOnly = true
	return c.solve()
}

func (c *call) solve() (*Formula, error) {
	if proved, err := c.provedFormula(); proved != nil || err != nil {
		return proved, err
	}
	return c.matrixFormula()
}

// matrixFormula is [Solve] without a certificate.
func (c *call) matrixFormula() (*Formula, error) {
	s, err := c.start()
	if err != nil {
		return nil, err
	}
	formula, err := s.formula()
	return formula, c.named(err)
}

// Value returns the parameter of the graph with n columns, or [ErrNoSet]. It
// stops at n columns if that comes before the period and, unless the method is
// Dense, it takes the columns along whichever side of the graph is cheaper. With
// Auto, a large graph needs no matrix if its [Bounds] meet.
//
// With a checkpoint it finds the whole period, as [Solve] does. But if that is
// unfinished and the other side is cheaper, it warns and records nothing.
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
	s, err := c.start()
	if err != nil {
		return 0, err
	}
	value, err := s.value()
	if err == nil && value == minplus.Inf64 {
		return 0, c.problem.errNoSet(c.n)
	}
	return value, c.named(err)
}

// MemoryNeeded returns about how many bytes [Value] needs, or [Solve] if n is 0,
// whether or not this machine has them. It ignores opts.Checkpoint. Pruning can do
// with that much, but for some rules it takes more to save time, if more is free.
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
		gaveUp := errors.Is(err, minplus.ErrNoPeriod) || errors.Is(err, minplus.ErrOverflow)
		if !gaveUp || s.opts.Method != Auto || s.by(Sweep).check() != nil {
			return value, state, err
		}
	}
	return s.sweptTrace()
}
