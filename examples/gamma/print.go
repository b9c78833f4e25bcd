package main

import (
	"bufio"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tropical/tropical/domination"
)

// printer writes results in one format. Write errors are reported when the output is
// flushed. The user's own text reaches a printer only in the text of a report, already quoted.
type printer interface {
	formula(*domination.Formula)
	formulaBounds(lower, upper *domination.Formula)
	value(value)
	// report writes the result of -status or -estimate: as text for people, or as fields
	// for programs.
	report(text string, fields []field)
}

// theoremPrinter is a printer of any format but CSV.
type theoremPrinter interface{ theorem(*domination.Theorem) }

// field is one item of a report. Its value is a number or a bool.
type field struct {
	key   string
	value any
}

// value is the result for one graph.
type value struct {
	problem domination.Problem
	n       int64
	gamma   int64                 // may be NoSet; with -bounds it is the upper bound
	lower   int64                 // only with -bounds
	set     *domination.Labelling // nil unless asked for
}

var printers = map[string]func(page) printer{
	"text":  func(p page) printer { return &textPrinter{p} },
	"json":  func(p page) printer { return &jsonPrinter{p} },
	"csv":   func(p page) printer { return &csvPrinter{p} },
	"latex": func(p page) printer { return &latexPrinter{p} },
}

// page holds what all the printers share.
type page struct {
	*config
	out       *bufio.Writer
	width     int // of the terminal, or 0 if the output goes elsewhere
	hasHeader bool
}

func (p *page) printf(format string, args ...any) { fmt.Fprintf(p.out, format, args...) }

// header writes a line before the first result only.
func (p *page) header(line string) {
	if !p.hasHeader {
		p.printf("%s\n", line)
	}
	p.hasHeader = true
}

// hasGap reports whether a result is two different bounds.
func (p *page) hasGap(v value) bool { return p.bounds && v.lower != v.gamma }

// weighted reports whether a set needs weights besides its vertices.
func (p *page) weighted() bool { return len(p.parameter().Rule.Labels) > 2 }

// coloured reports whether the labels are sets of colours, which weights do not tell apart.
func (p *page) coloured() bool { return p.param == "rainbow" }

// colours lists the colours of a vertex. The name of its label has a digit for each.
func (p *page) colours(set *domination.Labelling, v domination.Vertex, separator string) string {
	name := p.parameter().Rule.Labels[set.At(v.Row, v.Col)].Name
	return strings.Join(strings.Split(name, ""), separator)
}

// eachVertex writes the vertices of a set, with a separator between.
func (p *page) eachVertex(set *domination.Labelling, separator string, write func(domination.Vertex)) {
	before := ""
	for v := range set.Members() {
		if _, err := p.out.WriteString(before); err != nil {
			return
		}
		write(v)
		before = separator
	}
}

// valueOr returns a value as text, or none if the graph has no valid set.
func valueOr(v int64, none string) string {
	if v == domination.NoSet {
		return none
	}
	return strconv.FormatInt(v, 10)
}

// countOr returns the states or the n0 of a formula as text, or none if that is 0, which
// means that the method did not find it.
func countOr(count int, none string) string {
	if count == 0 {
		return none
	}
	return strconv.Itoa(count)
}

func alphas(f *domination.Formula, none, separator string) string {
	var list []string
	for _, alpha := range f.Alpha {
		list = append(list, valueOr(alpha, none))
	}
	return strings.Join(list, separator)
}

// exceptions lists a formula's exceptions in ascending order. The format takes n and the value.
func exceptions(f *domination.Formula, format, none, separator string) string {
	var list []string
	for _, n := range slices.Sorted(maps.Keys(f.Exceptions)) {
		list = append(list, fmt.Sprintf(format, n, valueOr(f.Exceptions[n], none)))
	}
	return strings.Join(list, separator)
}
