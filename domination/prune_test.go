package domination_test

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus/checkpoint"
)

var (
	swept  = domination.Options{Method: domination.Sweep}
	pruned = domination.Options{Method: domination.Prune}
	closed = []domination.Graph{domination.Cylinder, domination.Torus}
)

func long() bool { return os.Getenv("TROPICAL_LONG") == "1" }

// effort returns a size for the default tests, or a larger one if TROPICAL_LONG is set.
func effort[T any](quick, thorough T) T {
	if long() {
		return thorough
	}
	return quick
}

func TestPruningGivesTheFormulaOfTheSweep(t *testing.T) {
	mostStates := effort(100, 8000)
	for _, rule := range builtIn {
		for _, graph := range closed {
			p := domination.Problem{Rule: rule, Graph: graph, M: 1}
			if graph == domination.Torus {
				p.M = 3
			}
			for ; must(domination.NewTransfer(t.Context(), p)).States() <= mostStates; p.M++ {
				got, want := must(domination.Solve(t.Context(), p, pruned)), must(domination.Solve(t.Context(), p, swept))
				if got.String() != want.String() || got.States != want.States || !maps.Equal(got.Exceptions, want.Exceptions) {
					t.Errorf("%s: pruning gives %v, and the sweep %v", p.Name(0), got, want)
				}
				if got.N0 != 0 || want.A%got.A != 0 {
					t.Errorf("%s: pruning gives n0 = %d and a = %d, where the matrix has a = %d", p.Name(0), got.N0, got.A, want.A)
				}
			}
		}
	}
}

func TestPruningGivesValuesAndSets(t *testing.T) {
	for _, rule := range builtIn {
		for _, graph := range closed {
			p := domination.Problem{Rule: rule, Graph: graph, M: 4}
			formula := must(domination.Solve(t.Context(), p, swept))
			for _, n := range []int64{3, 4, 23, 1001} {
				value := must(domination.Value(t.Context(), p, n, pruned))
				cost := must(must(domination.Witness(t.Context(), p, n, pruned)).Verify())
				if want := must(formula.At(n)); value != want || cost != want {
					t.Errorf("%s: the value is %d and the set costs %d, want %d", p.Name(n), value, cost, want)
				}
			}
		}
	}
}

func TestPruningCopesWithFewSetsOrNone(t *testing.T) {
	exactly := func(k int) func(int) bool { return func(received int) bool { return received == k } }
	for _, labels := range [][]domination.Label{
		{{Needs: exactly(1)}, {Cost: 1, Gives: 1, Needs: exactly(0)}},
		{{Needs: exactly(9)}, {Cost: 1, Gives: 1, Needs: exactly(9)}},
		{{Cost: 100}, {Cost: -100, Gives: 15, Needs: exactly(0)}},
	} {
		for _, graph := range closed {
			for m := 3; m <= 5; m++ {
				p := domination.Problem{Rule: domination.Rule{Labels: labels}, Graph: graph, M: m}
				got, want := must(domination.Solve(t.Context(), p, pruned)), must(domination.Solve(t.Context(), p, swept))
				if got.String() != want.String() {
					t.Errorf("%s: pruning gives %v, and the sweep %v", p.Name(0), got, want)
				}
			}
		}
	}
}

func TestPruningAgreesWithTheSweepOnRandomRules(t *testing.T) {
	random, rules := rand.New(rand.NewPCG(14, 14)), 5
	if long() {
		rules = 300
	}
	for range rules {
		p := domination.Problem{Graph: closed[random.IntN(2)], M: 3 + random.IntN(2)}
		for range 2 + random.IntN(2) {
			accepted := random.Uint64() | random.Uint64()
			p.Rule.Labels = append(p.Rule.Labels, domination.Label{
				Cost: random.IntN(7) - 2, Gives: random.IntN(3),
				Needs: func(received int) bool { return accepted>>received&1 == 1 },
			})
		}
		if must(domination.NewTransfer(t.Context(), p)).States() > 2000 {
			continue
		}
		n := int64(5 + random.IntN(30))
		if got, want := orNoSet(domination.Value(t.Context(), p, n, pruned)), orNoSet(domination.Value(t.Context(), p, n, swept)); got != want {
			t.Errorf("%s: pruning gives %d, and the sweep %d", p.Name(n), got, want)
		}
	}
}

// The closed formula was proved with weighted strips and stretched sets, which
// share nothing with the pruning. It holds for m ≥ 8.
func TestPruningAgreesWithTheClosedFormula(t *testing.T) {
	m := int64(10)
	if long() {
		m = 16
	}
	formula := must(domination.Solve(t.Context(), domination.Problem{M: int(m)}, pruned))
	for n := int64(3); n < 300; n++ {
		want := (2*(m+2)*n + n%3*(m-7) + 5) / 6
		if n == 5 && m%2 == 0 {
			want++
		}
		if got := must(formula.At(n)); got != want {
			t.Errorf("m = %d, n = %d: got %d, want %d", m, n, got, want)
		}
	}
}

func TestAPruningGoesOnFromItsCheckpoint(t *testing.T) {
	p, opts := domination.Problem{Rule: domination.TotalDomination(), M: 6}, pruned
	opts.Checkpoint = t.TempDir()
	// solve is cancelled after so many steps of the pruning, and returns how many it took.
	solve := func(limit int) (formula *domination.Formula, steps int, err error) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		opts := opts
		opts.Report = func(status domination.Status) {
			if strings.HasPrefix(status.Stage, "pruning") && status.Done > 0 {
				if steps++; steps == limit {
					cancel()
				}
			}
		}
		formula, err = domination.Solve(ctx, p, opts)
		return formula, steps, err
	}
	want, all, _ := solve(-1)
	opts.Checkpoint = t.TempDir()
	if _, _, err := solve(all * 3 / 4); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	if done, total, err := domination.Recorded(t.Context(), p, opts); done == 0 || done >= total || err != nil {
		t.Errorf("%d of %d are recorded (%v)", done, total, err)
	}
	for _, most := range []int{all - 1, 0} {
		if got, steps, err := solve(-1); err != nil || got.String() != want.String() || steps > most {
			t.Errorf("got %v (%v) in %d steps, want %v in %d at most", got, err, steps, want, most)
		}
	}
	if done, total, err := domination.Recorded(t.Context(), p, opts); done != total || err != nil {
		t.Errorf("%d of %d are recorded at the end (%v)", done, total, err)
	}
	opts.Method = domination.Auto
	for _, n := range []int64{4, 6, 7, 1000} {
		if cost := must(must(domination.Witness(t.Context(), p, n, opts)).Verify()); cost != must(want.At(n)) {
			t.Errorf("the set for n = %d costs %d", n, cost)
		}
	}
	if formula := must(domination.Solve(t.Context(), p, opts)); formula.N0 == 0 {
		t.Error("Auto did not sweep beside the records of the pruning")
	}
	p.M, opts.Method = 5, domination.Prune
	if _, err := domination.Solve(t.Context(), p, opts); !errors.Is(err, checkpoint.ErrMismatch) {
		t.Errorf("another problem: got %v", err)
	}
	if err := domination.SolveShard(t.Context(), p, checkpoint.Shard{}, opts); !errors.Is(err, domination.ErrInvalid) {
		t.Errorf("a shard of a pruning: got %v", err)
	}
}

func TestAutoSweepsForAFormulaAndPrunesForAValue(t *testing.T) {
	for _, c := range []struct {
		m     int
		n     int64
		stage string
		warns bool
	}{{6, 0, "choosing the rows", false}, {14, 0, "choosing the rows", true}, {11, 50, "pruning", false}} {
		ctx, cancel := context.WithCancel(t.Context())
		var stages []string
		warned := false
		opts := domination.Options{Warn: func(err error) { warned = errors.Is(err, domination.ErrPruneFaster) }}
		opts.Report = func(status domination.Status) {
			if stages = append(stages, status.Stage); strings.HasPrefix(status.Stage, c.stage) {
				cancel()
			}
		}
		p := domination.Problem{Rule: domination.TotalDomination(), M: c.m}
		var err error
		if c.n == 0 {
			_, err = domination.Solve(ctx, p, opts)
		} else {
			_, err = domination.Value(ctx, p, c.n, opts)
		}
		if cancel(); !errors.Is(err, context.Canceled) || warned != c.warns || !slices.Contains(stages, "listing the states") {
			t.Errorf("%s: got %v after %q, with a warning: %t", p.Name(c.n), err, stages, warned)
		}
	}
}
