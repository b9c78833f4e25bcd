package elimination

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// This file finds the vertices of a shortest path, for integer weights, without a search of
// the graph. It must find the path that a search would: of the shortest, the one with the fewest
// arcs, and of those the first in dictionary order. Call that the best path.
//
// The elimination stores links. A link is an arc up or down, and it is either an arc of the graph
// or a shortcut. A shortcut u → w was made from two links u → v and v → w, where v, its middle,
// has a lower rank than both; noMiddle describes the one exception. To unpack a link is to replace
// shortcuts by their two halves until only arcs of the graph are left. A query has two stages:
//
//  1. Find the chains of links that lead up from the source to a common ancestor, the peak, and
//     then down to the target, and whose weight is the distance. The labels tell which peaks and
//     links those are. Without ties there is just one chain.
//  2. Unpack each chain, and keep the best path.
//
// For example, take the path a → b → c → d, eliminated in the order b, a, d, c. The peak is c, and
// the chain is a → c, c → d. Its first link is a shortcut with the middle b.
//
// A shortcut may have several middles that give the same weight. Each part of a best path is itself
// the best path between its ends, so the best middle does not depend on the query. It is chosen
// when first needed, and remembered. Going round a cycle of weight zero would add arcs, so the best
// path never repeats a vertex.

// link is an arc or a shortcut between two ranks, and the slot of its weight.
type link struct {
	tail, head int32
	slot       uint32
}

// unpacked is what the queries on one set of weights share.
type unpacked struct {
	lower   lowerNeighbours
	middles func() []atomic.Uint32 // by slot: how the link is unpacked; allocated for the first path
	pause   atomic.Int32           // how many more queries should return nil without trying
}

// The values in unpacked.middles.
const (
	undecided = iota
	graphArc  // the link is an arc of the graph
	// noMiddle marks a link whose weight no middle explains. Where eliminateBlock takes many
	// vertices at once, a link between them can get the weight of a path through a higher one.
	// Such a link is skipped, and nothing is lost, because other links cover the same path.
	noMiddle
	firstMiddle // firstMiddle + r means that the best middle has rank r
)

func (a *Analysis) newUnpacked() *unpacked {
	middles := func() []atomic.Uint32 { return make([]atomic.Uint32, 2*a.fill) }
	return &unpacked{lower: a.lower(), middles: sync.OnceValue(middles)}
}

// Where many paths tie, as in a grid of equal weights, a search is quicker than unpacking. So a
// query has a budget of steps, and gives up when that is spent. A step is about one link or
// vertex that is looked at.
const (
	stepBudget    = 1 << 16         // a few milliseconds
	stepsPerChain = stepBudget / 32 // so a query compares at most 32 chains
	pauseLength   = 128             // after a query has given up, this many more do not try
)

// unpacking is the state of one call of [Query.Unpack].
type unpacking[T raw.Element] struct {
	*Factors[T]
	graph        Pattern
	graphWeights []T
	middles      []atomic.Uint32
	stepsLeft    int // negative once the query has given up

	// By direction: the source and its upward label, and the target and its downward label.
	ends      [2]int32
	endLabels [2][]T

	peakDepth int32  // of the peak that is being tried
	chain     []link // so far: the links from the source upwards, and then from the target upwards
	upLinks   int    // how many of those are the source's, once they have reached the peak
	best      []link // the best complete chain so far, in the order of the path

	paths [2][]int // scratch
}

// Unpack returns the best shortest path between two different vertices, which is valid
// until Release, and its weight. The path is nil if there is none, or if finding it would
// take too long. It needs labels, integer weights, and the graph that was eliminated.
func (q *Query[T]) Unpack(graph Pattern, weights []T, from, to int) (path []int, distance T) {
	shared := q.labels.unpacked
	if shared.pause.Load() > 0 {
		shared.pause.Add(-1)
		return nil, 0
	}
	u := &q.unpacking
	defer func() { *u = unpacking[T]{chain: u.chain, best: u.best[:0], paths: u.paths} }() // keep only the scratch
	u.Factors, u.graph, u.graphWeights = q.Factors, graph, weights
	u.middles, u.stepsLeft = shared.middles(), stepBudget
	u.ends = [2]int32{up: q.Rank[from], down: q.Rank[to]}
	for d, rank := range u.ends {
		u.endLabels[d] = q.label(direction(d), rank, q.labelLen(rank), q.buf[d])
	}
	// Both are indexed by the depth of a common ancestor.
	toPeak, fromPeak := u.endLabels[up][:q.commonAncestors(u.ends[up], u.ends[down])], u.endLabels[down]
	if distance = simd.LeastSum(q.set, toPeak, fromPeak); distance == raw.InfOf[T]() {
		return nil, 0
	}
	for depth, weight := range toPeak {
		if weight == distance-fromPeak[depth] { // a sum could overflow
			u.peakDepth = int32(depth)
			u.climb(up, u.ends[up])
		}
	}
	if u.stepsLeft < 0 {
		shared.pause.Store(pauseLength)
		return nil, 0
	}
	u.paths[0] = u.appendChain(append(u.paths[0][:0], from), u.best)
	return u.paths[0], distance
}

// climb tries every way to extend the chain from a rank to the peak along a shortest path.
// The chain climbs first from the source, by links up. It then climbs from the target,
// backwards along links down.
func (u *unpacking[T]) climb(d direction, rank int32) {
	n, label := u.nodes[rank], u.endLabels[d]
	depth := u.depths[n.others-1]
	switch {
	case depth == u.peakDepth && d == up:
		u.upLinks = len(u.chain)
		u.climb(down, u.ends[down])
		return
	case depth == u.peakDepth:
		u.keepIfBest()
		return
	}
	u.stepsLeft -= int(n.count)
	weights := u.arcs(d, rank)
	for j, nextDepth := range u.depths[n.others:][:n.count] {
		// The upper neighbours come by falling depth, so after one above the peak, all are.
		if nextDepth < u.peakDepth || u.stepsLeft < 0 {
			return
		}
		// The label has the least weights from the source (or to the target). The link must add
		// exactly their difference, and the neighbour must not be farther than the peak.
		remaining := label[u.peakDepth] - label[nextDepth]
		if remaining < 0 || weights[j] != label[nextDepth]-label[depth] {
			continue
		}
		// If the neighbour's label is stored, it shows in advance whether this is a dead end.
		next := u.Lists[int(n.others)+j]
		if u.hasLabel(next) && u.labels.of(d, next)[u.peakDepth] != remaining {
			continue
		}
		l := link{rank, next, n.upStart + uint32(j)}
		if d == down {
			l = link{next, rank, u.downStart(n) + uint32(j)}
		}
		if u.canUnpack(l) {
			u.chain = append(u.chain, l)
			u.climb(d, next)
			u.chain = u.chain[:len(u.chain)-1]
		}
	}
}

// keepIfBest compares a chain that has reached the peak from both ends with the best so far.
func (u *unpacking[T]) keepIfBest() {
	downLinks := u.chain[u.upLinks:]
	slices.Reverse(downLinks) // into the order of the path
	if len(u.best) == 0 || u.isBetter(u.chain, u.best) {
		u.best = append(u.best[:0], u.chain...)
	}
	slices.Reverse(downLinks)
	u.stepsLeft -= stepsPerChain
}

// canUnpack decides how a link of finite weight is unpacked, unless that is known. It reports
// false if the link has no middle, or if the query has given up.
func (u *unpacking[T]) canUnpack(l link) bool {
	middle := u.middles[l.slot].Load()
	if middle == undecided {
		if middle = u.chooseMiddle(l); u.stepsLeft < 0 {
			return false
		}
		u.middles[l.slot].Store(middle) // concurrent queries all choose the same
	}
	return middle != noMiddle
}

// chooseMiddle returns the value for a link in middles. An arc of the graph with the link's
// weight is always best, since any other path has more arcs.
func (u *unpacking[T]) chooseMiddle(l link) uint32 {
	weight, tail := u.weights[l.slot], int(u.Vertex[l.tail])
	start, end := u.graph.Start[tail], u.graph.Start[tail+1]
	k, isArc := slices.BinarySearch(u.graph.Heads[start:end], uint32(u.Vertex[l.head]))
	if isArc && u.graphWeights[start+k] == weight {
		return graphArc
	}
	var best [2]link
	choice, candidates := uint32(noMiddle), u.labels.unpacked.lower.of(min(l.tail, l.head))
	u.stepsLeft -= len(candidates)
	for _, middle := range candidates {
		if u.stepsLeft < 0 {
			break
		}
		first, second, exist := u.halves(l, middle)
		addUp := exist && u.weights[first.slot] == weight-u.weights[second.slot]
		if !addUp || !u.canUnpack(first) || !u.canUnpack(second) {
			continue
		}
		if choice == noMiddle || u.isBetter([]link{first, second}, best[:]) {
			choice, best = firstMiddle+uint32(middle), [2]link{first, second}
		}
	}
	return choice
}

// halves returns the link from l's tail down to a middle, the link from there up to l's head,
// and whether both exist.
func (a *Analysis) halves(l link, middle int32) (first, second link, exist bool) {
	n := a.nodes[middle]
	upper := a.upper(n)
	i, j := slices.Index(upper, l.tail), slices.Index(upper, l.head)
	first = link{l.tail, middle, a.downStart(n) + uint32(i)}
	second = link{middle, l.head, n.upStart + uint32(j)}
	return first, second, i >= 0 && j >= 0
}

// isBetter reports whether chain a unpacks to a better path than chain b. They have the same
// ends and the same weight.
func (u *unpacking[T]) isBetter(a, b []link) bool {
	x, y := u.appendChain(u.paths[0][:0], a), u.appendChain(u.paths[1][:0], b)
	u.paths = [2][]int{x, y}
	u.stepsLeft -= len(x) + len(y)
	return cmp.Or(len(x)-len(y), slices.Compare(x, y)) < 0
}

// appendChain unpacks links that canUnpack has accepted, and appends the head of each arc.
func (u *unpacking[T]) appendChain(path []int, chain []link) []int {
	for _, l := range chain {
		path = u.appendLink(path, l)
	}
	return path
}

func (u *unpacking[T]) appendLink(path []int, l link) []int {
	middle := u.middles[l.slot].Load()
	if middle == graphArc {
		return append(path, int(u.Vertex[l.head]))
	}
	first, second, _ := u.halves(l, int32(middle-firstMiddle))
	return u.appendLink(u.appendLink(path, first), second)
}

// lowerNeighbours lists, for each rank, the ranks of which it is an upper neighbour. The middle
// of a shortcut is a lower neighbour of both its ends.
type lowerNeighbours struct {
	start []uint32
	ranks []int32
}

func (l lowerNeighbours) of(rank int32) []int32 { return l.ranks[l.start[rank]:l.start[rank+1]] }

// listLower is a counting sort. Its first loop makes start[r] the end of the list of r, and its
// second fills each list backwards, which moves start[r] to the beginning.
func (a *Analysis) listLower() lowerNeighbours {
	l := lowerNeighbours{make([]uint32, len(a.nodes)+1), make([]int32, a.fill)}
	for rank, n := range a.nodes {
		for _, other := range a.upper(n) {
			l.start[other]++
		}
		// Only lower ranks add to the count of rank+1, so it is final and can become a running total.
		l.start[rank+1] += l.start[rank]
	}
	for rank, n := range a.nodes {
		for _, other := range a.upper(n) {
			l.start[other]--
			l.ranks[l.start[other]] = int32(rank)
		}
	}
	return l
}
