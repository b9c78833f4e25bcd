package wide_test

import (
	"context"
	"errors"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/wide"
)

// leastTotal tries every way to match the shorter side. It returns nil if there is none.
func leastTotal[T wide.Element](a *wide.Matrix[T]) (least *big.Rat) {
	if rows, cols := a.Dims(); rows > cols {
		a = a.Transpose()
	}
	costs := exactly(a, func(w *big.Rat) *big.Rat { return w })
	var extend func(i int, used uint, total *big.Rat)
	extend = func(i int, used uint, total *big.Rat) {
		if i == len(costs) {
			if least == nil || total.Cmp(least) < 0 {
				least = total
			}
			return
		}
		for j, cost := range costs[i] {
			if cost != nil && used&(1<<j) == 0 {
				extend(i+1, used|1<<j, plus(total, cost))
			}
		}
	}
	extend(0, 0, new(big.Rat))
	return least
}

// checkProof checks the matching and its dual values, which together prove it optimal. It
// returns the exact total, and the error that each row is allowed.
func checkProof[T wide.Element](t *testing.T, a *wide.Matrix[T], got *wide.Assignment[T]) (total *big.Rat, tolerance float64) {
	t.Helper()
	rows, cols := a.Dims()
	for _, dual := range slices.Concat(got.RowDual, got.ColDual) {
		tolerance = max(tolerance, 8*element.Roundoff[T]()*math.Abs(float64(dual)))
	}
	// slack has the sign of a(i, j) − RowDual[i] − ColDual[j], and for floats its size.
	slack := func(i, j int) float64 {
		if element.IsFloat[T]() {
			return float64(a.At(i, j)) - float64(got.RowDual[i]) - float64(got.ColDual[j])
		}
		s := element.Widen(int64(a.At(i, j))).Sub(element.Widen(int64(got.RowDual[i]))).Sub(element.Widen(int64(got.ColDual[j])))
		if small, ok := s.Int64(); ok {
			return float64(small)
		}
		return float64(s.Int(new(big.Int)).Sign())
	}
	total = new(big.Rat)
	matched, taken := 0, make([]bool, cols)
	for i, chosen := range got.Col {
		if chosen >= 0 {
			if taken[chosen] || a.At(i, chosen) == wide.Inf[T]() || math.Abs(slack(i, chosen)) > tolerance {
				t.Fatalf("row %d may not have column %d, with slack %g:\n%v\n%+v", i, chosen, slack(i, chosen), a, got)
			}
			matched, taken[chosen], total = matched+1, true, plus(total, rat(a.At(i, chosen)))
		}
		if rows > cols && (got.RowDual[i] > 0 || chosen < 0 && got.RowDual[i] != 0) {
			t.Fatalf("row %d has the dual %v:\n%v", i, got.RowDual[i], a)
		}
		for j, v := range a.Row(i) {
			if v != wide.Inf[T]() && slack(i, j) < -tolerance {
				t.Fatalf("entry (%d, %d) has slack %g:\n%v\n%+v", i, j, slack(i, j), a, got)
			}
		}
	}
	for j, dual := range got.ColDual {
		if rows <= cols && (dual > 0 || !taken[j] && dual != 0) {
			t.Fatalf("column %d has the dual %v:\n%v", j, dual, a)
		}
	}
	if len(got.Col) != rows || matched != min(rows, cols) || !within(rat(got.Total), total, float64(matched*matched)*tolerance) {
		t.Fatalf("%d pairs of total %v in\n%v\n%+v", matched, total, a, got)
	}
	return total, tolerance
}

func within(x, y *big.Rat, tolerance float64) bool {
	difference, _ := minus(x, y).Float64()
	return math.Abs(difference) <= tolerance
}

// checkInfeasible checks that err names lines with too few partners between them.
func checkInfeasible[T wide.Element](t *testing.T, a *wide.Matrix[T], err error) {
	t.Helper()
	e, ok := errors.AsType[*wide.InfeasibleError](err)
	if !ok || !errors.Is(err, wide.ErrInfeasible) {
		t.Fatalf("got %v for\n%v", err, a)
	}
	many, few := e.Rows, e.Cols
	if rows, cols := a.Dims(); rows > cols {
		a, many, few = a.Transpose(), few, many
	}
	partners := map[int]bool{}
	for _, i := range many {
		for j, v := range a.Row(i) {
			if v != wide.Inf[T]() {
				partners[j] = true
			}
		}
	}
	if len(slices.Compact(slices.Clone(many))) <= len(few) || !slices.IsSorted(many) || !slices.Equal(slices.Sorted(maps.Keys(partners)), few) {
		t.Fatalf("%v is no proof for\n%v", err, a)
	}
}

func TestAssignAgainstAllPermutations(t *testing.T) {
	t.Run("int16", testPermutations[int16])
	t.Run("int32", testPermutations[int32])
	t.Run("int64", testPermutations[int64])
	t.Run("float32", testPermutations[float32])
	t.Run("float64", testPermutations[float64])
}

func testPermutations[T wide.Element](t *testing.T) {
	random, inf := rand.New(rand.NewPCG(22, 2)), wide.Inf[T]()
	greatest := inf - 1
	if element.IsFloat[T]() {
		greatest = T(math.Ldexp(1, map[int]int{4: 127, 8: 1023}[element.Size[T]()]))
	}
	for trial := range trials(400) {
		rows, cols, forbidden := random.IntN(6), random.IntN(7), pick(random, 0, 0.3, 0.6)
		a := wide.New[T](rows, cols+1).View(0, 1, rows, cols)
		for at := range rows * cols {
			entry := []T{
				T(random.IntN(3)),
				T(random.NormFloat64() * 100),
				pick(random, 0, 1, 2, greatest/16, greatest/3, greatest),
				pick(random, -greatest, -greatest/2, -1, 5, greatest/2, greatest),
			}[trial%4]
			if random.Float64() >= forbidden {
				a.Set(at/cols, at%cols, entry)
			}
		}
		want := leastTotal(a)
		got, err := wide.Assign(t.Context(), a)
		switch {
		case want == nil:
			checkInfeasible(t, a, err)
		case err == nil:
			if total, tolerance := checkProof(t, a, got); !within(total, want, float64(rows)*tolerance) {
				t.Fatalf("got %v, want %v, for\n%v", total, want, a)
			}
		// Without negative costs, the duals are no greater than the total.
		case !errors.Is(err, wide.ErrOverflow) || trial%4 < 3 && want.Cmp(rat(greatest/4)) < 0:
			t.Fatalf("got %v, want %v, for\n%v", err, want, a)
		}
	}
}

// These are large enough for the auction, with and without dummy rows.
func TestAssignProvesLargeProblems(t *testing.T) {
	t.Run("int16", testLargeProblems[int16](100))
	t.Run("int32", testLargeProblems[int32](1e6))
	t.Run("int64", testLargeProblems[int64](1e16))
	t.Run("float32", testLargeProblems[float32](1))
	t.Run("float64", testLargeProblems[float64](1e-3))
}

func testLargeProblems[T wide.Element](scale float64) func(*testing.T) {
	return func(t *testing.T) {
		const n = 130
		random, inf := rand.New(rand.NewPCG(22, 3)), math.Inf(1)
		var x, y [2][n]float64
		distance := func(i, j int) float64 { return math.Hypot(x[0][i]-x[1][j], y[0][i]-y[1][j]) }
		unless := func(forbidden bool, instead, cost float64) float64 {
			if forbidden {
				return instead
			}
			return cost
		}
		families := []func(i, j int) float64{
			func(int, int) float64 { return random.Float64() },
			distance,
			func(i, j int) float64 { return -distance(i, j) },
			func(i, j int) float64 { return x[0][i] * x[1][j] },
			func(i, j int) float64 { return float64(i*j) / n / n },
			func(_, j int) float64 { return x[1][j] },
			func(i, j int) float64 { return math.Abs(x[0][i] - x[1][j]) },
			func(i, j int) float64 { return unless(i*7%n < j*9%n, inf, x[1][j]*x[0][i]) },
			func(i, j int) float64 { return unless(distance(i, j) > 0.15, inf, distance(i, j)) },
			func(i, j int) float64 { return unless(j > n-10 && i < n-4, inf, x[0][i]*x[1][j]) },
			func(i, j int) float64 { return unless(j == n-1, 100, x[0][i]*x[1][j]) },
		}
		for trial := range trials(3 * len(families)) {
			for k := range 2 * n {
				x[k/n][k%n], y[k/n][k%n] = random.Float64(), random.Float64()
			}
			shape := [][2]int{{n, n}, {n - 3, n}, {n, n - 40}}[trial%3]
			a := wide.New[T](shape[0], shape[1])
			for i := range shape[0] {
				for j := range shape[1] {
					if cost := families[trial%len(families)](i, j); cost != inf {
						a.Set(i, j, T(cost*scale))
					}
				}
			}
			if got, err := wide.Assign(t.Context(), a); err != nil {
				checkInfeasible(t, a, err)
			} else {
				checkProof(t, a, got)
			}
		}
	}
}

// Penalties that need not be paid must not round the other costs away.
func TestAssignIgnoresUnusedPenalties(t *testing.T) {
	const n = 150
	random := rand.New(rand.NewPCG(22, 4))
	withInf, withPenalty := wide.New[float64](n, n), wide.New[float64](n, n)
	for at := range n * n {
		i, j := at/n, at%n
		withPenalty.Set(i, j, pick(random, 1e30, math.MaxFloat64))
		if i == j || random.IntN(2) == 0 {
			withInf.Set(i, j, float64(i*j)+random.Float64())
			withPenalty.Set(i, j, withInf.At(i, j))
		}
	}
	want, got := must(wide.Assign(t.Context(), withInf)), must(wide.Assign(t.Context(), withPenalty))
	if _, tolerance := checkProof(t, withPenalty, got); !slices.Equal(got.Col, want.Col) || tolerance > 1e-6 {
		t.Errorf("got the total %v within %v a row, want %v", got.Total, tolerance, want.Total)
	}
}

func TestAssignErrors(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	inf := math.Inf(1)
	for _, c := range []struct {
		ctx  context.Context
		rows int
		data []float64
		is   error
		text string
	}{
		{t.Context(), 3, []float64{1, inf, inf, 2, 2, 2, 3, inf, inf}, wide.ErrInfeasible, "2 rows [0 2] can be paired only with column 0"},
		{t.Context(), 3, []float64{1, inf, 2, inf, 3, inf}, wide.ErrInfeasible, "column 1 has no finite entry"},
		{t.Context(), 3, []float64{1, 1, 2, 2, math.NaN(), 3}, wide.ErrValue, "entry (2, 0) is NaN"},
		{t.Context(), 2, []float64{inf, inf, 1, -inf}, wide.ErrValue, "entry (1, 1) is -Inf"},
		{t.Context(), 2, []float64{1e308, 1e308, 1e308, 1e308}, wide.ErrOverflow, "total"},
		{cancelled, 1, []float64{1}, context.Canceled, ""},
	} {
		_, err := wide.Assign(c.ctx, must(wide.FromSlice(c.rows, len(c.data)/c.rows, c.data)))
		if !errors.Is(err, c.is) || !strings.Contains(err.Error(), c.text) {
			t.Errorf("got %v, want %v with %q", err, c.is, c.text)
		}
	}
}
