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
	writing := matfile.Options{Max: c.options.Max, Labels: c.options.Labels, DType: c.options.DType}
	var result *matfile.Table
	err := abandonable(ctx, func() error {
		operands, err := c.readOperands()
		if err != nil {
			return err
		}
		if writing.DType == sameDType {
			if writing.DType = cmp.Or(operands[0].DType, operands[len(operands)-1].DType); writing.DType == "" {
				return errors.New("-dtype same needs an input that is a NumPy array of numbers")
			}
		}
		out := bufio.NewWriter(c.stdout)
		if result, err = c.compute(ctx, operands, out); err != nil {
			return err
		}
		if result != nil && c.output == "" {
			return result.Write(c.stdout, writing)
		}
		return out.Flush()
	})
	if err != nil || c.output == "" {
		return err
	}
	if lacksInfinity := writing.DType == "int8" || strings.HasPrefix(writing.DType, "uint"); lacksInfinity {
		if rows, cols := result.Dims(); result.NumEntries() < rows*cols {
			writing.Inf = c.options.Inf
		}
	}
	// This one is waited for, so that it can remove its temporary file.
	err = result.WriteFile(ctx, c.output, writing)
	if e, ok := errors.AsType[*matfile.Error](err); ok {
		e.Path = c.output
		return flagError{e, writing}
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

func (c *call) read(path string) (*matfile.Table, error) { return c.readWith(path, c.options) }

// readWith reads a file, or standard input for "-", and shows the notes about it.
func (c *call) readWith(path string, opts matfile.Options) (t *matfile.Table, err error) {
	if path == "-" {
		path = "standard input"
		t, err = matfile.ReadTable(c.stdin, opts)
	} else {
		t, err = matfile.ReadTableFile(path, opts)
	}
	if e, ok := errors.AsType[*matfile.Error](err); ok {
		e.Path = path
		return nil, flagError{e, opts}
	} else if err != nil {
		return nil, err
	}
	for _, n := range t.Notes {
		n.Path = path
		note(c.stderr, "%v", flagError{n, opts})
	}
	t.Notes = nil // they have been shown
	return t, nil
}

func note(w io.Writer, format string, args ...any) {
	fmt.Fprintln(w, "tropical: note:", printable(fmt.Sprintf(format, args...)))
}
