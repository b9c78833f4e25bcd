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
	t.byName = true
	rowWords, colWords := t.spell(rows), t.spellWith(t.a.ColNames, cols)
	best, err := wide.Assign(t.ctx, costs)
	if e, ok := errors.AsType[*wide.InfeasibleError](err); ok {
		return explainInfeasible(pick(rowWords, e.Rows), pick(colWords, e.Cols))
	} else if err != nil {
		return err
	}
	printLine(t.report, "total", format(t.job, best.Total))
	for i, j := range best.Col {
		if j >= 0 {
			printLine(t.report, "pair", rowWords[i], colWords[j], format(t.job, costs.At(i, j)))
		}
	}
	printLine(t.report, "row-duals", formatAll(t.job, best.RowDual)...)
	printLine(t.report, "column-duals", formatAll(t.job, best.ColDual)...)
	return nil
}

// costs returns the cost matrix, with the rows and columns of the file that it has.
// An edge list is read as a square over all its names, so there the rows are only
// the names that start an arc, and the columns those that end one.
func (t typed[T]) costs() (costs *wide.Matrix[T], rows, cols []int, err error) {
	if !t.a.ByID {
		numRows, numCols := t.a.Dims()
		costs, err = t.dense(t.a)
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

func explainInfeasible(rows, cols []string) error {
	many, few, manyKind, fewKind := rows, cols, "row", "column"
	if len(cols) > len(rows) {
		many, few, manyKind, fewKind = cols, rows, "column", "row"
	}
	describe := func(kind string, words []string) string {
		switch len(words) {
		case 0:
			return "no " + kind
		case 1:
			return kind + " " + words[0]
		}
		return kind + "s " + strings.Join(abridge(words), ", ")
	}
	partners := describe(fewKind, few)
	if len(few) > 0 {
		partners = "only " + partners
	}
	return fmt.Errorf("there is no complete assignment: %s can be paired with %s", describe(manyKind, many), partners)
}
