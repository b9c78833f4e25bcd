package walk

import (
	"cmp"
	"slices"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/circuit"
	"github.com/tropical/tropical/minplus/internal/repeat"
	"github.com/tropical/tropical/minplus/sweep"
)

// This file follows rows for a [pruner]: it computes some rows of M, M², M³ and so on exactly,
// and merges their diagonal entries into the best closed walks. They are rows of the full
// matrix, not of the submatrix of the remaining states. Those repeat sooner, and a closed walk
// through a removed state is still a valid upper bound.

// rowFollower holds the vectors with which rows are followed one at a time.
type rowFollower struct {
	row, snapshot Vector
	steps         int // taken by all the rows so far
	transient     int // the latest power at which a row has started to repeat, judged by its hashes
}

// follow follows the rows of some states. That accounts for every closed walk through them,
// so it removes them.
func (p *pruner) follow(states []int) error {
	if p.fullExplicit != nil && len(states) > 0 {
		return p.sweep(states)
	}
	for _, state := range states {
		if err := p.followRow(state); err != nil {
			return err
		}
	}
	return nil
}

// finishSingle finishes some rows when a single power is wanted, given their least diagonal entry.
func (p *pruner) finishSingle(states []int, entry diagonal) error {
	if entry.weight < p.bestWalk.weight {
		p.bestWalk = entry
	}
	return p.remove(states)
}

// finish finishes some rows, given their traces in every power, and passes those to Options.Record.
func (p *pruner) finish(states []int, stripe sweep.Stripe) error {
	if err := p.mergeWalks(stripe); err != nil {
		return err
	}
	if err := p.remove(states); err != nil {
		return err
	}
	stripe.Index = 0
	return p.opts.Record(Record{States: states, Stripe: stripe})
}

// sweep follows rows 64 at a time.
func (p *pruner) sweep(states []int) error {
	s, err := sweep.New(p.ctx, p.fullExplicit, sweep.Options{
		CPU: p.cpu, Rows: states, MaxPower: max(p.opts.MaxPower, p.from),
		Progress: func(int, int) { p.opts.Progress(p.status) },
	})
	if err != nil {
		return err
	}
	if p.single {
		trace, state, err := s.Trace(p.ctx, int64(p.from))
		if err != nil {
			return err
		}
		return p.finishSingle(states, diagonal{trace, state})
	}
	rows := slices.Collect(slices.Chunk(states, sweep.StripeRows))
	return s.Run(p.ctx, ints.UpTo[int](len(rows)), func(stripe sweep.Stripe) error { return p.finish(rows[stripe.Index], stripe) })
}

// followRow steps the row of a state to the single power, or until it repeats.
func (p *pruner) followRow(state int) error {
	row := &p.rows.row
	// If an earlier row needed wider lanes, this one probably will too.
	if err := row.reset(p.Matrix, circuit.Row, cmp.Or(row.lanes, laneTypes[0])); err != nil {
		return err
	}
	row.lanes.set(row.words, state, 0)
	row.top = 1
	if !p.single {
		return p.followUntilRepeat(state)
	}
	for range p.from {
		if err := p.stepRow(); err != nil {
			return err
		}
	}
	return p.finishSingle([]int{state}, diagonal{row.At(state), state})
}

func (p *pruner) stepRow() error {
	if err := p.rows.row.Step(p.ctx); err != nil {
		return err
	}
	p.rows.steps++
	p.countStep()
	return nil
}

// followUntilRepeat steps the row of a state from power 0 until it repeats.
func (p *pruner) followUntilRepeat(state int) error {
	s := rowSequence{pruner: p, state: state}
	found, err := repeat.WithSnapshot(&s, p.rows.transient, p.opts.MaxPower)
	if err != nil {
		return err
	}
	p.rows.transient = max(p.rows.transient, found.LikelyStart)
	s.stripe.N0, s.stripe.A, s.stripe.Vanishes = found.Start, found.Period, p.rows.row.top == 0
	return p.finish([]int{state}, s.stripe)
}

// rowSequence is the row that is being followed, as a [repeat.Sequence].
type rowSequence struct {
	*pruner
	state  int
	stripe sweep.Stripe // with the diagonal entries of the powers before the present one
}

func (s *rowSequence) Step() (hash uint64, err error) {
	trace, where := s.rows.row.At(s.state), s.state
	if trace == minplus.Inf64 {
		where = -1
	}
	s.stripe.Traces, s.stripe.TraceRows = append(s.stripe.Traces, trace), append(s.stripe.TraceRows, where)
	if err := s.stepRow(); err != nil {
		return 0, err
	}
	return s.rows.row.hash(), nil
}

func (s *rowSequence) Save() error { return s.rows.snapshot.copyFrom(&s.rows.row) }

func (s *rowSequence) EqualsSnapshot() (same bool) {
	s.stripe.B, same = s.rows.row.Diff(&s.rows.snapshot)
	return same
}
