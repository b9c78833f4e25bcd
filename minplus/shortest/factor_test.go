package shortest

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/tropical/tropical/minplus/wide"
)

func factored[T wide.Element](t *testing.T, a *wide.Sparse[T], opts Options) *Graph[T] {
	t.Helper()
	g, err := Prepare(t.Context(), a, opts)
	must(t, err)
	must(t, g.Factor(t.Context()))
	if g.Order() == nil {
		t.Fatalf("%v was not eliminated", a)
	}
	return g
}

// Each round changes every weight, and closes some arcs, reopens some or adds one.
func reweightAgreesWithBellmanFord[T wide.Element](t *testing.T) {
	random, reused := rand.New(rand.NewPCG(21, 22)), 0
	for range rounds(6) {
		n := 2 + random.IntN(60)
		base := randomModel(random, n, 10, 1)
		base.noThrough = someVertices(random, n, 3)
		g := factored(t, sparseOf[T](t, base, 1), Options{NoThrough: base.noThrough})
		for round := range 6 {
			m, shift := &model{n: n, noThrough: base.noThrough}, random.Perm(n)
			for _, arc := range base.arcs {
				if round%3 != 1 || random.IntN(4) > 0 {
					m.add(arc.Row, arc.Col, random.Int64N(5)+int64(round%2*(shift[arc.Row]-shift[arc.Col])))
				}
			}
			if round > 3 {
				m.add(random.IntN(n), random.IntN(n), int64(n))
			}
			before, err := hold(g).Distances(t.Context(), nil, nil)
			must(t, err)
			next, err := g.Reweight(t.Context(), sparseOf[T](t, m, 1))
			must(t, err)
			if after, err := g.Distances(t.Context(), nil, nil); err != nil || !after.Equal(before) {
				t.Fatalf("the old graph has changed: %v", err)
			}
			same := next.state.Load().factors.analysis() == g.state.Load().factors.analysis()
			if reused += oneIf(same); !same && round <= 3 {
				t.Fatalf("round %d added no arc, yet the graph was analysed again", round)
			}
			from := random.IntN(n)
			dist, paths := m.bellmanFord(from)
			for to := range n {
				must(t, checkPath(t, hold(next), from, to, dist[to], paths[to]))
			}
			g = next
		}
	}
	if reused == 0 {
		t.Error("no analysis was reused")
	}
}

func TestReweight(t *testing.T) {
	t.Run("int16", reweightAgreesWithBellmanFord[int16])
	t.Run("int32", reweightAgreesWithBellmanFord[int32])
	t.Run("int64", reweightAgreesWithBellmanFord[int64])
	t.Run("float32", reweightAgreesWithBellmanFord[float32])
	t.Run("float64", reweightAgreesWithBellmanFord[float64])
}

func TestReweightSurvivesBadWeights(t *testing.T) {
	good := graphOf(t, 2, arc[int64](0, 1, 1), arc[int64](1, 0, 1))
	g := factored(t, good, Options{NoThrough: []int{0}})
	if _, err := g.Reweight(t.Context(), graphOf(t, 2, arc[int64](0, 1, 1), arc[int64](1, 0, -2))); !errors.Is(err, wide.ErrNegativeCycle) {
		t.Errorf("a negative cycle: %v", err)
	}
	heavy, err := g.Reweight(t.Context(), graphOf(t, 2, arc[int64](0, 1, 1<<62)))
	must(t, err)
	light, err := heavy.Reweight(t.Context(), good)
	must(t, err)
	if d, err := heavy.Distance(t.Context(), 0, 1); d != 1<<62 || err != nil || light.Order() == nil {
		t.Errorf("got %d (%v), and then the order %v", d, err, light.Order())
	}
}

func TestSavedOrder(t *testing.T) {
	a := sparseOf[int32](t, lattice(25), 1)
	g := factored(t, a, Options{})
	order := g.Order()
	again := factored(t, a, Options{Order: order})
	if !slices.Equal(again.Order(), order) || !slices.Equal(slices.Sorted(slices.Values(order)), upTo(625)) {
		t.Errorf("the order %v came back as %v", order, again.Order())
	}
	if got, want := again.state.Load().factors.analysis().Cost.Fill, g.state.Load().factors.analysis().Cost.Fill; got > want {
		t.Errorf("a fill of %v, where the first graph had %v", got, want)
	}
	if clear(order); slices.Equal(again.Order(), order) {
		t.Error("the graph shares the caller's list")
	}
	if prepare(t, a).Order() != nil {
		t.Error("there is an order before any elimination")
	}
}

// The weights are scaled so that 32 bits are first sure, then enough, and then too few.
func TestNarrowLanesOnlyWhereTheyAreEnough(t *testing.T) {
	for scale, narrow := range map[int64]bool{1: true, 20_000: true, 1_500_000: false} {
		m := lattice(36)
		for k := range m.arcs {
			m.arcs[k].Value *= scale
		}
		a, sources := sparseOf[int64](t, m, 1), []int{0, 35, 700, 1295}
		g := hold(factored(t, a, Options{}))
		_, got := g.state.Load().factors.(*eliminated[int64, int32, int64])
		table, err := g.Distances(t.Context(), sources, nil)
		if err != nil || got != narrow || !table.Equal(searched(t, a, sources, nil)) {
			t.Errorf("scale %d: 32 bits: %v, error %v; or else the distances are wrong", scale, got, err)
		}
	}
}

// The lattice is large enough for shared fronts, dense blocks and several batches.
func TestEveryMethodOnALargeLattice(t *testing.T) {
	const side = 72
	random := rand.New(rand.NewPCG(23, 24))
	a := sparseOf[int32](t, lattice(side), 1)
	sources, targets := random.Perm(side * side)[:70], random.Perm(side * side)[:300]
	want, unsolved := searched(t, a, sources, targets), hold(prepare(t, a))
	eachMethod(t, a, func(g *Graph[int32]) error {
		table, err := g.Distances(t.Context(), sources, targets)
		if err != nil || !table.Equal(want) {
			return errors.Join(errors.New("the table is wrong"), err)
		}
		for i, from := range sources[:10] {
			path, weight, err := g.Path(t.Context(), from, targets[i])
			wantPath, _, _ := unsolved.Path(t.Context(), from, targets[i])
			if err != nil || weight != want.At(i, i) || !slices.Equal(path, wantPath) {
				return errors.Join(errors.New("a path is wrong"), err)
			}
		}
		return nil
	})
}

func TestCancellingFactorAndReweight(t *testing.T) {
	a := sparseOf[int32](t, lattice(30), 1)
	want := searched(t, a, []int{7}, []int{888}).At(0, 0)
	for checks, done := int64(0), false; !done; checks += 1 + checks/4 {
		g, ctx := prepare(t, a), &fuse{Context: t.Context()}
		ctx.left.Store(checks)
		err := g.Factor(ctx)
		if err == nil {
			_, err = g.Reweight(ctx, a)
		}
		if done = err == nil; !done && !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		must(t, g.Factor(t.Context()))
		if d, err := hold(g).Distance(t.Context(), 7, 888); d != want || err != nil || stateName(t, g) != "labelled" {
			t.Fatalf("after %d checks: got %d (%v), want %d", checks, d, err, want)
		}
	}
}

// Graphs that share an analysis also share pools of memory, whatever their lanes.
func TestReweightWhileAnswering(t *testing.T) {
	base := lattice(20)
	g, want := factored(t, sparseOf[int64](t, base, 1), Options{}), searched(t, sparseOf[int64](t, base, 1), nil, nil)
	var group sync.WaitGroup
	for _, scale := range []int64{1, 2, 3, 1 << 33} {
		m := &model{n: base.n}
		for _, arc := range base.arcs {
			m.add(arc.Row, arc.Col, scale*arc.Value)
		}
		a := sparseOf[int64](t, m, 1)
		group.Go(func() {
			next, err := g.Reweight(t.Context(), a)
			for from := 0; from < 400 && err == nil; from += 3 {
				to := (from*37 + 11) % 400
				old, oldErr := g.Distance(t.Context(), from, to)
				_, weight, pathErr := next.Path(t.Context(), from, to)
				table, tableErr := next.Distances(t.Context(), []int{from, to}, []int{to, 5})
				if err = errors.Join(oldErr, pathErr, tableErr); err == nil && (old != want.At(from, to) || weight != scale*old || table.At(0, 0) != weight) {
					t.Errorf("scale %d, from %d to %d: got %d and %d", scale, from, to, old, weight)
				}
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
}
