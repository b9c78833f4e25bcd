package matfile

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// edgeDetector fills in an edgeLayout.
type edgeDetector struct {
	*detector
	edgeLayout
	header       []string // nil if there is none
	rows         []line   // the first arcs
	keys         []string // of the numbers in the first dictionaries
	endsAreKnown bool     // the header or the format says which columns they are
}

func (d *detector) newEdgeDetector() *edgeDetector {
	return &edgeDetector{detector: d, edgeLayout: edgeLayout{to: 1, weightAt: -1, secondAt: -1, directedAt: -1, typeAt: -1}}
}

var (
	konectBanner   = regexp.MustCompile(`^%\s*(sym|asym|bip)\s+[a-z]*(weighted|positive|signed|dynamic|rating)`)
	dictionaryLine = regexp.MustCompile(`^[^{}]+[\s,;|]\{('.*)?\}\s*$`)
)

// mayFindEdgeList reports whether the contents alone may make the file an edge
// list. Read returns no names and no notes, so it does not go by a header: its
// caller may want the arcs under from,to,weight as a matrix of three columns.
func (d *detector) mayFindEdgeList() bool {
	return d.RowLabels == nil && (!d.int16Only || d.Edges != "")
}

// konect recognises the first line of a KONECT file, such as "% sym unweighted".
// Its columns are the two ends, and perhaps a weight and a time.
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

// edgeList recognises a header that names the two ends, or networkx's
// dictionaries. With Options.Edges, any text is an edge list.
func (d *detector) edgeList() (layout, *Error) {
	e := d.newEdgeDetector()
	if d.mayFindEdgeList() && (d.Header == nil || *d.Header) {
		e.header = e.findHeader(d.head)
	}
	if e.header == nil {
		if len(d.content) == 0 || d.RowLabels != nil {
			return nil, nil
		}
		if e.dictionary = dictionaryLine.Match(d.content[0].text); d.Edges == "" && !e.dictionary {
			return nil, nil
		}
		e.guessShape()
	}
	return e.finish()
}

func (e *edgeDetector) finish() (layout, *Error) {
	if e.rows = slices.DeleteFunc(slices.Clone(e.content), func(l line) bool { return l.number <= e.headerAt.number }); len(e.rows) > 0 {
		e.firstRow = e.rows[0].number
	}
	if err := e.chooseColumns(); err != nil {
		return nil, e.headerAt.place(err)
	}
	e.unread = e.unreadColumns()
	return &e.edgeLayout, nil
}

// guessShape sets the separator and the width of a list whose header, if it has
// one, does not name the ends.
func (e *edgeDetector) guessShape() {
	e.separator, e.width = e.separators()[len(e.separators())-1], 2
	bestScore := -1
	for _, separator := range e.separators() {
		counts := map[int]int{} // lines by their width
		for _, l := range e.content {
			text := l.text
			if e.dictionary {
				text, _, _ = bytes.Cut(text, []byte("{"))
			}
			if separator == ',' && e.Separator == 0 && hasDecimalCommas(text) {
				continue
			}
			width := len(trimTrailingEmpty(split(nil, text, separator)))
			counts[width]++
			// A separator that cuts half the lines beats all that follow it.
			if score := min(counts[width], (len(e.content)+1)/2); width > 1 && score > bestScore {
				e.separator, e.width, bestScore = separator, width, score
			}
		}
	}
	first := trimTrailingEmpty(split(nil, e.content[0].text, e.separator))
	if e.Header != nil && *e.Header || e.Header == nil && e.looksLikeHeader(first) {
		e.headerAt, e.header = e.content[0], slices.Concat(namesOf(first), make([]string, e.width))[:e.width]
	}
}

// hasDecimalCommas recognises a line such as "A B 4,5".
func hasDecimalCommas(text []byte) bool {
	cells := split(nil, text, blanks)
	return len(cells) > 2 && !slices.ContainsFunc(cells, func(c cell) bool {
		d, ok := parseDecimal(c.text)
		return bytes.IndexByte(c.text, ',') >= 0 && (!ok || len(d.whole) == 0 || len(d.fraction) == 0)
	})
}

// looksLikeHeader reports whether the first line has no number in it, and the next has.
func (e *edgeDetector) looksLikeHeader(first []cell) bool {
	if len(e.content) < 2 || e.dictionary || len(first) != e.width {
		return false
	}
	isNumber := func(c cell) bool { return !c.isEmpty() && (e.isValue(c.text) || numberLike.Match(c.text)) }
	second := split(nil, e.content[1].text, e.separator)
	if len(second) < e.width || slices.ContainsFunc(first, isNumber) || !slices.ContainsFunc(second, isNumber) {
		return false
	}
	if areIntegers(e.askedColumns()) {
		e.note(e.content[0].number, "this line is taken as a header").advise("it is one", Options{Header: new(true)})
	}
	return true
}

// findHeader looks above the first line of numbers for a line that names the two
// ends of an arc. It may be a comment, as in SNAP's files.
func (e *edgeDetector) findHeader(head []line) []string {
	const linesSearched, longestHeader = 10, 1 << 14
	searched := 0
	for i, l := range head {
		if len(l.text) > longestHeader {
			return nil
		}
		for _, separator := range e.separators() {
			names := namesOf(trimTrailingEmpty(split(nil, l.uncommented().text, separator)))
			if !e.namesEnds(names, l) {
				continue
			}
			below := contentOf(head[i+1:])
			if separator = e.separatorBelow(l, len(names), separator, below); separator == 0 {
				continue
			}
			if e.Edges == "" && e.headsMatrix(names, l, separator, below) {
				return nil
			}
			e.separator, e.width, e.headerAt = separator, len(names), l
			return e.alignHeader(names, below)
		}
		if !l.isContent() {
			continue
		}
		if searched++; searched == linesSearched || e.Header != nil || e.countNumbers(l) > 1 && !phrase.Match(l.text) {
			break
		}
	}
	return nil
}

func (e *edgeDetector) countNumbers(l line) (n int) {
	for _, field := range bytes.FieldsFunc(l.text, func(r rune) bool { return strings.ContainsRune(" \t,;|\"", r) }) {
		if e.isValue(field) {
			n++
		}
	}
	return n
}

// namesEnds reports whether names has those of the two ends: the ones asked for,
// or a usual pair.
func (e *edgeDetector) namesEnds(names []string, l line) bool {
	if asked := e.askedColumns(); len(asked) >= 2 && findName(names, asked[0]) >= 0 && findName(names, asked[1]) >= 0 && !areIntegers(asked[:2]) {
		return true
	}
	from, to, sure := findEnds(names)
	return from >= 0 && (!l.isComment() || to == from+1 && (sure || e.Edges != ""))
}

// separatorBelow returns the separator with which most lines under a header have
// its width. If there is none, the line is a title, and the result is 0.
func (e *edgeDetector) separatorBelow(header line, width int, own byte, below []line) byte {
	candidates := []byte{own}
	if header.isComment() {
		// A sentence may hold "from" and "to", and a true header may follow.
		if len(below) == 0 || e.isHeader(below[0]) {
			return 0
		}
		candidates = e.separators()
	}
	for _, separator := range candidates {
		fitting := 0
		for _, row := range below {
			cells := split(nil, row.text, separator)
			if extra := len(trimTrailingEmpty(cells)) - width; len(cells) >= width && (extra <= 0 || extra == 1 && !header.isComment()) {
				fitting++
			}
		}
		if 2*fitting >= len(below) {
			return separator
		}
	}
	return 0
}

// headsMatrix recognises a matrix whose vertices happen to be called source and
// target, or u and v. Where the lines would do for either, there is a note.
func (e *edgeDetector) headsMatrix(names []string, l line, separator byte, below []line) bool {
	from, to, sure := findEnds(names)
	isNoID := func(c cell) bool { _, ok := integerName(c.name()); return !ok }
	labelled := 0               // rows that begin with a name from the header
	allValues := len(below) > 0 // every cell so far could be an entry
	hasLabels := false          // apart from a word that begins its row, and is no end
	oddEnds := false            // some end, such as 2.5 or inf, could not be an id
	for _, row := range below {
		cells := split(nil, row.text, separator)
		if len(cells) > 1 && !cells[0].isEmpty() && slices.Contains(names, cells[0].name()) && e.areValues(cells[1:]) {
			labelled++
		}
		if len(cells) < len(names) {
			allValues = false
			continue
		}
		entries, noCorner := cells, len(trimTrailingEmpty(cells)) > len(names)
		if !e.isValue(cells[0].text) && (min(from, to) > 0 || noCorner) {
			entries, hasLabels = cells[1:], true
		}
		allValues = allValues && e.areValues(entries)
		if allValues && len(below) == len(names) && (isOneOf(cells[from].text, infinityWords) || isOneOf(cells[to].text, infinityWords)) {
			return true // a square, and no vertex is called inf
		}
		oddEnds = oddEnds || allValues && (isNoID(cells[from]) || isNoID(cells[to]))
	}
	// A usual header, such as from,to,toll or u,v,length, hardly names vertices.
	short := len(names) <= 3 || len(names) == 4 && names[0] == ""
	usual := to == from+1 && (sure && short || namesWeight(names) && (sure || !hasLabels))
	// Nor do from_node_id and to_node_id, wherever they stand.
	usual = usual || sure && strings.HasSuffix(names[from], "_id") && strings.HasSuffix(names[to], "_id")
	labels := 0
	if hasLabels {
		labels = 1
	}
	square := len(below) == len(names) || hasLabels && len(below) == len(names)-1
	switch {
	case labelled > 0 && (!usual || labelled == len(below)):
		return true
	case usual || !allValues:
		return false
	case oddEnds:
		return true
	case square, len(names) > max(len(below), 4), !e.Graph && (!sure || to != from+1):
		e.note(l.number, "the table is read as a matrix").
			advise("it is one", Options{RowLabels: &labels}).advise("it is an edge list", Options{Edges: autoEdges})
		return true
	}
	return false
}

func (e *edgeDetector) isHeader(l line) bool {
	return slices.ContainsFunc(e.separators(), func(separator byte) bool {
		return e.namesEnds(namesOf(split(nil, l.text, separator)), l)
	})
}

// alignHeader allows for R's write.table, whose header has no cell above its
// quoted row numbers.
func (e *edgeDetector) alignHeader(names []string, below []line) []string {
	if len(below) > 0 {
		cells := split(nil, below[0].text, e.separator)
		if len(trimTrailingEmpty(cells)) == len(names)+1 && cells[0].quoted && string(cells[0].text) == "1" {
			e.width++
			return slices.Insert(names, 0, "")
		}
	}
	return names
}
