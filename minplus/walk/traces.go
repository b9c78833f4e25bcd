package walk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/sweep"
)

// Options configures [Matrix.Trace] and [Matrix.Traces]. The package comment describes their
// method and defines its terms. The zero value is ready to use. The functions here
// are called one at a time, on the caller's goroutine or on one started by that call.
type Options struct {
	// Symmetry, if set, returns the images of a state under symmetries of the
	// matrix. Only one state of each such set is then followed. The result is wrong
	// unless every image has the same diagonal entries as the state, in every power.
	Symmetry func(state int) []int
	// MaxPower bounds the power by which a row that is followed must have repeated;
	// 0 means minplus.DefaultMaxPower, and more than 2²⁸ counts as 2²⁸.
	MaxPower int
	// Progress, if set, is called after each step of a vector.
	Progress func(Status)
	// Record, if set, is given each partial result of [Matrix.Traces]. An error from it
	// ends the run. Package checkpoint uses it and Known to resume a run from disk.
	Record func(Record) error
	// Known lists records of earlier runs with the same matrix, whatever their first power.
	// Their work is not done again.
	Known []Record
}

// Status says how far pruning has come.
type Status struct {
	Round    int // how many times lower bounds have been computed for all the remaining states
	Followed int // the states that were removed individually, by their rows or by bounds of their own
	Left     int // the states that remained after the last round
	Steps    int // vector steps so far; late ones are on a submatrix, and far quicker
}

// Record is a partial result of [Matrix.Traces], from which another run can resume.
//
// It holds the weight of one closed walk for each power, and says that from power From on, no
// closed walk through any of States is lighter. So those states need not be examined again.
// Each record is true without the others.
type Record struct {
	// States is empty in the last record of a run, which covers all the states.
	States []int
	// From is 0 if the closed walks are the lightest through States themselves.
	From int
	// Stripe holds the closed walks: their weights in Traces, a state of each in TraceRows,
	// and how they repeat in N0, A and B. Its Index is unused.
	sweep.Stripe
}

// Finishes reports whether the record alone gives all traces from a power on.
//
// Deprecated: [Matrix.Traces] finds such a record in Options.Known by itself. To ask
// whether a saved run has finished, use checkpoint.Followed.
func (r Record) Finishes(from int) bool { return r.finishes(from) }

func (r Record) finishes(from int) bool { return len(r.States) == 0 && r.From > 0 && r.From <= from }

// Traces holds the least diagonal entry of every power from From on.
//
// Where several states have that entry, the one named does not depend on the kernel
// or the threads. It can differ in a run that resumes, or that is short of memory.
type Traces struct {
	// Trace k+A is trace k plus B for every k ≥ N0. N0 ≥ From and A ≥ 1 are the least
	// for which that holds. The matrix itself may repeat later, with a longer period. If
	// the traces end up infinite, A is 1 and B is 0.
	From, N0, A int
	B           int64

	rows sweep.Result // of the rows that were followed
}

// At returns the least diagonal entry of power k ≥ From and a state that has it,
// or [minplus.Inf64] and −1. A value beyond 64 bits gives [minplus.ErrOverflow].
func (t *Traces) At(k int64) (trace int64, state int, err error) {
	if k < int64(t.From) {
		return 0, 0, fmt.Errorf("walk: power %d: the traces start at power %d", k, t.From)
	}
	if trace, err = t.rows.Trace(k); err != nil {
		return 0, 0, err
	}
	return trace, t.rows.TraceRow(k), nil
}

// newTraces finds the least period and transient of the traces of some rows.
func newTraces(rows sweep.Result, from int) *Traces {
	t := &Traces{From: from, A: rows.A, B: rows.B, rows: rows}
	// The traces repeat from rows.N0 on, so it is enough to test rows.A powers.
	holdsForAPeriod := func(a int, b int64) bool {
		for k := rows.N0; k < rows.N0+rows.A; k++ {
			if t.compareGrowth(k, a, b) != 0 {
				return false
			}
		}
		return true
	}
	for a := rows.A - 1; a >= 1; a-- {
		if periods := int64(rows.A / a); rows.A%a == 0 && holdsForAPeriod(a, rows.B/periods) {
			t.A, t.B = a, rows.B/periods
		}
	}
	if t.A == 1 && t.value(rows.N0) == minplus.Inf64 {
		t.B = 0
	}
	t.N0 = max(from, rows.N0)
	for t.N0 > from && t.compareGrowth(t.N0-1, t.A, t.B) == 0 {
		t.N0--
	}
	return t
}

// value returns the trace of a power that is too low to overflow.
func (t *Traces) value(k int) int64 {
	trace, _ := t.rows.Trace(int64(k))
	return trace
}

// compareGrowth compares trace k+a with trace k plus b, and returns −1, 0 or +1.
func (t *Traces) compareGrowth(k, a int, b int64) int {
	expected := t.value(k)
	if expected != minplus.Inf64 {
		expected += b
	}
	return cmp.Compare(t.value(k+a), expected)
}

// Traces returns the least diagonal entry of every power from a first one on, by
// pruning. The later that power, the more states the bounds rule out.
//
// A row that must be followed and does not repeat by opts.MaxPower gives
// [minplus.ErrNoPeriod], and so do two rows that grow at different rates. Neither
// happens if the powers of the whole matrix repeat by then.
func (m *Matrix) Traces(ctx context.Context, from int, opts Options) (*Traces, error) {
	p, err := m.newPruner(ctx, int64(from), opts)
	if err != nil {
		return nil, err
	}
	p.from = min(from, p.opts.MaxPower)
	if done := slices.IndexFunc(opts.Known, func(r Record) bool { return r.finishes(from) }); done >= 0 {
		err = p.mergeWalks(opts.Known[done].Stripe)
	} else if err = p.run(); err == nil {
		err = p.opts.Record(Record{Stripe: p.bestWalks, From: p.from})
	}
	if err != nil {
		return nil, err
	}
	return newTraces(p.bestWalks.Result, from), nil
}

// Trace returns the least diagonal entry of power k ≥ 1 and a state that has it,
// or [minplus.Inf64] and −1. Up to opts.MaxPower it needs no period, and beyond
// that it fails as [Matrix.Traces] does. It neither reads nor makes records.
func (m *Matrix) Trace(ctx context.Context, k int64, opts Options) (trace int64, state int, err error) {
	opts.Record, opts.Known = nil, nil
	p, err := m.newPruner(ctx, k, opts)
	if err != nil {
		return 0, 0, err
	}
	if k > latePower { // it is usually quicker to wait for the rows to repeat
		traces, err := m.Traces(ctx, latePower, opts)
		if err == nil {
			return traces.At(k)
		}
		if !errors.Is(err, minplus.ErrNoPeriod) || k > int64(p.opts.MaxPower) {
			return 0, 0, err
		}
	}
	p.from, p.single = int(k), true
	if err := p.run(); err != nil {
		return 0, 0, err
	}
	return p.bestWalk.weight, p.bestWalk.state, nil
}
