package matfile

import (
	"regexp"
	"slices"
	"strconv"
)

// The checks in this file never change how a table is read. They look for signs
// that the detected layout is not the intended one, and then add a note or refuse
// the file. Each is turned off by the option that states the layout.

var (
	summaryLabel = regexp.MustCompile(`(?i)^(grand )?(totals?|sum|average|mean):?$`)
	// amountLabel matches 5, 5km, (5) and 1 200, but not a date or a time.
	amountLabel = regexp.MustCompile(`^[^\pL\d]*\d[\d.,\s]*\D{0,3}$`)
)

// checkLabel refuses a label which suggests that its line is not a row of the
// matrix, or that the first column does not hold labels.
func (t *tableReader) checkLabel(l line, cells []cell) error {
	if t.labels == 0 || t.RowLabels != nil {
		return nil
	}
	name := cells[0].name()
	// A vertex has a column of its name too. So has a margin, but that is the last.
	isVertex := t.names[name] && t.header[len(t.header)-1].name() != name
	var err *Error
	switch {
	case t.table.rows > 0 && summaryLabel.MatchString(name) && !isVertex:
		err = errorf("a row named %s may be a summary, which must be removed", quoted(name)).advise("it is a vertex", Options{RowLabels: new(1)})
	case !t.labelsAreSure && amountLabel.MatchString(name):
		err = misfitf("%s may be a label or an entry; write entries as plain numbers, without units", quoted(name))
	case t.seen[name] && name != "":
		err = misfitf("%s cannot be a label: an earlier row begins with it too", quoted(name))
	default:
		t.seen[name] = true
		return nil
	}
	return l.placeAt(cells[0], err)
}

// checkComment makes sure that no comment which may be a row is skipped silently.
func (t *tableReader) checkComment(l line) error {
	cells := t.rowCells(l)
	if len(cells) == t.width && narrowColumn.Match(cells[0].text) && t.areValues(cells) {
		if t.width > 1 {
			return l.placeAt(cells[0], t.notANumber(cells[0].text))
		}
	} else if !t.fitsRow(t.reading, cells) && !t.fitsRow(t.reading, t.rowCells(l.uncommented())) {
		return nil
	}
	bare := t.rowCells(l.uncommented())
	if numbersColumns := t.table.rows == 0 && len(bare) > 1 && countsFrom(namesOf(bare), 0); !numbersColumns {
		t.note(l.number, "a line that looks like a row is skipped as a comment; if it is a row, put its first cell in quotes or remove the mark")
	}
	return nil
}

// checkMissingRows points at the lines that were skipped, if the table lacks rows.
func (t *tableReader) checkMissingRows(table *Table) {
	const remedy = "if it is a row without arcs, write inf in its cells"
	if t.emptyLine > 0 && (table.rows < table.cols || table.cols == 1 && t.inf.empty) {
		t.note(t.emptyLine, "a line of empty cells is skipped; "+remedy)
	}
	if t.titleLine > 0 && t.header == nil && table.rows == table.cols-1 {
		t.note(t.titleLine, "this line is skipped as a title; "+remedy).advise("it is a title", Options{SkipLines: t.titleLine})
	}
}

// checkBorder looks for labels, a header or an edge list that went unrecognised
// in a table without labels.
func (t *tableReader) checkBorder() error {
	rows, cols := t.table.Dims()
	if t.labels > 0 || t.isTrial || rows < 2 || cols < 2 {
		return nil
	}
	labels, noLabels := Options{RowLabels: new(1)}, Options{RowLabels: new(0)}
	mayHaveHeader, mayHaveLabels := t.Header == nil, t.RowLabels == nil
	switch {
	case mayHaveHeader && rows == cols+1 && t.hasNumberedTop():
		t.note(t.start, "this line is read as a row").
			advise("it numbers the columns", t.asHeader.with(noLabels)).advise("it is a row", t.asRow)
	case !mayHaveLabels:
	case t.mayBeEdgeList():
		columns := autoEdges
		if cols > 3 { // the weight is the first column that is named as one, or else the third
			names := namesOf(t.header[min(2, len(t.header)):])
			columns = "1,2," + strconv.Itoa(3+max(0, slices.IndexFunc(names, weightWord.MatchString)))
		}
		t.note(t.headerLine, "the table is read as a matrix").advise("it is one", noLabels).advise("it is an edge list", Options{Edges: columns})
	case t.header != nil && cols == rows+1 && areIntegers(t.column(0)) && areDistinct(t.column(0)):
		if isNumbering(t.column(0)) {
			err := misfitf("the first column may number the rows").advise("it does", labels).advise("it holds entries", noLabels)
			return line{number: t.headerLine}.place(err)
		}
		t.note(t.headerLine, "the first column is read as entries").advise("it holds labels", labels).advise("it holds entries", noLabels)
	case mayHaveHeader && rows == cols && rows > 2 && t.hasNumberedBorder():
		t.note(t.start, "the first line and column are read as entries").
			advise("they number the others", t.asHeader.with(labels)).advise("they are entries", t.asRow.with(noLabels))
	}
	return nil
}

// entry returns entry (i, j) as text, with the sign that it has in the file.
func (t *tableReader) entry(i, j int) string { return t.inFile(t.table.at(i, j)).String() }

func (t *tableReader) column(j int) []string {
	entries := make([]string, t.table.rows)
	for i := range entries {
		entries[i] = t.entry(i, j)
	}
	return entries
}

func (t *tableReader) firstRow() []string {
	entries := make([]string, t.table.cols)
	for j := range entries {
		entries[j] = t.entry(0, j)
	}
	return entries
}

// mayBeEdgeList recognises a narrow table whose header names a weight, and a few
// arcs that happen to form a square.
func (t *tableReader) mayBeEdgeList() bool {
	rows, cols := t.table.Dims()
	if cols <= widestEdgeList && len(t.header) == cols && namesWeight(namesOf(t.header[2:])) {
		return areIntegers(t.column(0))
	}
	if !t.Graph || rows != cols || cols > 4 {
		return false
	}
	from, to := t.column(0), t.column(1)
	ends := slices.Concat(from, to)
	isID := func(end string) bool { _, ok := shortInteger([]byte(end)); return ok }
	for i := range rows {
		if !isID(from[i]) || !isID(to[i]) || from[i] == to[i] {
			return false
		}
	}
	mayBeConnected := len(indexOf(ends)) <= rows+1
	return mayBeConnected && !t.table.hasZeroDiagonal() && t.table.NumEntries() == rows*cols
}

// hasNumberedTop recognises a square under a row 0, 1, 2, …, as pandas saves one
// with index=False, or a square with zeros on its diagonal under any row.
func (t *tableReader) hasNumberedTop() bool {
	zeros := 0
	for zeros < t.table.cols && t.entry(zeros+1, zeros) == "0" {
		zeros++
	}
	return zeros == t.table.cols && zeros > 2 || countsFrom(t.firstRow(), 0)
}

// hasNumberedBorder recognises a square whose first row and column are the same
// ids. In a symmetric matrix they are the same anyway, and must also count up.
func (t *tableReader) hasNumberedBorder() bool {
	ids := t.firstRow()[1:]
	if !slices.Equal(ids, t.column(0)[1:]) || !areDistinct(ids) || slices.Contains(ids, number{}.String()) {
		return false
	}
	return countsFrom(ids, 0) || len(ids) > 3 && countsFrom(ids, 1) || !t.table.isSymmetric()
}

// hasZeroDiagonal reports whether t is square, with 0 all along its diagonal.
func (t *Table) hasZeroDiagonal() bool {
	for i := range min(t.rows, t.cols) {
		if t.at(i, i).nearestFloat() != 0 {
			return false
		}
	}
	return t.rows == t.cols
}

// isSymmetric is for a square table.
func (t *Table) isSymmetric() bool {
	for i := range t.rows {
		for j := range i {
			if t.at(i, j) != t.at(j, i) {
				return false
			}
		}
	}
	return true
}

// checkFirstArc looks for a header that was read as an arc, while the arcs of t
// still hold keys: two words that no other arc has, or the counts of the
// vertices and the arcs.
func (e *edgeReader) checkFirstArc(t *Table) {
	first, rest := t.places[0], t.places[1:]
	if e.Header != nil || e.headerAt.number > 0 || e.dictionary || len(rest) == 0 {
		return
	}
	touches := func(a place) bool {
		return a.row == first.row || a.row == first.col || a.col == first.row || a.col == first.col
	}
	exceeds := func(a place) bool { return max(a.row, a.col) > first.row }
	areWords := e.weightAt < 0 && isNamed(first.row) && isNamed(first.col) && !slices.ContainsFunc(rest, touches)
	third := e.inFile(t.weights.at(0)).nearestFloat()
	countsArcs := int(first.col) == len(rest) || first.row == first.col && third == float64(len(rest))
	if areWords || countsArcs && len(rest) > 2 && !slices.ContainsFunc(rest, exceeds) {
		e.note(e.firstArc, "this line is read as an arc").
			advise("it is a header", Options{SkipLines: e.firstArc, Header: new(false)}).advise("it is an arc", Options{Header: new(false)})
	}
}
