package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"strings"

	"github.com/tropical/tropical/examples/internal/cli"
	"github.com/tropical/tropical/minplus/matfile"
)

// job is one run of a command. It reads the files, finds the vertices that the flags
// name, computes, and writes the result, which is either a table or a report.
type job struct {
	*config
	ctx            context.Context
	stdin          io.Reader
	stdout, stderr io.Writer
	report         *bufio.Writer   // standard output, for the lines of a report
	writing        matfile.Options // how to write a table; a command may adjust them

	a, b   *matfile.Table // the operands; b is a, except in a product
	demand *matfile.Table // the second file of load

	// The embedded Type is that of the weights. sumType is that in which second weights
	// or demands are added up. Each is widened when it overflows.
	matfile.Type
	sumType matfile.Type

	sources, targets []int // with -pairs, pair k is from sources[k] to targets[k]
	noThrough        []int // the vertices that a path may not pass through

	vertexNamed map[string]int // the index of the vertex with each name
	byName      bool           // vertices are printed by name, and not by index
	warned      bool           // the note about an index that is also a name has been shown
}

func (j *job) execute() error {
	if err := j.checkOutput(); err != nil {
		return err
	}
	// Reading or printing may block on a terminal or a pipe, where no context can stop
	// it. So that part runs in a goroutine, which Ctrl-C abandons.
	var result *matfile.Table
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = j.readAndCompute()
		done <- err
	}()
	select {
	case <-j.ctx.Done():
		return j.ctx.Err()
	case err := <-done:
		if err != nil || j.output == "" {
			return err
		}
	}
	return j.writeFile(result) // never abandoned, so that it can remove its temporary file
}

// checkOutput catches a mistyped -o before a long computation.
func (j *job) checkOutput() error {
	format, _ := matfile.FormatOf(j.output)
	if j.options.DType != "" && format != matfile.NPY {
		return errors.New("-dtype needs -o with a name that ends in .npy")
	}
	if j.output == "" {
		return nil
	}
	if err := cli.CheckWritable(j.output); err != nil {
		return err
	}
	if j.options.Labels && (format == matfile.NPY || format == matfile.MatrixMarket) {
		j.note("%s cannot store labels; a .csv file can", j.output)
	}
	return nil
}

// readAndCompute prints the result, unless it is a table for the file of -o.
func (j *job) readAndCompute() (*matfile.Table, error) {
	if err := j.readOperands(); err != nil {
		return nil, err
	}
	j.byName = j.a.ByID || j.options.Labels
	j.report = bufio.NewWriter(j.stdout)
	j.writing = matfile.Options{Max: j.options.Max, Labels: j.options.Labels, DType: j.options.DType}
	if j.writing.DType == sameDType {
		j.writing.DType = cmp.Or(j.a.DType, cmp.Or(j.demand, j.b).DType)
		if j.writing.DType == "" {
			return nil, errors.New("-dtype same needs an input that is a NumPy array of numbers")
		}
	}
	if err := j.findVertices(); err != nil {
		return nil, err
	}
	result, err := j.compute()
	switch {
	case err != nil:
		return nil, err
	case result != nil && j.output == "":
		return nil, result.Write(j.stdout, j.writing)
	}
	return result, j.report.Flush()
}

func (j *job) writeFile(result *matfile.Table) error {
	// These types have no value of their own for infinity, so they use that of -inf.
	if j.writing.DType == "int8" || strings.HasPrefix(j.writing.DType, "uint") {
		if rows, cols := result.Dims(); result.NumEntries() < rows*cols {
			j.writing.Inf = j.options.Inf
		}
	}
	return describeFileError(result.WriteFile(j.ctx, j.output, j.writing), j.output, flagAdviser(j.writing))
}
