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
	moves   [][]*move           // by row
	ahead   map[*words][]*words // what forward has returned
	checked int                 // how many nodes there were when memory was last checked
	err     error               // once set, every result is empty and every search ends
}

// closedStates returns the words that have arbitrarily long chains of predecessors and of successors.
func (f *stateFinder) closedStates() *words {
	return fixedPoint(f.over(f.column.alphabet(), f.column.height), func(states *words) *words {
		cuts := f.cuts(states, states)
		return f.intersection(cuts[0], cuts[f.column.height])
	})
}

// openStates returns the blank word, and those on a path from it to a last column.
func (f *stateFinder) openStates() *words {
	height := f.column.height
	blank := f.over([]cell{f.column.blank()}, height)
	reached := fixedPoint(blank, func(states *words) *words { return f.union(states, f.forward(states)[height]) })
	satisfied := slices.DeleteFunc(f.column.alphabet(), func(c cell) bool { return !c.satisfied() })
	return fixedPoint(f.intersection(reached, f.over(satisfied, height)), func(states *words) *words {
		return f.union(states, f.cuts(reached, states)[0])
	})
}

func fixedPoint(w *words, next func(*words) *words) *words {
	for {
		previous := w
		if w = next(w); w == previous {
			return w
		}
	}
}

// forward returns, at index i, the words that some word of from becomes when the
// first i vertices of the next column are decided.
func (f *stateFinder) forward(from *words) []*words {
	if cuts, ok := f.ahead[from]; ok {
		return cuts
	}
	cuts := make([]*words, len(f.moves)+1)
	f.ahead[from] = cuts
	cuts[0] = from
	for row, moves := range f.moves {
		if f.mayContinue() {
			cuts[row+1] = f.image(cuts[row], moves)
		}
	}
	return cuts
}

// cuts is forward, without the words that lead to no word of to.
func (f *stateFinder) cuts(from, to *words) []*words {
	cuts := slices.Clone(f.forward(from))
	cuts[len(f.moves)] = f.intersection(cuts[len(f.moves)], to)
	for row, moves := range slices.Backward(f.moves) {
		if !f.mayContinue() {
			return make([]*words, len(cuts))
		}
		cuts[row] = f.sources(cuts[row], moves, cuts[row+1])
	}
	return cuts
}

// entries counts the moves from a word of each cut to a word of the next.
func (f *stateFinder) entries(cuts []*words) (count float64) {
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
	if nodes := len(f.made); f.err == nil && nodes > f.checked+f.checked/4 {
		f.checked = nodes
		if err := memory.Check(bytesPerNode * float64(nodes)); err != nil {
			f.err = fmt.Errorf("listing the states: %w", err)
		}
	}
	return f.err == nil
}
