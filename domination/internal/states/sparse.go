package states

import (
	"cmp"
	"context"
	"runtime"
	"sync"

	"github.com/tropical/tropical/minplus"
)

// FactoredBytes returns about how much memory [Space.Factored] takes.
func (s *Space) FactoredBytes() float64 {
	const perEntry, perRow = 6, 8
	return perEntry*s.entries + perRow*(s.Columns()+2*s.Widest())
}

// Factored returns the transfer matrix as a product of sparse factors, each of
// which labels one vertex of the new column.
func (s *Space) Factored(ctx context.Context, threads int) (*minplus.Factored, error) {
	factors, errs := make([]*minplus.Sparse, len(s.moves)), make([]error, len(s.moves))
	var wait sync.WaitGroup
	workers := min(threads, runtime.NumCPU(), 4) // each holds a spare copy of its row starts
	for worker := range workers {
		wait.Go(func() {
			for row := worker; row < len(factors) && ctx.Err() == nil; row += workers {
				factors[row], errs[row] = sparseFactor(ctx, s.moves[row], s.cuts[row], s.cuts[row+1], nil, nil)
			}
		})
	}
	wait.Wait()
	if err := cmp.Or(ctx.Err(), cmp.Or(errs...)); err != nil {
		return nil, err
	}
	return minplus.NewFactored(factors...)
}

// sparseFactor returns the matrix of some moves from one cut to the next. Its rows
// and columns are in the given orders, where nil means by rank.
func sparseFactor(ctx context.Context, moves []*move, from, to *wordSet, rows, cols *permutation) (*minplus.Sparse, error) {
	const entriesPerCheck = 1 << 16
	factor, err := minplus.NewSparse(int(from.count()), int(to.count()), func(yield func(minplus.Entry) bool) {
		count := 0
		for _, mv := range moves {
			cost := int16(mv.cost())
			more := mv.runs(from, to, 0, 0, 0, func(source, target, length int) bool {
				for i := range length {
					if count++; count%entriesPerCheck == 0 && ctx.Err() != nil {
						return false
					}
					if !yield(minplus.Entry{Row: rows.place(source + i), Col: cols.place(target + i), Value: cost}) {
						return false
					}
				}
				return true
			})
			if !more {
				return
			}
		}
	})
	return factor, cmp.Or(ctx.Err(), err)
}
