package shortest

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/elimination"
)

// Path returns the vertices of a shortest path, both ends included, and its
// weight. Like [wide.ShortestPath], it picks one with the fewest arcs, and of
// those the first in dictionary order. If there is no path, it returns nil and
// Inf, and no error. A weight that does not fit T is an overflow, as in
// [Graph.Distances].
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
	end := g.split.end(to)
	if limit := g.pairLimit(s); limit > 0 {
		if vertices, weight, err = g.network.path(ctx, from, end, limit); !errors.Is(err, errTooFar) {
			return vertices, weight, err
		}
	}
	s.countPair()
	return s.factors.path(ctx, from, end)
}

func (net *network[T, L]) path(ctx context.Context, from, to, limit int) ([]int, T, error) {
	t := net.newTree()
	defer net.trees.Put(t)
	return net.pathWithin(ctx, t, nil, from, to, limit)
}

// pathWithin searches only the vertices of the tree within, or all if that is nil.
// It then grows t, which may be the same tree.
func (net *network[T, L]) pathWithin(ctx context.Context, t, within *tree, from, to, limit int) ([]int, T, error) {
	s, err := net.newSearch(selection{to}, limit)
	if err != nil {
		return nil, 0, err
	}
	defer s.release()
	s.within = within
	read, tight, err := s.solve(ctx, from)
	if err != nil {
		return nil, 0, err
	}
	var weight [1]T
	if err := read(weight[:]); err != nil || weight[0] == raw.InfOf[T]() {
		return nil, weight[0], err
	}
	if err := t.grow(ctx, from, to, tight); err != nil {
		return nil, 0, err
	}
	vertices, _ := net.follow(t, to)
	return vertices, weight[0], nil
}

// follow returns the path in a tree to one of its vertices, and the sum of its weights.
func (net *network[T, L]) follow(t *tree, to int) (vertices []int, weight L) {
	t.arcs = t.arcs[:0]
	for place := t.place[to]; place != rootPlace; place = t.branches[place].parent {
		t.arcs = append(t.arcs, t.branches[place].arc)
	}
	vertices = append(make([]int, 0, 1+len(t.arcs)), t.root)
	for _, arc := range slices.Backward(t.arcs) {
		vertices = append(vertices, net.split.original(int(t.heads[arc])))
		weight += L(net.arcs.Value[arc])
	}
	return vertices, weight
}

// path unpacks shortcuts if it can. That needs exact sums, to tell which paths are tied.
func (e *eliminated[T, W, L]) path(ctx context.Context, from, to int) ([]int, T, error) {
	q := e.Query()
	defer q.Release()
	if element.IsFloat[T]() || !e.HasLabels() {
		return e.searchTightArcs(ctx, q, from, to)
	}
	vertices, distance := q.Unpack(patternOf(e.net.arcs), e.weights, from, to)
	if vertices == nil {
		return e.searchTightArcs(ctx, q, from, to)
	}
	var weight [1]T
	if err := e.convert(weight[:], []W{distance}, from, selection{to}, 0); err != nil {
		return nil, 0, err
	}
	vertices[len(vertices)-1] = e.net.split.original(to)
	return slices.Clone(vertices), weight[0], nil
}

// searchTightArcs follows the arcs that lose nothing against the distances to the target. Those are
// just the arcs on shortest paths between the two vertices, so little else is looked at.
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
		goal = noGoal
	}
	tail, fromTail := from, total // the arcs of one vertex are tested in a row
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
	// Floats have given the arcs that are on the way within rounding. If those leave a
	// choice, Dijkstra's search among their vertices makes it, with the same sums as a
	// search of the whole graph. With negative arcs its sums can depend on other vertices.
	if element.IsFloat[T]() && (!t.has(to) || !t.isOnlyChoice(onTheWay)) {
		within := t
		if !t.has(to) || e.net.potential != nil {
			within = nil
		}
		return e.net.pathWithin(ctx, t, within, from, to, noLimit)
	}
	vertices, sum := e.net.follow(t, to)
	weight, err := e.net.result(from, to, sum)
	if err != nil {
		return nil, 0, err
	}
	return vertices, weight, nil
}

// roundingSlack returns how much an arc of a shortest path may seem to lose, generously.
// No part of that path weighs more than the whole plus twice the depth of the potentials.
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
	for place := uint32(rootPlace); int(place) < len(t.branches); place++ {
		u := t.vertexAt(place)
		for arc := t.start[u]; arc < t.start[u+1]; arc++ {
			v := int(t.heads[arc])
			isSpare := t.has(v) && t.branches[t.place[v]].parent != place && t.branches[place].parent != t.place[v]
			if isSpare && tight(u, v, arc) {
				return false
			}
		}
	}
	return true
}
