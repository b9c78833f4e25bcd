package matfile

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
)

// edgeLayout is the layout of an edge list: a graph with one arc to a line.
type edgeLayout struct {
	separator byte
	width     int  // cells in a line, without a dictionary
	headerAt  line // its number is 0 if there is no header
	bothWays  bool // the file declares every arc undirected

	// The columns, counted from 0. All but the ends are −1 if they are absent.
	from, to, weightAt, secondAt int
	directedAt, typeAt           int // GMNS's "directed" and Gephi's "Type"

	dictionary     bool           // lines end as networkx writes them: {'weight': 4}
	key, secondKey *regexp.Regexp // find the weights in a dictionary
	unweighted     bool           // the first dictionaries have no weight

	unread []string // for Table.UnreadColumns

	// If the weight column is a guess, this ignores it. It is only used as advice.
	withoutWeights Options
}

// cut appends the cells of a line to cells, and also returns the dictionary that
// networkx puts after them.
func (e *edgeLayout) cut(r *reading, cells []cell, l line) (_ []cell, dictionary cell) {
	text := l.text
	if at := bytes.IndexByte(text, '{'); e.dictionary && at >= 0 {
		text, dictionary = text[:at], cell{text: bytes.TrimSpace(text[at:]), offset: at}
	}
	cells = split(cells, text, e.separator)
	mayMixBlanks := e.separator == '\t' && r.Separator == 0 && len(cells) < e.width && !slices.ContainsFunc(cells, cell.isEmpty)
	if mayMixBlanks && r.areValues(split(nil, text, blanks)) {
		cells = split(cells[:0], text, blanks)
	}
	for len(cells) > e.width && cells[len(cells)-1].isEmpty() {
		cells = cells[:len(cells)-1]
	}
	return cells, dictionary
}

// edgeReader is the codec for an edge list.
type edgeReader struct {
	*reading
	*edgeLayout
	cells    []cell
	vertices vertexSet
	arcs     arcList
	doubtful []line // comments that are arcs if their first cell names a vertex
	firstArc int    // its line
}

func (e *edgeLayout) newReader(r *reading) *edgeReader {
	r.durations = true // a column of weights holds no names
	return &edgeReader{reading: r, edgeLayout: e, arcs: arcList{limit: r.MaxEntries}}
}

func (e *edgeLayout) read(r *reading, lines *lineReader) (*Table, error) {
	reader := e.newReader(r)
	for lines.scan() {
		if err := reader.readLine(lines.line); err != nil {
			return nil, err
		}
	}
	if err := reader.readDoubtful(); err != nil {
		return nil, err
	}
	return reader.finish(0)
}

// finish returns the table. If the file has declared a number of vertices, and
// every id is within 1…declared, all of those are vertices even without an arc.
func (e *edgeReader) finish(declared int64) (t *Table, err error) {
	if e.arcs.weights.count == 0 {
		return nil, errorf("the edge list has no arcs")
	}
	if err := e.settleMarks(e.separator); err != nil {
		return nil, err
	}
	if err := e.checkShape(declared, declared, true); err != nil {
		return nil, err
	}
	t = e.arcs.table(0, 0)
	if declared == 0 && !e.bothWays {
		e.checkFirstArc(t)
	}
	names, err := e.vertices.number(t.places, int32(declared))
	if err != nil {
		return nil, err
	}
	e.checkNames(names)
	t.rows, t.cols, t.mirrored = len(names), len(names), e.bothWays
	t.RowNames, t.ColNames, t.ByID = names, names, true
	t.UnreadColumns = e.unread
	if err := e.checkShape(int64(t.rows), int64(t.cols), true); err != nil {
		return nil, err
	}
	return t, nil
}

func (e *edgeReader) readLine(l line) error {
	switch {
	case l.isComment():
		return e.readComment(l)
	case l.number <= e.headerAt.number:
		if l.number < e.headerAt.number && e.mayBeArc(l) {
			e.note(l.number, "a line that looks like an arc is skipped, since it stands above the header").
				advise("it is a title", Options{SkipLines: e.headerAt.number - 1})
		}
		return nil
	case bytes.Equal(l.text, e.headerAt.text): // files that were joined
		return nil
	case e.firstArc == 0 && ruleLine.Match(l.text):
		return nil
	}
	return e.addLine(l)
}

// readComment takes a line such as "#tag,B,4" for an arc if "#tag" is known from
// another line to be a vertex.
func (e *edgeReader) readComment(l line) error {
	if bytes.Contains(bytes.ToLower(l.text), []byte("undirected")) {
		e.noteUndirected(l)
	}
	if l.number == e.headerAt.number {
		return nil
	}
	mayBeArc := e.mayBeArc(l)
	switch {
	case mayBeArc && mayBeMarkedName(e.cells[0]) && e.vertices.has(e.cells[0]):
		return e.addLine(l)
	case mayBeArc && mayBeMarkedName(e.cells[0]):
		e.doubtful = append(e.doubtful, line{l.number, bytes.Clone(l.text)})
	case mayBeArc && narrowColumn.Match(e.cells[0].text) && e.separator != blanks:
		return l.placeAt(e.cells[0], e.notANumber(e.cells[0].text))
	case e.firstArc > 0 && e.mayBeArc(l.uncommented()):
		e.noteComment(l)
	}
	return nil
}

// readDoubtful goes over the comments that looked like arcs, now that the other
// lines have named their vertices.
func (e *edgeReader) readDoubtful() error {
	for _, l := range e.doubtful {
		e.split(l)
		// Above a list of integers without a header, "#4 3 2" is its header or counts.
		isHeading := l.number < e.firstArc && e.headerAt.number == 0 && len(e.vertices.names) == 0
		if e.vertices.has(e.cells[0]) {
			if err := e.addLine(l); err != nil {
				return err
			}
		} else if !isHeading {
			e.noteComment(l)
		}
	}
	return nil
}

func (e *edgeReader) noteComment(l line) {
	e.note(l.number, "a line that looks like an arc is skipped as a comment; if it is an arc, put its first cell in quotes or remove the mark")
}

func (e *edgeReader) noteUndirected(l line) {
	if !e.Undirected && !e.bothWays && e.directedAt < 0 {
		e.note(l.number, "the file mentions an undirected graph, but each line is read as one arc").
			advise("each runs both ways", Options{Undirected: true})
	}
}

// split sets e.cells, and returns the dictionary.
func (e *edgeReader) split(l line) (dictionary cell) {
	e.cells, dictionary = e.cut(e.reading, e.cells[:0], l)
	return dictionary
}

func (e *edgeReader) mayBeArc(l line) bool {
	e.split(l)
	return len(e.cells) == e.width && !e.cells[e.from].isEmpty() && !e.cells[e.to].isEmpty() &&
		(e.weightAt < 0 || !e.cells[e.weightAt].isEmpty() && e.isValue(e.cells[e.weightAt].text))
}

// addLine adds the arc on a line, and its reverse if the line says it is undirected.
func (e *edgeReader) addLine(l line) error {
	dictionary := e.split(l)
	if len(trimTrailingEmpty(e.cells)) == 0 && dictionary.isEmpty() {
		return nil
	}
	if len(e.cells) != e.width {
		remedy := ""
		if len(e.cells) > e.width && e.firstArc > 0 {
			remedy = "; put quotes around a cell that holds the separator"
		}
		return l.place(misfitf("a line of %d cells, where the edge list has %d%s", len(e.cells), e.width, remedy))
	}
	ends, err := e.ends(l, e.cells[e.from], e.cells[e.to])
	if err != nil {
		return err
	}
	n, err := e.weightOf(l, dictionary)
	if err != nil {
		return err
	}
	directions, err := e.directions(l)
	if err != nil {
		return err
	}
	e.firstArc = cmp.Or(e.firstArc, l.number)
	for range directions {
		if err := e.arcs.add(ends, n); err != nil {
			return l.place(err)
		}
		if e.secondAt >= 0 {
			err = e.second.add(l, e.cells[e.secondAt], n)
		} else if e.secondKey != nil {
			value, _ := attributeOf(dictionary, e.secondKey)
			err = e.second.add(l, value, n)
		}
		if err != nil {
			return err
		}
		ends = place{ends.col, ends.row}
	}
	return nil
}

// directions returns the number of arcs that the current line stands for.
func (e *edgeReader) directions(l line) (int, error) {
	if e.typeAt >= 0 && bytes.EqualFold(e.cells[e.typeAt].text, []byte("undirected")) {
		e.noteUndirected(l)
	}
	if e.directedAt < 0 || e.Undirected {
		return 1, nil
	}
	c := e.cells[e.directedAt]
	switch n, isInteger := parseInteger(c.text); {
	case isInteger && n == 0, isOneOf(c.text, []string{"false", "f", "no"}):
		return 2, nil
	case isInteger && n == 1, isOneOf(c.text, []string{"true", "t", "yes"}):
	case c.isEmpty():
		e.note(l.number, `the column "directed" is empty, and the link is read as directed`).
			advise("every link runs both ways", Options{Undirected: true})
	default:
		return 0, l.placeAt(c, errorf(`the column "directed" must hold 0, 1, true or false, not %s`, quoted(c.text)))
	}
	return 1, nil
}

// ends returns the keys of the two vertices of an arc.
func (e *edgeReader) ends(l line, from, to cell) (place, error) {
	var keys [2]int32
	for k, c := range [...]cell{from, to} {
		var err *Error
		switch {
		case c.isEmpty():
			err = errorf("an end of the arc is missing")
		case c.text[0] == '#' && (spreadsheetError.Match(c.text) || narrowColumn.Match(c.text)):
			err = errorf("%s is a spreadsheet's error, not a vertex", quoted(c.text))
		case c.text[0] == '"' && !c.quoted:
			err = errorf("the quote is not closed where the cell ends")
		default:
			keys[k], err = e.vertices.key(c)
		}
		if err != nil {
			return place{}, l.placeAt(c, err)
		}
	}
	return place{keys[0], keys[1]}, nil
}

func (e *edgeReader) weightOf(l line, dictionary cell) (number, error) {
	switch {
	case e.weightAt >= 0:
		n, err := e.weight(l, e.cells[e.weightAt])
		if err != nil && e.withoutWeights.Edges != "" {
			adviser{asError(err)}.advise("this column does not hold weights", e.withoutWeights)
		}
		return n, err
	case e.key == nil:
		return e.unitWeight(), nil
	}
	value, found := attributeOf(dictionary, e.key)
	if found == e.unweighted {
		e.note(l.number, "some arcs have a weight, and the others are given the weight 1")
	}
	if !found {
		return e.unitWeight(), nil
	}
	return e.weight(l, value)
}

// attributeOf returns the value of a key in a dictionary, or an empty cell.
func attributeOf(dictionary cell, key *regexp.Regexp) (value cell, found bool) {
	at := key.FindSubmatchIndex(dictionary.text)
	if at == nil {
		return cell{offset: dictionary.offset}, false
	}
	return cell{text: dictionary.text[at[2]:at[3]], offset: dictionary.offset + at[2]}, true
}
