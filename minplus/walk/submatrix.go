package walk

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/circuit"
	"github.com/tropical/tropical/minplus/raw"
)

// submatrix returns the submatrix of the given states in explicit form. The states must be
// ascending, and v must be finite at exactly those. It overwrites v, and fails with
// ErrMemory as soon as [Matrix.checkRoomFor] does.
//
// There are two levels of factors. Each factor of m consists of copies of small matrices, and each
// small matrix is itself a product of sparse factors. The result has the inner factors, with all
// their copies written out. Only entries on a path that starts and ends among the given states are
// kept. A backward pass of v marks the columns of each factor of m that lead to one of the states.
// A forward search from the states then visits each copy that they reach, in time
// proportional to the entries reached.
func (m *Matrix) submatrix(ctx context.Context, states []int, v *Vector) (*minplus.Factored, error) {
	pass, err := m.passFrom(ctx, circuit.Column)
	if err != nil {
		return nil, err
	}
	if err := m.checkMemory(8 * float64(len(m.factors)) * float64(wordsFor(v.lanes, m.widest))); err != nil {
		return nil, err
	}
	if err := v.widenFor(pass); err != nil {
		return nil, err
	}
	var reachable [][]uint64 // by factor, last first: finite at the columns that lead to a state
	err = m.multiply(ctx, pass, v, func(operand []uint64) {
		saved := make([]uint64, len(operand))
		circuit.CopyLines(saved, operand)
		reachable = append(reachable, saved)
	})
	if err != nil {
		return nil, err
	}
	rows := make([]node, len(states))
	for i, state := range states {
		rows[i] = node{state, i}
	}
	t := extractor{matrix: m, states: len(states)}
	var kept []*minplus.Sparse
	for i, f := range m.factors {
		cols := reachable[len(reachable)-1-i]
		t.reachesState = func(col int) bool { return v.lanes.at(cols, col) != v.lanes.inf() }
		if err := t.extractFactor(ctx, f, rows); err != nil {
			return nil, err
		}
		if i == len(m.factors)-1 {
			t.renumberColumns(states)
		}
		for l, entries := range t.entries {
			factor, err := minplus.NewSparse(t.sizes[l], t.sizes[l+1], slices.Values(entries))
			if err != nil {
				return nil, err
			}
			kept = append(kept, factor)
		}
		rows = t.cols
		slices.SortFunc(rows, func(a, b node) int { return cmp.Compare(a.old, b.old) })
	}
	return minplus.NewFactored(kept...)
}

// node is a row or column that is kept, with its number before and after.
type node struct{ old, new int }

// extractor collects the entries to keep, one factor at a time.
//
// Each small matrix is itself a product of sparse factors, and so a layered graph. Layer l
// is the l-th sparse factor of every copy. Cut l is the nodes between layers l−1 and l:
// the columns of layer l−1, which are the rows of layer l.
type extractor struct {
	matrix       *Matrix
	states       int                // of the submatrix
	reachesState func(col int) bool // for the present factor
	// total counts the entries kept so far, in all factors. The memory check has passed for
	// up to allowed entries.
	total, allowed int

	entries [][]minplus.Entry // by layer
	sizes   []int             // by cut
	cols    []node            // the columns kept, by new number

	// For the copy being searched, by cut: the nodes that its rows reach, and a mark for
	// every node. That is 0 if the node is not reached, −1 if it is reached but not yet
	// kept, and otherwise its new number plus 1.
	reached [][]uint32
	marks   [][]int
}

// extractFactor searches every copy that contains one of the given rows, which are ascending.
func (t *extractor) extractFactor(ctx context.Context, f factor, rows []node) error {
	depth := 1
	for _, b := range f.blocks {
		depth = max(depth, len(b.small.factors))
	}
	t.entries, t.sizes = make([][]minplus.Entry, depth), make([]int, depth+1)
	t.reached, t.marks = make([][]uint32, depth+1), make([][]int, depth+1)
	t.sizes[0], t.cols = len(rows), nil
	for _, b := range f.blocks {
		layers := padded(b.small.factors, depth)
		t.marks[0] = make([]int, layers[0].Rows)
		for l, layer := range layers {
			t.marks[l+1] = make([]int, layer.Cols)
		}
		cols := b.layouts[circuit.Column]
		byCopy := b.layouts[circuit.Row].locate(rows)
		for _, k := range slices.Sorted(maps.Keys(byCopy)) {
			if err := ctx.Err(); err != nil {
				return err
			}
			t.reach(layers, byCopy[k])
			t.keep(layers, cols.starts[k], cols.offsets)
			if t.total > t.allowed {
				t.allowed = t.total + t.total/8 // so that memory is checked only now and then
				if err := t.matrix.checkRoomFor(t.states, t.allowed); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// padded puts identities in front of the given factors, to make depth factors in all.
func padded(factors []raw.Sparse, depth int) []raw.Sparse {
	if len(factors) >= depth {
		return factors
	}
	n := factors[0].Rows
	identity := raw.Sparse{Rows: n, Cols: n, Start: ints.UpTo[int](n + 1), Col: ints.UpTo[uint32](n), Value: make([]int16, n)}
	return append(slices.Repeat([]raw.Sparse{identity}, depth-len(factors)), factors...)
}

// reach marks every node of a copy that can be reached from the given rows.
func (t *extractor) reach(layers []raw.Sparse, rows []node) {
	for _, row := range rows {
		t.reached[0], t.marks[0][row.old] = append(t.reached[0], uint32(row.old)), row.new+1
	}
	for l, layer := range layers {
		for _, tail := range t.reached[l] {
			for _, head := range layer.Col[layer.Start[tail]:layer.Start[tail+1]] {
				if t.marks[l+1][head] == 0 {
					t.reached[l+1], t.marks[l+1][head] = append(t.reached[l+1], head), -1
				}
			}
		}
	}
}

// keep searches backwards from the reached columns that lead to a state, and keeps the
// entries that it meets. It then clears the marks for the next copy.
func (t *extractor) keep(layers []raw.Sparse, start int, offsets []int) {
	last := len(layers)
	for _, col := range t.reached[last] {
		if offset := offsets[col]; offset >= 0 && t.reachesState(start+offset) {
			t.cols = append(t.cols, node{start + offset, t.number(last, col)})
		}
	}
	for l, layer := range slices.Backward(layers) {
		for _, tail := range t.reached[l] {
			for e := layer.Start[tail]; e < layer.Start[tail+1]; e++ {
				if mark := t.marks[l+1][layer.Col[e]]; mark > 0 {
					t.entries[l] = append(t.entries[l], minplus.Entry{Row: t.number(l, tail), Col: mark - 1, Value: layer.Value[e]})
					t.total++
				}
			}
		}
	}
	for cut, reached := range t.reached {
		for _, n := range reached {
			t.marks[cut][n] = 0
		}
		t.reached[cut] = reached[:0]
	}
}

// number marks a reached node as kept, and returns its new number.
func (t *extractor) number(cut int, old uint32) int {
	if t.marks[cut][old] < 0 {
		t.sizes[cut]++
		t.marks[cut][old] = t.sizes[cut]
	}
	return t.marks[cut][old] - 1
}

// renumberColumns numbers the columns of the last factor as the rows of the first are
// numbered: by their position in states.
func (t *extractor) renumberColumns(states []int) {
	last := len(t.entries) - 1
	for i, e := range t.entries[last] {
		t.entries[last][i].Col, _ = slices.BinarySearch(states, t.cols[e.Col].old)
	}
	t.sizes[last+1] = len(states)
}
