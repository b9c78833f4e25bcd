package walk

import (
	"context"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus"
)

// goal is what the bounds of one round must reach.
type goal struct {
	// best returns the weight of the lightest closed walk known of k steps, or Inf64,
	// and whether power k is of interest.
	best func(k int) (weight int64, wanted bool)
	// From power first on, best(k+a) ≤ best(k) + b, unless last is set. So b/a is the
	// rate at which the best walks grow.
	first, a int
	b        int64
	// gap exceeds every best(k) − k·b/a of interest, or is Inf64.
	gap int64
	// last, if not 0, is a power beyond which the bounds can tell nothing new.
	// Otherwise they must be seen to keep up with the rate, by about power giveUp.
	last, giveUp int
}

// goal describes the best walks known so far.
func (p *pruning) goal() goal {
	if p.single {
		return p.singleGoal()
	}
	t := newTraces(p.followed.Result, p.from)
	g := goal{first: t.N0, a: t.A, b: t.B}
	g.best = func(k int) (int64, bool) { return t.value(k), k >= p.from }
	for g.first > p.from && t.excess(g.first-1, t.A, t.B) <= 0 {
		g.first--
	}
	if t.A == 1 && t.value(t.N0) == minplus.Inf64 {
		g.a, g.b = p.followed.A, p.followed.B
	}
	if p.status.Round < 2 { // the first π is 0, and takes as long to settle as a row
		g.first = max(g.first, p.rows.transient)
	}
	for k := p.from; k < t.N0+t.A; k++ {
		if best := t.value(k); best != minplus.Inf64 {
			g.gap = max(g.gap, best-ints.CeilDiv(int64(k)*g.b, int64(g.a))+2)
			continue
		}
		g.gap = minplus.Inf64
		if k >= t.N0 {
			// Only a state without any walk of k steps can go, and it has no longer one.
			g.last = max(g.first, t.N0) + g.a
		}
	}
	g.giveUp = 2*(g.first+p.followed.N0) + 4*p.followed.A
	return g
}

// singleGoal takes the best walk's mean for the rate, which only shapes the next π.
func (p *pruning) singleGoal() goal {
	g := goal{first: p.from, last: p.from, a: p.from, gap: minplus.Inf64}
	g.best = func(k int) (int64, bool) { return p.best.trace, k == p.from }
	if p.best.trace != minplus.Inf64 {
		g.first, g.b, g.gap = (p.from+1)/2, p.best.trace, p.bounds.limit
	}
	return g
}

// sequence is vectors of bounds on their way from π through the powers.
type sequence interface {
	// step goes on to power k, and compares the bounds with the goal.
	step(ctx context.Context, k int) error
	takeSnapshot(k int) error
	// hasGained reports whether every entry is at least the snapshot's plus b.
	hasGained(b int64) bool
	// holdBack lowers each entry to the snapshot's plus b, if it is above that.
	holdBack(b int64)
}

// pursue steps a sequence until its comparisons so far hold for every power of
// interest, however late. It reports false if it gives up.
//
// From g.first on it goes in laps of L steps, over each of which the best walks gain
// at most G. Write x(k) for the vector at power k. A step only ever rounds down, so
// x(k+j) ≤ R^j ⊗ x(k) ≤ R^(k+j) ⊗ π. Suppose that x(k+L) ≥ x(k) + G at every state.
// A product keeps that order, so for every n ≥ 0 and 1 ≤ j ≤ L,
//
//	R^(k+nL+j) ⊗ π ≥ R^j ⊗ x(k) + nG ≥ x(k+j) + nG,
//
// while best(k+nL+j) ≤ best(k+j) + nG. So the comparisons of this lap hold for ever.
//
// The vector need not repeat for that, and its own period may be very long. If some
// entry falls short, the others are held back to that same gain: they have passed
// their comparisons with no more. Less the gains, the entries then only fall, and
// soon stop unless some cycle is lighter on average than the best walks.
func (g goal) pursue(ctx context.Context, s sequence, stepped func()) (proven bool, err error) {
	const shortestLap = 3 // the end of a lap costs about a step
	laps := (shortestLap + g.a - 1) / g.a
	lap, gain := laps*g.a, int64(laps)*g.b
	for k := 1; ; k++ {
		if err := s.step(ctx, k); err != nil {
			return false, err
		}
		stepped()
		lapEnds := g.last == 0 && k > g.first && (k-g.first)%lap == 0
		if lapEnds {
			if proven = s.hasGained(gain); proven || k >= g.giveUp {
				return proven, nil
			}
			s.holdBack(gain)
		}
		if lapEnds || k == g.first {
			if err := s.takeSnapshot(k); err != nil {
				return false, err
			}
		}
		if k == g.last {
			return true, nil
		}
	}
}
