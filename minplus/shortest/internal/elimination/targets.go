package elimination

import (
	"context"
	"slices"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// This file prepares the targets of a table of distances, once for all its sources. The result is a
// [Table], from which each goroutine then makes a [Solver] to compute rows. The terms are:
//
//   - The rank of a vertex is its place in the order of elimination. Callers give vertices by their own
//     numbers, and everything that is stored here uses ranks.
//   - In the elimination tree, the ancestors of a vertex are eliminated after it. Some shortest path from
//     s to t goes up from s to a common ancestor, and then down to t.
//   - The label of a target lists the distances down to it from its ancestors, and that of a source the
//     distances up to them. The least sum of the two, over the common ancestors, is the distance.
//   - A front is a run of vertices in the tree, its pivots, that were eliminated together. Their
//     remaining neighbours are its border.
//   - Sources are handled in batches. A bundle holds the distances to one vertex from all the sources of
//     a batch. Only some vertices get a bundle. Bundles are referred to by number.
//   - A step finishes the bundle of one vertex, from the bundles of the neighbours that were eliminated
//     after it. A pass down is a list of steps, from the root of the tree towards the targets.

// Method is a way to compute a table of distances.
type Method int

const (
	// DotProducts takes one dot product of labels for each pair. It suits small tables.
	DotProducts Method = iota
	// Separators multiplies the distances from a batch of sources to some separators by
	// the labels of the targets; see [Solver.crossSeparators]. It suits large tables.
	Separators
	// PassDown follows the arcs down to the targets for each batch of sources. It suits
	// tables in which many of the vertices are targets.
	PassDown
)

// layout says which bundles hold the columns of a table.
type layout struct {
	ranks     []int32 // by bundle: the rank of its vertex
	columns   []int32 // by target: its bundle
	toTargets pass    // the pass down, for PassDown
}

// Table is a method with its targets prepared. It is safe for concurrent use.
type Table[T raw.Element] struct {
	*Factors[T]
	layout
	method       Method
	targetLabels [][]T // by bundle; PassDown needs none
	// commonWithPrevious[j] counts the common ancestors of the vertices of bundles j−1 and j.
	// Only DotProducts uses it.
	commonWithPrevious []int32
}

// Table prepares a method for the given targets. For PassDown, nil means all vertices.
func (f *Factors[T]) Table(ctx context.Context, threads int, method Method, targets []int) (*Table[T], error) {
	t := &Table[T]{Factors: f, method: method}
	switch {
	case method != PassDown:
		return t, t.labelTargets(ctx, threads, targets)
	case targets == nil:
		return f.FullTable(nil), nil
	}
	s := f.idleSolver() // for its scratch
	defer f.solvers.Put(s)
	s.fronts = f.climb(s.fronts[:0], s.seen, targets)
	t.layout = f.layOutPassDown(s.fronts, s.bundleOf, targets)
	return t, nil
}

// FullTable is [Factors.Table] with PassDown, except that the pass goes down to every vertex,
// whatever the targets. Its solvers then know every distance, as MarkTight and At require.
func (f *Factors[T]) FullTable(targets []int) *Table[T] {
	all := f.everyVertex()
	t := &Table[T]{Factors: f, layout: all, method: PassDown}
	if targets != nil {
		t.columns = make([]int32, len(targets))
		for j, v := range targets {
			t.columns[j] = all.columns[v]
		}
	}
	return t
}

// BundleArcs lists the arcs of a pattern, with each end given as a bundle number, for [Solver.MarkTight].
func (a *Analysis) BundleArcs(p Pattern) []simd.Arc {
	bundleOf, arcs := a.everyVertex().columns, make([]simd.Arc, 0, len(p.Heads))
	for u, tail := range bundleOf {
		for _, v := range p.Heads[p.Start[u]:p.Start[u+1]] {
			arcs = append(arcs, simd.Arc{Tail: uint32(tail), Head: uint32(bundleOf[v])})
		}
	}
	return arcs
}

// TableBytes estimates the memory that [Factors.Table] needs, and the most that each
// of its solvers needs.
func (f *Factors[T]) TableBytes(method Method, targets int) (shared, each float64) {
	n, height, count := float64(len(f.Rank)), float64(f.height), float64(targets)
	// Each target has a label of at most height entries, with a slice header and two indices.
	shared = count * (32 + height*float64(element.Size[T]()))
	if method == PassDown {
		// Each vertex visited has a step, and each front a list of bundle numbers.
		count = min(n, count*height)
		shared = 24*count + 4*min(float64(len(f.Lists)), count*float64(f.maxFront))
	}
	// A solver also visits the ancestors of a batch of sources. It keeps a bundle and its rank for each
	// vertex that it visits, and a bundle number and a flag for every vertex of the graph.
	const bytesPerStepUp = 64 // to plan the visit to one ancestor of a source
	climbed := min(n, float64(simd.BundleLanes[T]())*height)
	bundles := min(n+float64(targets), headroom*(climbed+count))
	return shared, (simd.BundleBytes+4)*bundles + bytesPerStepUp*climbed + 5*n
}

// labelTargets gives the distinct targets a bundle each, by rising rank, and a label.
func (t *Table[T]) labelTargets(ctx context.Context, threads int, targets []int) error {
	t.columns = make([]int32, len(targets))
	total := 0
	for _, j := range t.ByRank(targets) {
		if rank := t.Rank[targets[j]]; len(t.ranks) == 0 || rank != t.ranks[len(t.ranks)-1] {
			t.ranks = append(t.ranks, rank)
			total += int(t.labelLen(rank))
		}
		t.columns[j] = int32(len(t.ranks) - 1)
	}
	if t.method == DotProducts {
		for j, rank := range t.ranks {
			t.commonWithPrevious = append(t.commonWithPrevious, t.commonAncestors(t.ranks[max(j-1, 0)], rank))
		}
	}
	buf := simd.Make[T](total)
	t.targetLabels = make([][]T, len(t.ranks))
	for j, rank := range t.ranks {
		count := t.labelLen(rank)
		t.targetLabels[j], buf = buf[:count], buf[count:]
	}
	return parallel.Ranges(ctx, threads, len(t.ranks), 128, func(start, end int) error {
		for j, buf := range t.targetLabels[start:end] {
			t.targetLabels[start+j] = t.label(down, t.ranks[start+j], int32(len(buf)), buf)
		}
		return nil
	})
}

// ByRank returns the indices of a list of vertices, sorted by the vertices' ranks.
// Vertices that are close in that order share most of their ancestors.
func (a *Analysis) ByRank(vertices []int) []int {
	keys := make([]uint64, len(vertices)) // a rank in the upper 31 bits, and an index in the lower 33
	for i, v := range vertices {
		keys[i] = uint64(a.Rank[v])<<33 | uint64(i)
	}
	slices.Sort(keys)
	indices := make([]int, len(keys))
	for i, key := range keys {
		indices[i] = int(key % (1 << 33))
	}
	return indices
}

// layOutEveryVertex returns the layout for PassDown to all the vertices.
func (a *Analysis) layOutEveryVertex() layout {
	fronts := ints.UpTo[int32](len(a.Fronts))
	slices.Reverse(fronts) // parents first
	return a.layOutPassDown(fronts, slices.Repeat([]int32{unnumbered}, len(a.Rank)), ints.UpTo[int](len(a.Rank)))
}

// climb appends the fronts that contain the given vertices or any ancestor of them.
// Parents come before their children. It needs seen all false, and leaves it so.
func (a *Analysis) climb(fronts []int32, seen []bool, vertices []int) []int32 {
	for _, v := range vertices {
		start := len(fronts)
		for i := a.frontOf[a.Rank[v]]; i >= 0 && !seen[i]; i = a.Fronts[i].Parent {
			seen[i] = true
			fronts = append(fronts, i)
		}
		slices.Reverse(fronts[start:])
	}
	for _, i := range fronts {
		seen[i] = false
	}
	return fronts
}

// pass lists the steps down through some fronts.
type pass struct {
	steps  []simd.Step
	others []int32 // for each front, the bundles of its vertices; a step reads a run of these
	// numbered lists the ranks that the pass has given a bundle, in that order.
	numbered []int32
}

// unnumbered marks a rank that has no bundle.
const unnumbered = -1

// plan lists a step for each pivot of the fronts. A pivot that has no bundle in bundleOf gets the
// next number, beginning with firstNumber. Parents come before their children, so a front's
// border has its bundles already.
func (p *pass) plan(a *Analysis, fronts, bundleOf []int32, firstNumber int) {
	var steps, others int
	for _, i := range fronts {
		steps += int(a.Fronts[i].Pivots)
		others += int(a.Fronts[i].Size)
	}
	*p = pass{slices.Grow(p.steps[:0], steps), slices.Grow(p.others[:0], others), slices.Grow(p.numbered[:0], steps)}
	for _, i := range fronts {
		list := a.Fronts[i].List(a.Lists)
		for k, pivot := range slices.Backward(list[:a.Fronts[i].Pivots]) {
			if bundleOf[pivot] == unnumbered {
				bundleOf[pivot] = int32(firstNumber + len(p.numbered))
				p.numbered = append(p.numbered, pivot)
			}
			p.steps = append(p.steps, simd.Step{
				Bundle: uint32(bundleOf[pivot]), Count: uint32(len(list) - k - 1),
				Others: uint32(len(p.others) + k + 1), Weights: a.downStart(a.nodes[pivot]),
			})
		}
		for _, rank := range list {
			p.others = append(p.others, bundleOf[rank])
		}
	}
}

// forget undoes the numbers that plan gave.
func (p *pass) forget(bundleOf []int32) {
	for _, rank := range p.numbered {
		bundleOf[rank] = unnumbered
	}
}

// layOutPassDown plans the pass down through the targets' ancestors. Every arc down to a vertex comes
// from one of its ancestors, so no other vertex matters. It needs bundleOf all unnumbered, and leaves
// it so.
func (a *Analysis) layOutPassDown(fronts, bundleOf []int32, targets []int) layout {
	l := layout{columns: make([]int32, len(targets))}
	l.toTargets.plan(a, fronts, bundleOf, 0)
	l.ranks = l.toTargets.numbered
	for j, v := range targets {
		l.columns[j] = bundleOf[a.Rank[v]]
	}
	l.toTargets.forget(bundleOf)
	return l
}
