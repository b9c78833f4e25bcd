package matfile

import (
	"errors"
	"slices"

	"github.com/tropical/tropical/internal/ints"
)

// Align prepares the product a ⊗ b: it returns the two tables with column k of
// the first and row k of the second under the same name. A name that only one
// has is given to the other with infinite entries. Two graphs, whose rows are
// named as their columns, both become squares over one list of vertices.
//
// The tables are left as they are if they share no name, or if their names are just
// the numbers 0, 1, 2, … or 1, 2, 3, …. Two tables that are ByID are matched even
// then. Any warning about the matching is added to the Notes of left.
func Align(a, b *Table) (left, right *Table, err error) {
	left, right = new(*a), new(*b)
	note := func(format string, args ...any) {
		left.Notes = append(slices.Clip(left.Notes), errorf(format, args...))
	}
	cols, rows := a.ColNames, b.RowNames
	if cols == nil || rows == nil {
		return left, right, nil
	}
	u := unite(cols, rows)
	byID, fits := a.ByID && b.ByID, len(cols) == len(rows)
	switch {
	case fits && u.inPlace && u.shared == len(cols):
		return left, right, nil
	case !byID && (u.shared == 0 || isNumbering(cols) && isNumbering(rows)):
		if fits && (a.ByID || b.ByID || !isNumbering(cols) && !isNumbering(rows)) {
			note("the columns of the first matrix (%s) are paired in order with the rows of the second (%s)", listOf(cols), listOf(rows))
		}
		return left, right, nil
	case !areUsable(cols) || !areUsable(rows):
		return nil, nil, errors.New("matfile: the columns of the first matrix cannot be matched with the rows of the second, since a name is empty or repeats")
	}
	first, second := u.sides()
	outerRows, outerCols := side{a.RowNames, ints.UpTo[int](a.rows), a.rows}, side{b.ColNames, ints.UpTo[int](b.cols), b.cols}
	if slices.Equal(a.RowNames, cols) && slices.Equal(rows, b.ColNames) {
		outerRows, outerCols = first, second
	}
	left, failure := a.moved(outerRows, first)
	if failure == nil {
		right, failure = b.moved(second, outerCols)
	}
	if failure != nil {
		return nil, nil, failure
	}
	if len(u.names) > u.shared {
		note("the matrices are matched by name (only in the columns of the first: %s; only in the rows of the second: %s)",
			listOf(u.onlyFirst), listOf(u.onlySecond))
	}
	return left, right, nil
}

// side describes the rows, or the columns, of a table after a move.
type side struct {
	names  []string
	places []int // the new place of each old row or column
	length int
}

// moved returns t with each entry in its new row and column, and infinity elsewhere.
func (t *Table) moved(rows, cols side) (*Table, *Error) {
	m, err := t.movedWeights(rows, cols)
	if err != nil {
		return nil, err
	}
	m.RowNames, m.ColNames, m.ByID, m.Notes = rows.names, cols.names, t.ByID, t.Notes
	m.DType, m.negated, m.maxEntries = t.DType, t.negated, t.maxEntries
	for _, v := range t.NoThrough {
		m.NoThrough = append(m.NoThrough, rows.places[v])
	}
	return m, nil
}

// movedWeights keeps a dense table dense, and makes a list of any other.
func (t *Table) movedWeights(rows, cols side) (*Table, *Error) {
	if t.order == byRows && !t.mirrored {
		fromRow, fromCol := rows.sources(), cols.sources()
		return tabulate(rows.length, cols.length, func(i, j int) number {
			if fromRow[i] < 0 || fromCol[j] < 0 {
				return number{}
			}
			return t.at(fromRow[i], fromCol[j])
		})
	}
	m := &Table{rows: rows.length, cols: cols.length, order: listed}
	for at, n := range t.entries() {
		if err := m.addArc(place{int32(rows.places[at.row]), int32(cols.places[at.col])}, n); err != nil {
			return nil, err
		}
	}
	m.finish()
	return m, nil
}

// sources returns, for each new place, the old row or column that moves there, or −1.
func (s side) sources() []int {
	from := slices.Repeat([]int{-1}, s.length)
	for i, place := range s.places {
		from[place] = i
	}
	return from
}
