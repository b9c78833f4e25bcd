package matfile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

func (w *writer) writeText(t *Table, separator byte) error {
	inf := "inf"
	if named, err := w.integerForInf(t); err != nil {
		return err
	} else if named != nil {
		inf = w.Inf
	} else if w.Max {
		inf = "-inf"
	}
	if t.rows == 0 || t.cols == 0 {
		return fmt.Errorf("matfile: text cannot hold a %d×%d matrix; use .npy or .mtx", t.rows, t.cols)
	}
	dense, err := t.normalised(true)
	if err != nil {
		return err
	}
	if w.Labels {
		w.b = appendHeader(w.b, t, chooseCorner(t, separator), separator)
	}
	for i := range t.rows {
		if w.Labels {
			w.b = append(appendLabel(w.b, nameAt(t.RowNames, i), separator), separator)
			if t.ToNames != nil {
				w.b = append(appendLabel(w.b, t.ToNames[i], separator), separator)
			}
		}
		for j := range t.cols {
			if err := w.flushIfFull(); err != nil {
				return err
			}
			if n := dense.at(i, j); n.isInf() {
				w.b = append(w.b, inf...)
			} else {
				w.b = w.inFile(n).appendTo(w.b)
			}
			w.b = append(w.b, separator)
		}
		w.b[len(w.b)-1] = '\n'
	}
	return nil
}

// chooseCorner returns the first cell of the header. It is empty, as in pandas, if no
// column's name looks like an entry, and otherwise id. If the table would then not read
// back correctly and without a note, the corner is writtenCorner, which states the layout.
func chooseCorner(t *Table, separator byte) (corner string) {
	if t.ToNames != nil {
		return "from" + string(separator) + "to"
	}
	isValue := func(name string) bool { return new(reading).isValue([]byte(name)) || numberLike.MatchString(name) }
	if separator == blanks || t.ColNames == nil || slices.ContainsFunc(t.ColNames, isValue) {
		corner = "id"
	}
	from, _, _ := findEnds(t.ColNames)
	looksLikeEdgeList := from >= 0
	isSummary := func(name string) bool { return name == "All" || summaryLabel.MatchString(name) }
	hasSummary := slices.ContainsFunc(t.RowNames, isSummary) || slices.ContainsFunc(t.ColNames, isSummary)
	// With its labels such a table is square, so id could be a vertex. The detector
	// would not see that from the first rows.
	idMayBeVertex := t.rows == t.cols+1 && t.rows > rowsShown && corner == "id" && t.ColNames != nil
	areUnusable := !areUsable(t.RowNames) || !areUsable(t.ColNames)
	// A first row such as "source,1,2" could pass for a second header, by its entries.
	first := nameAt(t.RowNames, 0)
	firstMayBeHeader := cornerWord.MatchString(first) && !slices.Contains(t.ColNames, first)
	if looksLikeEdgeList || hasSummary || idMayBeVertex || areUnusable || firstMayBeHeader || !isDetected(t, corner, separator) {
		return writtenCorner
	}
	return corner
}

// rowsShown is the number of rows that isDetected shows the detector.
const rowsShown = 12

// isDetected shows the detector the header and the first labels, and reports whether
// it finds the right layout without a note.
func isDetected(t *Table, corner string, separator byte) bool {
	zeros := bytes.Repeat([]byte{separator, '0'}, t.cols)
	head := []line{{1, appendHeader(nil, t, corner, separator)}}
	head[0].text = bytes.TrimSuffix(head[0].text, []byte("\n"))
	for i := range min(t.rows, rowsShown) {
		head = append(head, line{i + 2, append(appendLabel(nil, nameAt(t.RowNames, i), separator), zeros...)})
	}
	r := newReading(Options{}, false)
	found, _ := newDetector(r, &lineReader{ahead: head, exhausted: true}).detect()
	table, ok := found.(*tableLayout)
	if !ok || r.notes != nil {
		return false
	}
	hasHeaderFirst := table.headerLine == 1 && table.start == 2
	return hasHeaderFirst && table.labelsAreSure && table.rowShape == rowShape{separator, 1, t.cols + 1}
}

func appendHeader(b []byte, t *Table, corner string, separator byte) []byte {
	b = append(b, corner...)
	for j := range t.cols {
		b = appendLabel(append(b, separator), nameAt(t.ColNames, j), separator)
	}
	return append(b, '\n')
}

// appendLabel writes a name so that it stays one cell of text. A spreadsheet runs
// a formula even in quotes, so an apostrophe goes before anything like one. Text
// is what goes to a terminal, so there control characters are escaped.
func appendLabel(b []byte, name string, separator byte) []byte {
	if separator != blanks {
		name = oneLine.Replace(name)
	}
	if looksLikeFormula(name) {
		name = "'" + name
	}
	switch {
	case separator == blanks:
		name = Quote(name)
	case needsQuotes(name):
		name = inQuotes(name)
	}
	return append(b, name...)
}

var oneLine = strings.NewReplacer("\n", " ", "\r", " ", "\x00", " ")
