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

// among returns the matrix among some states, which must be ascending and just
// those at which v is finite. It keeps the small factors of the blocks, with only
// the entries that lie on a path from one such state to another. It overwrites v,
// and fails with ErrMemory as soon as [Matrix.checkRoomFor] does.
//
// One pass from the right shows which columns of each factor lead on to a state.
// After that the time is proportional to the entries that the states reach within
// their own copies.
func (m *Matrix) among(ctx context.Context, states []int, v *Vector) (*minplus.Factored, error) {
	pass, err := m.passFrom(ctx, circuit.Column)
	if err != nil {
		return nil, err
	}
	if err := m.checkMemory(8 * float64(len(m.factors)) * float64(wordsFor(v.lanes, m.widest))); err != nil {
		return nil, err
	}
	if err := v.makeRoom(pass); err != nil {
		return nil, err
	}
	var onward [][]uint64 // by factor, from the last: a vector over its columns
	err = m.multiply(ctx, pass, v, func(operand []uint64) { onward = append(onward, slices.Clone(operand)) })
	if err != nil {
		return nil, err
	}
	rows := make([]node, len(states))
	for i, state := range states {
		rows[i] = node{state, i}
	}
	room := func(entries int) error { return m.checkRoomFor(len(states), entries) }
	total := 0
	var kept []*minplus.Sparse
	for i, f := range m.factors {
		cols := onward[len(onward)-1-i]
		leadsOn := func(col int) bool { return v.lanes.at(cols, col) != v.lanes.inf() }
		t := trimmer{leadsOn: leadsOn, room: room, total: total}
		if err := t.trimFactor(ctx, f, rows); err != nil {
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
		rows, total = t.cols, t.total
		slices.SortFunc(rows, func(a, b node) int { return cmp.Compare(a.old, b.old) })
	}
	return minplus.NewFactored(kept...)
}

// node is a row or column that is kept, with its numbers before and after.
type node struct{ old, new int }

// trimmer gathers what is kept of one factor. Layer l is the l-th small factor of
// every copy, and cut l is its rows, which are the columns of the layer before.
type trimmer struct {
	leadsOn func(col int) bool
	room    func(entries int) error
	// The entries kept so far, of this factor and earlier ones, and those that have room.
	total, allowed int

	entries [][]minplus.Entry // by layer
	sizes   []int             // by cut
	cols    []node

	// For the copy in hand, by cut: the nodes that its rows reach, and their marks.
	reached [][]uint32
	marks   [][]int // the new number plus 1 if kept; else −1 if reached, and 0 if not
}

func (t *trimmer) trimFactor(ctx context.Context, f factor, rows []node) error {
	depth := 1
	for _, b := range f.blocks {
		depth = max(depth, len(b.matrix.Factors()))
	}
	t.entries, t.sizes = make([][]minplus.Entry, depth), make([]int, depth+1)
	t.reached, t.marks = make([][]uint32, depth+1), make([][]int, depth+1)
	t.sizes[0] = len(rows)
	for _, b := range f.blocks {
		layers := layersOf(b.matrix, depth)
		t.marks[0] = make([]int, layers[0].Rows)
		for l, layer := range layers {
			t.marks[l+1] = make([]int, layer.Cols)
		}
		byCopy := b.rows.locate(rows)
		for _, k := range slices.Sorted(maps.Keys(byCopy)) {
			if err := ctx.Err(); err != nil {
				return err
			}
			t.reach(layers, byCopy[k])
			t.keep(layers, b.cols.starts[k], b.cols.offsets)
			if t.total > t.allowed {
				t.allowed = t.total + t.total/8
				if err := t.room(t.allowed); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// layersOf returns the factors of a matrix, after enough identities to make depth.
func layersOf(matrix *minplus.Factored, depth int) []raw.Sparse {
	factors := circuit.Raw(matrix.Factors())
	if len(factors) >= depth {
		return factors
	}
	n := factors[0].Rows
	identity := raw.Sparse{Rows: n, Cols: n, Start: ints.UpTo[int](n + 1), Col: ints.UpTo[uint32](n), Value: make([]int16, n)}
	return append(slices.Repeat([]raw.Sparse{identity}, depth-len(factors)), factors...)
}

// reach forgets the copy before, and marks all that some rows of the next lead to.
func (t *trimmer) reach(layers []raw.Sparse, rows []node) {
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

// keep goes back from the columns that lead on, and keeps the entries that lead to
// them. It leaves nothing reached or marked.
func (t *trimmer) keep(layers []raw.Sparse, start int, offsets []int) {
	last := len(layers)
	for _, col := range t.reached[last] {
		if offset := offsets[col]; offset >= 0 && t.leadsOn(start+offset) {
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

// number keeps a node that has been reached, and returns its new number.
func (t *trimmer) number(cut int, old uint32) int {
	if t.marks[cut][old] < 0 {
		t.sizes[cut]++
		t.marks[cut][old] = t.sizes[cut]
	}
	return t.marks[cut][old] - 1
}

// renumberColumns gives the columns the order of the states, which they are among.
func (t *trimmer) renumberColumns(states []int) {
	last := len(t.entries) - 1
	for i, e := range t.entries[last] {
		t.entries[last][i].Col, _ = slices.BinarySearch(states, t.cols[e.Col].old)
	}
	t.sizes[last+1] = len(states)
}

// locate returns, by copy, those of some ascending places that are in it, each as
// its row or column of the small matrix.
func (p *places) locate(nodes []node) map[int][]node {
	byCopy := map[int][]node{}
	for r := range p.runs() {
		i, _ := slices.BinarySearchFunc(nodes, r.start+r.offset, func(n node, place int) int { return cmp.Compare(n.old, place) })
		for ; i < len(nodes) && nodes[i].old < r.start+r.offset+r.length; i++ {
			k, line := r.copy, r.line
			if along := nodes[i].old - r.start - r.offset; r.acrossCopies {
				k += along
			} else {
				line += along
			}
			byCopy[k] = append(byCopy[k], node{line, nodes[i].new})
		}
	}
	return byCopy
}
