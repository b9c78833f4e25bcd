package shortest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/shortest/internal/elimination"
	"github.com/tropical/tropical/minplus/wide"
)

// model is a graph with whole weights, on which the tests calculate in big integers.
type model struct {
	n         int
	noThrough []int
	arcs      []wide.Entry[int64]
}

func (m *model) add(u, v int, w int64) {
	m.arcs = append(m.arcs, wide.Entry[int64]{Row: u, Col: v, Value: w})
}

// bellmanFord returns the distances from a source, nil where there is no path,
// and the first in dictionary order of the shortest paths with the fewest arcs.
// With a negative cycle in reach, it returns nothing.
func (m *model) bellmanFord(source int) (dist []*big.Int, paths [][]int) {
	dist, paths = make([]*big.Int, m.n), make([][]int, m.n)
	dist[source], paths[source] = new(big.Int), []int{source}
	var sum big.Int
	for range m.n {
		changed := false
		for _, arc := range m.arcs {
			u, v := arc.Row, arc.Col
			if dist[u] == nil || u != source && slices.Contains(m.noThrough, u) {
				continue
			}
			sum.Add(dist[u], sum.SetInt64(arc.Value))
			order := -1
			if dist[v] != nil {
				order = sum.Cmp(dist[v])
			}
			if order == 0 {
				order = len(paths[u]) + 1 - len(paths[v])
			}
			if order == 0 {
				order = slices.Compare(paths[u], paths[v][:len(paths[u])])
			}
			if order < 0 {
				dist[v], paths[v], changed = new(big.Int).Set(&sum), append(slices.Clone(paths[u]), v), true
			}
		}
		if !changed {
			return dist, paths
		}
	}
	return nil, nil
}

// randomModel draws one of several shapes, with loops, repeated arcs and several
// components. Weights lie below spread, and are then shifted by potentials below
// shift, which makes arcs negative and leaves cycles as they were.
func randomModel(random *rand.Rand, n int, spread, shift int64) *model {
	m := &model{n: n}
	potential := make([]int64, n)
	for v := range potential {
		potential[v] = random.Int64N(shift)
	}
	join := func(u, v int) {
		if v < n {
			m.add(u, v, random.Int64N(spread)+potential[u]-potential[v])
		}
	}
	shape, side := random.IntN(5), 1+int(math.Sqrt(float64(n)))
	for u := range n {
		var heads []int
		switch shape {
		case 0: // sparse, in pieces
			heads = []int{random.IntN(2 * n), random.IntN(n)}
		case 1: // with large fronts
			heads = random.Perm(n)[:min(n, 5)]
		case 2: // a lattice
			heads = []int{u + 1, u + side}
		case 3: // a path with a hub
			heads = []int{u + 1, 0}
		case 4: // acyclic
			heads = []int{u + 1 + random.IntN(3), u + 1 + random.IntN(n)}
		}
		for _, v := range heads {
			join(u, v)
			if (shape == 2 || shape == 3) && v < n && random.IntN(4) > 0 {
				join(v, u)
			}
		}
	}
	return m
}

// sparseOf returns the model's weights over a divisor, which is 1 for integers.
func sparseOf[T wide.Element](t testing.TB, m *model, divisor T) *wide.Sparse[T] {
	t.Helper()
	entries := make([]wide.Entry[T], len(m.arcs))
	for k, arc := range m.arcs {
		entries[k] = wide.Entry[T]{Row: arc.Row, Col: arc.Col, Value: T(arc.Value) / divisor}
	}
	a, err := wide.NewSparse(m.n, m.n, slices.Values(entries))
	must(t, err)
	return a
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func prepare[T wide.Element](t testing.TB, a *wide.Sparse[T]) *Graph[T] {
	t.Helper()
	g, err := Prepare(t.Context(), a, Options{Threads: 3})
	must(t, err)
	return g
}

// forced holds an eliminated graph to one method for tables.
type forced[T wide.Element] struct {
	factorisation[T]
	how elimination.Method
}

func (f forced[T]) tabulating(ctx context.Context, threads int, _ elimination.Method, targets selection) method[T] {
	if targets == nil && f.how != elimination.PassDown {
		targets = upTo(len(f.analysis().Rank))
	}
	return f.factorisation.tabulating(ctx, threads, f.how, targets)
}

// hold keeps a graph in its present state, and makes it prefer that to any search.
func hold[T wide.Element](g *Graph[T]) *Graph[T] {
	g.state.Load().threshold.Store(never)
	if g.state.Load().solved() {
		g.searchTime = 1e100
	}
	return g
}

func eachMethod[T wide.Element](t *testing.T, a *wide.Sparse[T], check func(g *Graph[T]) error) (used []string) {
	t.Helper()
	return eachMethodWith(t, a, nil, check)
}

// eachMethodWith runs a check on graphs that are each held to one method. It leaves out
// only those that cannot take the weights, and returns the names of the others.
func eachMethodWith[T wide.Element](t *testing.T, a *wide.Sparse[T], noThrough []int, check func(g *Graph[T]) error) (used []string) {
	t.Helper()
	ctx, n := t.Context(), a.Raw().Rows
	run := func(name string, g *Graph[T]) {
		t.Helper()
		if err := check(g); err != nil {
			t.Fatalf("%v, by %s: %v", a, name, err)
		}
		used = append(used, name)
	}
	fresh := func(order []int) *Graph[T] {
		g, err := Prepare(ctx, a, Options{Threads: 3, Order: order, NoThrough: noThrough})
		must(t, err)
		return g
	}
	run("search", hold(fresh(nil)))
	run("any", fresh(nil))

	if g := fresh(nil); n < 1000 && g.network.closureIsAccurate(ctx) {
		closure, err := g.computeClosure(ctx, g.backend)
		if err == nil {
			g.publish(closure, nil)
			run("closure", hold(g))
		} else if !errors.Is(err, wide.ErrOverflow) || !someDistanceOverflows(t, g.matrix) {
			t.Fatalf("%v: the closure failed: %v", a, err)
		}
	}

	random := rand.New(rand.NewPCG(uint64(n), uint64(a.NumEntries())))
	for _, k := range random.Perm(3) {
		var order []int
		if random.IntN(3) == 0 && n < 100 {
			order = random.Perm(n)
		}
		g := fresh(order)
		lanes := g.network.lanes(ctx)
		if lanes.bytes == 0 {
			break
		}
		if !g.eliminate(ctx, g.backend, math.Inf(1), 1) {
			t.Fatalf("%v: the elimination failed", a)
		}
		if random.IntN(3) > 0 {
			must(t, g.Factor(ctx))
		}
		g.publish(nil, forced[T]{g.state.Load().factors, elimination.Method(k)})
		run(fmt.Sprintf("elimination{%d %v}", lanes.bytes, lanes.reduced), hold(g))
	}
	return used
}

func someDistanceOverflows[T wide.Element](t *testing.T, a *wide.Sparse[T]) bool {
	_, err := hold(prepare(t, a)).Distances(t.Context(), nil, nil)
	return errors.Is(err, wide.ErrOverflow)
}
