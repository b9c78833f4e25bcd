package shortest

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/wide"
)

// lattice has arcs both ways, with weights of their own.
func lattice(side int) *model {
	random, m := rand.New(rand.NewPCG(9, 10)), &model{n: side * side}
	for v := range m.n {
		for _, u := range []int{v - 1, v - side} {
			if u >= 0 && (u != v-1 || v%side > 0) {
				m.add(u, v, random.Int64N(100))
				m.add(v, u, random.Int64N(100))
			}
		}
	}
	return m
}

func scattered(n, degree int) *model {
	random, m := rand.New(rand.NewPCG(11, 12)), &model{n: n}
	for k := range n * degree {
		m.add(k/degree, random.IntN(n), random.Int64N(100))
	}
	return m
}

var upTo = ints.UpTo[int]

func searched[T wide.Element](t *testing.T, a *wide.Sparse[T], sources, targets []int) *wide.Matrix[T] {
	t.Helper()
	table, err := hold(prepare(t, a)).Distances(t.Context(), sources, targets)
	must(t, err)
	return table
}

// Its separators go to the dense routines, and its rows span many tiles.
func largeLatticeAgrees[T wide.Element](t *testing.T) {
	m := lattice(60)
	a, sources := sparseOf[T](t, m, 1), rand.New(rand.NewPCG(1, 1)).Perm(m.n)[:150]
	g := prepare(t, a)
	table, err := g.Distances(t.Context(), sources, nil)
	must(t, err)
	if g.Order() == nil || !table.Equal(searched(t, a, sources, nil)) {
		t.Errorf("eliminated: %v; if so, it differs from the searches", g.state.Load().solved())
	}
}

func TestLargeLattice(t *testing.T) {
	t.Run("int16", largeLatticeAgrees[int16])
	t.Run("int32", largeLatticeAgrees[int32])
	t.Run("int64", largeLatticeAgrees[int64])
	t.Run("float32", largeLatticeAgrees[float32])
	t.Run("float64", largeLatticeAgrees[float64])
}

func TestBlocksMakeTheTable(t *testing.T) {
	a := sparseOf[int64](t, lattice(12), 1)
	sources, targets := slices.Repeat(upTo(144), 3), slices.Repeat(upTo(144), 140)
	want := searched(t, a, sources, targets)
	eachMethod(t, a, func(g *Graph[int64]) error {
		next, blocks := 0, 0
		must(t, g.Blocks(t.Context(), sources, targets, func(first int, block *wide.Matrix[int64]) error {
			rows, cols := block.Dims()
			if first != next || !block.Equal(want.View(first, 0, rows, cols)) {
				t.Errorf("the block at row %d, after %d rows, is wrong", first, next)
			}
			next, blocks = next+rows, blocks+1
			return nil
		}))
		if next != len(sources) || blocks < 2 {
			t.Errorf("%d rows came in %d blocks", next, blocks)
		}
		stop := errors.New("stop")
		if err := g.Blocks(t.Context(), nil, nil, func(int, *wide.Matrix[int64]) error { return stop }); !errors.Is(err, stop) {
			t.Errorf("got %v, want the error of use", err)
		}
		return nil
	})
}

func TestEmptyListsAndGraphs(t *testing.T) {
	for _, n := range []int{0, 3} {
		eachMethod(t, graphOf[float32](t, n), func(g *Graph[float32]) error {
			for _, c := range [][2]selection{{nil, nil}, {{}, nil}, {nil, {}}} {
				table, err := g.Distances(t.Context(), c[0], c[1])
				must(t, err)
				if rows, cols := table.Dims(); rows != c[0].count(n) || cols != c[1].count(n) {
					t.Errorf("%#v gives %d×%d", c, rows, cols)
				}
				must(t, g.Blocks(t.Context(), c[0], c[1], func(int, *wide.Matrix[float32]) error { return nil }))
			}
			return nil
		})
	}
}

func TestRefusals(t *testing.T) {
	ctx, g := t.Context(), prepare(t, graphOf[int32](t, 3))
	oblong, err := wide.New[int32](2, 3).Sparse()
	must(t, err)
	_, notSquare := Prepare(ctx, oblong, Options{})
	_, badSource := g.Distances(ctx, []int{3}, nil)
	badTarget := g.Blocks(ctx, nil, []int{-1}, nil)
	_, _, badEnd := g.Path(ctx, 0, 3)
	_, badDistance := g.Distance(ctx, -1, 0)
	_, badPair := g.Pairs(ctx, []int{0}, []int{3})
	_, badRoot := g.Trees(ctx, []int{3})
	_, badCentroid := Prepare(ctx, g.matrix, Options{NoThrough: []int{3}})
	for i, err := range []error{badSource, badTarget, badEnd, badDistance, badPair, badRoot, badCentroid} {
		if !errors.Is(err, wide.ErrVertex) || !errors.Is(err, wide.ErrShape) || strings.Contains(err.Error(), "shape") {
			t.Errorf("vertex, case %d: %v", i, err)
		}
	}
	_, unevenPairs := g.Pairs(ctx, []int{0}, nil)
	_, otherSize := g.Reweight(ctx, graphOf[int32](t, 4))
	_, oblongWeights := g.Reweight(ctx, oblong)
	for i, err := range []error{notSquare, unevenPairs, otherSize, oblongWeights} {
		if !errors.Is(err, wide.ErrShape) {
			t.Errorf("shape, case %d: %v", i, err)
		}
	}
	for _, order := range []any{[]int{}, []int{0, 1}, []int{0, 1, 1}, []int{0, 1, 3}, []int{0, 1, 2, 0}, []int32{0, 1, 2}} {
		if _, err := Prepare(ctx, g.matrix, Options{Order: order}); err == nil || !strings.Contains(err.Error(), "Options.Order") {
			t.Errorf("the order %#v: %v", order, err)
		}
	}
	if (Options{Threads: 1} == Options{}) { // released programs may compare options
		t.Error("different options are equal")
	}
	if _, err := Prepare(ctx, g.matrix, Options{Threads: -1}); err == nil {
		t.Error("−1 threads were accepted")
	}
	if _, err := prepare(t, graphOf[int64](t, 5e6)).Distances(ctx, nil, nil); !errors.Is(err, wide.ErrMemory) {
		t.Errorf("a table of 200 TB: %v", err)
	}
}

// fuse is a context that is cancelled after it has been asked so many times.
type fuse struct {
	context.Context
	left atomic.Int64
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingAnywhereLeavesTheGraphUsable(t *testing.T) {
	a, sources := sparseOf[int32](t, lattice(30), 1), upTo(200)
	want := searched(t, a, sources, nil)
	for checks, done := int64(0), false; !done; checks += 1 + checks/8 {
		g, ctx := prepare(t, a), &fuse{Context: t.Context()}
		ctx.left.Store(checks)
		table, err := g.Distances(ctx, sources, nil)
		if done = err == nil; !done {
			if !errors.Is(err, context.Canceled) {
				t.Fatal(err)
			}
			table, err = g.Distances(t.Context(), sources, nil)
			must(t, err)
		}
		if !table.Equal(want) || g.Order() == nil || (done && checks < 10) {
			t.Fatalf("wrong, or not eliminated, after %d checks", checks)
		}
	}
	ctx := &fuse{Context: t.Context()}
	ctx.left.Store(1)
	if _, _, err := prepare(t, sparseOf[int32](t, lattice(80), 1)).Path(ctx, 0, 6399); !errors.Is(err, context.Canceled) {
		t.Errorf("a path: %v", err)
	}
}

func TestConcurrentUse(t *testing.T) {
	a := sparseOf[float64](t, lattice(25), 1)
	g, want := prepare(t, a), searched(t, a, nil, nil)
	var group sync.WaitGroup
	for seed := range uint64(6) {
		group.Go(func() {
			random := rand.New(rand.NewPCG(seed, 0))
			for range 30 {
				sources, targets := someVertices(random, 625, 40), someVertices(random, 625, 40)
				table, err := g.Distances(t.Context(), sources, targets)
				_, weight, pathErr := g.Path(t.Context(), sources[0], targets[0])
				if err != nil || pathErr != nil || weight != want.At(sources[0], targets[0]) {
					t.Error(err, pathErr, weight)
					return
				}
				for k := range len(sources) * len(targets) {
					if i, j := k/len(targets), k%len(targets); table.At(i, j) != want.At(sources[i], targets[j]) {
						t.Errorf("from %d to %d is wrong", sources[i], targets[j])
						return
					}
				}
			}
		})
	}
	group.Wait()
}

func TestMemoryCountsTableAndWorkersTogether(t *testing.T) {
	q, m := query[int32]{rows: 1e6, cols: 1e6, whole: true}, method[int32]{batch: 64, workerBytes: 1e9}
	if got := q.bytes(m, 3); got != 4e12+3e9 {
		t.Errorf("the table: %v bytes", got)
	}
	q.whole = false
	if got := q.bytes(m, 3); got != 3*(64*4e6+1e9) {
		t.Errorf("blocks: %v bytes", got)
	}
}

func TestEmptyTablesCostNothing(t *testing.T) {
	g := prepare(t, sparseOf[int32](t, lattice(20), 1))
	_, err := g.Distances(t.Context(), nil, []int{})
	must(t, err)
	if g.state.Load().solved() {
		t.Error("the graph was solved for no targets")
	}
	zero := new(Graph[int32])
	_, err = zero.Distances(t.Context(), nil, nil)
	_, routeErr := Route(t.Context(), zero, RouteRequest[int32, int32]{Second: []int32{}})
	_, reweightErr := zero.Reweight(t.Context(), graphOf[int32](t, 0))
	must(t, errors.Join(err, routeErr, reweightErr, zero.Factor(t.Context())))
	if zero.Order() != nil {
		t.Error("the zero graph has an order")
	}
}

func TestUseMayAskTheGraphOrPanic(t *testing.T) {
	a := sparseOf[int32](t, lattice(12), 1)
	want := searched(t, a, nil, nil)
	eachMethod(t, a, func(g *Graph[int32]) error {
		ask := func() {
			table, err := g.Distances(t.Context(), nil, nil)
			if err != nil || !table.Equal(want) {
				t.Errorf("wrong distances: %v", err)
			}
		}
		defer func() {
			if got := recover(); got != "use" {
				t.Errorf("recovered %v", got)
			}
			ask()
		}()
		return g.Blocks(t.Context(), nil, nil, func(int, *wide.Matrix[int32]) error {
			ask()
			panic("use")
		})
	})
}
