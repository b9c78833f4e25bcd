package domination_test

import (
	"fmt"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var auto domination.Options

// paperTable is from Garzón et al., with γ2(P_8 □ C_5) corrected.
var paperTable = map[int]struct {
	states, n0, a int
	b             int64
	alphaIsOne    []int
	exceptions    map[int64]int64
}{
	2:  {6, 4, 2, 2, nil, nil},
	3:  {15, 7, 6, 8, nil, nil},
	4:  {36, 9, 8, 14, []int{4, 5}, nil},
	5:  {90, 31, 7, 15, nil, nil},
	6:  {225, 19, 11, 28, []int{5, 9}, nil},
	7:  {558, 23, 18, 53, []int{1, 2, 4, 5}, map[int64]int64{4: 12, 5: 15}},
	8:  {1386, 25, 3, 10, nil, map[int64]int64{5: 18}},
	9:  {3447, 22, 3, 11, nil, nil},
	10: {8568, 21, 3, 12, []int{1, 2}, map[int64]int64{5: 22}},
	11: {21294, 24, 3, 13, []int{2}, nil},
	12: {52929, 26, 3, 14, []int{1, 2}, map[int64]int64{5: 26}},
}

// tallest is the greatest m that the tests solve; the portable kernel is slow.
func tallest() int {
	if long() && len(cpu.Kernels()) > 1 {
		return 12
	}
	return 8
}

func TestThePapersFormulasAndValues(t *testing.T) {
	formulas := map[int]*domination.Formula{}
	for m := 2; m <= tallest(); m++ {
		f, want := must(domination.Solve(t.Context(), domination.Problem{M: m}, auto)), paperTable[m]
		alpha := make([]int64, want.a)
		for _, r := range want.alphaIsOne {
			alpha[r] = 1
		}
		if f.States != want.states || f.N0 != want.n0 || f.A != want.a || f.B != want.b ||
			!slices.Equal(f.Alpha, alpha) || !maps.Equal(f.Exceptions, want.exceptions) {
			t.Errorf("m = %d: got %d states, n0 %d, a %d, b %d, %v; want %+v", m, f.States, f.N0, f.A, f.B, f, want)
		}
		formulas[m] = f
	}
	// The table was computed by a separate program.
	lines := strings.Split(strings.TrimSpace(string(must(os.ReadFile("testdata/gamma2.tsv")))), "\n")[1:]
	if len(lines) != 11*58 {
		t.Fatalf("the table has %d lines", len(lines))
	}
	for _, line := range lines {
		var m int
		var n, want int64
		must(fmt.Sscan(line, &m, &n, &want))
		if f := formulas[m]; f != nil && must(f.At(n)) != want {
			t.Errorf("m = %d, n = %d: the formula gives %d, want %d", m, n, must(f.At(n)), want)
		}
		if n <= 7 || m <= 6 {
			if got := must(domination.Value(t.Context(), domination.Problem{M: m}, n, auto)); got != want {
				t.Errorf("m = %d, n = %d: Value gives %d, want %d", m, n, got, want)
			}
		}
	}
}

func TestDenseAndSweepAgree(t *testing.T) {
	problems := []domination.Problem{{M: effort(6, 7)}, {M: tallest() - 4}}
	for _, rule := range builtIn {
		for _, graph := range graphs {
			for m := 3; m <= effort(4, 5); m++ {
				problems = append(problems, domination.Problem{Rule: rule, Graph: graph, M: m})
			}
		}
	}
	for _, p := range problems {
		dense := must(domination.Solve(t.Context(), p, domination.Options{Method: domination.Dense}))
		swept := must(domination.Solve(t.Context(), p, domination.Options{Method: domination.Sweep}))
		dense.Problem.Rule, swept.Problem.Rule = domination.Rule{}, domination.Rule{} // functions never compare equal
		if !reflect.DeepEqual(dense, swept) {
			t.Errorf("%s: dense gives %v from %d, and the sweep %v from %d", p.Name(0), dense, dense.N0, swept, swept.N0)
		}
	}
}

func TestEigenvalueIsTheRateOfGrowth(t *testing.T) {
	for m := 2; m <= 8; m++ {
		matrix := must(must(domination.NewTransfer(t.Context(), domination.Problem{M: m})).Dense(t.Context()))
		if e, want := must(minplus.Eigen(matrix)), paperTable[m]; e.Num*int64(want.a) != want.b*e.Den {
			t.Errorf("m = %d: the eigenvalue is %d/%d, want %d/%d", m, e.Num, e.Den, want.b, want.a)
		}
	}
}

func TestOtherPublishedValues(t *testing.T) {
	square := func(i int) (int, int) { return i, i }
	columns := func(n int) func(int) (int, int) { return func(m int) (int, int) { return m, n } }
	for _, series := range []struct {
		source string
		rule   domination.Rule
		graph  domination.Graph
		size   func(i int) (m, n int)
		first  int
		values []int64
	}{
		{"OEIS A375603", domination.Domination(), domination.Cylinder, columns(3), 1, []int64{1, 2, 3, 4, 4, 5}},
		{"OEIS A375603", domination.Domination(), domination.Cylinder, columns(4), 1, []int64{2, 2, 3, 4, 5, 6}},
		{"OEIS A375603", domination.Domination(), domination.Cylinder, columns(5), 1, []int64{2, 3, 4, 6, 7, 8}},
		{"OEIS A375603", domination.Domination(), domination.Cylinder, columns(6), 1, []int64{2, 4, 5, 6, 8, 9}},
		{"OEIS A104519", domination.Domination(), domination.Grid, square, 1, []int64{1, 2, 3, 4, 7, 10, 12, 16, 20, 24, 29, 35}},
		{"OEIS A094087", domination.Domination(), domination.Torus, square, 3, []int64{3, 4, 5, 8, 12, 16, 18}},
		{"OEIS A300358", domination.TotalDomination(), domination.Grid, func(n int) (int, int) { return 5, n }, 1, []int64{3, 4, 5, 8, 9, 10, 12, 14, 15, 16, 18, 20}},
		{"OEIS A321684", domination.IndependentDomination(), domination.Grid, square, 1, []int64{1, 2, 3, 4, 7, 10, 12, 16, 21, 24, 30}},
		{"arXiv 2409.16703", domination.TwoDomination(), domination.Cylinder, func(i int) (int, int) { return 1000, 3 * i }, 1, []int64{1002, 2004, 3006}},
	} {
		for i, want := range series.values {
			m, n := series.size(series.first + i)
			p := domination.Problem{Rule: series.rule, Graph: series.graph, M: m}
			if got := must(domination.Value(t.Context(), p, int64(n), auto)); got != want {
				t.Errorf("%s = %d, but %s has %d", p.Name(int64(n)), got, series.source, want)
			}
		}
	}
}

// The formula is 2(m+1)n/5 for m, n ≥ 10 with 5 | n (arXiv 2409.17658).
func TestRomanDominationOfTallCylinders(t *testing.T) {
	f := must(domination.Solve(t.Context(), domination.Problem{Rule: domination.RomanDomination(), M: 10}, effort(pruned, auto)))
	for _, n := range []int64{10, 15, 20, 1000, 1e15} {
		if got, want := must(f.At(n)), 22*n/5; got != want {
			t.Errorf("n = %d: got %d, want %d", n, got, want)
		}
	}
}
