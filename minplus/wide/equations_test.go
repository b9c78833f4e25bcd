package wide_test

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/wide"
)

func TestEquationsAgainstTheirDefinitions(t *testing.T) {
	t.Run("int16", testEquations[int16])
	t.Run("int32", testEquations[int32])
	t.Run("int64", testEquations[int64])
	t.Run("float32", testEquations[float32])
	t.Run("float64", testEquations[float64])
}

// The weights are small multiples of a quarter, so that floats are exact too.
func testEquations[T wide.Element](t *testing.T) {
	random, inf := rand.New(rand.NewPCG(22, 5)), wide.Inf[T]()
	for range trials(12) {
		n := pick(random, 0, 1, 2, 7, 33, 70)
		a := randomGraph(random, n, pick(random, 1, 3, 70), func(u, v int) T { return T(u%9-v%9) + T(random.IntN(40))/4 })

		// Floyd–Warshall gives a⁺ if the diagonal is left as it is.
		want := a.Clone()
		for k := range n {
			for at := range n * n {
				if x, y := want.At(at/n, k), want.At(k, at%n); x != inf && y != inf {
					want.Set(at/n, at%n, min(want.At(at/n, at%n), x+y))
				}
			}
		}
		expectOnEveryKernel(t, "ClosurePlus", want, func(be wide.Backend[T]) (*wide.Matrix[T], error) {
			return wide.ClosurePlus(t.Context(), be, a)
		})

		b := make([]T, n)
		for j := range b {
			b[j] = pick(random, inf, inf, T(random.IntN(99)-50))
		}
		x := slices.Clone(b)
		for at := range n * n {
			if d := want.At(at/n, at%n); d != inf && b[at%n] != inf {
				x[at/n] = min(x[at/n], d+b[at%n])
			}
		}
		for _, g := range []wide.Graph[T]{a, must(a.Sparse())} {
			if got, err := wide.Solve(t.Context(), g, b); err != nil || !slices.Equal(got, x) {
				t.Fatalf("Solve of a %T gave %v, %v; want %v", g, got, err, x)
			}
		}
	}
	for _, weights := range append(weightLists[T](random), []T{-3, 0, 1, 20}, []T{-3, 0, 1, 20, 7, 8, 9, inf}) {
		if element.IsFloat[T]() && weights[0] > T(math.MaxInt16-1) {
			weights = []T{weights[0], -weights[0], 0} // so that no overflow depends on rounding
		}
		for range trials(2) {
			rows, cols, count := pick(random, 0, 1, 5, 40), pick(random, 0, 1, 9, 37), pick(random, 0, 1, 35)
			a, b := drawMatrix(random, rows, cols, pick(random, 1, 40), weights), drawMatrix(random, rows, count, pick(random, 30, 900), weights)
			expectResidual(t, a, b)
		}
	}
}

func expectResidual[T wide.Element](t *testing.T, a, b *wide.Matrix[T]) {
	t.Helper()
	inf := wide.Inf[T]()
	rows, cols := a.Dims()
	_, count := b.Dims()
	want, outOfRange := wide.New[T](cols, count), map[[2]int]bool{}
	for at := range cols * count {
		j, k := at/count, at%count
		var greatest *big.Float
		for i := range rows {
			if a.At(i, j) == inf {
				continue
			}
			d := new(big.Float).SetInf(false)
			if b.At(i, k) != inf {
				d.SetPrec(2200).Sub(bigFloat(b.At(i, k)), bigFloat(a.At(i, j)))
			}
			if greatest == nil || d.Cmp(greatest) > 0 {
				greatest = d
				want.Set(j, k, b.At(i, k)-a.At(i, j)+0)
			}
		}
		switch v := want.At(j, k); {
		case greatest == nil || greatest.IsInf():
			want.Set(j, k, inf)
		case v == inf || element.Invalid(v) || !element.IsFloat[T]() && bigFloat(v).Cmp(greatest) != 0:
			outOfRange[[2]int{j, k}] = true
		}
	}
	if len(outOfRange) == 0 {
		expectOnEveryKernel(t, "ResiduateMatrix", want, func(be wide.Backend[T]) (*wide.Matrix[T], error) {
			return wide.ResiduateMatrix(t.Context(), be, a, b)
		})
		return
	}
	_, err := wide.ResiduateMatrix(t.Context(), nil, a, b)
	if e, ok := errors.AsType[*wide.OverflowError](err); !ok || !outOfRange[[2]int{e.Row, e.Col}] {
		t.Fatalf("got %v for\n%v\nand\n%v", err, a, b)
	}
}

func bigFloat[T wide.Element](v T) *big.Float {
	if element.IsFloat[T]() {
		return big.NewFloat(float64(v))
	}
	return new(big.Float).SetInt64(int64(v))
}

func TestEquationsAtTheirLimits(t *testing.T) {
	ctx, x := t.Context(), wide.Inf[int16]()
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	// The cycle 0 → 1 → 2 → 0 is negative, and does not lead to vertex 3.
	loop := square(x, 1, x, x, x, x, 1, x, -3, x, x, x, x, x, x, x)
	if got, err := wide.Solve(ctx, loop, []int16{x, x, x, 4}); err != nil || !slices.Equal(got, []int16{x, x, x, 4}) {
		t.Errorf("got %v, %v", got, err)
	}
	// The cycle 0 → 1 → 2 → 0 is below 0 only by rounding, which must not alter the arc 3 → 0.
	inf := math.Inf(1)
	rounded := square(inf, 0.3, inf, inf, inf, inf, -0.1, inf, -0.2, inf, inf, inf, 3, inf, inf, inf)
	if got, err := wide.Solve(ctx, rounded, []float64{0, inf, inf, inf}); err != nil || got[0] != 0 || got[3] != 3 {
		t.Errorf("got %v, %v", got, err)
	}
	// An Inf in b hides a difference that is out of range.
	expectResidual(t, must(wide.FromSlice(2, 1, []int16{-30000, 0})), must(wide.FromSlice(2, 2, []int16{30000, 1, x, 2})))

	errorOf := func(_ any, err error) error { return err }
	for _, c := range []struct {
		err, is error
		text    string
	}{
		{errorOf(wide.Solve(ctx, loop, []int16{0, x, x, x})), wide.ErrNegativeCycle, "-1: 0 → 1 → 2 → 0"},
		{errorOf(wide.Solve(ctx, must(loop.Sparse()), []int16{0, x, x, x})), wide.ErrNegativeCycle, "-1: 0 → 1 → 2 → 0"},
		{errorOf(wide.Solve(ctx, square(x, 30000, x, x), []int16{x, 2767})), wide.ErrOverflow, "entry (0, 0) is 32767"},
		{errorOf(wide.Solve(ctx, square(0, 1e308, 0, 0), []float64{math.Inf(1), 1e308})), wide.ErrOverflow, "is 2e+308"},
		{errorOf(wide.Solve(ctx, square(0.0), []float64{math.NaN()})), wide.ErrValue, "of b"},
		{errorOf(wide.Solve(ctx, loop, nil)), wide.ErrShape, "length 0"},
		{errorOf(wide.Solve(cancelled, must(loop.Sparse()), make([]int16, 4))), context.Canceled, ""},
		{errorOf(wide.ClosurePlus(ctx, nil, loop)), wide.ErrNegativeCycle, ""},
		{errorOf(wide.ClosurePlus(ctx, nil, square(x, 20000, 20001, x))), wide.ErrOverflow, "entry (0, 0) is 40001"},
		{errorOf(wide.ResiduateMatrix(ctx, nil, loop, square(x))), wide.ErrShape, ""},
		{errorOf(wide.ResiduateMatrix(ctx, nil, square(0.0), square(math.Inf(-1)))), wide.ErrValue, "of b is -Inf"},
	} {
		if !errors.Is(c.err, c.is) || !strings.Contains(c.err.Error(), c.text) {
			t.Errorf("got %v, want %v with %q", c.err, c.is, c.text)
		}
	}
}
