package matfile

import (
	"bytes"
	"slices"
	"strings"
)

// This file looks for the header of an edge list: a line that names the two ends of an arc,
// as "from,to,km" does. Such names can mislead in two ways:
//
//   - They may be words in a title or a comment: "# roads from A to B". A true header has
//     as many cells as most lines below it have.
//   - They may be the vertices of a matrix. In "u,v / 0,5 / 7,0", where a slash separates
//     the lines, u and v are two vertices.
//
// findEnds (detect_columns.go) finds the columns of the ends in a list of names. It calls
// a pair sure if it is like from,to or source,target, and vague if it is like u,v.

// findHeader looks through the head of the file, as far as the first line of numbers, for
// a header. It may be a comment, as in SNAP's "# FromNodeId ToNodeId". If there is one,
// findHeader also sets the separator and the width.
func (e *edgeDetector) findHeader() (found bool) {
	const linesSearched, longestHeader = 10, 1 << 14
	searched := 0
	for i, l := range e.head {
		if len(l.text) > longestHeader {
			return false
		}
		for _, own := range e.separators() { // the header's own separator
			names := namesOf(filledCells(l.uncommented().text, own))
			if !e.namesEnds(names, l) {
				continue
			}
			below := contentOf(e.head[i+1:])
			separator := e.separatorBelow(l, len(names), own, below)
			if separator == 0 {
				continue
			}
			if e.Edges == "" && e.isMatrixHeader(names, l, separator, below) {
				return false
			}
			if len(below) > 0 && hasRowNumberFromR(filledCells(below[0].text, separator), len(names)) {
				names = slices.Insert(names, 0, "")
			}
			e.header, e.headerAt, e.separator, e.width = names, l, separator, len(names)
			return true
		}
		if l.isContent() {
			searched++
			mustBeHeader := e.Header != nil // it is true, as the caller rules out false
			if searched == linesSearched || mustBeHeader || e.isLineOfNumbers(l) {
				break
			}
		}
	}
	return false
}

// hasRowNumberFromR recognises the first row of a file from R's write.table. R puts a row
// number in quotes before each row, and gives that column no cell in the header:
//
//	"from" "to"
//	"1" "Port" "Mill"
func hasRowNumberFromR(row []cell, headerCells int) bool {
	return len(row) == headerCells+1 && row[0].quoted && string(row[0].text) == "1"
}

// isLineOfNumbers reports whether a line has two or more numbers between any of the usual
// separators, and is not a phrase such as "Roads 1990 2020 compared".
func (e *edgeDetector) isLineOfNumbers(l line) bool {
	fields := bytes.FieldsFunc(l.text, func(r rune) bool { return strings.ContainsRune(" \t,;|\"", r) })
	return count(fields, e.isValue) > 1 && !phrase.Match(l.text)
}

// namesEnds reports whether the line l, whose cells are given as names, names the two ends.
// They are either the columns that Options.Edges asks for by name, or a pair that findEnds knows.
func (e *edgeDetector) namesEnds(names []string, l line) bool {
	isPresent := func(name string) bool { return findName(names, name) >= 0 }
	if asked := e.askedColumns(); len(asked) >= 2 && every(asked[:2], isPresent) && !areIntegers(asked[:2]) {
		return true
	}
	from, to, sure := findEnds(names)
	if l.isComment() { // it may be a sentence, so more is required
		return from >= 0 && to == from+1 && (sure || e.Edges != "")
	}
	return from >= 0
}

// separatorBelow returns a separator that splits at least half of the lines below a header
// into width cells. If there is none, the line is only a title, and the result is 0. The
// separator is the header's own, except that a comment may use a different one from the arcs.
func (e *edgeDetector) separatorBelow(header line, width int, own byte, below []line) byte {
	candidates, widest := []byte{own}, width+1 // the header may have no cell above row numbers
	if header.isComment() {
		isFollowedByHeader := len(below) > 0 && slices.ContainsFunc(e.separators(), func(separator byte) bool {
			return e.namesEnds(namesOf(split(nil, below[0].text, separator)), below[0])
		})
		if len(below) == 0 || isFollowedByHeader {
			return 0
		}
		candidates, widest = e.separators(), width
	}
	for _, separator := range candidates {
		fitting := count(below, func(row line) bool {
			cells := split(nil, row.text, separator)
			return len(cells) >= width && len(trimTrailingEmpty(cells)) <= widest
		})
		if 2*fitting >= len(below) {
			return separator
		}
	}
	return 0
}

// isMatrixHeader reports whether a line that names the ends is really the header of a
// matrix, two of whose vertices happen to be called source and target, or u and v. If the
// rows would do for either and it chooses the matrix, it adds a note.
func (e *edgeDetector) isMatrixHeader(names []string, l line, separator byte, below []line) bool {
	from, to, sure := findEnds(names)
	rows := e.surveyRows(names, from, to, separator, below)
	isSquare := len(below) == len(names)

	// Some headers are typical of edge lists, and hardly a list of vertices.
	areAdjacent := to == from+1
	isShort := len(names) <= 3 || (len(names) == 4 && names[0] == "") // pandas adds an unnamed index
	likeFromToToll := areAdjacent && sure && isShort
	likeUVLength := areAdjacent && namesWeight(names) && (sure || rows.labelColumns == 0)
	likeFromNodeID := sure && strings.HasSuffix(names[from], "_id") && strings.HasSuffix(names[to], "_id")
	isTypical := likeFromToToll || likeUVLength || likeFromNodeID

	// Rows that are labelled with names from the header show a matrix, as in
	// ",u,v / u,0,5 / v,7,0". Under a typical header, every row must be so labelled.
	rowsAreNamed := rows.named > 0 && (!isTypical || rows.named == len(below))

	switch {
	case isSquare && rows.hasInfEnd:
		// "u,v / 0,inf / 7,0": no vertex is called inf, so these cells are entries.
		return true
	case rowsAreNamed:
		return true
	case isTypical || !rows.allEntries:
		// "from,to,toll / 1,2,5", or "u,v / Port,Mill", whose words cannot be entries.
		return false
	case rows.hasNonIntegerEnd:
		// "u,v / 0,2.5 / 7,0": no vertex is called 2.5, so these cells are entries too.
		return true
	}
	// What is left is integers under a header such as u,v, which could be either. An edge
	// list is usually long and narrow, so a square or a wide table is taken as a matrix.
	isSquareWithoutLabels := len(below) == len(names)-rows.labelColumns
	isWide := len(names) > max(len(below), 4)
	// A long table under names that only hint at ends is also taken as a matrix. The exception is a
	// caller that needs a square matrix (Options.Graph), for whom only the edge list is of use.
	hasWeakNames := !sure || !areAdjacent
	if isSquare || isSquareWithoutLabels || isWide || (hasWeakNames && !e.Graph) {
		e.note(l.number, "the table is read as a matrix").
			advise("it is one", Options{RowLabels: &rows.labelColumns}).advise("it is an edge list", Options{Edges: autoEdges})
		return true
	}
	return false
}

// rowSurvey is the evidence that the rows under a header form a matrix. A label is a word at
// the start of a row, which names that row.
type rowSurvey struct {
	named        int  // the number of rows whose label is a name in the header, followed by entries
	labelColumns int  // 1 if the rows have labels, and otherwise 0
	allEntries   bool // apart from the labels, every cell could be an entry of a matrix

	// The next two say whether a cell under one of the ends' names is inf, or is any other
	// non-integer. Rows count only down to the first that makes allEntries false.
	hasInfEnd, hasNonIntegerEnd bool
}

// surveyRows examines the lines below a header whose ends are in the columns from and to.
func (e *edgeDetector) surveyRows(names []string, from, to int, separator byte, below []line) rowSurvey {
	s := rowSurvey{allEntries: len(below) > 0}
	for _, row := range below {
		cells := split(nil, row.text, separator)
		beginsWithName := len(cells) > 1 && !cells[0].isEmpty() && slices.Contains(names, cells[0].name())
		if beginsWithName && e.areValues(cells[1:]) {
			s.named++
		}
		if len(cells) < len(names) {
			s.allEntries = false
			continue
		}
		entries := cells
		// A word in the first column is a label, unless it stands under the name of an end.
		firstIsNoEnd := min(from, to) > 0 || len(trimTrailingEmpty(cells)) > len(names)
		if firstIsNoEnd && !e.isValue(cells[0].text) {
			entries, s.labelColumns = cells[1:], 1
		}
		if s.allEntries = s.allEntries && e.areValues(entries); s.allEntries {
			s.hasInfEnd = s.hasInfEnd || isOneOf(cells[from].text, infinityWords) || isOneOf(cells[to].text, infinityWords)
			s.hasNonIntegerEnd = s.hasNonIntegerEnd || !areIntegers([]string{cells[from].name(), cells[to].name()})
		}
	}
	return s
}
