package ordering

// degreeQueue holds vertices in one doubly linked list for each degree.
type degreeQueue struct {
	first  []int32 // by degree
	links  []link  // by vertex
	lowest int32   // no list below this has a vertex
}

type link struct{ prev, next int32 }

func newDegreeQueue(n int) degreeQueue {
	return degreeQueue{first: filled(n+1, none), links: make([]link, n)}
}

func (q *degreeQueue) insert(v, degree int32) {
	next := q.first[degree]
	q.links[v] = link{none, next}
	if next != none {
		q.links[next].prev = v
	}
	q.first[degree] = v
	q.lowest = min(q.lowest, degree)
}

func (q *degreeQueue) remove(v, degree int32) {
	l := q.links[v]
	if l.prev == none {
		q.first[degree] = l.next
	} else {
		q.links[l.prev].next = l.next
	}
	if l.next != none {
		q.links[l.next].prev = l.prev
	}
}

// least returns a vertex of the least degree. The queue must not be empty.
func (q *degreeQueue) least() int32 {
	for q.first[q.lowest] == none {
		q.lowest++
	}
	return q.first[q.lowest]
}

func filled(n int, value int32) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = value
	}
	return s
}
