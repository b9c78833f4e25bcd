package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/tropical/tropical/minplus/matfile"
)

// execute reads the files, computes, and writes the result.
func (c *call) execute(ctx context.Context) error {
	if err := c.checkOutput(); err != nil {
		return err
	}
	c.writing = matfile.Options{Max: c.options.Max, Labels: c.options.Labels, DType: c.options.DType}
	var result *matfile.Table
	err := abandonable(ctx, func() error {
		operands, err := c.readOperands()
		if err != nil {
			return err
		}
		if c.writing.DType == sameDType {
			if c.writing.DType = cmp.Or(operands[0].DType, operands[len(operands)-1].DType); c.writing.DType == "" {
				return errors.New("-dtype same needs an input that is a NumPy array of numbers")
			}
		}
		out := bufio.NewWriter(c.stdout)
		if result, err = c.compute(ctx, operands, out); err != nil {
			return err
		}
		if result != nil && c.output == "" {
			return result.Write(c.stdout, c.writing)
		}
		return out.Flush()
	})
	if err != nil || c.output == "" {
		return err
	}
	if lacksInfinity := c.writing.DType == "int8" || strings.HasPrefix(c.writing.DType, "uint"); lacksInfinity {
		if rows, cols := result.Dims(); result.NumEntries() < rows*cols {
			c.writing.Inf = c.options.Inf
		}
	}
	// This one is waited for, so that it can remove its temporary file.
	err = result.WriteFile(ctx, c.output, c.writing)
	if e, ok := errors.AsType[*matfile.Error](err); ok {
		e.Path = c.output
		return fileError{e, flagAdviser(c.writing)}
	}
	return err
}

// abandonable lets Ctrl-C through even if work is blocked on a terminal or pipe.
func abandonable(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// checkOutput catches a mistyped -o before a long computation.
func (c *call) checkOutput() error {
	format, _ := matfile.FormatOf(c.output)
	if c.options.DType != "" && format != matfile.NPY {
		return errors.New("-dtype needs -o with a name that ends in .npy")
	}
	if c.output == "" {
		return nil
	}
	if info, err := os.Stat(c.output); err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s: it is a directory", c.output)
	}
	dir, _ := filepath.Split(c.output)
	if info, err := os.Stat(dir + "."); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot write %s: there is no directory %s", c.output, dir)
	}
	if c.options.Labels && (format == matfile.NPY || format == matfile.MatrixMarket) {
		note(c.stderr, "%s has no room for labels; .csv has", c.output)
	}
	return nil
}

func (c *call) readOperands() ([]*matfile.Table, error) {
	a, err := c.read(c.files[0])
	if err != nil || len(c.files) == 1 {
		return []*matfile.Table{a}, err
	}
	if c.name == "load" {
		demand, err := c.readDemand(a)
		return []*matfile.Table{a, demand}, err
	}
	b := a
	if c.files[1] != c.files[0] {
		if b, err = c.read(c.files[1]); err != nil {
			return nil, err
		}
	}
	if a, b, err = matfile.Align(a, b); err != nil {
		return nil, err
	}
	for _, n := range a.Notes {
		note(c.stderr, "%v", n)
	}
	return []*matfile.Table{a, b}, nil
}

// readDemand reads the second file of load. The flags describe the network only, so
// advice about this file is to edit or convert it. Converting an edge list would keep
// only the least demand of a repeated pair.
func (c *call) readDemand(network *matfile.Table) (*matfile.Table, error) {
	demand, err := c.readWith(c.files[1], matfile.Options{}, func(change matfile.Options) string {
		if change.Edges != "" {
			return "give the file just three columns, under the header from,to,weight"
		}
		return spellFlags(matfile.Options{}, change) + " to the command 'tropical convert -labels -o NEW.csv' and, unless the file repeats a pair, load its result"
	})
	if err == nil && network.RowNames != nil && (demand.RowNames == nil || demand.ColNames == nil) {
		note(c.stderr, "%s lacks labels, so its rows and columns stand for the network's vertices in order, starting with %s", c.files[1], quoted(network.RowNames[0]))
	}
	return demand, err
}

func (c *call) read(path string) (*matfile.Table, error) {
	return c.readWith(path, c.options, flagAdviser(c.options))
}

// readWith reads a file, or standard input for "-", and shows the notes about it.
// Advise turns a change of the options that would help into an instruction for the user.
func (c *call) readWith(path string, opts matfile.Options, advise adviser) (t *matfile.Table, err error) {
	if path == "-" {
		path = "standard input"
		t, err = matfile.ReadTable(c.stdin, opts)
	} else {
		t, err = matfile.ReadTableFile(path, opts)
	}
	if e, ok := errors.AsType[*matfile.Error](err); ok {
		e.Path = path
		return nil, fileError{e, advise}
	} else if err != nil {
		return nil, err
	}
	for _, n := range t.Notes {
		n.Path = path
		note(c.stderr, "%v", fileError{n, advise})
	}
	// The notes about an edge list are mostly about columns that were not read.
	if c.name == "eigen" && t.ByID && t.Second == nil && len(t.Notes) > 0 {
		note(c.stderr, "every arc counts as having one token; if a column holds the tokens, name it with -tokens")
	}
	t.Notes = nil // they have been shown
	return t, nil
}

// adviser turns a change of options into an instruction, such as "add -header yes".
type adviser func(change matfile.Options) string

// flagAdviser returns the adviser for a file that the flags describe.
func flagAdviser(given matfile.Options) adviser {
	return func(change matfile.Options) string { return spellFlags(given, change) }
}

// fileError is an error or a note about a file, with advice that the user can follow.
type fileError struct {
	cause  *matfile.Error
	advise adviser
}

func (e fileError) Error() string { return e.cause.Describe(e.advise) }
func (e fileError) Unwrap() error { return e.cause }

func note(w io.Writer, format string, args ...any) {
	fmt.Fprintln(w, "tropical: note:", printable(fmt.Sprintf(format, args...)))
}
