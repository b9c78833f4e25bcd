package main

import (
	"encoding/json"
	"fmt"

	"github.com/tropical/tropical/domination"
)

// jsonPrinter writes by hand, so that a set of millions is never held twice.
type jsonPrinter struct{ page }

func (p *jsonPrinter) end() { p.printf(`,"param":%q,"graph":%q}`+"\n", p.config.param, p.config.graph) }

func (p *jsonPrinter) formula(f *domination.Formula) {
	p.printf(`{"m":%d,%s`, f.Problem.M, jsonFields(f))
	p.end()
}

func jsonFields(f *domination.Formula) string {
	return fmt.Sprintf(`"states":%s,"n0":%s,"a":%d,"b":%d,"alpha":[%s],"exceptions":{%s}`,
		found(f.States, "null"), found(f.N0, "null"), f.A, f.B, alphas(f, "null", ","), exceptions(f, `"%d":%s`, "null", ","))
}

func (p *jsonPrinter) formulaBounds(lower, upper *domination.Formula) {
	p.printf(`{"m":%d,"lower":{%s},"upper":{%s}`, lower.Problem.M, jsonFields(lower), jsonFields(upper))
	p.end()
}

func (p *jsonPrinter) theorem(t *domination.Theorem) {
	cases, _ := json.Marshal(t.Cases) // numbers and bools cannot fail
	p.printf(`{"m":"all","cases":%s`, cases)
	p.end()
}

func (p *jsonPrinter) value(v value) {
	p.printf(`{"m":%d,"n":%d`, v.problem.M, v.n)
	if p.config.bounds {
		p.printf(`,"lower":%s,"upper":%s`, number(v.lower, "null"), number(v.gamma, "null"))
	} else {
		p.printf(`,"gamma":%s`, number(v.gamma, "null"))
	}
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
	if p.config.set && p.coloured() {
		list("colours", func(x domination.Vertex) { p.printf("[%s]", p.colours(v.set, x, ",")) })
	}
	p.end()
}
