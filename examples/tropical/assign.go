package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/wide"
)

func (t typed[T]) assign() error {
	costs, rows, cols, err := t.costs()
	if err != nil {
		return err
	}
	rowWords := mapSlice(rows, func(i int) string { return word(t.a.RowNames, i) })
	colWords := mapSlice(cols, func(j int) string { return word(t.a.ColNames, j) })
	t.byName = true // for explain
	best, err := wide.Assign(t.ctx, costs)
	if e, ok := errors.AsType[*wide.InfeasibleError](err); ok {
		return explainInfeasible(pick(rowWords, e.Rows), pick(colWords, e.Cols))
	} else if err != nil {
		return err
	}
	t.printLine("total", t.format(best.Total))
	for i, j := range best.Col {
		if j >= 0 {
			t.printLine("pair", rowWords[i], colWords[j], t.format(costs.At(i, j)))
		}
	}
	t.printLine("row-duals", mapSlice(best.RowDual, t.format)...)
	t.printLine("column-duals", mapSlice(best.ColDual, t.format)...)
	return nil
}

// costs returns the cost matrix, and the file's index of each of its rows and columns.
// An edge list is read as a square matrix over all its names. Of those, the rows are
// only the names that start an arc, and the columns are those that end one.
func (t typed[T]) costs() (costs *wide.Matrix[T], rows, cols []int, err error) {
	if !t.a.ByID {
		numRows, numCols := t.a.Dims()
		costs, err = matfile.Dense[T](t.a, t.Decimals)
		return costs, ints.UpTo[int](numRows), ints.UpTo[int](numCols), err
	}
	arcs, err := matfile.Arcs[T](t.a, t.Decimals)
	if err != nil {
		return nil, nil, nil, err
	}
	rows, cols = compact(arcs)
	sparse, err := wide.NewSparse(len(rows), len(cols), slices.Values(arcs))
	if err != nil {
		return nil, nil, nil, err
	}
	costs, err = sparse.Dense()
	return costs, rows, cols, err
}

// explainInfeasible describes a set of rows that have too few columns to choose from, or
// a set of columns that have too few rows.
func explainInfeasible(rows, cols []string) error {
	many, few := listOf("row", rows), listOf("column", cols)
	if len(cols) > len(rows) {
		many, few = few, many
	}
	if min(len(rows), len(cols)) > 0 {
		few = "only " + few
	}
	return fmt.Errorf("there is no complete assignment: %s can be paired with %s", many, few)
}

// listOf returns a phrase such as "no row", "row a" or "rows a, b".
func listOf(noun string, words []string) string {
	switch len(words) {
	case 0:
		return "no " + noun
	case 1:
		return noun + " " + words[0]
	}
	return noun + "s " + strings.Join(abridge(words), ", ")
}
