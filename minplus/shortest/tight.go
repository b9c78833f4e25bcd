package shortest

import (
	"context"
	"slices"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/wide"
)

// An arc u → v is tight if some shortest path from the source takes it: if the distance to
// u plus its weight is the distance to v. Every path that this package returns or loads
// comes from one breadth-first search along the tight arcs. Each vertex joins the tree
// once, so cycles of weight zero do no harm. Arcs are tried in the order of their heads, so
// the path to each vertex has the fewest arcs and, of those, is first in dictionary order.

// arcTest reports whether the arc u → v, which has that index among the arcs, is tight.
type arcTest func(u, v, arc int) bool

// findTieFactor returns the factor by which the sum for a tight arc may exceed the
// distance to its head.
//
// Floats that are added in different orders differ in their last digits. Allowing a little
// more than that makes all methods agree on which paths are tied, and ties 0.1 + 0.2 with
// 0.3. There is no allowance with negative arcs, where a distance says nothing about the
// size of its errors, nor where it could hide a difference between whole numbers.
func (net *network[T, L]) findTieFactor() L {
	allowance := 0x1p-44
	if !element.IsFloat[T]() || net.potential != nil {
		return 1
	}
	if bound, _ := net.pathBound(false); allowance*bound >= 0.5 {
		return 1
	}
	return L(1 + allowance)
}

// branch is the arc by which a vertex joins a tree.
type branch struct {
	vertex, parent int32
	arc            int
}

// tree is a tree of shortest paths, with the memory to grow the next one.
type tree struct {
	start []int // of the graph's arcs
	heads []uint32
	// branches lists parents before their children. The first is the root, with −1 for
	// its parent and its arc.
	branches []branch
	has      []bool // by vertex
}

// treeBytes is the most memory of a tree, for each vertex and arc.
const treeBytes = 17

func (net *network[T, L]) newTree() *tree {
	if t, ok := net.trees.Get().(*tree); ok {
		return t
	}
	return &tree{start: net.arcs.Start, heads: net.arcs.Col, has: make([]bool, net.arcs.Rows)}
}

// noGoal lets a tree grow as far as it can.
const noGoal = -1

// grow replaces the tree by the one from root. It stops once that has the goal.
func (t *tree) grow(ctx context.Context, root, goal int, tight arcTest) error {
	for _, b := range t.branches {
		t.has[b.vertex] = false
	}
	t.branches, t.has[root] = append(t.branches[:0], branch{int32(root), -1, -1}), true
	for next := 0; next < len(t.branches) && (goal == noGoal || !t.has[goal]); next++ {
		if next%4096 == 4095 && ctx.Err() != nil {
			return ctx.Err()
		}
		u := t.branches[next].vertex
		for arc := t.start[u]; arc < t.start[u+1]; arc++ {
			if v := t.heads[arc]; !t.has[v] && tight(int(u), int(v), arc) {
				t.has[v] = true
				t.branches = append(t.branches, branch{int32(v), u, arc})
			}
		}
	}
	return nil
}

// pathTo returns the branches from the root to a vertex in the tree, last first.
func (t *tree) pathTo(v int) (path []branch) {
	for _, b := range slices.Backward(t.branches) {
		if int(b.vertex) == v {
			path, v = append(path, b), int(b.parent)
		}
	}
	return path
}

// growAll is grow for a root whose distance to every vertex is known, and weights that
// are not negative. It is several times as fast, because the processor cannot predict
// which arcs are tight, and this loop does not branch on that: it writes every arc to the
// end of the queue, and counts only the tight ones.
func growAll[W wide.Element](t *tree, root int, weights, dist []W, tieFactor W) {
	start, heads, has := t.start, t.heads, t.has
	clear(has)
	queue := slices.Grow(t.branches[:0], len(heads)+2)[:len(heads)+2]
	queue[0] = branch{int32(root), -1, -1}
	// Invariant: queue[:kept] is the tree so far, and queue[next:end] are tight arcs that
	// leave it, in the order in which they were found.
	kept, end := 0, 1
	for next := 0; next < end; next++ {
		b := queue[next]
		u := b.vertex
		if has[u] {
			continue
		}
		has[u], queue[kept] = true, b
		kept++
		toU := dist[u]
		for arc := start[u]; arc < start[u+1]; arc++ {
			v := heads[arc]
			queue[end] = branch{int32(v), u, arc}
			tight := weights[arc] == dist[v]-toU
			if element.IsFloat[W]() {
				tight = toU+weights[arc] <= dist[v]*tieFactor
			}
			end += count(tight)
		}
	}
	t.branches = queue[:kept]
}

// count returns 1 for true and 0 for false. The compiler does that without a branch.
func count(b bool) int {
	if b {
		return 1
	}
	return 0
}
