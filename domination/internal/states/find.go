package states

import (
	"context"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus/memory"
)

// stateFinder works out which words can occur in a valid labelling.
type stateFinder struct {
	*diagrams
	ctx     context.Context
	column  *column
	moves   [][]*move               // by row
	ahead   map[*wordSet][]*wordSet // the memoised results of forward
	checked int                     // how many nodes there were when memory was last checked
	err     error                   // once set, every result is empty and every search ends
}

// closedStates returns the states for a graph whose last column is joined to its first: the words
// that have arbitrarily long chains of predecessors and of successors.
func (f *stateFinder) closedStates() *wordSet {
	return fixedPoint(f.allWords(f.column.alphabet(), f.column.height), func(states *wordSet) *wordSet {
		cuts := f.cuts(states, states)
		return f.intersection(cuts[0], cuts[f.column.height])
	})
}

// openStates returns the states for a graph with a first and a last column: the words on a path from
// the blank word to a word in which every vertex is satisfied.
func (f *stateFinder) openStates() *wordSet {
	height := f.column.height
	blank := f.allWords([]cell{f.column.blank()}, height)
	reached := fixedPoint(blank, func(states *wordSet) *wordSet { return f.union(states, f.forward(states)[height]) })
	satisfied := slices.DeleteFunc(f.column.alphabet(), func(c cell) bool { return !c.satisfied() })
	return fixedPoint(f.intersection(reached, f.allWords(satisfied, height)), func(states *wordSet) *wordSet {
		return f.union(states, f.cuts(reached, states)[0])
	})
}

// fixedPoint applies next until the set stops changing.
func fixedPoint(w *wordSet, next func(*wordSet) *wordSet) *wordSet {
	for {
		previous := w
		if w = next(w); w == previous {
			return w
		}
	}
}

// forward returns, at index i, the words that some word of from becomes when the
// first i vertices of the next column are labelled.
func (f *stateFinder) forward(from *wordSet) []*wordSet {
	if cuts, ok := f.ahead[from]; ok {
		return cuts
	}
	cuts := make([]*wordSet, len(f.moves)+1)
	f.ahead[from] = cuts
	cuts[0] = from
	for row, moves := range f.moves {
		if f.mayContinue() {
			cuts[row+1] = image(f.diagrams, cuts[row], moves)
		}
	}
	return cuts
}

// cuts is like forward, but keeps only the words that lead to some word of to.
func (f *stateFinder) cuts(from, to *wordSet) []*wordSet {
	cuts := slices.Clone(f.forward(from))
	cuts[len(f.moves)] = f.intersection(cuts[len(f.moves)], to)
	for row, moves := range slices.Backward(f.moves) {
		if !f.mayContinue() {
			return make([]*wordSet, len(cuts))
		}
		cuts[row] = preimage(f.diagrams, cuts[row], moves, cuts[row+1])
	}
	return cuts
}

// entries counts the moves from a word of each cut to a word of the next.
func (f *stateFinder) entries(cuts []*wordSet) (count float64) {
	for row, moves := range f.moves {
		if f.mayContinue() {
			count += countMoves(cuts[row], moves, cuts[row+1])
		}
	}
	return count
}

// mayContinue is false once the search is cancelled, or once the diagrams have no room to
// double in size. That happens only for a user's rule with very irregular states.
func (f *stateFinder) mayContinue() bool {
	const bytesPerNode = 600
	if f.err == nil {
		f.err = f.ctx.Err()
	}
	if nodes := len(f.nodes); f.err == nil && nodes > f.checked+f.checked/4 {
		f.checked = nodes
		if err := memory.Check(bytesPerNode * float64(nodes)); err != nil {
			f.err = fmt.Errorf("listing the states: %w", err)
		}
	}
	return f.err == nil
}
