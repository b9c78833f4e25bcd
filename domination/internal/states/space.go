package states

import (
	"cmp"
	"context"
	"iter"
	"slices"
)

// Shape is a family of graphs, and the rule that their labellings obey.
type Shape struct {
	Labels []Label
	Height int  // the number of vertices in a column
	Ring   bool // each column is a cycle
	Closed bool // the last column is joined to the first
}

// Space is the states of a column that occur in some valid labelling, numbered
// in the lexicographic order of their words. Its counts are floats so that they
// cannot overflow; they are exact for all that could be stored.
type Space struct {
	column  *column
	moves   [][]*move  // by row
	cuts    []*wordSet // the words before each row is labelled, and after the last
	entries float64    // in all the factors
	lastID  int        // of the diagrams that made the cuts

	symmetries []symmetry
}

// Find derives the states of a shape. It stores none of them, so its cost grows
// with the nodes of the diagrams: for most rules, as a low power of the height.
func Find(ctx context.Context, shape Shape) (*Space, error) {
	f := stateFinder{diagrams: newDiagrams(0), ctx: ctx, column: newColumn(shape), ahead: map[*wordSet][]*wordSet{}}
	for row := range shape.Height {
		f.moves = append(f.moves, f.column.moves(row))
	}
	find := f.openStates
	if shape.Closed {
		find = f.closedStates
	}
	states := find()
	cuts := f.cuts(states, states)
	cuts[0], cuts[shape.Height] = states, states
	entries := f.entries(cuts)
	if f.err != nil {
		return nil, f.err
	}
	return &Space{column: f.column, moves: f.moves, cuts: cuts, entries: entries, lastID: f.lastID, symmetries: symmetriesOf(shape)}, nil
}

// Count returns the number of states.
func (s *Space) Count() float64 { return s.cuts[0].count() }

// Entries returns the number of entries in all the factors.
func (s *Space) Entries() float64 { return s.entries }

// Widest returns the size of the largest cut.
func (s *Space) Widest() float64 {
	return slices.MaxFunc(s.cuts, func(a, b *wordSet) int { return cmp.Compare(a.count(), b.count()) }).count()
}

// Columns returns the total number of columns of the factors, which is also that of their rows.
func (s *Space) Columns() (count float64) {
	for _, cut := range s.cuts[1:] {
		count += cut.count()
	}
	return count
}

// Cells returns how many different cells a finished column might hold.
func Cells(shape Shape) int { return len(newColumn(shape).alphabet()) }

// Word describes a state by a digit for each row: the index of its cell among all cells.
func (s *Space) Word(state int) []int {
	alphabet, digits := s.column.alphabet(), make([]int, s.column.height)
	for row, c := range s.cuts[0].word(state) {
		digits[row] = slices.Index(alphabet, c)
	}
	return digits
}

// Blank returns the state before the first column of a path.
func (s *Space) Blank() int {
	state, _ := s.cuts[0].rank(slices.Repeat([]cell{s.column.blank()}, s.column.height))
	return state
}

// Finished yields the states in which a path may end, since no vertex needs
// anything more.
func (s *Space) Finished() iter.Seq[int] {
	return func(yield func(int) bool) {
		for word := range s.cuts[0].prefixesOver(cell.satisfied, s.column.height) {
			if !yield(word.rank) {
				return
			}
		}
	}
}
