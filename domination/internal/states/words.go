package states

import "iter"

// wordSet is a set of words of one length, as a multi-valued decision diagram: each branch is
// a first cell and the set of what may follow it. Equal sets are one object, and
// nil is the empty set. Billions of states take a few hundred nodes, so they can
// be counted before anything is allocated and numbered without a hash table.
type wordSet struct {
	id       int
	branches []branch // in the order of their cells
	size     float64  // a float cannot overflow; ranks are used only for sets that fit in memory, where it is exact
}

type branch struct {
	cell cell
	rest *wordSet
	rank int // the number of words in the earlier branches
}

// emptyWord is the set that holds the word of length 0.
var emptyWord = &wordSet{size: 1}

func (w *wordSet) count() float64 {
	if w == nil {
		return 0
	}
	return w.size
}

func (w *wordSet) branch(c cell) branch {
	if w != nil {
		for _, b := range w.branches {
			if b.cell == c {
				return b
			}
		}
	}
	return branch{}
}

// rank returns the place of a word in the set's order, and whether it is there.
func (w *wordSet) rank(word []cell) (rank int, ok bool) {
	for _, c := range word {
		b := w.branch(c)
		rank, w = rank+b.rank, b.rest
	}
	return rank, w != nil
}

// word returns the word of a given rank.
func (w *wordSet) word(rank int) (word []cell) {
	for w != emptyWord {
		i := len(w.branches) - 1
		for w.branches[i].rank > rank {
			i--
		}
		word, rank, w = append(word, w.branches[i].cell), rank-w.branches[i].rank, w.branches[i].rest
	}
	return word
}

// all yields the words in order, with their ranks, in a slice that it reuses.
func (w *wordSet) all(length int) iter.Seq2[int, []cell] {
	return func(yield func(int, []cell) bool) {
		word := make([]cell, length)
		var walk func(w *wordSet, row, rank int) bool
		walk = func(w *wordSet, row, rank int) bool {
			for _, b := range w.branches {
				if word[row] = b.cell; !walk(b.rest, row+1, rank+b.rank) {
					return false
				}
			}
			return w != emptyWord || yield(rank, word)
		}
		if w != nil {
			walk(w, 0, 0)
		}
	}
}

// runs calls visit for each run of consecutive words of from, starting at rank
// source, that a move takes to consecutive words of to, until it returns false.
func (mv *move) runs(from, to *wordSet, row, source, target int, visit func(source, target, length int) bool) bool {
	if from == nil || to == nil {
		return true
	}
	if from == to && mv.leavesAlone(row) {
		return visit(source, target, int(from.size))
	}
	for _, b := range from.branches {
		if c, ok := mv.rewrite(row, b.cell); ok {
			if next := to.branch(c); !mv.runs(b.rest, next.rest, row+1, source+b.rank, target+next.rank, visit) {
				return false
			}
		}
	}
	return true
}
