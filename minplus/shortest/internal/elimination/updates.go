package elimination

import (
	"context"
	"slices"
	"sync"

	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/ordering"
)

// smallFront is the most vertices in a front that is eliminated without a matrix. Most
// fronts of a road network are that small, and setting up their matrices would take far
// longer than their few additions.
const smallFront = 7

// update lowers a shortcut to the sum of the arcs down to a pivot and up from it. Each is
// given by its slot.
type update struct{ shortcut, in, out uint32 }

// updateRun is the updates of some whole subtrees of small fronts. The inner ones write
// only to arcs within those subtrees, so different runs can do them at the same time. The
// outer ones write to the arcs of large fronts, which no update reads.
type updateRun struct{ inner, outer []update }

// listUpdates lists the updates of the small fronts, given which fronts are large.
func (a *Analysis) listUpdates(isLarge []bool) {
	const runLength = 1 << 14
	var run updateRun
	for i := range a.Fronts {
		front := &a.Fronts[i]
		if !isLarge[i] {
			run.add(a, front, isLarge)
		}
		endsSubtree := front.Parent < 0 || isLarge[front.Parent]
		if endsSubtree && len(run.inner)+len(run.outer) >= runLength || i == len(a.Fronts)-1 {
			a.updates = append(a.updates, updateRun{slices.Clone(run.inner), slices.Clone(run.outer)})
			run = updateRun{run.inner[:0], run.outer[:0]}
		}
	}
}

// add appends an update for each pivot of a front and each ordered pair of its upper neighbours.
func (run *updateRun) add(a *Analysis, front *ordering.Front, isLarge []bool) {
	list := front.List(a.Lists)
	for k, pivot := range list[:front.Pivots] {
		n := a.nodes[pivot]
		for in, tail := range list[k+1:] {
			for out, head := range list[k+1:] {
				if tail == head {
					continue
				}
				shortcut, _ := a.findSlot(tail, head)
				u := update{shortcut, a.downStart(n) + uint32(in), n.upStart + uint32(out)}
				if isLarge[a.frontOf[min(tail, head)]] {
					run.outer = append(run.outer, u)
				} else {
					run.inner = append(run.inner, u)
				}
			}
		}
	}
}

func (f *Factors[T]) eliminateSmallFronts(ctx context.Context, threads int) error {
	var outer sync.Mutex
	return parallel.Each(ctx, threads, len(f.updates), func(_, run int) error {
		applyUpdates(f.weights, f.updates[run].inner)
		outer.Lock()
		defer outer.Unlock()
		applyUpdates(f.weights, f.updates[run].outer)
		return nil
	})
}

func applyUpdates[T raw.Element](weights []T, updates []update) {
	for _, u := range updates {
		weights[u.shortcut] = simd.MinSum(weights[u.shortcut], weights[u.in], weights[u.out])
	}
}
