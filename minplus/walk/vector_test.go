package walk_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/walk"
)

func only(states ...int) func(func(int) bool) { return slices.Values(states) }

func TestStepsEqualPlainProducts(t *testing.T) {
	trials := uint64(36)
	if testing.Short() {
		trials = 12
	}
	for seed := range trials {
		random := rand.New(rand.NewPCG(seed, 1))
		factors := randomFactors(random, []int{4, 150, 40}[seed%3], []int{1, 6, 200, 10000}[seed%4])
		if seed == 1 { // rows longer than are turned at once
			factors = randomFactors(rand.New(rand.NewPCG(3, 3)), 330, 1)
		}
		for _, row := range []bool{true, false} {
			want, start := [][]int64{infinite(factors[0].Rows)}, []int{}
			for range 1 + len(want[0])/20 {
				start = append(start, random.IntN(len(want[0])))
				want[0][start[len(start)-1]] = 0
			}
			for k := range 3 {
				want = append(want, timesBlocks(want[k], factors, row))
			}
			for _, kernel := range cpu.Kernels() {
				m := walk.ActLarge(must(walk.New(t.Context(), must(cpu.New(cpu.Options{Kernel: kernel, Threads: 1 + int(seed%3)})), factors...)), false)
				v := must(m.To(only(start...)))
				if row {
					v = must(m.From(only(start...)))
				}
				for k := 1; k < len(want); k++ {
					if err := v.Step(t.Context()); err != nil {
						t.Fatal(err)
					}
					for state, entry := range want[k] {
						if v.At(state) != entry {
							t.Fatalf("seed %d, %s, row %t, step %d: state %d has %d, want %d", seed, kernel, row, k, state, v.At(state), entry)
						}
					}
				}
			}
		}
	}
}

func TestHashAndDiffIgnoreConstantsAndLanes(t *testing.T) {
	// The last state starts a detour whose weight widens the lanes, and then dies out.
	const states = 70000
	arcs := [][3]int{{states - 1, states - 2, 120}, {states - 2, states - 3, 120}, {states - 3, states - 4, 120}}
	for s := range states - 4 {
		arcs = append(arcs, [3]int{s, s ^ 1, 3 + s%2})
	}
	m := walk.ActLarge(must(walk.FromFactored(t.Context(), nil, graph(states, arcs...))), false)
	narrow, wide := must(m.From(only(0, 40001))), must(m.From(only(0, 40001, states-1)))
	for k := 1; k <= 7; k++ {
		if err := wide.Step(t.Context()); err != nil {
			t.Fatal(err)
		}
		want := k >= 4 && k%2 == 0
		b, ok := wide.Diff(narrow)
		if ok != want || (wide.Hash() == narrow.Hash()) != want || (ok && b != int64(7*k/2)) {
			t.Errorf("step %d: Diff gives %d, %t, and the hashes are %x and %x", k, b, ok, wide.Hash(), narrow.Hash())
		}
	}
	clone := must(narrow.Clone())
	for k := 1; k <= 2; k++ {
		if err := clone.Step(t.Context()); err != nil {
			t.Fatal(err)
		}
		if b, ok := clone.Diff(narrow); ok != (k == 2) || (ok && b != 7) || narrow.At(0) != 0 {
			t.Errorf("step %d of a clone: Diff gives %d, %t", k, b, ok)
		}
	}
}

func TestBadBlocksAreRefused(t *testing.T) {
	two := graph(2, [3]int{0, 1, 1})
	block := func(offsets, starts []int) walk.Factor {
		return walk.Factor{Rows: 4, Cols: 4, Blocks: []walk.Block{{Matrix: two, Rows: offsets, RowStarts: starts, Cols: []int{0, 1}, ColStarts: []int{0, 2}}}}
	}
	for cause, factors := range map[string][]walk.Factor{
		"needs a factor":       nil,
		"not square":           {{Rows: 2, Cols: 3}},
		"is -1×-1":             {{Rows: -1, Cols: -1}},
		"no matrix":            {{Rows: 1, Cols: 1, Blocks: []walk.Block{{}}}},
		"places 1 rows":        {block([]int{0}, []int{0, 2})},
		"from 1 and 2 starts":  {block([]int{0, 1}, []int{0})},
		"row 1 is taken twice": {block([]int{0, 1}, []int{0, 1})},
		"beyond the 4 rows":    {block([]int{0, 1}, []int{0, 3})},
		"reaches beyond":       {block([]int{0, math.MaxInt}, []int{0, math.MaxInt})},
		"start is -2":          {block([]int{2, 3}, []int{0, -2})},
	} {
		if _, err := walk.New(t.Context(), nil, factors...); !errors.Is(err, minplus.ErrShape) || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
	if _, err := walk.New(t.Context(), nil, walk.Factor{Rows: math.MaxInt, Cols: math.MaxInt}); !errors.Is(err, minplus.ErrMemory) {
		t.Errorf("a huge factor: got %v", err)
	}
	if _, err := must(walk.FromFactored(t.Context(), nil, two)).From(only(2)); !errors.Is(err, minplus.ErrShape) || !errors.Is(err, minplus.ErrVertex) {
		t.Errorf("state 2 of 2: got %v", err)
	}
}

func TestEmptyFactorsLeaveOnlyInf(t *testing.T) {
	v := must(must(walk.New(t.Context(), nil, walk.Factor{Rows: 3}, walk.Factor{Cols: 3})).To(only(1)))
	if err := v.Step(t.Context()); err != nil || v.At(1) != minplus.Inf64 {
		t.Errorf("got %d (%v)", v.At(1), err)
	}
}

func TestACancelledStepLosesOnlyItsVector(t *testing.T) {
	m := must(walk.FromFactored(t.Context(), nil, graph(1, [3]int{0, 0, 5})))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	lost, other := must(m.From(only(0))), must(m.From(only(0)))
	if !errors.Is(lost.Step(ctx), context.Canceled) || !errors.Is(lost.Step(t.Context()), context.Canceled) {
		t.Error("a cancelled vector went on")
	}
	if err := other.Step(t.Context()); err != nil || other.At(0) != 5 {
		t.Errorf("got %d (%v)", other.At(0), err)
	}
}
