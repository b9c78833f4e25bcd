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
	vertices vertexSet
	doubtful []line // comments that are arcs if their first cell names a vertex
	firstArc int    // the number of its line
}

func (e *edgeLayout) newReader(r *reading) *edgeReader {
	r.durations = true // a column of weights holds no names
	r.table.order, r.table.mirrored, r.table.UnreadColumns = listed, e.bothWays, e.unread
	return &edgeReader{reading: r, edgeLayout: e, vertices: vertexSet{keys: map[string]int32{}}}
}

func (e *edgeLayout) read(r *reading) {
	reader := e.newReader(r)
	for r.scan() {
		reader.readLine(r.line)
	}
	reader.readDoubtful()
	reader.finish(0)
}

// finish numbers the vertices. If the file has declared a number of them, and every
// id is within 1…declared, all of those are vertices even without an arc.
func (e *edgeReader) finish(declared int64) {
	if e.table.weights.count == 0 {
		e.failf("the edge list has no arcs")
	}
	e.settleMarks(e.separator)
	if e.check(e.checkShape(declared, declared, true)); e.err != nil {
		return
	}
	e.table.finish()
	if declared == 0 && !e.bothWays {
		e.checkFirstArc()
	}
	names, err := e.vertices.number(e.table.places.last, int32(declared))
	e.check(err)
	e.checkNames(names)
	e.table.setVertices(names)
	e.check(e.checkShape(int64(len(names)), int64(len(names)), true))
}

func (e *edgeReader) readLine(l line) {
	switch {
	case l.isComment():
		e.readComment(l)
	case l.number < e.headerAt.number:
		if e.mayBeArc(l) {
			e.note(l.number, "a line that looks like an arc is skipped, since it stands above the header").
				advise("it is a title", Options{SkipLines: e.headerAt.number - 1})
		}
	case bytes.Equal(l.text, e.headerAt.text): // the header, which recurs if files were joined
	case e.firstArc == 0 && ruleLine.Match(l.text):
	default:
		e.addLine(l)
	}
}

// readComment treats a line such as "#tag,B,4" as an arc if another line shows that
// "#tag" is a vertex. Any other comment that looks like an arc gets a note.
func (e *edgeReader) readComment(l line) {
	if bytes.Contains(bytes.ToLower(l.text), []byte("undirected")) {
		e.noteUndirected(l)
	}
	if l.number == e.headerAt.number {
		return
	}
	mayBeArc := e.mayBeArc(l)
	switch {
	case mayBeArc && mayBeMarkedName(e.cells[0]) && e.vertices.has(e.cells[0]):
		e.addLine(l)
	case mayBeArc && mayBeMarkedName(e.cells[0]):
		e.doubtful = append(e.doubtful, l.clone())
	case mayBeArc && narrowColumn.Match(e.cells[0].text) && e.separator != blanks:
		e.failAt(e.cells[0], e.notANumber(e.cells[0].text))
	case e.firstArc > 0 && e.mayBeArc(l.uncommented()):
		e.noteComment(l)
	}
}

// readDoubtful goes over the comments that looked like arcs, now that the other
// lines have named their vertices.
func (e *edgeReader) readDoubtful() {
	for k := 0; k < len(e.doubtful) && e.err == nil; k++ {
		e.line = e.doubtful[k]
		e.split(e.line)
		// Above a list of integers without a header, "#4 3 2" is its header or counts.
		isHeading := e.line.number < e.firstArc && e.headerAt.number == 0 && len(e.vertices.names) == 0
		if e.vertices.has(e.cells[0]) {
			e.addLine(e.line)
		} else if !isHeading {
			e.noteComment(e.line)
		}
	}
	e.line = line{}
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

// mayBeArc splits a line, and reports whether it has both ends and any weight it needs.
func (e *edgeReader) mayBeArc(l line) bool {
	e.split(l)
	if len(e.cells) != e.width || e.cells[e.from].isEmpty() || e.cells[e.to].isEmpty() {
		return false
	}
	return e.weightAt < 0 || e.hasValue(e.cells[e.weightAt])
}

// addLine adds the arc on the current line, whose text is given as l, and its reverse
// if the line says that it is undirected.
func (e *edgeReader) addLine(l line) {
	dictionary := e.split(l)
	if len(trimTrailingEmpty(e.cells)) == 0 && dictionary.isEmpty() {
		return
	}
	if len(e.cells) != e.width {
		remedy := ""
		if len(e.cells) > e.width && e.firstArc > 0 {
			remedy = "; put quotes around a cell that holds the separator"
		}
		e.check(misfitf("a line of %d cells, where the edge list has %d%s", len(e.cells), e.width, remedy))
		return
	}
	ends := place{e.vertex(e.cells[e.from]), e.vertex(e.cells[e.to])}
	n := e.weightOf(dictionary)
	e.firstArc = cmp.Or(e.firstArc, l.number)
	for range e.directions() {
		e.addArc(ends, n)
		if e.secondAt >= 0 {
			e.addSecond(e.cells[e.secondAt], n)
		} else if e.secondKey != nil {
			value, _ := attributeOf(dictionary, e.secondKey)
			e.addSecond(value, n)
		}
		ends = place{ends.col, ends.row}
	}
}

// directions returns the number of arcs that the current line stands for.
func (e *edgeReader) directions() int {
	if e.typeAt >= 0 && bytes.EqualFold(e.cells[e.typeAt].text, []byte("undirected")) {
		e.noteUndirected(e.line)
	}
	if e.directedAt < 0 || e.Undirected {
		return 1
	}
	c := e.cells[e.directedAt]
	switch n, isInteger := parseInteger(c.text); {
	case isInteger && n == 0, isOneOf(c.text, []string{"false", "f", "no"}):
		return 2
	case isInteger && n == 1, isOneOf(c.text, []string{"true", "t", "yes"}):
	case c.isEmpty():
		e.note(e.line.number, `the column "directed" is empty, and the link is read as directed`).
			advise("every link runs both ways", Options{Undirected: true})
	default:
		e.failAt(c, errorf(`the column "directed" must hold 0, 1, true or false, not %s`, quoted(c.text)))
	}
	return 1
}

// vertex returns the key of one end of an arc.
func (e *edgeReader) vertex(c cell) (key int32) {
	var err *Error
	switch {
	case c.isEmpty():
		err = errorf("an end of the arc is missing")
	case c.text[0] == '#' && (spreadsheetError.Match(c.text) || narrowColumn.Match(c.text)):
		err = errorf("%s is a spreadsheet's error, not a vertex", quoted(c.text))
	case c.text[0] == '"' && !c.quoted:
		err = errorf("the quote is not closed where the cell ends")
	default:
		key, err = e.vertices.key(c)
	}
	if err != nil {
		e.failAt(c, err)
	}
	return key
}

// weightOf returns the weight of the current line, from its column or its dictionary.
func (e *edgeReader) weightOf(dictionary cell) number {
	switch {
	case e.weightAt >= 0:
		n, err := e.parseWeight(e.line, e.cells[e.weightAt])
		if err != nil && e.withoutWeights.Edges != "" {
			err = err.advise("this column does not hold weights", e.withoutWeights)
		}
		e.check(err)
		return n
	case e.key == nil:
		return e.unitWeight()
	}
	value, found := attributeOf(dictionary, e.key)
	if found == e.unweighted {
		e.note(e.line.number, "some arcs have a weight, and the others are given the weight 1")
	}
	if !found {
		return e.unitWeight()
	}
	return e.weight(value)
}

// attributeOf returns the value of a key in a dictionary, or an empty cell.
func attributeOf(dictionary cell, key *regexp.Regexp) (value cell, found bool) {
	at := key.FindSubmatchIndex(dictionary.text)
	if at == nil {
		return cell{offset: dictionary.offset}, false
	}
	return cell{text: dictionary.text[at[2]:at[3]], offset: dictionary.offset + at[2]}, true
}
