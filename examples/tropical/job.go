package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/wide"
)

// job is a call with its files read, which may be tried in several element types.
type job struct {
	*call
	matfile.Type // the type being tried

	ctx    context.Context
	a, b   *matfile.Table // b is a, except in a product
	demand *matfile.Table // the second file of load
	report io.Writer

	sources, targets []int               // with -pairs, the two ends of each pair
	pairs            []wide.Entry[int16] // those pairs as entries, whose values are unused
	noThrough        []int               // the vertices that a path may not pass through

	index  map[string]int // the vertex of each name
	byName bool           // vertices are printed by name
	warned bool           // the note about an index that is also a name has been shown
}

// typed is a job in the element type T.
type typed[T wide.Element] struct{ *job }

var runners = map[matfile.Kind]func(*job) (*matfile.Table, error){
	matfile.Int16: runIn[int16], matfile.Int32: runIn[int32], matfile.Int64: runIn[int64],
	matfile.Float32: runIn[float32], matfile.Float64: runIn[float64],
}

// compute runs the command in the type that was asked for, or else in the
// narrowest in which it does not overflow. A report goes to w, and has no table.
func (c *call) compute(ctx context.Context, operands []*matfile.Table, w io.Writer) (*matfile.Table, error) {
	j := &job{call: c, ctx: ctx, a: operands[0], b: operands[len(operands)-1], report: w}
	j.byName = j.a.ByID || c.options.Labels
	if c.name == "load" {
		j.b, j.demand = j.a, j.b
	}
	if err := j.findVertices(); err != nil {
		return nil, err
	}
	j.Type = matfile.TypeOf(j.a, j.b)
	switch {
	case c.name == "convert" && c.kind == "":
		return j.a, nil
	case c.name == "period":
		j.Kind = matfile.Int16
		return nil, j.explain(j.period())
	case isFloat(c.kind):
		j.Type = matfile.Type{Kind: c.kind}
	case c.kind != "":
		j.Kind = c.kind
	}
	for {
		result, err := runners[j.Kind](j)
		wider, exists := j.Wider()
		if c.kind != "" || !exists || !errors.Is(err, wide.ErrOverflow) {
			return result, j.explain(err)
		}
		if j.Kind == matfile.Int64 {
			j.noteRounding(j.Decimals)
		}
		j.Type = wider
	}
}

func isFloat(kind matfile.Kind) bool { return kind == matfile.Float32 || kind == matfile.Float64 }

func (j *job) noteRounding(decimals int) {
	note(j.stderr, "with %d decimals the result does not fit 64-bit integers, so it is rounded to about 16 digits", decimals)
}

// explain puts an error of the library in the terms of the file.
func (j *job) explain(err error) error {
	if cycle, ok := errors.AsType[*wide.NegativeCycleError](err); ok {
		return j.explainCycle(cycle)
	}
	if errors.Is(err, wide.ErrShape) && j.mayBeEdgeList() {
		return fmt.Errorf("%w; if the file is an edge list, add -edges", err)
	}
	if !errors.Is(err, wide.ErrOverflow) {
		return err
	}
	if _, ok := errors.AsType[*wide.OverflowError](err); ok {
		// The library's message has indices, and scaled or negated numbers.
		if j.Decimals > 0 {
			err = fmt.Errorf("overflow: the result does not fit %v, counting in steps of %s", j.Kind, "0."+strings.Repeat("0", j.Decimals-1)+"1")
		} else if j.options.Max || j.byName {
			err = fmt.Errorf("overflow: the result does not fit %v", j.Kind)
		}
	}
	switch {
	case j.name == "period":
		return fmt.Errorf("%w; period computes in int16 only", err)
	case j.Kind == matfile.Float64:
		return err
	case j.Kind == matfile.Int64:
		return fmt.Errorf("%w; for a rounded result, use -type float64", err)
	}
	return fmt.Errorf("%w; without -type, a wider type is chosen", err)
}

// mayBeEdgeList reports whether a file that should have been square is text with
// a few columns.
func (j *job) mayBeEdgeList() bool {
	const widest = 6
	rows, cols := j.a.Dims()
	format, _ := matfile.FormatOf(j.files[0])
	return j.options.Graph && rows != cols && cols >= 2 && cols <= widest && format != matfile.NPY && format != matfile.MatrixMarket
}
