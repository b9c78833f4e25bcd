package cycles

import (
	"math"
	"slices"
)

// forest is the part of a policy that does not depend on the element type: one chosen
// arc into each vertex. The chosen arcs form one or more cycles, with trees that lead
// away from them. The least vertex of each cycle is its root.
type forest struct {
	parents []uint32 // the tail of each chosen arc
	choices []choice // the rest of it

	labels    []float64 // the cost of the chosen path to each vertex from the best root
	oldLabels []float64 // a copy from before the pass of policy.improve

	// These are set by findCycles.
	order []uint32 // the vertices other than roots, each after its parent
	roots []uint32
	walk  []uint32 // scratch: the walk that first came to each vertex, counted from 1
}

type choice struct {
	weight           float64
	position, tokens uint32
}

// forestBytes is what a forest allocates for each vertex.
// The terms are for a parent, a choice, two labels, the entries of order and walk, and up to
// n/2 roots in a slice that grows.
const forestBytes = 4 + 16 + 2*8 + 2*4 + 12

// noLabel, which is +Inf, is the label of a vertex that the best root does not reach by chosen arcs.
var noLabel = math.Inf(1)

func newForest(n int) forest {
	return forest{
		parents:   make([]uint32, n),
		choices:   make([]choice, n),
		labels:    make([]float64, n),
		oldLabels: make([]float64, n),
		order:     make([]uint32, 0, n),
		walk:      make([]uint32, n),
	}
}

func (f *forest) arcInto(v uint32) Arc { return Arc{f.parents[v], f.choices[v].position} }

// cycle returns the cycle of chosen arcs through a root.
func (f *forest) cycle(root uint32) []Arc { return cycleThrough(root, f.arcInto) }

// findCycles fills f.order and f.roots, and returns the root and the ratio of the best cycle.
//
// From each vertex it walks up through the parents, until it comes to a vertex that has
// been visited. If that visit was part of the same walk, it has found a new cycle.
func (f *forest) findCycles() (best uint32, least float64) {
	parents, walk, order := f.parents, f.walk, f.order[:0]
	clear(walk)
	f.roots = f.roots[:0]
	for start := range uint32(len(parents)) {
		first, v := len(order), start
		for ; walk[v] == 0; v = parents[v] {
			walk[v] = start + 1
			order = append(order, v)
		}
		// Now order[first:] holds this walk's vertices, each before its parent.
		if walk[v] == start+1 {
			cycle := order[first+slices.Index(order[first:], v):]
			root, ratio := f.cutAtRoot(cycle)
			if len(f.roots) == 0 || ratio < least {
				best, least = root, ratio
			}
			f.roots = append(f.roots, root)
			order = order[:len(order)-1] // drops the root
		}
		if len(order) > first+1 {
			slices.Reverse(order[first:])
		}
	}
	f.order = order
	return best, least
}

// cutAtRoot takes the vertices of a cycle, each before its parent, and rotates them so
// that the root comes last. It returns the root and the cycle's ratio.
func (f *forest) cutAtRoot(cycle []uint32) (root uint32, ratio float64) {
	root = slices.Min(cycle)
	weight, tokens, v := 0.0, uint64(0), root
	for i := range cycle {
		v = f.parents[v]
		cycle[i] = v
		weight += f.choices[v].weight
		tokens += uint64(f.choices[v].tokens)
	}
	return root, weight / float64(tokens)
}

// evaluate labels each vertex with the cost of the chosen path to it from the best root.
func (f *forest) evaluate(best uint32, ratio float64) {
	for _, root := range f.roots {
		f.labels[root] = noLabel
	}
	f.labels[best] = 0
	for _, v := range f.order {
		f.labelFromParent(v, ratio)
	}
}

// labelFromParent computes the label of v from that of its parent. It rounds just as
// policy.improve does, so that a chosen arc does not seem to improve on itself.
func (f *forest) labelFromParent(v uint32, ratio float64) {
	c := &f.choices[v]
	f.labels[v] = f.labels[f.parents[v]] - float64(ratio*float64(c.tokens)) + c.weight
}

// mostlyDescends reports whether most chosen arcs lead to a vertex with a lower number.
func (f *forest) mostlyDescends() bool {
	count := 0
	for v, parent := range f.parents {
		if uint32(v) < parent {
			count++
		}
	}
	return count > len(f.parents)/2
}

// appendArcs appends the chosen arcs to arcs, each after the arc into its tail. It leaves out
// the arcs into the roots.
func (f *forest) appendArcs(arcs []Arc) []Arc {
	for _, v := range f.order {
		arcs = append(arcs, f.arcInto(v))
	}
	return arcs
}
