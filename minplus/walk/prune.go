package walk

import (
	"cmp"
	"context"
	"fmt"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/sweep"
)

// pruning is one search for the least diagonal entries of some powers.
//
// Its invariant: for each wanted power k, every closed walk of k steps that is lighter
// than the best one known visits only remaining states. So once no state remains, the
// best walks known are the lightest. A state may be removed in two cases:
//
//   - Its row has been followed, so every closed walk through it has been counted.
//   - A lower bound shows that no closed walk through it, among the remaining states,
//     is lighter than the best.
//
// In both cases none of its diagonal entries in the full matrix is below the best. Its
// images under Options.Symmetry have the same entries, so they are removed with it.
//
// The lower bounds are of two kinds. [bounds] bounds all states at once. A [probe] gives a
// sharper bound for a single state, at about the cost of one row in a sweep. Probes and
// sweeps need an explicit matrix: one that is stored as sparse factors, not as blocks.
type pruning struct {
	*Matrix
	ctx    context.Context
	opts   Options
	status Status

	from   int  // the first wanted power
	single bool // no other power is wanted

	// The best closed walks known. Followed holds them for every power, as the traces and
	// period of all the rows followed so far. Best replaces it if a single power is wanted.
	followed sweep.Stripe
	best     diagonal

	bounds          bounds
	reducedAt       int // status.Steps at the last attempt to move the bounds to a submatrix
	poorProbeRounds int // how many times in a row the probes have removed less than half

	rows          rowFollower
	fullExplicit  *minplus.Factored // the full matrix in explicit form, or nil
	triedExplicit bool              // makeExplicit has been called
}

// diagonal is an entry on the diagonal of a power.
type diagonal struct {
	trace int64
	state int
}

func (m *Matrix) newPruning(ctx context.Context, power int64, opts Options) (*pruning, error) {
	if power < 1 {
		return nil, fmt.Errorf("walk: power %d: the exponent must be 1 or more", power)
	}
	if opts.MaxPower < 0 {
		return nil, fmt.Errorf("walk: the bound on the power is %d; it cannot be negative", opts.MaxPower)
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
	p := &pruning{Matrix: m, fullExplicit: m.explicit, ctx: ctx, opts: opts, status: Status{Left: m.states}, best: diagonal{minplus.Inf64, -1}}
	// No row has been followed yet, so the best walks are Inf in every power. That is a
	// period of 1 from power 1 on, for which a stripe lists the traces of powers 0 and 1.
	p.followed = sweep.Stripe{Vanishes: true}
	p.followed.N0, p.followed.A = 1, 1
	p.followed.Traces, p.followed.TraceRows = []int64{minplus.Inf64, minplus.Inf64}, []int{-1, -1}
	return p, nil
}

// mergeWalks merges the closed walks of a stripe into the best known.
func (p *pruning) mergeWalks(stripe sweep.Stripe) error {
	stripe.Index = 1 // Merge wants two stripes to be numbered 0 and 1
	// A row's repeat may be found as late as 3·MaxPower; see repeat.WithSnapshot.
	merged, err := sweep.Merge([]sweep.Stripe{p.followed, stripe}, 2, 3*p.opts.MaxPower)
	if err != nil {
		return err
	}
	p.followed.Result, p.followed.Vanishes = *merged, p.followed.Vanishes && stripe.Vanishes
	return nil
}

// remove removes some states that have been followed or probed, and counts them in the
// status. It also removes their images under the symmetries.
func (p *pruning) remove(states []int) error {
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

func (p *pruning) stepped() {
	p.status.Steps++
	p.opts.Progress(p.status)
}

// run computes bounds and follows rows in turn, until no state remains.
func (p *pruning) run() error {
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
	return p.alternate()
}

// latePower is a power by which the rows of most matrices have repeated.
const latePower = 64

// findInitialWalks takes some closed walks from the records of earlier runs, or else from
// an arbitrary row. They show how fast the powers grow, and when they repeat.
func (p *pruning) findInitialWalks() error {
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
	// The bounds must be stepped up to the first wanted power. If that is far later than
	// the rows repeat, it is cheaper to find the traces from an earlier power on.
	p.from = min(p.from, max(latePower, p.followed.N0+p.followed.A))
	for _, record := range p.opts.Known {
		if record.From > p.from { // it says nothing about the wanted powers before record.From
			continue
		}
		if err := p.remove(record.States); err != nil {
			return err
		}
	}
	return nil
}

// alternate is the main loop. Each iteration tightens the bounds, and then examines a
// batch of states one by one. While the bounds remove few states, the batch grows
// geometrically. So a matrix that prunes badly spends most of its time following rows,
// and costs little more than a sweep.
func (p *pruning) alternate() error {
	const leastBatch = 2
	for batch := leastBatch; ; {
		before, wasImplicit := p.status.Left, p.bounds.matrix.explicit == nil
		candidates, err := p.tighten()
		if err != nil || len(candidates) == 0 {
			return err
		}
		switch removed := before - p.status.Left; {
		case wasImplicit && p.bounds.matrix.explicit != nil: // probes have become possible, and do far more per unit of batch
			batch = leastBatch
		case removed < before/32: // the bounds are stalling
			batch = min(batch+batch/2, maxCandidates)
		case removed > before/8:
			batch = max(batch-batch/3, leastBatch)
		}
		if err := p.examine(candidates, batch); err != nil {
			return err
		}
	}
}

// tighten computes the bounds once with a row vector and once with a column vector, and
// removes the states that they rule out. It returns some of the remaining states, the
// most likely to lie on a lightest walk first.
func (p *pruning) tighten() (candidates []int, err error) {
	for range 2 {
		if err := p.bounds.compute(p.ctx, p.target(), p.stepped); err != nil {
			return nil, err
		}
		candidates, p.status.Left = p.bounds.filter(maxCandidates)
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

// examine removes at least one candidate, by following rows. If the bounds are on an
// explicit matrix, it first probes many candidates, which removes some. It then follows
// only the most promising of the others, whose rows may improve the best walks enough to
// remove the rest.
func (p *pruning) examine(candidates []int, batch int) (err error) {
	rows := batch
	g := p.target()
	everyPowerHasAWalk := g.gap != minplus.Inf64
	if p.bounds.matrix.explicit != nil && everyPowerHasAWalk {
		tried := p.distinct(candidates, 2*batch*sweep.StripeRows)
		if candidates, err = p.probe(tried, g); err != nil {
			return err
		}
		p.poorProbeRounds++
		if len(candidates) <= len(tried)/2 {
			p.poorProbeRounds = 0
		}
		const maxDoublings = 20 // keeps the shift in range
		rows = min(2<<min(p.poorProbeRounds, maxDoublings), maxCandidates)
	}
	if p.worthMakingExplicit(min(rows, len(candidates))) {
		if err := p.makeExplicit(); err != nil {
			return err
		}
	}
	if p.fullExplicit != nil {
		rows *= sweep.StripeRows
	}
	return p.follow(p.distinct(candidates, rows))
}
