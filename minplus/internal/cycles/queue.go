package cycles

import "math/bits"

// scanQueue holds the vertices whose arcs a search must scan again.
//
// One first-in, first-out list would make some ordinary graphs quadratic. If every
// vertex of a long chain has an arc to a hub, then each step along the chain improves
// the hub, and all the hub's arcs are scanned again before the next step.
//
// So vertices of similar degree share a list, and the lists take turns by fair
// queueing: each has a clock that counts the arcs scanned for it, and the list with
// the earliest clock goes next. Once a hub of degree d has been scanned, it waits until
// the other lists are empty or have had d arcs scanned too.
type scanQueue struct {
	entries  []queueEntry // for each vertex
	lists    [32/degreeBitsPerList + 1]queueList
	nonEmpty uint  // a bit for each list
	now      int64 // the clock of the list that went last
}

// The degrees in one list are within a factor of 2^degreeBitsPerList.
const degreeBitsPerList = 5

type queueEntry struct {
	next   uint32 // in the same list
	degree uint32 // 0 until it is first needed
	queued bool
}

type queueList struct {
	first, last uint32
	clock       int64
}

// push adds v, which must not be queued, and whose degree must have been set.
func (q *scanQueue) push(v uint32) {
	q.entries[v].queued = true
	i := bits.Len32(q.entries[v].degree) / degreeBitsPerList
	list := &q.lists[i]
	if q.nonEmpty&(1<<i) == 0 {
		q.nonEmpty |= 1 << i
		list.first, list.clock = v, max(list.clock, q.now) // idle time earns no credit
	} else {
		q.entries[list.last].next = v
	}
	list.last = v
}

// pop removes a vertex from a queue that is not empty, and returns it.
func (q *scanQueue) pop() uint32 {
	earliest := bits.TrailingZeros(q.nonEmpty)
	for rest := q.nonEmpty & (q.nonEmpty - 1); rest != 0; rest &= rest - 1 {
		if i := bits.TrailingZeros(rest); q.lists[i].clock < q.lists[earliest].clock {
			earliest = i
		}
	}
	list := &q.lists[earliest]
	v := list.first
	if v == list.last {
		q.nonEmpty &^= 1 << earliest
	}
	list.first, q.now = q.entries[v].next, list.clock
	list.clock += 1 + int64(q.entries[v].degree)
	return v
}
