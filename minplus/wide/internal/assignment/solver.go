package assignment

import (
	"context"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// working is the type of costs, prices and distances. A cost is an entry minus the
// least entry of its row, so none of them is negative.
type working interface{ uint64 | float64 }

// none stands for no row or no column.
const none = -1

type row[T raw.Element] struct {
	entries []T
	least   T   // of the entries
	col     int // the column that the row holds, or none
	hint    int // the column that it won in the last auction, which a search tries first
}

type solver[T raw.Element, W working] struct {
	matrix raw.MatrixOf[T]
	hasInf bool
	rows   []row[T] // those of the matrix, and then any dummy rows
	price  []W
	holder []int // the row that holds each column, or none

	// Costs, prices and distances stay below limit, so that W holds the sum of any
	// three. A pair that costs more is treated as forbidden.
	limit W

	search search[W]
}

func newSolver[T raw.Element, W working](ctx context.Context, a raw.MatrixOf[T], limit W) (*solver[T, W], error) {
	const bytesPerColumn = 192 // with a dummy row, and the result
	if err := memory.Check(bytesPerColumn * float64(a.Cols)); err != nil {
		return nil, fmt.Errorf("minplus: an assignment among %d columns: %w", a.Cols, err)
	}
	s := &solver[T, W]{
		matrix: a,
		rows:   make([]row[T], a.Rows),
		price:  make([]W, a.Cols),
		holder: make([]int, a.Cols),
		limit:  limit,
		search: search[W]{dist: slices.Repeat([]W{limit}, a.Cols), from: make([]int, a.Cols)},
	}
	for i := range s.rows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		window := simd.Scan(simd.Best(), a.View(i, 0, 1, a.Cols))
		if window.Invalid {
			return nil, algebra.CheckValues(a, "")
		}
		s.rows[i] = row[T]{entries: a.Row(i), least: window.Low}
		s.hasInf = s.hasInf || window.HasInf
	}
	return s, nil
}

// cost returns the cost of column j to row r. For integers the subtraction is modulo
// 2⁶⁴, which is exact since the difference is not negative.
func (s *solver[T, W]) cost(r *row[T], j int) W { return W(r.entries[j]) - W(r.least) }

// allowed reports whether row r may take column j.
func (s *solver[T, W]) allowed(r *row[T], j int) bool {
	return r.entries[j] != raw.InfOf[T]() && s.cost(r, j) < s.limit
}

// reducedCost returns the cost of column j to row r, plus its price.
func (s *solver[T, W]) reducedCost(r *row[T], j int) W { return s.cost(r, j) + s.price[j] }

// addDummyRows makes the problem square. The searches need that to start from unequal
// prices: otherwise they could leave over a column that does not have the least price.
func (s *solver[T, W]) addDummyRows() {
	dummy := row[T]{entries: make([]T, s.matrix.Cols)}
	for len(s.rows) < s.matrix.Cols {
		s.rows = append(s.rows, dummy)
	}
}

// isDummy reports whether i is a row that the matrix does not have.
func (s *solver[T, W]) isDummy(i int) bool { return i >= s.matrix.Rows }

// subtractMin subtracts the least price from all, which changes no row's preferences.
func subtractMin[P working | uint16](prices []P) {
	least := slices.Min(prices)
	for j := range prices {
		prices[j] -= least
	}
}
