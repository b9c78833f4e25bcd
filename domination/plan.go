package domination

import (
	"context"
	"errors"
	"math"

	"github.com/tropical/tropical/domination/internal/states"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/sweep"
	"github.com/tropical/tropical/minplus/walk"
)

// side is one way to cut a graph into columns. If turned is set, they are the
// rows of the graph that was asked for.
type side struct {
	family
	length int64 // the number of columns, or 0 for every number
	turned bool
}

// solver is a call with the way to answer it.
type solver struct {
	*call
	side
	space  *states.Space
	method Method  // never Auto, and Prune only if the graph is closed
	bytes  float64 // at the peak

	built  *states.Halves
	swept  *sweep.Result // from the checkpoint, if there is one
	pruned *walk.Traces  // likewise
}

// asAsked is the side whose columns are those of the call's problem.
func (c *call) asAsked() side { return side{family{c.problem.Graph, c.problem.M}, c.n, false} }

// across is the other side of the graph with n ≤ maxHeight columns.
func (c *call) across(n int) side {
	return side{family{c.problem.Graph.turned(), n}, int64(c.problem.M), true}
}

// plan chooses the side and the method, whether or not they fit in memory.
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
	s, err := c.planSide(c.asAsked())
	if err != nil || s.method != Prune {
		return s, err
	}
	if swept := s.by(Sweep); c.opts.Method == Auto && !c.valuesOnly && swept.check() == nil {
		return swept, nil
	}
	// The short cycles are computed along their other side, which may need more memory.
	if longest := s.firstPruned() - 1; int64(longest) >= shortest(true) && s.fits() {
		short, err := c.planShort(longest)
		if err != nil {
			return nil, err
		}
		s.bytes = max(s.bytes, short.bytes)
	}
	return s, nil
}

// sweepFits reports whether [Solve] can find a formula with its n0 on this machine.
func sweepFits(ctx context.Context, p Problem, opts Options) bool {
	opts.Method = Sweep
	c, err := newCall(ctx, p, 0, opts)
	if err == nil {
		_, err = c.fittingPlan()
	}
	return err == nil
}

// planShort plans one of the short cycles of a pruned formula.
func (c *call) planShort(n int) (*solver, error) {
	return c.with(func(c *call) { c.opts.Method = Auto }).planSide(c.across(n))
}

// planValue takes the quicker side. If that needs gigabytes, it takes the other side instead,
// provided that this needs under half the memory, and is either not far slower or the only one that fits.
func (c *call) planValue() (*solver, error) {
	const gigabyte, tolerableSlowdown = 1e9, 30
	quick := c.asAsked()
	switch {
	case c.opts.Method == Dense:
		return c.planSide(quick)
	case c.n > maxHeight && quick.m > maxHeight:
		return nil, errTooWide
	case c.n > maxHeight:
		return c.planSide(quick)
	}
	slow := c.across(int(c.n))
	if quick.m > maxHeight || c.effort(slow) < c.effort(quick) {
		quick, slow = slow, quick
	}
	s, err := c.planSide(quick)
	if err != nil || s.bytes <= gigabyte || slow.m > maxHeight {
		return s, err
	}
	if c.effort(slow)-c.effort(quick) > math.Log(tolerableSlowdown) && s.check() == nil {
		return s, nil
	}
	other, err := c.planSide(slow)
	if err != nil && !errors.Is(err, minplus.ErrMemory) {
		return nil, err
	}
	if err == nil && other.bytes < s.bytes/2 {
		return other, nil
	}
	return s, nil
}

// planSide takes the method of the options, or for Auto the quickest.
func (c *call) planSide(cut side) (*solver, error) {
	// A sweep of so few stripes is over before pruning has set itself up.
	const fewStripes = 16
	space, err := c.space(cut.family)
	if err != nil {
		return nil, err
	}
	s := &solver{call: c, side: cut, space: space}
	switch method := c.opts.Method; {
	case method == Dense || method == Sweep:
		return s.by(method), nil
	case !cut.graph.closed() || space.Count() == 0 || (method == Auto && s.stripes() <= fewStripes):
		return s.by(Sweep), nil
	}
	return s.by(Prune), nil
}

// by returns the solver of the same side with a given method.
func (s *solver) by(method Method) *solver {
	other := &solver{call: s.call, side: s.side, space: s.space, method: method}
	// The runtime, the threads' buffers and garbage came to at most 23 MB in measurements.
	const overhead = 32e6
	other.bytes = other.needs() + overhead
	return other
}

// stripes returns about how many a sweep has.
func (s *solver) stripes() float64 {
	return s.space.Count() / float64(s.space.Symmetries()*sweep.StripeRows)
}

// effort guesses the logarithm of the time that a side takes, without finding its
// states. Its unit is one stripe's work on one state in one row.
func (c *call) effort(cut side) float64 {
	const oneVector, pruning = 0.1, 2
	// About four cells in five may follow a given one.
	cells := states.Cells(Problem{c.problem.Rule, cut.graph, cut.m}.shape())
	count := float64(cut.m) * math.Log(max(1.5, 0.8*float64(cells)))
	stripe := count + math.Log(float64(cut.m)*float64(min(cut.length, typicalPowers)))
	symmetries := 2.0
	if cut.graph.ring() {
		symmetries *= float64(cut.m)
	}
	stripes := max(0, count-math.Log(symmetries*sweep.StripeRows))
	switch {
	case !cut.graph.closed():
		return stripe + math.Log(oneVector)
	case c.opts.Method != Sweep && cut.length >= int64(cut.firstPruned()):
		return stripe + min(stripes, math.Log(pruning))
	}
	return stripe + stripes
}
