package minplus_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/memory"
)

func TestMulAtTheEdgesOfTheRange(t *testing.T) {
	for _, c := range [][3]int16{{inf, -5, inf}, {inf, inf, inf}} {
		if got := must(minplus.Mul(matrixOf(1, 1, c[0]), matrixOf(1, 1, c[1]))); got.At(0, 0) != c[2] {
			t.Errorf("%d ⊗ %d = %v", c[0], c[1], got)
		}
	}
	for _, c := range [][2]int16{{20000, 20000}, {32766, 1}, {-20000, -20000}} {
		got, err := minplus.Mul(matrixOf(1, 1, c[0]), matrixOf(1, 1, c[1]))
		if got != nil || !errors.Is(err, minplus.ErrOverflow) || !strings.Contains(err.Error(), "(0, 0)") {
			t.Errorf("%d ⊗ %d = %v, %v", c[0], c[1], got, err)
		}
	}
	if got := must(minplus.Mul(matrixOf(1, 2, 20000, 1), matrixOf(2, 1, 20000, 1))); got.At(0, 0) != 2 {
		t.Errorf("a large sum that loses: got %v", got)
	}
	if got := must(minplus.Mul(minplus.New(2, 0), minplus.New(0, 2))); !got.Equal(minplus.New(2, 2)) {
		t.Errorf("an empty sum: got %v", got)
	}
}

func TestDestinationIsReplacedOrLowered(t *testing.T) {
	dst, one, two := matrixOf(1, 1, -9), matrixOf(1, 1, 1), matrixOf(1, 1, 2)
	if err := minplus.MulAdd(dst, one, two); err != nil || dst.At(0, 0) != -9 {
		t.Errorf("MulAdd gave %v, %v", dst, err)
	}
	if err := minplus.MulInto(t.Context(), nil, dst, one, two); err != nil || dst.At(0, 0) != 3 {
		t.Errorf("MulInto gave %v, %v", dst, err)
	}
	big := matrixOf(1, 1, 20000)
	if err := minplus.MulInto(t.Context(), nil, big, big, big); !errors.Is(err, minplus.ErrOverflow) || big.At(0, 0) != 20000 {
		t.Errorf("a failure in place left %v, %v", big, err)
	}
}

func TestOverlappingViewsActAsCopies(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for trial := range 600 {
		whole, n := randomMatrix(random, 48, 48, -99, 99, 0.2), 1+random.IntN(24)
		other := matrixOf(64, 36, whole.Raw().Data...) // the same storage, with another stride
		view := func(m *minplus.Matrix) *minplus.Matrix {
			rows, cols := m.Dims()
			return m.View(random.IntN(rows-n+1), random.IntN(cols-n+1), n, n)
		}
		dst, a, b := view(whole), view(whole), view([]*minplus.Matrix{whole, other}[trial%2])
		into := []func(dst, a, b *minplus.Matrix) error{
			func(dst, a, b *minplus.Matrix) error { return minplus.MulInto(t.Context(), nil, dst, a, b) },
			minplus.MulAdd,
			func(dst, a, _ *minplus.Matrix) error { return minplus.PowInto(t.Context(), nil, dst, a, 5) },
			func(dst, a, b *minplus.Matrix) error {
				return minplus.MulWitnessInto(t.Context(), cpu.Loop{}, dst, make([]int, n*n), a, b)
			},
			func(dst, a, b *minplus.Matrix) error {
				return minplus.SparseMulInto(t.Context(), cpu.Loop{}, dst, must(a.Sparse()), b)
			},
		}[trial%5]
		want := dst.Clone()
		if err := errors.Join(into(want, a.Clone(), b.Clone()), into(dst, a, b)); err != nil || !dst.Equal(want) {
			t.Fatalf("trial %d: got\n%v\nwant\n%v\n%v", trial, dst, want, err)
		}
	}
}

func TestVectorsAndPowersAgainstTheReference(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for _, n := range []int{1, 7, 40} {
		a, x := randomMatrix(random, n, n, -50, 50, 0.6), randomMatrix(random, 1, n, -50, 50, 0.3)
		if got := must(minplus.VecMul(x.Row(0), a)); !widen(x).times(widen(a)).equals(matrixOf(1, n, got...)) {
			t.Errorf("n = %d: VecMul gave %v", n, got)
		}
		if got := must(minplus.MulVec(a, x.Row(0))); !widen(a).times(widen(x.Transpose())).equals(matrixOf(n, 1, got...)) {
			t.Errorf("n = %d: MulVec gave %v", n, got)
		}
		want := widen(minplus.Identity(n))
		for k := range 20 {
			if !want.equals(must(minplus.Pow(a, k))) {
				t.Errorf("n = %d: power %d is wrong", n, k)
			}
			want = want.times(widen(a))
		}
	}
	if got := must(minplus.Pow(minplus.New(2, 2), 0)); !got.Equal(matrixOf(2, 2, 0, inf, inf, 0)) {
		t.Errorf("power 0 is %v", got)
	}
	if got := must(minplus.Pow(matrixOf(2, 2, inf, 1, -1, inf), math.MaxInt)); got.At(0, 1) != 1 {
		t.Errorf("an odd power of a swap is %v", got)
	}
	if _, err := minplus.Pow(matrixOf(1, 1, 100), 400); !errors.Is(err, minplus.ErrOverflow) || !strings.Contains(err.Error(), "power 400") {
		t.Errorf("got %v", err)
	}
}

func TestErrorsNameTheirCause(t *testing.T) {
	wrong, second := minplus.New(2, 3), func(_ any, err error) error { return err }
	for name, err := range map[string]error{
		"Mul":         second(minplus.Mul(wrong, wrong)),
		"MulVec":      second(minplus.MulVec(wrong, []int16{1})),
		"destination": minplus.MulInto(t.Context(), nil, wrong, wrong, wrong.Transpose()),
		"witnesses":   minplus.MulWitnessInto(t.Context(), nil, wrong, nil, wrong, minplus.New(3, 3)),
		"Min":         second(minplus.Min(wrong, wrong.Transpose())),
		"Pow":         second(minplus.Pow(wrong, 2)),
		"Trace":       second(minplus.Trace(wrong)),
		"FindPeriod":  second(minplus.FindPeriod(wrong)),
		"MulSparse":   second(minplus.MulSparse(wrong, must(wrong.Sparse()))),
		"NewFactored": second(minplus.NewFactored(must(wrong.Sparse()), must(wrong.Sparse()))),
	} {
		if !errors.Is(err, minplus.ErrShape) || !strings.Contains(err.Error(), "2×3") {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if _, err := minplus.Pow(minplus.New(1, 1), -1); err == nil {
		t.Error("a negative power was accepted")
	}
	if _, err := minplus.Mul(matrixOf(1<<30, 0), matrixOf(0, 1<<30)); !errors.Is(err, minplus.ErrMemory) {
		t.Errorf("2⁶⁰ entries: got %v", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := minplus.FindPeriodContext(cancelled, nil, minplus.Identity(3), minplus.PeriodOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

// The matrix has more than 2³¹ entries. Its pages are zero and hardly any are
// written, so it takes address space and little memory.
func TestIndicesBeyond32Bits(t *testing.T) {
	n := 46400
	if os.Getenv("TROPICAL_LONG") != "1" || math.MaxInt == math.MaxInt32 || memory.Check(6e9) != nil {
		t.Skip("needs TROPICAL_LONG=1 and 4.3 GB of address space")
	}
	big := matrixOf(n, n, make([]int16, n*n)...)
	big.Set(n-1, n-2, -7)
	zeros, want := make([]int16, n), make([]int16, n)
	if want[n-1] = -7; !slices.Equal(must(minplus.MulVec(big, zeros)), want) {
		t.Error("MulVec is wrong")
	}
	if want[n-2], want[n-1] = -7, 0; !slices.Equal(must(minplus.VecMul(zeros, big)), want) {
		t.Error("VecMul is wrong")
	}
	tall := big.View(0, n-20, n, 20)
	if err := minplus.MulInto(t.Context(), nil, big.View(0, 0, n, 20), tall, big.View(0, 30, 20, 20)); err != nil || big.At(n-1, 19) != -7 {
		t.Errorf("the packed product is wrong (%v)", err)
	}
}
