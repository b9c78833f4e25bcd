package shortest

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tropical/tropical/minplus/wide"
)

// stateName waits for any step in the background, and says where the graph then is.
func stateName[T wide.Element](t *testing.T, g *Graph[T]) string {
	must(t, g.lock(t.Context()))
	defer g.unlock()
	switch s := g.state.Load(); {
	case s.closure != nil:
		return "closed"
	case s.factors == nil:
		return "unsolved"
	case s.factors.HasLabels():
		return "labelled"
	}
	return "eliminated"
}

func TestChoiceOfState(t *testing.T) {
	for name, c := range map[string]struct {
		model            *model
		calls            int
		sources, targets []int
		want             string
	}{
		"a few sources":          {lattice(60), 1, upTo(4), nil, "unsolved"},
		"many sources":           {lattice(60), 1, upTo(200), nil, "eliminated"},
		"many sources, all near": {lattice(100), 1, upTo(33), []int{16}, "unsolved"},
		"many calls":             {lattice(60), 1500, []int{0}, []int{3599}, "labelled"},
		"many calls, all near":   {lattice(60), 300, []int{0}, []int{1}, "unsolved"},
		"no small separators":    {scattered(3000, 8), 1, upTo(40), []int{0}, "unsolved"},
		"all of a dense graph":   {scattered(200, 100), 1, nil, nil, "closed"},
	} {
		g := prepare(t, sparseOf[int32](t, c.model, 1))
		got := ""
		for range c.calls {
			_, err := g.Distances(t.Context(), c.sources, c.targets)
			must(t, err)
			got = stateName(t, g)
		}
		if got != c.want {
			t.Errorf("%s: the graph is %s, want %s", name, got, c.want)
		}
	}
}

// In the bubble no time passes unless every goroutine is blocked, so the deadline expires
// only if a call waits for the elimination, which the test keeps from finishing.
func TestSmallCallsNeverWaitForAnElimination(t *testing.T) {
	a := sparseOf[float64](t, lattice(30), 1)
	want := searched(t, a, []int{0}, nil)
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		g := prepare(t, a)
		must(t, g.lock(ctx))
		for to := 899; to > 600; to-- {
			d, err := g.Distance(ctx, 0, to)
			_, weight, pathErr := g.Path(ctx, 0, to)
			table, tableErr := g.Distances(ctx, []int{0}, []int{to})
			must(t, errors.Join(err, pathErr, tableErr))
			if d != want.At(0, to) || weight != d || table.At(0, 0) != d {
				t.Fatalf("to %d: got %v, %v and %v", to, d, weight, table)
			}
		}
		if err := g.Factor(ctx); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("Factor behind another elimination: %v", err)
		}
	})
}

// Each call's context allows it one search, and far from an elimination.
func TestShortDeadlinesDoNotKeepTheGraphUnsolved(t *testing.T) {
	timed, cancel := context.WithTimeout(t.Context(), time.Hour)
	defer cancel()
	g := prepare(t, sparseOf[float64](t, lattice(40), 1))
	for call := range 600 {
		ctx := &fuse{Context: timed}
		ctx.left.Store(4)
		if _, err := g.Distance(ctx, 0, 1599); err != nil {
			t.Fatalf("call %d: %v", call, err)
		}
	}
	if got := stateName(t, g); got == "unsolved" {
		t.Error("the graph is still unsolved")
	}
}

func TestNearbyTargetsAreStillSearchedFor(t *testing.T) {
	g := prepare(t, sparseOf[int32](t, lattice(110), 1))
	if !g.eliminate(t.Context(), g.backend, g.factorBudget(), 1) {
		t.Fatal("the lattice was not eliminated")
	}
	s := g.state.Load()
	s.threshold.Store(never)
	_, err := g.Distance(t.Context(), 6000, 6001)
	must(t, err)
	near := g.network.settled().Load()
	if near == 0 || near > 100 || s.missedSaving.Load() != 0 {
		t.Errorf("a nearby target: %d vertices settled, and %d ns spent on the factors", near, s.missedSaving.Load())
	}
	_, err = g.Distance(t.Context(), 0, 12099)
	must(t, err)
	if far := g.network.settled().Load() - near; far > 1000 || s.missedSaving.Load() == 0 {
		t.Errorf("a distant target: %d vertices settled, and %d ns spent on the factors", far, s.missedSaving.Load())
	}
}

func TestSameCallsGiveTheSameBits(t *testing.T) {
	a := sparseOf[float64](t, lattice(30), 7)
	first, second, random := prepare(t, a), prepare(t, a), rand.New(rand.NewPCG(1, 2))
	for call := range 1500 {
		from, to := random.IntN(900), random.IntN(900)
		x, err := first.Distance(t.Context(), from, to)
		must(t, err)
		if y, err := second.Distance(t.Context(), from, to); err != nil || x != y {
			t.Fatalf("call %d: %v and %v (%v)", call, x, y, err)
		}
	}
	if got := stateName(t, first); got != "labelled" {
		t.Errorf("the graph is only %s", got)
	}
}

func TestGraphThatDoesNotSuitElimination(t *testing.T) {
	for name, a := range map[string]*wide.Sparse[int64]{
		"random":       sparseOf[int64](t, scattered(12000, 8), 1),
		"huge weights": graphOf(t, 3, arc[int64](0, 1, 1<<62), arc[int64](1, 2, 1)),
	} {
		g := prepare(t, a)
		must(t, g.Factor(t.Context()))
		next, err := g.Reweight(t.Context(), a)
		must(t, err)
		d, err := next.Distance(t.Context(), 0, 2)
		if err != nil || g.Order() != nil || d != searched(t, a, []int{0}, []int{2}).At(0, 0) {
			t.Errorf("%s: distance %d (%v), with an order of %d", name, d, err, len(g.Order()))
		}
	}
}
