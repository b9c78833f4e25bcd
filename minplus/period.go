package minplus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/repeat"
	"github.com/tropical/tropical/minplus/raw"
)

// Inf64 is Inf among 64-bit values, such as those of a [Period] or an [Eigenpair].
const Inf64 int64 = math.MaxInt64

// DefaultMaxPower is the last power that a search for a period computes, unless the
// caller sets another limit.
const DefaultMaxPower = 1000

// Period says how the powers of a matrix M repeat: M^(n+A) = B ⊗ M^n for every
// n ≥ N0. N0 ≥ 1 and A ≥ 1 are the least for which that holds. If the powers
// end up Inf everywhere, A is 1 and B is 0.
type Period struct {
	N0, A int
	B     int64
	// Traces[k] is the least diagonal entry of M^k, or Inf64, for k < N0+A.
	Traces []int64
}

// Trace returns the least diagonal entry of M^k for any k ≥ 0, or Inf64. A value
// beyond 64 bits gives [ErrOverflow].
func (p *Period) Trace(k int64) (int64, error) {
	if k < 0 {
		return 0, fmt.Errorf("minplus: power %d: the exponent cannot be negative", k)
	}
	if k < int64(len(p.Traces)) {
		return p.Traces[k], nil
	}
	if p.N0 < 0 || p.A < 1 || len(p.Traces) < p.N0+p.A {
		return 0, fmt.Errorf("%w is known, and no trace of power %d", ErrNoPeriod, k)
	}
	periods := max(0, k-int64(p.N0)) / int64(p.A)
	known := p.Traces[k-periods*int64(p.A)]
	if known == Inf64 {
		return Inf64, nil
	}
	trace := big.NewInt(periods)
	trace.Mul(trace, big.NewInt(p.B)).Add(trace, big.NewInt(known))
	if !trace.IsInt64() || trace.Int64() == Inf64 {
		return 0, fmt.Errorf("%w: the trace of power %d is %v, beyond 64 bits", ErrOverflow, k, trace)
	}
	return trace.Int64(), nil
}

// PeriodOptions configures [FindPeriodContext]. The zero value is ready to use.
type PeriodOptions struct {
	// MaxPower is the last power to compute, and so the greatest N0 + A that can be
	// found; 0 means [DefaultMaxPower].
	MaxPower int
	// Progress, if set, is called as each power is reached.
	Progress func(power int)
}

// FindPeriod multiplies by a square matrix until a power is an earlier one plus
// a constant. A hash finds the repeat and an exact comparison proves it. It
// holds five matrices of the size of a, and keeps each centred on 0, so
// growth alone never overflows. [ErrOverflow] is possible only if the finite
// entries of one power lie more than 32,000 apart; package sweep has no such limit.
//
// The powers of a matrix whose graph is strongly connected always repeat eventually;
// others may not. No repeat by power [DefaultMaxPower] gives [ErrNoPeriod].
func FindPeriod(a *Matrix) (*Period, error) {
	return FindPeriodContext(context.Background(), nil, a, PeriodOptions{})
}

// FindPeriodContext is the long form of [FindPeriod].
func FindPeriodContext(ctx context.Context, be Backend, a *Matrix, opts PeriodOptions) (period *Period, err error) {
	if err := algebra.CheckSquare(a.Dims()); err != nil {
		return nil, err
	}
	if opts.MaxPower < 0 {
		return nil, fmt.Errorf("minplus: the bound on the power is %d; it cannot be negative", opts.MaxPower)
	}
	if a.raw.Rows == 0 {
		return &Period{N0: 1, A: 1, Traces: []int64{Inf64, Inf64}}, nil
	}
	space, err := reserve(ctx, be, a.raw.Rows, 1+recentPowers)
	if err != nil {
		return nil, err
	}
	defer func() {
		if closeErr := space.Close(); closeErr != nil {
			period, err = nil, errors.Join(err, closeErr)
		}
	}()
	if err := space.Load(ctx, matrixSlot, a.raw); err != nil {
		return nil, err
	}
	search := periodSearch{ctx: ctx, space: space}
	return search.run(cmp.Or(opts.MaxPower, DefaultMaxPower), opts.Progress)
}

// recentPowers is how many powers are kept. A longer period than they span
// costs a few more products, to compute its first power again.
const recentPowers = 4

// matrixSlot is the slot that holds the matrix itself.
const matrixSlot = 0

// periodSearch computes the powers of a matrix one after another, until one is an earlier one
// plus a constant. It works in a workspace, whose numbered matrices are called slots here. One
// slot holds the matrix itself, and the others take turns to hold the latest power.
//
// The entries of the powers grow without bound, and would soon leave int16. So a slot holds its
// power minus an offset, which is adjusted to keep the entries around 0.
type periodSearch struct {
	ctx   context.Context
	space raw.Workspace
	slots [1 + recentPowers]heldPower
}

// heldPower says which power a slot holds. Its entries are stored minus offset.
type heldPower struct {
	power  int
	offset int64
}

// run lets package repeat drive the search. That compares the hashes of the powers, and calls
// equals only when two are the same.
func (s *periodSearch) run(maxPower int, progress func(int)) (*Period, error) {
	period := &Period{Traces: []int64{0}}
	s.slots[matrixSlot].power = 1
	slot, allInf := matrixSlot, false // of the present power
	step := func(power int) (hash uint64, err error) {
		if power > 1 {
			previous := slot
			slot = nextSlot(slot)
			if err := s.multiply(slot, previous, matrixSlot, power); err != nil {
				return 0, err
			}
		}
		summary, trace, err := s.centre(slot)
		if err != nil {
			return 0, err
		}
		if progress != nil {
			progress(power)
		}
		period.Traces, allInf = append(period.Traces, trace), summary.Least == Inf
		return summary.Hash, nil
	}
	equals := func(earlier int) (same bool, err error) {
		period.B, same, err = s.compare(slot, earlier)
		return same, err
	}
	var err error
	if period.N0, period.A, err = repeat.First(maxPower, step, equals); err != nil {
		return nil, err
	}
	if allInf {
		period.B = 0
	}
	period.Traces = period.Traces[:period.N0+period.A]
	return period, nil
}

// nextSlot goes round the slots from 1 to recentPowers.
func nextSlot(slot int) int { return slot%recentPowers + 1 }

// multiply sets slot to to the product of slots x and y, which is the given power.
func (s *periodSearch) multiply(to, x, y, power int) error {
	s.slots[to] = heldPower{power, s.slots[x].offset + s.slots[y].offset}
	err := s.space.Mul(s.ctx, to, x, y)
	if overflow, ok := errors.AsType[*OverflowError](err); ok {
		return fmt.Errorf("%w: the entries of power %d and the one before lie too far apart for 16 bits, at (%d, %d)",
			ErrOverflow, power, overflow.Row, overflow.Col)
	}
	return err
}

// centre moves a slot's entries towards 0 if they have drifted. It returns their summary from
// before the move, and the trace of the power, with the offset added back.
func (s *periodSearch) centre(slot int) (summary raw.Summary, trace int64, err error) {
	const drift = 64 // a smaller drift is not worth a pass over the matrix
	if summary, err = s.space.Summarize(s.ctx, slot); err != nil {
		return summary, 0, err
	}
	trace = Inf64
	if summary.Trace != Inf {
		trace = int64(summary.Trace) + s.slots[slot].offset
	}
	// The middle is limited so that its negative is a finite int16.
	middle := max((int64(summary.Least)+int64(summary.Greatest))/2, 1-int64(Inf))
	if summary.Least != Inf && max(middle, -middle) > drift {
		s.slots[slot].offset += middle
		err = s.space.Scale(s.ctx, slot, int16(-middle))
	}
	return summary, trace, err
}

// compare returns the constant by which a slot exceeds an earlier power, if any.
func (s *periodSearch) compare(slot, earlier int) (growth int64, ok bool, err error) {
	other, err := s.recall(earlier, slot)
	if err != nil {
		return 0, false, err
	}
	diff, ok, err := s.space.ConstantDiff(s.ctx, slot, other)
	return int64(diff) + s.slots[slot].offset - s.slots[other].offset, ok, err
}

// recall returns a slot that holds a power. If none still does, it computes the power again by
// repeated squaring, without overwriting slot keep.
func (s *periodSearch) recall(power, keep int) (int, error) {
	for slot, held := range s.slots {
		if held.power == power {
			return slot, nil
		}
	}
	scratch := [2]int{nextSlot(keep), nextSlot(nextSlot(keep))}
	mul := func(to, x, y, power int) error {
		err := s.multiply(to, x, y, power)
		if err == nil {
			_, _, err = s.centre(to)
		}
		return err
	}
	return algebra.Raise(matrixSlot, power, scratch, mul)
}
