package walk_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/walk"
)

var oneThread = must(cpu.New(cpu.Options{Threads: 1}))

// bothWays prepares a matrix for following rows in stripes, and one at a time.
func bothWays(t *testing.T, be *cpu.Backend, matrix *minplus.Factored, reduceAtOnce bool) map[string]*walk.Matrix {
	states, _ := matrix.Dims()
	all := ints.UpTo[int](states)
	block := walk.Block{Matrix: matrix, Rows: all, Cols: all, RowStarts: []int{0}, ColStarts: []int{0}}
	return map[string]*walk.Matrix{
		"stripes": walk.ActLarge(must(walk.FromFactored(t.Context(), be, matrix)), reduceAtOnce),
		"rows":    walk.ActLarge(must(walk.New(t.Context(), be, walk.Factor{Rows: states, Cols: states, Blocks: []walk.Block{block}})), reduceAtOnce),
	}
}

// diagonals returns the diagonals of powers 0 to last, by plain products.
func diagonals(states, last int, step func(row []int64) []int64) [][]int64 {
	all := make([][]int64, last+1)
	for s := range states {
		row := infinite(states)
		row[s] = 0
		for k := range all {
			all[k] = append(all[k], row[s])
			row = step(row)
		}
	}
	return all
}

// attains checks a trace and its state against a diagonal.
func attains(diagonal []int64, trace int64, state int, err error) error {
	want := slices.Min(diagonal)
	if err != nil || trace != want || (want == minplus.Inf64) != (state == -1) || (state >= 0 && diagonal[state] != want) {
		return fmt.Errorf("got %d at state %d (%w), want %d", trace, state, err, want)
	}
	return nil
}

// randomGraph is by turns a chain of factors, a sparse graph of several strongly
// connected parts, and one whose closed walks all have lengths that 3 divides.
func randomGraph(seed uint64, states, unit int) *minplus.Factored {
	random := rand.New(rand.NewPCG(seed, 2))
	kind := random.IntN(4)
	if kind < 2 {
		return randomChain(random, states, states, unit)
	}
	var arcs [][3]int
	for range 2 * states {
		tail, head := random.IntN(states), random.IntN(states)
		if kind == 2 && head/8 < tail/8 {
			head = tail/8*8 + head%8
		} else if kind == 3 {
			head = head/3*3 + (tail+1)%3
		}
		arcs = append(arcs, [3]int{tail, head % states, unit * (random.IntN(4) - 1)})
	}
	return graph(states, arcs...)
}

func trials(short, usual, long uint64) uint64 {
	switch {
	case os.Getenv("TROPICAL_LONG") == "1":
		return long
	case testing.Short():
		return short
	}
	return usual
}

func TestTracesAgreeWithFindPeriod(t *testing.T) {
	const maxPower = 150
	count, periodic := trials(40, 90, 3000), uint64(0)
	kernels := cpu.Kernels()
	for seed := range count {
		states, from := []int{1, 2, 6, 12, 30, 200}[seed%6], 1+int(seed%7*seed%11)
		unit := []int{1, 1, 5, 300, 10000}[seed%5]
		want, wantErr := minplus.FindPeriodContext(t.Context(), nil, must(randomGraph(seed, states, 1).Dense(t.Context(), nil)), minplus.PeriodOptions{MaxPower: maxPower})
		if wantErr != nil {
			continue
		}
		periodic++
		be := must(cpu.New(cpu.Options{Kernel: kernels[int(seed/6)%len(kernels)], Threads: 1 + int(seed%16/15)}))
		for way, m := range bothWays(t, be, randomGraph(seed, states, unit), seed%4 < 2) {
			got, err := m.Traces(t.Context(), from, walk.Options{MaxPower: maxPower})
			if err != nil {
				t.Fatalf("seed %d, %s: %v", seed, way, err)
			}
			if got.N0 > max(from, want.N0) || want.A%got.A != 0 {
				t.Errorf("seed %d, %s: the traces repeat from %d by %d, and the matrix from %d by %d", seed, way, got.N0, got.A, want.N0, want.A)
			}
			for k := int64(from); k < int64(from+2*maxPower); k++ {
				trace, _, err := got.At(k)
				expected := must(want.Trace(k))
				if expected != minplus.Inf64 {
					expected *= int64(unit)
				}
				if err != nil || trace != expected {
					t.Fatalf("seed %d, %s, power %d: got %d (%v), want %d", seed, way, k, trace, err, expected)
				}
				if later, _, _ := got.At(k + int64(got.A)); k >= int64(got.N0) && trace != minplus.Inf64 && later != trace+got.B {
					t.Fatalf("seed %d, %s: traces %d and %d do not differ by %d", seed, way, trace, later, got.B)
				}
			}
		}
	}
	if periodic < count/2 {
		t.Errorf("only %d of %d matrices had a period", periodic, count)
	}
}

// Matrices without a period are among these: their traces must be right or refused.
func TestTracesAndStatesAgreeWithPlainProducts(t *testing.T) {
	const last = 70
	for seed := range trials(20, 60, 1200) {
		matrix := randomGraph(seed, []int{3, 9, 24, 45}[seed%4], []int{1, 40, 2}[seed%3])
		states, _ := matrix.Dims()
		want := diagonals(states, last, func(x []int64) []int64 { return times(x, matrix, true) })
		for way, m := range bothWays(t, oneThread, matrix, seed%5 < 3) {
			if err := agreesWith(t, m, want, 3+int64(seed%20), walk.Options{MaxPower: 100}); err != nil {
				t.Fatalf("seed %d, %s: %v", seed, way, err)
			}
		}
	}
}

// agreesWith checks a few single powers and, unless they have no period, all from 4 on.
func agreesWith(t *testing.T, m *walk.Matrix, want [][]int64, power int64, opts walk.Options) error {
	last := int64(len(want) - 1)
	for _, k := range []int64{1, 2, power, last} {
		trace, state, err := m.Trace(t.Context(), k, opts)
		if err := attains(want[k], trace, state, err); err != nil {
			return fmt.Errorf("power %d alone: %w", k, err)
		}
	}
	traces, err := m.Traces(t.Context(), 4, opts)
	if errors.Is(err, minplus.ErrNoPeriod) {
		return nil
	}
	for k := int64(4); k <= last; k++ {
		trace, state, err := must(traces, err).At(k)
		if err := attains(want[k], trace, state, err); err != nil {
			return fmt.Errorf("power %d: %w", k, err)
		}
	}
	return nil
}

func TestTracesOfBlocksAgreeWithPlainProducts(t *testing.T) {
	for seed := range trials(12, 30, 500) {
		factors := randomFactors(rand.New(rand.NewPCG(seed, 3)), 7, []int{1, 30}[seed%2])
		want := diagonals(factors[0].Rows, 24, func(x []int64) []int64 { return timesBlocks(x, factors, true) })
		if err := agreesWith(t, walk.ActLarge(must(walk.New(t.Context(), oneThread, factors...)), seed%3 > 0), want, 9, walk.Options{MaxPower: 100}); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

// rings returns copies of a cycle of 5 states, side by side in one block. Most powers
// have no closed walk, so no bound rules anything out.
func rings(t *testing.T, copies int) *walk.Matrix {
	ring := graph(5, [3]int{0, 1, 1}, [3]int{1, 2, 0}, [3]int{2, 3, 4}, [3]int{3, 4, 0}, [3]int{4, 0, 2})
	offsets, starts := []int{0, copies, 2 * copies, 3 * copies, 4 * copies}, make([]int, copies)
	for k := range starts {
		starts[k] = k
	}
	block := walk.Block{Matrix: ring, Rows: offsets, Cols: offsets, RowStarts: starts, ColStarts: starts}
	return must(walk.New(t.Context(), oneThread, walk.Factor{Rows: 5 * copies, Cols: 5 * copies, Blocks: []walk.Block{block}}))
}

func TestAMatrixThatCannotBePrunedGoesToTheSweep(t *testing.T) {
	const copies = 2000
	var last walk.Status
	traces := must(rings(t, copies).Traces(t.Context(), 1, walk.Options{Progress: func(s walk.Status) { last = s }}))
	if trace, _, _ := traces.At(5e9); traces.N0 != 1 || traces.A != 5 || traces.B != 7 || trace != 7e9 {
		t.Errorf("got %+v, and %d", traces, trace)
	}
	// One row at a time would take 6 steps or more for each ring.
	if last.Left != 0 || last.Followed < copies || last.Steps > 3*copies {
		t.Errorf("it ended with %+v", last)
	}
}

func TestSymmetrySparesRows(t *testing.T) {
	const copies = 50
	followed := 0
	opts := walk.Options{Progress: func(s walk.Status) { followed = s.Followed }, Symmetry: func(state int) (images []int) {
		for k := range copies {
			images = append(images, state/copies*copies+k)
		}
		return images
	}}
	if traces := must(rings(t, copies).Traces(t.Context(), 1, opts)); traces.B != 7 || followed != 1 {
		t.Errorf("got %+v from %d rows", traces, followed)
	}
}

func TestEachRecordIsTrueAlone(t *testing.T) {
	probed := 0
	for seed := range trials(10, 30, 400) {
		matrix := randomChain(rand.New(rand.NewPCG(seed, 4)), 40, 40, 1)
		want := diagonals(40, 40, func(x []int64) []int64 { return times(x, matrix, true) })
		m := bothWays(t, oneThread, matrix, true)[[]string{"rows", "stripes"}[seed%2]]
		var records []walk.Record
		_, err := m.Traces(t.Context(), 6, walk.Options{MaxPower: 100, Record: func(r walk.Record) error {
			records = append(records, r)
			return nil
		}})
		for i := 0; err == nil && i < len(records); i++ {
			if records[i].From > 0 && len(records[i].States) > 0 {
				probed++
			}
			for _, from := range []int{1, 6} {
				traces, err := m.Traces(t.Context(), from, walk.Options{MaxPower: 100, Known: records[i : i+1]})
				for k := from; k < len(want) && !errors.Is(err, minplus.ErrNoPeriod); k++ {
					trace, state, err := must(traces, err).At(int64(k))
					if err := attains(want[k], trace, state, err); err != nil {
						t.Fatalf("seed %d, record %d, from %d, power %d: %v", seed, i, from, k, err)
					}
				}
			}
		}
	}
	if probed == 0 {
		t.Error("no record came from a probe")
	}
}

func TestPruningStopsAndRefuses(t *testing.T) {
	m, full := rings(t, 20), errors.New("disk full")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for want, opts := range map[error]walk.Options{
		full:                {Record: func(walk.Record) error { return full }},
		minplus.ErrShape:    {Symmetry: func(int) []int { return []int{100} }},
		minplus.ErrNoPeriod: {MaxPower: 3},
	} {
		if _, err := m.Traces(ctx, 1, opts); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
	_, _, noPower := m.Trace(ctx, 0, walk.Options{})
	_, noBound := m.Traces(ctx, 1, walk.Options{MaxPower: -1})
	_, _, tooEarly := must(m.Traces(ctx, 5, walk.Options{})).At(4)
	_, _, zero := new(walk.Traces).At(4)
	if noPower == nil || noBound == nil || tooEarly == nil || zero == nil {
		t.Errorf("got %v, %v, %v and %v", noPower, noBound, tooEarly, zero)
	}
	if _, _, err := m.Trace(ctx, math.MaxInt64/5*5, walk.Options{}); !errors.Is(err, minplus.ErrOverflow) {
		t.Errorf("a huge power: got %v", err)
	}
	if _, err := m.Traces(ctx, 1, walk.Options{Progress: func(walk.Status) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
	if trace, state, err := must(walk.FromFactored(t.Context(), nil, graph(0))).Trace(t.Context(), 99, walk.Options{}); trace != minplus.Inf64 || state != -1 || err != nil {
		t.Errorf("no states: got %d at %d (%v)", trace, state, err)
	}
}

// The first row settles at once, and suggests that an odd power costs 6 extra. A long
// odd cycle does better, but all its arcs but one are heavy, so the early powers say
// nothing of it: the bounds must be followed until they are proved to keep up.
func TestALongCycleIsNotRuledOutByTheEarlyPowers(t *testing.T) {
	for _, length := range []int{15, 41, 201} {
		first := length + 1 // the middle state, which is followed first
		arcs := [][3]int{{first, first + 1, 1}, {first + 1, first, 1}, {first, first, 7}}
		for s := range length - 1 {
			arcs = append(arcs, [3]int{s, s + 1, 9})
		}
		arcs = append(arcs, [3]int{length - 1, 0, length - 9*(length-1)})
		for way, m := range bothWays(t, oneThread, graph(2*first, arcs...), false) {
			traces := must(m.Traces(t.Context(), 1, walk.Options{}))
			for k := int64(1); k < 1000; k++ {
				want := k
				if k%2 == 1 && k%int64(length) != 0 {
					want += 6
				}
				if got, _, _ := traces.At(k); got != want {
					t.Fatalf("a cycle of %d, %s, power %d: got %d, want %d", length, way, k, got, want)
				}
			}
		}
	}
}
