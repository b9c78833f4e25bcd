package elimination

import (
	"slices"

	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// Targets is the pass down to some vertices. Arcs come down only from a front's
// ancestors, so it leaves out all the other fronts.
type Targets[T raw.Element] struct {
	pass     simd.Pass[T] // step i sets bundle i
	bundleOf []int32      // by rank; unnumbered for a vertex that is left out
	columns  []int32      // the bundle of each target
}

const unnumbered = -1

// Select prepares the pass down to the given vertices; nil means all, in order.
func (f *Factors[T]) Select(vertices []int) *Targets[T] {
	if vertices == nil {
		return f.everyVertex()
	}
	fronts := f.climb(nil, make([]bool, len(f.tree.Fronts)), vertices)
	t := f.passDown(fronts)
	t.columns = make([]int32, len(vertices))
	for j, v := range vertices {
		t.columns[j] = t.bundleOf[f.tree.Rank[v]]
	}
	return t
}

func (f *Factors[T]) selectAll() *Targets[T] {
	fronts := make([]int32, len(f.tree.Fronts))
	for i := range fronts {
		fronts[i] = int32(len(fronts) - 1 - i)
	}
	t := f.passDown(fronts)
	t.columns = make([]int32, len(f.tree.Rank))
	for v, rank := range f.tree.Rank {
		t.columns[v] = t.bundleOf[rank]
	}
	return t
}

// climb appends the fronts that eliminate the vertices, and their ancestors,
// each after its parent. It needs seen all false, and leaves it so.
func (f *Factors[T]) climb(fronts []int32, seen []bool, vertices []int) []int32 {
	for _, v := range vertices {
		start := len(fronts)
		for i := f.frontOf[f.tree.Rank[v]]; i >= 0 && !seen[i]; i = f.tree.Fronts[i].Parent {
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

// passDown numbers the pivots of the fronts and lists their steps. Parents come
// first, so a front's border has its numbers already.
func (f *Factors[T]) passDown(fronts []int32) *Targets[T] {
	var steps, others int
	for _, i := range fronts {
		steps += int(f.tree.Fronts[i].Pivots)
		others += int(f.tree.Fronts[i].Size)
	}
	pass := simd.Pass[T]{Steps: make([]simd.Step, 0, steps), Others: make([]int32, 0, others), Weights: f.down}
	bundleOf := slices.Repeat([]int32{unnumbered}, len(f.frontOf))
	for _, i := range fronts {
		front := f.tree.Fronts[i]
		for k, pivot := range slices.Backward(f.list(front)[:front.Pivots]) {
			bundleOf[pivot] = int32(len(pass.Steps))
			pass.Steps = append(pass.Steps, simd.Step{
				Bundle: uint32(bundleOf[pivot]), Count: uint32(int(front.Size) - k - 1),
				Others: uint32(len(pass.Others) + k + 1), Weights: f.downStart(pivot),
			})
		}
		for _, rank := range f.list(front) {
			pass.Others = append(pass.Others, bundleOf[rank])
		}
	}
	return &Targets[T]{pass: pass, bundleOf: bundleOf}
}
