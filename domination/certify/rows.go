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

// ring labels a cylinder row after row, each row from its own start, by dynamic
// programming over a beam: only the most promising states are kept.
//
// The first 2·reach labels of a row must recur modulus places later, and no row
// turns by more than reach. So the first modulus places can be repeated or
// deleted without giving any vertex new neighbours.
//
// The rows of a grid neither wrap round nor turn. Their repeated places come after
// lead others.
type ring struct {
	*proof.Table
	*forecast
	graph                        proof.Graph
	length, modulus, reach, lead int
}

// frontier is what the labelled vertices mean for the others.
type frontier struct {
	// For the latest vertex at each place: its kind, and the labels that may stand below it.
	kind, accepts [maxRing]uint8
	// On a torus, the sum of the turns so far, which decides whether the rows close up.
	drift int8
	// The rest is zero between rows.
	last    uint8               // a guess at the kind of the row's last vertex
	tied    [2 * maxReach]uint8 // labels that are still to recur
	waiting proof.Pairs         // the (next, below) that would suit the very latest vertex
}

// partial is the cheapest known labelling of some rows that ends in a frontier.
type partial struct {
	frontier
	above  *partial // without the latest row
	labels uint64   // of the latest row
	turn   int
	cost   int
}

func newRing(t *proof.Table, graph proof.Graph, length, modulus, reach int) *ring {
	r := &ring{Table: t, forecast: newForecast(t), graph: graph, length: length, modulus: modulus, reach: reach}
	if graph == proof.Grid {
		r.lead = (length - modulus - 2*reach) / 2
	}
	return r
}

// blank returns the labelling of no rows.
func (r *ring) blank() partial {
	var p partial
	for place := range r.length {
		p.kind[place], p.accepts[place] = proof.None, math.MaxUint8
	}
	return p
}

var turns = [2*maxReach + 1]int{0, 1, -1, 2, -2}

// turns lists how far a row may start to the right of the one above.
func (r *ring) turns() []int {
	if r.graph == proof.Grid {
		return turns[:1]
	}
	return turns[:2*r.reach+1]
}

// lastKinds lists what may stand to the left of a row's first vertex.
func (r *ring) lastKinds() []uint8 {
	if r.graph == proof.Grid {
		return []uint8{proof.None}
	}
	return slices.Compact(slices.Sorted(slices.Values(r.Kind)))
}

// weight says how often a place counts. The modulus places from lead + reach on cost
// the same as the repeated ones, and already have the neighbours of a copy among other copies.
func (r *ring) weight(place int) int {
	if first := r.lead + r.reach; place >= first && place < first+r.modulus {
		return repeatWeight
	}
	return 1
}

// nextRow returns at most width ways to add a row to some labellings.
func (r *ring) nextRow(above []partial, width int) []partial {
	b := beam{places: map[frontier]int{}}
	lastKinds := r.lastKinds()
	for _, p := range above {
		for _, turn := range r.turns() {
			start := partial{above: &p, turn: turn, cost: p.cost}
			for place := range r.length {
				over := (place + turn + r.length) % r.length
				start.kind[place], start.accepts[place] = p.kind[over], p.accepts[over]
			}
			if r.graph == proof.Torus {
				start.drift = p.drift + int8(turn)
			}
			for _, start.last = range lastKinds {
				b.add(start)
			}
		}
	}
	var current []partial
	for place := range r.length {
		current, b.partials = b.partials, current[:0]
		clear(b.places)
		for i := range current {
			for label := range r.Costs {
				if next := current[i]; r.decide(&next, place, uint8(label)) {
					b.add(next)
				}
			}
		}
		b.narrow(width, func(p *partial) int { return r.outlook(p, place) })
	}
	return b.partials
}

// decide labels the vertex at a place, and reports whether all can still obey the rule.
func (r *ring) decide(p *partial, place int, label uint8) bool {
	if p.accepts[place]>>label&1 == 0 {
		return false
	}
	if twin := place - r.lead - r.modulus; twin >= 0 && twin < 2*r.reach {
		if p.tied[twin] != label {
			return false
		}
		p.tied[twin] = 0
	}
	if i := place - r.lead; i >= 0 && i < 2*r.reach {
		p.tied[i] = label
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
func (r *ring) rows(p *partial) []proof.Row {
	var rows []proof.Row
	for ; p.above != nil; p = p.above {
		digits := make([]byte, r.length)
		for place := range digits {
			digits[place] = '0' + byte(p.labels>>(3*place)&7)
		}
		text, rest := string(digits), r.lead+r.modulus
		rows = append(rows, proof.Row{Turn: p.turn, Lead: text[:r.lead], Repeat: text[r.lead:rest], Rest: text[rest:]})
	}
	slices.Reverse(rows)
	return rows
}
