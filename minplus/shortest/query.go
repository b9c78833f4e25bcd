package shortest

import (
	"context"
	"errors"
	"fmt"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/elimination"
	"github.com/tropical/tropical/minplus/wide"
)

// method is a way to find the distances to a given list of targets.
type method[T wide.Element] struct {
	batch                    int     // the sources that a worker takes at once
	sharedBytes, workerBytes float64 // the memory that all workers need, and each
	newWorker                func() (worker[T], error)
	// arrange, if not nil, returns the indices of the sources in the order that is
	// quickest to take them in.
	arrange func(sources []int) []int
}

// worker is what one goroutine needs to follow a method.
type worker[T wide.Element] interface {
	// fill sets a row of dst for each of a batch of sources.
	fill(ctx context.Context, dst raw.MatrixOf[T], sources []int) error
	// release lets a later query reuse the worker's memory.
	release()
}

// query is the state of one call that has a list of sources and a list of targets.
type query[T wide.Element] struct {
	g                *Graph[T]
	sources, targets selection
	rows, cols       int
	whole            bool // all the rows are held at once
	// teams has the methods to try. All but the last may fail with errTooFar.
	teams []*team[T]
}

// team is the workers of one method.
type team[T wide.Element] struct {
	method[T]
	workers []worker[T] // nil until needed
	buffers [][]T       // by worker, for rows that are computed out of order
}

func (g *Graph[T]) newQuery(sources, targets []int) (*query[T], error) {
	if err := g.checkEnds(sources, targets); err != nil {
		return nil, err
	}
	n := g.split.vertices
	return &query[T]{g: g, sources: sources, targets: g.split.targets(targets), rows: selection(sources).count(n), cols: selection(targets).count(n)}, nil
}

func (q *query[T]) rowBytes() float64 { return float64(q.cols) * float64(element.Size[T]()) }

func (q *query[T]) search(i int) (int, selection) { return q.sources.at(i), q.targets }

// eachBlock computes the table, and passes it to use in blocks of rows, as [Graph.Blocks] does.
func (q *query[T]) eachBlock(ctx context.Context, use func(first int, block *wide.Matrix[T]) error) error {
	defer q.release()
	if err := ctx.Err(); err != nil || q.rows == 0 {
		return err
	}
	if q.cols == 0 {
		return use(0, newTable[T](q.rows, 0))
	}
	height, err := q.start(ctx)
	if err != nil {
		return err
	}
	buffer := newTable[T](height, q.cols)
	for first := 0; first < q.rows; first += height {
		block := buffer.View(0, 0, min(height, q.rows-first), q.cols)
		if err := q.fill(ctx, block.Raw(), first); err != nil {
			return err
		}
		if err := use(first, block); err != nil {
			return err
		}
	}
	return nil
}

// newTable returns a matrix of zeros. The caller has checked that it fits in memory.
func newTable[T wide.Element](rows, cols int) *wide.Matrix[T] {
	return algebra.Must(wide.FromSlice(rows, cols, simd.Make[T](rows*cols)))
}

// start chooses the methods, and returns how many rows are held at once.
func (q *query[T]) start(ctx context.Context) (height int, err error) {
	methods, err := q.choose(ctx)
	if err != nil {
		return 0, err
	}
	for _, m := range methods {
		bytes := func(workers int) float64 { return q.bytes(m, workers) }
		workers, err := q.g.workersFor(ints.CeilDiv(q.rows, m.batch), bytes)
		if err != nil {
			return 0, err
		}
		q.teams = append(q.teams, &team[T]{m, make([]worker[T], workers), make([][]T, workers)})
		height = q.heldRows(m, workers)
	}
	return height, nil
}

// choose returns the methods to try. It falls back on searches if another does not fit.
func (q *query[T]) choose(ctx context.Context) ([]method[T], error) {
	g := q.g
	s, err := g.stateFor(ctx, workload{q.rows, q.search, func(c *elimination.Costs) float64 {
		_, time := c.Table(q.rows, q.cols)
		return time
	}})
	if err != nil {
		return nil, err
	}
	if s.closure != nil {
		return []method[T]{lookingUp(s.closure, q.targets)}, nil
	}
	searching := func(limit int) method[T] { return g.network.searching(q.targets, limit) }
	if s.factors == nil {
		return []method[T]{searching(noLimit)}, nil
	}
	how, time := s.costs.Table(q.rows, q.cols)
	if q.targets == nil {
		how = elimination.PassDown
	}
	m := s.factors.tabulating(ctx, g.backend.Threads(), how, q.targets)
	switch limit := g.searchLimit(time / float64(q.rows)); {
	case limit == noLimit || !memory.Fits(q.bytes(m, 1)):
		return []method[T]{searching(noLimit)}, nil
	case limit < q.cols: // a search could not even settle the targets
		return []method[T]{m}, nil
	default:
		return []method[T]{searching(limit), m}, nil
	}
}

// workersFor returns as many workers as are useful for the tasks, and fit in memory.
func (g *Graph[T]) workersFor(tasks int, bytes func(workers int) float64) (int, error) {
	workers := min(g.backend.Threads(), parallel.Limit(), tasks)
	for workers > 1 && !memory.Fits(bytes(workers)) {
		workers /= 2
	}
	if err := memory.Check(bytes(workers)); err != nil {
		return 0, fmt.Errorf("minplus: shortest paths in a graph of %d vertices: %w", g.split.vertices, err)
	}
	return workers, nil
}

// bytes is the memory for the given number of workers and the rows that they fill.
func (q *query[T]) bytes(m method[T], workers int) float64 {
	return m.sharedBytes + float64(workers)*m.workerBytes + float64(q.heldRows(m, workers))*q.rowBytes()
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

// fill sets every entry of dst, to the rows of the table from first on, or fails.
func (q *query[T]) fill(ctx context.Context, dst raw.MatrixOf[T], first int) (err error) {
	sources := q.sources.part(first, dst.Rows)
	for _, t := range q.teams {
		if err = t.fill(ctx, dst, sources); !errors.Is(err, errTooFar) {
			break
		}
	}
	return err
}

func (t *team[T]) fill(ctx context.Context, dst raw.MatrixOf[T], sources []int) error {
	if t.arrange != nil && len(sources) > t.batch {
		// After an overflow, start again with the rows in order, so as to report the first one.
		if err := t.fillArranged(ctx, dst, sources); !errors.Is(err, raw.ErrOverflow) {
			return err
		}
	}
	return t.eachBatch(ctx, len(sources), func(w, first, count int) error {
		return t.workers[w].fill(ctx, dst.View(first, 0, count, dst.Cols), sources[first:first+count])
	})
}

// fillArranged takes the sources in the order that arrange gives, and copies each row to its place.
func (t *team[T]) fillArranged(ctx context.Context, dst raw.MatrixOf[T], sources []int) error {
	rows := t.arrange(sources)
	return t.eachBatch(ctx, len(sources), func(w, first, count int) error {
		if t.buffers[w] == nil {
			t.buffers[w] = simd.Make[T](t.batch * dst.Cols)
		}
		buffer := raw.MatrixOf[T]{Rows: count, Cols: dst.Cols, Stride: dst.Cols, Data: t.buffers[w]}
		batch := make([]int, count)
		for i := range batch {
			batch[i] = sources[rows[first+i]]
		}
		err := t.workers[w].fill(ctx, buffer, batch)
		for i := range batch {
			copy(dst.Row(rows[first+i]), buffer.Row(i))
		}
		return err
	})
}

// eachBatch calls do for each batch of rows, with the number of a worker that exists.
func (t *team[T]) eachBatch(ctx context.Context, rows int, do func(worker, first, count int) error) error {
	return parallel.Each(ctx, len(t.workers), ints.CeilDiv(rows, t.batch), func(w, task int) error {
		if t.workers[w] == nil {
			made, err := t.newWorker()
			if err != nil {
				return err
			}
			t.workers[w] = made
		}
		return do(w, task*t.batch, min(t.batch, rows-task*t.batch))
	})
}

func (q *query[T]) release() {
	for _, t := range q.teams {
		for _, w := range t.workers {
			if w != nil {
				w.release()
			}
		}
	}
}
