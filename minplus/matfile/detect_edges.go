package matfile

import (
	"bytes"
	"regexp"
	"slices"
)

// This file decides whether a text file is an edge list, which has one arc on each line,
// and finds its separator, its width (the cells in a line) and its header. The two ends of
// an arc are the vertices that it leads from and to. Without being told, the detector takes
// three kinds of file for an edge list:
//
//	a header that names the ends   networkx's dictionaries   a KONECT banner
//	from,to,km                     0 1 {'weight': 4}         % sym unweighted
//	Port,Mill,4                    1 2 {'weight': 7}         1 2
//
// If the user sets Options.Edges, any text is an edge list. Once the lines can be cut into
// cells, chooseColumns (detect_columns.go) says which are the ends and the weight.
//
// The detector d sees only the first lines of the file, d.head. Those of them that are not
// comments are d.content. A method that recognises a format returns its layout, or nil and
// no error if the file is not of that format.

// edgeDetector fills in an edgeLayout.
type edgeDetector struct {
	*detector
	edgeLayout
	header       []string // the names of the columns; nil if there is no header
	rows         []line   // the lines of content below the header, which are the first arcs
	keys         []string // for networkx, the attributes of those arcs that are numbers, such as weight
	endsAreKnown bool     // the header or the format says which columns the ends are
}

// newEdgeDetector starts with the default layout: the ends are in columns 0 and 1, and the
// optional columns, such as the weight, are absent (−1).
func (d *detector) newEdgeDetector() *edgeDetector {
	return &edgeDetector{detector: d, edgeLayout: edgeLayout{to: 1, weightAt: -1, secondAt: -1, directedAt: -1, typeAt: -1}}
}

var (
	konectBanner   = regexp.MustCompile(`^%\s*(sym|asym|bip)\s+[a-z]*(weighted|positive|signed|dynamic|rating)`)
	dictionaryLine = regexp.MustCompile(`^[^{}]+[\s,;|]\{('.*)?\}\s*$`)
)

// mayFindEdgeList reports whether a header or a banner may make the file an edge list.
// It may not if the user has stated RowLabels, which only a table has.
//
// The function Read, which sets int16Only, returns a bare matrix with no names or warnings.
// Its caller may want the numbers under from,to,weight as a matrix of three columns. So for
// Read, a header or a banner counts only if Options.Edges is set.
func (d *detector) mayFindEdgeList() bool {
	return d.RowLabels == nil && (!d.int16Only || d.Edges != "")
}

// konect recognises a file of the KONECT collection by its banner, the first line. Its
// columns are the two ends, and perhaps a weight and a time.
func (d *detector) konect() (layout, *Error) {
	if len(d.content) == 0 || !d.mayFindEdgeList() || !konectBanner.Match(d.head[0].text) {
		return nil, nil
	}
	e := d.newEdgeDetector()
	e.endsAreKnown = true
	switch string(konectBanner.FindSubmatch(d.head[0].text)[1]) {
	case "sym":
		e.bothWays = true
	case "bip":
		d.note(d.head[0].number, "the graph is bipartite, but equal ids in its two columns are read as one vertex")
	}
	e.guessShape()
	return e.finish()
}

// edgeList recognises a header that names the two ends, or networkx's dictionaries.
// With Options.Edges, it accepts any text.
func (d *detector) edgeList() (layout, *Error) {
	e := d.newEdgeDetector()
	mayHaveHeader := d.Header == nil || *d.Header // nil means that the user has not said
	if d.mayFindEdgeList() && mayHaveHeader && e.findHeader() {
		return e.finish()
	}
	if len(d.content) == 0 || d.RowLabels != nil {
		return nil, nil
	}
	if e.dictionary = dictionaryLine.Match(d.content[0].text); !e.dictionary && d.Edges == "" {
		return nil, nil
	}
	e.guessShape()
	return e.finish()
}

// finish chooses the columns, once the separator, the width and the header are known.
func (e *edgeDetector) finish() (layout, *Error) {
	// headerAt is the line of the header. If there is none, its number is 0.
	if e.rows = linesAfter(e.content, e.headerAt.number); len(e.rows) > 0 {
		e.firstRow = e.rows[0].number
	}
	if err := e.chooseColumns(); err != nil {
		return nil, e.headerAt.place(err)
	}
	e.unread = e.unreadColumns()
	return &e.edgeLayout, nil
}

// guessShape sets the separator, the width and the header of a list in which no line
// names the ends. It may still have a header, such as "Von,Nach,km".
//
// Each separator is tried on each line. The separator and the width (2 or more) that fit
// the most lines win. The separators come in order of precedence, with white space last,
// and the score is capped at half of the lines. So the first separator that fits half of
// them wins, even if a later one fits more: in "New York,Rome,4", the comma beats the space.
func (e *edgeDetector) guessShape() {
	separators, half := e.separators(), (len(e.content)+1)/2
	e.separator, e.width = separators[len(separators)-1], 2 // in case none cuts any line
	bestScore := 0
	for _, separator := range separators {
		linesOfWidth := map[int]int{}
		for _, l := range e.content {
			text := l.text
			if e.dictionary {
				text, _, _ = bytes.Cut(text, []byte("{"))
			}
			if separator == ',' && e.Separator == 0 && hasDecimalCommas(text) {
				continue
			}
			width := len(filledCells(text, separator))
			linesOfWidth[width]++
			if score := min(linesOfWidth[width], half); width > 1 && score > bestScore {
				e.separator, e.width, bestScore = separator, width, score
			}
		}
	}
	first := filledCells(e.content[0].text, e.separator)
	headerIsStated := e.Header != nil && *e.Header
	if headerIsStated || (e.Header == nil && e.looksLikeHeader(first)) {
		e.headerAt, e.header = e.content[0], resized(namesOf(first), e.width)
	}
}

// hasDecimalCommas recognises a line such as "A B 4,5". White space cuts it into three or
// more cells, and any comma in them is between the digits of a number.
func hasDecimalCommas(text []byte) bool {
	cells := split(nil, text, blanks)
	return len(cells) > 2 && every(cells, func(c cell) bool {
		d, isNumber := parseDecimal(c.text)
		hasDigitsOnBothSides := isNumber && len(d.whole) > 0 && len(d.fraction) > 0
		return hasDigitsOnBothSides || !bytes.ContainsRune(c.text, ',')
	})
}

// looksLikeHeader reports whether the first line, whose cells are given, has no number in
// it while the second line has one. It then also warns that the line is taken as a header.
func (e *edgeDetector) looksLikeHeader(first []cell) bool {
	if len(e.content) < 2 || e.dictionary || len(first) != e.width {
		return false
	}
	isNumber := func(c cell) bool { return e.hasValue(c) || numberLike.Match(c.text) }
	second := split(nil, e.content[1].text, e.separator)
	if len(second) < e.width || slices.ContainsFunc(first, isNumber) || !slices.ContainsFunc(second, isNumber) {
		return false
	}
	// A user who asks for columns by name expects a header. The list is empty, and so
	// counts as all integers, if Options.Edges asks for no particular columns.
	if asksByName := !areIntegers(e.askedColumns()); !asksByName {
		e.note(e.content[0].number, "this line is taken as a header").advise("it is one", Options{Header: new(true)})
	}
	return true
}
