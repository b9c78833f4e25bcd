package ordering

import (
	"math"
	"slices"
)

const none = -1

// grouping puts each vertex in a group. Groups are eliminated in the order of
// their numbers, and the vertices of one group together.
type grouping struct {
	of    []int32 // by vertex
	count int32
}

// quotient is a graph in the course of elimination. The clique that an
// eliminated vertex leaves is kept as one list, under that vertex's number, and
// not as its edges. Vertices with the same neighbours, called twins, are merged.
type quotient struct {
	nodes   []node
	lists   []int32 // of the vertices: they only shrink
	members []int32 // of the cliques: appended to
	queue   degreeQueue
	left    int32 // vertices not eliminated, hubs aside
	round   int32 // counts the pivots, from 1
	cost    Cost
	// fate[v] is the vertex into which v was merged, or ^group for a pivot.
	fate  []int32
	twins twinFinder
}

// node is a vertex or, once that has been a pivot, its clique.
type node struct {
	start, length int   // its list: a vertex's cliques and then its neighbours, or a clique's members
	cliques       int32 // how many of a vertex's list are cliques
	size          int32 // the vertices that it stands for; 0 unless it is a live vertex
	// degree bounds a vertex's neighbours from above. For a clique it is the
	// number of members, and 0 once a larger clique has absorbed it.
	degree  int32
	seen    int32 // the last round in which it met the pivot's clique
	outside int32 // how many of a clique's members that clique lacked
}

// minimumDegree always eliminates a vertex that seems to have the fewest
// neighbours. It returns nil once goOn refuses. The method is from Amestoy,
// Davis and Duff, "An approximate minimum degree ordering algorithm" (1996); on
// graphs with small separators its time is close to linear.
func minimumDegree(g Graph, goOn func(Cost) bool) *grouping {
	q := newQuotient(g)
	const stepsPerCheck = 1 << 12
	nextCheck := 0.0
	for q.left > 0 {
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

// hub is the fate of a vertex with so many neighbours that reading its list as
// each of them goes would take quadratic time. Hubs form the last group.
const hub = math.MinInt32

func newQuotient(g Graph) *quotient {
	n := g.vertices()
	q := &quotient{
		nodes:   make([]node, n),
		lists:   slices.Clone(g.Neighbours),
		members: make([]int32, 0, len(g.Neighbours)+n),
		queue:   newDegreeQueue(n),
		fate:    make([]int32, n),
		twins:   newTwinFinder(n),
	}
	hubDegree := max(32, int(4*math.Sqrt(float64(n))))
	for v := range int32(n) {
		degree := len(g.around(v))
		if degree > hubDegree {
			q.fate[v] = hub
			continue
		}
		q.nodes[v] = node{start: g.Start[v], length: degree, size: 1, degree: int32(degree)}
		q.queue.insert(v, int32(degree))
		q.left++
	}
	return q
}

// list returns the cliques that a live vertex is in, and its other neighbours.
func (q *quotient) list(v *node) (cliques, neighbours []int32) {
	all := q.lists[v.start : v.start+v.length]
	return all[:v.cliques], all[v.cliques:]
}

// eliminate turns the pivot into a clique, and brings its members up to date.
func (q *quotient) eliminate(pivot int32) {
	p := &q.nodes[pivot]
	q.fate[pivot] = ^q.round
	q.round++
	q.queue.remove(pivot)
	pivots := p.size
	p.size = 0
	start := len(q.members)
	q.gather(p)
	clique := q.members[start:]

	q.countOutside(clique)
	var border int32
	for _, v := range clique {
		if q.update(v, pivot) {
			border += q.nodes[v].size
		} else { // it has no neighbour outside the clique, so it goes too, for free
			pivots += q.nodes[v].size
			q.nodes[v].size, q.fate[v] = 0, pivot
		}
	}
	q.left -= pivots
	q.mergeTwins(clique)

	q.members = q.members[:start]
	for _, v := range clique {
		if m := &q.nodes[v]; m.size > 0 {
			m.degree = int32(min(int64(m.degree)+int64(border), int64(q.left))) - m.size
			q.queue.insert(v, m.degree)
			q.members = append(q.members, v)
		}
	}
	*p = node{start: start, length: len(q.members) - start, degree: border}
	q.cost.add(pivots, border)
}

// gather appends the live neighbours of p to q.members, and absorbs p's cliques.
func (q *quotient) gather(p *node) {
	cliques, neighbours := q.list(p)
	q.enlist(neighbours)
	for _, c := range cliques {
		if clique := &q.nodes[c]; clique.degree > 0 {
			q.enlist(q.members[clique.start : clique.start+clique.length])
			clique.degree = 0
		}
	}
}

func (q *quotient) enlist(vertices []int32) {
	for _, v := range vertices {
		if m := &q.nodes[v]; m.size > 0 && m.seen != q.round {
			m.seen = q.round
			q.queue.remove(v)
			q.members = append(q.members, v)
		}
	}
	q.cost.Steps += float64(len(vertices))
}

// countOutside sets outside for every older clique that meets the new one.
func (q *quotient) countOutside(clique []int32) {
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

// update drops from the list of v what the pivot's clique now covers, and adds
// that clique. It sets the degree to a bound on the neighbours outside the
// clique, and reports whether there are any.
func (q *quotient) update(v, pivot int32) bool {
	m := &q.nodes[v]
	cliques, neighbours := q.list(m)
	q.cost.Steps += float64(m.length)
	kept := cliques[:0]
	var outside int64
	var hash uint32
	for _, c := range cliques {
		older := &q.nodes[c]
		if older.outside <= 0 {
			older.degree = 0
			continue
		}
		kept = append(kept, c)
		outside += int64(older.outside)
		hash += uint32(c)
	}
	m.cliques = int32(len(kept))
	for _, u := range neighbours {
		if other := &q.nodes[u]; other.size > 0 && other.seen != q.round {
			kept = append(kept, u)
			outside += int64(other.size)
			hash += uint32(u)
		}
	}
	if outside == 0 {
		return false
	}
	// There is room, for v has lost either the pivot or one of its cliques.
	kept = append(kept, pivot)
	kept[m.cliques], kept[len(kept)-1] = pivot, kept[m.cliques]
	m.cliques++
	m.length = len(kept)
	m.degree = int32(min(int64(m.degree), outside))
	q.twins.hash[v] = hash
	return true
}

// groups follows each vertex's fate to its pivot.
func (q *quotient) groups() *grouping {
	count := q.round
	for v, fate := range q.fate {
		if fate == hub {
			q.fate[v], count = ^q.round, q.round+1
		}
	}
	of := make([]int32, len(q.fate))
	for v := range of {
		end := q.fate[v]
		for end >= 0 {
			end = q.fate[end]
		}
		for u := int32(v); u >= 0; { // so that no chain is walked twice
			u, q.fate[u] = q.fate[u], end
		}
		of[v] = ^end
	}
	return &grouping{of, count}
}
