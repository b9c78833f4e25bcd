package main

import (
	"errors"
	"flag"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tropical/tropical/examples/internal/shell"
	"github.com/tropical/tropical/minplus/matfile"
)

// fileHelp is the part of the help text that is about reading and writing files.
const fileHelp = `Flags for files:
  -o FILE      write the resulting matrix to FILE, as .npy, .mtx, .csv, .tsv or
               .txt; without it, rows of numbers and inf go to standard output
  -labels      write the names of rows, columns and vertices
  -dtype TYPE  the type of the .npy file to write: int8 to int64, uint8 to
               uint64, float32, float64, or same for that of the input
  -inf VALUE   what else means no arc in the input: a number such as 9999, a
               word such as NA, empty for an empty cell, or both: empty,NA
  -edges [COLUMNS]
               the input is an edge list, with one arc to a line; COLUMNS are
               those of the two ends and the weight, as in 2,3,4 or u,v,km
  -undirected  each arc runs both ways

Flags that state the layout of a text file, which is otherwise detected:
  -skip N      ignore the first N lines
  -header yes|no
               whether the first line after those names the columns
  -row-labels N
               the first N columns hold labels; 0 for none
  -label-column N
               the one of those that names the rows (default 1)
  -separator CHAR
               the character between cells, or tab, or space

A and B are tables or edge lists in text or CSV, NumPy .npy, SciPy .npz, Matrix
Market, DIMACS, TNTP or PHYLIP files; - is standard input. Entry (i, j) is the
weight of the arc from i to j, or inf for no arc. A zero is an arc.

A vertex is given by its name, bare or in quotes as it is printed. In a matrix
file a number is an index, counted from 0, and label:10 is the vertex named 10.
`

// sameDType is the value of -dtype that keeps the type of the input.
const sameDType = "same"

// defineFileFlags defines the flags that fileHelp describes.
func (c *call) defineFileFlags(flags *flag.FlagSet) {
	flags.Func("o", "", nonEmpty(&c.output))
	flags.BoolVar(&c.options.Labels, "labels", false, "")
	flags.Func("dtype", "", c.setDType)
	flags.Func("inf", "", nonEmpty(&c.options.Inf))
	flags.Func("edges", "", nonEmpty(&c.options.Edges))
	flags.BoolVar(&c.options.Undirected, "undirected", false, "")

	flags.Func("skip", "", natural(&c.options.SkipLines))
	flags.Func("header", "", c.setHeader)
	flags.Func("row-labels", "", func(text string) error {
		c.options.RowLabels = new(0)
		return natural(c.options.RowLabels)(text)
	})
	flags.Func("label-column", "", func(text string) error {
		if natural(&c.options.LabelColumn)(text) != nil || c.options.LabelColumn == 0 {
			return errors.New("must be a column, counted from 1")
		}
		return nil
	})
	flags.Func("separator", "", c.setSeparator)
}

func (c *call) setDType(name string) error {
	c.options.DType = name
	isKnown := name != "" && new(matfile.Table).Write(io.Discard, matfile.Options{Format: matfile.NPY, DType: name}) == nil
	if !isKnown && name != sameDType {
		return errors.New("must be int8 to int64, uint8 to uint64, float32, float64 or same")
	}
	return nil
}

func (c *call) setHeader(answer string) error {
	if answer != "yes" && answer != "no" {
		return errors.New("must be yes or no")
	}
	c.options.Header = new(answer == "yes")
	return nil
}

func (c *call) setSeparator(text string) error {
	switch {
	case text == "tab", text == `\t`:
		c.options.Separator = '\t'
	case text == "space":
		c.options.Separator = ' '
	case utf8.RuneCountInString(text) == 1:
		c.options.Separator, _ = utf8.DecodeRuneInString(text)
	default:
		return errors.New("must be one character, tab or space")
	}
	return nil
}

// spellFlags returns the instruction to give the flags that make a change to the given options.
func spellFlags(given, change matfile.Options) string {
	var words []string
	if change.SkipLines > 0 {
		words = append(words, "-skip", strconv.Itoa(change.SkipLines))
	}
	if change.Header != nil {
		words = append(words, "-header", map[bool]string{true: "yes", false: "no"}[*change.Header])
	}
	if change.RowLabels != nil {
		words = append(words, "-row-labels", strconv.Itoa(*change.RowLabels))
	}
	if change.Edges == "auto" {
		words = append(words, "-edges")
	} else if change.Edges != "" {
		words = append(words, "-edges", shell.Quote(change.Edges))
	}
	if change.Inf != "" {
		words = append(words, "-inf", shell.Quote(change.Inf))
	}
	if change.Undirected {
		words = append(words, "-undirected")
	}
	if change.Max {
		words = append(words, "-max")
	}
	if change.Inf != "" && given.Inf != "" || change.Edges != "" && given.Edges != "" {
		return "use " + strings.Join(words, " ") // in place of the value that was given
	}
	return "add " + strings.Join(words, " ")
}
