package ordering

import (
	"math"
	"slices"
)

// This file finds an order of elimination by the approximate minimum degree method of Amestoy,
// Davis and Duff, "An approximate minimum degree ordering algorithm" (1996). In each round it
// eliminates a vertex, the pivot, that seems to have the fewest neighbours.
//
// Eliminating the pivot joins all its neighbours to each other, so that they form a clique. To
// add those edges would take quadratic time and memory. Instead the clique is stored as a list of
// its members, under the pivot's number. Each remaining vertex lists the cliques that it belongs
// to, and the original neighbours that those do not cover. This is called a quotient graph, and
// the paper calls the cliques elements.
//
// For example, let vertex 0 be joined to 1, 2 and 3, and let 1 also be joined to 2 and 4.
// Eliminating 0 creates clique 0, with the members 1, 2 and 3. Vertex 1 then lists clique 0 and the
// neighbour 4. It no longer lists 2, which the clique covers.
//
// Four techniques keep the time close to linear on graphs with small separators:
//
//   - A degree is only an upper bound, which may count a vertex once for each clique shared with it.
//   - An old clique that lies within the new one is absorbed by it, which means that it is dropped.
//   - Vertices with the same neighbours, called twins, are merged into one. Its size is the number
//     of original vertices that it stands for, and every count of vertices here is a sum of sizes.
//   - Vertices with very many neighbours, called hubs, are left out and are eliminated last.

// quotientGraph is a graph in the course of elimination.
type quotientGraph struct {
	nodes   []node
	lists   []int32 // the storage for the vertices' lists, which never grow
	members []int32 // the storage for the cliques' lists; each new one is appended
	queue   degreeQueue
	twins   twinFinder

	// A vertex is live until it is eliminated or merged. Hubs are never live.
	live  int32 // the number of live vertices
	round int32 // the number of pivots so far, including the current one
	cost  Cost

	// The result. A group is a set of vertices that are eliminated together. The pivot of
	// each round starts one, and a merged vertex joins that of the vertex it was merged into.
	group      []int32 // by vertex; none except for pivots
	mergedInto []int32 // by vertex; none unless it was merged
}

// node is a vertex or, once that has been a pivot, its clique.
type node struct {
	// A vertex's list is in quotientGraph.lists: first its cliques, and then its neighbours.
	// A clique's list is in quotientGraph.members, and may include vertices that are no longer live.
	start, length int
	cliques       int32 // how many entries of a vertex's list are cliques

	size int32 // 0 unless it is a live vertex
	// degree is, for a vertex, an upper bound on the number of its neighbours. For a clique it
	// is the number of members, and 0 once the clique has been absorbed.
	degree int32

	// seen is the last round in which a vertex was a member of the new clique, or in which
	// a clique shared a member with the new clique.
	seen int32
	// outside is, for such a clique, the number of its members that are not in the new clique.
	outside int32
}

// minimumDegree returns an order for g. From time to time it passes the cost so far to goOn,
// and it returns nil if that reports false.
func minimumDegree(g Graph, goOn func(Cost) bool) *grouping {
	q := newQuotientGraph(g)
	const stepsPerCheck = 1 << 12
	nextCheck := 0.0
	for q.live > 0 {
		pivot := q.queue.least()
		q.eliminate(pivot)
		if q.cost.Steps >= nextCheck {
			if !goOn(q.cost.withClique(q.nodes[pivot].degree)) {
				return nil
			}
			nextCheck = q.cost.Steps + stepsPerCheck
		}
	}
	return q.groups()
}

func newQuotientGraph(g Graph) *quotientGraph {
	n := g.vertices()
	q := &quotientGraph{
		nodes:      make([]node, n),
		lists:      slices.Clone(g.Neighbours),
		members:    make([]int32, 0, len(g.Neighbours)+n),
		queue:      newDegreeQueue(n),
		twins:      newTwinFinder(n),
		group:      nones(n),
		mergedInto: nones(n),
	}
	// A vertex's list is read whenever one of its neighbours is eliminated. For a hub, that
	// would take quadratic time.
	hubDegree := max(32, int(4*math.Sqrt(float64(n))))
	for v := range int32(n) {
		if degree := len(g.neighboursOf(v)); degree <= hubDegree {
			q.nodes[v] = node{start: g.Start[v], length: degree, size: 1, degree: int32(degree)}
			q.queue.insert(v, int32(degree))
			q.live++
		}
	}
	return q
}

// list returns the cliques that a live vertex is in, and its other neighbours.
func (q *quotientGraph) list(v *node) (cliques, neighbours []int32) {
	all := q.lists[v.start : v.start+v.length]
	return all[:v.cliques], all[v.cliques:]
}

// eliminate turns the pivot into a clique, and updates the lists and degrees of its members.
func (q *quotientGraph) eliminate(pivot int32) {
	p := &q.nodes[pivot]
	q.group[pivot] = q.round
	q.round++
	q.queue.remove(pivot)
	eliminated := p.size
	p.size = 0

	start := len(q.members)
	q.appendNeighbours(p)
	clique := q.members[start:]
	q.countOutside(clique)

	// A member with no neighbour outside the clique is merged into the pivot, because
	// eliminating it now adds no edge.
	var cliqueSize int32
	for _, v := range clique {
		if m := &q.nodes[v]; q.updateList(v, pivot) {
			cliqueSize += m.size
		} else {
			eliminated += m.size
			m.size, q.mergedInto[v] = 0, pivot
		}
	}
	q.live -= eliminated
	q.mergeTwins(clique)

	// Keep the members that are still live. The neighbours of each are those outside the
	// clique, which updateList has counted, and the rest of the clique.
	q.members = q.members[:start]
	for _, v := range clique {
		if m := &q.nodes[v]; m.size > 0 {
			m.degree = int32(min(int64(m.degree)+int64(cliqueSize), int64(q.live))) - m.size
			q.queue.insert(v, m.degree)
			q.members = append(q.members, v)
		}
	}
	*p = node{start: start, length: len(q.members) - start, degree: cliqueSize}
	q.cost.add(eliminated, cliqueSize)
}

// appendNeighbours appends the new clique to q.members. It consists of the pivot's neighbours,
// and the members of the pivot's cliques. Those cliques lie within it, so they are absorbed.
func (q *quotientGraph) appendNeighbours(pivot *node) {
	cliques, neighbours := q.list(pivot)
	q.appendMembers(neighbours)
	for _, c := range cliques {
		if clique := &q.nodes[c]; clique.degree > 0 {
			q.appendMembers(q.members[clique.start : clique.start+clique.length])
			clique.degree = 0
		}
	}
}

// appendMembers adds to the new clique those of the vertices that are live and not yet in it.
// They leave the queue until their new degrees are known.
func (q *quotientGraph) appendMembers(vertices []int32) {
	for _, v := range vertices {
		if m := &q.nodes[v]; m.size > 0 && m.seen != q.round {
			m.seen = q.round
			q.queue.remove(v)
			q.members = append(q.members, v)
		}
	}
	q.cost.Steps += float64(len(vertices))
}

// countOutside sets outside for every older clique that shares a member with the new one. It
// starts from the older clique's number of members, and subtracts each shared member. So an
// absorbed clique, which starts from 0, gets a negative count.
func (q *quotientGraph) countOutside(clique []int32) {
	for _, v := range clique {
		m := &q.nodes[v]
		cliques, _ := q.list(m)
		for _, c := range cliques {
			older := &q.nodes[c]
			if older.seen != q.round {
				older.seen, older.outside = q.round, older.degree
			}
			older.outside -= m.size
		}
	}
}

// updateList rewrites, in place, the list of a member v of the pivot's new clique. It drops what
// that clique covers, and adds the clique itself. It reports whether v has any neighbours outside
// the clique. If so, it sets v's degree to an upper bound on their number.
func (q *quotientGraph) updateList(v, pivot int32) bool {
	m := &q.nodes[v]
	cliques, neighbours := q.list(m)
	q.cost.Steps += float64(m.length)
	kept := cliques[:0]
	var outside int64
	var hash uint32 // the sum of what is kept, by which mergeTwins finds equal lists
	for _, c := range cliques {
		older := &q.nodes[c]
		if older.outside <= 0 {
			older.degree = 0 // it lies within the new clique, and is absorbed
			continue
		}
		kept = append(kept, c)
		outside += int64(older.outside)
		hash += uint32(c)
	}
	m.cliques = int32(len(kept))
	for _, u := range neighbours {
		other := &q.nodes[u]
		if isLiveOutside := other.size > 0 && other.seen != q.round; isLiveOutside {
			kept = append(kept, u)
			outside += int64(other.size)
			hash += uint32(u)
		}
	}
	if outside == 0 {
		return false
	}
	// There is room for the new clique, because v has dropped either the pivot as a neighbour or
	// one of the pivot's cliques. Cliques come first, so it changes places with the first neighbour.
	kept = append(kept, pivot)
	kept[m.cliques], kept[len(kept)-1] = pivot, kept[m.cliques]
	m.cliques++
	m.length = len(kept)
	m.degree = int32(min(int64(m.degree), outside)) // the old degree also bounds the neighbours outside
	q.twins.hash[v] = hash
	return true
}

// groups returns the order, once no vertex is live. The hubs form the last group.
func (q *quotientGraph) groups() *grouping {
	groups := &grouping{of: q.group, count: q.round}
	for v := range int32(len(q.group)) {
		// Follow the merges to a vertex whose group is known.
		end := v
		for q.group[end] == none && q.mergedInto[end] != none {
			end = q.mergedInto[end]
		}
		if isHub := q.group[end] == none; isHub {
			q.group[end], groups.count = q.round, q.round+1
		}
		for u := v; u != end; u = q.mergedInto[u] {
			q.group[u] = q.group[end]
		}
	}
	return groups
}
