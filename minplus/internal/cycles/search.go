package cycles

import (
	"context"
	"slices"

	"github.com/tropical/tropical/minplus/raw"
)

// This file finds the cheapest paths from some source vertices, or else a cycle of negative
// cost. The method is the Bellman–Ford algorithm with Tarjan's subtree disassembly.
//
// An arc goes from its tail to its head, and its cost is a function of its weight that the
// caller chooses (an arcCost). The label of a vertex is the cost of the cheapest path to it
// that has been found so far. To scan a vertex is to try each arc that leaves it: if the
// tail's label plus the arc's cost is less than the head's label, the head's label is lowered
// to that sum, and the head must be scanned again. The search ends when no vertex needs a scan.
//
// The arc that last lowered each label makes its tail the parent of its head, so the paths
// form a tree. When a label is lowered, the labels of all that vertex's descendants become out
// of date. Subtree disassembly removes those descendants from the tree, which has two uses:
//
//   - They are not scanned until the improvement reaches them and puts them back.
//   - It detects a negative cycle as soon as one forms. Suppose that the tree has the path
//     a → b → c, and the arc c → a lowers the label of a. Then c turns up among the descendants
//     of a, and a → b → c → a must have negative cost.
//
// For n vertices and m arcs, the time is O(nm) at worst, and usually a few times m.

// search holds the storage for searching one graph. It can be run many times, with different
// sources and costs. It does no arithmetic itself, but leaves that to a [labels] value.
type search[T raw.Element] struct {
	graph   *Graph[T]
	weights weightRange[T]
	// order lists the vertices so that an arc points backwards only if it lies on a cycle.
	// Scanning them in this order finishes an acyclic graph in one pass.
	order   []uint32
	tree    pathTree
	queue   scanQueue   // the vertices that must be scanned again
	scratch []uint32    // the order of the first pass, after a guess
	exact   exactLabels // the labels from the latest call of [search.from]
}

// searchBytes is what a search allocates for each vertex: a tree node, a queue entry, a
// 128-bit label, an entry of scratch and an arc of a cycle.
const searchBytes = 20 + 16 + 16 + 4 + 8

// newSearch prepares a search. The order is that of the graph's [components].
func newSearch[T raw.Element](g *Graph[T], weights weightRange[T], order []uint32) *search[T] {
	return &search[T]{graph: g, weights: weights, order: order, tree: make(pathTree, g.N+1), queue: newScanQueue(g.N)}
}

// newCheckedSearch is newSearch for a caller that has neither checked the memory nor
// found an order.
func newCheckedSearch[T raw.Element](ctx context.Context, g *Graph[T], weights weightRange[T]) (*search[T], error) {
	const resultBytes = 8 // for the caller's copy of each distance
	if err := checkMemory(g.N, (componentsBytes+searchBytes+resultBytes)*float64(g.N)); err != nil {
		return nil, err
	}
	parts, err := g.components(ctx)
	if err != nil {
		return nil, err
	}
	return newSearch(g, weights, parts.order), nil
}

// from finds the cheapest paths from the sources, and leaves their exact costs in s.exact.
// If it meets a cycle of negative cost, it stops and returns that cycle.
//
// The guess, which may be nil, lists arcs that are likely to be in the final tree, each after
// the arc into its tail. It affects only speed: if it is right, every vertex is scanned once.
func (s *search[T]) from(ctx context.Context, sources []uint32, cost arcCost, guess []Arc) (negative []Arc, err error) {
	// Labels have 128 bits if that is enough for this cost, and are big integers otherwise.
	// Those of an earlier run are reused unless they are too small.
	_, haveBig := s.exact.(*bigLabels[T])
	switch fits128 := fitsFixed(s.weights, s.graph.N, cost); {
	case fits128 && s.exact == nil:
		s.exact = newFixedLabels(s.graph, s.weights.unit)
	case !fits128 && !haveBig:
		if s.exact, err = newBigLabels(s.graph, s.weights); err != nil {
			return nil, err
		}
	}
	return s.run(ctx, s.exact, cost, sources, guess)
}

// run does the work of [search.from], with labels that the caller has chosen.
//
// It first goes through all the vertices once, and then takes them from the queue. A vertex
// whose label is lowered joins the queue, unless the first pass has yet to come to it.
func (s *search[T]) run(ctx context.Context, l labels, cost arcCost, sources []uint32, guess []Arc) (negative []Arc, err error) {
	l.reset(cost, sources)
	s.tree.reset(sources)
	s.queue.reset()
	firstPass := s.order
	if guess != nil {
		s.followGuess(l, guess)
		// The guessed labels are probably final, so their vertices can be scanned in any order,
		// and numerical order reads memory sequentially. The other vertices follow, in s.order.
		s.scratch = s.tree.treeFirst(slices.Grow(s.scratch[:0], s.graph.N), s.order)
		firstPass = s.scratch
	}
	for len(firstPass) > 0 || s.queue.nonEmpty != 0 {
		var u uint32
		if len(firstPass) > 0 {
			u, firstPass = firstPass[0], firstPass[1:]
			s.queue.entries[u].state = scanned
		} else {
			u = s.queue.pop()
		}
		if !s.tree.has(u) {
			continue // it will join the queue when a path reaches it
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

// scan tries the arcs that leave u. If one closes a negative cycle, it returns the cycle.
func (s *search[T]) scan(l labels, u uint32) (negative []Arc) {
	heads, _ := s.graph.row(u)
	for k := 0; k < len(heads); k++ {
		// Find the next arc that gives its head a lower label, and set that label.
		if k = l.lowerFirst(u, k, len(heads)); k == len(heads) {
			break
		}
		// Make u the parent of the head. This is the subtree disassembly, which may find a cycle.
		v := heads[k]
		if negative := s.tree.reattach(v, Arc{Tail: u, Position: uint32(k)}); negative != nil {
			return negative
		}
		// The queue needs the work of both ends. That is 0 until it has been counted.
		if s.queue.entries[u].work == 0 || s.queue.entries[v].work == 0 {
			s.countWork(u)
			s.countWork(v)
		}
		s.queue.improved(v, u)
	}
	return nil
}

// countWork tells the queue how long a scan of v takes, unless it knows already. The queue
// needs that to put off the scans of vertices with many arcs. Inf entries do not count, so
// that the dense and the sparse form of a matrix are searched alike, and give the same cycles.
func (s *search[T]) countWork(v uint32) {
	if entry := &s.queue.entries[v]; entry.work == 0 {
		entry.work = 1
		for range s.graph.arcsFrom(v) {
			entry.work++
		}
	}
}

// followGuess adds to the tree each guessed arc whose tail is in the tree and whose head
// is not, and labels that head.
func (s *search[T]) followGuess(l labels, guess []Arc) {
	for _, a := range guess {
		if v, _, _ := s.graph.arc(a); s.tree.extend(v, a) {
			l.lowerFirst(a.Tail, int(a.Position), int(a.Position)+1) // tries just this arc
		}
	}
}
