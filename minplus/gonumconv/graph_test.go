package gonumconv_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/multi"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/testgraph"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/gonumconv"
)

func edge(from, to int64, weight float64) simple.WeightedEdge {
	return simple.WeightedEdge{F: simple.Node(from), T: simple.Node(to), W: weight}
}

// randomGraph has scattered node ids, and arcs that are often negative or zero.
func randomGraph(rng *rand.Rand, n int) *simple.WeightedDirectedGraph {
	g := simple.NewWeightedDirectedGraph(0, inf)
	id := func(v int) int64 { return int64(v)*1e10 - 3e10 }
	height := rng.Perm(n)
	for v := range n {
		g.AddNode(simple.Node(id(v)))
	}
	for range 3 * n {
		if u, v := rng.IntN(n), rng.IntN(n); u != v {
			g.SetWeightedEdge(edge(id(u), id(v), float64(rng.IntN(30)-2+height[u]-height[v])))
		}
	}
	return g
}

func TestClosureAgreesWithFloydWarshall(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	negative := 0
	for range 200 {
		g := randomGraph(rng, 1+rng.IntN(50))
		a, ids, err := gonumconv.FromGraph(g)
		if err != nil {
			t.Fatal(err)
		}
		view, err := gonumconv.AsGraph(a, ids)
		if err != nil {
			t.Fatal(err)
		}
		dist, err := minplus.Closure(a)
		want, ok := path.FloydWarshall(g)
		if !ok && errors.Is(err, minplus.ErrNegativeCycle) {
			negative++
			continue
		}
		if !ok || err != nil {
			t.Fatalf("gonum's ok is %v, the error %v", ok, err)
		}
		viaView, _ := path.FloydWarshall(view)
		for i, from := range ids {
			for j, to := range ids {
				got := gonumconv.AsMatrix(dist).At(i, j)
				if got != want.Weight(from, to) || got != viaView.Weight(from, to) {
					t.Fatalf("%d → %d: got %v; gonum has %v, and %v on the view", from, to, got, want.Weight(from, to), viaView.Weight(from, to))
				}
			}
		}
	}
	if negative == 0 || negative > 100 {
		t.Errorf("%d of 200 graphs had a negative cycle", negative)
	}
}

func TestGraphRoundTripKeepsLoopsAndSortsIDs(t *testing.T) {
	m, _ := minplus.FromSlice(2, 2, []int16{5, 0, -3, minplus.Inf})
	g, err := gonumconv.AsGraph(m, []int64{9, -4})
	if err != nil {
		t.Fatal(err)
	}
	back, ids, err := gonumconv.FromGraph(g)
	want, _ := minplus.FromSlice(2, 2, []int16{minplus.Inf, -3, 0, 5})
	if err != nil || !back.Equal(want) || !slices.Equal(ids, []int64{-4, 9}) {
		t.Errorf("got %v, %v, %v", back, ids, err)
	}
}

func TestFromGraphUndirectedAndScaled(t *testing.T) {
	g := simple.NewWeightedUndirectedGraph(0, inf)
	g.SetWeightedEdge(edge(7, 70, 2.5))
	if _, _, err := gonumconv.FromGraph(g); !errors.Is(err, gonumconv.ErrNotInteger) || !strings.Contains(err.Error(), "edge 7 → 70") {
		t.Errorf("got %v", err)
	}
	m, _, err := gonumconv.FromGraphScaled(g, 2)
	want, _ := minplus.FromSlice(2, 2, []int16{minplus.Inf, 5, 5, minplus.Inf})
	if err != nil || !m.Equal(want) {
		t.Errorf("got %v, %v", m, err)
	}
}

func TestFromGraphTakesAMultigraphsOwnWeight(t *testing.T) {
	g := multi.NewWeightedDirectedGraph()
	g.SetWeightedLine(g.NewWeightedLine(multi.Node(0), multi.Node(1), 2))
	g.SetWeightedLine(g.NewWeightedLine(multi.Node(0), multi.Node(1), 3))
	if m, _, err := gonumconv.FromGraph(g); err != nil || m.At(0, 1) != 5 {
		t.Errorf("got %v, %v; want the default, the sum", m, err)
	}
}

func TestAsGraphErrors(t *testing.T) {
	if _, err := gonumconv.AsGraph(minplus.New(2, 3), nil); !errors.Is(err, minplus.ErrShape) {
		t.Errorf("not square: %v", err)
	}
	if _, err := gonumconv.AsGraph(minplus.New(2, 2), []int64{1}); !errors.Is(err, minplus.ErrShape) {
		t.Errorf("too few ids: %v", err)
	}
	if _, err := gonumconv.AsGraph(minplus.New(2, 2), []int64{8, 8}); err == nil || !strings.Contains(err.Error(), "id 8") {
		t.Errorf("a repeated id: %v", err)
	}
}

// buildView serves gonum's conformance suite, whose weights are fractions.
func buildView(nodes []graph.Node, lines []testgraph.WeightedLine, _, _ float64) (g graph.Graph, n []graph.Node, e []testgraph.Edge, self, absent float64, ok bool) {
	var ids []int64
	index := func(node graph.Node) int {
		if !slices.Contains(ids, node.ID()) {
			ids, n = append(ids, node.ID()), append(n, simple.Node(node.ID()))
		}
		return slices.Index(ids, node.ID())
	}
	for _, node := range nodes {
		index(node)
	}
	room := minplus.New(len(nodes)+2*len(lines), len(nodes)+2*len(lines))
	for _, line := range lines {
		if i, j := index(line.From()), index(line.To()); room.At(i, j) == minplus.Inf {
			room.Set(i, j, int16(len(e)))
			e = append(e, edge(ids[i], ids[j], float64(len(e))))
		}
	}
	g, err := gonumconv.AsGraph(room.View(0, 0, len(ids), len(ids)), ids)
	return g, n, e, 0, inf, err == nil
}

func TestAsGraphMeetsGonumsContract(t *testing.T) {
	const usesEmpty, reversesEdges = true, true
	testgraph.EdgeExistence(t, buildView, reversesEdges)
	testgraph.NodeExistence(t, buildView)
	testgraph.ReturnAdjacentNodes(t, buildView, usesEmpty, reversesEdges)
	testgraph.ReturnAllNodes(t, buildView, usesEmpty)

	// This part of the suite expects a loop's weight to be ignored.
	testgraph.Weight(t, func(nodes []graph.Node, lines []testgraph.WeightedLine, self, absent float64) (graph.Graph, []graph.Node, []testgraph.Edge, float64, float64, bool) {
		isLoop := func(line testgraph.WeightedLine) bool { return line.From().ID() == line.To().ID() }
		return buildView(nodes, slices.DeleteFunc(slices.Clone(lines), isLoop), self, absent)
	})
}
