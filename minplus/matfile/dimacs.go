package matfile

import (
	"bytes"
	"regexp"
	"strings"
)

// A DIMACS shortest-path file has comments "c …", one line "p sp VERTICES ARCS",
// and then a line "a FROM TO WEIGHT" for each arc. Vertices count from 1. In the
// benchmarks for cycle ratios, each arc has a transit time after its weight, and
// the name of the graph stands in place of "sp".

var (
	problemLine      = regexp.MustCompile(`^\s*p\s+[a-z]+(\s+[a-z]+)*\s+\d+(\s+\d+)?\s*$`)
	namedProblemLine = regexp.MustCompile(`^\s*p\s+\S+\s+\d+\s+\d+\s*$`)
	transitArc       = regexp.MustCompile(`^\s*a(\s+\S+){4}\s*$`)
)

func (l line) isDIMACSComment() bool {
	text := bytes.TrimSpace(l.text)
	return len(text) > 0 && text[0] == 'c' && (len(text) == 1 || blankWidth(text, 1) > 0)
}

func (l line) isDIMACSContent() bool { return l.isContent() && !l.isDIMACSComment() }

// dimacsLayout is the layout of a DIMACS file.
type dimacsLayout struct{ hasTransit bool }

func (d *detector) dimacs() (layout, *Error) {
	lines := filter(d.head, line.isDIMACSContent)
	if len(lines) == 0 {
		return nil, nil
	}
	if len(lines) > 1 && namedProblemLine.Match(lines[0].text) && transitArc.Match(lines[1].text) {
		return dimacsLayout{hasTransit: true}, nil
	}
	if !problemLine.Match(lines[0].text) {
		return nil, nil
	}
	words := bytes.Fields(lines[0].text)
	if isRowNamedP := isOneOf(words[1], infinityWords) || len(words[1]) == 1; isRowNamedP {
		return nil, nil
	}
	if len(words) != 4 || string(words[1]) != "sp" {
		return nil, lines[0].place(errorf(`this is a DIMACS file of the kind "p %s"; only "p sp VERTICES ARCS" is read`, abridge(string(words[1]))))
	}
	return dimacsLayout{}, nil
}

func (d dimacsLayout) read(r *reading) {
	r.marks.point.isDecimal = true // the format says so
	grammar, width := "a from to weight", 4
	if d.hasTransit {
		grammar, width = "a from to weight transit", 5
	}
	readsTransit := d.hasTransit && r.second != nil
	if d.hasTransit && !readsTransit {
		r.note(0, "each arc has a transit time after its weight, which is not used")
		r.table.UnreadColumns = []string{"transit"}
	}
	if readsTransit && r.SecondWeight != "4" && !strings.EqualFold(r.SecondWeight, "transit") {
		r.failf(`there is no column %s; the second weight of a DIMACS arc is "transit", or column 4`, quoted(r.SecondWeight))
		return
	}
	r.scanTo(line.isDIMACSContent)
	words := bytes.Fields(r.line.text)
	vertices, verticesOK := parseCount(words[len(words)-2])
	promised, arcsOK := parseCount(words[len(words)-1])
	if !verticesOK || !arcsOK {
		r.failf("these are not possible numbers of vertices and arcs")
	}
	r.check(r.checkShape(vertices, vertices, true))
	n := int(vertices)
	r.table.order = listed
	for r.scanTo(line.isDIMACSContent) {
		r.cells = split(r.cells[:0], r.line.text, blanks)
		if len(r.cells) != width || string(r.cells[0].text) != "a" {
			r.failf("expected %q, found %s", grammar, quoted(r.line.text))
			return
		}
		at := place{r.index(r.cells[1], "vertex", n), r.index(r.cells[2], "vertex", n)}
		weight := r.weight(r.cells[3])
		if readsTransit {
			r.addSecond(r.cells[4], weight)
		}
		r.addArc(at, weight)
	}
	if arcs := r.table.weights.count; int64(arcs) != promised {
		r.failf(`the line "p" promised %d arcs, and there are %d`, promised, arcs)
	}
	if r.err == nil {
		names, err := numberedNames(n)
		r.check(err)
		r.table.setVertices(names)
		r.settleMarks(blanks)
	}
}
