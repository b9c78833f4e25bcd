package certify

import (
	"math"
	"slices"

	"github.com/tropical/tropical/domination/internal/proof"
)

// Cost alone would favour the labellings that postpone their costs to the next row. So
// the beam ranks them by waste, which shares each cost among the vertices that benefit from it.
//
// The price of a label is the cost of the cheapest label of its kind. The waste of a
// vertex is 5 times its cost plus, for each neighbour, the neighbour's price less its
// own. Prices cancel along each edge, so the wastes add up to 5 times the whole cost.
// For plain domination, a vertex's waste is how many times it is dominated.
const shares = 5

// forecast knows the least waste that a frontier is bound to add.
type forecast struct {
	table      *proof.Table
	prices     [proof.None + 1]int
	leastPrice [256]int // the least price in a set of labels
	ahead      []int16  // what [forecast.wasteBelow] has found, by its arguments
}

const unknown = math.MinInt16

func newForecast(t *proof.Table) *forecast {
	f := &forecast{table: t, ahead: slices.Repeat([]int16{unknown}, (proof.None+1)<<(3*len(t.Costs)))}
	for label, cost := range t.Costs {
		f.prices[label] = cost
		for other, kind := range t.Kind {
			if kind == t.Kind[label] {
				f.prices[label] = min(f.prices[label], t.Costs[other])
			}
		}
	}
	for set := range f.leastPrice {
		f.leastPrice[set] = slices.Max(t.Costs)
		for _, label := range f.members(uint8(set)) {
			f.leastPrice[set] = min(f.leastPrice[set], f.prices[label])
		}
	}
	return f
}

// members lists the labels in a set.
func (f *forecast) members(set uint8) (labels []uint8) {
	for label := range uint8(len(f.table.Costs)) {
		if set>>label&1 == 1 {
			labels = append(labels, label)
		}
	}
	return labels
}

// wasteBelow returns the least that the vertex below one of some kind can add to the
// waste of both, given the sets of labels open to it and to its left and right.
func (f *forecast) wasteBelow(kind, left, own, right uint8) int {
	index, bits := int(kind), len(f.table.Costs)
	for _, set := range [...]uint8{left, own, right} {
		index = index<<bits | int(set)&(1<<bits-1)
	}
	if f.ahead[index] == unknown {
		least := math.MaxInt16
		for _, label := range f.members(own) {
			for _, a := range f.members(left) {
				for _, b := range f.members(right) {
					if below := f.table.Accepts[label][kind][a].With(b); below != 0 {
						waste := shares*f.table.Costs[label] + f.prices[kind] + f.prices[a] + f.prices[b] + f.leastPrice[below] - 4*f.prices[label]
						least = min(least, waste+f.prices[label]-f.leastPrice[own])
					}
				}
			}
		}
		f.ahead[index] = int16(least)
	}
	return int(f.ahead[index])
}

// outlook ranks labellings that have just decided a place; less is better. It is
// about the least waste that their vertices, and those just below, can come to.
func (r *ring) outlook(p *partial, place int) int {
	total, last := shares*p.cost, r.length-1
	for j := range r.length {
		waste := -r.prices[p.kind[j]]
		if j != place || place == last {
			waste += r.leastPrice[p.accepts[j]]
		}
		switch {
		case r.graph == proof.Grid && (j == 0 || j == last): // the forecast is for vertices with four neighbours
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
