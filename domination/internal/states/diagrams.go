package states

import (
	"encoding/binary"
	"slices"
)

// diagrams builds sets of words, and returns the same object for equal sets (hash consing).
type diagrams struct {
	made   map[string]*words
	unions map[[2]*words]*words
	lastID int
}

// newDiagrams returns a builder that also accepts the sets of an earlier builder, whose ids
// go up to lastID. It may make a second object for one of those, which costs only time.
func newDiagrams(lastID int) *diagrams {
	return &diagrams{made: map[string]*words{}, unions: map[[2]*words]*words{}, lastID: lastID}
}

// join returns the set with the given branches, which may be empty or repeat a cell.
func (d *diagrams) join(branches []branch) *words {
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
		merged[i].rank, size = int(size), size+b.rest.size
		for _, field := range [...]uint64{uint64(b.cell.gives), uint64(b.cell.needs.number), uint64(b.rest.id)} {
			key = binary.AppendUvarint(key, field)
		}
	}
	w := d.made[string(key)]
	if w == nil {
		d.lastID++
		w = &words{id: d.lastID, branches: merged, size: size}
		d.made[string(key)] = w
	}
	return w
}

// over returns every word of a length over some cells.
func (d *diagrams) over(cells []cell, length int) *words {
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

func (d *diagrams) union(a, b *words) *words {
	if a == nil || a == b {
		return b
	}
	if b == nil {
		return a
	}
	both, ok := d.unions[[2]*words{a, b}]
	if !ok {
		both = d.join(slices.Concat(a.branches, b.branches))
		d.unions[[2]*words{a, b}] = both
	}
	return both
}

func (d *diagrams) intersection(a, b *words) *words { return d.sources(a, nil, b) }

// image returns the words to which the moves of one row take those of from. It
// passes just once through the rows above those that they touch.
func (d *diagrams) image(from *words, moves []*move) *words {
	type visit struct {
		*words
		*move // nil above the first row that the moves touch, where they all do the same
	}
	known := map[visit]*words{}
	var walk func(w *words, row int, mv *move) *words
	walk = func(w *words, row int, mv *move) *words {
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
	if chosen == nil && len(moves) > 0 && (row >= moves[0].row-1 || moves[0].closesRing(moves[0].row)) {
		return moves
	}
	return []*move{chosen}
}

// pairing is a step of a walk through two sets at once, with a move as in image.
type pairing struct {
	from, to *words
	*move
}

// countMoves returns in how many ways one of the moves of a row takes a word of
// from into to.
func countMoves(from *words, moves []*move, to *words) float64 {
	known := map[pairing]float64{}
	var walk func(from, to *words, row int, mv *move) float64
	walk = func(from, to *words, row int, mv *move) float64 {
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

// sources returns the words of from that one of the moves of a row takes into to.
// An empty list of moves stands for leaving each word as it is.
func (d *diagrams) sources(from *words, moves []*move, to *words) *words {
	known := map[pairing]*words{}
	var walk func(from, to *words, row int, mv *move) *words
	walk = func(from, to *words, row int, mv *move) *words {
		if from == nil || to == nil {
			return nil
		}
		if from == to && (len(moves) == 0 || (mv != nil && mv.leavesAlone(row))) {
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

// erased returns the words of w with the zero cell in the rows from first to before end.
func (d *diagrams) erased(w *words, first, end int) *words {
	known := map[*words]*words{}
	var walk func(w *words, row int) *words
	walk = func(w *words, row int) *words {
		if w == nil || row >= end {
			return w
		}
		image, ok := known[w]
		if !ok {
			branches := make([]branch, len(w.branches))
			for i, b := range w.branches {
				if branches[i].rest = walk(b.rest, row+1); row < first {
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
