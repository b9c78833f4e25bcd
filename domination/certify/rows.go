package certify

import (
	"math"
	"slices"

	"github.com/tropical/tropical/domination/internal/proof"
)

const (
	// maxRing is the longest row whose labels, of 3 bits each, fit in 64 bits.
	maxRing = 21
	// maxReach is the greatest turn that is tried.
	maxReach = 2
	// repeatWeight is how many times the repeated places count. Above 1, it steers
	// the search to seeds that stay cheap when they are stretched.
	repeatWeight = 3
)

// rowSearch labels a graph whose rows have a fixed length, one vertex at a time, by a beam search:
// dynamic programming that keeps only the most promising states.
//
// The labellings are to become seeds, in which modulus columns can be repeated. A place is a position in
// a row, counted from the row's own start. A row's turn is how far it starts to the right of the row
// above, and is at most reach. So the neighbours of a vertex are within reach places of it. The
// search makes the first 2·reach labels of each row recur modulus places later. The first modulus places
// can then be repeated or deleted without giving any vertex new neighbours.
//
// The rows of a grid neither wrap round nor turn. Their repeated places come after lead others.
type rowSearch struct {
	*heuristic
	graph                        proof.Graph
	length, modulus, reach, lead int
}

// frontier is all that the unlabelled vertices need to know about the labelled ones.
type frontier struct {
	// For the latest vertex at each place: the kind of its label (see [proof.Table]), and the set of
	// labels that may stand below it.
	kind, accepts [maxRing]uint8
	// On a torus, the sum of the turns so far, which decides whether the rows close up.
	totalTurn int8
	// The remaining fields are zero between rows.
	last      uint8               // a guess at the kind of the row's last vertex, which is beside its first
	mustRecur [2 * maxReach]uint8 // labels that are still to recur
	waiting   proof.Pairs         // the pairs of labels (right, below) that would satisfy the very latest vertex
}

// labelling is the cheapest known way to label some rows that ends in a frontier.
type labelling struct {
	frontier
	above  *labelling // without the latest row
	labels uint64     // of the latest row, with 3 bits for each place
	turn   int        // of the latest row
	height int        // the number of rows
	cost   int
}

// rowSearches returns a search for each length of row that has a residue, and each reach, from the shortest.
func (s *search) rowSearches(graph proof.Graph, residue int) (list []*rowSearch) {
	shortest, greatestReach := s.Modulus+3, maxReach
	if graph == proof.Grid { // only the longest rows are likely to keep clear of the corners
		shortest, greatestReach = max(shortest, s.Ring-s.Modulus+1), 1
	}
	for length := shortest; length <= s.Ring; length++ {
		for reach := 1; reach <= greatestReach; reach++ {
			r, spare := &rowSearch{s.heuristic, graph, length, s.Modulus, reach, 0}, length-s.Modulus-2*reach
			if graph == proof.Grid {
				r.lead = spare / 2
			}
			if length%s.Modulus == residue && spare >= 0 {
				list = append(list, r)
			}
		}
	}
	return list
}

// blank returns the labelling of no rows.
func (r *rowSearch) blank() labelling {
	var p labelling
	for place := range r.length {
		p.kind[place], p.accepts[place] = proof.None, math.MaxUint8
	}
	return p
}

var turns = [2*maxReach + 1]int{0, 1, -1, 2, -2}

// turns lists how far a row may start to the right of the one above.
func (r *rowSearch) turns() []int {
	if r.graph == proof.Grid {
		return turns[:1]
	}
	return turns[:2*r.reach+1]
}

// lastKinds lists what may stand to the left of a row's first vertex.
func (r *rowSearch) lastKinds() []uint8 {
	if r.graph == proof.Grid {
		return []uint8{proof.None}
	}
	return slices.Compact(slices.Sorted(slices.Values(r.Kind)))
}

// weight returns the factor by which the cost of a place is multiplied. The modulus places from lead + reach on cost
// the same as the repeated ones, and already have the neighbours of a copy among other copies.
func (r *rowSearch) weight(place int) int {
	if first := r.lead + r.reach; place >= first && place < first+r.modulus {
		return repeatWeight
	}
	return 1
}

// nextRow returns at most width ways to add a row to some labellings.
func (r *rowSearch) nextRow(above []labelling, width int) []labelling {
	b := beam{indices: map[frontier]int{}}
	lastKinds := r.lastKinds()
	for _, p := range above {
		for _, turn := range r.turns() {
			start := labelling{above: &p, turn: turn, height: p.height + 1, cost: p.cost}
			for place := range r.length {
				over := (place + turn + r.length) % r.length
				start.kind[place], start.accepts[place] = p.kind[over], p.accepts[over]
			}
			if r.graph == proof.Torus {
				start.totalTurn = p.totalTurn + int8(turn)
			}
			for _, start.last = range lastKinds {
				b.add(start)
			}
		}
	}
	var current []labelling
	for place := range r.length {
		current, b.labellings = b.labellings, current[:0]
		clear(b.indices)
		for i := range current {
			for label := range r.Costs {
				if next := current[i]; r.labelVertex(&next, place, uint8(label)) {
					b.add(next)
				}
			}
		}
		b.narrow(width, func(p *labelling) int { return r.priority(p, place) })
	}
	return b.labellings
}

// labelVertex labels the vertex at a place, and reports whether all can still obey the rule.
func (r *rowSearch) labelVertex(p *labelling, place int, label uint8) bool {
	if p.accepts[place]>>label&1 == 0 {
		return false
	}
	if twin := place - r.lead - r.modulus; twin >= 0 && twin < 2*r.reach {
		if p.mustRecur[twin] != label {
			return false
		}
		p.mustRecur[twin] = 0
	}
	if i := place - r.lead; i >= 0 && i < 2*r.reach {
		p.mustRecur[i] = label
	}
	left := p.last
	if place > 0 {
		left = p.kind[place-1]
		if p.accepts[place-1] = p.waiting.With(label); p.accepts[place-1] == 0 {
			return false
		}
	}
	p.waiting = r.Accepts[label][p.kind[place]][left]
	p.kind[place], p.accepts[place] = r.Kind[label], 0
	p.labels |= uint64(label) << (3 * place)
	p.cost += r.weight(place) * r.Costs[label]
	if place < r.length-1 {
		return p.waiting != 0
	}
	right, guessed := p.kind[0], p.last == p.kind[place]
	if r.graph == proof.Grid {
		right, guessed = proof.None, true
	}
	p.accepts[place], p.waiting, p.last = p.waiting.With(right), 0, 0
	return guessed && p.accepts[place] != 0
}

// rows returns the rows of a labelling, from the top.
func (r *rowSearch) rows(p *labelling) []proof.Row {
	rows := make([]proof.Row, p.height)
	for ; p.above != nil; p = p.above {
		digits := make([]byte, r.length)
		for place := range digits {
			digits[place] = '0' + byte(p.labels>>(3*place)&7)
		}
		text, rest := string(digits), r.lead+r.modulus
		rows[p.height-1] = proof.Row{Turn: p.turn, Lead: text[:r.lead], Repeat: text[r.lead:rest], Rest: text[rest:]}
	}
	return rows
}
