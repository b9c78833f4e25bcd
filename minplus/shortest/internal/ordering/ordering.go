// Package ordering plans Gaussian elimination on a sparse graph, from its
// shape alone.
//
// To eliminate a vertex is to take it out and join its neighbours to each other.
// The fill is all the edges, old and new, that vertices have at the moment when
// they are eliminated. Its amount depends on the order. [Plan] finds a good order,
// and counts the fill before any weight is touched.
package ordering

import (
	"context"
	"slices"
)

// none stands for no vertex, group or front.
const none = -1

// nones returns a slice of n entries that are all none.
func nones(n int) []int32 { return slices.Repeat([]int32{none}, n) }

// grouping is an order of elimination. It puts each vertex in a group. Groups are
// eliminated in the order of their numbers, and the vertices of one group together.
type grouping struct {
	of    []int32 // by vertex
	count int32
}

// Graph is an undirected graph without loops or repeated edges. The neighbours
// of v are Neighbours[Start[v]:Start[v+1]].
type Graph struct {
	Start      []int
	Neighbours []int32
}

func (g Graph) vertices() int { return len(g.Start) - 1 }

func (g Graph) neighboursOf(v int32) []int32 { return g.Neighbours[g.Start[v]:g.Start[v+1]] }

// Undirected returns the graph that has an edge wherever a directed graph has
// an arc either way. The arcs from u go to heads[start[u]:start[u+1]].
func Undirected(start []int, heads []uint32) Graph {
	n := len(start) - 1
	end := make([]int, n+1) // of the list of v, which is filled backwards
	for u := range n {
		end[u] += start[u+1] - start[u]
	}
	for _, v := range heads {
		end[v]++
	}
	for v := range n {
		end[v+1] += end[v]
	}
	both := make([]int32, 2*len(heads))
	for u := range n {
		for _, v := range heads[start[u]:start[u+1]] {
			end[u]--
			both[end[u]] = int32(v)
			end[v]--
			both[end[v]] = int32(u)
		}
	}
	return Graph{end, both}.withoutRepeats()
}

// withoutRepeats drops loops and repeated edges, in place.
func (g Graph) withoutRepeats() Graph {
	n := int32(g.vertices())
	seenFrom := make([]int32, n) // 1 + the last vertex whose list had this one
	kept := g.Neighbours[:0]
	for u := range n {
		list := g.neighboursOf(u)
		g.Start[u] = len(kept)
		seenFrom[u] = u + 1
		for _, v := range list {
			if seenFrom[v] != u+1 {
				seenFrom[v] = u + 1
				kept = append(kept, v)
			}
		}
	}
	g.Start[n] = len(kept)
	return Graph{g.Start, kept}
}

// Cost measures an elimination.
type Cost struct {
	Steps float64 // list entries read in finding the order
	Fill  float64 // edges that vertices have when they are eliminated
	Area  float64 // entries in the dense matrices of the fronts; see [Tree]
	Pairs float64 // additions to route all of a front's entries through each of its pivots
}

// add counts the elimination of some pivots, which are joined to each other and to border
// other vertices. The last pivot then has border neighbours, the one before border+1, and so on.
func (c *Cost) add(pivots, border int32) {
	sum := func(n float64) float64 { return n * (n - 1) / 2 }
	all, rest := float64(pivots+border), float64(border)
	c.Fill += sum(all) - sum(rest)
	c.Area += all * all
	c.Pairs += float64(pivots) * all * all
}

// withClique looks ahead. It adds the least that it can cost to eliminate a clique of the
// given size, which the elimination so far has created.
func (c Cost) withClique(clique int32) Cost {
	c.add(clique, 0)
	return c
}

// Plan returns an elimination of g, which has fewer than 2³¹ vertices. Given an order,
// a permutation of the vertices, it has the fill of that order. Given nil, it finds one.
//
// It passes the cost so far to affordable from time to time, and returns nil as soon as
// that is refused, so that a hopeless graph wastes little time and memory.
func Plan(ctx context.Context, g Graph, order []int, affordable func(Cost) bool) (*Tree, error) {
	goOn := func(c Cost) bool { return affordable(c) && ctx.Err() == nil }
	var groups *grouping
	if order == nil {
		groups = minimumDegree(g, goOn)
	} else {
		groups = supernodes(g, order, goOn)
	}
	if groups == nil {
		return nil, ctx.Err()
	}
	return newTree(g, groups, goOn), ctx.Err()
}
