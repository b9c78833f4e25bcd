package minplus_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus"
)

func TestNewSparseSortsAndKeepsTheLeast(t *testing.T) {
	s := must(minplus.NewSparse(3, 3, slices.Values([]minplus.Entry{{Row: 2, Col: 2, Value: 5}, {Row: 0, Col: 1, Value: inf}, {Row: 2, Col: 0, Value: 0}, {Row: 2, Col: 2, Value: -4}, {Row: 2, Col: 2, Value: 9}, {Row: 0, Col: 2, Value: 1}})))
	want := []minplus.Entry{{Row: 0, Col: 2, Value: 1}, {Row: 2, Col: 0, Value: 0}, {Row: 2, Col: 2, Value: -4}}
	if got := slices.Collect(s.All()); !slices.Equal(got, want) || s.NumEntries() != 3 || s.At(2, 2) != -4 || s.At(0, 1) != inf {
		t.Errorf("got %v", got)
	}
	if _, err := minplus.NewSparse(2, 2, s.All()); !errors.Is(err, minplus.ErrShape) {
		t.Errorf("an entry outside: got %v", err)
	}
	used := false
	once := func(yield func(minplus.Entry) bool) {
		if !used {
			used = yield(minplus.Entry{})
		}
	}
	if _, err := minplus.NewSparse(1, 1, once); err == nil {
		t.Error("a sequence that runs once gave a matrix")
	}
}

func TestSparseProductsAndFactors(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for range 10 {
		rows, depth, cols := 1+random.IntN(90), 1+random.IntN(90), 1+random.IntN(300)
		a, b := randomMatrix(random, rows, depth, -99, 99, 0.9), randomMatrix(random, depth, cols, -99, 99, 0.9)
		left, right, want := must(a.Sparse()), must(b.Sparse()), widen(a).times(widen(b))
		for name, got := range map[string]*minplus.Matrix{
			"SparseMul": must(minplus.SparseMul(left, must(right.Dense()))),
			"MulSparse": must(minplus.MulSparse(a, right)),
			"Factored":  must(must(minplus.NewFactored(left, right)).Dense(t.Context(), nil)),
		} {
			if !want.equals(got) {
				t.Errorf("%s is wrong for %d×%d×%d", name, rows, depth, cols)
			}
		}
	}
}
