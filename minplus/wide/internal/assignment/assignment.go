// Package assignment solves the linear assignment problem on a dense matrix.
//
// Each column has a price. The reduced cost of a row and a column is their cost plus that
// price. A matching is optimal if every row holds a column of least reduced cost, and the
// columns left over have the least price. The prices are the dual solution.
//
// A matrix with fewer rows than columns is made square, when needed, by dummy rows whose
// costs are all 0. They hold the columns that are left over.
//
// Two methods work together:
//
//   - Searches for shortest augmenting paths (search.go) match one row at a time and
//     keep that condition. Every result comes from them. They are quick if the prices
//     start close to optimal ones.
//   - When the searches grow long, an auction (auction.go) on a 16-bit copy of the costs
//     finds such prices, and the searches start again. The auction affects only speed.
package assignment

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// Result is the Assignment of package wide, which documents its fields.
type Result[T raw.Element] struct {
	Total            T
	Col              []int
	RowDual, ColDual []T
}

// Infeasible lists some rows, and the fewer columns in which they have finite entries.
type Infeasible struct{ Rows, Cols []int }

func (*Infeasible) Error() string { return "infeasible assignment" }

// errOutOfRange means that a price, a distance or a dual value grew too large.
var errOutOfRange = fmt.Errorf("%w: the dual values of the assignment are out of range", raw.ErrOverflow)

// Solve matches every row of a, which has at least as many columns as rows.
func Solve[T raw.Element](ctx context.Context, a raw.MatrixOf[T]) (*Result[T], error) {
	if a.Cols == 0 {
		return &Result[T]{}, ctx.Err()
	}
	result, err := attempt(ctx, a, true)
	if !errors.Is(err, errOutOfRange) {
		return result, err
	}
	if err := checkFeasible(ctx, a); err != nil {
		return nil, err
	}
	// An auction may raise prices further than they need to go. The searches never do.
	return attempt(ctx, a, false)
}

// checkFeasible returns an [*Infeasible] if there is no matching. It solves the problem
// with every finite entry set to 0, in which nothing can overflow.
func checkFeasible[T raw.Element](ctx context.Context, a raw.MatrixOf[T]) error {
	pattern, err := algebra.Convert(a, func(_, _ int, entry T) (int16, error) {
		if entry == raw.InfOf[T]() {
			return raw.Inf, nil
		}
		return 0, nil
	})
	if err == nil {
		_, err = attempt(ctx, pattern, false)
	}
	return err
}

// attempt runs the solver in the working type that suits T.
func attempt[T raw.Element](ctx context.Context, a raw.MatrixOf[T], withAuction bool) (*Result[T], error) {
	if element.IsFloat[T]() {
		return solve[T, float64](ctx, a, math.MaxFloat64/4, withAuction)
	}
	return solve[T, uint64](ctx, a, 1<<62, withAuction)
}

func solve[T raw.Element, W working](ctx context.Context, a raw.MatrixOf[T], limit W, withAuction bool) (*Result[T], error) {
	s, err := newSolver(ctx, a, limit)
	if err != nil {
		return nil, err
	}
	// Easy problems end within the first budget of scans. Later budgets are at least the
	// work of an auction, and they grow, so the searches finish whatever the auction does.
	maxScans := 1000 + float64(a.Cols)/2
	if !withAuction {
		maxScans = math.Inf(1)
	}
	for ; ; maxScans = max(2*maxScans, 6*float64(a.Cols)) {
		done, err := s.matchRows(ctx, maxScans)
		if err != nil {
			return nil, err
		}
		if done {
			return s.result()
		}
		s.addDummyRows()
		if err := s.improvePrices(ctx); err != nil {
			return nil, err
		}
	}
}

// result converts the matching and the prices to the caller's type.
func (s *solver[T, W]) result() (*Result[T], error) {
	n := s.matrix.Rows
	r := &Result[T]{Col: make([]int, n), RowDual: make([]T, n), ColDual: make([]T, s.matrix.Cols)}
	entries := make([]T, n)
	for i := range n {
		r.Col[i] = s.rows[i].col
		entries[i] = s.matrix.Row(i)[r.Col[i]]
	}
	var ok bool
	if r.Total, ok = sum(entries); !ok {
		return nil, fmt.Errorf("%w: the total of the assignment is outside the finite values of %T", raw.ErrOverflow, r.Total)
	}
	subtractMin(s.price)
	for i, j := range r.Col {
		// Costs from the limit up were ignored. That was right if no row's least reduced
		// cost reaches the limit.
		reduced := s.reducedCost(&s.rows[i], j)
		var rowFits, colFits bool
		r.RowDual[i], rowFits = add(s.rows[i].least, reduced)
		r.ColDual[j], colFits = add(T(0), -s.price[j])
		if reduced >= s.limit || !rowFits || !colFits {
			return nil, errOutOfRange
		}
	}
	return r, nil
}

// add returns x + y, and whether T holds that. An integer y is read as signed.
func add[T raw.Element, W working](x T, y W) (T, bool) {
	if element.IsFloat[T]() {
		total := T(float64(x) + float64(y))
		return total, !math.IsInf(float64(total), 0)
	}
	total, ok := element.Add(int64(x), int64(y))
	return T(total), ok && element.Holds[T](total)
}

// sum adds the entries in a wider type, and reports whether T holds the total.
func sum[T raw.Element](entries []T) (T, bool) {
	if element.IsFloat[T]() {
		total := 0.0
		for _, v := range entries {
			total += float64(v)
		}
		return add(T(0), total)
	}
	var exact element.Int128
	for _, v := range entries {
		exact = exact.Add(element.Widen(int64(v)))
	}
	total, ok := exact.Int64()
	return T(total), ok && element.Holds[T](total)
}
