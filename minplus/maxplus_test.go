package minplus_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus"
)

func TestNegateEveryValue(t *testing.T) {
	a := minplus.New(2, 3)
	for v := math.MinInt16; v < math.MaxInt16; v++ {
		a.Set(1, 2, int16(v))
		got, err := minplus.Negate(a)
		if v <= -32767 {
			if overflow, ok := errors.AsType[*minplus.OverflowError](err); !ok || *overflow != (minplus.OverflowError{Row: 1, Col: 2, Value: int64(-v)}) {
				t.Fatalf("%d: got %v, %v", v, got, err)
			}
		} else if err != nil || int(got.At(1, 2)) != -v || got.At(0, 0) != minplus.Inf {
			t.Fatalf("%d: got %v, %v", v, got, err)
		}
	}
}

func inMaxPlus(operation func(*minplus.Matrix) (*minplus.Matrix, error), a *minplus.Matrix) (*minplus.Matrix, error) {
	a, err := minplus.Negate(a)
	if err == nil {
		a, err = operation(a)
	}
	if err != nil {
		return nil, err
	}
	return minplus.Negate(a)
}

func TestMaxPlusProductIsExactOrAnError(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 1))
	values := []int{-32766, -16384, -16383, -2, -1, 0, 1, 2, 16383, 16384, 32766}
	square := func(a *minplus.Matrix) (*minplus.Matrix, error) { return minplus.Mul(a, a) }
	for range 3000 {
		a := randomArcs(rng, 2, 2, func(int, int) int { return values[rng.IntN(len(values))] })
		want, fits := minplus.New(2, 2), true
		for entry := range 4 {
			i, j := entry/2, entry%2
			var sums []int
			for k := range 2 {
				if a.At(i, k) != noArc && a.At(k, j) != noArc {
					sums = append(sums, int(a.At(i, k))+int(a.At(k, j)))
				}
			}
			if sums != nil {
				greatest := slices.Max(sums)
				fits = fits && -32766 <= greatest && greatest <= 32766
				want.Set(i, j, int16(greatest))
			}
		}
		got, err := inMaxPlus(square, a)
		if fits && (err != nil || !got.Equal(want)) || !fits && !errors.Is(err, minplus.ErrOverflow) {
			t.Fatalf("got %v, %v for the square of\n%v", got, err, a)
		}
	}
}

func TestMaxPlusClosureGivesLongestPaths(t *testing.T) {
	const x = noArc
	a := matrixOfRows([]int16{x, 2, 4}, []int16{x, x, 3}, []int16{x, x, x})
	want := matrixOfRows([]int16{0, 2, 5}, []int16{x, 0, 3}, []int16{x, x, 0})
	if got, err := inMaxPlus(minplus.Closure, a); err != nil || !got.Equal(want) {
		t.Errorf("got %v, %v", got, err)
	}
	a.Set(2, 0, -4)
	if _, err := inMaxPlus(minplus.Closure, a); !errors.Is(err, minplus.ErrNegativeCycle) {
		t.Errorf("a positive cycle: %v", err)
	}
}
