package elimination

import (
	"context"
	"sync"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/raw"
)

// Threads take runs of consecutive fronts. In postorder most fronts have their whole
// subtree in their own run, and need no locking. The others are shared: whichever thread
// finishes the last child of a shared front goes on to eliminate it, so no thread waits.
// A minimum does not depend on the order of its terms, so neither do the results.

// sharedFront is a front whose subtree lies in more than one run.
type sharedFront[T raw.Element] struct {
	sync.Mutex
	matrix  []T   // nil until a child has finished
	waiting int32 // the vertices below it that are not yet eliminated
}

func (f *Factors[T]) eliminateAll(ctx context.Context, be *cpu.Backend) error {
	const runsPerThread, leastRun = 8, 512
	count, threads := len(f.Fronts), min(be.Threads(), parallel.Limit())
	run := max(1, count)
	if threads > 1 {
		run = max(leastRun, count/(runsPerThread*threads)+1)
	}
	shared := map[int32]*sharedFront[T]{}
	for end := run; end < count; end += run {
		for i := f.Fronts[end-1].Parent; i >= 0 && shared[i] == nil; i = f.Fronts[i].Parent {
			shared[i] = &sharedFront[T]{waiting: f.Fronts[i].Below - f.Fronts[i].Pivots}
		}
	}
	workers := make([]*eliminator[T], threads)
	return parallel.Each(ctx, threads, (count+run-1)/run, func(w, task int) error {
		if workers[w] == nil {
			workers[w] = &eliminator[T]{Factors: f, be: cpu.Of[T](be), shared: shared}
		}
		return workers[w].eliminateRun(ctx, int32(task*run), int32(min(count, (task+1)*run)))
	})
}

// eliminateRun eliminates the fronts from first to end−1 that are not shared, and the
// shared ones that become ready by that.
func (e *eliminator[T]) eliminateRun(ctx context.Context, first, end int32) error {
	firstRank := e.Ranks[e.Fronts[first].Start]
	isShared := func(i int32) bool {
		front := &e.Fronts[i]
		return i >= end || first > 0 && e.Ranks[front.Start]+front.Pivots-front.Below < firstRank
	}
	for i := first; i < end; i++ {
		if e.isCancelled(ctx, int(i)) {
			return ctx.Err()
		}
		if isShared(i) {
			continue
		}
		front := &e.Fronts[i]
		matrix, err := e.eliminate(ctx, front, e.takeOpen(i))
		if err == nil && front.Parent >= 0 && isShared(front.Parent) {
			err = e.finishShared(ctx, i, matrix)
		} else if err == nil && front.Parent >= 0 {
			e.updateParent(e.openFront(front.Parent), front, matrix)
		}
		if err != nil {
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
		parent.waiting -= front.Below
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
