// Package elimination finds distances by Gaussian elimination over (min,+).
//
// When a vertex v goes, each arc u → v and each arc v → w are joined into a
// shortcut u → w, so that distances among the remaining vertices do not change.
// The arcs that v has at that moment lead up to later vertices, or down from
// them, and they are all that is kept. Between any two vertices some shortest
// path over those arcs goes only up and then only down: if it had a vertex
// earlier than both its neighbours, their shortcut could replace it. So one
// pass up and one pass down give all the distances from a source.
//
// The method is Carré's, "An algebra for network routing problems" (1971). Many
// sources share the passes as in Delling, Goldberg, Nowatzyk and Werneck, "PHAST:
// hardware-accelerated shortest path trees" (2011).
package elimination

import (
	"context"
	"slices"
	"sync"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/ordering"
)

// MaxFill is the most that the 32-bit offsets of a pass allow. A front's list
// is at most one longer than its first pivot's, so there are fewer than 2³²
// entries in those lists too.
const MaxFill = 1<<31 - 1

// Factors is an eliminated graph. It is safe for concurrent use.
type Factors[T raw.Element] struct {
	set  *simd.Set
	tree *ordering.Tree
	// The arcs of a pivot join it to the vertices after it in its front's list.
	// Each kind is stored in the order of its pass: up by rising rank, from
	// start[rank], and down by falling rank.
	up, down  []T
	start     []uint32
	frontOf   []int32 // by rank
	height    int     // the most vertices that one source reaches in its pass up
	unreached []T     // a bundle of Inf

	everyVertex func() *Targets[T]
	solvers     sync.Pool
}

// Factor eliminates the vertices of a as the tree plans it, in time about
// proportional to its Cost.Pairs. T has 32 or 64 bits. Integer arcs must not be
// negative, and twice the weight of any simple path or cycle must be finite in
// T. No cycle may be negative, even by rounding.
func Factor[T raw.Element](ctx context.Context, be *cpu.Backend, a raw.SparseOf[T], tree *ordering.Tree) (*Factors[T], error) {
	f := &Factors[T]{
		set:       simd.Named(string(be.Kernel())),
		tree:      tree,
		start:     make([]uint32, a.Rows+1),
		frontOf:   make([]int32, a.Rows),
		height:    height(tree),
		unreached: slices.Repeat([]T{raw.InfOf[T]()}, simd.BundleLanes[T]()),
	}
	rank := 0
	for i, front := range tree.Fronts {
		for k := range front.Pivots {
			f.frontOf[rank] = int32(i)
			f.start[rank+1] = f.start[rank] + uint32(front.Size-1-k)
			rank++
		}
	}
	f.up, f.down = simd.Make[T](int(f.start[rank])), simd.Make[T](int(f.start[rank]))
	f.everyVertex = sync.OnceValue(f.selectAll)
	if err := newEliminator(f, be, a).run(ctx); err != nil {
		return nil, err
	}
	return f, nil
}

// height returns the most pivots on the way from a front to its root.
func height(tree *ordering.Tree) int {
	above := make([]int32, len(tree.Fronts))
	var most int32
	for i, front := range slices.Backward(tree.Fronts) { // parents first
		above[i] = front.Pivots
		if front.Parent >= 0 {
			above[i] += above[front.Parent]
		}
		most = max(most, above[i])
	}
	return int(most)
}

// downStart returns where the arcs down to a rank begin.
func (f *Factors[T]) downStart(rank int32) uint32 { return uint32(len(f.down)) - f.start[rank+1] }

// list returns the ranks of a front's vertices, pivots first.
func (f *Factors[T]) list(front ordering.Front) []int32 {
	return f.tree.Ranks[front.Start:][:front.Size]
}

// Bytes returns about the most memory that [Factor] and the pass down to every
// vertex take, for a graph of so many arcs and numbers of the given size.
func Bytes(tree *ordering.Tree, arcs, size int) float64 {
	var largest float64
	for _, front := range tree.Fronts {
		largest = max(largest, float64(front.Size))
	}
	const frontsAtOnce = 4 // with their spare storage
	numbers := 2*tree.Cost.Fill + frontsAtOnce*largest*largest + 2*float64(arcs)
	return numbers*float64(size) + 4*(float64(arcs)+float64(len(tree.Ranks))) + 50*float64(len(tree.Rank))
}
