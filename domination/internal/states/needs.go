package states

// This file works out what a labelled vertex still needs from its unlabelled neighbours. Each
// neighbour makes it an offer, and the rule says which sums of four offers satisfy it. Its need is the
// set of sums, from the neighbours that it still waits for, that would do so.
//
// In 2-domination, for example, a member of the set offers 1 and any other vertex 0. A vertex outside
// the set that has received 1, and waits for two more neighbours, has the need {1, 2}. After a further
// offer of 0 it has the need {1}, and after an offer of 1 it has {0, 1}.

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// Counters is what one vertex offers to a neighbour, or the sum of such offers.
// Most rules use only the first counter.
type Counters [8]int8

func (a Counters) plus(b Counters) Counters {
	for i := range a {
		a[i] += b[i]
	}
	return a
}

func compareCounters(a, b Counters) int { return slices.Compare(a[:], b[:]) }

// Label is one choice for a vertex: its cost, what it gives each neighbour, and
// whether the sum of what they give satisfies it.
type Label struct {
	Cost      int
	Gives     Counters
	Satisfied func(received Counters) bool
}

// degree is the number of neighbours of a vertex. One that is absent counts as offering nothing.
const degree = 4

// need describes a vertex that is waiting for some of its neighbours to be labelled. It
// stands for the set of total offers from those neighbours that would satisfy the vertex.
// Needs that wait for equally many neighbours are numbered from the largest set to the smallest.
type need struct {
	number int32 // from 1
	met    bool  // the set holds the sum 0, so no further offer is required
}

// unsatisfiable is the empty set.
var unsatisfiable need

// needs is an automaton that follows a vertex as it receives one offer after another. It is
// minimal: two vertices have the same need if and only if no later offers can tell them apart.
type needs struct {
	offers        []Counters // in ascending order; elsewhere an offer is an index into these
	nothing       int        // the offer of an absent neighbour
	first         []need     // by label, before any offer
	after         [][]need   // by the number of a need, and the offer that it receives
	unconstrained need       // awaits one neighbour, and takes any offer
}

// sumSet has a byte, '0' or '1', for each sum of a list in descending order.
type sumSet string

func newNeeds(labels []Label) *needs {
	n := &needs{offers: []Counters{{}}}
	for _, label := range labels {
		n.offers = append(n.offers, label.Gives)
	}
	slices.SortFunc(n.offers, compareCounters)
	n.offers = slices.Compact(n.offers)
	n.nothing = slices.Index(n.offers, Counters{})
	n.after = [][]need{make([]need, len(n.offers))} // an unsatisfiable need stays so

	sums := n.sums()
	var sets []sumSet
	for _, label := range labels {
		sets = append(sets, setOf(len(sums[degree]), func(i int) bool { return label.Satisfied(sums[degree][i]) }))
	}
	known := n.number(sets, sums[degree])
	for _, set := range sets {
		n.first = append(n.first, known[set])
	}
	// Invariant: known holds every need that awaits so many neighbours.
	for awaited := degree; awaited > 0; awaited-- {
		known = n.advance(known, sums[awaited], sums[awaited-1])
		if awaited-1 == 1 {
			n.unconstrained = known[everything(len(sums[1]))]
		}
	}
	return n
}

// sums lists, at index k and in descending order, what k neighbours can offer.
func (n *needs) sums() (sums [degree + 1][]Counters) {
	sums[0] = []Counters{{}}
	for k := range degree {
		found := map[Counters]bool{}
		for _, sum := range sums[k] {
			for _, offer := range n.offers {
				found[sum.plus(offer)] = true
			}
		}
		sums[k+1] = slices.SortedFunc(maps.Keys(found), descending)
	}
	return sums
}

func descending(a, b Counters) int { return compareCounters(b, a) }

// advance records what each known need becomes on each offer, and returns the new
// needs. The known needs are subsets of sums, and the new ones are subsets of laterSums.
func (n *needs) advance(known map[sumSet]need, sums, laterSums []Counters) map[sumSet]need {
	type step struct {
		from  need
		offer int
	}
	results := map[step]sumSet{}
	for offer, offered := range n.offers {
		places := make([]int, len(laterSums)) // of offered + laterSums[i] among sums
		for i, later := range laterSums {
			places[i], _ = slices.BinarySearchFunc(sums, offered.plus(later), descending)
		}
		for set, from := range known {
			results[step{from, offer}] = setOf(len(places), func(i int) bool { return set[places[i]] == '1' })
		}
	}
	next := n.number(append(slices.Collect(maps.Values(results)), everything(len(laterSums))), laterSums)
	for s, set := range results {
		n.after[s.from.number][s.offer] = next[set]
	}
	return next
}

// number makes a need of each set except the empty one. Their order decides the order of
// the states, on which users' checkpoints depend: it must never change.
func (n *needs) number(sets []sumSet, sums []Counters) map[sumSet]need {
	size := func(set sumSet) int { return strings.Count(string(set), "1") }
	sets = slices.SortedFunc(slices.Values(sets), func(a, b sumSet) int { return cmp.Or(size(b)-size(a), cmp.Compare(a, b)) })
	numbered, zero := map[sumSet]need{}, slices.Index(sums, Counters{})
	for _, set := range slices.Compact(sets) {
		if size(set) > 0 {
			numbered[set] = need{number: int32(len(n.after)), met: set[zero] == '1'}
			n.after = append(n.after, make([]need, len(n.offers)))
		}
	}
	return numbered
}

func setOf(sums int, has func(i int) bool) sumSet {
	set := make([]byte, sums)
	for i := range set {
		set[i] = '0'
		if has(i) {
			set[i] = '1'
		}
	}
	return sumSet(set)
}

func everything(sums int) sumSet { return sumSet(strings.Repeat("1", sums)) }
