package matfile

import (
	"bytes"
	"cmp"
	"fmt"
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

	header        line           // the heading that names the columns, if any does
	labelsCertain bool           // the header leaves no doubt that there are labels
	labels        map[string]int // the rows of the first labels
}

func readText(lines *lineReader, opts Options) (*minplus.Matrix, error) {
	t := &textReader{inf: newSentinel(opts.Inf), maxEntries: opts.MaxEntries, labels: map[string]int{}}
	head, found := t.sample(lines)
	if lines.err != nil {
		return nil, lines.err
	}
	if len(head) > 0 && bytes.HasPrefix(bytes.TrimSpace(head[0].text), []byte("[[")) {
		return nil, head[0].place(errorf("a nested list is not a table; remove the brackets and put each row on a line"))
	}
	if !found {
		return nil, noRows(lines.number)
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
		return nil, noRows(lines.number)
	}
	m, err := minplus.FromSlice(t.rows, len(t.row), t.entries.join())
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(t.checkNumberedRows(m), t.checkColumnOrder()); err != nil {
		return nil, err
	}
	return m, nil
}

func noRows(lines int) error {
	return errorf("no row of numbers up to line %d", lines)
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
		v, err := t.inf.read(l, c, &t.marks)
		if err != nil {
			return l.placeAt(c, t.hint(err, cells))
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

// hint adds the way out for a first line that was not meant as a row.
func (t *textReader) hint(err *Error, cells []cell) *Error {
	if t.rows == 0 && (len(cells) != t.entriesPerRow() ||
		slices.ContainsFunc(cells, func(c cell) bool { return !t.inf.isValue(c.text) })) {
		err.Err = fmt.Errorf("%w; if this line is a title or a header, put # before it", err.Err)
	}
	return err
}
