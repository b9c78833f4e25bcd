package minplus

import (
	"context"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus/memory"
)

// cycleSearch is Bellman–Ford with Tarjan's subtree disassembly: when a vertex
// improves, its descendants leave the shortest-path tree. That spares scans of
// stale distances, and shows a negative cycle the moment that it closes.
//
// Each run subtracts a fraction from every arc, and multiplies by its
// denominator to stay in integers.
type cycleSearch struct {
	graph digraph
	order []int   // of the first scans; it settles an acyclic graph in one pass
	dist  []int64 // Inf64 where not reached
	tree  []treeNode
	queue []int // a ring
	head  int
	count int
}

// treeNode is a vertex of the shortest-path tree. The extra node n is the root.
type treeNode struct {
	prev, next int // a ring in preorder
	parent     int
	depth      int   // 0 for the root and outside the tree
	weight     int16 // of the arc from the parent
	queued     bool
}

// searchLimit leaves room to add one more arc. A simple path stays within it
// if there are at most 2²³ vertices and the denominator is no greater.
const searchLimit = 1 << 62

func newCycleSearch(ctx context.Context, g digraph) (*cycleSearch, error) {
	const bytesPerVertex = 128 // with the orders and cycles of a whole run
	if err := memory.Check(bytesPerVertex * float64(g.n)); err != nil {
		return nil, fmt.Errorf("minplus: a search of %d vertices: %w", g.n, err)
	}
	order, err := g.forwardOrder(ctx, 0, g.n)
	if err != nil {
		return nil, err
	}
	return &cycleSearch{
		graph: g,
		order: order,
		dist:  make([]int64, g.n),
		tree:  make([]treeNode, g.n+1),
		queue: make([]int, g.n),
	}, nil
}

// below returns a cycle whose mean is less than bound. If there is none, it
// returns nil and dist[v] is the least weight of a path that ends at v.
func (s *cycleSearch) below(ctx context.Context, bound fraction) (*weightedCycle, error) {
	s.reset(s.order, s.order)
	return s.run(ctx, bound)
}

// distancesFrom needs that no cycle has a mean less than shift.
func (s *cycleSearch) distancesFrom(ctx context.Context, source int, shift fraction) ([]int64, error) {
	order, err := s.graph.forwardOrder(ctx, source, source+1)
	if err != nil {
		return nil, err
	}
	s.reset([]int{source}, order)
	_, err = s.run(ctx, shift)
	return s.dist, err
}

func (s *cycleSearch) reset(sources, order []int) {
	root := s.graph.n
	clear(s.tree)
	s.tree[root] = treeNode{prev: root, next: root}
	for v := range s.dist {
		s.dist[v] = Inf64
	}
	for _, v := range sources {
		s.dist[v] = 0
		s.attach(v, root, 0)
	}
	s.head, s.count = 0, 0
	for _, v := range order {
		s.push(v)
	}
}

func (s *cycleSearch) run(ctx context.Context, shift fraction) (*weightedCycle, error) {
	for s.count > 0 {
		u := s.pop()
		if s.tree[u].depth == 0 {
			continue // it will improve, and be queued again
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if s.dist[u] > searchLimit || s.dist[u] < -searchLimit {
			return nil, fmt.Errorf("%w: a path's weight, counted in units of 1/%d, exceeds 2^62", ErrOverflow, shift.den)
		}
		if cycle := s.scan(u, shift); cycle != nil {
			return cycle, nil
		}
	}
	return nil, nil
}

// scan relaxes the arcs that leave u, until one closes a negative cycle.
func (s *cycleSearch) scan(u int, shift fraction) *weightedCycle {
	heads, weights := s.graph.arcs(u)
	dist, base := s.dist, s.dist[u]-shift.num
	for k := 0; ; k++ {
		k += firstImprovement(dist, heads[k:], weights[k:], base, shift.den)
		if k == len(heads) {
			return nil
		}
		v, w := int(heads[k]), weights[k]
		if u == v || s.detach(v, u) {
			return s.cycleClosedBy(u, v, w)
		}
		dist[v] = base + shift.den*int64(w)
		s.attach(v, u, w)
		s.push(v)
	}
}

// firstImprovement is the hot loop, kept apart so that it stays in registers.
//
//go:noinline
func firstImprovement(dist []int64, heads []uint32, weights []int16, base, scale int64) int {
	weights = weights[:len(heads)]
	for k, v := range heads {
		if w := weights[k]; base+scale*int64(w) < dist[v] && w != Inf {
			return k
		}
	}
	return len(heads)
}

// detach takes v and its descendants out of the tree. It gives up, leaving
// only the parents intact, if it meets u among them.
func (s *cycleSearch) detach(v, u int) (met bool) {
	node := &s.tree[v]
	if node.depth == 0 {
		return false
	}
	after := node.next
	for ; s.tree[after].depth > node.depth; after = s.tree[after].next {
		if after == u {
			return true
		}
		s.tree[after].depth = 0
	}
	s.tree[node.prev].next, s.tree[after].prev = after, node.prev
	return false
}

func (s *cycleSearch) attach(v, parent int, weight int16) {
	node, above := &s.tree[v], &s.tree[parent]
	node.parent, node.depth, node.weight = parent, above.depth+1, weight
	node.prev, node.next = parent, above.next
	s.tree[above.next].prev = v
	above.next = v
}

// cycleClosedBy returns the tree's path from v down to u, with the arc u → v.
func (s *cycleSearch) cycleClosedBy(u, v int, w int16) *weightedCycle {
	vertices, weight := []int{v}, int64(w)
	for ; u != v; u = s.tree[u].parent {
		vertices, weight = append(vertices, u), weight+int64(s.tree[u].weight)
	}
	slices.Reverse(vertices)
	return newWeightedCycle(vertices, weight)
}

func (s *cycleSearch) push(v int) {
	if s.tree[v].queued {
		return
	}
	s.tree[v].queued = true
	tail := s.head + s.count
	if tail >= len(s.queue) {
		tail -= len(s.queue)
	}
	s.queue[tail] = v
	s.count++
}

func (s *cycleSearch) pop() int {
	v := s.queue[s.head]
	s.tree[v].queued = false
	s.count--
	if s.head++; s.head == len(s.queue) {
		s.head = 0
	}
	return v
}
