package matfile

import (
	"slices"

	"github.com/tropical/tropical/internal/ints"
)

// matchNames makes row i and column i of a labelled table the same vertex, if their
// names show that they should be. The rules are in docs/files.md, under "Matching rows
// with columns".
func (t *tableReader) matchNames() {
	table := t.table
	rows, cols, square := table.RowNames, table.ColNames, table.rows == table.cols
	if rows == nil || cols == nil { // the names of one side will do for both
		if names := slices.Concat(rows, cols); square && areUsable(names) {
			table.RowNames, table.ColNames = names, names
		}
		return
	}
	if (!square && !t.Graph) || t.isTrial {
		return
	}
	if last := rows[len(rows)-1]; last == "All" && cols[len(cols)-1] == last && t.RowLabels == nil {
		t.note(0, `the row and column "All" are read as a vertex; if they are margins, remove them`).
			advise("they are a vertex", Options{RowLabels: new(1)})
	}
	u, usable := unite(rows, cols), areUsable(rows) && areUsable(cols)
	// Under "from", the table holds arcs from some vertices to others, even if no name is shared.
	isUnderFrom := len(t.header) > table.cols && fromWord.MatchString(t.header[0].name())
	isPivot := t.Graph && usable && isUnderFrom && !table.hasZeroDiagonal()
	switch {
	case u.shared == 0 && !isPivot:
		t.pairInOrder(table)
	case square && u.inPlace && (u.shared == len(rows) || !usable): // nothing needs to move, or can
	case !usable:
		t.check(t.onHeader(errorf("rows and columns cannot be matched by name, since a name is empty or repeats")))
	case table.hasZeroDiagonal() && (u.inPlace || isNumbering(rows) && isNumbering(cols)):
		// The zeros show that "Köln" and "Cologne" are one vertex.
		t.note(t.headerLine, "rows and columns are paired in order, since the diagonal is 0, though their names differ (rows %s; columns %s)",
			listOf(u.onlyFirst), listOf(u.onlySecond))
	default:
		t.spread(u)
	}
}

// onHeader puts an error on the line of the header.
func (t *tableReader) onHeader(err *Error) *Error { return line{number: t.headerLine}.place(err) }

// pairInOrder deals with a table whose rows and columns have no name in common.
// That is no surprise if one side is only numbered.
func (t *tableReader) pairInOrder(table *Table) {
	rows, cols := table.RowNames, table.ColNames
	if table.rows != table.cols {
		return
	}
	areAlike := isNumbering(rows) == isNumbering(cols) || areIntegers(rows) && areIntegers(cols)
	if t.Graph && areAlike && !table.hasZeroDiagonal() {
		t.note(t.headerLine, "no column has the name of a row, so they are paired in order; if they are different vertices, write from in the header's first cell")
	}
	if countsFrom(rows, 0) && !isNumbering(cols) && areUsable(cols) {
		table.RowNames = cols // pandas numbers the rows that have no names
	}
}

// spread replaces the table by a square over all the names of its rows and columns.
func (t *tableReader) spread(u union) {
	if i := slices.IndexFunc(u.onlySecond, summaryLabel.MatchString); i >= 0 && t.RowLabels == nil {
		err := errorf("a column named %s may be a summary, which must be removed", quoted(u.onlySecond[i]))
		t.check(t.onHeader(err.advise("it is a vertex", Options{RowLabels: new(1)})))
	}
	t.check(checkLimits(int64(len(u.names)), int64(len(u.names)), t.MaxEntries))
	if len(u.names) > u.shared {
		t.note(t.headerLine, "rows and columns are matched by name, which gives %d vertices (only in rows: %s; only in columns: %s)",
			len(u.names), listOf(u.onlyFirst), listOf(u.onlySecond))
	}
	if t.err == nil {
		t.table, t.err = t.table.moved(u.sides())
	}
}

// areUsable reports whether each name identifies one row or column.
func areUsable(names []string) bool { return areDistinct(names) && !slices.Contains(names, "") }

// union is the names in either of two lists.
type union struct {
	names                 []string
	ofFirst, ofSecond     []int // the place in names of each name of a list
	onlyFirst, onlySecond []string
	shared                int
	inPlace               bool // each shared name has the same place in both lists
}

// sides returns the moves that take each of the two lists to the union.
func (u union) sides() (first, second side) {
	return side{u.names, u.ofFirst, len(u.names)}, side{u.names, u.ofSecond, len(u.names)}
}

// unite keeps the order of the first list. If the second adds names, they
// follow, unless all are integers: those are put in ascending order.
func unite(first, second []string) union {
	u := union{names: slices.Clone(first), ofFirst: ints.UpTo[int](len(first)), inPlace: true}
	u.ofSecond, u.shared = pair(first, second)
	paired := make([]bool, len(first))
	for j, i := range u.ofSecond {
		if i >= 0 {
			paired[i] = true
			u.inPlace = u.inPlace && i == j
			continue
		}
		u.ofSecond[j] = len(u.names)
		u.names = append(u.names, second[j])
		u.onlySecond = append(u.onlySecond, second[j])
	}
	for i, name := range first {
		if !paired[i] {
			u.onlyFirst = append(u.onlyFirst, name)
		}
	}
	if len(u.onlySecond) > 0 && areIntegers(u.names) {
		unsorted := slices.Clone(u.names)
		slices.SortStableFunc(u.names, compareIntegers)
		index := indexOf(u.names)
		for _, places := range [...][]int{u.ofFirst, u.ofSecond} {
			for k, old := range places {
				places[k] = index[unsorted[old]]
			}
		}
	}
	return u
}
