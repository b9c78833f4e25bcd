package repeat

import (
	"errors"
	"testing"

	"github.com/tropical/tropical/minplus/internal/algebra"
)

// rho is a sequence of distinct values that enters a cycle at a known power. Its
// fingerprints are the values modulo some number, so a small modulus makes them collide.
type rho struct {
	start, period, modulus int
	power, saved, saves    int
}

func (r *rho) value(power int) int {
	if power < r.start {
		return power
	}
	return r.start + (power-r.start)%r.period
}

func (r *rho) Step() (int, error) {
	r.power++
	return r.value(r.power) % r.modulus, nil
}

func (r *rho) Save() error {
	r.saved = r.power
	r.saves++
	return nil
}

func (r *rho) EqualsSnapshot() bool { return r.value(r.power) == r.value(r.saved) }

func (r *rho) first(maxPower int) (start, period int, err error) {
	return First(maxPower, func(int) (int, error) { return r.Step() },
		func(earlier int) (bool, error) { return r.value(earlier) == r.value(r.power), nil })
}

const noCollisions = 1000

func eachRho(visit func(r rho)) {
	for start := 1; start <= 20; start++ {
		for period := 1; period <= 20; period++ {
			for _, modulus := range []int{1, 2, 3, 7, noCollisions} {
				visit(rho{start: start, period: period, modulus: modulus})
			}
		}
	}
}

func TestFirstFindsTheFirstRepeatExactlyAtTheBound(t *testing.T) {
	eachRho(func(r rho) {
		short := r
		if start, period, err := r.first(r.start + r.period); start != r.start || period != r.period || err != nil {
			t.Errorf("%+v: got %d, %d (%v)", r, start, period, err)
		}
		if _, _, err := short.first(r.start + r.period - 1); !errors.Is(err, algebra.ErrNoPeriod) {
			t.Errorf("%+v, one power short: got %v", r, err)
		}
	})
}

func TestOneSnapshotFindsEveryRepeatWithinTheBound(t *testing.T) {
	eachRho(func(fresh rho) {
		for guess := 0; guess <= fresh.start+fresh.period; guess++ {
			r := fresh
			found, err := WithSnapshot(&r, guess, r.start+r.period)
			if err != nil || found.Period != r.period || found.Start < r.start || found.LikelyStart > r.start {
				t.Fatalf("%+v, guess %d: got %+v (%v)", r, guess, found, err)
			}
			if r.modulus != noCollisions {
				continue
			}
			wantSaves := 2
			if guess == 0 || guess >= r.start {
				wantSaves = 1
			}
			if found.LikelyStart != r.start || r.saves > wantSaves {
				t.Fatalf("%+v, guess %d: got %+v", r, guess, found)
			}
		}
	})
}

func TestOneSnapshotGivesUp(t *testing.T) {
	for modulus, wantSteps := range map[int]int{noCollisions: 50, 2: 150} {
		r := rho{start: 500, period: 1, modulus: modulus}
		if _, err := WithSnapshot(&r, 3, 50); !errors.Is(err, algebra.ErrNoPeriod) || r.power != wantSteps {
			t.Errorf("%+v: got %v", r, err)
		}
	}
}
