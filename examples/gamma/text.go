package main

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tropical/tropical/domination"
)

type textPrinter struct{ page }

func (p *textPrinter) formula(f *domination.Formula) {
	if p.firstM != p.lastM {
		p.tableRow(f)
		return
	}
	p.cases(f.Problem.Name(0)+" = ", f)
	switch {
	case f.N0 > 0:
		p.printf("%d states; n0 = %d, a = %d, b = %d\n", f.States, f.N0, f.A, f.B)
	case f.States > 0:
		p.printf("%d states; a = %d, b = %d\n", f.States, f.A, f.B)
	}
}

// tableRow keeps a formula on one line, unless that is too long for the terminal.
func (p *textPrinter) tableRow(f *domination.Formula) {
	const columns = "%3v %9v %4v %3v %4v  "
	family := strings.Replace(f.Problem.Name(0), fmt.Sprintf("_%d ", f.Problem.M), "_m ", 1)
	p.header(fmt.Sprintf(columns, "m", "states", "n0", "a", "b") + family)
	start := fmt.Sprintf(columns, f.Problem.M, countOr(f.States, "-"), countOr(f.N0, "-"), f.A, f.B)
	if line := start + f.String(); p.fits(line) {
		p.printf("%s\n", line)
		return
	}
	p.cases(start, f)
}

func (p *textPrinter) fits(line string) bool {
	return p.width == 0 || utf8.RuneCountInString(line) <= p.width
}

// cases writes start, and then the cases of a formula one under another:
//
//	γ2(P_8 □ C_n) = 18 if n = 5
//	                ⌈10n/3⌉ otherwise
//
// A case that is too long for the terminal is broken after a comma. If even the piece
// between two commas is too long, start gets a line to itself, to make room.
func (p *textPrinter) cases(start string, f *domination.Formula) {
	var cases [][]string // the pieces of each case
	for text := range strings.SplitSeq(f.String(), "; ") {
		cases = append(cases, strings.SplitAfter(text, ","))
	}
	tooLong := func(piece string) bool { return !p.fits(start + piece) }
	if slices.ContainsFunc(slices.Concat(cases...), tooLong) {
		p.printf("%s\n", strings.TrimRight(start, " "))
		start = "    "
	}
	indent := strings.Repeat(" ", utf8.RuneCountInString(start))
	for _, pieces := range cases {
		line := start + pieces[0]
		for _, piece := range pieces[1:] {
			if !p.fits(line + piece) {
				p.printf("%s\n", line)
				line = indent + "   "
			}
			line += piece
		}
		p.printf("%s\n", line)
		start = indent
	}
}

func (p *textPrinter) value(v value) {
	if v.gamma == domination.NoSet {
		p.printf("%s is undefined: there is no valid set\n", v.problem.Name(v.n))
		return
	}
	if p.hasGap(v) {
		p.printf("%d ≤ %s ≤ %d\n", v.lower, v.problem.Name(v.n), v.gamma)
	} else {
		p.printf("%s = %d\n", v.problem.Name(v.n), v.gamma)
	}
	if v.set == nil {
		return
	}
	marks := p.parameter().Marks
	for row := range v.problem.M {
		for col := range v.set.N {
			if p.out.WriteByte(marks[v.set.At(row, col)]) != nil {
				return
			}
		}
		p.printf("\n")
	}
}

func (p *textPrinter) formulaBounds(lower, upper *domination.Formula) {
	name := lower.Problem.Name(0)
	if lower == upper {
		p.cases(name+" = ", lower)
		return
	}
	p.cases(name+" ≥ ", lower)
	p.cases(name+" ≤ ", upper)
}

func (p *textPrinter) theorem(t *domination.Theorem) { p.printf("%v\n", t) }

func (p *textPrinter) report(text string, _ []field) { p.printf("%s\n", text) }
