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

// Witness returns a valid labelling of least cost for the graph with n columns, or [ErrNoSet].
// The labelling has passed [Labelling.Verify].
//
// In addition to the work of [Value], it needs a byte and a few steps for each vertex, and a byte
// for each state in each column until the costs repeat. It always runs on the CPU, and treats the
// method Dense as Auto. It uses a checkpoint as Value does.
func Witness(ctx context.Context, p Problem, n int64, opts Options) (*Labelling, error) {
	return findSet(ctx, p, n, opts, (*call).exactBounds)
}

// UpperWitness returns a valid labelling whose cost is the upper bound that [Bounds] gives.
// It is like [Witness], but also works where the bounds do not meet. A cheaper labelling may then exist.
func UpperWitness(ctx context.Context, p Problem, n int64, opts Options) (*Labelling, error) {
	return findSet(ctx, p, n, opts, (*call).bounds)
}

// findSet takes a labelling from the certificate if there are bounds, and otherwise from the transfer matrix.
func findSet(ctx context.Context, p Problem, n int64, opts Options, bounds func(*call) (*graphBounds, error)) (*Labelling, error) {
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
	if err != nil {
		return nil, err
	}
	c.set = true
	b, err := bounds(c)
	if err != nil {
		return nil, err
	}
	if b != nil {
		return c.stretchSeed(b)
	}
	return byMatrix(c, (*solver).witness)
}

// stretchSeed returns the labelling that gives the upper bound: a seed of the certificate,
// stretched to the size of the graph.
func (c *call) stretchSeed(b *graphBounds) (*Labelling, error) {
	cost, err := c.toInt64(b.upper)
	if err != nil {
		return nil, err
	}
	c.begin("stretching a seed")
	l, row := newLabelling(c.problem, int(c.n)), 0
	for labels := range b.cheapest.Labels(int(b.layout.m), int(b.layout.n)) {
		if err := c.ctx.Err(); err != nil {
			return nil, err
		}
		l.setLine(row, !b.layout.transposed, labels)
		row++
	}
	if b.meet() {
		l.least = &cost
	}
	return c.verified(l, cost)
}

// witness returns a cheapest labelling, which it builds column by column.
func (s *solver) witness() (*Labelling, error) {
	w, value, err := s.newWalker()
	if err != nil {
		return nil, err
	}
	if value == minplus.Inf64 {
		return nil, s.problem.errNoSet(s.n)
	}
	s.begin("choosing the set")
	l := newLabelling(s.problem, int(s.n))
	for col := range int(s.length) {
		labels, err := w.nextColumn(s.length - int64(col))
		if err != nil {
			return nil, err
		}
		l.setLine(col, s.transposed, labels)
	}
	l.least = &value
	return s.verified(l, value)
}

// verified returns the labelling if it is valid and has the expected cost.
func (c *call) verified(l *Labelling, expected int64) (*Labelling, error) {
	c.begin("verifying the set")
	if cost, err := l.Verify(); err != nil || cost != expected {
		return nil, errors.Join(fmt.Errorf("domination: the set of cost %d found for %s failed its check", expected, c.name()), err)
	}
	return l, nil
}

// walker follows a cheapest walk forwards. The orbit gives it the least cost of the remaining columns
// from each state, and it takes the first column that keeps to that cost. The vectors of the orbit
// repeat, so its choices do too, and it memoises them.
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
		if w.orbit, err = s.follow(orbitSpec{w.state, s.space.Finished(), s.length, math.MaxInt}, s.advance); err != nil {
			return nil, 0, err
		}
		value, err = w.orbit.costs.Trace(s.length)
		return w, value, err
	}
	if value, w.state, err = s.closedWalk(); err != nil || value == minplus.Inf64 {
		return nil, value, err
	}
	// Options.Progress has already counted the steps of the closed walk.
	w.orbit, err = s.follow(orbitSpec{w.state, only(w.state), s.length, math.MaxInt}, s.reportOnly)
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
		least, after := w.orbit.kept[k+1].At(w.builtHalves.Place(w.state)), w.orbit.kept[k]
		chosen, err = w.space.Successor(w.ctx, w.state, func(cost, state int) bool {
			return after.At(w.builtHalves.Place(state)) == least-int64(cost)
		})
		w.choices[[2]int{w.state, k}] = chosen
	}
	w.state = chosen.State
	return chosen.Labels, err
}
