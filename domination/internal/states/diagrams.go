package states

// This file has the operations on sets of words. A word describes one column of a graph by a
// cell, a small value, for each row. There may be billions of words, so a set of them is stored as
// a multi-valued decision diagram, of type [wordSet]. Each node has a branch for every cell with which
// a word can begin, and the branch leads to the node for the rest of those words. Equal sets share
// one node. For example, the set {aa, ab, ba, bb, ca} has four nodes:
//
//	root ─┬─ a, b ──→ {a, b} ── a, b ──┬─→ emptyWord
//	      └─ c ─────→ {a}    ── a ─────┘
//
// The last node, emptyWord, is the set that holds only the word of length 0. The empty set is nil.
//
// Every operation takes time in proportion to the nodes that it visits, however many words they
// stand for. All the words of a set have the same length, so a node always occurs at the same
// row. That is why a result can be memoised by node, without the row.

import (
	"encoding/binary"
	"slices"
)

// diagrams builds sets of words. One builder never makes two nodes for the same set (hash consing),
// so two sets that it has made are equal exactly if they are the same pointer.
type diagrams struct {
	nodes  map[string]*wordSet // by the encoding of their branches
	unions map[[2]*wordSet]*wordSet
	lastID int // the id of the newest node
}

// newDiagrams returns a builder whose nodes have ids above lastID. So the sets of an earlier builder,
// whose ids go up to lastID, can be given to its operations without a clash of ids. The new builder does not
// know those sets, and may make a second node for one of them. The operations below stay correct then,
// because they compare pointers only to save work.
func newDiagrams(lastID int) *diagrams {
	return &diagrams{nodes: map[string]*wordSet{}, unions: map[[2]*wordSet]*wordSet{}, lastID: lastID}
}

// node returns the set with the given branches, which may be in any order. It drops the branches
// that lead to the empty set, and merges those with equal cells. It overwrites the slice, and may keep it.
func (d *diagrams) node(branches []branch) *wordSet {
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
		// The rank of a branch is the number of words in the earlier ones, so the ranks along a
		// word's path add up to its number. They are inexact above 2⁵³, but are used only for
		// sets whose words fit in memory.
		merged[i].rank = int(size)
		size += b.rest.size
		for _, field := range [...]uint64{uint64(b.cell.gives), uint64(b.cell.needs.number), uint64(b.rest.id)} {
			key = binary.AppendUvarint(key, field)
		}
	}
	w := d.nodes[string(key)]
	if w == nil {
		d.lastID++
		w = &wordSet{id: d.lastID, branches: merged, size: size}
		d.nodes[string(key)] = w
	}
	return w
}

// allWords returns the set of all words of the given length over an alphabet of cells.
func (d *diagrams) allWords(alphabet []cell, length int) *wordSet {
	w := emptyWord
	for range length {
		branches := make([]branch, len(alphabet))
		for i, c := range alphabet {
			branches[i] = branch{cell: c, rest: w}
		}
		w = d.node(branches)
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
		both = d.node(slices.Concat(a.branches, b.branches))
		d.unions[[2]*wordSet{a, b}] = both
	}
	return both
}

// An edit is a partial function from words to words, which rewrites each cell independently of
// the others. There are two kinds: a [move], which gives a label to one vertex of the next
// column, and an [erasure].
type edit interface {
	// rewrite returns the new cell for a row, or false if the edit does not apply to a word
	// that has the old cell there.
	rewrite(row int, old cell) (cell, bool)
	// touched returns a range of rows outside which rewrite always returns the old cell.
	touched() span
}

// span is the rows from first up to, but not including, end.
type span struct{ first, end int }

func (s span) contains(row int) bool { return s.first <= row && row < s.end }

// erasure is the edit that replaces the cells in some rows by the zero cell. With no rows, it is
// the identity.
type erasure span

var _ edit = erasure{}

func (e erasure) touched() span { return span(e) }

func (e erasure) rewrite(row int, old cell) (cell, bool) {
	if span(e).contains(row) {
		return cell{}, true
	}
	return old, true
}

// fold computes a value of type T from all the transitions between two sets. A transition is a choice
// of one word in src and one of the edits, such that the edit turns that word into a word in dst. The
// edits must all touch the same rows.
//
// It descends through both diagrams together, from row 0 to later rows, so at each row it is at one node
// of src and one of dst. At the first touched row it branches, and from there on follows one edit at a time.
// The value for two nodes comes from one of the two callbacks:
//
//   - After the last touched row, the edit changes nothing more. If the two nodes are then the same,
//     every word of that node completes a transition. The descent stops, and calls unchanged(node, edit).
//   - Otherwise it finds every [match] between a branch of one node and a branch of the other, and
//     descends along each. It then calls combine(matches).
//
// For example, to count the transitions, the first callback returns the number of words in the node, and
// the second adds up the values of the matches.
func fold[E edit, T any](src *wordSet, edits []E, dst *wordSet, unchanged func(*wordSet, E) T, combine func([]match[T]) T) T {
	if src == nil || dst == nil || len(edits) == 0 {
		return combine(nil)
	}
	type visit struct {
		src, dst *wordSet
		chosen   int // an index into edits
	}
	touched, known := edits[0].touched(), map[visit]T{}
	var stack []match[T] // the matches found so far, by all the calls of descend that are in progress
	var descend func(v visit, row int) T
	descend = func(v visit, row int) T {
		if row >= touched.end && (v.src == v.dst || v.dst == anyWord) {
			return unchanged(v.src, edits[v.chosen])
		}
		if value, ok := known[v]; ok {
			return value
		}
		// Before the touched rows all edits do the same, so edit 0 stands for them all. At the first
		// touched row every edit is tried, and in later rows the descent continues with the one chosen.
		last, start := v.chosen, len(stack)
		if row == touched.first {
			last = len(edits) - 1
		}
		for chosen := v.chosen; chosen <= last; chosen++ {
			for _, from := range v.src.branches {
				c, applies := edits[chosen].rewrite(row, from.cell)
				to := branch{cell: c, rest: anyWord}
				if applies && v.dst != anyWord {
					to = v.dst.branch(c)
				}
				if applies && to.rest != nil {
					value := descend(visit{from.rest, to.rest, chosen}, row+1)
					stack = append(stack, match[T]{from, to, value})
				}
			}
		}
		value := combine(stack[start:])
		known[v], stack = value, stack[:start]
		return value
	}
	return descend(visit{src, dst, 0}, 0)
}

// match says that an edit turns the cell of a branch in the source of a [fold] into the cell of a branch
// in the destination. The value is that of the two nodes to which those branches lead.
type match[T any] struct {
	src, dst branch
	value    T
}

// anyWord may be given to [fold] as the destination. It stands for the set of all words, so it
// matches every cell, and counts as the same node as any other.
var anyWord = &wordSet{}

// image returns the words that the edits make of the words in src.
func image[E edit](d *diagrams, src *wordSet, edits []E) *wordSet {
	return collect(d, src, edits, anyWord, func(m match[*wordSet]) cell { return m.dst.cell })
}

// preimage returns the words in src that some edit turns into a word in dst.
func preimage[E edit](d *diagrams, src *wordSet, edits []E, dst *wordSet) *wordSet {
	return collect(d, src, edits, dst, func(m match[*wordSet]) cell { return m.src.cell })
}

// intersection is the preimage under the identity.
func (d *diagrams) intersection(a, b *wordSet) *wordSet { return preimage(d, a, []erasure{{}}, b) }

// collect is the [fold] that builds a set of words: either all those at which a transition starts, or all
// those at which one ends. For that, cellOf returns the source's or the destination's cell of a match.
func collect[E edit](d *diagrams, src *wordSet, edits []E, dst *wordSet, cellOf func(match[*wordSet]) cell) *wordSet {
	unchanged := func(w *wordSet, _ E) *wordSet { return w }
	return fold(src, edits, dst, unchanged, func(matches []match[*wordSet]) *wordSet {
		branches := make([]branch, len(matches))
		for i, m := range matches {
			branches[i] = branch{cell: cellOf(m), rest: m.value}
		}
		return d.node(branches)
	})
}

// countMoves counts the transitions from src to dst, as [fold] defines them, whose edits are the given moves.
func countMoves(src *wordSet, moves []*move, dst *wordSet) float64 {
	unchanged := func(w *wordSet, _ *move) float64 { return w.size }
	return fold(src, moves, dst, unchanged, func(matches []match[float64]) (count float64) {
		for _, m := range matches {
			count += m.value
		}
		return count
	})
}
