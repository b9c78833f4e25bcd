package cycles

import "math/bits"

// scanQueue holds the vertices whose arcs a search must scan again.
//
// One first-in, first-out list would make some ordinary graphs quadratic. Suppose that an
// improvement travels along a chain of vertices, each of which has an arc to a hub. Every step
// improves the hub, and so the hub and all that follows it are scanned before the next step.
//
// So there are several lists. An improved vertex joins the list of the vertex that improved
// it, unless it has far more arcs than that one: then it is a hub, and joins the next list.
// The chain thus keeps a list to itself. The lists share the time by fair queueing: each has
// a virtual clock that counts the arcs scanned for it, and the one with the earliest clock goes
// next. The order affects only speed, since every improved vertex is scanned eventually.
type scanQueue struct {
	// entries has one entry for each vertex, and then a header for each list. The lists are
	// circular and doubly linked.
	entries  []queueEntry
	clocks   [queueLists]int64
	now      int64 // the clock of the list that went last
	nonEmpty uint  // a bit for each list
}

const queueLists = 8

type queueEntry struct {
	prev, next uint32
	work       uint32 // the time for a scan: 1 more than the vertex's arcs, or 0 if not yet known
	list       uint8  // the one that the vertex is in, or was in last
	state      queueState
}

type queueState uint8

const (
	awaitsFirstPass queueState = iota // in no list, but the search's first pass will scan it
	scanned                           // in no list; it must be queued if it improves
	queued                            // in a list
)

func newScanQueue(n int) scanQueue { return scanQueue{entries: make([]queueEntry, n+queueLists)} }

// header returns the index of the entry at which a list starts and ends.
func (q *scanQueue) header(list uint8) uint32 {
	return uint32(len(q.entries)-queueLists) + uint32(list)
}

// reset empties the lists, and leaves every vertex waiting for the search's first pass.
func (q *scanQueue) reset() {
	q.clocks, q.now, q.nonEmpty = [queueLists]int64{}, 0, 0
	for v, e := range q.entries {
		q.entries[v] = queueEntry{prev: uint32(v), next: uint32(v), work: e.work}
	}
}

// improved makes sure that v will be scanned, now that u has improved it. The work of
// both must be known.
func (q *scanQueue) improved(v, u uint32) {
	e, list := &q.entries[v], q.entries[u].list
	if isHub := e.work/8 > q.entries[u].work; isHub {
		list = (list + 1) % queueLists
	}
	if e.state == queued && e.list != list {
		q.remove(v)
	}
	e.list = list
	if e.state != scanned {
		return // a scan is already due
	}
	if q.nonEmpty&(1<<list) == 0 {
		q.nonEmpty |= 1 << list
		q.clocks[list] = max(q.clocks[list], q.now) // idle time earns no credit
	}
	header := q.header(list)
	e.state, e.prev, e.next = queued, q.entries[header].prev, header
	q.entries[e.prev].next, q.entries[header].prev = v, v
}

func (q *scanQueue) remove(v uint32) {
	e := &q.entries[v]
	e.state, q.entries[e.prev].next, q.entries[e.next].prev = scanned, e.next, e.prev
	if e.prev == e.next { // both are the header
		q.nonEmpty &^= 1 << e.list
	}
}

// pop removes a vertex from a queue that is not empty, and returns it.
func (q *scanQueue) pop() uint32 {
	earliest := bits.TrailingZeros(q.nonEmpty)
	for rest := q.nonEmpty & (q.nonEmpty - 1); rest != 0; rest &= rest - 1 {
		if list := bits.TrailingZeros(rest); q.clocks[list] < q.clocks[earliest] {
			earliest = list
		}
	}
	v := q.entries[q.header(uint8(earliest))].next
	q.remove(v)
	q.now = q.clocks[earliest]
	q.clocks[earliest] += int64(q.entries[v].work)
	return v
}
