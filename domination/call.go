package domination

import (
	"context"
	"fmt"
	"math"

	"github.com/tropical/tropical/domination/internal/states"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
)

// call holds the arguments of one call of an exported function, which asks for a formula,
// a value or a set. A variant of a call is a copy with some argument changed.
type call struct {
	*reporter
	ctx        context.Context
	opts       Options
	cpu        *cpu.Backend
	problem    Problem
	n          int64 // 0 for every n
	set        bool  // a set is wanted too
	valuesOnly bool  // n0 is not wanted
	gap        bool  // a certificate has given bounds that do not meet

	spaces map[family]*states.Space // found so far, by this call and its variants
}

// family is the graphs of one kind with m rows. It is a [Problem] without the rule, which is
// the same throughout a call.
type family struct {
	graph Graph
	m     int
}

// minHeight returns the fewest rows that a graph of the family's kind can have.
func (f family) minHeight() int { return minLength(f.graph.ring()) }

// newCall checks the problem and the options, but not n.
func newCall(ctx context.Context, p Problem, n int64, opts Options) (c *call, err error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	c = &call{ctx: ctx, problem: p, n: n, valuesOnly: n != 0, spaces: map[family]*states.Space{}}
	if c.opts, c.cpu, err = opts.resolved(); err != nil {
		return nil, err
	}
	c.reporter = &reporter{progress: c.opts.Progress, report: c.opts.Report}
	return c, nil
}

// newValueCall is [newCall] for one graph.
func newValueCall(ctx context.Context, p Problem, n int64, opts Options) (*call, error) {
	if err := p.checkWith(n); err != nil {
		return nil, err
	}
	return newCall(ctx, p, n, opts)
}

// with returns a variant of the call.
func (c *call) with(change func(*call)) *call {
	variant := *c
	change(&variant)
	return &variant
}

func (c *call) withMethod(method Method) *call {
	return c.with(func(c *call) { c.opts.Method = method })
}

// name is what the user asked for, whichever way it is computed.
func (c *call) name() string { return c.problem.Name(c.n) }

// maxHeight is the tallest column whose states are even counted.
const maxHeight = 32

var (
	// These two are the same cause, as worded for a formula and for one graph.
	errGrowsWithRows = fmt.Errorf("%w: the states multiply with each row", minplus.ErrMemory)
	errGrowsWithSide = fmt.Errorf("%w: the states multiply with each vertex of the shorter side", minplus.ErrMemory)

	errTooTall = fmt.Errorf("%w, and the limit is %d rows", errGrowsWithRows, maxHeight)
	errTooWide = fmt.Errorf("%w, and the limit is %d", errGrowsWithSide, maxHeight)
	errTooMany = fmt.Errorf("%w: it has more states than this machine can number", minplus.ErrMemory)
)

// space returns the states of the call's rule on some family of graphs.
func (c *call) space(f family) (*states.Space, error) {
	if f.m > maxHeight {
		return nil, errTooTall
	}
	if c.spaces[f] == nil {
		c.begin("listing the states")
		space, err := states.Find(c.ctx, Problem{c.problem.Rule, f.graph, f.m}.shape())
		if err != nil {
			return nil, err
		}
		c.spaces[f] = space
	}
	if c.spaces[f].Widest() > float64(math.MaxInt) {
		return nil, errTooMany
	}
	return c.spaces[f], nil
}
