package shortest

import (
	"context"
	"math"

	"github.com/tropical/tropical/minplus/internal/bfs"
	"github.com/tropical/tropical/minplus/internal/element"
)

// An arc u → v is tight if some shortest path from the source takes it: if the distance to
// u plus its weight is the distance to v. Every path that this package returns or loads is
// the one that the search of package bfs finds along the tight arcs.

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

// tree is a tree of shortest paths in the graph, with the memory to grow the next one.
type tree struct {
	bfs.Tree
	start []int // the arcs that leave u are numbered from start[u] to start[u+1] − 1
	fans  []fan // scratch for growMarked
}

// maxArcs is the most arcs in a graph. Their numbers, and the places of a tree, have 32 bits.
const maxArcs = math.MaxUint32 - 8

// treeBytes is about the most memory of a tree, for each vertex or, in growMarked, each arc.
const treeBytes = 20

// newTree returns a tree, which the caller gives back to the pool net.trees.
func (net *network[T, L]) newTree() *tree {
	t, ok := net.trees.Get().(*tree)
	if !ok {
		t = &tree{Tree: bfs.New(net.arcs.Rows, 1), start: net.arcs.Start}
		t.Heads = net.arcs.Col
	}
	return t
}

// grow replaces the tree by the one from root. It stops once that has the goal, which may
// be bfs.NoGoal.
func (t *tree) grow(ctx context.Context, root, goal int, tight arcTest) (err error) {
	t.Search(root, goal, func(u int) bool {
		for arc := t.start[u]; arc < t.start[u+1]; arc++ {
			if v := int(t.Heads[arc]); !t.Has(v) && tight(u, v, arc) {
				t.Join(u, v, arc)
			}
		}
		if t.Place[u]%4096 == 0 {
			err = ctx.Err()
		}
		return err == nil
	})
	return err
}
