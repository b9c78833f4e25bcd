package main

import (
	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/wide"
)

// command describes the arguments and the output of a command.
type command struct {
	files  int
	needs  []string // the flags that must be given
	takes  []string // the optional flags, other than those that every command takes
	graph  bool     // rows and columns are the same vertices
	report bool     // it prints a report, not a table
}

var commands = map[string]command{
	"mul":       {files: 2, takes: []string{"bottleneck"}},
	"convert":   {files: 1},
	"assign":    {files: 1, report: true},
	"pow":       {files: 1, graph: true, needs: []string{"k"}},
	"closure":   {files: 1, graph: true, takes: []string{"bottleneck", "no-through"}},
	"distances": {files: 1, graph: true, takes: []string{"from", "to", "pairs", "second", "no-through"}},
	"path":      {files: 1, graph: true, report: true, needs: []string{"from", "to"}, takes: []string{"bottleneck", "second", "no-through"}},
	"load":      {files: 2, graph: true, takes: []string{"no-through"}},
	"eigen":     {files: 1, graph: true, report: true, takes: []string{"tokens", "table"}},
	"period":    {files: 1, graph: true, report: true, takes: []string{"k"}},
}

// runIn runs the command in the element type T. A report has no table.
func runIn[T wide.Element](j *job) (*matfile.Table, error) {
	t := typed[T]{j}
	switch j.name {
	case "mul":
		return t.named(t.mul())
	case "pow":
		return t.named(t.pow())
	case "closure":
		return t.named(t.closure())
	case "assign":
		return nil, t.assign()
	case "distances":
		return t.distances()
	case "load":
		return t.load()
	case "path":
		return nil, t.path()
	case "eigen":
		if j.a.Second != nil {
			return t.cycleRatio()
		}
		return nil, t.eigen()
	}
	return t.named(t.dense(j.a))
}

func (t typed[T]) dense(table *matfile.Table) (*wide.Matrix[T], error) {
	return matfile.Dense[T](table, t.Decimals)
}

// named gives a result the names of the operands.
func (t typed[T]) named(m *wide.Matrix[T], err error) (*matfile.Table, error) {
	if err != nil {
		return nil, err
	}
	result := matfile.NewTable(m, t.Decimals)
	result.RowNames, result.ColNames = t.a.RowNames, t.b.ColNames
	return result, nil
}
