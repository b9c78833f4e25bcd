package ordering

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func graphOf(n int, arcs [][2]int) Graph {
	slices.SortFunc(arcs, func(a, b [2]int) int { return a[0] - b[0] })
	start, heads := make([]int, n+1), make([]uint32, len(arcs))
	for k, arc := range arcs {
		start[arc[0]+1]++
		heads[k] = uint32(arc[1])
	}
	for v := range n {
		start[v+1] += start[v]
	}
	return Undirected(start, heads)
}

func randomGraph(random *rand.Rand, n, arcs, hubs int) Graph {
	var list [][2]int
	for range arcs {
		list = append(list, [2]int{random.IntN(n), random.IntN(n)})
	}
	for h := range hubs {
		for range n {
			list = append(list, [2]int{h, random.IntN(n)})
		}
	}
	return graphOf(n, list)
}

func lattice(side int) Graph {
	var arcs [][2]int
	for v := range side * side {
		if v%side > 0 {
			arcs = append(arcs, [2]int{v, v - 1})
		}
		if v >= side {
			arcs = append(arcs, [2]int{v, v - side})
		}
	}
	return graphOf(side*side, arcs)
}

func plan(t *testing.T, g Graph, order []int) (tree *Tree, steps float64) {
	t.Helper()
	tree, err := Plan(t.Context(), g, order, func(c Cost) bool {
		steps = max(steps, c.Steps)
		return true
	})
	if err != nil {
		t.Fatal(err)
	}
	return tree, steps
}

// fillOf eliminates the vertices one by one on an adjacency matrix.
func fillOf(g Graph, order []int) (fill float64) {
	n := len(order)
	joined := make([]bool, n*n)
	for v := range n {
		for _, u := range g.neighboursOf(int32(v)) {
			joined[v*n+int(u)] = true
		}
	}
	for k, v := range order {
		later := slices.DeleteFunc(slices.Clone(order[k+1:]), func(u int) bool { return !joined[v*n+u] })
		fill += float64(len(later))
		for _, u := range later {
			for _, w := range later {
				joined[u*n+w] = true
			}
		}
	}
	return fill
}

// The elimination is played out on sets, with each front's pivots joined first.
func TestFrontsAreThoseOfTheElimination(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		n := 1 + random.IntN(120)
		g := randomGraph(random, n, random.IntN(3*n), random.IntN(min(n, 3)))
		var order []int
		if random.IntN(2) == 0 {
			order = random.Perm(n)
		}
		tree, _ := plan(t, g, order)
		if order != nil && tree.Cost.Fill != fillOf(g, order) {
			t.Fatalf("a fill of %v, but the order has %v", tree.Cost.Fill, fillOf(g, order))
		}
		joined := make([]map[int32]bool, n)
		for r, v := range tree.Vertex {
			joined[r] = map[int32]bool{int32(r): true}
			for _, u := range g.neighboursOf(v) {
				joined[r][tree.Rank[u]] = true
			}
		}
		var first, fill int32
		for _, f := range tree.Fronts {
			front := map[int32]bool{}
			for k := range f.Pivots {
				maps.Copy(front, joined[first+k])
				fill += f.Size - 1 - k
			}
			maps.DeleteFunc(front, func(r int32, _ bool) bool { return r < first })
			got, want := tree.Lists[f.Start:][:f.Size], slices.Sorted(maps.Keys(front))
			if !slices.Equal(got, want) {
				t.Fatalf("front %v, want %v", got, want)
			}
			for k, r := range f.Border(tree.Lists) {
				maps.Copy(joined[r], front)
				if there := tree.Lists[tree.Fronts[f.Parent].Start+int(f.Border(tree.InParent)[k])]; there != r {
					t.Fatalf("rank %d is sent to the place of %d", r, there)
				}
			}
			first += f.Pivots
		}
		if int(first) != n || tree.Cost.Fill != float64(fill) {
			t.Fatalf("%d of %d vertices went, with fill %d, predicted as %v", first, n, fill, tree.Cost.Fill)
		}
	}
}

func TestFillAndStepsStaySmall(t *testing.T) {
	const n = 10000
	var path, star, hubs [][2]int
	for v := 1; v < n; v++ {
		path, star = append(path, [2]int{v - 1, v}), append(star, [2]int{0, v})
		hubs = append(hubs, [2]int{v - 1, v}, [2]int{v % 3, v})
	}
	for name, c := range map[string]struct {
		graph Graph
		fill  float64 // for each vertex
	}{
		"path": {graphOf(n, path), 1}, "star": {graphOf(n, star), 1}, "hubs": {graphOf(n, hubs), 5},
		"lattice": {lattice(100), 22}, // row by row it would be 100
	} {
		if tree, steps := plan(t, c.graph, nil); tree.Cost.Fill > c.fill*n || steps > 100*n {
			t.Errorf("%s: fill %v after %v steps", name, tree.Cost.Fill, steps)
		}
	}
}

func TestPlanGivesUp(t *testing.T) {
	g := randomGraph(rand.New(rand.NewPCG(3, 4)), 5000, 40000, 0)
	var last Cost
	tree, err := Plan(t.Context(), g, nil, func(c Cost) bool {
		last = c
		return c.Fill < 1e5
	})
	if tree != nil || err != nil || last.Fill > 2e5 {
		t.Errorf("a tree: %v, error %v, at a fill of %v", tree != nil, err, last.Fill)
	}
	order := rand.New(rand.NewPCG(5, 6)).Perm(5000)
	if tree, err := Plan(t.Context(), g, order, func(c Cost) bool { return c.Fill < 1e5 }); tree != nil || err != nil {
		t.Errorf("with an order, a tree: %v, error %v", tree != nil, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Plan(ctx, g, nil, func(Cost) bool { return true }); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}
