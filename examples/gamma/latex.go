package main

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tropical/tropical/domination"
)

type latexPrinter struct{ page }

const latexNeeds = `% Needs \usepackage{amsmath,amssymb}.`

var (
	longSubscript = regexp.MustCompile(`_(\d\d+)`)
	hugeNumber    = regexp.MustCompile(`\d{11}`)
)

// name is [domination.Problem.Name] in LaTeX. Every result but a theorem begins with a
// name, so this also writes the header.
func (p *latexPrinter) name(problem domination.Problem, n int64) string {
	p.header(latexNeeds)
	graph := strings.TrimPrefix(problem.Name(n), problem.Rule.Symbol)
	graph = strings.Replace(graph, "□", `\mathbin{\square}`, 1)
	return p.parameter().LaTeX + longSubscript.ReplaceAllString(graph, "_{$1}")
}

func (p *latexPrinter) formula(f *domination.Formula) {
	p.display(p.name(f.Problem, 0)+" =", f.LaTeX())
}

// display writes a statement. LaTeX cannot break a cases environment between
// pages, so one that is too tall continues in further displays. Nor can it break a
// line, so a left side with a huge m gets a display to itself.
func (p *latexPrinter) display(left, right string) {
	const begin, between, end, rowsOnAPage = "\\begin{cases}\n  ", " \\\\\n  ", "\n\\end{cases}", 28
	if hugeNumber.MatchString(left) {
		p.printf("\\[ %s \\]\n", left)
		left = ""
	}
	rows := strings.Split(strings.TrimSuffix(strings.TrimPrefix(right, begin), end), between)
	if len(rows) <= rowsOnAPage {
		p.printf("\\[ %s %s \\]\n", left, right)
		return
	}
	for part := range slices.Chunk(rows, rowsOnAPage) {
		p.printf("\\[ %s %s \\]\n", left, begin+strings.Join(part, between)+end)
		left = `\text{(continued)}`
	}
}

func (p *latexPrinter) value(v value) {
	if v.gamma == domination.NoSet {
		p.printf("\\[ %s \\text{ is undefined} \\]\n", p.name(v.problem, v.n))
		return
	}
	if p.hasGap(v) {
		p.printf("\\[ %d \\le %s \\le %d \\]\n", v.lower, p.name(v.problem, v.n), v.gamma)
	} else {
		p.printf("\\[ %s = %d \\]\n", p.name(v.problem, v.n), v.gamma)
	}
	if v.set == nil {
		return
	}
	p.printf("\\begin{flushleft}\n") // justified lines of formulas would stick out
	p.eachVertex(v.set, ",\n", func(x domination.Vertex) {
		switch {
		case p.coloured():
			p.printf(`$f(%d, %d) = \{%s\}$`, x.Row, x.Col, p.colours(v.set, x, ", "))
		case p.weighted():
			p.printf("$f(%d, %d) = %d$", x.Row, x.Col, x.Cost)
		default:
			p.printf("$(%d, %d)$", x.Row, x.Col)
		}
	})
	p.printf(".\n\\end{flushleft}\n")
}

func (p *latexPrinter) formulaBounds(lower, upper *domination.Formula) {
	if lower == upper {
		p.formula(lower)
		return
	}
	name := p.name(lower.Problem, 0)
	p.display(name+` \ge`, lower.LaTeX())
	p.display(name+` \le`, upper.LaTeX())
}

func (p *latexPrinter) theorem(t *domination.Theorem) {
	p.header(latexNeeds)
	p.printf("\\[ %s \\]\n", t.LaTeX(p.parameter().LaTeX))
}

// report writes a comment, which leaves the document as it is.
func (p *latexPrinter) report(text string, _ []field) {
	p.printf("%% %s\n", strings.ReplaceAll(text, "\n", "\n% "))
}
