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

// branch returns the branch for a cell. If there is none, its rest is nil.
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

// rank returns the index of a word in the set's lexicographic order, and whether it is in the set.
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

// prefix stands for the words of a set that begin with the same cells.
type prefix struct {
	cells []cell
	rest  *wordSet // all that may follow the cells
	rank  int      // of the first of those words
}

// prefixes yields, in order, the prefixes of a given length. If that is the length of the words, they
// are the words themselves. It reuses the slice of cells.
func (w *wordSet) prefixes(length int) iter.Seq[prefix] {
	return w.prefixesOver(func(cell) bool { return true }, length)
}

// prefixesOver is [wordSet.prefixes] for the prefixes that consist of allowed cells.
func (w *wordSet) prefixesOver(allowed func(cell) bool, length int) iter.Seq[prefix] {
	return func(yield func(prefix) bool) {
		cells := make([]cell, length)
		var descend func(w *wordSet, row, rank int) bool
		descend = func(w *wordSet, row, rank int) bool {
			if row == length {
				return yield(prefix{cells, w, rank})
			}
			for _, b := range w.branches {
				if cells[row] = b.cell; allowed(b.cell) && !descend(b.rest, row+1, rank+b.rank) {
					return false
				}
			}
			return true
		}
		if w != nil {
			descend(w, 0, 0)
		}
	}
}

// runs finds the words in from that the move turns into words in to. They come in runs: the words
// of ranks source, source + 1, … become those of ranks target, target + 1, …. It calls visit for each
// run, until that returns false. The sets are the rests of words from the given row on, and the
// arguments source and target are the ranks of the first of those words.
func (mv *move) runs(from, to *wordSet, row, source, target int, visit func(source, target, length int) bool) bool {
	if from == nil || to == nil {
		return true
	}
	if from == to && row > mv.row {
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
