package domination

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/tropical/tropical/domination/internal/states"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
)

// Witness returns a valid labelling of least cost for the graph with n columns,
// or [ErrNoSet]. It has passed [Labelling.Verify]. Beyond the work of [Value] it
// takes a byte and a few steps for each vertex, and a byte for each state and
// column until the costs repeat. It is always found on the CPU, with
// Auto in the place of Dense, and uses a checkpoint as Value does.
func Witness(ctx context.Context, p Problem, n int64, opts Options) (*Labelling, error) {
	c, err := newSetCall(ctx, p, n, opts)
	if err != nil {
		return nil, err
	}
	return c.findSet(c.exactBounds)
}

// UpperWitness returns a valid labelling whose cost is the upper bound that [Bounds]
// gives. It is [Witness], except that it also serves where the bounds do not meet. A
// cheaper labelling may then exist.
func UpperWitness(ctx context.Context, p Problem, n int64, opts Options) (*Labelling, error) {
	c, err := newSetCall(ctx, p, n, opts)
	if err != nil {
		return nil, err
	}
	return c.findSet(c.bounds)
}

// newSetCall is [newValueCall] for a labelling.
func newSetCall(ctx context.Context, p Problem, n int64, opts Options) (*call, error) {
	if err := p.checkWith(n); err != nil {
		return nil, err
	}
	if err := checkMemory(float64(p.M) * float64(n)); err != nil {
		return nil, fmt.Errorf("a set for %s: %w", p.Name(n), err)
	}
	if opts.Method == Dense {
		opts.Method = Auto
	}
	opts.Backend, _ = opts.Backend.(*cpu.Backend)
	c, err := newCall(ctx, p, n, opts)
	if err == nil {
		c.set = true
	}
	return c, err
}

// findSet stretches the seed of some bounds or, if they are nil, uses the transfer matrix.
func (c *call) findSet(bounds func() (*graphBounds, error)) (*Labelling, error) {
	b, err := bounds()
	if err != nil {
		return nil, err
	}
	if b != nil {
		return c.stretchSeed(b)
	}
	s, err := c.start()
	if err != nil {
		return nil, err
	}
	l, err := s.witness()
	return l, c.named(err)
}

func (s *solver) witness() (*Labelling, error) {
	p, n := s.problem, s.n
	w, value, err := s.newWalker()
	if err != nil {
		return nil, err
	}
	if value == minplus.Inf64 {
		return nil, p.errNoSet(n)
	}
	l := &Labelling{Problem: p, N: int(n), Labels: make([]uint8, p.M*int(n))}
	rowStep, colStep := 1, p.M
	if s.turned {
		rowStep, colStep = p.M, 1
	}
	s.begin("choosing the set")
	for col := range int(s.length) {
		labels, err := w.nextColumn(s.length - int64(col))
		if err != nil {
			return nil, err
		}
		for row, label := range labels {
			l.Labels[row*rowStep+col*colStep] = label
		}
	}
	if err := s.verify(l, value); err != nil {
		return nil, err
	}
	l.least = &value
	return l, nil
}

// verify checks that a labelling is valid and has the expected cost.
func (c *call) verify(l *Labelling, expected int64) error {
	c.begin("verifying the set")
	if cost, err := l.Verify(); err != nil || cost != expected {
		return errors.Join(fmt.Errorf("domination: the set of cost %d found for %s failed its check", expected, c.name()), err)
	}
	return nil
}

// walker follows a cheapest walk forwards, guided by the costs of what remains.
// Those repeat, and so do its choices, which it therefore remembers.
type walker struct {
	*solver
	orbit   *orbit
	state   int
	choices map[[2]int]states.Column // by state and vector of the orbit
}

// newWalker returns a walker at the start of a cheapest walk, and its cost.
func (s *solver) newWalker() (w *walker, value int64, err error) {
	w = &walker{solver: s, choices: map[[2]int]states.Column{}}
	if !s.graph.closed() {
		w.state = s.space.Blank()
		if w.orbit, err = s.follow(route{w.state, s.space.Finished(), s.length, math.MaxInt}, s.advance); err != nil {
			return nil, 0, err
		}
		value, err = w.orbit.costs.Trace(s.length)
		return w, value, err
	}
	if value, w.state, err = s.closedWalk(); err != nil || value == minplus.Inf64 {
		return nil, value, err
	}
	// Options.Progress has already counted the steps of the closed walk.
	w.orbit, err = s.follow(route{w.state, only(w.state), s.length, math.MaxInt}, s.reportOnly)
	return w, value, err
}

func only(state int) iter.Seq[int] { return slices.Values([]int{state}) }

// nextColumn returns the labels of the first of the remaining columns.
func (w *walker) nextColumn(remaining int64) (labels []uint8, err error) {
	if err := w.ctx.Err(); err != nil {
		return nil, err
	}
	k := w.orbit.index(remaining - 1)
	chosen, ok := w.choices[[2]int{w.state, k}]
	if !ok {
		least, after := w.orbit.kept[k+1].At(w.built.Place(w.state)), w.orbit.kept[k]
		chosen, err = w.space.Successor(w.ctx, w.state, func(cost, state int) bool {
			return after.At(w.built.Place(state)) == least-int64(cost)
		})
		w.choices[[2]int{w.state, k}] = chosen
	}
	w.state = chosen.State
	return chosen.Labels, err
}
