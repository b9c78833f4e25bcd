package paper_test

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/domination/paper"
	"github.com/tropical/tropical/minplus"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var forbidden = regexp.MustCompile(`020|111|211|112|212|^1[12]|[12]1$`)

// wordsByDefinition and follows are the paper's definitions, with none of the engine.
func wordsByDefinition(m int) []string {
	words := []string{""}
	for range m {
		var longer []string
		for _, w := range words {
			longer = append(longer, w+"0", w+"1", w+"2")
		}
		words = longer
	}
	return slices.DeleteFunc(words, forbidden.MatchString)
}

func follows(q, p string) bool {
	for i := range p {
		zeros := strings.Count(p[max(0, i-1):i]+p[i+1:min(len(p), i+2)]+q[i:i+1], "0")
		if (q[i] == '2' && p[i] != '0') || (p[i] == '2' && zeros != 1) || (p[i] == '1' && zeros < 2) {
			return false
		}
	}
	return true
}

func TestWordsAndMatrixAreThePapers(t *testing.T) {
	for m := 2; m <= 7; m++ {
		words, a := must(paper.Words(t.Context(), m)), must(paper.Matrix(t.Context(), m))
		if want := wordsByDefinition(m); !slices.Equal(words, want) {
			t.Fatalf("m = %d: got words %v, want %v", m, words, want)
		}
		for i, q := range words {
			for j, p := range words {
				want := minplus.Inf
				if follows(q, p) {
					want = int16(strings.Count(p, "0"))
				}
				if a.At(i, j) != want {
					t.Fatalf("%s → %s weighs %d, want %d", q, p, a.At(i, j), want)
				}
			}
		}
	}
}

func TestPipelineGivesThePapersTables(t *testing.T) {
	for _, want := range []struct{ m, arcs, r0, n0, a, b int }{
		{2, 15, 48, 4, 2, 2}, {3, 61, 44, 7, 6, 8}, {4, 245, 42, 9, 8, 14}, {5, 1028, 43, 31, 7, 15},
		{6, 4267, 39, 19, 11, 28}, {7, 17636, 32, 23, 18, 53}, {8, 73113, 47, 25, 3, 10},
	} {
		if testing.Short() && want.m > 6 {
			break
		}
		a := must(paper.Matrix(t.Context(), want.m))
		powers := must(paper.Powers(t.Context(), nil, a, 50))
		found := must(paper.FindRecurrence(powers))
		least := must(paper.LowerRecurrence(powers, found))
		arcs := must(a.Sparse()).NumEntries()
		if arcs != want.arcs || found.From != want.r0 || least != (paper.Recurrence{From: want.n0, A: want.a, B: want.b}) {
			t.Errorf("got %d arcs, %+v lowered to %+v; want %+v", arcs, found, least, want)
		}
		formula, values := must(domination.Solve(t.Context(), domination.Problem{M: want.m}, domination.Options{})), must(paper.BoundaryValues(powers, least))
		for n := 3; n < want.n0+want.a; n++ {
			if gamma := must(formula.At(int64(n))); int64(values[n]) != gamma {
				t.Errorf("m = %d, n = %d: the boundary value is %d, and the formula gives %d", want.m, n, values[n], gamma)
			}
		}
	}
}

func TestLimits(t *testing.T) {
	a := must(paper.Matrix(t.Context(), 5))
	if _, err := paper.FindRecurrence(must(paper.Powers(t.Context(), nil, a, 37))); !errors.Is(err, minplus.ErrNoPeriod) {
		t.Errorf("one power too few: got %v", err)
	}
	if _, err := paper.BoundaryValues([]*minplus.Matrix{a, a}, paper.Recurrence{From: 31, A: 7, B: 15}); !errors.Is(err, domination.ErrInvalid) {
		t.Errorf("a recurrence beyond the powers: got %v", err)
	}
	if _, err := paper.Powers(t.Context(), nil, a, 1<<30); !errors.Is(err, minplus.ErrMemory) {
		t.Errorf("2³⁰ powers: got %v", err)
	}
	if _, err := paper.Matrix(t.Context(), 18); !errors.Is(err, minplus.ErrMemory) {
		t.Errorf("m = 18: got %v", err)
	}
}

func Example() {
	ctx := context.Background()
	a, _ := paper.Matrix(ctx, 3)
	powers, _ := paper.Powers(ctx, nil, a, 50)
	found, _ := paper.FindRecurrence(powers)
	least, _ := paper.LowerRecurrence(powers, found)
	values, _ := paper.BoundaryValues(powers, least)
	fmt.Printf("r0 = %d, n0 = %d, a = %d, b = %d\n", found.From, least.From, least.A, least.B)
	fmt.Println(values)
	// Output:
	// r0 = 44, n0 = 7, a = 6, b = 8
	// map[3:4 4:6 5:7 6:8 7:10 8:11 9:12 10:14 11:15 12:16]
}
