package main

import (
	"fmt"

	"github.com/tropical/tropical/domination"
)

type csvPrinter struct{ page }

func (p *csvPrinter) formula(f *domination.Formula) {
	p.head("m,states,n0,a,b,alpha,exceptions")
	p.printf("%d,%s,%s,%s\n", f.Problem.M, found(f.States, ""), found(f.N0, ""), csvFields(f))
}

func csvFields(f *domination.Formula) string {
	return fmt.Sprintf("%d,%d,%s,%s", f.A, f.B, alphas(f, "none", " "), exceptions(f, "%d=%s", "none", " "))
}

func (p *csvPrinter) formulaBounds(lower, upper *domination.Formula) {
	p.head("m,bound,a,b,alpha,exceptions")
	p.printf("%d,lower,%s\n%[1]d,upper,%[3]s\n", lower.Problem.M, csvFields(lower), csvFields(upper))
}

func (p *csvPrinter) value(v value) {
	header, graph := "m,n,gamma", fmt.Sprintf("%d,%d,%s", v.problem.M, v.n, number(v.gamma, "none"))
	if p.config.bounds {
		header, graph = "m,n,lower,upper", fmt.Sprintf("%d,%d,%s,%s", v.problem.M, v.n, number(v.lower, "none"), number(v.gamma, "none"))
	}
	if !p.config.set {
		p.head(header)
		p.printf("%s\n", graph)
		return
	}
	if p.coloured() { // every graph has such a set
		p.head(header + ",row,column,weight,colours")
		p.eachVertex(v.set, "", func(x domination.Vertex) {
			p.printf("%s,%d,%d,%d,%s\n", graph, x.Row, x.Col, x.Cost, p.colours(v.set, x, " "))
		})
		return
	}
	p.head(header + ",row,column,weight")
	if v.set == nil {
		p.printf("%s,,,\n", graph)
		return
	}
	p.eachVertex(v.set, "", func(x domination.Vertex) { p.printf("%s,%d,%d,%d\n", graph, x.Row, x.Col, x.Cost) })
}
