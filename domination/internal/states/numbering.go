package states

import (
	"cmp"
	"slices"
	"sort"

	"github.com/tropical/tropical/internal/ints"
)

// numbering is a second order for the words of a cut, in which the copies of each small matrix
// of [Halves] lie at regular offsets. A word's index in this order is its place, whereas its index
// in lexicographic order is its rank.
//
// A word is a head, the cells of the top half, and a tail. Words with one head
// are consecutive in both orders, so a table of heads and one of tails convert
// between the two. Each has about the square root of the number of words.
type numbering struct {
	words           *wordSet
	cut             int // 0 before the top half, and 1 after it
	byRank, byPlace []*head
}

// head stands for the words of a cut that have the same top half.
type head struct {
	cells       []cell
	cut         int      // as in its numbering
	tails       *wordSet // all that may follow
	rank, place int      // of the first word, in each order
	order       *permutation
}

// permutation converts between the ranks and the places of a set of tails.
type permutation struct{ places, ranks []int }

// sortedBy returns the order of ascending keys, in which ties keep their ranks.
func sortedBy(keys []int) *permutation {
	p := &permutation{places: make([]int, len(keys)), ranks: ints.UpTo[int](len(keys))}
	slices.SortStableFunc(p.ranks, func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
	for place, rank := range p.ranks {
		p.places[rank] = place
	}
	return p
}

// place returns the place for a rank. The nil permutation changes nothing.
func (p *permutation) place(rank int) int {
	if p == nil {
		return rank
	}
	return p.places[rank]
}

func (n *numbering) place(rank int) int {
	h := n.byRank[sort.Search(len(n.byRank), func(i int) bool { return n.byRank[i].rank > rank })-1]
	return h.place + h.order.places[rank-h.rank]
}

func (n *numbering) rank(place int) int {
	h := n.byPlace[sort.Search(len(n.byPlace), func(i int) bool { return n.byPlace[i].place > place })-1]
	return h.rank + h.order.ranks[place-h.place]
}

// newNumbering lists the heads of a length. They have no places yet.
func newNumbering(w *wordSet, length, cut int) *numbering {
	n := &numbering{words: w, cut: cut}
	for p := range w.prefixes(length) {
		n.byRank = append(n.byRank, &head{cells: slices.Clone(p.cells), cut: cut, tails: p.rest, rank: p.rank})
	}
	return n
}
