package elimination

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/ordering"
)

// This file shares the large fronts among threads. A front can be eliminated once all its
// children have been. So threads start from the leaves, and whichever thread finishes the last
// child of a front goes on to eliminate that front. No thread waits for another. A minimum does
// not depend on the order of its terms, so the results do not depend on the threads.

// largeFront is a node of the tree that consists of only the large fronts.
type largeFront struct {
	*ordering.Front
	parent   int32 // an index in largeFronts, or −1
	children int32
}

// listLargeFronts sets largeFronts, in postorder, and returns which fronts are in it. A front
// above a large one counts as large too.
func (a *Analysis) listLargeFronts() (isLarge []bool) {
	isLarge = make([]bool, len(a.Fronts))
	var orphans []int // a stack of the listed fronts whose parents are still to come
	for i := range a.Fronts {
		large := largeFront{Front: &a.Fronts[i], parent: -1}
		for len(orphans) > 0 && int(a.largeFronts[orphans[len(orphans)-1]].Parent) == i {
			a.largeFronts[orphans[len(orphans)-1]].parent = int32(len(a.largeFronts))
			orphans = orphans[:len(orphans)-1]
			large.children++
		}
		if isLarge[i] = large.Size > smallFront || large.children > 0; isLarge[i] {
			orphans = append(orphans, len(a.largeFronts))
			a.largeFronts = append(a.largeFronts, large)
		}
	}
	return isLarge
}

// pendingFront collects the shortcuts that the children of a large front make.
type pendingFront[T raw.Element] struct {
	sync.Mutex
	matrix   []T   // nil until a child has finished
	finished int32 // children
}

// eliminateLargeFronts gives each thread runs of consecutive fronts. In postorder those are
// mostly whole subtrees, so threads seldom meet at a lock, and few fronts are pending at once.
func (f *Factors[T]) eliminateLargeFronts(ctx context.Context, be *cpu.Backend) error {
	const runsPerThread, shortestRun = 8, 128
	fronts, threads := f.largeFronts, min(be.Threads(), parallel.Limit())
	runs := slices.Collect(slices.Chunk(fronts, max(shortestRun, len(fronts)/(runsPerThread*threads)+1)))
	pending := make([]pendingFront[T], len(fronts))
	workers := slices.Repeat([]eliminator[T]{{Factors: f, be: cpu.Of[T](be)}}, threads)
	return parallel.Each(ctx, threads, len(runs), func(w, run int) error {
		for _, front := range runs[run] {
			if front.children > 0 {
				continue
			}
			if err := workers[w].eliminateUpwards(ctx, front, pending); err != nil {
				return err
			}
		}
		return nil
	})
}

// eliminateUpwards eliminates a leaf, and then each ancestor for which it has finished the
// last child.
func (e *eliminator[T]) eliminateUpwards(ctx context.Context, front largeFront, pending []pendingFront[T]) error {
	var fromChildren []T
	for {
		matrix, err := e.eliminate(ctx, front.Front, fromChildren)
		if err := cmp.Or(err, ctx.Err()); err != nil || front.parent < 0 {
			return err
		}
		parent, p := e.largeFronts[front.parent], &pending[front.parent]
		p.Lock()
		if p.matrix == nil {
			p.matrix = e.newMatrix(parent.Front)
		}
		e.updateParent(p.matrix, front.Front, matrix)
		p.finished++
		ready := p.finished == parent.children
		p.Unlock()
		if !ready {
			return nil
		}
		front, fromChildren, p.matrix = parent, p.matrix, nil
	}
}
