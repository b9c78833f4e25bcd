package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/matfile"
)

// execute reads the files, computes, and writes the result.
func (c *call) execute(ctx context.Context) error {
	if err := c.checkOutput(); err != nil {
		return err
	}
	var result *minplus.Matrix
	err := abandonable(ctx, func() error {
		operands, err := c.readOperands()
		if err != nil {
			return err
		}
		if c.command.report != nil {
			out := bufio.NewWriter(c.stdout)
			if err := c.command.report(c, out, operands[0]); err != nil {
				return err
			}
			return out.Flush()
		}
		if result, err = c.command.matrix(c, operands); err != nil || c.output != "" {
			return err
		}
		return matfile.Write(c.stdout, result, matfile.Options{})
	})
	if err != nil || c.output == "" {
		return err
	}
	// This one is waited for, so that it can remove its temporary file.
	return matfile.WriteFileContext(ctx, c.output, result, matfile.Options{})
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
	return nil
}

func (c *call) readOperands() ([]*minplus.Matrix, error) {
	operands := make([]*minplus.Matrix, len(c.files))
	for i, path := range c.files {
		if i > 0 && path == c.files[0] {
			operands[i] = operands[0]
			continue
		}
		var err error
		if operands[i], err = c.read(path); err != nil {
			return nil, err
		}
	}
	return operands, nil
}

func (c *call) read(path string) (m *minplus.Matrix, err error) {
	opts := matfile.Options{Inf: c.inf}
	if path == "-" {
		path = "standard input"
		m, err = matfile.Read(c.stdin, opts)
	} else {
		m, err = matfile.ReadFile(path, opts)
	}
	if e, ok := errors.AsType[*matfile.Error](err); ok {
		if e.Path = path; e.MaybeInf != "" && c.inf == "" {
			return nil, fmt.Errorf("%w; if it means infinity, add -inf %s", e, shellQuote(e.MaybeInf))
		}
	}
	if err != nil {
		return nil, err
	}
	if c.inf == "" && seemsToUse9999(m) {
		note(c.stderr, "%s: 9999 is read as a weight; if it means infinity, add -inf 9999", path)
	}
	if format, _ := matfile.FormatOf(path); format != matfile.NPY && format != matfile.MatrixMarket && seemsToNumberColumns(m) {
		note(c.stderr, "%s: the first line is read as a row; if it numbers the columns, put # before it", path)
	}
	return m, nil
}

// seemsToNumberColumns reports whether m is a square under a row 0, 1, 2, …, as
// pandas saves one with index=False.
func seemsToNumberColumns(m *minplus.Matrix) bool {
	if rows, cols := m.Dims(); cols < 2 || rows != cols+1 {
		return false
	}
	for j, v := range m.Row(0) {
		if int(v) != j {
			return false
		}
	}
	return true
}

// seemsToUse9999 reports whether the greatest entry is that common stand-in.
func seemsToUse9999(m *minplus.Matrix) (found bool) {
	rows, cols := m.Dims()
	for i := 0; i < rows && cols > 0; i++ {
		for _, v := range m.Row(i) {
			if v > 9999 {
				return false
			}
			found = found || v == 9999
		}
	}
	return found
}

func note(w io.Writer, format string, args ...any) {
	fmt.Fprintf(w, "tropical: note: "+format+"\n", args...)
}

var shellSafe = regexp.MustCompile(`^[\w+./-]+$`)

func shellQuote(word string) string {
	if shellSafe.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
