package proof

// Strips and frames are labelled one vertex at a time, column by column. The frontier consists of
// the latest labelled vertex in each row. For each of them it records the kind of its label, and
// which labels of its unlabelled neighbours would satisfy it. Nothing else about the labelled
// vertices matters for the rest. This file says how the frontier changes when one more vertex is labelled.

// MaxHeight is the most rows that a strip or a frame may have.
const MaxHeight = 16

// frontier has a cell for each row, from the outermost.
type frontier [MaxHeight]cell

// cell is the number of a [vertex] in an [automaton].
type cell uint16

// violated is the cell of a vertex that breaks the rule, whatever follows.
const violated cell = 0

// vertex is a labelled vertex that waits for one or two neighbours to be labelled.
type vertex struct {
	kind uint8 // see [Table.Kind]
	// If it waits for two, pairs holds the pairs of labels that would satisfy it.
	// If it waits for one, labels holds the labels that would, as bits.
	pairs  Pairs
	labels uint8
}

// anyLabel stands, in place of a label or None, for a neighbour beyond a cut, which is
// assumed to be whatever suits the vertex.
const anyLabel = None + 1

// automaton is a finite automaton whose states are the cells. It follows one vertex as its
// neighbours are labelled.
type automaton struct {
	*Table
	vertices []vertex // by cell
	cells    map[vertex]cell
	// first[l][a][b] is the cell of a vertex with label l and two neighbours a and b.
	first [None][None + 1][anyLabel + 1]cell
	// next[c][x] is what a cell that waits for two neighbours becomes when one is x.
	next [][anyLabel + 1]cell
}

func newAutomaton(t *Table) *automaton {
	a := &automaton{Table: t, vertices: make([]vertex, 1), next: make([][anyLabel + 1]cell, 1), cells: map[vertex]cell{}}
	for label, kind := range t.Kind {
		for behind, byOuter := range t.Accepts[label] {
			var union Pairs
			for outer, pairs := range byOuter {
				a.first[label][behind][outer] = a.cellOf(vertex{kind: kind, pairs: pairs})
				union |= pairs
			}
			a.first[label][behind][anyLabel] = a.cellOf(vertex{kind: kind, pairs: union})
		}
	}
	return a
}

// cellOf numbers a vertex, and those that it can become.
func (a *automaton) cellOf(v vertex) cell {
	if v.pairs == 0 && v.labels == 0 {
		return violated
	}
	if c, known := a.cells[v]; known {
		return c
	}
	var next [anyLabel + 1]cell
	var union uint8
	for x := range uint8(None + 1) {
		next[x] = a.cellOf(vertex{kind: v.kind, labels: v.pairs.With(x)})
		union |= v.pairs.With(x)
	}
	next[anyLabel] = a.cellOf(vertex{kind: v.kind, labels: union})
	a.cells[v] = cell(len(a.vertices))
	a.vertices, a.next = append(a.vertices, v), append(a.next, next)
	return a.cells[v]
}

// site is the position of the vertex to be labelled. One of its neighbours, the one
// behind it, is the frontier's vertex in the same row, which it replaces. Another is
// ahead of it. The other two are on its outer and inner sides.
type site struct {
	row          int
	outer, inner neighbour
}

// neighbour says what lies on one side of a vertex.
type neighbour int

const (
	labelled   neighbour = iota // the frontier's vertex in the adjacent row
	unlabelled                  // a vertex that is labelled later; only on the inner side
	absent                      // nothing, at the edge of the graph
	beyondCut                   // a vertex outside the strip, which may be assumed to be anything
)

// advance returns the frontier after the vertex at a site takes a label, and whether
// every vertex can still obey the rule. A valid labelling always passes.
func (a *automaton) advance(f frontier, at site, label uint8) (frontier, bool) {
	behind := a.vertices[f[at.row]]
	if behind.labels>>label&1 == 0 {
		return f, false
	}
	ok := true
	// meet returns the neighbour on one side and, if that is labelled, tells it the new label.
	meet := func(side neighbour, row int) uint8 {
		switch side {
		case absent:
			return None
		case beyondCut:
			return anyLabel
		}
		kind := a.vertices[f[row]].kind
		f[row] = a.next[f[row]][label]
		ok = ok && f[row] != violated
		return kind
	}
	own := a.first[label][behind.kind][meet(at.outer, at.row-1)]
	if at.inner != unlabelled {
		own = a.next[own][meet(at.inner, at.row+1)]
	}
	f[at.row] = own
	return f, ok && own != violated
}
