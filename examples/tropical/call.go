package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/tropical/tropical/minplus/matfile"
)

// call is one run of the command.
type call struct {
	stdin          io.Reader
	stdout, stderr io.Writer

	name    string // of the command
	files   []string
	options matfile.Options // for reading
	writing matfile.Options // for the result; a command may adjust them to its table
	output  string
	kind    matfile.Kind // empty for auto
	version bool

	k             int
	from, to      string
	pairsFile     string
	noThroughList string
	bottleneck    bool
	table         string // the result of eigen that is wanted as a table
}

func (c *call) parse(args []string) error {
	flags := flag.NewFlagSet("tropical", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	c.defineFileFlags(flags)
	flags.BoolVar(&c.options.Max, "max", false, "")
	flags.Func("type", "", c.setType)
	flags.Func("k", "", natural(&c.k))
	flags.Func("from", "", nonEmpty(&c.from))
	flags.Func("to", "", nonEmpty(&c.to))
	flags.Func("pairs", "", nonEmpty(&c.pairsFile))
	flags.Func("no-through", "", nonEmpty(&c.noThroughList))
	flags.Func("second", "", nonEmpty(&c.options.SecondWeight))
	flags.Func("tokens", "", nonEmpty(&c.options.SecondWeight))
	flags.Func("table", "", c.setTable)
	flags.BoolVar(&c.bottleneck, "bottleneck", false, "")
	flags.BoolVar(&c.version, "version", false, "")
	words, err := parseInterleaved(flags, completeEdges(flags, args))
	if err != nil || c.version {
		return err
	}
	names := strings.Join(slices.Sorted(maps.Keys(commands)), ", ")
	if len(words) == 0 {
		return fmt.Errorf("give a command: %s", names)
	}
	name := words[0]
	if name == "help" {
		return flag.ErrHelp
	}
	command, known := commands[name]
	if !known {
		return fmt.Errorf("unknown command %q; the commands are %s", name, names)
	}
	if c.files = words[1:]; len(c.files) != command.files {
		return fmt.Errorf("%s takes %s, not %d (- is standard input)", name, []string{1: "one file", 2: "two files"}[command.files], len(c.files))
	}
	c.name, c.options.Graph = name, command.graph
	var given []string
	flags.Visit(func(f *flag.Flag) { given = append(given, f.Name) })
	return c.checkFlags(command, given)
}

func (c *call) checkFlags(command command, given []string) error {
	for _, f := range command.needs {
		if !slices.Contains(given, f) {
			return fmt.Errorf("%s needs -%s", c.name, f)
		}
	}
	for _, f := range given {
		if isSpecific(f) && !command.accepts(f) {
			return fmt.Errorf("%s does not take -%s", c.name, f)
		}
	}
	has := func(f string) bool { return slices.Contains(given, f) }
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
		return errors.New("-k, the bound on the powers, must be at least 1")
	case c.name == "period" && c.kind != "" && c.kind != matfile.Int16:
		return errors.New("period computes in int16 only")
	case c.files[0] == "-" && (c.pairsFile == "-" || c.name == "load" && c.files[1] == "-"):
		return errors.New("only one of the two files can be standard input")
	}
	if c.output == "-" {
		c.output = ""
	}
	_, err := matfile.FormatOf(c.output)
	return err
}

func (c command) accepts(flag string) bool {
	return slices.Contains(c.needs, flag) || slices.Contains(c.takes, flag)
}

// isSpecific reports whether a flag belongs to certain commands, and not to all.
func isSpecific(flag string) bool {
	for _, command := range commands {
		if command.accepts(flag) {
			return true
		}
	}
	return false
}

func (c *call) setType(name string) error {
	if c.kind = matfile.Kind(name); name == "auto" {
		c.kind = ""
	} else if runners[c.kind] == nil {
		return errors.New("must be auto, int16, int32, int64, float32 or float64")
	}
	return nil
}

func (c *call) setTable(name string) error {
	if c.table = name; name != "slack" && name != "schedule" {
		return errors.New("must be slack or schedule")
	}
	return nil
}

// completeEdges gives -edges the value auto where it has none, since package
// flag knows no optional values. Columns have a comma, and are not a file.
func completeEdges(flags *flag.FlagSet, args []string) []string {
	args = slices.Clone(args)
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		f := flags.Lookup(strings.TrimLeft(args[i], "-"))
		if f == nil || !strings.HasPrefix(args[i], "-") {
			continue
		}
		if f.Name == "edges" && (i+1 == len(args) || !areColumns(args[i+1])) {
			args[i] += "=auto"
		} else if f.DefValue != "false" {
			i++ // the next argument is this flag's value
		}
	}
	return args
}

func areColumns(arg string) bool {
	_, err := os.Stat(arg)
	return err != nil && (arg == "auto" || strings.Contains(arg, ",") && !strings.HasPrefix(arg, "-"))
}

// parseInterleaved returns the arguments that are not flags, wherever they stand.
func parseInterleaved(flags *flag.FlagSet, args []string) (words []string, err error) {
	for {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		rest := flags.Args()
		if used := len(args) - len(rest); len(rest) == 0 || used > 0 && args[used-1] == "--" {
			return append(words, rest...), nil
		}
		words, args = append(words, rest[0]), rest[1:]
	}
}

// natural reads decimal only: flag.Int would take 010 for 8.
func natural(n *int) func(string) error {
	return func(text string) (err error) {
		if *n, err = strconv.Atoi(text); errors.Is(err, strconv.ErrRange) {
			return errors.New("out of range")
		} else if err != nil || *n < 0 {
			return errors.New("must be a whole number, 0 or more")
		}
		return nil
	}
}

func nonEmpty(s *string) func(string) error {
	return func(text string) error {
		if *s = text; text == "" {
			return errors.New("must not be empty")
		}
		return nil
	}
}
