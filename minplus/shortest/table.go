package shortest

import (
	"context"
	"fmt"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/wide"
)

// Distances returns the table whose entry (i, j) is the distance from
// sources[i] to targets[j]. A nil list means every vertex, in order; an empty
// one that is not nil means none. A list may repeat vertices.
//
// If a distance in the table does not fit T, the error holds a
// *minplus.OverflowError for the first, in row-major order. Its Row and Col are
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
	table, err := q.start(ctx, g)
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
	buffer, err := q.start(ctx, g)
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

// method is a way to find the distances to a given list of targets.
type method[T wide.Element] struct {
	batch       int     // the sources that a worker takes at once
	workerBytes float64 // the memory that it needs
	newWorker   func() worker[T]
}

// worker is what one goroutine needs to follow a method.
type worker[T wide.Element] interface {
	// fill sets a row of dst for each of a batch of sources.
	fill(ctx context.Context, dst raw.MatrixOf[T], sources []int) error
	// release lets a later query reuse the worker's memory.
	release()
}

// query is one table in the making.
type query[T wide.Element] struct {
	sources, targets selection
	rows, cols       int
	whole            bool // all the rows are held at once
	method           method[T]
	workers          []worker[T] // nil until needed
}

func (g *Graph[T]) newQuery(sources, targets selection) (*query[T], error) {
	if err := g.checkVertices("source", sources...); err != nil {
		return nil, err
	}
	if err := g.checkVertices("target", targets...); err != nil {
		return nil, err
	}
	n := g.arcs.Rows
	return &query[T]{sources: sources, targets: targets, rows: sources.count(n), cols: targets.count(n)}, nil
}

func (q *query[T]) rowBytes() float64 { return float64(q.cols) * float64(element.Size[T]()) }

// start chooses the method, and as many workers as are useful and fit. It returns
// room for the rows that are held, uncleared: nobody may see it before fill.
func (q *query[T]) start(ctx context.Context, g *Graph[T]) (room raw.MatrixOf[T], err error) {
	if err := ctx.Err(); err != nil {
		return room, err
	}
	if q.rows == 0 || q.cols == 0 { // nothing to solve the graph for
		return algebra.FromSlice(q.rows, q.cols, []T{})
	}
	fits := func(m method[T]) bool { return memory.Check(q.bytes(m, 1)) == nil }
	if q.method, err = g.choose(ctx, q.rows, q.targets, fits); err != nil {
		return room, err
	}
	workers := min(g.backend.Threads(), q.batches(q.rows))
	for workers > 1 && memory.Check(q.bytes(q.method, workers)) != nil {
		workers /= 2
	}
	if err := memory.Check(q.bytes(q.method, workers)); err != nil {
		return room, fmt.Errorf("minplus: distances in a graph of %d vertices: %w", g.arcs.Rows, err)
	}
	q.workers = make([]worker[T], workers)
	rows := q.heldRows(q.method, workers)
	return algebra.FromSlice(rows, q.cols, simd.Make[T](rows*q.cols))
}

// bytes is the memory for so many workers and the rows that they fill.
func (q *query[T]) bytes(m method[T], workers int) float64 {
	return float64(workers)*m.workerBytes + float64(q.heldRows(m, workers))*q.rowBytes()
}

// heldRows is the height of the table or of a block. A block has a whole number of
// batches for each worker: several if they are small, so that workers seldom wait
// for each other at its end.
func (q *query[T]) heldRows(m method[T], workers int) int {
	if q.whole {
		return q.rows
	}
	const bytesPerWorker = 16 << 20
	batches := max(1, int(bytesPerWorker/q.rowBytes())/m.batch)
	return int(min(int64(q.rows), int64(workers)*int64(batches*m.batch)))
}

func (q *query[T]) batches(rows int) int { return (rows + q.method.batch - 1) / q.method.batch }

// fill sets every entry of dst, to the rows of the table from first on, or fails.
func (q *query[T]) fill(ctx context.Context, dst raw.MatrixOf[T], first int) error {
	if dst.Rows == 0 || dst.Cols == 0 {
		return nil
	}
	return parallel.Each(ctx, len(q.workers), q.batches(dst.Rows), func(w, task int) error {
		if q.workers[w] == nil {
			q.workers[w] = q.method.newWorker()
		}
		row := task * q.method.batch
		sources := make([]int, min(q.method.batch, dst.Rows-row))
		for i := range sources {
			sources[i] = q.sources.at(first + row + i)
		}
		return q.workers[w].fill(ctx, dst.View(row, 0, len(sources), dst.Cols), sources)
	})
}

func (q *query[T]) release() {
	for _, w := range q.workers {
		if w != nil {
			w.release()
		}
	}
}
