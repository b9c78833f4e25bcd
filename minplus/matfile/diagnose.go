package matfile

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// widestEdgeList is the most columns for which a table may well be an edge list.
const widestEdgeList = 5

// diagnose improves an error that may come from a wrong layout. It names the
// likely cause, or reads the head of the file again under other layouts and
// advises those that work.
func (d *detector) diagnose(e *Error) *Error {
	if isMETIS(d.content, d.isWhole) {
		return errorf("this looks like a METIS graph file, which is not read; save the graph as an edge list")
	}
	if !e.misfit || len(d.content) == 0 || e.Line > d.head[len(d.head)-1].number {
		return e
	}
	if err := d.findUnits(); err != nil && e.Column == 0 {
		return err
	}
	// try adds the advice to e if it works, and reports whether it does.
	try := func(change Options, condition string, args ...any) bool {
		works := d.succeedsWith(change, e)
		if works {
			adviser{e}.advise(fmt.Sprintf(condition, args...), change)
		}
		return works
	}
	if e.Line == d.firstRow && d.Header == nil {
		// If the trouble is the first cell, that is probably a corner above labels.
		header := d.startingAt(e.Line, true)
		isCorner := e.Column == 1 && d.Edges == "" && d.RowLabels == nil
		if !isCorner || !try(header.with(Options{RowLabels: new(1)}), "line %d is a header", e.Line) {
			try(header, "line %d is a header", e.Line)
			try(Options{SkipLines: e.Line}, "line %d is a title", e.Line)
		}
	} else if d.Header != nil && e.Line == d.content[0].number {
		try(Options{SkipLines: e.Line}, "line %d is a title", e.Line)
	}
	if d.meansNoArc(e) || d.RowLabels != nil || d.askedColumns() != nil {
		return e
	}
	if d.Edges == "" {
		for i, columns := range []string{"column holds", "2 columns hold", "3 columns hold"} {
			if try(Options{RowLabels: new(i + 1)}, "the first %s labels", columns) {
				break
			}
		}
		try(Options{Edges: autoEdges}, "this is an edge list")
	}
	if e.advice == nil {
		for _, columns := range []string{"1,2,3", "2,3,4", "1,2,4", "1,2,5"} {
			try(Options{Edges: columns}, "the ends and the weight are in columns %s", columns)
		}
	}
	if e.advice != nil && !strings.EqualFold(e.MaybeInf, "x") {
		e.MaybeInf = "" // a lone letter is more likely a name
	}
	return e
}

// meansNoArc reports whether an error is about a cell such as NA or an empty one.
func (r *reading) meansNoArc(e *Error) bool {
	return e.MaybeInf == emptyCell || e.MaybeInf != "" && r.isValue([]byte(e.MaybeInf))
}

// succeedsWith reports whether a change of options gets past the error e, in the
// head of the file. A later cell such as NA does not count against the change.
func (d *detector) succeedsWith(change Options, e *Error) bool {
	trial := newReading(d.with(change), d.int16Only)
	trial.isTrial = true
	found, err := newDetector(trial, &lineReader{ahead: linesAfter(d.head, trial.SkipLines), exhausted: true}).detect()
	list, isList := found.(*edgeLayout)
	table, isTable := found.(*tableLayout)
	isTooWideForList := isList && change.Edges != "" && d.Edges == "" && list.width > widestEdgeList
	isMoreLikelyList := isTable && table.labels > 1 && table.width == table.labels+1
	if err != nil || isTooWideForList || isMoreLikelyList {
		return false
	}
	found.read(trial)
	later := trial.err
	return later == nil || d.meansNoArc(later) && (later.Line != e.Line || later.Column > e.Column)
}

// findUnits returns an error for the first line that ends in a cell with a unit, if
// the last line of the head does so too.
func (d *detector) findUnits() *Error {
	for _, separator := range d.separators() {
		lastCell := func(l line) cell { cells := split(nil, l.text, separator); return cells[len(cells)-1] }
		hasUnit := func(l line) bool { return withUnit.Match(lastCell(l).text) }
		if hasUnit(d.content[len(d.content)-1]) {
			l := d.content[slices.IndexFunc(d.content, hasUnit)]
			return l.placeAt(lastCell(l), d.notANumber(lastCell(l).text))
		}
	}
	return nil
}

// metisHeader matches the numbers of vertices and edges, and the optional flags
// that announce weights.
var metisHeader = regexp.MustCompile(`^\s*(\d+)\s+(\d+)(\s+[01]{1,3}(?:\s+\d+)?)?\s*$`)

// isMETIS recognises that header above lists of neighbours, one for each vertex.
func isMETIS(content []line, isWholeFile bool) bool {
	if len(content) < 3 || !metisHeader.Match(content[0].text) {
		return false
	}
	header := metisHeader.FindSubmatch(content[0].text)
	vertices, _ := shortInteger(header[1])
	edges, _ := shortInteger(header[2])
	hasWeights := len(bytes.Trim(header[3], "0 \t")) > 0
	lists, numbers, lengths := uint64(len(content)-1), uint64(0), map[int]bool{}
	for _, l := range content[1:] {
		fields := bytes.Fields(l.text)
		for _, field := range fields {
			if n, ok := shortInteger(field); !ok || !hasWeights && (n == 0 || n > vertices) {
				return false
			}
		}
		numbers, lengths[len(fields)] = numbers+uint64(len(fields)), true
	}
	switch {
	case !isWholeFile:
		return lists < vertices && len(lengths) > 2
	case hasWeights:
		return lists == vertices && numbers > 2*edges && len(lengths) > 1
	}
	return lists <= vertices && numbers == 2*edges && len(lengths) > 1 // each edge is listed at both ends
}
