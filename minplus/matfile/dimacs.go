package matfile

import (
	"bytes"
	"regexp"
	"slices"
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

func (d *detector) dimacs() (layout, error) {
	lines := slices.DeleteFunc(slices.Clone(d.content), line.isDIMACSComment)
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

func (d dimacsLayout) read(r *reading, lines *lineReader) (*Table, error) {
	var cells []cell
	next := func() bool {
		for lines.scan() {
			if lines.isDIMACSContent() {
				cells = split(cells[:0], lines.text, blanks)
				return true
			}
		}
		return false
	}
	grammar, width := "a from to weight", 4
	if d.hasTransit {
		grammar, width = "a from to weight transit", 5
	}
	readsTransit := d.hasTransit && r.second != nil
	if d.hasTransit && !readsTransit {
		r.note(0, "each arc has a transit time after its weight, which is not used")
	}
	if readsTransit && r.SecondWeight != "4" && !strings.EqualFold(r.SecondWeight, "transit") {
		return nil, errorf(`there is no column %s; the second weight of a DIMACS arc is "transit", or column 4`, quoted(r.SecondWeight))
	}
	next()
	words := bytes.Fields(lines.text)
	vertices, verticesOK := parseCount(words[len(words)-2])
	promised, arcsOK := parseCount(words[len(words)-1])
	if !verticesOK || !arcsOK {
		return nil, lines.place(errorf("these are not possible numbers of vertices and arcs"))
	}
	if err := r.checkShape(vertices, vertices, true); err != nil {
		return nil, lines.place(err)
	}
	n, arcs := int(vertices), arcList{limit: r.MaxEntries}
	for next() {
		if len(cells) != width || string(cells[0].text) != "a" {
			return nil, lines.place(errorf("expected %q, found %s", grammar, quoted(lines.text)))
		}
		at, err := parsePlace(lines.line, cells[1:], [2]string{"vertex", "vertex"}, n, n)
		if err != nil {
			return nil, err
		}
		weight, err := r.weight(lines.line, cells[3])
		if err == nil && readsTransit {
			err = r.second.add(lines.line, cells[4], weight)
		}
		if err != nil {
			return nil, err
		}
		if err := arcs.add(at, weight); err != nil {
			return nil, lines.place(err)
		}
	}
	if int64(arcs.weights.count) != promised {
		return nil, errorf(`the line "p" promised %d arcs, and there are %d`, promised, arcs.weights.count)
	}
	names, err := numberedNames(n)
	if err != nil {
		return nil, err
	}
	t := arcs.table(n, n)
	t.RowNames, t.ColNames, t.ByID = names, names, true
	if d.hasTransit && !readsTransit {
		t.UnreadColumns = []string{"transit"}
	}
	r.marks.decimal[0] = true // the format says what a point is
	return t, r.settleMarks(blanks)
}
