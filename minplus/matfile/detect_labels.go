package matfile

import "strings"

// labelRules decide whether a first column of numbers under a header holds labels, which
// name the rows, or weights. The first rule that holds says that they are labels. The rules
// examine the table's border, whose terms detect_header.go defines: the corner is the first
// cell of the header, across is the rest of it, and down is the column.
// In the examples, a slash separates the lines.
var labelRules = []borderRule{
	{"Short header", (*border).isUnderShortHeader, areNames},      // "A","B" / "1",0,5
	{"Empty corner", (*border).isUnderEmptyCorner, areNames},      // ,A,B / 3,0,5
	{"Names of the columns", (*border).isNamedByHeader, areNames}, // n,X3,X4 / 3,0,5 / 4,7,0
	{"Column id", (*border).isUnderID, areNames},                  // id,A,B / 3,0,5
	{"Square without it", (*border).leavesSquare, areNames},       // source,A,B / 4,0,5 / 9,7,0
}

// judgeFirstColumn decides whether the first column holds labels, unless that is
// stated or has followed from headerRules.
func (t *tableDetector) judgeFirstColumn() {
	if t.RowLabels != nil || t.labelsAreSure || len(t.rows) == 0 || t.width == 1 {
		return
	}
	if t.header == nil {
		if len(t.rows) == 1 && t.titleLine == 0 {
			t.labels = 0 // in a single row, a word is more likely a mistake than a label
		}
		return
	}
	switch b := t.newBorder(t.header, t.rows); {
	case len(b.down) == 0: // every row is empty
	case t.hasLabels(): // they are words, and the header may confirm that they are labels
		sharesName := compareNames(b.down, b.across).shared > 0
		t.labelsAreSure = b.hasEmptyCorner() || b.hasCornerWord() || b.isUnderShortHeader() || sharesName
	case b.judge(labelRules) == areNames:
		t.labels, t.labelsAreSure = 1, true
	}
}

// isUnderShortHeader holds if the header has no corner, and either was stated or
// comes from R's write.table, which quotes its row numbers.
func (b *border) isUnderShortHeader() bool {
	row := b.rowCells(b.below[0])
	isFromR := len(row) > 0 && row[0].quoted && b.down[0] == "1"
	return !b.hasCorner && (b.Header != nil || isFromR)
}

// isUnderEmptyCorner holds if the first column has no name but the second has.
func (b *border) isUnderEmptyCorner() bool { return b.hasEmptyCorner() && !b.first[1].isEmpty() }

// isNamedByHeader holds if the header is a list of ids, or has the column's values.
func (b *border) isNamedByHeader() bool {
	listsIDs := b.hasCornerWord() && areIntegers(b.across)
	return listsIDs || b.comparison().same
}

// isUnderID holds for distinct values under the name id, with two exceptions.
func (b *border) isUnderID() bool {
	if !b.hasCorner || !strings.EqualFold(b.corner.name(), "id") || !b.comparison().distinct {
		return false
	}
	// In a square, id may be a vertex, such as the state ID. Its column of weights
	// then begins on the diagonal, with 0 or inf.
	beginsWithWeight := b.down[0] == "0" && !countsFrom(b.down, 0)
	mayBeVertex := b.corner.name() != "id" || !areIntegers(b.down) || beginsWithWeight
	if mayBeVertex && b.hasRows(b.width) {
		return false
	}
	// Read returns no names, so it drops a column of ids only to leave a square.
	return !b.int16Only || b.hasRows(b.width-1)
}

// leavesSquare holds if the caller needs a square matrix, and the table is one only
// without its first column. The corner, such as "source", could also name a vertex,
// so this rule adds a note.
func (b *border) leavesSquare() bool {
	holdsIDs := b.hasCornerWord() && areIntegers(b.down) && b.comparison().distinct
	if !b.Graph || !holdsIDs || !b.hasRows(b.width-1) {
		return false
	}
	b.note(b.headerLine, "the first column is taken as labels").advise("it holds labels", Options{RowLabels: new(1)})
	return true
}
