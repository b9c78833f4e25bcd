package matfile

import (
	"regexp"

	"github.com/tropical/tropical/minplus"
)

// settleLabels has the last word on whether the first column holds names.
func (t *textReader) settleLabels(body []line, underHeading bool) error {
	cornerless := t.header.number > 0 && len(t.rowCells(t.header)) == t.width-1
	first := t.rowCells(body[0])
	switch {
	case t.labelled && len(body) == 1 && !underHeading:
		return body[0].placeAt(first[0], errorf("%q is not a number; if it labels the row, add a header", abridge(string(first[0].text))))
	case cornerless && len(first) > 1 && first[0].quoted && !first[1].quoted:
		t.labelled, t.labelsCertain = true, true // R's write.table quotes its row numbers
	}
	return nil
}

var (
	summaryLabel = regexp.MustCompile(`(?i)^(grand )?(totals?|sum|average|mean):?$`)
	// amountLabel matches 5, 5km, (5) and 1 200, but not a date or a time.
	amountLabel = regexp.MustCompile(`^[^\pL\d]*\d[\d.,\s]*\D{0,3}$`)
)

// checkLabel rejects the names that suggest that a line is not a row of the
// matrix, or that its first cell is not a name.
func (t *textReader) checkLabel(l line, label cell) error {
	if t.rows > 0 && summaryLabel.Match(label.text) {
		return l.placeAt(label, errorf("a row named %q may not belong to the matrix; remove it or rename it", label.text))
	}
	if !t.labelsCertain && amountLabel.Match(label.text) {
		return l.placeAt(label, errorf("%q may be a label or an entry; write entries as plain numbers, or put labels under a header whose first cell is empty", abridge(string(label.text))))
	}
	if _, seen := t.labels[string(label.text)]; seen && len(label.text) > 0 {
		return l.placeAt(label, errorf("%q cannot be a label: an earlier row begins with it too", abridge(string(label.text))))
	}
	if t.rows < max(t.width, sampleRows) {
		t.labels[string(label.text)] = t.rows
	}
	return nil
}

// checkNumberedRows rejects a matrix with a header that would be square without
// a first column that counts from 0 or 1.
func (t *textReader) checkNumberedRows(m *minplus.Matrix) error {
	rows, cols := m.Dims()
	first := int(m.At(0, 0))
	if t.labelled || t.header.number == 0 || rows < 2 || cols != rows+1 || first != 0 && first != 1 {
		return nil
	}
	for i := range rows {
		if int(m.At(i, 0)) != first+i {
			return nil
		}
	}
	return t.header.place(errorf("the first column may number the rows; if it does, give the header an empty first cell, and if not, put # before the header"))
}

// checkColumnOrder rejects a table whose rows and columns have the same names in
// different orders: as a graph, it would have the wrong arcs.
func (t *textReader) checkColumnOrder() error {
	if !t.labelled || t.header.number == 0 || t.rows != t.width-1 {
		return nil
	}
	names := t.rowCells(t.header)
	if len(names) < t.rows {
		return nil
	}
	var misplaced error
	for j, name := range names[len(names)-t.rows:] {
		i, found := t.labels[string(name.text)]
		if !found {
			return nil
		}
		if i != j && misplaced == nil {
			misplaced = t.header.placeAt(name, errorf("the columns are not in the order of the rows, starting with %q; sort both alike", abridge(string(name.text))))
		}
	}
	return misplaced
}
