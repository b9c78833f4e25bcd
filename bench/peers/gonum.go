package main

import (
	"math"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/tropical/tropical/minplus"
)

// gonum is the program for gonum's shortest paths. It calls DijkstraFrom for each source,
// because DijkstraAllPaths does more work: it keeps every path of a tie.
type gonum struct{}

func (gonum) variants() []string { return []string{"Dijkstra", floydWarshall} }

func (gonum) run(t *task, part shape, variant string, budget float64) (outcome, error) {
	_, arcs := t.operands(part)
	g := gonumGraph(arcs, t.element.scale)
	var all path.AllShortest
	trees := make([]path.Shortest, part.Rows)
	distance := func(i, j int) float64 { return trees[i].WeightTo(int64(j)) }
	call := func() error {
		for i := range trees {
			trees[i] = path.DijkstraFrom(simple.Node(i), g)
		}
		return nil
	}
	if variant == floydWarshall {
		distance = func(i, j int) float64 { return all.Weight(int64(i), int64(j)) }
		call = func() error {
			all, _ = path.FloydWarshall(g) // no cycle is negative
			return nil
		}
	}
	result := func() *minplus.Matrix {
		table := minplus.New(part.Rows, part.Cols)
		for i := range part.Rows {
			for j := range part.Cols {
				table.Set(i, j, int16(min(distance(i, j)/t.element.scale, float64(minplus.Inf))))
			}
		}
		return table
	}
	return prepared{call, result}.run(budget)
}

func gonumGraph(arcs *minplus.Matrix, scale float64) graph.Graph {
	n, _ := arcs.Dims()
	g := simple.NewDirectedMatrix(n, math.Inf(1), 0, math.Inf(1))
	for i := range n {
		for j, w := range arcs.Row(i) {
			if i != j && w != minplus.Inf {
				g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(i), T: simple.Node(j), W: float64(w) * scale})
			}
		}
	}
	return g
}
