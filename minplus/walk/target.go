package walk

import (
	"context"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus"
)

// This file decides for how many powers the lower bounds must be computed.
//
// A round computes a lower bound on every state's closed walks of k steps, for k = 1, 2, 3 and
// so on, and compares it with the best closed walk of k steps found so far. A probe does the
// same for a few states, with more work and tighter bounds. Infinitely many powers k may be
// wanted. But the best walks grow periodically, so it is enough to prove that the bounds grow
// at least as fast.
//
// As in [bounds], R is the matrix of the remaining states, and the potential π is the vector
// from which a round starts. The bound for state s in power k is (R^k ⊗ π)(s) − π(s).

// target describes the best closed walks known, which a state's lower bounds must reach
// for the state to be removed.
type target struct {
	// best returns the weight of the best closed walk of k steps, or Inf64, and whether
	// power k is wanted.
	best func(k int) (weight int64, wanted bool)
	// If last is not 0, the bounds need only be computed up to that power. Otherwise they
	// must be proved to keep up with the best walks, and the attempt ends at about giveUpAt.
	last, giveUpAt int
	// The best walks grow at the rate gain/period per step. If last is 0, then
	// best(k+period) ≤ best(k) + gain from power first on. A round also derives the next
	// round's π from its powers from first on.
	first, period int
	gain          int64
	// gap is a hint for probes, and no result depends on its value. It is the most by which a best
	// walk of k steps weighs more than k·rate, or Inf64 if no walk is known for some wanted k.
	gap int64
}

func (goal target) hasWalkInEveryPower() bool { return goal.gap != minplus.Inf64 }

// growth returns what the best walks gain in the given number of steps at their rate, rounded up.
func (goal target) growth(steps int) int64 {
	return ints.CeilDiv(int64(steps)*goal.gain, int64(goal.period))
}

// target returns the target for the next round.
//
// Two periods are known from the rows computed so far. Those rows as a whole repeat from power
// rows.N0 on, gaining rows.B every rows.A powers. The best walks are only the least diagonal entries
// of those rows, so they may repeat sooner and with a shorter period: best.N0, best.A and best.B.
func (p *pruner) target() target {
	if p.single {
		return p.singleTarget()
	}
	rows := p.bestWalks.Result
	best := newTraces(rows, p.from)
	goal := target{first: best.N0, period: best.A, gain: best.B}
	goal.best = func(k int) (int64, bool) { return best.value(k), k >= p.from }

	// The proof needs only that the walks gain at most best.B, which may hold from an earlier power.
	for goal.first > p.from && best.compareGrowth(goal.first-1, best.A, best.B) <= 0 {
		goal.first--
	}
	// If no long closed walk is known, the weights end up Inf, for which any rate is correct.
	// Taking the rows' rate gives the best π for the next round.
	if noClosedWalks := best.A == 1 && best.value(best.N0) == minplus.Inf64; noClosedWalks {
		goal.period, goal.gain = rows.A, rows.B
	}
	// Starting the proof at a later power is always correct, and saves tests that would fail.
	// In the first two rounds π is still crude, so wait as long as the slowest row took to repeat.
	if p.status.Round < 2 {
		goal.first = max(goal.first, p.rows.transient)
	}
	// The weights repeat, so these powers show every case.
	for k := p.from; k < best.N0+best.A; k++ {
		if weight := best.value(k); weight != minplus.Inf64 {
			goal.gap = max(goal.gap, weight-goal.growth(k)+2) // 2 is a margin for rounding
			continue
		}
		goal.gap = minplus.Inf64
		if k >= best.N0 {
			// No closed walk of k steps is known, so a state can be removed only if its bound for
			// k is Inf: no walk of k steps starts there, closed or not. Then no walk of more steps
			// starts there either, and all its later bounds are Inf too. So the round can stop at
			// any power from k on. The power below is beyond every k of the loop.
			goal.last = max(goal.first, best.N0) + goal.period
		}
	}
	// A generous limit. Giving up is safe: the round then removes no state by its bounds.
	goal.giveUpAt = 2*(goal.first+rows.N0) + 4*rows.A
	return goal
}

// singleTarget is the target when only power p.from is wanted. The round simply stops at that
// power, so only the fields best and last affect the result.
func (p *pruner) singleTarget() target {
	goal := target{first: p.from, last: p.from, period: p.from, gap: minplus.Inf64}
	goal.best = func(k int) (int64, bool) { return p.bestWalk.weight, k == p.from }
	if p.bestWalk.weight != minplus.Inf64 {
		// The other fields tune the heuristics, and affect only speed.
		goal.first = (p.from + 1) / 2 // the later half of the powers gives the next π
		goal.gain = p.bestWalk.weight // so the rate is the best walk's mean weight per step
		goal.gap = p.bounds.limit     // as great as a probe can use
	}
	return goal
}

// sequence computes the vectors of one round or probe: x(0) = π, and x(k) stands for R^k ⊗ π. Both [bounds]
// and [probe] are sequences.
type sequence interface {
	// step goes on to x(k), and records which states fall short of the best walk of k steps.
	step(ctx context.Context, k int) error
	// takeSnapshot saves a copy of x(k).
	takeSnapshot(k int) error
}

// stepUntilProven steps a sequence until the comparisons that it has made are known to
// hold for every later power too. It reports false if it gives up. The sequence keeps x(k) in
// current, and its saved copy in snapshot. The callback stepped runs after each step.
//
// A step may round entries down, to keep them small, but never up. So
// x(k+j) ≤ R^j ⊗ x(k) ≤ R^(k+j) ⊗ π.
//
// From power goal.first on, the steps are grouped in windows of L steps, over each of which the
// best walks gain at most G. The test after a window is x(k+L) ≥ x(k) + G, at every state.
// If it holds, then R^L ⊗ x(k) ≥ x(k) + G. Multiplying both sides by R preserves that, so for
// every n ≥ 0 and 1 ≤ j ≤ L,
//
//	R^(k+nL+j) ⊗ π ≥ R^j ⊗ x(k) + nG ≥ x(k+j) + nG,
//
// while best(k+nL+j) ≤ best(k+j) + nG. So the comparisons in this window hold in every
// later window. The vector itself need not repeat, and its period may be very long.
//
// If the test fails, the function lowers x(k+L) to at most x(k) + G, and tries another window.
// Lower entries are still true bounds, and the lowering makes the test easier to pass: an
// entry that gained more than G would otherwise have to keep its lead in the next window.
// The test soon passes, unless some cycle has a lower mean weight than the best walks.
func (goal target) stepUntilProven(ctx context.Context, s sequence, current, snapshot *Vector, stepped func()) (bool, error) {
	const shortestWindow = 3 // the test at the end of a window costs about a step
	periods := ints.CeilDiv(shortestWindow, goal.period)
	window, gain := periods*goal.period, int64(periods)*goal.gain
	for k := 1; ; k++ {
		if err := s.step(ctx, k); err != nil {
			return false, err
		}
		stepped()
		windowEnds := goal.last == 0 && k > goal.first && (k-goal.first)%window == 0
		if windowEnds {
			// A state with no walk of some length has none of any greater length, so current is
			// Inf wherever snapshot is, as atLeast requires.
			if proven := current.atLeast(snapshot, gain); proven || k >= goal.giveUpAt {
				return proven, nil
			}
			current.lowerTo(snapshot, gain)
		}
		if windowEnds || k == goal.first {
			if err := s.takeSnapshot(k); err != nil {
				return false, err
			}
		}
		if k == goal.last {
			return true, nil
		}
	}
}
