package elimination

import (
	"github.com/tropical/tropical/minplus/internal/simd"
)

// FullTable is [Factors.Table] with PassDown to every vertex, though its columns are only
// the targets. Its solvers can therefore use MarkTight and At.
func (f *Factors[T]) FullTable(targets []int) *Table[T] {
	all := f.everyVertex()
	t := *all
	if targets != nil {
		t.columns = make([]int32, len(targets))
		for j, v := range targets {
			t.columns[j] = all.columns[v]
		}
	}
	return &Table[T]{Factors: f, Targets: &t, method: PassDown}
}

// BundleArcs lists the arcs of a pattern for [Solver.MarkTight].
func (a *Analysis) BundleArcs(p Pattern) []simd.Arc {
	bundleOf, arcs := a.everyVertex().columns, make([]simd.Arc, 0, len(p.Heads))
	for u, tail := range bundleOf {
		for _, v := range p.Heads[p.Start[u]:p.Start[u+1]] {
			arcs = append(arcs, simd.Arc{Tail: uint32(tail), Head: uint32(bundleOf[v])})
		}
	}
	return arcs
}

// MarkTight is [simd.MarkTight] on what Solve found, with a row of marks for each source.
func (s *Solver[T]) MarkTight(marks [][]byte, arcs []simd.Arc, weights []T, margin uint64) {
	simd.MarkTight(s.set, marks, s.bundles, arcs, weights, margin)
}

// At returns the distance that Solve found from one of its sources to a vertex.
func (s *Solver[T]) At(source, v int) T {
	return s.bundles[int(s.bundleOf[s.Rank[v]])*simd.BundleLanes[T]()+source]
}
