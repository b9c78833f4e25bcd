package minplus_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/raw"
)

// checkClosure compares with Floyd–Warshall in 64 bits, and returns the
// sentinel error that was rightly given, if any.
func checkClosure(t *testing.T, a *minplus.Matrix) error {
	t.Helper()
	got, err := minplus.Closure(a)
	want := floydWarshall64(a, 0, 1)
	if want == nil {
		negative, ok := errors.AsType[*minplus.NegativeCycleError](err)
		if !ok || !errors.Is(err, minplus.ErrNegativeCycle) {
			t.Fatalf("got error %v, want a negative cycle", err)
		}
		if weight := weightOfCycle(t, a, negative.Cycle); weight >= 0 || weight != negative.Weight {
			t.Fatalf("%v: the weight is %d", err, weight)
		}
		return minplus.ErrNegativeCycle
	}
	narrow := minplus.New(a.Dims())
	for i, row := range want {
		for j, d := range row {
			switch {
			case d == minplus.Inf64:
			case d < -32768 || d > 32766:
				overflow, ok := errors.AsType[*minplus.OverflowError](err)
				if !ok || *overflow != (minplus.OverflowError{Row: i, Col: j, Value: d}) {
					t.Fatalf("got error %v, want an overflow to %d at (%d, %d)", err, d, i, j)
				}
				return minplus.ErrOverflow
			default:
				narrow.Set(i, j, int16(d))
			}
		}
	}
	if err != nil || !got.Equal(narrow) {
		t.Fatalf("the closure of\n%v\nis\n%v\nbut got\n%v\nand error %v", a, narrow, got, err)
	}
	return nil
}

func TestClosureCases(t *testing.T) {
	const x = noArc
	for _, c := range []struct {
		name string
		rows [][]int16
		err  error
	}{
		{"a positive loop", [][]int16{{5}}, nil},
		{"a negative loop", [][]int16{{-1}}, minplus.ErrNegativeCycle},
		{"a cycle of weight 0", [][]int16{{x, 32766}, {-32766, x}}, nil},
		{"Inf absorbs a negative arc", [][]int16{{x, x, x}, {x, x, -32768}, {x, x, x}}, nil},
		{"the greatest distance", [][]int16{{x, 32765, x}, {x, x, 1}, {x, x, x}}, nil},
		{"32767 is not Inf", [][]int16{{x, 32766, x}, {x, x, 1}, {x, x, x}}, minplus.ErrOverflow},
		{"the least distance", [][]int16{{x, -32767, x}, {x, x, -1}, {x, x, x}}, nil},
		{"below the least", [][]int16{{x, -32768, x}, {x, x, -1}, {x, x, x}}, minplus.ErrOverflow},
		{"a long detour", [][]int16{{x, 30000, x, 1}, {x, x, 30000, x}, {x, x, x, x}, {x, x, 1, x}}, nil},
		{"both ends of the range", [][]int16{{x, 32766, x, 1}, {x, x, 32766, x}, {x, x, x, x}, {x, x, 32765, x}}, nil},
		{"far after reweighting", [][]int16{{x, 32766, x, x, 1}, {x, x, 32766, x, x}, {x, x, x, x, x}, {x, x, -32768, x, x}, {x, x, 32765, x, x}}, nil},
		{"negative arcs between far vertices", [][]int16{
			{x, 30000, x, 1}, {x, x, 30000}, {}, {x, x, 1}, // a long detour
			{x, x, x, x, x, x, 25000, 29000, 30000},
			{x, x, x, x, x, x, x, x, -10000},
			{},
			{x, x, x, x, x, x, -10000},
			{x, x, x, x, x, x, x, -10000},
		}, nil},
		{"a cycle outranks overflow", [][]int16{{x, 30000, x, x}, {x, x, 30000, x}, {x, x, x, x}, {x, x, x, -1}}, minplus.ErrNegativeCycle},
	} {
		t.Run(c.name, func(t *testing.T) {
			// Spreading the vertices puts them in different blocks.
			for _, step := range []int{1, 7, 23} {
				a := minplus.New(step*len(c.rows), step*len(c.rows))
				for i, row := range c.rows {
					for j, w := range row {
						a.Set(step*i, step*j, w)
					}
				}
				if err := checkClosure(t, a); !errors.Is(err, c.err) {
					t.Errorf("got %v, want %v", err, c.err)
				}
			}
		})
	}
}

func TestClosureTakesZeroForAnArc(t *testing.T) {
	a := minplus.New(3, 3)
	a.Set(0, 1, 0)
	a.Set(1, 2, 3)
	if dist, err := minplus.Closure(a); err != nil || dist.At(0, 2) != 3 {
		t.Errorf("got %v, %v", dist, err)
	}
}

func TestClosureNamesTheNegativeCycle(t *testing.T) {
	_, err := minplus.Closure(matrixOfRows([]int16{noArc, 1}, []int16{-2, noArc}))
	if want := "minplus: negative cycle of weight -1: 0 → 1 → 0"; !errors.Is(err, minplus.ErrNegativeCycle) || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}

	// Its weight is −1, but parts of it are far out of range either way.
	ring := minplus.New(100, 100)
	for v := range 50 {
		ring.Set(v, v+1, 30000)
		ring.Set(v+50, (v+51)%100, -30000)
	}
	ring.Set(0, 1, 29999)
	if err := checkClosure(t, ring); !errors.Is(err, minplus.ErrNegativeCycle) {
		t.Errorf("got %v", err)
	}
	if _, err = minplus.Closure(ring); !strings.HasSuffix(err.Error(), "19 → (80 more) → 0") {
		t.Errorf("got %v", err)
	}
}

func TestClosureOfRandomGraphs(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 1))
	pick := func(from ...int) int { return from[rng.IntN(len(from))] }
	outcomes := map[error]int{}
	for range 1200 {
		n := rng.IntN(pick(8, 40, 40, 100))
		height, relief := make([]int, n), pick(1, 100, 15000, 30000)
		for v := range height {
			height[v] = rng.IntN(relief)
		}
		span := pick(2, 100, 3000, 8000, 20000)
		dip := pick(0, 0, 0, 1+span/20)
		outcomes[checkClosure(t, randomArcs(rng, n, pick(1, 3, 6, 12, n), func(u, v int) int {
			return rng.IntN(span) - dip + height[u] - height[v]
		}))]++
	}
	for _, outcome := range []error{nil, minplus.ErrOverflow, minplus.ErrNegativeCycle} {
		if outcomes[outcome] < 50 {
			t.Errorf("the outcomes are lopsided: %v", outcomes)
		}
	}
}

// detourGraph has distances in range, although every path that avoids the last
// vertex is long. Its sources make reweighted distances pass 32767.
func detourGraph(rng *rand.Rand, n int) *minplus.Matrix {
	a := randomArcs(rng, n, 3, func(int, int) int { return 20000 + rng.IntN(12000) })
	for v := range n - 1 {
		a.Set(v, n-1, int16(rng.IntN(16000)))
		a.Set(n-1, v, int16(rng.IntN(16000)))
	}
	for v := range n {
		a.Set(v, 0, noArc)
		if v > 0 && v < n-1 && rng.IntN(4) == 0 {
			a.Set(0, v, int16(-rng.IntN(32769)))
		}
	}
	return a
}

func TestClosureForgivesDetoursOutOfRange(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 2))
	for _, n := range []int{17, 32, 33, 64, 97, 300} {
		if err := checkClosure(t, detourGraph(rng, n)); err != nil {
			t.Errorf("n = %d: %v", n, err)
		}
	}
}

func TestClosureIntoOverlappingViews(t *testing.T) {
	const n = 50
	a := detourGraph(rand.New(rand.NewPCG(5, 3)), n)
	want, _ := minplus.Closure(a)
	for _, shift := range []int{0, 3, n} {
		room := minplus.New(2*n+1, 2*n+1)
		source, dst := room.View(0, 0, n, n), room.View(shift, shift, n, n)
		for i := range n {
			copy(source.Row(i), a.Row(i))
		}
		expected := room.Clone()
		for i := range n {
			copy(expected.Row(shift + i)[shift:], want.Row(i))
		}
		if err := minplus.ClosureInto(t.Context(), nil, dst, source); err != nil || !room.Equal(expected) {
			t.Errorf("shift %d: wrong entries, or error %v", shift, err)
		}
	}

	a.Set(n-1, n-1, -1)
	before := a.Clone()
	if err := minplus.ClosureInto(t.Context(), nil, a, a); err == nil || !a.Equal(before) {
		t.Errorf("a failure in place must keep the operand; error %v", err)
	}
}

type closureSpy struct {
	operations int
	err        error
}

func (s *closureSpy) Product(ctx context.Context, c, a, b raw.Matrix, accumulate bool) error {
	s.operations += a.Rows * a.Cols * b.Cols
	if s.err != nil {
		return s.err
	}
	return (*cpu.Backend)(nil).Product(ctx, c, a, b, accumulate)
}

func TestClosureWorksThroughTheBackend(t *testing.T) {
	const n = 500
	a, spy := minplus.Identity(n), &closureSpy{}
	if err := minplus.ClosureInto(t.Context(), spy, a, a); err != nil {
		t.Fatal(err)
	}
	if share := float64(spy.operations) / (n * n * n); share < 0.99 || share > 1 {
		t.Errorf("the backend did %.3f n³ operations", share)
	}
	spy.err = errors.New("the device is gone")
	if err := minplus.ClosureInto(t.Context(), spy, a, a); !errors.Is(err, spy.err) {
		t.Errorf("got %v", err)
	}
}

func TestClosureShapes(t *testing.T) {
	if _, err := minplus.Closure(minplus.New(2, 3)); !errors.Is(err, minplus.ErrShape) {
		t.Errorf("not square: %v", err)
	}
	if err := minplus.ClosureInto(t.Context(), nil, minplus.New(3, 3), minplus.New(2, 2)); !errors.Is(err, minplus.ErrShape) {
		t.Errorf("wrong destination: %v", err)
	}
}

func TestClosureCancels(t *testing.T) {
	a := detourGraph(rand.New(rand.NewPCG(5, 4)), 36)
	checkCancelsAnywhere(t, func(ctx context.Context) error {
		return minplus.ClosureInto(ctx, nil, minplus.New(36, 36), a)
	})
}
