package ordering

import (
	"math/bits"
	"slices"
)

// twinFinder is a hash table of the lists of one clique's members.
type twinFinder struct {
	hash   []uint32 // by vertex: the sum of its list, set by updateList
	slots  []int32  // vertices, with open addressing
	listed []bool   // by node; all false between comparisons
}

func newTwinFinder(n int) twinFinder {
	return twinFinder{hash: make([]uint32, n), listed: make([]bool, n)}
}

// mergeTwins merges the members of a clique that have the same list. They would be
// eliminated one after the other anyway, and one list then serves for all.
func (q *quotientGraph) mergeTwins(clique []int32) {
	t := &q.twins
	size := 2 << bits.Len(uint(len(clique))) // a power of two, so that the table is at most half full
	t.slots = slices.Grow(t.slots[:0], size)[:size]
	for i := range t.slots {
		t.slots[i] = none
	}
	for _, v := range clique {
		m := &q.nodes[v]
		if m.size == 0 {
			continue
		}
		const scatter = 0x9E3779B9 // 2³² over the golden ratio
		slot := int(uint64(t.hash[v]*scatter) * uint64(size) >> 32)
		for t.slots[slot] != none && !q.areTwins(t.slots[slot], v) {
			slot = (slot + 1) & (size - 1)
		}
		if twin := t.slots[slot]; twin == none {
			t.slots[slot] = v
		} else {
			q.nodes[twin].size += m.size
			m.size, q.mergedInto[v] = 0, twin
		}
	}
}

func (q *quotientGraph) areTwins(u, v int32) bool {
	t, a, b := &q.twins, &q.nodes[u], &q.nodes[v]
	if t.hash[u] != t.hash[v] || a.length != b.length {
		return false
	}
	q.cost.Steps += float64(a.length)
	first, second := q.lists[a.start:][:a.length], q.lists[b.start:][:b.length]
	for _, x := range first {
		t.listed[x] = true
	}
	differ := slices.ContainsFunc(second, func(x int32) bool { return !t.listed[x] })
	for _, x := range first {
		t.listed[x] = false
	}
	return !differ
}
