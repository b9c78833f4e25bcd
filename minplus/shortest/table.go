package shortest

import (
	"context"
	"fmt"

	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/wide"
)

// Distances returns the table whose entry (i, j) is the distance from
// sources[i] to targets[j]. A nil list means every vertex, in order; an empty
// one that is not nil means none. A list may repeat vertices.
//
// If a distance in the table does not fit T, the error holds a
// [*wide.OverflowError] for the first, in row-major order. Its Row and Col are
// the source and the target themselves, not their places in the lists.
func (g *Graph[T]) Distances(ctx context.Context, sources, targets []int) (*wide.Matrix[T], error) {
	q, err := g.newQuery(sources, targets)
	if err != nil {
		return nil, err
	}
	// Check now, so that a table too large is refused before any elimination.
	if err := memory.Check(float64(q.rows) * q.rowBytes()); err != nil {
		return nil, fmt.Errorf("minplus: a table of %d×%d distances: %w", q.rows, q.cols, err)
	}
	q.whole = true
	defer q.release()
	table, err := q.start(ctx)
	if err != nil {
		return nil, err
	}
	if err := q.fill(ctx, table, 0); err != nil {
		return nil, err
	}
	return wide.FromSlice(q.rows, q.cols, table.Data)
}

// Blocks computes the table of [Graph.Distances] some rows at a time, and holds
// only those. It calls use with each block in turn, on the caller's goroutine;
// row i of the block is row first+i of the table. The next block overwrites it,
// so use must copy what it keeps. An error from use ends the work and is returned.
func (g *Graph[T]) Blocks(ctx context.Context, sources, targets []int, use func(first int, block *wide.Matrix[T]) error) error {
	q, err := g.newQuery(sources, targets)
	if err != nil {
		return err
	}
	defer q.release()
	buffer, err := q.start(ctx)
	if err != nil {
		return err
	}
	for first := 0; first < q.rows; first += buffer.Rows {
		rows := min(buffer.Rows, q.rows-first)
		block, err := wide.FromSlice(rows, q.cols, buffer.Data[:rows*q.cols])
		if err != nil {
			return err
		}
		if err := q.fill(ctx, block.Raw(), first); err != nil {
			return err
		}
		if err := use(first, block); err != nil {
			return err
		}
	}
	return nil
}
