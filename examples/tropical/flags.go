package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/tropical/tropical/examples/internal/cli"
	"github.com/tropical/tropical/minplus/matfile"
)

// autoKind is the default of -type, which leaves the element type to the library.
const autoKind matfile.Kind = "auto"

// config is a parsed command line.
type config struct {
	name    string // of the command, such as "path"
	files   []string
	options matfile.Options // from the flags for files, -max, -second and -tokens
	output  string          // empty for standard output
	kind    matfile.Kind    // from -type

	k             int
	from, to      string
	pairsFile     string
	noThroughList string
	bottleneck    bool
	table         string // for eigen: "slack", "schedule" or empty
}

func parse(args []string) (*config, error) {
	c := &config{kind: autoKind}
	flags := cli.NewFlagSet()
	c.defineFileFlags(flags)
	flags.BoolVar(&c.options.Max, "max", false, "")
	flags.Func("type", "", oneOf(&c.kind, autoKind, matfile.Int16, matfile.Int32, matfile.Int64, matfile.Float32, matfile.Float64))
	flags.Func("k", "", natural(&c.k))
	flags.Func("from", "", nonEmpty(&c.from))
	flags.Func("to", "", nonEmpty(&c.to))
	flags.Func("pairs", "", nonEmpty(&c.pairsFile))
	flags.Func("no-through", "", nonEmpty(&c.noThroughList))
	flags.Func("second", "", nonEmpty(&c.options.SecondWeight))
	flags.Func("tokens", "", nonEmpty(&c.options.SecondWeight))
	flags.Func("table", "", oneOf(&c.table, "slack", "schedule"))
	flags.BoolVar(&c.bottleneck, "bottleneck", false, "")
	version := flags.Bool("version", false, "")

	words, err := parseInterleaved(flags, completeEdges(flags, args))
	switch {
	case err != nil:
		return nil, err
	case *version:
		return nil, cli.ErrVersion
	case len(words) == 0:
		return nil, fmt.Errorf("give a command: %s", cli.Keys(commands))
	case words[0] == "help":
		return nil, flag.ErrHelp
	}
	c.name, c.files = words[0], words[1:]
	c.options.Graph = commands[c.name].graph
	if c.output == "-" {
		c.output = ""
	}
	var given []string
	flags.Visit(func(f *flag.Flag) { given = append(given, f.Name) })
	return c, c.check(given)
}

// completeEdges turns a bare -edges into -edges=auto, since package flag has no
// optional values.
func completeEdges(flags *flag.FlagSet, args []string) []string {
	args = slices.Clone(args)
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		f := flags.Lookup(strings.TrimLeft(args[i], "-"))
		if f == nil || !strings.HasPrefix(args[i], "-") {
			continue
		}
		takesValue := f.DefValue != "false" // only Boolean flags have that default
		if f.Name == "edges" && (i+1 == len(args) || !isEdgesValue(args[i+1])) {
			args[i] += "=auto"
		} else if takesValue {
			i++ // skip the value, which might look like a flag
		}
	}
	return args
}

// isEdgesValue reports whether the argument after -edges is its value, and not a
// command, a file or the next flag.
func isEdgesValue(arg string) bool {
	if _, err := os.Stat(arg); err == nil {
		return false
	}
	return arg == "auto" || strings.Contains(arg, ",") && !strings.HasPrefix(arg, "-")
}

// parseInterleaved parses flags wherever they are among the other arguments, and
// returns those others. Nothing after "--" is a flag.
func parseInterleaved(flags *flag.FlagSet, args []string) (words []string, err error) {
	for {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		rest := flags.Args()
		used := len(args) - len(rest)
		if len(rest) == 0 || used > 0 && args[used-1] == "--" {
			return append(words, rest...), nil
		}
		words, args = append(words, rest[0]), rest[1:]
	}
}

// natural returns the parser of a flag whose value is 0 or more. It reads decimal
// only, whereas flag.Int would read 010 as 8.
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

// nonEmpty returns the parser of a flag whose value is any text but the empty one.
func nonEmpty(s *string) func(string) error {
	return func(text string) error {
		if *s = text; text == "" {
			return errors.New("must not be empty")
		}
		return nil
	}
}

// oneOf returns the parser of a flag with two or more possible values.
func oneOf[S ~string](value *S, allowed ...S) func(string) error {
	return func(text string) error {
		if *value = S(text); slices.Contains(allowed, *value) {
			return nil
		}
		words, last := mapSlice(allowed, func(s S) string { return string(s) }), len(allowed)-1
		return fmt.Errorf("must be %s or %s", strings.Join(words[:last], ", "), words[last])
	}
}
