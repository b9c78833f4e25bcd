package matfile

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
)

// tableDetector fills in a tableLayout.
type tableDetector struct {
	*detector
	tableLayout
	sample    []line // the lines of the head that belong to the table
	rows      []line // those of them that are rows
	lastVoter int    // the last line that had a vote on the shape
}

// anyTable finds the layout of a table in three steps: the shape of its rows (this
// file), the lines above them (detect_headings.go), and whether the first line and
// column are names or entries (detect_header.go and detect_labels.go).
func (d *detector) anyTable() (layout, *Error) {
	t := &tableDetector{detector: d}
	t.keepsEmpty = d.inf.empty
	d.durations = d.holdsDurations()
	t.sample = t.withoutComments()
	rows := t.sample
	if d.Header != nil && *d.Header && len(rows) > 0 {
		rows = rows[1:]
	}
	if !t.chooseShape(rows) {
		return nil, misfitf("no row of numbers up to line %d", d.lines.scanned)
	}
	t.findMargin()
	t.mixesBlanks = t.separator == '\t' && d.Separator == 0 && !t.hasLabels() && t.margin == 0
	t.keepLastColumns()
	if err := t.checkTriangle(); err != nil {
		return nil, err
	}
	if err := t.findBorder(); err != nil {
		return nil, err
	}
	t.asHeader, t.asRow = d.startingAt(t.start, true), t.withRowsFrom(t.start)
	d.firstRow = t.start
	return &t.tableLayout, nil
}

var (
	// durationEntry matches a line with a time such as 00:08:30 after its first cell. The
	// first alternative is for a visible separator or a tab, and the second for spaces.
	durationEntry = regexp.MustCompile(`[^\s;,|]\s*[\t;,|][\s;,|]*"?-?(\d+ days?,? )?\d+:\d\d:\d\d|^[^\t;,|]*\S +\d+:\d\d:\d\d[^\t;,|]*$`)
	dateAndTime   = regexp.MustCompile(`\d[-/.]\d+[-/.]\d+,? \d+:`)
)

// holdsDurations reports whether such times are entries. If only one line has
// them, and rows follow it, they name the columns.
func (d *detector) holdsDurations() bool {
	hasEntry := func(l line) bool {
		return bytes.IndexByte(l.text, ':') >= 0 && durationEntry.Match(l.text) && !dateAndTime.Match(l.text)
	}
	first := slices.IndexFunc(d.content, hasEntry)
	return first >= 0 && (first == len(d.content)-1 || slices.ContainsFunc(d.content[first+1:], hasEntry))
}

// withoutComments returns the lines of the head that belong to the table. A line
// that begins with # or % is a comment, unless the header shows that names begin
// so too: "#1" may well be a depot. The separator is not known yet, so each is tried.
func (t *tableDetector) withoutComments() []line {
	kept := map[int]bool{} // the lines that only look like comments, by number
	for _, separator := range t.separators() {
		var header line // the last line with such a name after its first cell
		var names []string
		for _, l := range t.head {
			if !bytes.ContainsAny(l.text, "#%") {
				continue
			}
			cells := split(nil, l.text, separator)
			fitsHeader := len(cells) == len(names) && (kept[header.number] || !header.isComment())
			switch {
			case len(cells) < 2:
			case slices.ContainsFunc(cells[1:], mayBeMarkedName):
				header, names = l, namesOf(cells)
			case names == nil || !mayBeMarkedName(cells[0]) || !t.areValues(cells[1:]): // not such a row
			case fitsHeader, slices.Contains(names, cells[0].name()):
				kept[l.number], kept[header.number] = true, true
			}
		}
	}
	return filter(t.head, func(l line) bool { return !l.isComment() || kept[l.number] })
}

// shapeOf tries each separator, and returns the shape under which a line is a row. One
// without a label is preferred. If there is none, it returns the shape that finds the
// most values, and that number.
func (t *tableDetector) shapeOf(l line) (best rowShape, values int, isRow bool) {
	for _, separator := range t.separators() {
		if t.Separator == 0 && separator != blanks && bytes.IndexByte(l.text, separator) < 0 {
			continue
		}
		cells := t.cut(l, separator)
		shape, filled := rowShape{separator: separator, width: len(cells)}, cells[leadingEmpty(cells):]
		switch {
		case t.RowLabels != nil:
			shape.labels = *t.RowLabels
		case len(filled) > 0 && !t.isValue(filled[0].text):
			shape.labels = 1
		}
		entries := filled[min(shape.labels, len(filled)):]
		n, empty := t.countValues(entries)
		// Empty cells alone make a row only if no word could be taken for its label.
		hasEntries := n > 0 || empty > 0 && (t.RowLabels != nil || empty == len(cells))
		fits := n+empty == len(entries)
		switch {
		case !hasEntries:
		case fits && shape.labels == 0:
			return shape, n, true
		case isRow: // an earlier separator has made a row with a label
		case separator == ',' && values > 0 && !cells[0].quoted:
			// "A;B;1,5" is not the label "A;B;1" and a 5.
		case fits:
			best, values, isRow = shape, n, true
		case n > values && (separator != blanks || !bytes.ContainsAny(l.text, "\t;,|")):
			best, values = shape, n
		}
	}
	return best, values, isRow
}

// countValues counts the cells that are entries, and apart from them the empty ones.
func (t *tableDetector) countValues(cells []cell) (values, empty int) {
	return count(cells, t.hasValue), count(cells, cell.isEmpty)
}

// chooseShape takes the shape that most of the first rows fit. A vote keeps one
// mistyped row from changing the meaning of the others. If no line is a row, it
// takes the shape with the most values, so that the error can point at a cell.
func (t *tableDetector) chooseShape(rows []line) (found bool) {
	const voters = 8
	var shapes []rowShape
	votes, most := map[rowShape]int{}, 0
	for _, l := range rows {
		shape, values, isRow := t.shapeOf(l)
		if isRow {
			shapes = append(shapes, shape)
			votes[shape]++
		} else if values > most {
			t.rowShape, most = shape, values
		}
		if t.lastVoter = l.number; len(shapes) == voters {
			break
		}
	}
	// Of shapes with equal votes, the one without labels wins, and then the
	// wider: the title "Table 1" loses to the row "A 1 2".
	if len(shapes) > 0 {
		t.rowShape = slices.MaxFunc(shapes, func(a, b rowShape) int {
			return cmp.Or(votes[a]-votes[b], b.labels-a.labels, a.width-b.width)
		})
	}
	return most > 0 || len(shapes) > 0
}

// top returns the lines of the sample down to the last row that voted.
func (t *tableDetector) top() []line {
	return filter(t.sample, func(l line) bool { return l.number <= t.lastVoter })
}

// findMargin counts the columns on the left that are empty in every line.
func (t *tableDetector) findMargin() {
	if t.inf.empty {
		return
	}
	t.margin = t.width - 1
	for _, l := range t.top() {
		if cells := t.cut(l, t.separator); len(cells) >= t.width {
			t.margin = min(t.margin, leadingEmpty(cells))
		}
	}
	t.width -= t.margin
}

// keepLastColumns widens the table if its header reaches over empty columns on
// the right, which would otherwise pass for padding.
func (t *tableDetector) keepLastColumns() {
	top := t.top()
	for i := 0; i+1 < len(top); i++ {
		named := len(t.rowCells(top[i]))
		if named == t.width {
			return
		}
		row := t.rowCells(top[i+1])
		padded := len(t.scratch) - t.margin // the length of the row with its empty cells
		isPaddedRow := padded >= named && len(row) > 0 && t.areValues(row[1:])
		if named > t.width && isPaddedRow {
			t.width = named
			return
		}
	}
}

// checkTriangle refuses rows that grow or shrink by one entry each, as in a chart
// of distances. Read as a rectangle, its short rows would pass for titles.
func (t *tableDetector) checkTriangle() *Error {
	const leastRows = 3
	var last line
	var lengths []int
	for _, l := range t.sample {
		cells := split(t.scratch[:0], l.text, t.separator)
		if n := len(cells); n > 0 && !cells[n-1].isEmpty() && t.areValues(cells[min(1, n-1):]) {
			last, lengths = l, append(lengths, n)
		}
		// The first length does not count, since that line may be a header of numbers.
		if len(lengths) > leastRows && !stepsByOne(lengths[1:]) {
			return nil
		}
	}
	if len(lengths) < leastRows || len(lengths) == leastRows && !stepsByOne(lengths) {
		return nil
	}
	return last.place(errorf("the rows up to here form a triangle; fill it out to a square with inf").
		advise("each arc then runs both ways", Options{Undirected: true}))
}

// stepsByOne reports whether two or more numbers rise by 1 each, or fall by 1 each.
func stepsByOne(numbers []int) bool {
	step := numbers[1] - numbers[0]
	for i, n := range numbers {
		if n != numbers[0]+i*step {
			return false
		}
	}
	return step == 1 || step == -1
}
