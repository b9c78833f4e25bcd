package main

import (
	"bufio"
	"fmt"
	"maps"
	"regexp"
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
}

// value is the result for one graph.
type value struct {
	problem domination.Problem
	n       int64
	gamma   int64                 // may be NoSet
	set     *domination.Labelling // nil unless asked for
}

var printers = map[string]func(*bufio.Writer, *config) printer{
	"text":  func(out *bufio.Writer, c *config) printer { return &textPrinter{page{out: out, config: c}} },
	"json":  func(out *bufio.Writer, c *config) printer { return &jsonPrinter{page{out: out, config: c}} },
	"csv":   func(out *bufio.Writer, c *config) printer { return &csvPrinter{page{out: out, config: c}} },
	"latex": func(out *bufio.Writer, c *config) printer { return &latexPrinter{page{out: out, config: c}} },
}

type page struct {
	out    *bufio.Writer
	config *config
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

// weighted reports whether a set needs weights besides its vertices.
func (p *page) weighted() bool { return len(rules[p.config.param].Labels) > 2 }

// eachVertex writes the vertices of a set, with a separator between.
func (p *page) eachVertex(set *domination.Labelling, separator string, write func(domination.Vertex)) {
	before := ""
	for v := range set.Members() {
		p.printf("%s", before)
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

type textPrinter struct{ page }

func (p *textPrinter) formula(f *domination.Formula) {
	if p.config.firstM != p.config.lastM {
		const columns = "%3v %9v %4v %3v %4v  %v"
		family := strings.Replace(f.Problem.Name(0), fmt.Sprintf("_%d ", f.Problem.M), "_m ", 1)
		p.head(fmt.Sprintf(columns, "m", "states", "n0", "a", "b", family))
		p.printf(columns+"\n", f.Problem.M, f.States, f.N0, f.A, f.B, f)
		return
	}
	name := f.Problem.Name(0)
	indent := "\n" + strings.Repeat(" ", len([]rune(name+" = ")))
	p.printf("%s = %s\n", name, strings.ReplaceAll(f.String(), "; ", indent))
	p.printf("%d states; n0 = %d, a = %d, b = %d\n", f.States, f.N0, f.A, f.B)
}

func (p *textPrinter) value(v value) {
	if v.gamma == domination.NoSet {
		p.printf("%s is undefined: there is no valid set\n", v.problem.Name(v.n))
		return
	}
	p.printf("%s = %d\n", v.problem.Name(v.n), v.gamma)
	if v.set == nil {
		return
	}
	marks := ".#"
	if p.weighted() {
		marks = ".12"
	}
	for row := range v.problem.M {
		for col := range v.set.N {
			_ = p.out.WriteByte(marks[v.set.At(row, col)])
		}
		p.printf("\n")
	}
}

// jsonPrinter writes by hand, so that a set of millions is never held twice.
type jsonPrinter struct{ page }

func (p *jsonPrinter) end() { p.printf(`,"param":%q,"graph":%q}`+"\n", p.config.param, p.config.graph) }

func (p *jsonPrinter) formula(f *domination.Formula) {
	p.printf(`{"m":%d,"states":%d,"n0":%d,"a":%d,"b":%d,"alpha":[%s],"exceptions":{%s}`,
		f.Problem.M, f.States, f.N0, f.A, f.B, alphas(f, "null", ","), exceptions(f, `"%d":%s`, "null", ","))
	p.end()
}

func (p *jsonPrinter) value(v value) {
	p.printf(`{"m":%d,"n":%d,"gamma":%s`, v.problem.M, v.n, number(v.gamma, "null"))
	list := func(key string, write func(domination.Vertex)) {
		if v.set == nil {
			p.printf(`,%q:null`, key)
			return
		}
		p.printf(`,%q:[`, key)
		p.eachVertex(v.set, ",", write)
		p.printf("]")
	}
	if p.config.set {
		list("set", func(x domination.Vertex) { p.printf("[%d,%d]", x.Row, x.Col) })
	}
	if p.config.set && p.weighted() {
		list("weights", func(x domination.Vertex) { p.printf("%d", x.Cost) })
	}
	p.end()
}

type csvPrinter struct{ page }

func (p *csvPrinter) formula(f *domination.Formula) {
	p.head("m,states,n0,a,b,alpha,exceptions")
	p.printf("%d,%d,%d,%d,%d,%s,%s\n", f.Problem.M, f.States, f.N0, f.A, f.B, alphas(f, "none", " "), exceptions(f, "%d=%s", "none", " "))
}

func (p *csvPrinter) value(v value) {
	graph := fmt.Sprintf("%d,%d,%s", v.problem.M, v.n, number(v.gamma, "none"))
	if !p.config.set {
		p.head("m,n,gamma")
		p.printf("%s\n", graph)
		return
	}
	p.head("m,n,gamma,row,column,weight")
	if v.set == nil {
		p.printf("%s,,,\n", graph)
		return
	}
	p.eachVertex(v.set, "", func(x domination.Vertex) { p.printf("%s,%d,%d,%d\n", graph, x.Row, x.Col, x.Cost) })
}

type latexPrinter struct{ page }

var (
	latexSymbols = strings.NewReplacer("γ2", `\gamma_2`, "γt", `\gamma_t`, "γR", `\gamma_R`, "γ", `\gamma`, "□", `\mathbin{\square}`)
	latexLengths = regexp.MustCompile(`_(\d\d+)`)
)

func (p *latexPrinter) name(problem domination.Problem, n int64) string {
	p.head(`% Needs \usepackage{amsmath,amssymb}.`)
	return latexLengths.ReplaceAllString(latexSymbols.Replace(problem.Name(n)), "_{$1}")
}

func (p *latexPrinter) formula(f *domination.Formula) {
	p.printf("\\[ %s = %s \\]\n", p.name(f.Problem, 0), f.LaTeX())
}

func (p *latexPrinter) value(v value) {
	if v.gamma == domination.NoSet {
		p.printf("\\[ %s \\text{ is undefined} \\]\n", p.name(v.problem, v.n))
		return
	}
	p.printf("\\[ %s = %d \\]\n", p.name(v.problem, v.n), v.gamma)
	if v.set == nil {
		return
	}
	p.eachVertex(v.set, ",\n", func(x domination.Vertex) {
		if p.weighted() {
			p.printf("$f(%d, %d) = %d$", x.Row, x.Col, x.Cost)
		} else {
			p.printf("$(%d, %d)$", x.Row, x.Col)
		}
	})
	p.printf(".\n")
}
