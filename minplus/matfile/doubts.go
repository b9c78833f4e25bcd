package matfile

import (
	"hash/maphash"
	"regexp"
	"slices"
	"strconv"

	"github.com/tropical/tropical/internal/ints"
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
func (t *tableReader) checkLabel(l line, cells []cell) *Error {
	if t.labels == 0 || t.RowLabels != nil {
		return nil
	}
	name := cells[0].name()
	// A vertex named Total also has a column of that name. So does a row of totals, but
	// its column is the last.
	isVertex := t.isColumnName[name] && t.header[len(t.header)-1].name() != name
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
func (t *tableReader) checkComment(l line) {
	cells := t.rowCells(l)
	beginsTooNarrow := len(cells) == t.width && narrowColumn.Match(cells[0].text) && t.areValues(cells)
	if beginsTooNarrow && t.width > 1 {
		t.failAt(cells[0], t.notANumber(cells[0].text))
	}
	mayBeRow := beginsTooNarrow || t.fitsRow(t.reading, cells)
	bare := t.rowCells(l.uncommented())
	numbersColumns := t.table.rows == 0 && len(bare) > 1 && countsFrom(namesOf(bare), 0)
	if (mayBeRow || t.fitsRow(t.reading, bare)) && !numbersColumns {
		t.note(l.number, "a line that looks like a row is skipped as a comment; if it is a row, put its first cell in quotes or remove the mark")
	}
}

// checkMissingRows points at the lines that were skipped, if the table lacks rows.
func (t *tableReader) checkMissingRows() {
	const remedy = "if it is a row without arcs, write inf in its cells"
	rows, cols := t.table.Dims()
	if t.emptyLine > 0 && (rows < cols || cols == 1 && t.inf.empty) {
		t.note(t.emptyLine, "a line of empty cells is skipped; "+remedy)
	}
	if t.titleLine > 0 && t.header == nil && rows == cols-1 {
		t.note(t.titleLine, "this line is skipped as a title; "+remedy).advise("it is a title", Options{SkipLines: t.titleLine})
	}
}

// checkBorder looks for labels, a header or an edge list that went unrecognised
// in a table without labels.
func (t *tableReader) checkBorder() {
	rows, cols := t.table.Dims()
	if t.labels > 0 || t.isTrial || rows < 2 || cols < 2 {
		return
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
			t.check(t.onHeader(misfitf("the first column may number the rows").advise("it does", labels).advise("it holds entries", noLabels)))
		}
		t.note(t.headerLine, "the first column is read as entries").advise("it holds labels", labels).advise("it holds entries", noLabels)
	case mayHaveHeader && rows == cols && rows > 2 && t.hasNumberedBorder():
		t.note(t.start, "the first line and column are read as entries").
			advise("they number the others", t.asHeader.with(labels)).advise("they are entries", t.asRow.with(noLabels))
	}
}

// entry returns entry (i, j) as text, with the sign that it has in the file.
func (t *tableReader) entry(i, j int) string { return t.inFile(t.table.at(i, j)).String() }

func (t *tableReader) column(j int) []string {
	return generate(t.table.rows, func(i int) string { return t.entry(i, j) })
}

func (t *tableReader) firstRow() []string {
	return generate(t.table.cols, func(j int) string { return t.entry(0, j) })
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
	ends := slices.Concat(t.column(0), t.column(1))
	areIDs := every(ends, func(end string) bool { _, ok := shortInteger([]byte(end)); return ok })
	hasNoLoop := every(ints.UpTo[int](rows), func(i int) bool { return ends[i] != ends[rows+i] })
	mayBeConnected := len(indexOf(ends)) <= rows+1
	return areIDs && hasNoLoop && mayBeConnected && !t.table.hasZeroDiagonal() && t.table.NumEntries() == rows*cols
}

// hasNumberedTop recognises a square under a row 0, 1, 2, …, as pandas saves one
// with index=False, or a square with zeros on its diagonal under any row.
func (t *tableReader) hasNumberedTop() bool {
	hasZeroDiagonal := every(ints.UpTo[int](t.table.cols), func(j int) bool { return t.entry(j+1, j) == "0" })
	return hasZeroDiagonal && t.table.cols > 2 || countsFrom(t.firstRow(), 0)
}

// hasNumberedBorder recognises a square whose first row and column are the same
// ids. In a symmetric matrix they are the same anyway, and must also count up.
func (t *tableReader) hasNumberedBorder() bool {
	ids := t.firstRow()[1:]
	if !slices.Equal(ids, t.column(0)[1:]) || !areDistinct(ids) || slices.Contains(ids, number{}.String()) {
		return false
	}
	countUp := countsFrom(ids, 0) || len(ids) > 3 && countsFrom(ids, 1)
	return countUp || !everyPair(t.table.rows, func(i, j int) bool { return t.table.at(i, j) == t.table.at(j, i) })
}

// hasZeroDiagonal reports whether t is square, with 0 all along its diagonal.
func (t *Table) hasZeroDiagonal() bool {
	return t.rows == t.cols && every(ints.UpTo[int](t.rows), func(i int) bool { return t.at(i, i).nearestFloat() == 0 })
}

// checkFirstArc looks for a header that was read as an arc. That is either two words
// that no other arc has, or counts: "VERTICES ARCS" or "VERTICES VERTICES ARCS". It
// runs while the ends of the arcs are still the keys of a vertexSet.
func (e *edgeReader) checkFirstArc() {
	first, rest := e.table.places.last[0], e.table.places.last[1:]
	if e.Header != nil || e.headerAt.number > 0 || e.dictionary || len(rest) == 0 {
		return
	}
	sharesEnd := func(a place) bool {
		return a.row == first.row || a.row == first.col || a.col == first.row || a.col == first.col
	}
	areWords := e.weightAt < 0 && isNamed(first.row) && isNamed(first.col) && !slices.ContainsFunc(rest, sharesEnd)
	third := e.inFile(e.table.weights.at(0)).nearestFloat()
	countsArcs := int(first.col) == len(rest) || first.row == first.col && third == float64(len(rest))
	areCounts := countsArcs && len(rest) > 2 && every(rest, func(a place) bool { return max(a.row, a.col) <= first.row })
	if areWords || areCounts {
		e.note(e.firstArc, "this line is read as an arc").
			advise("it is a header", Options{SkipLines: e.firstArc, Header: new(false)}).advise("it is an arc", Options{Header: new(false)})
	}
}

// checkNames notes the vertices that may be mistakes: one name in two spellings, a
// word for a missing value, or a few words among integers. Each is still a vertex.
func (e *edgeReader) checkNames(names []string) {
	if len(e.vertices.names) == 0 { // all are plain integers
		return
	}
	words := make([]string, 0, len(e.vertices.names))
	for _, name := range names {
		isProperName := name == "Nan" || name == "Na" || name == "Nil"
		if len(name) <= len("null") && isOneOf([]byte(name), missingWords) && !isProperName {
			e.note(0, "%s is read as a vertex", quoted(name))
		}
		if _, ok := integerName(name); !ok {
			words = append(words, name)
		}
	}
	if a, b, ok := findTwins(names); ok {
		e.note(0, "%s and %s are read as different vertices", quoted(a), quoted(b))
	}
	if len(words) > 0 && 2*len(words) < len(names) {
		e.note(0, "most vertices are integers, but not %s; all stand in order of first appearance", listOf(words))
	}
}

// findTwins returns two names that are loosely the same, if there are any. Sorted
// hashes show that there are none without a second copy of the names.
func findTwins(names []string) (a, b string, found bool) {
	seed, hashes := maphash.MakeSeed(), make([]uint64, len(names))
	for v, name := range names {
		hashes[v] = maphash.String(seed, looseName(name))
	}
	slices.Sort(hashes)
	if len(slices.Compact(hashes)) == len(names) {
		return "", "", false
	}
	spelling := map[string]string{}
	for _, name := range names {
		if other, ok := spelling[looseName(name)]; ok {
			return other, name, true
		}
		spelling[looseName(name)] = name
	}
	return "", "", false
}
