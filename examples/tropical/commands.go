package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tropical/tropical/examples/internal/cli"
	"github.com/tropical/tropical/minplus/matfile"
)

// command describes the arguments and the output of a command.
type command struct {
	files  int      // how many it reads
	needs  []string // the flags that must be given
	takes  []string // the optional flags, other than those that every command takes
	graph  bool     // rows and columns are the same vertices
	report bool     // it prints lines such as "distance 7", and not a table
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

// lists reports whether the command's entry in the table above has a flag.
func (c command) lists(flag string) bool {
	return slices.Contains(c.needs, flag) || slices.Contains(c.takes, flag)
}

// isCommon reports whether every command takes a flag, which is so if none lists it.
func isCommon(flag string) bool {
	for _, command := range commands {
		if command.lists(flag) {
			return false
		}
	}
	return true
}

// check returns the usage error, if any, in a command line with the given flags.
func (c *config) check(given []string) error {
	command, known := commands[c.name]
	if !known {
		return fmt.Errorf("unknown command %q; the commands are %s", c.name, cli.Keys(commands))
	}
	if len(c.files) != command.files {
		wanted := []string{1: "one file", 2: "two files"}[command.files]
		return fmt.Errorf("%s takes %s, not %d (- is standard input)", c.name, wanted, len(c.files))
	}
	has := func(flag string) bool { return slices.Contains(given, flag) }
	for _, flag := range command.needs {
		if !has(flag) {
			return fmt.Errorf("%s needs -%s", c.name, flag)
		}
	}
	for _, flag := range given {
		if !isCommon(flag) && !command.lists(flag) {
			return fmt.Errorf("%s does not take -%s", c.name, flag)
		}
	}
	// mul may have "-" twice, since it reads a repeated file only once.
	secondIsStdin := c.pairsFile == "-" || c.name == "load" && c.files[1] == "-"
	switch {
	case has("o") && command.report && !has("table"):
		return fmt.Errorf("-o is for a matrix, and %s prints a report; use > to save it", c.name)
	case has("pairs") && (has("from") || has("to")):
		return errors.New("give either -pairs, or -from and -to")
	case c.name == "distances" && !has("from") && !has("pairs"):
		return errors.New("distances needs -from or -pairs")
	case c.bottleneck && (has("second") || has("no-through")):
		return errors.New("-second and -no-through do not work with -bottleneck")
	case has("table") && !has("tokens"):
		return errors.New("-table needs -tokens")
	case c.name == "period" && has("k") && c.k == 0:
		return errors.New("-k, the highest power to try, must be at least 1")
	case c.name == "period" && c.kind != autoKind && c.kind != matfile.Int16:
		return errors.New("period computes in int16 only")
	case c.files[0] == "-" && secondIsStdin:
		return errors.New("only one of the two files can be standard input")
	}
	_, err := matfile.FormatOf(c.output)
	return err
}

// findsRoutes reports whether the command is about shortest paths: path, distances,
// load or closure, without -bottleneck. Only those respect no-through vertices.
func (c *config) findsRoutes() bool {
	return commands[c.name].lists("no-through") && !c.bottleneck
}
