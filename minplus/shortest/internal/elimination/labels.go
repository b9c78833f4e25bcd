package elimination

import (
	"context"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// labels stores the labels of the vertices near the root.
//
// A shortest path from s to t goes up to a common ancestor, and then down. So its weight is
// the (min,+) dot product of the upward label of s and the downward label of t, over the depths
// of their common ancestors. This is known as hub labelling.
//
// Labels for all vertices would take too much memory, so they are stored only for fronts
// with large subtrees. Any other vertex climbs to those, which takes only a few steps.
type labels[T raw.Element] struct {
	minSubtree int32    // the fewest vertices in the subtree of a front that has labels
	start      []uint32 // by rank; nil if no labels are stored
	entries    [2][]T   // by direction

	unpacked *unpacked // for integers only
}

func (f *Factors[T]) hasLabel(rank int32) bool { return f.nodes[rank].below >= f.labels.minSubtree }

func (l *labels[T]) of(d direction, rank int32) []T {
	return l.entries[d][l.start[rank]:l.start[rank+1]]
}

// HasLabels reports whether f came from [Factors.WithLabels].
func (f *Factors[T]) HasLabels() bool { return f.labels.start != nil }

// LabelBytes returns the memory that [Factors.WithLabels] adds, with that for [Query.Unpack].
func (f *Factors[T]) LabelBytes() float64 {
	bytes := 2*f.labelPlan().entries*float64(element.Size[T]()) + 4*float64(len(f.nodes))
	if !element.IsFloat[T]() {
		bytes += 4*float64(len(f.nodes)) + 12*float64(f.fill)
	}
	return bytes
}

// WithLabels returns a copy of f that also has labels.
func (f *Factors[T]) WithLabels(ctx context.Context, threads int) (*Factors[T], error) {
	with := *f
	l := &with.labels
	l.minSubtree, l.start = f.labelPlan().minSubtree, make([]uint32, len(f.nodes)+1)
	if !element.IsFloat[T]() {
		l.unpacked = f.newUnpacked()
	}
	for rank := range int32(len(f.nodes)) {
		l.start[rank+1] = l.start[rank]
		if with.hasLabel(rank) {
			l.start[rank+1] += uint32(f.labelLen(rank))
		}
	}
	err := parallel.Each(ctx, threads, len(l.entries), func(_, d int) error { return with.fillLabels(ctx, direction(d)) })
	return &with, err
}

// fillLabels works down from the root. A path up from a vertex starts with one of its
// arcs, so its label is the minimum of its neighbours' labels, each plus that arc.
func (f *Factors[T]) fillLabels(ctx context.Context, d direction) error {
	l, inf := &f.labels, raw.InfOf[T]()
	l.entries[d] = simd.Make[T](int(l.start[len(f.nodes)]))
	for rank := int32(len(f.nodes)) - 1; rank >= 0; rank-- {
		if !f.hasLabel(rank) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		label, weights := l.of(d, rank), f.arcs(d, rank)
		f.fillWithInf(label)
		label[len(label)-1] = 0
		for j, other := range f.upper(f.nodes[rank]) {
			if weights[j] != inf {
				f.relax(label, weights[j:], l.of(d, other))
			}
		}
	}
	return nil
}

// label returns the first count entries of a rank's label. Unless that is stored, it is
// computed in buf, which has space for all the rank's ancestors.
func (f *Factors[T]) label(d direction, rank, count int32, buf []T) []T {
	l, inf := &f.labels, raw.InfOf[T]()
	if f.hasLabel(rank) {
		return l.of(d, rank)[:count]
	}
	label := buf[:f.labelLen(rank)]
	f.fillWithInf(label)
	label[len(label)-1] = 0
	// Follow the arcs of each ancestor without a label, deepest first.
	var others, depths []int32
	for {
		n := f.nodes[rank]
		others, depths = f.Lists[n.others:][:n.count], f.depths[n.others:][:n.count]
		if reached := label[f.depths[n.others-1]]; reached != inf {
			followArcs(label, depths, f.arcs(d, rank), reached)
		}
		if len(others) == 0 || f.hasLabel(others[0]) {
			break
		}
		rank = others[0]
	}
	// A path to any higher ancestor passes through a neighbour of that last vertex.
	for k, other := range others {
		if depth := depths[k]; label[depth] != inf {
			// Entries from count on are not needed, and entry depth is the neighbour itself.
			f.relax(label, label[depth:], l.of(d, other)[:min(count, depth)])
		}
	}
	return label[:count]
}

// relax lowers the start of a label to a neighbour's label plus weight[0].
func (f *Factors[T]) relax(label, weight, neighbour []T) {
	simd.LowerRows(f.set, label, 0, weight[:1], neighbour) // one row, so the stride does not matter
}

func followArcs[T raw.Element](label []T, depths []int32, weights []T, reached T) {
	weights = weights[:len(depths)]
	for j, depth := range depths {
		label[depth] = simd.MinSum(label[depth], reached, weights[j])
	}
}
