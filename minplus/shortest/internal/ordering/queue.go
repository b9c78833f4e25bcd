package ordering

// degreeQueue holds vertices in one circular, doubly linked list for each degree.
//
// Among vertices of equal degree, the one that has waited longest goes first. The others
// are mostly neighbours of recent pivots, so this spreads the elimination over the whole
// graph, which keeps the tree low. Labels are as long as the tree is high.
type degreeQueue struct {
	// links has the vertices, and then the head of each degree's list.
	links    []link
	vertices uint32
	lowest   uint32 // no list before this head has a vertex
}

type link struct{ prev, next uint32 }

func newDegreeQueue(n int) degreeQueue {
	q := degreeQueue{links: make([]link, 2*n+1), vertices: uint32(n), lowest: uint32(n)}
	for head := n; head < len(q.links); head++ {
		q.links[head] = link{uint32(head), uint32(head)}
	}
	return q
}

func (q *degreeQueue) insert(v, degree int32) {
	head := q.vertices + uint32(degree)
	last := q.links[head].prev
	q.links[v] = link{last, head}
	q.links[last].next, q.links[head].prev = uint32(v), uint32(v)
	q.lowest = min(q.lowest, head)
}

func (q *degreeQueue) remove(v int32) {
	l := q.links[v]
	q.links[l.prev].next, q.links[l.next].prev = l.next, l.prev
}

// least returns a vertex of the least degree. The queue must not be empty.
func (q *degreeQueue) least() int32 {
	for q.links[q.lowest].next == q.lowest {
		q.lowest++
	}
	return int32(q.links[q.lowest].next)
}
