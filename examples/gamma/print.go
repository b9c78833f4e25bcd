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

// printer writes results in one format. Write errors surface at the flush. No
// text of the user's reaches a printer, so nothing needs quoting.
type printer interface {
	formula(*domination.Formula)
	value(value)
	report(report)
	formulaBounds(lower, upper *domination.Formula)
}

// theoremPrinter is a printer of any format but CSV.
type theoremPrinter interface{ theorem(*domination.Theorem) }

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

type page struct {
	out    *bufio.Writer
	config *config
	width  int // of the terminal, or 0 if the output goes elsewhere
	headed bool
}

func (p *page) printf(format string, args ...any) { fmt.Fprintf(p.out, format, args...) }

// head writes a line before the first result only.
func (p *page) head(line string) {
	if !p.headed {
		p.printf("%s\n", line)
	}
	p.headed = true
}

// hasGap reports whether a result is two different bounds.
func (p *page) hasGap(v value) bool { return p.config.bounds && v.lower != v.gamma }

// weighted reports whether a set needs weights besides its vertices.
func (p *page) weighted() bool { return len(p.parameter().rule.Labels) > 2 }

// coloured reports whether the labels are sets of colours, which weights do not tell apart.
func (p *page) coloured() bool { return p.config.param == "rainbow" }

// colours lists those of a vertex. The name of its label has a digit for each.
func (p *page) colours(set *domination.Labelling, v domination.Vertex, separator string) string {
	name := p.parameter().rule.Labels[set.At(v.Row, v.Col)].Name
	return strings.Join(strings.Split(name, ""), separator)
}

func (p *page) parameter() parameter { return parameters[p.config.param] }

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

func number(v int64, none string) string {
	if v == domination.NoSet {
		return none
	}
	return strconv.FormatInt(v, 10)
}

// found writes the states or the n0 of a formula, where 0 means that it has none.
func found(count int, none string) string {
	if count == 0 {
		return none
	}
	return strconv.Itoa(count)
}

func alphas(f *domination.Formula, none, separator string) string {
	var list []string
	for _, alpha := range f.Alpha {
		list = append(list, number(alpha, none))
	}
	return strings.Join(list, separator)
}

func exceptions(f *domination.Formula, format, none, separator string) string {
	var list []string
	for _, n := range slices.Sorted(maps.Keys(f.Exceptions)) {
		list = append(list, fmt.Sprintf(format, n, number(f.Exceptions[n], none)))
	}
	return strings.Join(list, separator)
}
