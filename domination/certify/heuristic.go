package certify

import (
	"math"
	"slices"

	"github.com/tropical/tropical/domination/internal/proof"
)

// The beam search keeps the most promising partial labellings. Cost alone is a poor guide, since it
// favours the labellings that postpone their costs to the next row. So they are ranked by waste,
// which shares each cost among the vertices that benefit from it.
//
// The price of a label is the cost of the cheapest label that has the same effect on its neighbours.
// The waste of a vertex is 5 times its cost plus, for each neighbour, the neighbour's price minus its
// own. Prices cancel along each edge, so the wastes add up to 5 times the whole cost. For plain
// domination, a vertex's waste is the number of times that it is dominated.
const wasteScale = 5

// heuristic estimates the least waste that a frontier is bound to add. A set of labels is a byte,
// with a bit for each label.
type heuristic struct {
	*proof.Table
	prices     [proof.None + 1]int
	leastPrice [256]int // the least price in a set of labels
	ahead      []int16  // the memoised results of [heuristic.wasteBelow], by its arguments
}

const unknown = math.MinInt16

func newHeuristic(t *proof.Table) *heuristic {
	h := &heuristic{Table: t, ahead: slices.Repeat([]int16{unknown}, (proof.None+1)<<(3*len(t.Costs)))}
	for label, cost := range t.Costs {
		h.prices[label] = cost
		for other, kind := range t.Kind {
			if kind == t.Kind[label] {
				h.prices[label] = min(h.prices[label], t.Costs[other])
			}
		}
	}
	for set := range h.leastPrice {
		h.leastPrice[set] = slices.Max(t.Costs)
		for _, label := range h.members(uint8(set)) {
			h.leastPrice[set] = min(h.leastPrice[set], h.prices[label])
		}
	}
	return h
}

// members lists the labels in a set.
func (h *heuristic) members(set uint8) (labels []uint8) {
	for label := range uint8(len(h.Costs)) {
		if set>>label&1 == 1 {
			labels = append(labels, label)
		}
	}
	return labels
}

// wasteBelow returns the least that the vertex below one of some kind can add to the
// waste of both, given the sets of labels open to it and to its left and right.
func (h *heuristic) wasteBelow(kind, left, own, right uint8) int {
	index, bits := int(kind), len(h.Costs)
	for _, set := range [...]uint8{left, own, right} {
		index = index<<bits | int(set)&(1<<bits-1)
	}
	if h.ahead[index] == unknown {
		least := math.MaxInt16
		for _, label := range h.members(own) {
			for _, a := range h.members(left) {
				for _, b := range h.members(right) {
					if below := h.Accepts[label][kind][a].With(b); below != 0 {
						waste := wasteScale*h.Costs[label] + h.prices[kind] + h.prices[a] + h.prices[b] + h.leastPrice[below] - 4*h.prices[label]
						least = min(least, waste+h.prices[label]-h.leastPrice[own])
					}
				}
			}
		}
		h.ahead[index] = int16(least)
	}
	return int(h.ahead[index])
}

// priority ranks the labellings whose latest vertex is at a given place in its row; less is better.
// It is roughly the least total waste that their vertices, and those just below them, can have.
func (r *rowSearch) priority(p *labelling, place int) int {
	total, last := wasteScale*p.cost, r.length-1
	for j := range r.length {
		waste := -r.prices[p.kind[j]]
		if j != place || place == last {
			waste += r.leastPrice[p.accepts[j]]
		}
		switch {
		case r.graph == proof.Grid && (j == 0 || j == last): // the heuristic is for vertices with four neighbours
		case place == last:
			waste += r.wasteBelow(p.kind[j], p.accepts[(j+last)%r.length], p.accepts[j], p.accepts[(j+1)%r.length])
		case j > 0 && j < last && (j < place-1 || j > place+1): // its neighbours are in its own row
			waste += r.wasteBelow(p.kind[j], p.accepts[j-1], p.accepts[j], p.accepts[j+1])
		}
		total += r.weight(j) * waste
	}
	if place == last {
		return total
	}
	// An edge of the unfinished row is open too: from this place to the next.
	needed := math.MaxInt16
	for next := range r.Costs {
		if below := p.waiting.With(uint8(next)); below != 0 {
			needed = min(needed, r.prices[next]+r.leastPrice[below])
		}
	}
	total += r.weight(place) * (needed - r.prices[p.kind[place]])
	if r.graph != proof.Grid { // and so is the edge from the last place to the first
		total += r.prices[p.last] - r.prices[p.kind[0]]
	}
	return total
}
