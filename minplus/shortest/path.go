package shortest

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/internal/bfs"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/elimination"
)

// Path returns the vertices of a shortest path, both ends included, and its
// weight. Like [wide.ShortestPath], it picks one with the fewest arcs, and of
// those the first in dictionary order. If there is no path, it returns nil and
// Inf, and no error. A weight that does not fit T gives a [*wide.OverflowError].
//
// It takes one search by Dijkstra's method or, after [Graph.Factor], time about
// proportional to the number of vertices on shortest paths. The result is the same.
// With integer weights the first calls are slower than later ones, which reuse their work.
func (g *Graph[T]) Path(ctx context.Context, from, to int) (vertices []int, weight T, err error) {
	s, err := g.stateForPair(ctx, from, to)
	if err != nil {
		return nil, 0, err
	}
	if from == to {
		return []int{from}, 0, nil
	}
	end, limit := g.split.end(to), g.pairLimit(s)
	if limit > 0 {
		vertices, weight, err = g.network.path(ctx, from, end, limit, nil)
	}
	if limit == 0 || errors.Is(err, errTooFar) {
		s.countPair()
		vertices, weight, err = s.factors.path(ctx, from, end)
	}
	if err != nil {
		return nil, 0, err
	}
	if vertices != nil {
		vertices[len(vertices)-1] = to // rather than its sink
	}
	return vertices, weight, nil
}

// path finds a path by Dijkstra's search, which may settle up to limit vertices. Unless within
// is nil, it avoids the vertices for which that is 0.
func (net *network[T, L]) path(ctx context.Context, from, to, limit int, within []uint32) ([]int, T, error) {
	s, err := net.newSearch(selection{to}, limit)
	if err != nil {
		return nil, 0, err
	}
	defer s.release()
	s.within = within
	var weight [1]T
	tight, err := s.solve(ctx, weight[:], from)
	if err != nil || weight[0] == raw.InfOf[T]() {
		return nil, weight[0], err
	}
	t := net.newTree()
	defer net.trees.Put(t)
	if err := t.grow(ctx, from, to, tight); err != nil {
		return nil, 0, err
	}
	return t.Path(to), weight[0], nil
}

// path unpacks shortcuts if it can. That needs exact sums, to tell which paths are tied.
func (e *eliminated[T, W, L]) path(ctx context.Context, from, to int) ([]int, T, error) {
	q := e.Query()
	defer q.Release()
	if !element.IsFloat[T]() && e.HasLabels() {
		if vertices, distance := q.Unpack(patternOf(e.net.arcs), e.weights, from, to); vertices != nil {
			weight, err := e.convertOne(distance, from, to)
			return slices.Clone(vertices), weight, err
		}
	}
	return e.searchTightArcs(ctx, q, from, to)
}

// searchTightArcs follows the arcs u → v whose weight equals the distance from u to the target
// minus that from v. Those are exactly the arcs on shortest paths between the two vertices, so
// the search looks at little else.
//
// With floats, the test also accepts arcs that miss by a rounding error. If those leave a choice
// of paths, it must be made as it was before the elimination. So Dijkstra's search makes it,
// among the vertices that were found, with the same sums as a search of the whole graph.
func (e *eliminated[T, W, L]) searchTightArcs(ctx context.Context, q *elimination.Query[W], from, to int) ([]int, T, error) {
	q.SetTarget(to)
	total, unreached := q.ToTarget(from), raw.InfOf[W]()
	if total == unreached {
		return nil, raw.InfOf[T](), nil
	}
	t := e.net.newTree()
	defer e.net.trees.Put(t)
	slack, goal := e.roundingSlack(total), to
	if element.IsFloat[T]() {
		goal = bfs.NoGoal // to find every vertex that could be on the path
	}
	tail, fromTail := from, total // remembered, since the arcs of one vertex are tested in a row
	onTheWay := func(u, v, arc int) bool {
		if u != tail {
			tail, fromTail = u, q.ToTarget(u)
		}
		weight, fromHead := e.weights[arc], q.ToTarget(v)
		return fromHead != unreached && weight <= fromTail-fromHead+slack
	}
	if err := t.grow(ctx, from, goal, onTheWay); err != nil {
		return nil, 0, err
	}
	if element.IsFloat[T]() && (!t.Has(to) || !t.isOnlyChoice(onTheWay)) {
		within := t.Place
		if !t.Has(to) || e.net.potential != nil { // with negative arcs, the sums can depend on other vertices
			within = nil
		}
		return e.net.path(ctx, from, to, noLimit, within)
	}
	vertices, sum := t.Path(to), L(0)
	for _, v := range vertices[1:] {
		sum += L(e.net.arcs.Value[t.Branches[t.Place[v]].Arc])
	}
	weight, fits := narrow(sum, raw.InfOf[T]())
	if !fits {
		return nil, 0, e.net.overflow(from, to, sum)
	}
	return vertices, weight, nil
}

// roundingSlack returns a generous bound on how far from tight rounding can make an arc of a
// shortest path seem. No part of that path weighs more than the whole plus twice the magnitude
// of the least potential.
func (e *eliminated[T, W, L]) roundingSlack(total W) W {
	if !element.IsFloat[W]() {
		return 0
	}
	share := max(0x1p-30, 256*element.Roundoff[W]())
	return W(share * (math.Abs(float64(total)) - 2*float64(e.net.deepest)))
}

// isOnlyChoice reports whether the tree's branches are all the tight arcs among its
// vertices, apart from arcs back to a parent.
func (t *tree) isOnlyChoice(tight arcTest) bool {
	for place := uint32(bfs.RootPlace); int(place) < len(t.Branches); place++ {
		u := t.VertexAt(place)
		for arc := t.start[u]; arc < t.start[u+1]; arc++ {
			v := int(t.Heads[arc])
			isSpare := t.Has(v) && t.Branches[t.Place[v]].Parent != place && t.Branches[place].Parent != t.Place[v]
			if isSpare && tight(u, v, arc) {
				return false
			}
		}
	}
	return true
}
