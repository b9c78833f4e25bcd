package matfile

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
)

const (
	widestEdgeList = 5 // the most columns for which a table may well be an edge list
	mostLabels     = 3 // the most columns of labels that diagnose tries
)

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
	if unit := d.findUnits(); unit != nil && e.Column == 0 {
		return unit
	}
	// try advises the first of the changes under which the head can be read.
	try := func(condition string, changes ...Options) bool {
		i := slices.IndexFunc(changes, func(change Options) bool { return d.succeedsWith(change, e) })
		if i >= 0 {
			e.advise(condition, changes[i])
		}
		return i >= 0
	}
	isFirstRow := e.Line == d.firstRow && d.Header == nil
	if isFirstRow {
		header := d.startingAt(e.Line, true)
		try(fmt.Sprintf("line %d is a header", e.Line), header.with(Options{RowLabels: d.labelsUnderHeader(e)}), header)
	}
	mayBeTitle := isFirstRow && e.Column != 1 || d.Header != nil && e.Line == d.content[0].number
	if mayBeTitle || isFirstRow && e.advice == nil {
		try(fmt.Sprintf("line %d is a title", e.Line), Options{SkipLines: e.Line})
	}
	isHeading := e.advice != nil && e.Column > 0
	if d.meansNoArc(e) {
		return e
	}
	hasLabels := false
	for labels := 1; labels <= mostLabels && d.Edges == "" && d.RowLabels == nil && !hasLabels; labels++ {
		condition := fmt.Sprintf("the first %d columns hold labels", labels)
		if labels == 1 {
			condition = "the first column holds labels"
		}
		hasLabels = try(condition, Options{RowLabels: new(labels)})
	}
	mayBeEdgeList := d.RowLabels == nil && d.askedColumns() == nil && !isHeading
	isEdgeList := mayBeEdgeList && d.Edges == "" && try("this is an edge list", Options{Edges: autoEdges})
	if mayBeEdgeList && !isEdgeList && !hasLabels {
		for _, columns := range []string{"1,2,3", "2,3,4", "1,2,4", "1,2,5"} {
			try("the ends and the weight are in columns "+columns, Options{Edges: columns})
		}
	}
	if len(e.allAdvice()) > 0 && e.MaybeInf != "x" && e.MaybeInf != "X" {
		e.MaybeInf = "" // a lone letter is more likely a name
	}
	return e
}

// labelsUnderHeader returns the labels to state along with a header that could
// not be read as a row: one column, if the trouble is its corner.
func (d *detector) labelsUnderHeader(e *Error) *int {
	if d.RowLabels == nil && d.Edges == "" && e.Column == 1 {
		return new(1)
	}
	return nil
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
	head := slices.DeleteFunc(slices.Clone(d.head), func(l line) bool { return l.number <= trial.SkipLines })
	lines := &lineReader{ahead: head, exhausted: true}
	found, err := newDetector(trial, lines).detect()
	if err != nil {
		return false
	}
	switch found := found.(type) {
	case *edgeLayout:
		if change.Edges != "" && d.Edges == "" && found.width > widestEdgeList {
			return false
		}
	case *tableLayout:
		if found.labels > 1 && found.width == found.labels+1 { // more likely an edge list
			return false
		}
	}
	_, err = found.read(trial, lines)
	later := asError(err)
	return err == nil || later != nil && d.meansNoArc(later) && (later.Line != e.Line || later.Column > e.Column)
}

// findUnits returns an error for the first cell with a unit, if most cells of the
// last line of the head have one.
func (d *detector) findUnits() *Error {
	lacksUnit := func(c cell) bool { return !withUnit.Match(c.text) }
	for _, separator := range d.separators() {
		last := split(nil, d.content[len(d.content)-1].text, separator)
		if width := len(last); 2*len(slices.DeleteFunc(last, lacksUnit)) < max(width, 2) {
			continue
		}
		for _, l := range d.content {
			if cells := slices.DeleteFunc(split(nil, l.text, separator), lacksUnit); len(cells) > 0 {
				err := d.notANumber(cells[0].text)
				err.Line, err.Column = l.number, l.column(cells[0])
				return err
			}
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
