package matfile

import (
	"slices"

	"github.com/tropical/tropical/internal/ints"
)

// matchNames makes row i and column i of a labelled table the same vertex, if
// their names show that they should be.
func (t *tableReader) matchNames(table *Table) (*Table, error) {
	rows, cols, square := table.RowNames, table.ColNames, table.rows == table.cols
	if rows == nil || cols == nil {
		if names := slices.Concat(rows, cols); square && areUsable(names) {
			table.RowNames, table.ColNames = names, names
		}
		return table, nil
	}
	if !square && !t.Graph || t.isTrial {
		return table, nil
	}
	if last := rows[len(rows)-1]; last == "All" && cols[len(cols)-1] == last && t.RowLabels == nil {
		t.note(0, `the row and column "All" are read as a vertex; if they are margins, remove them`).
			advise("they are a vertex", Options{RowLabels: new(1)})
	}
	u, usable := unite(rows, cols), areUsable(rows) && areUsable(cols)
	switch {
	case square && u.inPlace && (u.shared == len(rows) || u.shared > 0 && !usable):
		return table, nil
	case u.shared > 0 && !usable:
		return nil, line{number: t.headerLine}.place(errorf("rows and columns cannot be matched by name, since a name is empty or repeats"))
	case u.shared == 0:
		// Under "from", these are arcs from some vertices to others.
		isUnderFrom := len(t.header) > table.cols && fromWord.MatchString(t.header[0].name())
		if isPivot := t.Graph && usable && isUnderFrom && !table.hasZeroDiagonal(); !isPivot {
			t.pairInOrder(table)
			return table, nil
		}
	case table.hasZeroDiagonal() && (u.inPlace || isNumbering(rows) && isNumbering(cols)):
		// The zeros show that "Köln" and "Cologne" are one vertex.
		t.note(t.headerLine, "rows and columns are paired in order, since the diagonal is 0, though their names differ (rows %s; columns %s)",
			listOf(u.onlyFirst), listOf(u.onlySecond))
		return table, nil
	}
	return t.spread(table, u)
}

// pairInOrder deals with a table whose rows and columns have no name in common.
// That is no surprise if one side is only numbered.
func (t *tableReader) pairInOrder(table *Table) {
	rows, cols := table.RowNames, table.ColNames
	if table.rows != table.cols {
		return
	}
	if t.Graph && !table.hasZeroDiagonal() && (isNumbering(rows) == isNumbering(cols) || areIntegers(rows) && areIntegers(cols)) {
		t.note(t.headerLine, "no column has the name of a row, so they are paired in order; if they are different vertices, write from in the header's first cell")
	}
	if countsFrom(rows, 0) && !isNumbering(cols) && areUsable(cols) {
		table.RowNames = cols // pandas numbers the rows that have no names
	}
}

// spread returns the square table over all the names of the rows and columns.
func (t *tableReader) spread(table *Table, u union) (*Table, error) {
	if i := slices.IndexFunc(u.onlySecond, summaryLabel.MatchString); i >= 0 && t.RowLabels == nil {
		err := errorf("a column named %s may be a summary, which must be removed", quoted(u.onlySecond[i]))
		return nil, line{number: t.headerLine}.place(err.advise("it is a vertex", Options{RowLabels: new(1)}))
	}
	if err := checkLimits(int64(len(u.names)), int64(len(u.names)), t.MaxEntries); err != nil {
		return nil, err
	}
	if len(u.names) > u.shared {
		t.note(t.headerLine, "rows and columns are matched by name, which gives %d vertices (only in rows: %s; only in columns: %s)",
			len(u.names), listOf(u.onlyFirst), listOf(u.onlySecond))
	}
	return table.moved(u.sides())
}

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
