package states

// This file finds the copies of the small matrices that make up [Halves]. A word is split into a head,
// the cells of the top half, and a tail. Labelling the top half of a column leaves the tail untouched.
// Labelling the bottom half leaves most of the head untouched.
//
// Not every head can be combined with every tail, so the copies are not all alike. The values of the
// untouched cells are therefore grouped into classes, and each class becomes one block of copies. The
// words are also given a new order, in which the copies within a block differ only by a shift. A word's
// index in that order is its place. Two cuts are numbered in this way: the words before the top half
// is labelled, and the words after it.

import "slices"

// class is a set of values, its members, for the cells that one half of a column leaves
// untouched. Every member can be combined with the same cells in the other rows. So the
// half acts as the same small matrix for each member, only at a different position.
type class struct {
	cells  []cell // of the first member
	origin [2]int // for a class of heads, the place in each cut at which the first member's words begin
	// For each cut, how far each member's words lie beyond the first member's.
	shifts [2][]int
}

// tailKinds partitions the tails of some heads. Two tails are of the same kind if they can
// follow exactly the same heads.
type tailKinds struct {
	all    *wordSet
	length int
	kinds  []int // by rank in all
}

// classifyTails returns the kinds of the tails, and a class for each kind. It orders the tails of
// each head by kind. So if the first member of a class is at some place, the others are at the next places.
func (d *diagrams) classifyTails(heads []*head, length int) (*tailKinds, []*class) {
	t := &tailKinds{length: length}
	var sets []*wordSet // the different sets of tails, in the order of the heads
	orders := map[*wordSet]*permutation{}
	for _, h := range heads {
		if _, seen := orders[h.tails]; !seen {
			orders[h.tails] = nil
			sets, t.all = append(sets, h.tails), d.union(t.all, h.tails)
		}
	}
	// Partition refinement: two tails have the same kind if each set so far holds both or neither.
	t.kinds = make([]int, int(t.all.count()))
	refined := interner[[2]int]{}
	for i, set := range sets {
		for tail := range set.prefixes(length) {
			rank, _ := t.all.rank(tail.cells)
			t.kinds[rank] = refined.id([2]int{t.kinds[rank], i})
		}
	}
	for _, h := range heads {
		if orders[h.tails] == nil {
			orders[h.tails] = t.order(h.tails)
		}
		h.order = orders[h.tails]
	}
	classes := classList{byKind: map[int]*class{}}
	for tail := range t.all.prefixes(length) {
		c := classes.of(t.kinds[tail.rank], tail.cells, [2]int{})
		shift := len(c.shifts[0])
		c.shifts[0], c.shifts[1] = append(c.shifts[0], shift), append(c.shifts[1], shift)
	}
	return t, classes.inOrder
}

// order sorts some of the tails by kind.
func (t *tailKinds) order(tails *wordSet) *permutation {
	var kinds []int
	for tail := range tails.prefixes(t.length) {
		rank, _ := t.all.rank(tail.cells)
		kinds = append(kinds, t.kinds[rank])
	}
	return sortedBy(kinds)
}

// classifyHeads gives the heads their places. A head's inner cells are those that
// the bottom half leaves alone. Heads with the same inner cells become neighbours,
// and inner cells share a class if the same outer cells and tails complete them.
// So all members of a class fill a range of places in the same way.
func classifyHeads(cuts [2]*numbering, untouched span) []*class {
	// A completion is the rest of a head, with its tails. The kind of some inner cells is the id of
	// their list of completions. A list is interned one element at a time, with the id of the earlier part.
	type completion struct {
		earlier, cut int
		top, bottom  cell
		tails        *wordSet
	}
	inner := func(h *head) []cell { return h.cells[untouched.first:untouched.end] }
	heads := slices.Concat(cuts[0].byRank, cuts[1].byRank)
	slices.SortStableFunc(heads, func(a, b *head) int { return slices.CompareFunc(inner(a), inner(b), compareCells) })
	classes := classList{byKind: map[int]*class{}}
	var next [2]int // the first free place of each cut
	kinds := interner[completion]{}
	for len(heads) > 0 {
		cells, start, kind := inner(heads[0]), next, 0
		for ; len(heads) > 0 && slices.Equal(inner(heads[0]), cells); heads = heads[1:] {
			h := heads[0]
			h.place = next[h.cut]
			next[h.cut] += int(h.tails.count())
			cuts[h.cut].byPlace = append(cuts[h.cut].byPlace, h)
			outer := completion{earlier: kind, cut: h.cut, bottom: h.cells[untouched.end], tails: h.tails}
			if untouched.first > 0 {
				outer.top = h.cells[0]
			}
			kind = kinds.id(outer)
		}
		c := classes.of(kind, cells, start)
		for cut := range c.shifts {
			c.shifts[cut] = append(c.shifts[cut], start[cut]-c.origin[cut])
		}
	}
	return classes.inOrder
}

// interner numbers values from 1, in the order in which they first appear.
type interner[T comparable] map[T]int

func (in interner[T]) id(value T) int {
	if in[value] == 0 {
		in[value] = len(in) + 1
	}
	return in[value]
}

// classList holds classes by their kinds.
type classList struct {
	inOrder []*class
	byKind  map[int]*class
}

// of returns the class of a kind. If it is new, the other arguments describe its first member.
func (l *classList) of(kind int, cells []cell, origin [2]int) *class {
	if l.byKind[kind] == nil {
		l.byKind[kind] = &class{cells: slices.Clone(cells), origin: origin}
		l.inOrder = append(l.inOrder, l.byKind[kind])
	}
	return l.byKind[kind]
}
