package cycles

import (
	"context"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// Graph is a directed graph, stored by rows: row u lists the arcs that leave u. An
// arc goes from its tail to its head. One of weight Inf is no arc.
type Graph[T raw.Element] struct {
	N       int             // the number of vertices
	start   []int           // where each row begins; nil for a dense matrix
	heads   []uint32        // for a dense matrix, 0 to n−1, shared by all rows
	weights raw.MatrixOf[T] // a dense matrix, or one row that holds all the weights
	tokens  []uint32        // nil if every arc has one token
}

// Arc names an arc by its tail and its position in the tail's row.
type Arc struct{ Tail, Position uint32 }

// Dense returns the graph of a square matrix. It may share its storage.
func Dense[T raw.Element](a raw.MatrixOf[T]) Graph[T] {
	if few, ok := fewArcs(a); ok {
		return Sparse(few)
	}
	return Graph[T]{N: a.Rows, heads: ints.UpTo[uint32](a.Rows), weights: a}
}

// fewArcs lists the arcs of a large matrix if at most one entry in 16 is an arc, so
// that the many passes of a search can skip the rest. It gives up as soon as the rows so far
// have more arcs than that, with an allowance of graceRows rows for chance.
func fewArcs[T raw.Element](a raw.MatrixOf[T]) (s raw.SparseOf[T], ok bool) {
	const large, spacing, graceRows = 128, 16, 16
	n, inf := a.Rows, raw.InfOf[T]()
	if n < large || memory.Check(float64(4+element.Size[T]())*2*float64(n)*float64(n)/spacing) != nil {
		return s, false
	}
	s = raw.SparseOf[T]{Rows: n, Cols: n, Start: make([]int, n+1)}
	for u := range n {
		for v, w := range a.Row(u) {
			if w != inf {
				s.Col, s.Value = append(s.Col, uint32(v)), append(s.Value, w)
			}
		}
		if s.Start[u+1] = len(s.Col); len(s.Col) > (u+graceRows)*(n/spacing) {
			return s, false
		}
	}
	return s, true
}

// Sparse returns the graph of a square sparse matrix, sharing its storage.
func Sparse[T raw.Element](a raw.SparseOf[T]) Graph[T] { return WithTokens(a, nil) }

// WithTokens is [Sparse] with tokens[k] tokens on the arc of weight a.Value[k]. A row
// may list its arcs in any order, and may repeat a head.
func WithTokens[T raw.Element](a raw.SparseOf[T], tokens []uint32) Graph[T] {
	count := len(a.Value)
	weights := raw.MatrixOf[T]{Rows: 1, Cols: count, Stride: count, Data: a.Value}
	return Graph[T]{N: a.Rows, start: a.Start, heads: a.Col, weights: weights, tokens: tokens}
}

// row returns the heads and weights of the arcs that leave u.
func (g *Graph[T]) row(u uint32) (heads []uint32, weights []T) {
	if g.start == nil {
		return g.heads, g.weights.Data[int(u)*g.weights.Stride:][:g.N]
	}
	first, end := g.start[u], g.start[u+1]
	return g.heads[first:end], g.weights.Data[first:end]
}

// rowTokens returns the tokens of the arcs that leave u, or nil if each has one.
func (g *Graph[T]) rowTokens(u uint32) []uint32 {
	if g.tokens == nil {
		return nil
	}
	return g.tokens[g.start[u]:g.start[u+1]]
}

func (g *Graph[T]) tokensAt(u uint32, position int) uint32 {
	if g.tokens == nil {
		return 1
	}
	return g.tokens[g.start[u]+position]
}

// arc returns the head, the weight and the tokens of a.
func (g *Graph[T]) arc(a Arc) (head uint32, weight T, tokens uint32) {
	heads, weights := g.row(a.Tail)
	return heads[a.Position], weights[a.Position], g.tokensAt(a.Tail, int(a.Position))
}

// arcsFrom yields the arcs that leave u, each with its head.
func (g *Graph[T]) arcsFrom(u uint32) func(yield func(Arc, uint32) bool) {
	return func(yield func(Arc, uint32) bool) {
		heads, weights := g.row(u)
		for k, v := range heads {
			if weights[k] != raw.InfOf[T]() && !yield(Arc{u, uint32(k)}, v) {
				return
			}
		}
	}
}

// subgraph is a copy of part of a graph, with its vertices numbered from 0.
type subgraph[T raw.Element] struct {
	Graph[T]
	origins []Arc // the arcs' names in the original graph
}

// subgraph copies the given vertices and the arcs from them that keep accepts. The
// heads of those arcs must be among the vertices, and number[vertices[i]] must be i.
func (g *Graph[T]) subgraph(ctx context.Context, vertices, number []uint32, keep func(a Arc, head uint32) bool) (*subgraph[T], error) {
	a := raw.SparseOf[T]{Rows: len(vertices), Start: make([]int, len(vertices)+1)}
	count := 0
	for i, u := range vertices {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for arc, v := range g.arcsFrom(u) {
			if keep(arc, v) {
				count++
			}
		}
		a.Start[i+1] = count
	}
	if err := checkMemory(len(vertices), subgraphBytes[T](count)); err != nil {
		return nil, err
	}
	a.Col, a.Value = make([]uint32, count), make([]T, count)
	origins := make([]Arc, 0, count)
	var tokens []uint32
	if g.tokens != nil {
		tokens = make([]uint32, count)
	}
	for _, u := range vertices {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		_, weights := g.row(u)
		for arc, v := range g.arcsFrom(u) {
			if !keep(arc, v) {
				continue
			}
			k := len(origins)
			a.Col[k], a.Value[k] = number[v], weights[arc.Position]
			origins = append(origins, arc)
			if tokens != nil {
				tokens[k] = g.rowTokens(u)[arc.Position]
			}
		}
	}
	return &subgraph[T]{WithTokens(a, tokens), origins}, nil
}

// rename changes, in place, the names of arcs to those in the original graph.
func (s *subgraph[T]) rename(arcs []Arc) {
	for i, a := range arcs {
		arcs[i] = s.origins[s.start[a.Tail]+int(a.Position)]
	}
}
