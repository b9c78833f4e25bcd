package cycles

import (
	"context"
	"slices"

	"github.com/tropical/tropical/minplus/raw"
)

// search is the Bellman–Ford algorithm with Tarjan's subtree disassembly. To scan a
// vertex is to try each arc from it for a cheaper path to that arc's head.
//
// The cheapest paths found so far form a tree. When a vertex improves, its descendants
// leave the tree, and are not scanned until the improvement reaches them. If the tail
// of the improving arc is one of them, that arc closes a negative cycle. A run takes
// time nm at worst for n vertices and m arcs, and usually a few times m.
type search[T raw.Element] struct {
	graph   *Graph[T]
	weights weightRange[T]
	order   []uint32   // of the first scans; it settles an acyclic graph in one pass
	tree    []treeNode // for each vertex, and then for a root above all the sources
	queue   scanQueue
	scratch []uint32    // for firstPass
	exact   exactLabels // those of the latest run
}

type treeNode struct {
	in         Arc    // from the parent, unless the vertex is a source
	prev, next uint32 // a circular list of the tree's vertices, in preorder
	depth      uint32 // 1 for a source; 0 for the root, and outside the tree
}

// searchBytes is what a search allocates for each vertex, with its fixedLabels and a cycle.
const searchBytes = 20 + 16 + 16 + 4 + 8

// newSearch prepares a search that first scans the vertices in the given order.
func newSearch[T raw.Element](g *Graph[T], weights weightRange[T], order []uint32) *search[T] {
	s := &search[T]{graph: g, weights: weights, order: order, tree: make([]treeNode, g.N+1)}
	s.queue.entries = make([]queueEntry, g.N+queueLists)
	return s
}

// newCheckedSearch is newSearch for a caller that has neither checked the memory nor
// found an order.
func newCheckedSearch[T raw.Element](ctx context.Context, g *Graph[T], weights weightRange[T]) (*search[T], error) {
	if err := checkMemory(g.N, (componentsBytes+searchBytes+8)*float64(g.N)); err != nil {
		return nil, err
	}
	parts, err := g.components(ctx)
	if err != nil {
		return nil, err
	}
	return newSearch(g, weights, parts.order), nil
}

// from finds the cheapest paths from the sources, and leaves their costs in s.exact.
// If it meets a cycle of negative cost, it stops and returns that cycle.
//
// The guess, which may be nil, lists arcs that are likely to be in the tree, each after
// the arc into its tail. If the guess is right, every vertex is scanned only once.
func (s *search[T]) from(ctx context.Context, sources []uint32, cost arcCost, guess []Arc) (negative []Arc, err error) {
	_, haveBig := s.exact.(*bigLabels[T])
	switch fits := fitsFixed(s.weights, s.graph.N, cost); {
	case fits && s.exact == nil:
		s.exact = newFixedLabels(s.graph, s.weights.unit)
	case !fits && !haveBig:
		if s.exact, err = newBigLabels(s.graph, s.weights); err != nil {
			return nil, err
		}
	}
	return s.run(ctx, s.exact, cost, sources, guess)
}

// run is from with the given labels.
func (s *search[T]) run(ctx context.Context, l labels, cost arcCost, sources []uint32, guess []Arc) (negative []Arc, err error) {
	l.reset(cost, sources)
	s.plant(l, sources, guess)
	s.queue.reset()
	for firstPass := s.firstPass(guess != nil); len(firstPass) > 0 || s.queue.nonEmpty != 0; {
		var u uint32
		if len(firstPass) > 0 {
			u, firstPass = firstPass[0], firstPass[1:]
			s.queue.entries[u].state = scanned
		} else {
			u = s.queue.pop()
		}
		if s.tree[u].depth == 0 {
			continue // it is queued again when a path reaches it
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if negative := s.scan(l, u); negative != nil {
			return negative, nil
		}
	}
	return nil, nil
}

// plant starts the tree with the sources, and the guessed arcs that lead on from them.
func (s *search[T]) plant(l labels, sources []uint32, guess []Arc) {
	root := uint32(s.graph.N)
	clear(s.tree)
	s.tree[root] = treeNode{prev: root, next: root}
	for _, v := range sources {
		s.attach(v, Arc{Tail: root})
	}
	// The arcs lie all over memory. Reading a batch of them first, in a loop that does
	// nothing else, lets the processor wait for many cache misses at once.
	var batch [128]struct {
		head   uint32
		weight T
	}
	for arcs := range slices.Chunk(guess, len(batch)) {
		for i, a := range arcs {
			batch[i].head, batch[i].weight, _ = s.graph.arc(a)
		}
		for i, a := range arcs {
			if v := batch[i].head; s.tree[a.Tail].depth > 0 && s.tree[v].depth == 0 {
				l.lowerFirst(a.Tail, int(a.Position), int(a.Position)+1)
				s.attach(v, a)
			}
		}
	}
}

// firstPass returns the order of the first scans. The labels from a guess are probably
// final, so their vertices can be scanned by number, which reads memory sequentially.
func (s *search[T]) firstPass(guessed bool) []uint32 {
	if !guessed {
		return s.order
	}
	order := slices.Grow(s.scratch[:0], s.graph.N)
	for v := range uint32(s.graph.N) {
		if s.tree[v].depth > 0 {
			order = append(order, v)
		}
	}
	for _, v := range s.order {
		if len(order) < s.graph.N && s.tree[v].depth == 0 {
			order = append(order, v)
		}
	}
	s.scratch = order
	return order
}

// scan tries the arcs that leave u. If one closes a negative cycle, it returns the cycle.
func (s *search[T]) scan(l labels, u uint32) (negative []Arc) {
	heads, _ := s.graph.row(u)
	for k := 0; k < len(heads); k++ {
		if k = l.lowerFirst(u, k, len(heads)); k == len(heads) {
			break
		}
		a, v := Arc{u, uint32(k)}, heads[k]
		if u == v || s.detach(v, u) {
			s.tree[v].in = a
			return cycleThrough(v, func(v uint32) Arc { return s.tree[v].in })
		}
		s.attach(v, a)
		if s.queue.entries[u].cost == 0 || s.queue.entries[v].cost == 0 {
			s.findScanCost(u)
			s.findScanCost(v)
		}
		s.queue.improved(v, u)
	}
	return nil
}

// findScanCost tells the queue the cost of scanning v. Inf entries do not count, so that
// the dense and the sparse form of a matrix are searched alike, and give the same cycles.
func (s *search[T]) findScanCost(v uint32) {
	if entry := &s.queue.entries[v]; entry.cost == 0 {
		entry.cost = 1
		for range s.graph.arcsFrom(v) {
			entry.cost++
		}
	}
}

// detach takes v and its descendants out of the tree. If u is among them, it reports
// that and gives up; only the arcs from the parents are then still valid.
func (s *search[T]) detach(v, u uint32) (met bool) {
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

// attach makes v a leaf of the tree, below the tail of the arc in.
func (s *search[T]) attach(v uint32, in Arc) {
	parent := &s.tree[in.Tail]
	s.tree[v] = treeNode{in: in, prev: in.Tail, next: parent.next, depth: parent.depth + 1}
	s.tree[parent.next].prev = v
	parent.next = v
}

// treeArcs appends the arcs of the tree to arcs, in the order that a guess needs.
func (s *search[T]) treeArcs(arcs []Arc) []Arc {
	root := uint32(s.graph.N)
	for v := s.tree[root].next; v != root; v = s.tree[v].next {
		if s.tree[v].depth > 1 {
			arcs = append(arcs, s.tree[v].in)
		}
	}
	return arcs
}

// cycleThrough follows arcs backwards from v until it is at v again; in returns the
// arc into a vertex. The result is in the order of travel, from the least vertex.
func cycleThrough(v uint32, in func(v uint32) Arc) []Arc {
	length, least := 1, v
	for u := in(v).Tail; u != v; u = in(u).Tail {
		length, least = length+1, min(least, u)
	}
	arcs := make([]Arc, length)
	for i := range slices.Backward(arcs) {
		arcs[i] = in(least)
		least = arcs[i].Tail
	}
	return arcs
}

// tails returns the vertices of a cycle.
func tails(cycle []Arc) []int {
	vertices := make([]int, len(cycle))
	for i, a := range cycle {
		vertices[i] = int(a.Tail)
	}
	return vertices
}
