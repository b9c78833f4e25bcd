package matfile

import (
	"cmp"
	"slices"
)

// rowShape is how a line of a table is cut into a row.
type rowShape struct {
	separator byte
	labels    int // the number of cells at the start of a row that are not entries
	width     int // cells in a row, with the labels
}

func (s rowShape) hasLabels() bool { return s.labels > 0 }

// tableLayout is the layout of a table in text or CSV.
type tableLayout struct {
	rowShape
	margin      int  // empty columns to the left of the rows
	keepsEmpty  bool // empty cells at the end of a line are entries, not padding
	mixesBlanks bool // spaces may stand in for the separating tabs
	start       int  // the line at which the rows start

	header       []cell // nil if there is none
	headerLine   int    // 0 if there is none
	isColumnName map[string]bool
	markedNames  bool // some names of columns begin with # or %

	// These do not affect the reading, only the doubts about it (doubts.go).
	labelsAreSure   bool    // the header confirms that there are labels
	titleLine       int     // the last title above the rows
	asHeader, asRow Options // state that the first row is a header, or is a row

	scratch []cell
}

// cut splits a line. Spreadsheets pad lines with empty cells, so those are
// dropped from the end unless they have a meaning. The result lasts until the
// next call.
func (t *tableLayout) cut(l line, separator byte) []cell {
	t.scratch = split(t.scratch[:0], l.text, separator)
	if t.keepsEmpty {
		return t.scratch
	}
	return trimTrailingEmpty(t.scratch)
}

// rowCells returns the cells of a line, less the margin.
func (t *tableLayout) rowCells(l line) []cell {
	cells := t.cut(l, t.separator)
	if t.mixesBlanks && len(cells) != t.width && !slices.ContainsFunc(cells, cell.isEmpty) {
		return t.cut(l, blanks)
	}
	return cells[min(t.margin, leadingEmpty(cells)):]
}

// fullRow is rowCells, but keeps the empty cells at the end that the width needs.
func (t *tableLayout) fullRow(l line) []cell {
	cells := t.rowCells(l)
	if len(cells) < t.width && len(t.scratch) >= t.width+t.margin {
		return cells[:t.width]
	}
	return cells
}

// isComment reports whether a line is a comment, and not a row whose label begins
// with # or % as some names in the header do.
func (t *tableLayout) isComment(r *reading, l line) bool {
	if !t.markedNames || l.number < t.headerLine || !l.isComment() {
		return l.isComment()
	}
	cells := t.rowCells(l)
	if len(cells) < 2 || !mayBeMarkedName(cells[0]) {
		return true
	}
	// "#B,1,2" is the row of B commented out, unless the header has a column #B.
	name := cells[0].name()
	isCommentedOut := t.isColumnName[name[1:]] || !t.fitsRow(r, cells)
	return !t.isColumnName[name] && isCommentedOut
}

// fitsRow reports whether cells, which may begin with # or %, fit the layout.
func (t *tableLayout) fitsRow(r *reading, cells []cell) bool {
	if len(cells) != t.width || !r.areValues(cells[max(t.labels, 1):]) {
		return false
	}
	return t.labels > 0 || r.isValue(cells[0].text) || t.width > 1 && mayBeMarkedName(cells[0])
}

// labelIndex returns the place of the cell that names a row, counted from 0.
func (r *reading) labelIndex() int { return max(r.LabelColumn, 1) - 1 }

// tableReader is the codec for a table.
type tableReader struct {
	*reading
	*tableLayout
	seen      map[string]bool // the labels so far
	shorts    []int16         // the current row, in parsePlainRow
	padded    []byte          // and its text
	emptyLine int             // the first line of empty cells that was skipped
}

func (t *tableLayout) read(r *reading) {
	r.table.cols = t.width - t.labels
	reader := &tableReader{reading: r, tableLayout: t, seen: map[string]bool{}}
	if reader.readRows(); r.err != nil {
		return
	}
	r.table.finish()
	if len(t.header) >= r.table.cols {
		r.table.ColNames = namesOf(t.header[len(t.header)-r.table.cols:])
	}
	reader.checkBorder()
	if reader.matchNames(); r.err == nil {
		reader.checkMissingRows()
		r.settleMarks(t.separator)
	}
}

func (t *tableReader) readRows() {
	for previous := 0; t.scan(); previous = t.line.number {
		l := t.line
		if t.width == 1 && t.table.rows > 0 && l.number > previous+1 { // a blank line is its one cell
			t.emptyLine = cmp.Or(t.emptyLine, previous+1)
		}
		switch {
		case l.number == t.headerLine:
		case t.isComment(t.reading, l):
			t.checkComment(l)
		case l.number >= t.start, l.isComment(): // the latter is a row with a label such as #1
			t.addRow(l)
		}
	}
	if t.table.rows == 0 {
		t.check(misfitf("no row of numbers up to line %d", t.lines.scanned))
	}
}

func (t *tableReader) addRow(l line) {
	if entries, label, ok := t.parsePlainRow(l); ok {
		t.check(t.table.weights.addShorts(entries))
		t.endRow(label)
		return
	}
	cells := t.fullRow(l)
	if len(trimTrailingEmpty(cells)) == 0 && !t.isRowOfEmptyCells(l, cells) {
		t.emptyLine = cmp.Or(t.emptyLine, l.number)
		return
	}
	t.check(t.checkLabel(l, cells))
	entries := cells[min(t.labels, len(cells)):]
	t.addWeights(entries)
	if len(cells) != t.width {
		end := cell{offset: len(l.text)}
		if len(cells) > t.width {
			end = cells[t.width]
		}
		t.failAt(end, misfitf("a row of length %d, where others have length %d", len(entries), t.table.cols))
	}
	if t.err == nil {
		t.endRow(cells)
	}
}

// isRowOfEmptyCells tells a row without arcs from a spreadsheet's padding.
func (t *tableReader) isRowOfEmptyCells(l line, cells []cell) bool {
	return t.inf.empty && t.labels == 0 && len(cells) > 0 && (len(cells) == t.width || !l.isBlank())
}

// endRow counts a row whose entries have been added, and keeps its label.
func (t *tableReader) endRow(cells []cell) {
	if t.labels > 0 {
		t.table.RowNames = append(t.table.RowNames, cells[t.labelIndex()].name())
	}
	t.table.rows++
	t.durations = true // below the first row, they cannot be a header
	t.check(checkLimits(int64(t.table.rows), int64(t.table.cols), t.MaxEntries))
}
