package matfile

import (
	"bytes"
	"regexp"
	"slices"
)

// skipHeadings returns the lines from the first row on.
func (t *textReader) skipHeadings(head []line) ([]line, error) {
	for i, l := range head {
		overLabels := false
		if i+1 < len(head) {
			var err error
			if overLabels, err = t.isHeaderOverLabels(l, head[i+1]); err != nil {
				return nil, err
			}
		}
		if overLabels {
			t.labelsCertain = true
			t.labelled = t.labelled || !t.isHeading(head[i+1])
		} else if !t.isHeading(l) {
			if i > 0 {
				t.keepNamedColumns(head[i-1], l)
			}
			return head[i:], t.settleLabels(head[i:], i > 0)
		}
		if n := len(t.rowCells(l)); n == t.width || n == t.width-1 && n > 1 {
			t.header = l
		}
	}
	return nil, nil
}

var (
	// numberLike matches what may be a mistyped number: 1O, 3km, (5), 5-, $5.
	numberLike = regexp.MustCompile(`^[^\pL\d]*\d`)
	// phrase matches the likes of "2024 distances".
	phrase = regexp.MustCompile(`\s\pL{4}`)
)

// isHeading reports whether a line above the first row is a title or a header.
// To skip a row because it has a mistake in it would be the worst outcome, so
// a line that may be one is not a heading.
func (t *textReader) isHeading(l line) bool {
	if guess, _, isRow := t.guess(l); isRow && !guess.labelled && len(t.rowCells(l)) != t.width {
		return false
	}
	cells := t.rowCells(l)
	sameWidth, underHeader := len(cells) == t.width, t.header.number > 0
	if t.labelled {
		cells = cells[1:]
	}
	numbers, words := 0, 0
	for _, c := range cells {
		switch {
		case len(c.text) == 0:
		case t.inf.isValue(c.text), numberLike.Match(c.text) && (sameWidth || !phrase.Match(c.text)):
			numbers++
		default:
			words++
		}
	}
	switch {
	case sameWidth:
		// "x x x" is a row without arcs, unless it gives the units of a header.
		differs := func(c cell) bool { return !bytes.Equal(c.text, cells[0].text) }
		return numbers == 0 && words > 0 && (words == 1 || underHeader || slices.ContainsFunc(cells, differs))
	case t.labelled && words == 0:
		// "Rows: 5" is too short to be a row, unless a header has announced one.
		return !underHeader && (len(cells) == 0 || len(cells) == 1 && t.width > 3)
	}
	return numbers <= words && numbers < t.entriesPerRow() && (numbers == 0 || !t.inf.isValue(cells[0].text))
}

// isHeaderOverLabels recognises a header by its empty corner, even if it and the
// labels are numbers, as pandas and R write them.
func (t *textReader) isHeaderOverLabels(l, below line) (bool, error) {
	header := slices.Clone(t.rowCells(l))
	row := t.rowCells(below)
	if len(header) != t.width || t.width < 2 || len(row) == 0 || len(row[0].text) == 0 {
		return false, nil
	}
	values, empty := t.countValues(header[1:])
	sameStart := bytes.Equal(header[1].text, row[0].text)
	numbered := sameStart && t.width > 2 && (countsFrom(header[1:], 0) || countsFrom(header[1:], 1))
	switch {
	case numbered && !t.labelled && !t.inf.isValue(header[0].text):
		return false, l.placeAt(header[0], errorf("%q is not a number; if it is the corner of a header over numbered rows, leave it empty", abridge(string(header[0].text))))
	case len(header[0].text) > 0:
		return false, nil
	case t.labelled:
		return t.header.number == 0 || values == 0, nil
	case empty > 0:
		return false, nil
	case values == 0:
		return true, nil
	case !t.inf.isWord(emptyCell):
		return sameStart || countsFrom(header[1:], 0), nil
	case numbered:
		return false, l.place(errorf("this may be a header or, with empty cells as infinity, a row; name the columns with words, or write inf in the corner"))
	}
	return false, nil
}

func countsFrom(cells []cell, first int64) bool {
	for i, c := range cells {
		if n, ok := parseCount(c.text); !ok || n != first+int64(i) {
			return false
		}
	}
	return true
}

// keepNamedColumns sees to it that empty columns on the right do not pass for
// padding if the header names them.
func (t *textReader) keepNamedColumns(header, row line) {
	named := len(t.rowCells(header))
	if padded := len(split(nil, row.text, t.separator)); named > t.width && padded >= t.margin+named {
		t.width = named
	}
}
