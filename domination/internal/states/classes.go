package states

import "slices"

// class is a set of values, its members, for the cells that one half of a column leaves
// untouched. Every member can be combined with the same cells in the other rows. So the
// half acts as the same small matrix for each member, only at a different position.
type class struct {
	cells []cell // of the first member
	// For each cut, how far each member's words lie beyond the first member's.
	shifts [2][]int
}

// classifyTails groups the tails that can follow exactly the same heads, and
// orders the tails of each head by class. So if the first member of a class is at
// some place, the others are at the next places. The function returns the key of
// that order.
func (d *diagrams) classifyTails(heads []*head, length int) ([]*class, func(tail []cell) int) {
	var sets []*wordSet
	var every *wordSet
	orders := map[*wordSet]*permutation{}
	for _, h := range heads {
		if _, ok := orders[h.tails]; !ok {
			orders[h.tails] = nil
			sets, every = append(sets, h.tails), d.union(every, h.tails)
		}
	}
	// Partition refinement: two tails have the same kind if each set so far holds both or neither.
	kinds, kindOf := interner[[2]int]{}, make([]int, int(every.count()))
	members := make([][]int, len(sets)) // as ranks among every tail
	for i, set := range sets {
		for _, tail := range set.all(length) {
			rank, _ := every.rank(tail)
			members[i], kindOf[rank] = append(members[i], rank), kinds.id([2]int{kindOf[rank], i})
		}
	}
	for i, set := range sets {
		keys := make([]int, len(members[i]))
		for j, rank := range members[i] {
			keys[j] = kindOf[rank]
		}
		orders[set] = sortedBy(keys)
	}
	for _, h := range heads {
		h.order = orders[h.tails]
	}
	var classes classList
	for rank, tail := range every.all(length) {
		c := classes.of(kindOf[rank], tail)
		shift := len(c.shifts[0])
		c.shifts[0], c.shifts[1] = append(c.shifts[0], shift), append(c.shifts[1], shift)
	}
	return classes.inOrder, func(tail []cell) int {
		rank, _ := every.rank(tail)
		return kindOf[rank]
	}
}

// classifyHeads gives the heads their places. A head's inner cells are those that
// the bottom half leaves alone. Heads with the same inner cells become neighbours,
// and inner cells share a class if the same outer cells and tails complete them.
// So all members of a class fill a stretch of places in the same way.
func classifyHeads(cuts [2]*numbering, untouched span) []*class {
	// A list of completions is numbered link by link: earlier is the number so far.
	type completion struct {
		earlier, cut int
		top, bottom  cell
		tails        *wordSet
	}
	inner := func(h *head) []cell { return h.cells[untouched.first:untouched.end] }
	heads := slices.Concat(cuts[0].byRank, cuts[1].byRank)
	slices.SortStableFunc(heads, func(a, b *head) int { return slices.CompareFunc(inner(a), inner(b), compareCells) })
	var classes classList
	var next [2]int // the first free place of each cut
	kinds, origins := interner[completion]{}, map[*class][2]int{}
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
		c := classes.of(kind, cells)
		if len(c.shifts[0]) == 0 {
			origins[c] = start
		}
		for cut := range c.shifts {
			c.shifts[cut] = append(c.shifts[cut], start[cut]-origins[c][cut])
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

// of returns the class of a kind. If it is new, the cells are its first member.
func (l *classList) of(kind int, cells []cell) *class {
	if l.byKind == nil {
		l.byKind = map[int]*class{}
	}
	if l.byKind[kind] == nil {
		l.byKind[kind] = &class{cells: slices.Clone(cells)}
		l.inOrder = append(l.inOrder, l.byKind[kind])
	}
	return l.byKind[kind]
}
