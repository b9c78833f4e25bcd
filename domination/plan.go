package domination

// This file plans how to answer a call from a transfer matrix. There are two choices: the method,
// and whether to exchange the graph's rows and columns. The number of states grows exponentially
// with the height of a column, so one graph is usually cheaper with its shorter side as the column.

import (
	"errors"
	"math"

	"github.com/tropical/tropical/domination/internal/states"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/sweep"
	"github.com/tropical/tropical/minplus/walk"
)

// orientation is one way to cut a graph into columns. If transposed is set, they are the
// rows of the graph that was asked for.
type orientation struct {
	family
	length     int64 // the number of columns, or 0 for every number
	transposed bool
}

// solver is a call with a plan for answering it.
type solver struct {
	*call
	orientation
	space  *states.Space
	method Method  // never Auto, and Prune only if the graph is closed
	bytes  float64 // at the peak

	builtHalves *states.Halves // see [solver.halves]
	swept       *sweep.Result  // from the checkpoint, if there is one
	pruned      *walk.Traces   // likewise
}

// upright returns the orientation in which the call's problem is stated.
func (c *call) upright() orientation {
	return orientation{family{c.problem.Graph, c.problem.M}, c.n, false}
}

// sideways returns the transposed orientation of the graph with n ≤ maxHeight columns.
func (c *call) sideways(n int) orientation {
	return orientation{family{c.problem.Graph.transposed(), n}, int64(c.problem.M), true}
}

// plan chooses the orientation and the method, whether or not they fit in memory.
func (c *call) plan() (*solver, error) {
	if c.n == 0 {
		return c.planFormula()
	}
	return c.planValue()
}

// fittingPlan is [call.plan], with an error for what does not fit.
func (c *call) fittingPlan() (*solver, error) {
	s, err := c.plan()
	if err != nil {
		return nil, err
	}
	return s, s.check()
}

// planFormula prefers the sweep while that fits, since only it finds n0.
func (c *call) planFormula() (*solver, error) {
	s, err := c.planOriented(c.upright())
	if err != nil || s.method != Prune {
		return s, err
	}
	if swept := s.using(Sweep); c.opts.Method == Auto && !c.valuesOnly && swept.check() == nil {
		return swept, nil
	}
	// The short cycles are computed transposed, which may need more memory.
	if longest := s.firstPruned() - 1; longest >= minCycle && s.fits() {
		short, err := c.planShort(longest)
		if err != nil {
			return nil, err
		}
		s.bytes = max(s.bytes, short.bytes)
	}
	return s, nil
}

// planShort plans one of the short cycles of a pruned formula.
func (c *call) planShort(n int) (*solver, error) {
	return c.withMethod(Auto).planOriented(c.sideways(n))
}

// planValue takes the quicker orientation. If that needs gigabytes, it takes the other one instead,
// provided that this needs under half the memory, and is either not far slower or the only one that fits.
func (c *call) planValue() (*solver, error) {
	const gigabyte, tolerableSlowdown = 1e9, 30
	quick := c.upright()
	switch {
	case c.opts.Method == Dense:
		return c.planOriented(quick)
	case c.n > maxHeight && quick.m > maxHeight:
		return nil, errTooWide
	case c.n > maxHeight:
		return c.planOriented(quick)
	}
	slow := c.sideways(int(c.n))
	if quick.m > maxHeight || c.logTime(slow) < c.logTime(quick) {
		quick, slow = slow, quick
	}
	s, err := c.planOriented(quick)
	if err != nil || s.bytes <= gigabyte || slow.m > maxHeight {
		return s, err
	}
	if farSlower := c.logTime(slow)-c.logTime(quick) > math.Log(tolerableSlowdown); farSlower && s.check() == nil {
		return s, nil
	}
	other, err := c.planOriented(slow)
	if err != nil && !errors.Is(err, minplus.ErrMemory) {
		return nil, err
	}
	if err == nil && other.bytes < s.bytes/2 {
		return other, nil
	}
	return s, nil
}

// planOriented uses the method of the options, or for Auto the quickest.
func (c *call) planOriented(o orientation) (*solver, error) {
	// A sweep of so few stripes is over before pruning has set itself up.
	const fewStripes = 16
	space, err := c.space(o.family)
	if err != nil {
		return nil, err
	}
	s := &solver{call: c, orientation: o, space: space}
	switch method := c.opts.Method; {
	case method == Dense || method == Sweep:
		return s.using(method), nil
	case !o.graph.closed() || space.Count() == 0 || (method == Auto && s.stripes() <= fewStripes):
		return s.using(Sweep), nil
	}
	return s.using(Prune), nil
}

// using returns the solver for the same orientation and a given method.
func (s *solver) using(method Method) *solver {
	other := &solver{call: s.call, orientation: s.orientation, space: s.space, method: method}
	// The runtime, the threads' buffers and garbage came to at most 23 MB in measurements.
	const overhead = 32e6
	other.bytes = other.peakBytes() + overhead
	return other
}

// stripes returns about how many stripes a sweep has.
func (s *solver) stripes() float64 {
	return s.space.Count() / float64(s.space.Symmetries()*sweep.StripeRows)
}

// logTime guesses the logarithm of the time that an orientation takes, without finding its
// states. Its unit is one stripe's work on one state in one row.
func (c *call) logTime(o orientation) float64 {
	const oneVector, pruning = 0.1, 2 // their times, in stripes
	// About four cells in five may follow a given one.
	cells := states.Cells(Problem{c.problem.Rule, o.graph, o.m}.shape())
	// All three of count, stripe and stripes are logarithms: of the number of states, of the
	// time of one stripe, and of the number of stripes.
	count := float64(o.m) * math.Log(max(1.5, 0.8*float64(cells)))
	stripe := count + math.Log(float64(o.m)*float64(min(o.length, typicalPowers)))
	symmetries := 2.0
	if o.graph.ring() {
		symmetries *= float64(o.m)
	}
	stripes := max(0, count-math.Log(symmetries*sweep.StripeRows))
	switch {
	case !o.graph.closed():
		return stripe + math.Log(oneVector)
	case c.opts.Method != Sweep && o.length >= int64(o.firstPruned()):
		return stripe + min(stripes, math.Log(pruning))
	}
	return stripe + stripes
}
