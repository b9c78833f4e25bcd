package minplus_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus"
)

func TestResiduateAgainstExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 1))
	values := []int16{-1, 0, 1, noArc}
	candidates := []int16{-3, -2, -1, 0, 1, 2, noArc}
	solvable := 0
	for range 500 {
		rows := rng.IntN(4)
		a, b := minplus.New(rows, 3), make([]int16, rows)
		for i := range b {
			b[i] = values[rng.IntN(4)]
			for j := range 3 {
				a.Set(i, j, values[rng.IntN(4)])
			}
		}
		want, wantSolves := []int16{noArc, noArc, noArc}, false
		for k := range 7 * 7 * 7 {
			x := []int16{candidates[k%7], candidates[k/7%7], candidates[k/49]}
			image, above := make([]int16, rows), true
			for i := range image {
				image[i] = noArc
				for j, w := range a.Row(i) {
					if w != noArc && x[j] != noArc {
						image[i] = min(image[i], w+x[j])
					}
				}
				above = above && image[i] >= b[i]
			}
			wantSolves = wantSolves || slices.Equal(image, b)
			for j := range want {
				if above {
					want[j] = min(want[j], x[j])
				}
			}
		}
		for j := range want {
			if want[j] == -3 { // below every b − a, so the variable is free
				want[j] = noArc
			}
		}
		x, solves, err := minplus.Residuate(a, b)
		if err != nil || solves != wantSolves || !slices.Equal(x, want) {
			t.Fatalf("got %v, %v, %v; want %v, %v; b is %v and a\n%v", x, solves, err, want, wantSolves, b, a)
		}
		if solves {
			solvable++
		}
	}
	if solvable < 50 || solvable > 450 {
		t.Errorf("%d of 500 systems were solvable", solvable)
	}
}

func TestResiduateAtTheEndsOfTheRange(t *testing.T) {
	for _, c := range []struct {
		name      string
		column, b []int16
		want      int64
		solves    bool
		overflows bool
	}{
		{"the greatest", []int16{-1}, []int16{32765}, 32766, true, false},
		{"32767 is not Inf", []int16{-1}, []int16{32766}, 32767, false, true},
		{"the least", []int16{1}, []int16{-32767}, -32768, true, false},
		{"below the least", []int16{1}, []int16{-32768}, -32769, false, true},
		{"a loser and the product are out of range", []int16{0, 30000}, []int16{30000, -30000}, 30000, false, false},
		{"Inf outranks overflow", []int16{-30000, 0}, []int16{30000, noArc}, int64(noArc), false, false},
	} {
		a := minplus.New(len(c.b), 2)
		for i, w := range c.column {
			a.Set(i, 1, w)
		}
		x, solves, err := minplus.Residuate(a, c.b)
		if c.overflows {
			if overflow, ok := errors.AsType[*minplus.OverflowError](err); !ok || *overflow != (minplus.OverflowError{Row: 1, Value: c.want}) {
				t.Errorf("%s: got %v, %v", c.name, x, err)
			}
		} else if err != nil || int64(x[1]) != c.want || solves != c.solves {
			t.Errorf("%s: got %v, %v, %v", c.name, x, solves, err)
		}
	}
	if _, _, err := minplus.Residuate(minplus.New(2, 1), []int16{0}); !errors.Is(err, minplus.ErrShape) {
		t.Errorf("a short right-hand side: %v", err)
	}
}
