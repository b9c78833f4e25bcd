package main

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/tropical/tropical/domination"
)

// jsonPrinter writes one object per line. It writes the text itself, so that a set of
// millions of vertices is never held in memory twice.
type jsonPrinter struct{ page }

// end writes the fields that every object ends with.
func (p *jsonPrinter) end() { p.printf(`,"param":%q,"graph":%q}`+"\n", p.param, p.graph) }

func (p *jsonPrinter) formula(f *domination.Formula) {
	p.printf(`{"m":%d,%s`, f.Problem.M, jsonFields(f))
	p.end()
}

func jsonFields(f *domination.Formula) string {
	return fmt.Sprintf(`"states":%s,"n0":%s,"a":%d,"b":%d,"alpha":[%s],"exceptions":{%s}`,
		countOr(f.States, "null"), countOr(f.N0, "null"), f.A, f.B, alphas(f, "null", ","), exceptions(f, `"%d":%s`, "null", ","))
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

func (p *jsonPrinter) report(_ string, fields []field) {
	var pairs []string
	for _, f := range fields {
		pairs = append(pairs, fmt.Sprintf("%q:%v", f.key, f.value))
	}
	p.printf("{%s", strings.Join(pairs, ","))
	p.end()
}

func (p *jsonPrinter) value(v value) {
	p.printf(`{"m":%d,"n":%d`, v.problem.M, v.n)
	if p.bounds {
		p.printf(`,"lower":%s,"upper":%s`, valueOr(v.lower, "null"), valueOr(v.gamma, "null"))
	} else {
		p.printf(`,"gamma":%s`, valueOr(v.gamma, "null"))
	}
	if p.set {
		p.list("set", v.set, func(x domination.Vertex) { p.printf("[%d,%d]", x.Row, x.Col) })
	}
	if p.set && p.weighted() {
		p.list("weights", v.set, func(x domination.Vertex) { p.printf("%d", x.Cost) })
	}
	if p.set && p.coloured() {
		p.list("colours", v.set, func(x domination.Vertex) { p.printf("[%s]", p.colours(v.set, x, ",")) })
	}
	p.end()
}

// list writes a field with an element for each vertex of a set, or null if there is no set.
func (p *jsonPrinter) list(key string, set *domination.Labelling, write func(domination.Vertex)) {
	if set == nil {
		p.printf(`,%q:null`, key)
		return
	}
	p.printf(`,%q:[`, key)
	p.eachVertex(set, ",", write)
	p.printf("]")
}
