package elimination

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// To unpack a shortcut is to replace it by the two arcs that it was made from, until only
// arcs of the graph are left. The two meet at its middle, a vertex below both its ends.
//
// Of walks of equal weight, the best has the fewest arcs, and then is first in dictionary
// order. Each part of a best walk is itself the best between its ends. So the best middle
// of a shortcut does not depend on the query, and is chosen once, when first needed. A
// cycle of weight zero only adds arcs, so the best walk is a path.

// link is an arc or a shortcut between two ranks, and the slot of its weight.
type link struct {
	tail, head int32
	slot       uint32
}

// The values in labels.middles.
const (
	undecided = iota
	graphArc
	noMiddle    // its weight is that of a path through a later pivot; see eliminateBlock
	firstMiddle // plus the rank of the middle
)

// unpackSteps limits the work of one query to a few milliseconds, and mostChains the ties
// that it compares. Where ties abound, as in a grid of equal weights, a search is quicker.
// So after a query has given up, the next pauseLength do not try.
const unpackSteps, mostChains, pauseLength = 1 << 16, 32, 128

// unpacking is the state of one call of [Query.Unpack].
type unpacking[T raw.Element] struct {
	*Factors[T]
	graph        Pattern
	graphWeights []T
	middles      []atomic.Uint32
	steps        int // that are left; negative once the query has given up

	ends     [2]int32 // by direction: the ranks of the source and the target
	endLabel [2][]T
	hubDepth int32  // of the common ancestor at which the path turns down
	chain    []link // so far: up from the source, and then up from the target
	best     []link // in the order of the path
	walks    [2][]int
}

// Unpack returns the best shortest path between two different vertices, which is valid
// until Release, and its weight. The path is nil if there is none, or if finding it would
// take too long. It needs labels, integer weights, and the graph that was eliminated.
func (q *Query[T]) Unpack(graph Pattern, weights []T, from, to int) (path []int, distance T) {
	if q.labels.pause.Load() > 0 {
		q.labels.pause.Add(-1)
		return nil, 0
	}
	u := &q.unpacking
	defer func() { *u = unpacking[T]{chain: u.chain, best: u.best[:0], walks: u.walks} }()
	u.Factors, u.graph, u.graphWeights = q.Factors, graph, weights
	u.middles, u.steps = q.labels.middles(), unpackSteps
	u.ends = [2]int32{q.Rank[from], q.Rank[to]}
	for d, rank := range u.ends {
		u.endLabel[d] = q.label(direction(d), rank, q.labelLen(rank), q.buf[d])
	}
	ups, downs := u.endLabel[up][:q.commonAncestors(u.ends[up], u.ends[down])], u.endLabel[down]
	if distance = simd.LeastSum(q.set, ups, downs); distance == raw.InfOf[T]() {
		return nil, 0
	}
	for depth, weight := range ups {
		if weight == distance-downs[depth] {
			u.hubDepth = int32(depth)
			u.climb(up, u.ends[up], 0)
		}
	}
	if u.steps < 0 {
		q.labels.pause.Store(pauseLength)
		return nil, 0
	}
	u.walks[0] = u.appendWalk(append(u.walks[0][:0], from), u.best)
	return u.walks[0], distance
}

// climb tries every way to extend the chain from a rank to the hub with no loss of weight.
// Turn is the number of links in the chain that lead up, once they are all known.
func (u *unpacking[T]) climb(d direction, rank int32, turn int) {
	n, label := u.nodes[rank], u.endLabel[d]
	depth := u.depths[n.others-1]
	if depth == u.hubDepth {
		if d == up {
			u.climb(down, u.ends[down], len(u.chain))
			return
		}
		slices.Reverse(u.chain[turn:])
		if len(u.best) == 0 || u.isBetter(u.chain, u.best) {
			u.best = append(u.best[:0], u.chain...)
		}
		slices.Reverse(u.chain[turn:])
		u.steps -= unpackSteps / mostChains
		return
	}
	u.steps -= int(n.count)
	weights := u.arcs(d, rank)
	for j, next := range u.depths[n.others:][:n.count] {
		if next < u.hubDepth || u.steps < 0 {
			return
		}
		other, left := u.Ranks[int(n.others)+j], label[u.hubDepth]-label[next]
		if left < 0 || weights[j] != label[next]-label[depth] || u.hasLabel(other) && u.labels.of(d, other)[u.hubDepth] != left {
			continue
		}
		l := link{rank, other, n.arcs + uint32(j)}
		if d == down {
			l = link{other, rank, u.downStart(rank) + uint32(j)}
		}
		if u.canUnpack(l) {
			u.chain = append(u.chain, l)
			u.climb(d, other, turn)
			u.chain = u.chain[:len(u.chain)-1]
		}
	}
}

// canUnpack decides how a link of finite weight is unpacked, unless that is known.
func (u *unpacking[T]) canUnpack(l link) bool {
	middle := u.middles[l.slot].Load()
	if middle == undecided {
		if middle = u.chooseMiddle(l); u.steps < 0 {
			return false
		}
		u.middles[l.slot].Store(middle) // concurrent queries all choose the same
	}
	return middle != noMiddle
}

func (u *unpacking[T]) chooseMiddle(l link) uint32 {
	weight, tail := u.weights[l.slot], int(u.Vertex[l.tail])
	start, end := u.graph.Start[tail], u.graph.Start[tail+1]
	if k, ok := slices.BinarySearch(u.graph.Heads[start:end], uint32(u.Vertex[l.head])); ok && u.graphWeights[start+k] == weight {
		return graphArc
	}
	var best [2]link
	choice, candidates := uint32(noMiddle), u.labels.lower.of(min(l.tail, l.head))
	u.steps -= len(candidates)
	for _, middle := range candidates {
		if u.steps < 0 {
			break
		}
		first, second, ok := u.halves(l, middle)
		isTight := ok && u.weights[first.slot] == weight-u.weights[second.slot]
		if isTight && u.canUnpack(first) && u.canUnpack(second) && (choice == noMiddle || u.isBetter([]link{first, second}, best[:])) {
			choice, best = firstMiddle+uint32(middle), [2]link{first, second}
		}
	}
	return choice
}

// halves returns the links from l's tail to a lower rank and on to its head, if both exist.
func (a *Analysis) halves(l link, middle int32) (first, second link, ok bool) {
	n := a.nodes[middle]
	others := a.Ranks[n.others:][:n.count]
	i, j := slices.Index(others, l.tail), slices.Index(others, l.head)
	downStart := 2*a.fill() - n.arcs - n.count
	return link{l.tail, middle, downStart + uint32(i)}, link{middle, l.head, n.arcs + uint32(j)}, i >= 0 && j >= 0
}

// isBetter compares two chains of the same weight between the same ends.
func (u *unpacking[T]) isBetter(a, b []link) bool {
	x, y := u.appendWalk(u.walks[0][:0], a), u.appendWalk(u.walks[1][:0], b)
	u.walks, u.steps = [2][]int{x, y}, u.steps-len(x)-len(y)
	return cmp.Or(len(x)-len(y), slices.Compare(x, y)) < 0
}

// appendWalk appends the vertices, after the first, of a chain that can be unpacked.
func (u *unpacking[T]) appendWalk(walk []int, chain []link) []int {
	for _, l := range chain {
		walk = u.appendLink(walk, l)
	}
	return walk
}

func (u *unpacking[T]) appendLink(walk []int, l link) []int {
	middle := u.middles[l.slot].Load()
	if middle == graphArc {
		return append(walk, int(u.Vertex[l.head]))
	}
	first, second, _ := u.halves(l, int32(middle-firstMiddle))
	return u.appendLink(u.appendLink(walk, first), second)
}

// lowerNeighbours lists, for each rank, the lower ranks that have arcs to and from it.
type lowerNeighbours struct {
	start []uint32
	ranks []int32
}

func (l lowerNeighbours) of(rank int32) []int32 { return l.ranks[l.start[rank]:l.start[rank+1]] }

func (a *Analysis) listLower() lowerNeighbours {
	l := lowerNeighbours{make([]uint32, len(a.start)), make([]int32, a.fill())}
	for rank, n := range a.nodes {
		for _, other := range a.Ranks[n.others:][:n.count] {
			l.start[other]++
		}
		l.start[rank+1] += l.start[rank] // its count is complete, so this is where its list ends
	}
	for rank, n := range a.nodes {
		for _, other := range a.Ranks[n.others:][:n.count] {
			l.start[other]--
			l.ranks[l.start[other]] = int32(rank)
		}
	}
	return l
}
