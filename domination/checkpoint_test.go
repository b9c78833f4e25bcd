package domination_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/checkpoint"
)

func ExampleSolveShard() {
	dir, err := os.MkdirTemp("", "m8")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	ctx, cylinder, opts := context.Background(), domination.Problem{M: 8}, domination.Options{Checkpoint: dir}
	if err := domination.SolveShard(ctx, cylinder, checkpoint.Shard{Index: 0, Count: 3}, opts); err != nil {
		panic(err)
	}
	fmt.Println(domination.Recorded(ctx, cylinder, opts))
	fmt.Println(domination.Solve(ctx, cylinder, opts)) // does the other two thirds
	// Output:
	// 4 12 <nil>
	// 18 if n = 5; ⌈10n/3⌉ otherwise <nil>
}

func TestACheckpointServesEveryCallWithTheSameResults(t *testing.T) {
	for _, rule := range builtIn {
		for _, graph := range []domination.Graph{domination.Cylinder, domination.Torus} {
			p, opts := domination.Problem{Rule: rule, Graph: graph, M: effort(5, 6)}, domination.Options{Checkpoint: t.TempDir()}
			want := must(domination.Solve(t.Context(), p, auto))
			if err := domination.SolveShard(t.Context(), p, checkpoint.Shard{Index: 1, Count: 2}, opts); err != nil {
				t.Fatal(err)
			}
			if got := must(domination.Value(t.Context(), p, 1000, opts)); got != must(want.At(1000)) {
				t.Errorf("%s: got %d", p.Name(1000), got)
			}
			opts.Progress = func(_, _ int) { t.Errorf("%s: a finished checkpoint was swept", p.Name(0)) }
			got := must(domination.Solve(t.Context(), p, opts))
			if got.Problem = want.Problem; !reflect.DeepEqual(got, want) {
				t.Errorf("%s: got %v, want %v", p.Name(0), got, want)
			}
			for _, n := range []int64{3, 7, 101} {
				if cost := must(must(domination.Witness(t.Context(), p, n, opts)).Verify()); cost != must(want.At(n)) {
					t.Errorf("%s: the witness costs %d", p.Name(n), cost)
				}
			}
		}
	}
}

func TestProgressCountsWhatWasRecordedBefore(t *testing.T) {
	p, opts := domination.Problem{M: 7}, domination.Options{Checkpoint: t.TempDir()}
	var got [][2]int
	opts.Progress = func(done, total int) { got = append(got, [2]int{done, total}) }
	err := domination.SolveShard(t.Context(), p, checkpoint.Shard{Index: 0, Count: 2}, opts)
	must(domination.Solve(t.Context(), p, opts))
	if want := [][2]int{{0, 3}, {1, 3}, {2, 3}, {3, 3}, {3, 5}, {4, 5}, {5, 5}}; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v (%v), want %v", got, err, want)
	}
}

func TestRulesOfOneNameDoNotShareACheckpoint(t *testing.T) {
	opts := domination.Options{Checkpoint: t.TempDir()}
	must(domination.Solve(t.Context(), domination.Problem{M: 5}, opts))
	dearer, needier, same := domination.TwoDomination(), domination.TwoDomination(), domination.TwoDomination()
	dearer.Labels[1].Cost = 2
	needier.Labels[0].Needs = domination.AtLeast(3)
	same.Labels[0], same.Labels[1] = same.Labels[1], same.Labels[0]
	for want, rules := range map[error][]domination.Rule{checkpoint.ErrMismatch: {dearer, needier}, nil: {same}} {
		for _, rule := range rules {
			if _, err := domination.Value(t.Context(), domination.Problem{Rule: rule, M: 5}, 3, opts); !errors.Is(err, want) {
				t.Errorf("got %v, want %v", err, want)
			}
		}
	}
}

func TestAShortGraphDoesNotWaitForTheCheckpoint(t *testing.T) {
	for _, m := range []int{14, 1000} {
		warnings, dir := 0, filepath.Join(t.TempDir(), "unused")
		opts := domination.Options{Checkpoint: dir, Warn: func(error) { warnings++ }}
		got := must(domination.Value(t.Context(), domination.Problem{M: m}, 5, opts))
		if _, err := os.Stat(dir); got != int64(2*m+2) || warnings != 1 || err == nil {
			t.Errorf("m = %d: got %d, %d warnings and %v", m, got, warnings, err)
		}
	}
}

func TestWhatHasNoStripesIsRefused(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "unused")
	for _, c := range []struct {
		p      domination.Problem
		method domination.Method
		want   error
	}{
		{domination.Problem{Graph: domination.Grid, M: 4}, domination.Auto, domination.ErrInvalid},
		{domination.Problem{Graph: domination.Tube, M: 4}, domination.Sweep, domination.ErrInvalid},
		{domination.Problem{M: 4}, domination.Dense, domination.ErrInvalid},
		{domination.Problem{M: 25}, domination.Auto, minplus.ErrMemory},
	} {
		opts := domination.Options{Method: c.method, Checkpoint: dir}
		_, solveErr := domination.Solve(t.Context(), c.p, opts)
		_, valueErr := domination.Value(t.Context(), c.p, 100, opts)
		_, estimateErr := domination.Estimate(t.Context(), c.p, opts)
		if _, closed := c.p.Graph.Cycles(); !closed && estimateErr == nil { // one vector can be timed, though not recorded
			estimateErr = c.want
		}
		_, _, recordedErr := domination.Recorded(t.Context(), c.p, opts)
		for i, err := range []error{solveErr, valueErr, estimateErr, recordedErr, domination.SolveShard(t.Context(), c.p, checkpoint.Shard{}, opts)} {
			if !errors.Is(err, c.want) {
				t.Errorf("%s, call %d: got %v, want %v", c.p.Name(0), i, err, c.want)
			}
		}
	}
	for shard, opts := range map[checkpoint.Shard]domination.Options{{Count: 2}: {}, {Index: 2, Count: 2}: {Checkpoint: dir}} {
		if err := domination.SolveShard(t.Context(), domination.Problem{M: 4}, shard, opts); !errors.Is(err, domination.ErrInvalid) {
			t.Errorf("shard %v: got %v", shard, err)
		}
	}
	if _, err := os.Stat(dir); err == nil {
		t.Error("a refused call made the directory")
	}
}
