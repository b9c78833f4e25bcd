package shortest

import (
	"context"
	"math"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
)

// An arc u → v is tight if some shortest path from the source takes it: if the distance to
// u plus its weight is the distance to v. Every path that this package returns or loads
// is the one that a breadth-first search along the tight arcs finds. Each vertex joins the tree
// once, so cycles of weight zero do no harm. Arcs are tried in the order of their heads, so
// the path to each vertex has the fewest arcs and, of those, is first in dictionary order.

// arcTest reports whether the arc u → v, which has that index among the arcs, is tight.
type arcTest func(u, v, arc int) bool

// findTieMargin returns by how many units in the last place the sum for a tight arc may
// exceed the distance to its head.
//
// Floats that are added in different orders differ in their last digits. A margin well
// above that makes all methods agree on which paths are tied, and ties 0.1 + 0.2 with 0.3.
// There is none with negative arcs, where a distance says nothing about the size of its
// errors, nor where it could hide a difference between whole numbers.
func (net *network[T, L]) findTieMargin() uint64 {
	const margin = 256
	if !element.IsFloat[T]() || net.potential != nil {
		return 0
	}
	if net.pathBound(false)*margin*0x1p-52 >= 0.5 {
		return 0
	}
	return margin
}

// branch is the arc by which a vertex joins a tree, and the place of the arc's tail.
type branch struct{ arc, parent uint32 }

// tree is a tree of shortest paths, with the memory to grow the next one.
type tree struct {
	start []int // of the graph's arcs
	heads []uint32

	root int
	// place gives each vertex's index in branches, or 0 if it is not in the tree. Parents
	// come before their children. The entries up to rootPlace are not real branches.
	place    []uint32
	branches []branch

	fans []fan    // room for growMarked
	arcs []uint32 // room for one path
}

const rootPlace = 1

// mostArcs is the most arcs in a graph for which a branch has room.
const mostArcs = math.MaxUint32 - 8

// treeBytes is about the most memory of a tree, for each vertex or, in growMarked, each arc.
const treeBytes = 20

func (net *network[T, L]) newTree() *tree {
	if t, ok := net.trees.Get().(*tree); ok {
		return t
	}
	return &tree{start: net.arcs.Start, heads: net.arcs.Col, place: simd.Make[uint32](net.arcs.Rows), branches: make([]branch, rootPlace+1)}
}

func (t *tree) has(v int) bool { return t.place[v] != 0 }

func (t *tree) vertexAt(place uint32) int {
	if place == rootPlace {
		return t.root
	}
	return int(t.heads[t.branches[place].arc])
}

// noGoal lets a tree grow as far as it can.
const noGoal = -1

// grow replaces the tree by the one from root. It stops once that has the goal.
func (t *tree) grow(ctx context.Context, root, goal int, tight arcTest) error {
	for place := rootPlace; place < len(t.branches); place++ {
		t.place[t.vertexAt(uint32(place))] = 0
	}
	t.root, t.place[root], t.branches = root, rootPlace, t.branches[:rootPlace+1]
	for next := uint32(rootPlace); int(next) < len(t.branches) && (goal == noGoal || !t.has(goal)); next++ {
		if next%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		u := t.vertexAt(next)
		for arc := t.start[u]; arc < t.start[u+1]; arc++ {
			if v := int(t.heads[arc]); !t.has(v) && tight(u, v, arc) {
				t.place[v] = uint32(len(t.branches))
				t.branches = append(t.branches, branch{uint32(arc), next})
			}
		}
	}
	return nil
}
