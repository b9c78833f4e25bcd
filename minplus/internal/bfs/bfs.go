// Package bfs is the breadth-first search that finds every path the library returns.
//
// The caller already knows the distances, and uses them to decide which arcs a path may
// take. For shortest paths those are the tight arcs: the arcs u → v for which the distance
// to u plus the weight is the distance to v. How arcs are stored and tested differs from
// caller to caller, so the caller supplies that part:
//
//	tree.Search(root, goal, func(u int) bool {
//		for each arc u → v, by increasing v {
//			if !tree.Has(v) && the arc may be taken {
//				tree.Join(u, v, arc)
//			}
//		}
//		return true
//	})
//
// Each vertex joins the tree once, so a cycle of weight zero cannot make a path loop. The
// path to each vertex has the fewest arcs and, of those, is first in dictionary order.
package bfs

import (
	"slices"

	"github.com/tropical/tropical/minplus/internal/simd"
)

// Tree is the result of a search. It keeps its memory for the next search, which takes time
// proportional to the arcs that it and the previous one look at, whatever the graph's size.
type Tree struct {
	// Heads gives the head of each arc, by the arc's number. If it is nil, as for a dense
	// matrix, an arc is numbered by its head.
	Heads []uint32

	// Branches has an entry for each vertex of the tree, in the order in which they
	// joined, so it is also the search's queue. The index of a vertex's entry is its place.
	// Place 0 is unused. The root is its own parent, and its Arc is the root's own number.
	Branches []Branch
	// Place gives the place of each vertex, or 0 if the vertex is not in the tree.
	// Hot loops in generic code read it directly, because the compiler does not inline Has
	// into code that is instantiated in a user's package.
	Place []uint32
}

// Branch is the arc by which a vertex joined a [Tree], and the place of that arc's tail.
type Branch struct{ Arc, Parent uint32 }

// RootPlace is the place of the root.
const RootPlace = 1

// NoGoal lets a search go on until no vertex can join.
const NoGoal = -1

// New returns an empty tree for a graph of n vertices, with room for size of them to join.
func New(n, size int) Tree {
	return Tree{Place: simd.Make[uint32](n), Branches: make([]Branch, 0, RootPlace+size)}
}

// Reset makes the tree hold only the given root.
func (t *Tree) Reset(root int) {
	if len(t.Branches) > len(t.Place)/16 { // then it is quicker to clear everything
		clear(t.Place)
	} else {
		for place := RootPlace; place < len(t.Branches); place++ {
			t.Place[t.VertexAt(uint32(place))] = 0
		}
	}
	t.Place[root] = RootPlace
	t.Branches = append(t.Branches[:0], Branch{}, Branch{Arc: uint32(root), Parent: RootPlace})
}

// Search starts a new tree, and calls expand for each of its vertices in the order in which
// they join. It ends when the tree has the goal, when every vertex of the tree has been
// expanded, or when expand returns false.
func (t *Tree) Search(root, goal int, expand func(u int) bool) {
	t.Reset(root)
	for place := RootPlace; place < len(t.Branches); place++ {
		if goal != NoGoal && t.Has(goal) || !expand(t.VertexAt(uint32(place))) {
			return
		}
	}
}

// Join adds v to the tree, by the arc with the given number from a vertex u of the tree.
func (t *Tree) Join(u, v, arc int) {
	t.Place[v] = uint32(len(t.Branches))
	t.Branches = append(t.Branches, Branch{uint32(arc), t.Place[u]})
}

// Has reports whether v is in the tree.
func (t *Tree) Has(v int) bool { return t.Place[v] != 0 }

// VertexAt returns the vertex that has a place.
func (t *Tree) VertexAt(place uint32) int {
	arc := t.Branches[place].Arc
	if place == RootPlace || t.Heads == nil {
		return int(arc)
	}
	return int(t.Heads[arc])
}

// Parent returns the vertex before v, which is in the tree, on its path.
func (t *Tree) Parent(v int) int { return t.VertexAt(t.Branches[t.Place[v]].Parent) }

// Path returns the vertices from the root to v, or nil if v is not in the tree.
func (t *Tree) Path(v int) []int {
	if !t.Has(v) {
		return nil
	}
	count := 1
	for place := t.Place[v]; place != RootPlace; place = t.Branches[place].Parent {
		count++
	}
	path, place := make([]int, count), t.Place[v]
	for k := range slices.Backward(path) {
		path[k], place = t.VertexAt(place), t.Branches[place].Parent
	}
	return path
}
