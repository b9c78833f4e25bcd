package states

import (
	"encoding/binary"
	"slices"
)

// diagrams builds sets of words, and returns the same object for equal sets (hash consing).
//
// The words of a set have one length, so a node determines its row. That is why the
// traversals below can remember their results by node alone.
type diagrams struct {
	made   map[string]*wordSet
	unions map[[2]*wordSet]*wordSet
	lastID int
}

// newDiagrams returns a builder that also accepts the sets of an earlier builder, whose ids
// go up to lastID. It may make a second object for one of those, which costs only time.
func newDiagrams(lastID int) *diagrams {
	return &diagrams{made: map[string]*wordSet{}, unions: map[[2]*wordSet]*wordSet{}, lastID: lastID}
}

// join returns the set with the given branches. It drops those whose rest is nil, and merges
// those with equal cells. It overwrites the slice, and may keep it.
func (d *diagrams) join(branches []branch) *wordSet {
	branches = slices.DeleteFunc(branches, func(b branch) bool { return b.rest == nil })
	slices.SortFunc(branches, func(a, b branch) int { return compareCells(a.cell, b.cell) })
	merged := branches[:0]
	for _, b := range branches {
		if last := len(merged) - 1; last >= 0 && merged[last].cell == b.cell {
			merged[last].rest = d.union(merged[last].rest, b.rest)
		} else {
			merged = append(merged, b)
		}
	}
	if len(merged) == 0 {
		return nil
	}
	key, size := make([]byte, 0, 64), 0.0
	for i, b := range merged {
		merged[i].rank = int(size)
		size += b.rest.size
		for _, field := range [...]uint64{uint64(b.cell.gives), uint64(b.cell.needs.number), uint64(b.rest.id)} {
			key = binary.AppendUvarint(key, field)
		}
	}
	w := d.made[string(key)]
	if w == nil {
		d.lastID++
		w = &wordSet{id: d.lastID, branches: merged, size: size}
		d.made[string(key)] = w
	}
	return w
}

// allWords returns the set of all words of the given length over an alphabet of cells.
func (d *diagrams) allWords(cells []cell, length int) *wordSet {
	w := emptyWord
	for range length {
		branches := make([]branch, len(cells))
		for i, c := range cells {
			branches[i] = branch{cell: c, rest: w}
		}
		w = d.join(branches)
	}
	return w
}

func (d *diagrams) union(a, b *wordSet) *wordSet {
	if a == nil || a == b {
		return b
	}
	if b == nil {
		return a
	}
	both, ok := d.unions[[2]*wordSet{a, b}]
	if !ok {
		both = d.join(slices.Concat(a.branches, b.branches))
		d.unions[[2]*wordSet{a, b}] = both
	}
	return both
}

func (d *diagrams) intersection(a, b *wordSet) *wordSet { return d.preimage(a, []*move{nil}, b) }

// image returns the image of a set under the moves of one row. The rows above the first
// one that the moves touch are traversed once for all of them.
func (d *diagrams) image(from *wordSet, moves []*move) *wordSet {
	type visit struct {
		*wordSet
		*move // nil above the first row that the moves touch, where they all do the same
	}
	known := map[visit]*wordSet{}
	var walk func(w *wordSet, row int, mv *move) *wordSet
	walk = func(w *wordSet, row int, mv *move) *wordSet {
		if w == nil || (mv != nil && mv.leavesAlone(row)) {
			return w
		}
		image, ok := known[visit{w, mv}]
		if !ok {
			var branches []branch
			for _, mv := range choices(moves, mv, row) {
				for _, b := range w.branches {
					if c, ok := mv.rewrite(row, b.cell); ok {
						branches = append(branches, branch{cell: c, rest: walk(b.rest, row+1, mv)})
					}
				}
			}
			image = d.join(branches)
			known[visit{w, mv}] = image
		}
		return image
	}
	if len(moves) == 0 {
		return nil
	}
	return walk(from, 0, nil)
}

// choices returns the moves that a traversal must try in a row. If it has already chosen
// a move, that is the only one. Otherwise it must choose among all of them at the first
// row that they touch; above that row it continues with nil, which changes nothing.
func choices(moves []*move, chosen *move, row int) []*move {
	if chosen == nil && moves[0] != nil && row >= moves[0].firstRowTouched() {
		return moves
	}
	return []*move{chosen}
}

// pairing is a step of a walk through two sets at once, with a move as in image.
type pairing struct {
	from, to *wordSet
	*move
}

// countMoves counts the pairs of a word in the set from and a move that takes it into the set to.
func countMoves(from *wordSet, moves []*move, to *wordSet) float64 {
	known := map[pairing]float64{}
	var walk func(from, to *wordSet, row int, mv *move) float64
	walk = func(from, to *wordSet, row int, mv *move) float64 {
		if from == nil || to == nil || len(moves) == 0 {
			return 0
		}
		if from == to && mv != nil && mv.leavesAlone(row) {
			return from.size
		}
		count, ok := known[pairing{from, to, mv}]
		if !ok {
			for _, mv := range choices(moves, mv, row) {
				for _, b := range from.branches {
					if c, ok := mv.rewrite(row, b.cell); ok {
						count += walk(b.rest, to.branch(c).rest, row+1, mv)
					}
				}
			}
			known[pairing{from, to, mv}] = count
		}
		return count
	}
	return walk(from, to, 0, nil)
}

// preimage returns the words in the set from that some move takes into the set to. The
// moves are those of one row, or else the single nil move, which changes nothing.
func (d *diagrams) preimage(from *wordSet, moves []*move, to *wordSet) *wordSet {
	known := map[pairing]*wordSet{}
	var walk func(from, to *wordSet, row int, mv *move) *wordSet
	walk = func(from, to *wordSet, row int, mv *move) *wordSet {
		if from == nil || to == nil || len(moves) == 0 {
			return nil
		}
		if from == to && (moves[0] == nil || (mv != nil && mv.leavesAlone(row))) {
			return from
		}
		kept, ok := known[pairing{from, to, mv}]
		if !ok {
			var branches []branch
			for _, mv := range choices(moves, mv, row) {
				for _, b := range from.branches {
					if c, ok := mv.rewrite(row, b.cell); ok {
						branches = append(branches, branch{cell: b.cell, rest: walk(b.rest, to.branch(c).rest, row+1, mv)})
					}
				}
			}
			kept = d.join(branches)
			known[pairing{from, to, mv}] = kept
		}
		return kept
	}
	return walk(from, to, 0, nil)
}

// erased projects a set: it replaces the cells in the rows [first, end) by the zero cell.
func (d *diagrams) erased(w *wordSet, first, end int) *wordSet {
	known := map[*wordSet]*wordSet{}
	var walk func(w *wordSet, row int) *wordSet
	walk = func(w *wordSet, row int) *wordSet {
		if w == nil || row >= end {
			return w
		}
		image, ok := known[w]
		if !ok {
			branches := make([]branch, len(w.branches))
			for i, b := range w.branches {
				branches[i].rest = walk(b.rest, row+1)
				if row < first {
					branches[i].cell = b.cell
				}
			}
			image = d.join(branches)
			known[w] = image
		}
		return image
	}
	return walk(w, 0)
}
