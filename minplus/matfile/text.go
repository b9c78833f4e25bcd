package matfile

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"github.com/tropical/tropical/minplus"
)

// textReader reads a table of text or CSV.
type textReader struct {
	layout
	inf        sentinel
	maxEntries int64

	scratch []cell
	row     []int16
	entries entryList
	rows    int
	marks   markWatch

	header     line // the heading that names the columns, if any does
	firstLabel []byte
}

func readText(lines *lineReader, opts Options) (*minplus.Matrix, error) {
	t := &textReader{inf: newSentinel(opts.Inf), maxEntries: opts.MaxEntries}
	head, found := t.sample(lines)
	if lines.err != nil {
		return nil, lines.err
	}
	if !found {
		return nil, t.noRows(lines.line)
	}
	head = slices.DeleteFunc(head, func(l line) bool { return len(t.rowCells(l)) == 0 })
	body, err := t.skipHeadings(head)
	if err != nil {
		return nil, err
	}
	for _, l := range body {
		if err := t.addRow(l); err != nil {
			return nil, err
		}
	}
	for lines.scanContent() {
		if err := t.addRow(lines.line); err != nil {
			return nil, err
		}
	}
	if err := cmp.Or(lines.err, t.marks.verdict(t.separator)); err != nil {
		return nil, err
	}
	if t.rows == 0 {
		return nil, t.noRows(lines.line)
	}
	m, err := minplus.FromSlice(t.rows, len(t.row), t.entries.join())
	if err != nil {
		return nil, err
	}
	if t.mayHaveNumberedRows(m) {
		return nil, t.header.place(errorf("the first column may number the rows; if it does, leave the header's first cell empty, and if not, put # before the header"))
	}
	return m, nil
}

func (t *textReader) noRows(last line) error {
	if last.number == 0 {
		return errorf("the file is empty")
	}
	return errorf("no row of numbers up to line %d", last.number)
}

// skipHeadings returns the lines from the first row on.
func (t *textReader) skipHeadings(head []line) ([]line, error) {
	for i, l := range head {
		if i+1 < len(head) {
			if yes, err := t.isHeaderOverLabels(l, head[i+1]); err != nil {
				return nil, err
			} else if yes && !t.isHeading(head[i+1]) {
				t.labelled = true
				return head[i+1:], nil
			} else if yes {
				continue
			}
		}
		if !t.isHeading(l) {
			if i > 0 {
				t.keepNamedColumns(head[i-1], l)
			}
			return head[i:], t.checkLabels(head[i:], i > 0)
		}
		if n := len(t.rowCells(l)); n == t.width || n == t.width-1 {
			t.header = l
		}
	}
	return nil, nil
}

// keepNamedColumns sees to it that empty columns on the right do not pass for
// padding if the header names them.
func (t *textReader) keepNamedColumns(header, row line) {
	named := len(t.rowCells(header))
	if t.rowCells(row); named > t.width && len(t.scratch) >= t.margin+named {
		t.width = named
	}
}

// checkLabels settles whether the first column holds names.
func (t *textReader) checkLabels(body []line, underHeading bool) error {
	first := slices.Clone(t.rowCells(body[0]))
	switch {
	case t.labelled && len(body) == 1 && !underHeading:
		return body[0].placeAt(first[0], errorf("%q is not a number; if it labels the row, add a header", abridge(string(first[0].text))))
	case !t.labelled && t.header.number > 0 && len(first) > 1 && first[0].quoted && !first[1].quoted:
		// R's write.table quotes its row numbers, and has no corner cell.
		t.labelled = len(t.rowCells(t.header)) == t.width-1
	}
	return nil
}

// mayHaveNumberedRows reports whether m, which has a header, would be square
// without a first column that counts from 0 or 1.
func (t *textReader) mayHaveNumberedRows(m *minplus.Matrix) bool {
	rows, cols := m.Dims()
	if t.labelled || t.header.number == 0 || rows < 2 || cols != rows+1 {
		return false
	}
	first := int(m.At(0, 0))
	for i := range rows {
		if int(m.At(i, 0)) != first+i {
			return false
		}
	}
	return first == 0 || first == 1
}

func (t *textReader) addRow(l line) error {
	cells := t.rowCells(l)
	if len(cells) == 0 {
		return nil
	}
	if len(cells) < t.width && len(t.scratch) >= t.width+t.margin {
		cells = cells[:t.width] // so that the empty cells at the end are named
	}
	if t.labelled {
		if err := t.checkLabel(l, cells[0]); err != nil {
			return err
		}
		cells = cells[1:]
	}
	t.row = t.row[:0]
	for _, c := range cells {
		v, d, err := t.inf.parse(c.text)
		if err != nil {
			return l.placeAt(c, t.hint(err, cells))
		}
		if v != minplus.Inf || d.mark != 0 {
			t.marks.observe(d, l, c)
		}
		t.row = append(t.row, v)
	}
	if want := t.entriesPerRow(); len(cells) != want {
		err := t.hint(errorf("a row of length %d, where others have length %d", len(cells), want), cells)
		if len(cells) > want {
			return l.placeAt(cells[want], err)
		}
		return l.placeAt(cell{offset: len(l.text)}, err)
	}
	t.rows++
	if err := checkLimits(int64(t.rows), int64(len(t.row)), t.maxEntries); err != nil {
		return l.place(err)
	}
	if err := t.entries.add(t.row...); err != nil {
		return l.place(err)
	}
	return nil
}

func (t *textReader) entriesPerRow() int {
	if t.labelled {
		return t.width - 1
	}
	return t.width
}

var summaryLabel = regexp.MustCompile(`(?i)^(grand )?(totals?|sum|average|mean):?$`)

// checkLabel rejects the names that suggest that a line is not a row of the
// matrix, or that its first cell is not a name.
func (t *textReader) checkLabel(l line, label cell) error {
	switch {
	case t.rows == 0:
		t.firstLabel = bytes.Clone(label.text)
	case summaryLabel.Match(label.text):
		return l.placeAt(label, errorf("a row named %q may not belong to the matrix; remove it or rename it", label.text))
	case t.rows == 1 && len(label.text) > 0 && bytes.Equal(label.text, t.firstLabel):
		return l.placeAt(label, errorf("%q is not a number, nor a label: the row above begins with it too", abridge(string(label.text))))
	}
	return nil
}

// hint adds the way out for a first line that was not meant as a row.
func (t *textReader) hint(err *Error, cells []cell) *Error {
	if t.rows == 0 && err.MaybeInf == "" && (len(cells) != t.entriesPerRow() ||
		slices.ContainsFunc(cells, func(c cell) bool { return !t.inf.isValue(c.text) })) {
		err.Err = fmt.Errorf("%w; if this line is a title or a header, put # before it", err.Err)
	}
	return err
}
