package sweep

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/circuit"
	"github.com/tropical/tropical/minplus/internal/repeat"
	"github.com/tropical/tropical/minplus/internal/simd"
)

// never, as the power at which to stop, means to go on until the rows repeat.
const never = -1

// laneTypes lists the functions that sweep a stripe, narrowest lanes first.
var laneTypes = [...]func(context.Context, *Sweep, *worker, []int, int) (Stripe, error){
	sweepIn[uint8], sweepIn[uint16], sweepIn[uint32],
}

// sweepStripe follows a stripe until it repeats or reaches power stop. In the second case
// the result has traces but no period. If the lanes turn out too narrow, it starts again
// with wider ones, and later stripes start with those.
func (s *Sweep) sweepStripe(ctx context.Context, w *worker, index, stop int) (Stripe, error) {
	rows := s.rows[index*StripeRows : min(len(s.rows), (index+1)*StripeRows)]
	for width := s.laneWidth.Load(); int(width) < len(laneTypes); width++ {
		raiseTo(&s.laneWidth, width)
		if stripe, err := laneTypes[width](ctx, s, w, rows, stop); !errors.Is(err, errNarrow) {
			stripe.Index = index
			return stripe, err
		}
	}
	return Stripe{}, fmt.Errorf("%w: the entries of a row lie 2³² or more apart", minplus.ErrOverflow)
}

func raiseTo(shared *atomic.Int64, value int64) {
	for old := shared.Load(); old < value && !shared.CompareAndSwap(old, value); {
		old = shared.Load()
	}
}

// sweepIn sweeps rows in lanes of type T. A cache line holds 64 lanes of 8 bits, but fewer
// wide ones, so it may have to sweep the rows in several parts and merge them.
func sweepIn[T simd.Lane](ctx context.Context, s *Sweep, w *worker, rows []int, stop int) (Stripe, error) {
	var parts []Stripe
	for part := range slices.Chunk(rows, len(simd.Lanes[T](make([]uint64, simd.LineWords)))) {
		search := repeatSearch[T]{lanes: lanes[T]{worker: w, program: s.program, set: s.set, rows: part}, ctx: ctx, sweep: s, stop: stop}
		stripe, err := search.run()
		if err != nil {
			return Stripe{}, err
		}
		parts = append(parts, stripe)
	}
	switch {
	case len(parts) == 1:
		return parts[0], nil
	case stop == never:
		return merge(parts, s.maxPower)
	}
	var stopped Stripe
	err := stopped.gatherTraces(parts, stop+1)
	return stopped, err
}

// repeatSearch finds where some rows repeat, holding just one earlier power. It is a
// [repeat.Sequence].
//
// The matrix's N0 is the greatest of the stripes'. So if another stripe is known to need
// some N0, a repeat from that power is as good as an earlier one. Only a stripe that
// raises the greatest known N0 has to be run again, to find its own exactly.
type repeatSearch[T simd.Lane] struct {
	lanes[T]
	ctx    context.Context
	sweep  *Sweep
	stop   int    // the power at which to stop without a repeat, or never
	stripe Stripe // its traces reach the present power, until the repeat is found

	savedOffsets []int64 // those of the worker's snapshot
}

func (r *repeatSearch[T]) run() (Stripe, error) {
	known := max(1, int(r.sweep.transient.Load()))
	stripe := &r.stripe
	r.reset()
	stripe.append(r.diagonal())
	found, err := repeat.WithSnapshot(r, known, r.sweep.maxPower)
	if errors.Is(err, repeat.ErrStop) {
		return *stripe, nil
	}
	if err != nil {
		return Stripe{}, err
	}
	stripe.N0, stripe.A = found.Start, found.Period
	if stripe.B, stripe.Vanishes, err = r.growth(found.Period); err != nil {
		if r.stop != never { // a single trace does not need the rows to grow at the same rate
			err = r.continueTo(r.stop, &stripe.Result)
		}
		return *stripe, err
	}
	if stripe.N0 > known {
		if stripe.N0, err = r.earliest(max(known, found.LikelyStart), found); err != nil {
			return Stripe{}, err
		}
		raiseTo(&r.sweep.transient, int64(stripe.N0))
	}
	stripe.Traces, stripe.TraceRows = stripe.Traces[:stripe.N0+stripe.A], stripe.TraceRows[:stripe.N0+stripe.A]
	return *stripe, nil
}

// Step goes to the next power, and records its trace.
func (r *repeatSearch[T]) Step() (fingerprint, error) {
	err := r.continueTo(r.power+1, &r.stripe.Result)
	if err == nil && r.power == r.stop {
		err = repeat.ErrStop
	}
	return r.fingerprint(), err
}

// Save makes the present power the snapshot.
func (r *repeatSearch[T]) Save() error {
	if r.snapshot == nil {
		r.snapshot = simd.Make[uint64](len(r.state()))
	}
	circuit.CopyLines(r.snapshot, r.state())
	r.savedOffsets = slices.Clone(r.offsets)
	return nil
}

// EqualsSnapshot reports whether each row differs from the snapshot's by a constant.
func (r *repeatSearch[T]) EqualsSnapshot() bool { return slices.Equal(r.state(), r.snapshot) }

// continueTo steps up to a power, and appends each trace to traces unless that is nil.
func (r *repeatSearch[T]) continueTo(power int, traces *Result) error {
	for r.power < power {
		if err := r.step(r.ctx); err != nil {
			return err
		}
		if traces != nil {
			traces.append(r.diagonal())
		}
	}
	return nil
}

// growth returns what the rows have gained in the period since the snapshot. It fails
// unless that is the same for every row that has a finite entry. If none has, they vanish.
func (r *repeatSearch[T]) growth(period int) (b int64, vanishes bool, err error) {
	vanishes = true
	for lane, offset := range r.offsets {
		if !r.hasFiniteEntry(lane) {
			continue
		}
		gain := offset - r.savedOffsets[lane]
		if !vanishes && gain != b {
			return 0, false, errRates(big.NewRat(b, int64(period)), big.NewRat(gain, int64(period)))
		}
		b, vanishes = gain, false
	}
	return b, vanishes, nil
}

// earliest returns the first power, from start on, at which the rows repeat. It computes
// them again for each attempt, but the first attempt fails only if fingerprints collide.
func (r *repeatSearch[T]) earliest(start int, found repeat.Found) (int, error) {
	for ; start < found.Start; start++ {
		r.reset()
		if err := r.continueTo(start, nil); err != nil {
			return 0, err
		}
		if err := r.Save(); err != nil {
			return 0, err
		}
		if err := r.continueTo(start+found.Period, nil); err != nil || r.EqualsSnapshot() {
			return start, err
		}
	}
	return found.Start, nil
}
