package states

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tropical/tropical/internal/ints"
)

// cell is all that the unlabelled vertices need to know about a labelled one: what it
// gives them, and what it still needs from them. Different labels share a cell if both
// are the same, which keeps the number of states small.
type cell struct {
	gives int  // an index into [needs.offers]
	needs need // from its unlabelled neighbours
}

// compareCells orders cells by descending offer, and then by ascending need. For
// 2-domination that is the paper's 0, 1, 2.
func compareCells(a, b cell) int {
	return cmp.Or(b.gives-a.gives, int(a.needs.number-b.needs.number))
}

// satisfied reports whether the vertex needs nothing more.
func (c cell) satisfied() bool { return c.needs.met }

// column knows how one column of cells turns into the next, a vertex at a time.
type column struct {
	*needs
	labels []Label
	height int
	ring   bool // the column is a cycle
}

func newColumn(shape Shape) *column {
	return &column{needs: newNeeds(shape.Labels), labels: shape.Labels, height: shape.Height, ring: shape.Ring}
}

// newCell returns the cell of a vertex that has a label, and has received some offers.
func (c *column) newCell(label int, received ...int) cell {
	placed := cell{slices.Index(c.offers, c.labels[label].Gives), c.first[label]}
	for _, offer := range received {
		placed.needs = c.after[placed.needs.number][offer]
	}
	return placed
}

// blank is the cell of the imaginary column before the first column of a path. It gives
// nothing and needs nothing.
func (c *column) blank() cell { return cell{c.nothing, c.unconstrained} }

// alphabet lists, in order, the cells that a finished column might hold: those
// that wait only for their neighbour in the next column.
func (c *column) alphabet() []cell {
	cells := map[cell]bool{}
	for label := range c.labels {
		cells[c.newCell(label)] = true
	}
	for range degree - 1 {
		later := map[cell]bool{}
		for old := range cells {
			for _, needs := range c.after[old.needs.number] {
				if needs != unsatisfiable {
					later[cell{old.gives, needs}] = true
				}
			}
		}
		cells = later
	}
	cells[c.blank()] = true
	return slices.SortedFunc(maps.Keys(cells), compareCells)
}

// move gives one label to the vertex in one row, and applies only to words in which its
// labelled neighbours give exactly the offers below. It changes at most three cells of
// a word, each independently of the others.
type move struct {
	*column
	row, label int
	// The offers of the labelled neighbours: the old cell in this row, the cell above, and
	// the cell in row 0 if this is the last row of a ring. An absent neighbour offers nothing.
	left, above, top int
	placed           cell // of the new vertex
}

// moves lists the ways to label the vertex in a row.
func (c *column) moves(row int) []*move {
	offers := ints.UpTo[int](len(c.offers))
	aboves, tops := []int{c.nothing}, []int{c.nothing}
	if row > 0 {
		aboves = offers
	}
	if c.closesRing(row) {
		tops = offers
	}
	var moves []*move
	for label := range c.labels {
		for _, left := range offers {
			for _, above := range aboves {
				for _, top := range tops {
					received := []int{left, above, top}[:degree-c.awaited(row)] // the offers left out are all c.nothing
					if placed := c.newCell(label, received...); placed.needs != unsatisfiable {
						moves = append(moves, &move{c, row, label, left, above, top, placed})
					}
				}
			}
		}
	}
	return moves
}

func (c *column) closesRing(row int) bool { return c.ring && row == c.height-1 }

// awaited counts the neighbours that are labelled after the vertex in a row.
func (c *column) awaited(row int) int {
	count := 1 // in the next column
	if row < c.height-1 {
		count++
	}
	if c.ring && row == 0 {
		count++
	}
	return count
}

// rewrite returns what the cell in a row becomes, or false if the move does not
// apply or leaves the cell unsatisfiable.
func (mv *move) rewrite(row int, old cell) (cell, bool) {
	rest := mv.after[old.needs.number][mv.placed.gives]
	var expected int
	switch {
	case row == mv.row:
		return mv.placed, old.gives == mv.left && rest != unsatisfiable
	case row == mv.row-1:
		expected = mv.above
	case row == 0 && mv.closesRing(mv.row):
		expected = mv.top
	default:
		return old, true
	}
	return cell{old.gives, rest}, old.gives == expected && rest != unsatisfiable
}

// touched returns the rows that the move may rewrite: its own and the one above. The last move
// on a ring also rewrites row 0.
func (mv *move) touched() span {
	if mv.closesRing(mv.row) {
		return span{0, mv.row + 1}
	}
	return span{max(0, mv.row-1), mv.row + 1}
}

func (mv *move) cost() int { return mv.labels[mv.label].Cost }

// apply writes the word after the move to next, and reports whether there is one.
func (mv *move) apply(next, word []cell) bool {
	for row, old := range word {
		var ok bool
		if next[row], ok = mv.rewrite(row, old); !ok {
			return false
		}
	}
	return true
}
