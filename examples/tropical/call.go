package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tropical/tropical/minplus/matfile"
)

const help = `Tropical does exact (min,+) algebra on matrix files.

Usage:
  tropical mul A B                the product A ⊗ B
  tropical pow -k K A             the K-th power: lightest walks of exactly K arcs
  tropical closure A              the shortest distances between all pairs
  tropical path -from I -to J A   a shortest path, with vertices counted from 0
  tropical eigen A                the least cycle mean, its cycle and an eigenvector
  tropical period [-k K] A        n0, a and b with A^(n+a) = b ⊗ A^n for n ≥ n0, and
                                  the least diagonal entry of each power; K bounds
                                  the powers tried (default 1000)
  tropical convert A              the matrix itself, to change its format

Flags, before or after the files:
  -o FILE      write the resulting matrix to FILE, as .npy, .mtx, .csv, .tsv or
               .txt; without it, rows of numbers and inf go to standard output
  -inf VALUE   what else means infinity in the input: a number such as 9999, a
               word such as NA, or the word empty for an empty cell
  -version     print the version

A and B are NumPy .npy, Matrix Market, text or CSV files; - is standard input.
Entry (i, j) is the weight of the arc from i to j: a whole number from -32768 to
32766, or inf for no arc. A zero is an arc.

Examples:
  printf '0 4 9\ninf 0 2\n1 inf 0\n' | tropical path -from 0 -to 2 -
  tropical closure roads.csv -o distances.npy
  tropical period -inf 9999 transfer.txt

The exit code is 0 for success, 1 for a failure and 2 for a wrong call.
`

// call is one run of the command.
type call struct {
	stdin          io.Reader
	stdout, stderr io.Writer

	command     command
	files       []string
	output, inf string
	k, from, to int
	version     bool
}

func (c *call) parse(args []string) error {
	flags := flag.NewFlagSet("tropical", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.Func("o", "", nonEmpty(&c.output))
	flags.Func("inf", "", nonEmpty(&c.inf))
	flags.Func("k", "", natural(&c.k))
	flags.Func("from", "", natural(&c.from))
	flags.Func("to", "", natural(&c.to))
	flags.BoolVar(&c.version, "version", false, "")
	words, err := parseInterleaved(flags, args)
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
	var known bool
	if c.command, known = commands[name]; !known {
		return fmt.Errorf("unknown command %q; the commands are %s", name, names)
	}
	if c.files = words[1:]; len(c.files) != c.command.files {
		return fmt.Errorf("%s takes %s, not %d (- is standard input)", name, []string{1: "one file", 2: "two files"}[c.command.files], len(c.files))
	}
	var given []string
	flags.Visit(func(f *flag.Flag) { given = append(given, f.Name) })
	return c.checkFlags(name, given)
}

func (c *call) checkFlags(name string, given []string) error {
	for _, f := range c.command.needs {
		if !slices.Contains(given, f) {
			return fmt.Errorf("%s needs -%s", name, f)
		}
	}
	for _, f := range given {
		switch {
		case f == "o" && c.command.report != nil:
			return fmt.Errorf("-o is for a matrix, and %s prints a report; use > to save it", name)
		case f == "k" && name == "period":
			if c.k == 0 {
				return errors.New("-k, the bound on the powers, must be at least 1")
			}
		case (f == "k" || f == "from" || f == "to") && !slices.Contains(c.command.needs, f):
			return fmt.Errorf("%s does not take -%s", name, f)
		}
	}
	if c.output == "-" {
		c.output = ""
	}
	_, err := matfile.FormatOf(c.output)
	return err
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
