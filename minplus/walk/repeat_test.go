package walk_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/walk"
)

// plainRepeat returns the first repeat among some vectors, by comparing all pairs.
// Its A is 0 if there is none.
func plainRepeat(vectors [][]int64) walk.Repeat {
	for k := range vectors {
		for n0 := 1; n0 < k; n0++ {
			b := slices.Min(vectors[k]) - slices.Min(vectors[n0])
			if slices.EqualFunc(vectors[k], vectors[n0], func(x, y int64) bool {
				if x == minplus.Inf64 || y == minplus.Inf64 {
					return x == y
				}
				return x == y+b
			}) {
				return walk.Repeat{N0: n0, A: k - n0, B: b}
			}
		}
	}
	return walk.Repeat{}
}

func TestFindRepeatAgreesWithPlainProductsWhateverItKeeps(t *testing.T) {
	const states, maxPower = 12, 40
	repeats := 0
	for seed := range uint64(40) {
		matrix := randomGraph(seed, states, []int{1, 300}[seed%2])
		vectors := [][]int64{infinite(states)}
		vectors[0][0] = 0
		for k := range maxPower {
			vectors = append(vectors, times(vectors[k], matrix, true))
		}
		want := plainRepeat(vectors)
		m := must(walk.FromFactored(t.Context(), oneThread, matrix))
		for _, keep := range []int{0, 3, math.MaxInt} {
			visited := 0
			got, err := walk.FindRepeat(t.Context(), func() (*walk.Vector, error) { return m.From(only(0)) },
				walk.RepeatOptions{MaxPower: maxPower, Keep: keep, Visit: func(k int, v *walk.Vector) bool {
					visited++
					return v.At(1) == vectors[k][1]
				}})
			if want.A == 0 && errors.Is(err, minplus.ErrNoPeriod) {
				continue
			}
			if err != nil || got.N0 != want.N0 || got.A != want.A || got.B != want.B || visited != want.N0+want.A+1 || len(got.Kept) != min(keep, visited) {
				t.Fatalf("seed %d, keeping %d: got %+v (%v) after %d visits, want %+v", seed, keep, got, err, visited, want)
			}
			for k, v := range got.Kept {
				if v.At(2) != vectors[k][2] {
					t.Fatalf("seed %d: kept vector %d has %d, want %d", seed, k, v.At(2), vectors[k][2])
				}
			}
			repeats++
		}
	}
	if repeats < 40 {
		t.Errorf("only %d searches found a repeat", repeats)
	}
}

func TestVisitEndsTheSearchForARepeat(t *testing.T) {
	m := rings(t, 1)
	for last := range 3 {
		got, err := walk.FindRepeat(t.Context(), func() (*walk.Vector, error) { return m.To(only(0)) },
			walk.RepeatOptions{Keep: 10, Visit: func(k int, _ *walk.Vector) bool { return k < last }})
		if err != nil || got.A != 0 || len(got.Kept) != last+1 {
			t.Errorf("stopping at %d: got %+v (%v)", last, got, err)
		}
	}
}
