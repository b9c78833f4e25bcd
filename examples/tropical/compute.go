package main

import (
	"cmp"
	"errors"

	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/wide"
)

// typed is a job whose weights have the element type T.
type typed[T wide.Element] struct{ *job }

var runners = map[matfile.Kind]func(*job) (*matfile.Table, error){
	matfile.Int16: runIn[int16], matfile.Int32: runIn[int32], matfile.Int64: runIn[int64],
	matfile.Float32: runIn[float32], matfile.Float64: runIn[float64],
}

// compute returns the command's table, or prints its report and returns nil. Unless -type
// names a type, it starts with the narrowest that holds the files' weights exactly.
func (j *job) compute() (*matfile.Table, error) {
	if j.name == "convert" && j.kind == autoKind {
		return j.a, nil
	}
	if j.name == "period" {
		j.kind = matfile.Int16
	}
	j.Type = matfile.TypeOf(j.a, j.b)
	if j.kind != autoKind {
		j.Kind = j.kind
	}
	if isFloat(j.Kind) {
		j.Decimals = 0
	}
	// Sums are made in int64 if their terms are exact, and otherwise in float64.
	if summed := cmp.Or(j.demand, j.a.Second); summed != nil {
		if j.sumType = matfile.TypeOf(summed); !isFloat(j.sumType.Kind) {
			j.sumType.Kind = matfile.Int64
		}
	}
	for {
		result, err := runners[j.Kind](j)
		if !j.retryWider(err) {
			return result, j.explain(err)
		}
	}
}

func isFloat(kind matfile.Kind) bool { return kind == matfile.Float32 || kind == matfile.Float64 }

// retryWider reports whether err is an overflow that a wider type may avoid. If so, it
// replaces the type that overflowed with the one that the library says to try next.
func (j *job) retryWider(err error) bool {
	overflowed := &j.Type
	if errors.Is(err, errSumOverflow) {
		overflowed = &j.sumType
	} else if !errors.Is(err, wide.ErrOverflow) || j.kind != autoKind {
		return false
	}
	wider, exists := overflowed.Wider()
	if exists && overflowed.Kind == matfile.Int64 {
		j.note("with %d decimals the result does not fit 64-bit integers, so it is rounded to about 16 digits", overflowed.Decimals)
	}
	*overflowed = wider
	return exists
}

// runIn is one attempt at the command, with weights of type T.
func runIn[T wide.Element](j *job) (*matfile.Table, error) {
	t := typed[T]{j}
	// The closure of a full matrix is faster by matrix products, but they cannot
	// respect no-through vertices.
	isDenseClosure := j.name == "closure" && len(j.noThrough) == 0 && !j.a.IsSparse()
	switch {
	case j.name == "mul":
		return t.withOperandNames(t.mul())
	case j.name == "assign":
		return nil, t.assign()
	case j.name == "period":
		return nil, j.period()
	case j.name == "eigen" && j.a.Second != nil:
		return t.cycleRatio()
	case j.name == "eigen":
		return nil, t.eigen()
	case j.findsRoutes() && !isDenseClosure:
		return t.runOnGraph()
	}
	return t.runOnMatrix()
}

// withOperandNames makes a table of a result, whose rows are named as those of the first
// operand and whose columns as those of the last. It passes on an error.
func (t typed[T]) withOperandNames(m *wide.Matrix[T], err error) (*matfile.Table, error) {
	if err != nil {
		return nil, err
	}
	result := matfile.NewTable(m, t.Decimals)
	result.RowNames, result.ColNames = t.a.RowNames, t.b.ColNames
	return result, nil
}
