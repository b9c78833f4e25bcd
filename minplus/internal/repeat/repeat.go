// Package repeat finds where a sequence of powers, or of vectors, starts to repeat.
//
// Each power has a fingerprint, such as a hash. Different fingerprints prove that two
// powers differ. Equal ones only suggest that they are the same, so the caller must
// then compare every entry. There are two searches:
//
//   - [First] finds the very first repeat, and needs access to any earlier power.
//   - [WithSnapshot] needs only one saved power, and may find a later repeat.
package repeat

import (
	"errors"
	"fmt"
	"math"

	"github.com/tropical/tropical/minplus/internal/algebra"
)

// ErrStop may be returned by a step to end a search early. The search passes it on,
// like any other error.
var ErrStop = errors.New("the search for a repeat was stopped")

// ErrBound returns the error of a search that has run out of powers.
func ErrBound(maxPower int) error {
	return fmt.Errorf("%w up to power %d: the powers repeat later, or parts of the matrix grow at different rates",
		algebra.ErrNoPeriod, maxPower)
}

// First returns the least start ≥ 1 and period ≥ 1 for which power start+period equals
// power start. It calls step for powers 1, 2, … up to maxPower, to move to that power
// and get its fingerprint. Equals compares the present power with an earlier one.
func First[F comparable](maxPower int, step func(power int) (F, error), equals func(earlier int) (bool, error)) (start, period int, err error) {
	powersWith := map[F][]int{}
	for power := 1; power <= maxPower; power++ {
		fingerprint, err := step(power)
		if err != nil {
			return 0, 0, err
		}
		for _, earlier := range powersWith[fingerprint] {
			same, err := equals(earlier)
			if err != nil {
				return 0, 0, err
			}
			if same {
				return earlier, power - earlier, nil
			}
		}
		powersWith[fingerprint] = append(powersWith[fingerprint], power)
	}
	return 0, 0, ErrBound(maxPower)
}

// Sequence is a sequence of powers with room for one snapshot. It starts at power 0.
type Sequence[F comparable] interface {
	// Step moves to the next power, and returns its fingerprint.
	Step() (F, error)
	// Save makes the present power the snapshot.
	Save() error
	// EqualsSnapshot compares every entry of the present power with the snapshot.
	EqualsSnapshot() bool
}

// Found says that power Start+Period equals power Start, and that no shorter period
// exists. The fingerprints repeat from LikelyStart ≤ Start on: the powers cannot
// repeat before that, and very probably do from there.
type Found struct{ Start, Period, LikelyStart int }

// WithSnapshot steps a sequence until it equals the snapshot. Guess is a power from
// which the sequence probably repeats, or 0. A good guess makes the first snapshot
// the only one.
//
// The search gives up after maxPower, unless some fingerprint has come twice by then.
// In that case it may go on to 3·maxPower, to take a snapshot and come back to it.
func WithSnapshot[F comparable](s Sequence[F], guess, maxPower int) (Found, error) {
	w := watch[F]{guess: guess, maxPower: maxPower, lastSeen: map[F]int{}}
	fingerprints := make([]F, 1) // by power
	for power := 1; w.allows(power); power++ {
		fingerprint, err := s.Step()
		if err != nil {
			return Found{}, err
		}
		fingerprints = append(fingerprints, fingerprint)
		if w.snapshot > 0 && fingerprint == fingerprints[w.snapshot] && s.EqualsSnapshot() {
			period, likely := power-w.snapshot, w.snapshot
			for likely > 1 && fingerprints[likely-1] == fingerprints[likely-1+period] {
				likely--
			}
			return Found{Start: w.snapshot, Period: period, LikelyStart: likely}, nil
		}
		if w.wantsSnapshot(power, fingerprint) {
			if err := s.Save(); err != nil {
				return Found{}, err
			}
		}
	}
	return Found{}, ErrBound(maxPower)
}

// watch decides when [WithSnapshot] takes a snapshot, and when it gives up.
type watch[F comparable] struct {
	guess, maxPower int

	lastSeen  map[F]int // the latest power with each fingerprint
	snapshot  int       // the power that is saved, or 0
	holdUntil int       // no power before this one replaces the snapshot
	recurred  bool      // some fingerprint has come twice
	replaced  bool      // some snapshot was taken for that reason
}

func (w *watch[F]) allows(power int) bool {
	return power <= w.maxPower || (w.recurred && power <= 3*min(w.maxPower, math.MaxInt/3))
}

// wantsSnapshot takes the fingerprint of a power that differs from the snapshot, and
// reports whether that power should replace it. The first snapshot is at the guess.
// If a fingerprint comes twice after the snapshot, the sequence has apparently gone
// round its cycle without meeting the snapshot, which must lie before the cycle.
func (w *watch[F]) wantsSnapshot(power int, fingerprint F) bool {
	earlier := w.lastSeen[fingerprint]
	w.lastSeen[fingerprint] = power
	w.recurred = w.recurred || earlier > 0
	atGuess := w.snapshot == 0 && power == w.guess
	missedCycle := earlier > w.snapshot && power >= w.holdUntil
	if missedCycle {
		// If that happens a second time, different powers have equal fingerprints. As in
		// Brent's method (BIT 20, 1980), each snapshot is then held twice as long as the
		// one before, until one is held for a whole period.
		if w.replaced {
			w.holdUntil = 2 * power
		}
		w.replaced = true
	}
	if atGuess || missedCycle {
		w.snapshot = power
	}
	return atGuess || missedCycle
}
