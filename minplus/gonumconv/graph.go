package gonumconv

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/mat"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/wide"
)

// FromGraph returns the matrix of g and its node ids in increasing order: entry
// (i, j) is g.Weight(ids[i], ids[j]) where there is such an edge, and Inf
// elsewhere, on the diagonal too. An undirected edge gives an arc each way. For
// parallel lines of a multigraph, Weight is by default their sum; [FromGraphOf] takes
// the least.
func FromGraph(g graph.Weighted) (m *minplus.Matrix, ids []int64, err error) {
	return copyGraph(g, g.Weight, exact, minplus.FromSlice)
}

// FromGraphScaled is [FromGraph] with the scaling and rounding of
// [FromMatrixScaled].
func FromGraphScaled(g graph.Weighted, scale float64) (m *minplus.Matrix, ids []int64, err error) {
	convert, err := scaled(scale)
	if err != nil {
		return nil, nil, err
	}
	return copyGraph(g, g.Weight, convert, minplus.FromSlice)
}

// weightFunc returns the weight of an edge, and whether there is such an edge.
type weightFunc = func(from, to int64) (weight float64, ok bool)

func copyGraph[T wide.Element, M any](g graph.Graph, weigh weightFunc, convert algebra.Conversion[T, float64], construct constructor[T, M]) (*M, []int64, error) {
	var ids []int64
	for nodes := g.Nodes(); nodes.Next(); {
		ids = append(ids, nodes.Node().ID())
	}
	slices.Sort(ids)
	index, err := indexOf(ids)
	if err != nil {
		return nil, nil, err
	}
	m, err := algebra.New[T](len(ids), len(ids))
	if err != nil {
		return nil, nil, fmt.Errorf("gonumconv: %w", err)
	}
	for i, from := range ids {
		row := m.Row(i)
		for heads := g.From(from); heads.Next(); {
			to := heads.Node().ID()
			j, isNode := index[to]
			weight, hasWeight := weigh(from, to)
			if !isNode || !hasWeight {
				return nil, nil, fmt.Errorf("gonumconv: the graph lists an edge %d → %d, but not its head or its weight", from, to)
			}
			if row[j], err = convert(i, j, weight); err != nil {
				return nil, nil, fmt.Errorf("gonumconv: edge %d → %d: %w", from, to, err)
			}
		}
	}
	result, err := construct(m.Rows, m.Cols, m.Data)
	return result, ids, err
}

func indexOf(ids []int64) (map[int64]int, error) {
	index := make(map[int64]int, len(ids))
	for i, id := range ids {
		if first, repeated := index[id]; repeated {
			return nil, fmt.Errorf("gonumconv: node id %d is given to both row %d and row %d", id, first, i)
		}
		index[id] = i
	}
	return index, nil
}

// AsGraph returns a view of a square matrix as a graph with an edge from node
// ids[i] to node ids[j] for each finite entry (i, j). Nil ids mean 0, 1, 2, ….
//
// A finite diagonal entry is a loop. The Weight from a node to itself is that
// of its loop, or 0 if it has none.
func AsGraph(m *minplus.Matrix, ids []int64) (graph.WeightedDirected, error) {
	return asGraph(AsMatrix(m), ids)
}

func asGraph(m mat.Matrix, ids []int64) (graph.WeightedDirected, error) {
	n, cols := m.Dims()
	if n != cols {
		return nil, fmt.Errorf("gonumconv: %w: %d×%d is not square", minplus.ErrShape, n, cols)
	}
	if ids != nil && len(ids) != n {
		return nil, fmt.Errorf("gonumconv: %w: %d node ids for %d rows", minplus.ErrShape, len(ids), n)
	}
	if ids == nil {
		ids = ints.UpTo[int64](n)
	}
	index, err := indexOf(ids)
	if err != nil {
		return nil, err
	}
	nodes := make([]graph.Node, n)
	for i, id := range ids {
		nodes[i] = simple.Node(id)
	}
	return &graphView{m, nodes, index}, nil
}

var noEdge = math.Inf(1)

type graphView struct {
	m     mat.Matrix // +Inf where there is no edge
	nodes []graph.Node
	index map[int64]int
}

func (g *graphView) Node(id int64) graph.Node {
	if i, ok := g.index[id]; ok {
		return g.nodes[i]
	}
	return nil
}

func (g *graphView) Nodes() graph.Nodes {
	return g.nodesWhere(func(int) bool { return true })
}

func (g *graphView) From(id int64) graph.Nodes {
	i, ok := g.index[id]
	return g.nodesWhere(func(j int) bool { return ok && g.m.At(i, j) != noEdge })
}

func (g *graphView) To(id int64) graph.Nodes {
	j, ok := g.index[id]
	return g.nodesWhere(func(i int) bool { return ok && g.m.At(i, j) != noEdge })
}

func (g *graphView) nodesWhere(keep func(i int) bool) graph.Nodes {
	var nodes []graph.Node
	for i, node := range g.nodes {
		if keep(i) {
			nodes = append(nodes, node)
		}
	}
	if len(nodes) == 0 {
		return graph.Empty
	}
	return iterator.NewOrderedNodes(nodes)
}

func (g *graphView) entry(from, to int64) float64 {
	i, hasFrom := g.index[from]
	j, hasTo := g.index[to]
	if !hasFrom || !hasTo {
		return noEdge
	}
	return g.m.At(i, j)
}

func (g *graphView) HasEdgeFromTo(from, to int64) bool { return g.entry(from, to) != noEdge }

func (g *graphView) HasEdgeBetween(x, y int64) bool {
	return g.HasEdgeFromTo(x, y) || g.HasEdgeFromTo(y, x)
}

func (g *graphView) Edge(from, to int64) graph.Edge { return g.WeightedEdge(from, to) }

func (g *graphView) WeightedEdge(from, to int64) graph.WeightedEdge {
	w := g.entry(from, to)
	if w == noEdge {
		return nil
	}
	return simple.WeightedEdge{F: simple.Node(from), T: simple.Node(to), W: w}
}

func (g *graphView) Weight(from, to int64) (weight float64, ok bool) {
	w := g.entry(from, to)
	if w == noEdge && from == to {
		return 0, true
	}
	return w, w != noEdge
}
