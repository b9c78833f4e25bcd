package cycles

import "slices"

// pathTree is the tree of the cheapest paths that a search has found so far. It has a node
// for each vertex, and one more at the end: the root, whose children are the sources.
//
// The nodes in the tree are linked in preorder, in a circular list that starts at the root.
// The descendants of a node are therefore the nodes that follow it in the list, up to the
// first that is no deeper than it.
type pathTree []treeNode

type treeNode struct {
	in         Arc    // the arc from the parent; for a source, only its Tail is set
	prev, next uint32 // the neighbours in the list
	depth      uint32 // 1 for a source; 0 for the root, and for a vertex outside the tree
}

func (t pathTree) root() uint32 { return uint32(len(t) - 1) }

// has reports whether vertex v is in the tree.
func (t pathTree) has(v uint32) bool { return t[v].depth > 0 }

// reset leaves only the sources in the tree.
func (t pathTree) reset(sources []uint32) {
	clear(t)
	root := t.root()
	t[root] = treeNode{prev: root, next: root}
	for _, v := range sources {
		t.attach(v, Arc{Tail: root})
	}
}

// attach makes v a leaf of the tree, below the tail of the arc in.
func (t pathTree) attach(v uint32, in Arc) {
	parent := &t[in.Tail]
	t[v] = treeNode{in: in, prev: in.Tail, next: parent.next, depth: parent.depth + 1}
	t[parent.next].prev = v
	parent.next = v
}

// detach unlinks v, for attach to put it back, and takes its descendants out of the tree. If
// u is one of them, it stops at once and reports that. The search must then end, since some
// depths have been cleared. The list and the arcs from the parents are still as they were.
func (t pathTree) detach(v, u uint32) (uIsDescendant bool) {
	if !t.has(v) {
		return false
	}
	node := &t[v]
	after := node.next
	for ; t[after].depth > node.depth; after = t[after].next {
		if after == u {
			return true
		}
		t[after].depth = 0
	}
	t[node.prev].next, t[after].prev = after, node.prev
	return false
}

// appendArcs appends the arcs of the tree to arcs, each after the arc into its tail. If detach
// has stopped early, they are the arcs from before that call.
func (t pathTree) appendArcs(arcs []Arc) []Arc {
	for v := t[t.root()].next; v != t.root(); v = t[v].next {
		if isSource := t[v].depth == 1; !isSource {
			arcs = append(arcs, t[v].in)
		}
	}
	return arcs
}

// cycleThrough follows arcs backwards from v until it is at v again; in returns the
// arc into a vertex. The result is in the order of travel, from the least vertex.
func cycleThrough(v uint32, in func(v uint32) Arc) []Arc {
	length, least := 1, v
	for u := in(v).Tail; u != v; u = in(u).Tail {
		length, least = length+1, min(least, u)
	}
	arcs := make([]Arc, length)
	for i := range slices.Backward(arcs) {
		arcs[i] = in(least)
		least = arcs[i].Tail
	}
	return arcs
}

// tails returns the vertices of a cycle.
func tails(cycle []Arc) []int {
	vertices := make([]int, len(cycle))
	for i, a := range cycle {
		vertices[i] = int(a.Tail)
	}
	return vertices
}
