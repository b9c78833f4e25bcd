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

// extend attaches v by the arc in, and reports true, if the arc's tail is in the tree and v is not.
func (t pathTree) extend(v uint32, in Arc) bool {
	extends := t.has(in.Tail) && !t.has(v)
	if extends {
		t.attach(v, in)
	}
	return extends
}

// reattach makes v a leaf below the tail of the arc in, and takes v's descendants out of the tree.
//
// If that tail is v or one of its descendants, it stops, and returns the cycle that the arc closes.
// The search must then end, since some depths have been cleared. The list is still as it was.
func (t pathTree) reattach(v uint32, in Arc) (cycle []Arc) {
	if node := &t[v]; t.has(v) {
		// Go through the subtree. Invariant: last is its latest node so far in the list.
		last := v
		for last != in.Tail && t[t[last].next].depth > node.depth {
			last = t[last].next
			t[last].depth = 0
		}
		if last == in.Tail {
			node.in = in
			return cycleThrough(v, func(u uint32) Arc { return t[u].in })
		}
		after := t[last].next
		t[node.prev].next, t[after].prev = after, node.prev
	}
	t.attach(v, in)
	return nil
}

// treeFirst appends all the vertices to list: those in the tree in numerical order, and then
// the others in the given order.
func (t pathTree) treeFirst(list, order []uint32) []uint32 {
	for v := range t.root() {
		if t.has(v) {
			list = append(list, v)
		}
	}
	for _, v := range order {
		if len(list) < len(order) && !t.has(v) {
			list = append(list, v)
		}
	}
	return list
}

// appendArcs appends the arcs of the tree to arcs, each after the arc into its tail. If reattach
// has found a cycle, they are the arcs from before that call, but with the one that closes it.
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
