package main

import (
	"errors"
	"flag"
	"io"
	"unicode/utf8"

	"github.com/tropical/tropical/minplus/matfile"
)

// sameDType is the value of -dtype that keeps the type of the input.
const sameDType = "same"

// defineFileFlags defines the flags that say how to read and write files.
func (c *config) defineFileFlags(flags *flag.FlagSet) {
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

func (c *config) setDType(name string) error {
	c.options.DType = name
	// The library knows the names, so try to write an empty table in this type.
	isKnown := name != "" && new(matfile.Table).Write(io.Discard, matfile.Options{Format: matfile.NPY, DType: name}) == nil
	if !isKnown && name != sameDType {
		return errors.New("must be int8 to int64, uint8 to uint64, float32, float64 or same")
	}
	return nil
}

func (c *config) setHeader(answer string) error {
	if answer != "yes" && answer != "no" {
		return errors.New("must be yes or no")
	}
	c.options.Header = new(answer == "yes")
	return nil
}

func (c *config) setSeparator(text string) error {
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
