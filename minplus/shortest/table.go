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
// A distance that does not fit T gives a [*wide.OverflowError], for the first such
// entry in row-major order. Its Row and Col are the source and the target
// themselves, not their indices in the lists.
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
	table := newTable[T](0, q.cols) // in case there are no rows, and so no block
	err = q.eachBlock(ctx, func(_ int, block *wide.Matrix[T]) error {
		table = block
		return nil
	})
	if err != nil {
		return nil, err
	}
	return table, nil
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
	return q.eachBlock(ctx, use)
}
