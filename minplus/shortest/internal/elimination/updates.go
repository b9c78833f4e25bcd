package elimination

import (
	"context"
	"slices"

	"github.com/tropical/tropical/minplus/internal/simd"
)

// smallFront is the most vertices in a front that is eliminated without a matrix. Most
// fronts of a road network are that small, and setting up their matrices would take far
// longer than their few additions.
const smallFront = 7

// update lowers a shortcut to the sum of the arcs down to a pivot and up from it. Each is
// given by its slot.
type update struct{ shortcut, in, out uint32 }

// listUpdates lists, in order, the updates of the subtrees that have only small fronts.
func (a *Analysis) listUpdates() {
	isLarge := make([]bool, len(a.Fronts))
	for i := range a.Fronts {
		front := &a.Fronts[i]
		if isLarge[i] || front.Size > smallFront {
			a.largeFronts = append(a.largeFronts, int32(i))
			if front.Parent >= 0 {
				isLarge[front.Parent] = true
			}
			continue
		}
		list := front.List(a.Ranks)
		for k, pivot := range list[:front.Pivots] {
			for in, tail := range list[k+1:] {
				for out, head := range list[k+1:] {
					if tail != head {
						shortcut, _ := a.findSlot(tail, head)
						a.updates = append(a.updates, update{shortcut, a.downStart(pivot) + uint32(in), a.start[pivot] + uint32(out)})
					}
				}
			}
		}
	}
}

func (f *Factors[T]) eliminateSmallFronts(ctx context.Context) error {
	weights := f.weights
	for updates := range slices.Chunk(f.updates, 1<<16) {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, u := range updates {
			weights[u.shortcut] = simd.MinSum(weights[u.shortcut], weights[u.in], weights[u.out])
		}
	}
	return nil
}
