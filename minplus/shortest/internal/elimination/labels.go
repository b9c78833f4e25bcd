package elimination

import (
	"context"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/ordering"
)

// labels stores the labels of the vertices near the root.
//
// The upward label of a vertex lists, by depth, the least weight of a path to each
// ancestor that goes only up. The downward label is the same for paths that come down to
// the vertex. A shortest path from s to t turns at a common ancestor, so its weight is the
// (min,+) dot product of the upward label of s and the downward label of t, over the
// depths of those ancestors.
//
// Labels for all vertices would take too much memory, so they are stored only for fronts
// with large subtrees. Any other vertex climbs to those, which takes only a few steps.
type labels[T raw.Element] struct {
	leastBelow int32    // the fewest vertices in the subtree of a front that has labels
	start      []uint32 // by rank; nil if no labels are stored
	entries    [2][]T   // by direction
}

func (l *labels[T]) cover(front *ordering.Front) bool {
	return l.start != nil && front.Below >= l.leastBelow
}

func (l *labels[T]) of(d direction, rank int32) []T {
	return l.entries[d][l.start[rank]:l.start[rank+1]]
}

// HasLabels reports whether f came from [Factors.WithLabels].
func (f *Factors[T]) HasLabels() bool { return f.labels.start != nil }

// LabelBytes returns the memory that [Factors.WithLabels] adds.
func (f *Factors[T]) LabelBytes() float64 {
	return 2*f.labelPlan().entries*float64(element.Size[T]()) + 4*float64(len(f.start))
}

// WithLabels returns a copy of f that also has labels.
func (f *Factors[T]) WithLabels(ctx context.Context, threads int) (*Factors[T], error) {
	with := *f
	l := &with.labels
	l.leastBelow, l.start = f.labelPlan().leastBelow, make([]uint32, len(f.start))
	for rank := range int32(len(f.frontOf)) {
		l.start[rank+1] = l.start[rank]
		if front, _ := f.front(rank); l.cover(front) {
			l.start[rank+1] += uint32(f.ancestors(rank))
		}
	}
	err := parallel.Each(ctx, threads, len(l.entries), func(_, d int) error { return with.fillLabels(ctx, direction(d)) })
	return &with, err
}

// fillLabels works down from the root. A path up from a vertex starts with one of its
// arcs, so its label is the minimum of its neighbours' labels, each plus that arc.
func (f *Factors[T]) fillLabels(ctx context.Context, d direction) error {
	l, inf := &f.labels, raw.InfOf[T]()
	l.entries[d] = simd.Make[T](int(l.start[len(f.frontOf)]))
	for i := len(f.Fronts) - 1; i >= 0; i-- {
		front := &f.Fronts[i]
		list := front.List(f.Ranks)
		for k := front.Pivots - 1; k >= 0 && l.cover(front); k-- {
			if err := ctx.Err(); err != nil {
				return err
			}
			label, weights := l.of(d, list[k]), f.arcs(d, list[k])
			simd.FillRow(label, inf)
			label[len(label)-1] = 0
			for j, other := range list[k+1:] {
				if weights[j] != inf {
					simd.LowerRows(f.set, label, 0, weights[j:j+1], l.of(d, other))
				}
			}
		}
	}
	return nil
}

// label returns the first count entries of a rank's label. Unless that is stored, it is
// computed in room, which has space for all the rank's ancestors.
func (f *Factors[T]) label(d direction, rank, count int32, room []T) []T {
	l, inf := &f.labels, raw.InfOf[T]()
	front, place := f.front(rank)
	if l.cover(front) {
		return l.of(d, rank)[:count]
	}
	label := room[:front.Above+front.Pivots-place]
	simd.FillRow(label, inf)
	label[len(label)-1] = 0
	// Follow the arcs of each ancestor without a label, deepest first.
	for {
		depths, first := front.List(f.depths), f.Ranks[front.Start]
		for k := place; k < front.Pivots; k++ {
			if reached := label[depths[k]]; reached != inf {
				followArcs(label, depths[k+1:], f.arcs(d, first+k), reached)
			}
		}
		if front.Parent < 0 || l.cover(&f.Fronts[front.Parent]) {
			break
		}
		front, place = &f.Fronts[front.Parent], 0
	}
	// Every path to a higher ancestor leaves this front's subtree at its border.
	depths := front.Border(f.depths)
	for k, other := range front.Border(f.Ranks) {
		if depth := depths[k]; label[depth] != inf {
			simd.LowerRows(f.set, label, 0, label[depth:depth+1], l.of(d, other)[:min(count, depth)])
		}
	}
	return label[:count]
}

func followArcs[T raw.Element](label []T, depths []int32, weights []T, reached T) {
	weights = weights[:len(depths)]
	for j, depth := range depths {
		label[depth] = simd.MinSum(label[depth], reached, weights[j])
	}
}
