package minplus_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus"
)

func TestViewsShareAndCopiesDoNot(t *testing.T) {
	data := []int16{1, 2, 3, 4, 5, 6, 7, 8, 9}
	view := matrixOf(3, 3, data...).View(1, 1, 2, 2)
	clone, transpose := view.Clone(), view.Transpose()
	view.Set(1, 0, 0)
	if data[7] != 0 || !clone.Equal(matrixOf(2, 2, 5, 6, 8, 9)) || !transpose.Equal(matrixOf(2, 2, 5, 8, 6, 9)) {
		t.Errorf("got %v, %v and %v", data, clone, transpose)
	}
	if view.Equal(clone) || minplus.New(0, 2).Equal(minplus.New(2, 0)) {
		t.Error("different matrices are equal")
	}
}

func TestTransposeOfEveryShape(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		rows, cols := random.IntN(150), random.IntN(150)
		a := randomMatrix(random, rows+1, cols+3, -999, 999, 0.1).View(1, 2, rows, cols)
		b := a.Transpose()
		for i := range rows {
			for j := range cols {
				if a.At(i, j) != b.At(j, i) {
					t.Fatalf("%d×%d: wrong at (%d, %d)", rows, cols, i, j)
				}
			}
		}
	}
}

func TestMisuse(t *testing.T) {
	for _, s := range [][3]int{{2, 2, 3}, {-1, -1, 1}, {0, 5, 1}, {math.MaxInt/2 + 1, 4, 0}} {
		if _, err := minplus.FromSlice(s[0], s[1], make([]int16, s[2])); !errors.Is(err, minplus.ErrShape) {
			t.Errorf("FromSlice%v: got %v", s, err)
		}
	}
	view := minplus.New(4, 4).View(0, 0, 2, 2)
	for name, misuse := range map[string]func(){
		"At in the padding": func() { view.At(0, 2) },
		"Set below":         func() { view.Set(2, 0, 0) },
		"View beyond":       func() { view.View(1, 1, 2, 1) },
		"negative size":     func() { minplus.New(-1, 1) },
		"impossible size":   func() { minplus.New(math.MaxInt, math.MaxInt) },
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%s did not panic", name)
				}
			}()
			misuse()
		}()
	}
}

func TestString(t *testing.T) {
	for m, want := range map[*minplus.Matrix]string{
		matrixOf(2, 2, -10, inf, inf, 7): "[-10 ∞]\n[  ∞ 7]",
		minplus.New(2, 0):                "2×0",
		minplus.New(0, 2):                "0×2",
		minplus.New(1, 99):               "1×99\n[" + strings.Repeat("∞ ", 5) + "…" + strings.Repeat(" ∞", 5) + "]",
	} {
		if got := m.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestEntrywiseOperations(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 60 {
		rows, cols, s := 1+random.IntN(4), 1+random.IntN(90), int16(random.IntN(32000)-16000)
		a, b := randomMatrix(random, rows, cols, -16000, 16000, 0.3), randomMatrix(random, rows, cols, -32768, 32766, 0.3)
		least, scaled := must(minplus.Min(a, b)), must(minplus.Scale(s, a))
		sums, finite := widen(a), false
		for i := range rows {
			for j := range cols {
				sums[i][j] += float64(s)
				finite = finite || a.At(i, j) != inf
				if least.At(i, j) != min(a.At(i, j), b.At(i, j)) {
					t.Fatalf("Min is wrong at (%d, %d)", i, j)
				}
			}
		}
		if diff, ok := minplus.ConstantDiff(scaled, a); !sums.equals(scaled) || !ok || (finite && diff != int(s)) {
			t.Fatalf("scaling by %d gave a difference of %d, %t", s, diff, ok)
		}
	}
	if !must(minplus.Scale(inf, matrixOf(1, 1, -5))).Equal(minplus.New(1, 1)) {
		t.Error("Inf ⊗ −5 is not Inf")
	}
	_, err := minplus.Scale(1, matrixOf(1, 3, 0, inf, 32766))
	if got, ok := errors.AsType[*minplus.OverflowError](err); !ok || got.Col != 2 || got.Value != 32767 {
		t.Errorf("got %v", err)
	}
}

func TestConstantDiffAndTrace(t *testing.T) {
	for _, c := range []struct {
		a, b []int16
		diff int
		ok   bool
	}{
		{[]int16{32766, inf}, []int16{-32768, inf}, 65534, true},
		{[]int16{inf, inf}, []int16{inf, inf}, 0, true},
		{[]int16{1, inf}, []int16{0, 32766}, 0, false},
		{[]int16{32766, -32768}, []int16{-2, 0}, 0, false}, // equal modulo 2¹⁶
	} {
		if diff, ok := minplus.ConstantDiff(matrixOf(1, 2, c.a...), matrixOf(1, 2, c.b...)); diff != c.diff || ok != c.ok {
			t.Errorf("%v − %v: got %d, %t", c.a, c.b, diff, ok)
		}
	}
	if got := must(minplus.Trace(matrixOf(2, 2, inf, -9, -9, 4))); got != 4 {
		t.Errorf("the trace is %d", got)
	}
}
