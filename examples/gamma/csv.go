package main

import (
	"fmt"
	"strings"

	"github.com/tropical/tropical/domination"
)

type csvPrinter struct{ page }

func (p *csvPrinter) formula(f *domination.Formula) {
	p.header("m,states,n0,a,b,alpha,exceptions")
	p.printf("%d,%s,%s,%s\n", f.Problem.M, countOr(f.States, ""), countOr(f.N0, ""), csvFields(f))
}

func csvFields(f *domination.Formula) string {
	return fmt.Sprintf("%d,%d,%s,%s", f.A, f.B, alphas(f, "none", " "), exceptions(f, "%d=%s", "none", " "))
}

func (p *csvPrinter) formulaBounds(lower, upper *domination.Formula) {
	p.header("m,bound,a,b,alpha,exceptions")
	p.printf("%d,lower,%s\n%[1]d,upper,%[3]s\n", lower.Problem.M, csvFields(lower), csvFields(upper))
}

func (p *csvPrinter) report(_ string, fields []field) {
	var keys, values []string
	for _, f := range fields {
		keys, values = append(keys, f.key), append(values, fmt.Sprint(f.value))
	}
	p.header(strings.Join(keys, ","))
	p.printf("%s\n", strings.Join(values, ","))
}

// value writes one row for a graph. With -set it writes a row for each vertex of the set,
// and repeats the graph's cells in each.
func (p *csvPrinter) value(v value) {
	columns, graph := "m,n,gamma", fmt.Sprintf("%d,%d,%s", v.problem.M, v.n, valueOr(v.gamma, "none"))
	if p.bounds {
		columns, graph = "m,n,lower,upper", fmt.Sprintf("%d,%d,%s,%s", v.problem.M, v.n, valueOr(v.lower, "none"), valueOr(v.gamma, "none"))
	}
	switch {
	case !p.set:
		p.header(columns)
		p.printf("%s\n", graph)
	case p.coloured(): // every graph has such a set
		p.header(columns + ",row,column,weight,colours")
		p.eachVertex(v.set, "", func(x domination.Vertex) {
			p.printf("%s,%d,%d,%d,%s\n", graph, x.Row, x.Col, x.Cost, p.colours(v.set, x, " "))
		})
	case v.set == nil:
		p.header(columns + ",row,column,weight")
		p.printf("%s,,,\n", graph)
	default:
		p.header(columns + ",row,column,weight")
		p.eachVertex(v.set, "", func(x domination.Vertex) { p.printf("%s,%d,%d,%d\n", graph, x.Row, x.Col, x.Cost) })
	}
}
