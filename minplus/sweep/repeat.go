package sweep

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/circuit"
	"github.com/tropical/tropical/minplus/internal/repeat"
	"github.com/tropical/tropical/minplus/internal/simd"
)

// This file finds the power at which some rows of M, M², M³, … start to repeat.
//
// The rows repeat from power N0 with period A if, for every k ≥ N0, each row of M^(k+A) is the
// same row of M^k plus a constant. The least such N0 is called the transient. It is enough to test
// k = N0: if two rows differ by a constant, so do their products with M. All rows must have the same
// constant B, or the matrix has no period. The exception is a row that has become Inf everywhere:
// it vanishes, and fits any B.
//
// For example, if M has the rows (3, 1) and (1, 3), the first rows of powers 0 to 3 are (0, Inf),
// (3, 1), (2, 4) and (5, 3). Power 3 is power 1 plus 2, so N0 = 1, A = 2 and B = 2.
//
// A stripe is a group of 64 rows. SIMD instructions multiply many of them by M at once, each in its
// own lane: an integer of 8, 16 or 32 bits. Each row is stored minus its least entry, so two powers
// differ by constants exactly when they are stored identically. One power of a stripe can take
// gigabytes, so only one earlier power is kept, the snapshot. Every power also has a short checksum,
// its fingerprint. From the fingerprints, package repeat decides when to take a snapshot and when to
// compare with it.
//
// The search also records each power's trace: the least diagonal entry among these rows.

// never, as the power at which to stop, means to go on until the rows repeat.
const never = -1

// laneTypes lists the functions that sweep a stripe, narrowest lanes first.
var laneTypes = [...]func(context.Context, *Sweep, *worker, []int, int) (Stripe, error){
	sweepIn[uint8], sweepIn[uint16], sweepIn[uint32],
}

// sweepStripe multiplies a stripe until it repeats or reaches power stop. In the second case
// the result has traces but no period. If the entries of a row lie too far apart for the lanes,
// it starts again with wider ones, and all later stripes start with those.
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

// raiseTo sets shared to the greater of itself and value, atomically.
func raiseTo(shared *atomic.Int64, value int64) {
	for old := shared.Load(); old < value && !shared.CompareAndSwap(old, value); {
		old = shared.Load()
	}
}

// sweepIn sweeps rows in lanes of type T. The rows that are multiplied together must fit one
// cache line, which has 64 lanes of 8 bits, but only 32 or 16 wider ones. So with wider lanes it
// sweeps the stripe in two or four parts, and merges their results.
func sweepIn[T simd.Lane](ctx context.Context, s *Sweep, w *worker, rows []int, stop int) (Stripe, error) {
	lanesPerLine := 8 * simd.LineWords / int(unsafe.Sizeof(T(0)))
	var parts []Stripe
	for part := range slices.Chunk(rows, lanesPerLine) {
		search := repeatSearch[T]{lanes: lanes[T]{worker: w, sweep: s, rows: part}, ctx: ctx, stop: stop}
		if err := search.run(); err != nil {
			return Stripe{}, err
		}
		parts = append(parts, search.result)
	}
	switch {
	case len(parts) == 1:
		return parts[0], nil
	case stop == never:
		return merge(parts, s.maxPower)
	}
	var stopped Stripe // only the traces up to power stop are wanted, so the periods need not agree
	err := stopped.gatherTraces(parts, stop+1)
	return stopped, err
}

// repeatSearch finds where the rows in one set of lanes repeat. Its methods Step, Save and
// EqualsSnapshot are for [repeat.WithSnapshot] to call.
type repeatSearch[T simd.Lane] struct {
	lanes[T] // the rows at the present power
	ctx      context.Context
	stop     int    // the power at which to stop without a repeat, or never
	result   Stripe // it has the traces of all the powers reached so far

	savedOffsets []int64 // what had been subtracted from each row in the snapshot
}

// run fills in r.result.
//
// The snapshot that proves a repeat may be from a later power than the rows' transient. To find the
// transient itself, the rows would have to be computed again. That is seldom needed, because the
// caller wants only the matrix's transient, which is the greatest of the stripes'. So the first
// snapshot is taken at the greatest transient that any stripe has had so far. If these rows repeat
// from there too, that power is reported as their N0, even if they repeat sooner.
func (r *repeatSearch[T]) run() error {
	known := max(1, int(r.sweep.transient.Load()))
	result := &r.result
	r.reset()
	result.append(r.diagonal())
	found, err := repeat.WithSnapshot(r, known, r.sweep.maxPower)
	if errors.Is(err, repeat.ErrStop) { // power r.stop came first
		return nil
	}
	if err != nil {
		return err
	}
	result.N0, result.A = found.Start, found.Period
	if result.B, result.Vanishes, err = r.growth(found.Period); err != nil {
		// The rows have no common B, so later traces cannot be predicted. But if only the
		// trace of power r.stop is wanted, it can still be computed directly.
		if r.stop != never {
			return r.advanceTo(r.stop)
		}
		return err
	}
	if result.N0 > known {
		// Before found.LikelyStart the fingerprints do not repeat, so the rows certainly do
		// not. From there on the fingerprints do, so the rows very likely do too.
		if result.N0, err = r.earliestRepeat(max(known, found.LikelyStart), found); err != nil {
			return err
		}
		raiseTo(&r.sweep.transient, int64(result.N0))
	}
	needed := result.N0 + result.A // later traces follow from these
	result.Traces, result.TraceRows = result.Traces[:needed], result.TraceRows[:needed]
	return nil
}

// Step goes to the next power, and returns its fingerprint.
func (r *repeatSearch[T]) Step() (fingerprint, error) {
	err := r.advanceTo(r.power + 1)
	if err == nil && r.power == r.stop {
		err = repeat.ErrStop
	}
	return r.fingerprint(), err
}

// Save makes the present power the snapshot.
func (r *repeatSearch[T]) Save() error {
	if r.snapshot == nil {
		r.snapshot = simd.Make[uint64](len(r.entries()))
	}
	circuit.CopyLines(r.snapshot, r.entries())
	r.savedOffsets = slices.Clone(r.offsets)
	return nil
}

// EqualsSnapshot reports whether each row differs from the snapshot's by a constant.
func (r *repeatSearch[T]) EqualsSnapshot() bool { return slices.Equal(r.entries(), r.snapshot) }

// advanceTo multiplies the rows up to a power, and records the traces that the result lacks.
func (r *repeatSearch[T]) advanceTo(power int) error {
	for r.power < power {
		if err := r.step(r.ctx); err != nil {
			return err
		}
		if r.power == len(r.result.Traces) {
			r.result.append(r.diagonal())
		}
	}
	return nil
}

// growth returns B: what the rows have gained since the snapshot, which was period powers ago.
// It fails unless that is the same for every row that has a finite entry. If no row has one,
// it reports that they vanish.
func (r *repeatSearch[T]) growth(period int) (b int64, vanishes bool, err error) {
	vanishes = true // until a finite row is met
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

// earliestRepeat returns the least k ≥ start for which power k+found.Period is power k plus
// constants. That is known to hold for k = found.Start. Each lesser k is tested by computing the
// rows again from power 0. The fingerprints already repeat at start, so the first test nearly always
// succeeds. It fails only if two different powers happen to have equal fingerprints.
func (r *repeatSearch[T]) earliestRepeat(start int, found repeat.Found) (int, error) {
	for ; start < found.Start; start++ {
		r.reset()
		if err := r.advanceTo(start); err != nil {
			return 0, err
		}
		if err := r.Save(); err != nil {
			return 0, err
		}
		if err := r.advanceTo(start + found.Period); err != nil || r.EqualsSnapshot() {
			return start, err
		}
	}
	return found.Start, nil
}
