package main

import (
	"fmt"
	"strings"
)

// report describes a run rather than a graph: as text, or as fields for programs.
type report struct {
	text   string
	fields []field
}

// field has a number or a bool as its value.
type field struct {
	key   string
	value any
}

func (p *page) report(r report) {
	var keys, values, pairs []string
	for _, f := range r.fields {
		keys, values = append(keys, f.key), append(values, fmt.Sprint(f.value))
		pairs = append(pairs, fmt.Sprintf("%q:%v", f.key, f.value))
	}
	switch p.config.format {
	case "json":
		p.printf(`{%s,"param":%q,"graph":%q}`+"\n", strings.Join(pairs, ","), p.config.param, p.config.graph)
	case "csv":
		p.head(strings.Join(keys, ","))
		p.printf("%s\n", strings.Join(values, ","))
	case "latex": // as a comment, which leaves the document as it is
		p.printf("%% %s\n", strings.ReplaceAll(r.text, "\n", "\n% "))
	default:
		p.printf("%s\n", r.text)
	}
}
