package wide

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/wide/internal/assignment"
)

// Assignment pairs rows with columns, and holds the proof that no other choice is better.
type Assignment[T Element] struct {
	// Total is the sum of the chosen entries. For a square matrix, it is the tropical
	// determinant.
	Total T
	// Col[i] is the column of row i. It is −1 for a row that is left over, which happens
	// only if there are more rows than columns.
	Col []int
	// RowDual and ColDual solve the dual linear program. No finite entry (i, j) is less
	// than RowDual[i] + ColDual[j], and each chosen entry equals that sum. On the longer
	// side, or the columns of a square matrix, no dual is positive, and the dual is 0
	// for a row or column that is left over. So the duals add up to Total, and no
	// assignment costs less. In package maxplus, the inequalities are reversed.
	RowDual, ColDual []T
}

// Assign solves the linear assignment problem. It gives each row of a its own column, so
// that the total of the chosen entries is least. If there are more rows than columns, it
// gives each column its own row instead. Entries may be negative, and Inf forbids a pair.
// Forbidding so many that no assignment is left gives an [*InfeasibleError].
//
// Integer results are exact. A total or a dual value that T cannot hold gives
// [ErrOverflow], so choose a type that holds the total. Without negative entries, the duals
// fit whenever the total does. The one other limit is for int64: a total that exceeds the
// sum of the row minima by 2⁶² or more may give ErrOverflow.
//
// Floats are computed in float64, and the results are rounded to T. The conditions on the
// duals then hold up to rounding errors, which are in proportion to the greatest dual. A
// huge cost does no harm unless the best assignment has to pay it.
//
// The method is that of shortest augmenting paths, started by an auction if the paths grow
// long. For n rows and m ≥ n columns, it takes time n·m times a small factor on usual
// costs, on one core. The worst case is m³. It needs 2 bytes for each entry, and a
// transposed copy if there are more rows than columns.
func Assign[T Element](ctx context.Context, a *Matrix[T]) (*Assignment[T], error) {
	costs, tall := a.raw, a.raw.Rows > a.raw.Cols
	if tall {
		err := algebra.CheckValues(costs, "") // now, so that the error has the caller's indices
		if err != nil {
			return nil, err
		}
		if costs, err = algebra.Transpose(costs); err != nil {
			return nil, err
		}
	}
	result, err := assignment.Solve(ctx, costs)
	if e, ok := errors.AsType[*assignment.Infeasible](err); ok {
		if tall {
			e.Rows, e.Cols = e.Cols, e.Rows
		}
		return nil, (*InfeasibleError)(e)
	}
	if err != nil {
		return nil, err
	}
	if tall {
		rowOfColumn := result.Col
		result.Col = slices.Repeat([]int{-1}, a.raw.Rows)
		for j, i := range rowOfColumn {
			result.Col[i] = j
		}
		result.RowDual, result.ColDual = result.ColDual, result.RowDual
	}
	return (*Assignment[T])(result), nil
}

// InfeasibleError is the detail behind [ErrInfeasible], for [errors.As].
type InfeasibleError struct {
	// The rows in Rows have finite entries only in the columns in Cols, which are fewer.
	// If the matrix has more rows than columns, it is the other way round: the columns in
	// Cols have finite entries only in the fewer Rows. Both lists are in ascending order.
	Rows, Cols []int
}

// Error lists the rows and columns, abridging long lists.
func (e *InfeasibleError) Error() string {
	many, few := listIndices("row", e.Rows), listIndices("column", e.Cols)
	if len(e.Cols) > len(e.Rows) {
		many, few = few, many
	}
	if len(e.Rows) == 0 || len(e.Cols) == 0 {
		return fmt.Sprintf("%v: %s has no finite entry", ErrInfeasible, many)
	}
	return fmt.Sprintf("%v: %s can be paired only with %s", ErrInfeasible, many, few)
}

// Unwrap returns [ErrInfeasible].
func (e *InfeasibleError) Unwrap() error { return ErrInfeasible }

// listIndices gives a text such as "row 4" or "2 rows [0 3]".
func listIndices(noun string, indices []int) string {
	const shown = 20
	if len(indices) == 1 {
		return fmt.Sprint(noun, " ", indices[0])
	}
	list := fmt.Sprint(indices[:min(len(indices), shown)])
	if len(indices) > shown {
		list = strings.TrimSuffix(list, "]") + " …]"
	}
	return fmt.Sprintf("%d %ss %s", len(indices), noun, list)
}
