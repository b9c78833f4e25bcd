package matfile

import (
	"bytes"
	"math"
	"regexp"
	"slices"
)

// This file sorts out the headings of a table, which are the lines above its first row of
// numbers. The separator and the width of the rows are known by now (detect_shape.go). A
// line of words with a cell for each column is the header, and other words are a title:
//
//	Distances by road     a title
//	,Port,Mill            the header
//	from,,                part of the header, as pandas writes it
//	Port,0,4              the first line with numbers, which detect_header.go judges

var (
	// numberLike matches a number, or what may be a mistyped one: 1O, 3km, (5), 5-, $5.
	numberLike = regexp.MustCompile(`^[^\pL\d]*\d`)
	// phrase matches a cell such as "2024 distances".
	phrase = regexp.MustCompile(`\s\pL{4}`)
	// ruleLine matches the line under a Markdown header.
	ruleLine = regexp.MustCompile(`^[\s|:]*-[-\s:]*\|[-\s|:]*$`)
)

// findBorder sets the header, the labels and the line at which the rows start.
func (t *tableDetector) findBorder() *Error {
	rest := t.sample
	switch {
	case t.Header == nil:
		rest = t.skipHeadings()
	case *t.Header:
		first := max(0, slices.IndexFunc(rest, func(l line) bool { return len(trimTrailingEmpty(t.rowCells(l))) > 0 }))
		if err := t.takeStatedHeader(rest[first]); err != nil {
			return err
		}
		rest = t.skipUnderHeader(rest[first+1:])
	}
	t.startAt(rest)
	if t.Header == nil && len(rest) > 0 {
		if err := t.judgeFirstLine(rest[0], rest[1:]); err != nil {
			return err
		}
	}
	t.judgeFirstColumn()
	return nil
}

func (t *tableDetector) startAt(rows []line) {
	if t.rows, t.start = rows, math.MaxInt; len(rows) > 0 {
		t.start = rows[0].number
	}
}

// withRowsFrom returns the options which state that the rows start at a line, under
// the header that has been found, if any.
func (t *tableDetector) withRowsFrom(number int) Options {
	if len(t.header) >= t.width-t.labels {
		return t.startingAt(t.headerLine, true)
	}
	return t.startingAt(number, false)
}

// labelsAreRuledOut reports whether the options state that the rows have no labels.
func (t *tableDetector) labelsAreRuledOut() bool { return t.RowLabels != nil && !t.hasLabels() }

// takeStatedHeader makes a line the header, because the options say that there is one.
func (t *tableDetector) takeStatedHeader(l line) *Error {
	cells := t.fullRow(l)
	lacksCorner := len(cells) == t.width-max(t.labels, 1) && !t.labelsAreRuledOut()
	if len(cells) != t.width && !lacksCorner {
		return l.place(misfitf("a header of length %d, above rows of length %d", len(cells), t.width))
	}
	t.setHeader(l, slices.Clone(cells))
	return nil
}

// skipHeadings sorts the lines above the first one that has numbers into titles
// and a header of words, and returns the lines from there on.
func (t *tableDetector) skipHeadings() []line {
	for i, l := range t.sample {
		cells := slices.Clone(t.rowCells(l))
		switch {
		case len(cells) == 0, t.hasLabels() && len(trimTrailingEmpty(cells)) == 0: // an empty line
		case len(t.skipUnderHeader(t.sample[i:i+1])) == 0: // part of the header
		case t.isHeaderOfWords(cells):
			t.takeHeader(l, cells, t.sample[i+1:])
		case t.isTitle(l, cells, t.sample[i+1:]):
			t.titleLine = l.number
			if slices.ContainsFunc(cells, func(c cell) bool { return numberLike.Match(c.text) }) {
				t.noteTitle(l, "a line with numbers in it is skipped as a title")
			}
		default:
			return t.sample[i:]
		}
	}
	return nil
}

func (t *tableDetector) noteTitle(l line, message string) {
	if t.header == nil {
		t.note(l.number, "%s", message).advise("it is one", Options{SkipLines: l.number})
	} else {
		t.note(l.number, "%s; if it is not a row, put # before it", message)
	}
}

// tally counts the cells that are entries, or mistyped ones, and those that are
// words. Empty cells are neither.
func (t *tableDetector) tally(cells []cell) (numbers, words int) {
	for _, c := range cells {
		switch {
		case c.isEmpty():
		case t.isValue(c.text), numberLike.Match(c.text) && !phrase.Match(c.text):
			numbers++
		default:
			words++
		}
	}
	return numbers, words
}

// fitsOver reports whether a line has a cell for each column. It may lack the
// corner, which is the part above the labels.
func (t *tableDetector) fitsOver(cells []cell) bool {
	return len(cells) == t.width || len(cells) == t.width-max(t.labels, 1) && len(cells) > 1
}

// isHeaderOfWords reports whether a line fits over the columns and holds only words.
func (t *tableDetector) isHeaderOfWords(cells []cell) bool {
	isFull, emptyCorner := len(cells) == t.width, cells[0].isEmpty()
	isRowOfVertex := isFull && t.hasLabels() && t.isColumnName[cells[0].name()]
	if !t.fitsOver(cells) || isRowOfVertex {
		return false
	}
	if isFull {
		cells = cells[t.labels:]
	}
	numbers, words := t.tally(cells)
	// "x x x" is a row without arcs, unless it follows a header and gives its units.
	repeatsOneWord := words > 1 && every(cells, func(c cell) bool { return bytes.Equal(c.text, cells[0].text) })
	isRowWithoutArcs := repeatsOneWord && !emptyCorner && t.header == nil
	return numbers == 0 && words > 0 && !isRowWithoutArcs
}

// takeHeader makes a line the header, unless an earlier one names the rows
// better. Of two headers one is lost, and there is a note on that.
func (t *tableDetector) takeHeader(l line, cells []cell, below []line) {
	if t.header != nil {
		if t.headerScore(cells, below) < t.headerScore(t.header, below) {
			t.noteTitle(l, "a line of words under the header is skipped")
			return
		}
		if len(t.header) == t.width && areUsable(namesOf(t.header[1:])) {
			t.note(l.number, "this line is taken as the header, and line %d as a title", t.headerLine).
				advise("that is right", t.startingAt(l.number, true))
		}
	}
	hasEmptyCorner := len(cells) == t.width && cells[0].isEmpty() && !cells[1].isEmpty()
	if hasEmptyCorner && t.RowLabels == nil {
		t.labels = 1
	}
	t.setHeader(l, cells)
}

func (t *tableDetector) setHeader(l line, cells []cell) {
	t.header, t.headerLine, t.isColumnName = cells, l.number, map[string]bool{}
	for _, c := range cells[max(0, len(cells)-t.width+t.labels):] {
		t.isColumnName[c.name()] = !c.isEmpty()
		t.markedNames = t.markedNames || mayBeMarkedName(c)
	}
}

// headerScore counts the different names in a line, and once more those that
// begin a line below it.
func (t *tableDetector) headerScore(cells []cell, below []line) int {
	names := indexOf(namesOf(cells))
	delete(names, "")
	return len(names) + t.rowsNamed(names, below)
}

// rowsNamed counts the lines that begin with one of the names.
func (t *tableDetector) rowsNamed(names map[string]int, below []line) int {
	return count(t.firstCells(below), func(label string) bool { _, ok := names[label]; return ok })
}

// isUnderHeader recognises the lines that programs put between a header and the
// rows: Markdown's rule, and the "from,," with which pandas names the labels.
func (t *tableDetector) isUnderHeader(l line, header []cell) bool {
	cells := t.rowCells(l)
	if ruleLine.Match(l.text) { // unless it is a row in which - is a missing arc
		return t.labels > 0 || !slices.ContainsFunc(cells, func(c cell) bool { return !c.isEmpty() && t.spellsInf(c.text) })
	}
	isLoneCorner := len(trimTrailingEmpty(cells)) == 1 && t.width > 1 && cornerWord.Match(cells[0].text)
	return isLoneCorner && t.Header == nil && !slices.Contains(namesOf(header[min(1, len(header)-1):]), cells[0].name())
}

// skipUnderHeader drops the first of the lines if it belongs to the header.
func (t *tableDetector) skipUnderHeader(lines []line) []line {
	if len(lines) == 0 || t.header == nil || !t.isUnderHeader(lines[0], t.header) {
		return lines
	}
	if t.inf.empty && !ruleLine.Match(lines[0].text) {
		t.note(lines[0].number, "this line is taken as part of the header").advise("it is a row without arcs", t.startingAt(t.headerLine, true))
	}
	return lines[1:]
}

// isTitle reports whether a line that does not fit the layout is mostly words.
// To skip a row because it has a mistake in it would be the worst outcome, so a
// line that may be one is not a title.
func (t *tableDetector) isTitle(l line, cells []cell, below []line) bool {
	labelled := t.hasLabels()
	if labelled && t.isColumnName[cells[0].name()] {
		return false
	}
	if filled := trimTrailingEmpty(cells); len(cells) == t.width || len(filled) == 0 {
		// If empty cells are kept, a padded title looks like a row without arcs.
		_, words := t.tally(filled)
		isOneWord := len(filled) == 1 && words == 1
		return isOneWord && t.header == nil && t.width > 1 && (!labelled || phrase.Match(filled[0].text))
	}
	if other, _, isRow := t.shapeOf(l); isRow && other.labels == 0 {
		return false
	}
	entries := cells[min(t.labels, len(cells)):]
	numbers, words := t.tally(entries)
	if labelled && words == 0 {
		// "Rows: 5" is too short to be a row, unless a header has announced one.
		return t.header == nil && (len(entries) == 0 || len(entries) == 1 && t.width > 3)
	}
	lacksOneCell := labelled && len(cells) == t.width-1 && numbers > 0
	if lacksOneCell && (numbers >= words || t.header != nil || t.rowsNamed(indexOf(namesOf(cells)), below) > 0) {
		return false // a header without a corner, or a short row
	}
	beginsLikeRow := numbers > 0 && t.isValue(entries[0].text)
	return numbers <= words && numbers < t.width-t.labels && !beginsLikeRow
}
