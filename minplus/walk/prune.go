package walk

import (
	"cmp"
	"context"
	"fmt"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/sweep"
)

// This file is the main loop of pruning, a branch-and-bound search for lightest closed walks.
//
// The matrix M is a weighted graph, whose vertices are called states. Entry (s, s) of M^k is the
// weight of the lightest closed walk of k steps through s, and the trace of M^k is the least such
// entry. The caller wants the trace of one power, or of every power from some first one on.
// Computing every row of every power would give those, but takes far too long.
//
// So the search keeps the best closed walks found so far, one for each power, and a set of
// remaining states. Its invariant: for each wanted power k, every closed walk of k steps that is
// lighter than the best one found visits only remaining states. Once no state remains, the best
// walks found are therefore the lightest. There are three ways to remove a state:
//
//  1. A round (bounds.go) multiplies one vector by M repeatedly, which gives a lower bound on the
//     closed walks through every remaining state at once. It removes each state whose bound is at
//     least the best walk in every wanted power. It also ranks the others by their bounds. Those
//     with the least, which are most likely to lie on a lighter walk, are the candidates.
//  2. A probe (probe.go) computes a tighter lower bound for one candidate, and removes it by the
//     same test. It handles up to 64 candidates at once.
//  3. To follow a row (follow.go) is to compute that row of M, M², M³ and so on exactly, until it
//     repeats up to a constant. That finds the lightest closed walks through the row's state, which
//     may improve the best walks. Then no lighter one can pass through it, so it is removed.
//
// A symmetry of M maps a state to another with the same diagonal entries. So when a probed or
// followed state is removed, its images under Options.Symmetry are removed too.
//
// M is never stored whole, but as a product of sparse factors. It is implicit if those are made of
// copies of small blocks, and explicit if all their entries are listed. Probes need an explicit
// matrix. So does package sweep, which follows 64 rows at once; it calls such a group of rows, and
// the traces found in them, a stripe. When it becomes worth the cost, reduce.go builds the explicit
// submatrix of the remaining states for rounds and probes, and the explicit form of the full matrix
// for following rows.

// pruner is one search in progress.
type pruner struct {
	*Matrix // the full matrix
	ctx     context.Context
	opts    Options
	status  Status

	from   int  // the first wanted power
	single bool // no other power is wanted

	// The best closed walks found. If a single power is wanted, bestWalk is used. Otherwise
	// bestWalks lists them up to the power where they repeat: from power N0 on, the trace
	// grows by B every A powers.
	bestWalk  diagonal
	bestWalks sweep.Stripe

	bounds     bounds // the remaining states, and the vectors of a round
	reducedAt  int    // status.Steps at the last attempt to move the bounds to a submatrix
	poorProbes int    // how many times in a row probing has removed under half of its candidates

	rows          rowFollower
	fullExplicit  *minplus.Factored // the full matrix in explicit form, or nil
	triedExplicit bool              // makeExplicit has been called
}

// diagonal is an entry on the diagonal of a power.
type diagonal struct {
	weight int64
	state  int
}

// newPruner checks the first wanted power and the options, and fills in the defaults.
func (m *Matrix) newPruner(ctx context.Context, power int64, opts Options) (*pruner, error) {
	if power < 1 {
		return nil, fmt.Errorf("walk: power %d: the exponent must be 1 or more", power)
	}
	if opts.MaxPower < 0 {
		return nil, errNegativeBound(opts.MaxPower)
	}
	const greatestMaxPower = 1 << 28 // so that small multiples of it fit a 32-bit int
	opts.MaxPower = min(cmp.Or(opts.MaxPower, minplus.DefaultMaxPower), greatestMaxPower)
	if opts.Symmetry == nil {
		opts.Symmetry = func(int) []int { return nil }
	}
	if opts.Progress == nil {
		opts.Progress = func(Status) {}
	}
	if opts.Record == nil {
		opts.Record = func(Record) error { return nil }
	}
	p := &pruner{Matrix: m, fullExplicit: m.explicit, ctx: ctx, opts: opts, status: Status{Left: m.states}}
	// No closed walk is known yet, so the best weight is Inf in every power, at no state.
	// That sequence repeats from power N0 = 1 with period A = 1. A stripe always lists the powers
	// below N0 + A, here 0 and 1. Vanishes means that the sequence is Inf for ever, and so can be
	// merged with walks that grow at any rate.
	p.bestWalk = diagonal{minplus.Inf64, -1}
	p.bestWalks.N0, p.bestWalks.A, p.bestWalks.Vanishes = 1, 1, true
	p.bestWalks.Traces, p.bestWalks.TraceRows = []int64{minplus.Inf64, minplus.Inf64}, []int{-1, -1}
	return p, nil
}

// run searches until no state remains.
func (p *pruner) run() error {
	if p.states == 0 {
		return nil
	}
	if err := p.bounds.start(p.ctx, p.Matrix); err != nil {
		return err
	}
	if !p.single {
		if err := p.findInitialWalks(); err != nil {
			return err
		}
	}
	return p.branchAndBound()
}

// latePower is a power by which the rows of most matrices have repeated.
const latePower = 64

// findInitialWalks finds some closed walks for the first round to compare its bounds with. It
// takes them from the records that an interrupted run has left, or else from an arbitrary row.
// It also removes the states that those records have dealt with.
func (p *pruner) findInitialWalks() error {
	for _, record := range p.opts.Known {
		if err := p.mergeWalks(record.Stripe); err != nil {
			return err
		}
	}
	if len(p.opts.Known) == 0 {
		if err := p.follow([]int{p.states / 2}); err != nil {
			return err
		}
	}
	// Every round must step its vector at least up to the first wanted power, which could be a
	// million. Later powers add no steps, since a round proves its result for all of them at once.
	// So it is cheaper to ask for more: every trace from about where the rows repeat.
	p.from = min(p.from, max(latePower, p.bestWalks.N0+p.bestWalks.A))
	for _, record := range p.opts.Known {
		if coversWantedPowers := record.From <= p.from; coversWantedPowers {
			if err := p.remove(record.States); err != nil {
				return err
			}
		}
	}
	return nil
}

// branchAndBound is the main loop. Each iteration does two rounds, and then examines some
// of their candidates individually.
//
// The batch size says how many. It affects only the speed. It grows geometrically while the
// rounds remove few states, so a matrix that prunes badly spends most of its time following
// rows, and takes little longer than following them all.
func (p *pruner) branchAndBound() error {
	const leastBatch = 2
	for batch := leastBatch; ; {
		before, couldProbe := p.status.Left, p.canProbe()
		candidates, err := p.doTwoRounds()
		if err != nil || len(candidates) == 0 {
			return err
		}
		switch removed := before - p.status.Left; {
		case p.canProbe() && !couldProbe: // from now on a batch means far more states; see examine
			batch = leastBatch
		case removed < before/32: // the rounds are stalling
			batch = min(batch+batch/2, maxCandidates)
		case removed > before/8: // the rounds are doing well
			batch = max(batch-batch/3, leastBatch)
		}
		if err := p.examine(candidates, batch); err != nil {
			return err
		}
	}
}

// canProbe reports whether the rounds are working on an explicit matrix.
func (p *pruner) canProbe() bool { return p.bounds.matrix.explicit != nil }

// doTwoRounds does one round with a row vector and one with a column vector, since each kind
// improves the bounds of the other. It returns the candidates of the second, the most promising
// first. There are none only if no state remains.
func (p *pruner) doTwoRounds() (candidates []int, err error) {
	for range 2 {
		if err := p.bounds.compute(p.ctx, p.target(), p.countStep); err != nil {
			return nil, err
		}
		candidates, p.status.Left = p.bounds.filter()
		p.status.Round++
		p.opts.Progress(p.status)
		if p.status.Left == 0 {
			return nil, nil
		}
	}
	if p.worthReducing() {
		err = p.reduce()
	}
	return candidates, err
}

// examine removes at least one candidate, so the search always ends.
//
// Without probes, the number of rows that it follows is batch, or 64·batch if it can use package
// sweep. With probes, it first probes 128·batch candidates. Of those that survive, it follows only
// a few, whose rows may improve the best walks enough to rule out the rest. That number doubles
// each time that probing does poorly.
func (p *pruner) examine(candidates []int, batch int) (err error) {
	toFollow := batch
	// A lower bound can remove a state only by reaching the best walks, so they must be finite.
	if goal := p.target(); p.canProbe() && goal.hasWalkInEveryPower() {
		probed := p.distinct(candidates, 2*batch*sweep.StripeRows)
		if candidates, err = p.probe(probed, goal); err != nil {
			return err
		}
		p.poorProbes++
		if len(candidates) <= len(probed)/2 {
			p.poorProbes = 0
		}
		const maxDoublings = 20 // keeps the shift from overflowing
		toFollow = min(2<<min(p.poorProbes, maxDoublings), maxCandidates)
	}
	if p.worthMakingExplicit(min(toFollow, len(candidates))) {
		if err := p.makeExplicit(); err != nil {
			return err
		}
	}
	if p.fullExplicit != nil { // package sweep takes a whole stripe at once
		toFollow *= sweep.StripeRows
	}
	return p.follow(p.distinct(candidates, toFollow))
}

// distinct returns the first few of some states, skipping the symmetric images of those that
// it has already chosen.
func (p *pruner) distinct(states []int, most int) (chosen []int) {
	covered := map[int]bool{}
	for _, state := range states {
		if len(chosen) < most && !covered[state] {
			chosen = append(chosen, state)
			for _, image := range p.opts.Symmetry(state) {
				covered[image] = true
			}
		}
	}
	return chosen
}

// mergeWalks lowers the best walks to the closed walks found in some rows, power by power.
func (p *pruner) mergeWalks(found sweep.Stripe) error {
	found.Index = 1 // Merge needs its two stripes to be numbered 0 and 1
	// The search for a row's repeat may go on to 3·MaxPower; see repeat.WithSnapshot.
	merged, err := sweep.Merge([]sweep.Stripe{p.bestWalks, found}, 2, 3*p.opts.MaxPower)
	if err != nil {
		return err
	}
	p.bestWalks.Result, p.bestWalks.Vanishes = *merged, p.bestWalks.Vanishes && found.Vanishes
	return nil
}

// remove removes some states that have been followed or probed, with their symmetric images,
// and counts them in the status. States from a record or from Symmetry may be out of range.
func (p *pruner) remove(states []int) error {
	p.status.Followed += len(states)
	for _, state := range states {
		if err := p.checkState(state); err != nil {
			return err
		}
		for _, image := range p.opts.Symmetry(state) {
			if err := p.checkState(image); err != nil {
				return fmt.Errorf("%w (an image of state %d)", err, state)
			}
			p.bounds.remove(image)
		}
		p.bounds.remove(state)
	}
	return nil
}

// countStep reports one product of a vector with the matrix.
func (p *pruner) countStep() {
	p.status.Steps++
	p.opts.Progress(p.status)
}
