package elimination

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/raw"
)

// Threads take runs of consecutive large fronts. In postorder most fronts have their whole
// subtree in their own run, and need no locking. The others are shared: whichever thread
// finishes the last child of a shared front goes on to eliminate it, so no thread waits.
// A minimum does not depend on the order of its terms, so neither do the results.

// sharedFront is a front whose subtree lies in more than one run.
type sharedFront[T raw.Element] struct {
	sync.Mutex
	matrix  []T // nil until a child has finished
	waiting int // its large children that have not
}

func (f *Factors[T]) eliminateLargeFronts(ctx context.Context, be *cpu.Backend) error {
	const runsPerThread, shortestRun = 8, 128
	fronts, threads := f.largeFronts, min(be.Threads(), parallel.Limit())
	length := max(1, len(fronts))
	if threads > 1 {
		length = max(shortestRun, len(fronts)/(runsPerThread*threads)+1)
	}
	shared := map[int32]*sharedFront[T]{}
	for end := length; end < len(fronts); end += length {
		for i := f.Fronts[fronts[end-1]].Parent; i >= 0 && shared[i] == nil; i = f.Fronts[i].Parent {
			shared[i] = &sharedFront[T]{}
		}
	}
	for k := 0; k < len(fronts) && len(shared) > 0; k++ {
		if parent := shared[f.Fronts[fronts[k]].Parent]; parent != nil {
			parent.waiting++
		}
	}
	runs, workers := slices.Collect(slices.Chunk(fronts, length)), make([]*eliminator[T], threads)
	return parallel.Each(ctx, threads, len(runs), func(w, run int) error {
		if workers[w] == nil {
			workers[w] = &eliminator[T]{Factors: f, be: cpu.Of[T](be), shared: shared}
		}
		return workers[w].eliminateRun(ctx, runs[run])
	})
}

// eliminateRun eliminates the fronts of a run that are not shared, and the shared ones that
// become ready by that.
func (e *eliminator[T]) eliminateRun(ctx context.Context, run []int32) error {
	for _, i := range run {
		if e.shared[i] != nil {
			continue
		}
		front := &e.Fronts[i]
		matrix, err := e.eliminate(ctx, front, e.takeOpen(i))
		if err == nil && e.shared[front.Parent] != nil {
			err = e.finishShared(ctx, i, matrix)
		} else if err == nil && front.Parent >= 0 {
			e.updateParent(e.openFront(front.Parent), front, matrix)
		}
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// finishShared updates the shared parent of an eliminated front. If that was its last
// child, it eliminates the parent too, and so on upwards.
func (e *eliminator[T]) finishShared(ctx context.Context, i int32, matrix []T) (err error) {
	for front := &e.Fronts[i]; front.Parent >= 0; front = &e.Fronts[front.Parent] {
		parent := e.shared[front.Parent]
		parent.Lock()
		if parent.matrix == nil {
			parent.matrix = e.newMatrix(&e.Fronts[front.Parent])
		}
		e.updateParent(parent.matrix, front, matrix)
		parent.waiting--
		ready := parent.waiting == 0
		parent.Unlock()
		if err := ctx.Err(); err != nil || !ready {
			return err
		}
		if matrix, err = e.eliminate(ctx, &e.Fronts[front.Parent], parent.matrix); err != nil {
			return err
		}
		parent.matrix = nil
	}
	return nil
}
