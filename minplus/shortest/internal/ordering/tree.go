package ordering

import "slices"

// Tree is a planned elimination. A vertex's rank is its place in the order.
//
// Vertices are eliminated in groups. A group's front consists of its own vertices,
// the pivots, and the later vertices that they are joined to by then, the border.
// The front's parent is the front that eliminates the first vertex of its border, and
// it contains the whole border (Liu, "The multifrontal method for sparse matrix
// solution", 1992).
type Tree struct {
	Rank   []int32 // by vertex
	Vertex []int32 // by rank
	// Fronts is in postorder, with the largest subtree first among siblings. So at
	// any point at most log₂ n unfinished fronts have a finished child.
	Fronts []Front
	// Lists holds the fronts' lists, one after another. A front's list has the ranks of its
	// vertices in increasing order, so its pivots are first.
	Lists []int32
	// InParent is parallel to Lists. It gives the place of a border vertex in the
	// parent's list.
	InParent []int32
	Cost     Cost // without Steps
}

// Front is one node of a [Tree].
type Front struct {
	Start        int // of its list in Lists
	Pivots, Size int32
	Parent       int32 // −1 for a root
	Above        int32 // the pivots of all its ancestors
	Below        int32 // the pivots of its subtree, its own included
	// HeavyTop is the top front of its heavy path. That is a path in the tree on which
	// each front is the first, and so the largest, child of the one above.
	HeavyTop int32
}

// List returns the part of Lists, or of a parallel slice, that belongs to f.
func (f *Front) List(list []int32) []int32 { return list[f.Start:][:f.Size] }

// Border is List without the pivots.
func (f *Front) Border(list []int32) []int32 { return f.List(list)[f.Pivots:] }

// newTree lists the vertices of each front, children before parents. Those are its pivots, the
// borders of its children, and the later neighbours of its pivots in g. After each front it passes
// the cost so far to goOn, and it returns nil if that reports false.
func newTree(g Graph, groups *grouping, goOn func(Cost) bool) *Tree {
	t := rankInPostorder(groups, parents(g, groups))
	t.Lists = make([]int32, 0, 2*len(g.Neighbours)+len(t.Rank))
	t.InParent = make([]int32, 0, cap(t.Lists))
	// The children of a front are firstChild[f], sibling[firstChild[f]], and so on.
	firstChild, sibling := nones(len(t.Fronts)), make([]int32, len(t.Fronts))
	lastFront := nones(len(t.Rank))     // by rank: the last front that listed it
	place := make([]int32, len(t.Rank)) // by rank: its place in that list
	var first int32                     // the rank of the front's first pivot
	for i := range int32(len(t.Fronts)) {
		f := &t.Fronts[i]
		f.Start = len(t.Lists)
		include := func(r int32) {
			if r >= first && lastFront[r] != i {
				lastFront[r] = i
				t.Lists, t.InParent = append(t.Lists, r), append(t.InParent, none)
			}
		}
		for k := range f.Pivots {
			include(first + k)
		}
		for c := firstChild[i]; c != none; c = sibling[c] {
			for _, r := range t.Fronts[c].Border(t.Lists) {
				include(r)
			}
		}
		for _, v := range t.Vertex[first : first+f.Pivots] {
			for _, u := range g.neighboursOf(v) {
				include(t.Rank[u])
			}
		}
		f.Size = int32(len(t.Lists) - f.Start)
		slices.Sort(f.Border(t.Lists))
		for k, r := range f.List(t.Lists) {
			place[r] = int32(k)
		}
		for c := firstChild[i]; c != none; c = sibling[c] {
			inParent := t.Fronts[c].Border(t.InParent)
			for k, r := range t.Fronts[c].Border(t.Lists) {
				inParent[k] = place[r]
			}
		}
		first += f.Pivots
		if f.Parent != none {
			sibling[i], firstChild[f.Parent] = firstChild[f.Parent], i
		}
		t.Cost.add(f.Pivots, f.Size-f.Pivots)
		if !goOn(t.Cost.withClique(f.Size - f.Pivots)) {
			return nil
		}
	}
	t.measure()
	return t
}

// measure sets Above, Below and HeavyTop.
func (t *Tree) measure() {
	firstChild := make([]bool, len(t.Fronts))
	for i := range t.Fronts {
		f := &t.Fronts[i]
		f.Below += f.Pivots
		if f.Parent != none {
			firstChild[i] = t.Fronts[f.Parent].Below == 0
			t.Fronts[f.Parent].Below += f.Below
		}
	}
	for i := len(t.Fronts) - 1; i >= 0; i-- {
		f := &t.Fronts[i]
		f.HeavyTop = int32(i)
		if f.Parent != none {
			parent := &t.Fronts[f.Parent]
			f.Above = parent.Above + parent.Pivots
			if firstChild[i] {
				f.HeavyTop = parent.HeavyTop
			}
		}
	}
}

// parents returns the parent of each group, which is a later group or none. It takes the groups
// in order, and makes each the parent of the root of every earlier tree that it has an edge to.
func parents(g Graph, groups *grouping) []int32 {
	firstVertex, nextVertex := nones(int(groups.count)), make([]int32, len(groups.of))
	for v, group := range groups.of {
		nextVertex[v], firstVertex[group] = firstVertex[group], int32(v)
	}
	parent := nones(int(groups.count))
	ancestor := nones(int(groups.count)) // for path compression
	for group := range groups.count {
		for v := firstVertex[group]; v != none; v = nextVertex[v] {
			for _, u := range g.neighboursOf(v) {
				for below := groups.of[u]; below != none && below < group; {
					above := ancestor[below]
					ancestor[below] = group
					if above == none {
						parent[below] = group
					}
					below = above
				}
			}
		}
	}
	return parent
}

// rankInPostorder returns a tree with its ranks, and the Pivots and Parent of
// its fronts. Any order that keeps children before parents has the same fill,
// and this one keeps the vertices of a subtree together in memory.
func rankInPostorder(groups *grouping, parent []int32) *Tree {
	place := postorder(parent)
	n := len(groups.of)
	t := &Tree{Rank: make([]int32, n), Vertex: make([]int32, n), Fronts: make([]Front, len(parent))}
	for group, above := range parent {
		if above != none {
			above = place[above]
		}
		t.Fronts[place[group]].Parent = above
	}
	for _, group := range groups.of {
		t.Fronts[place[group]].Pivots++
	}
	free := make([]int32, len(parent)+1) // the next rank in each front
	for i, f := range t.Fronts {
		free[i+1] = free[i] + f.Pivots
	}
	for v, group := range groups.of {
		r := &free[place[group]]
		t.Rank[v], t.Vertex[*r] = *r, int32(v)
		*r++
	}
	return t
}

// postorder returns the place of each node of a forest in which parents come
// after their children. Each node's largest subtree is placed first.
func postorder(parent []int32) []int32 {
	size, largest := slices.Repeat([]int32{1}, len(parent)), nones(len(parent))
	for v, p := range parent {
		if p != none {
			size[p] += size[v]
			if largest[p] == none || size[v] > size[largest[p]] {
				largest[p] = int32(v)
			}
		}
	}
	// From the roots down, each subtree takes a range of its parent's: the largest
	// at the start, and the others from free[parent] backwards.
	place, free := make([]int32, len(parent)), make([]int32, len(parent))
	freeForRoots := int32(len(parent) - 1)
	for v, p := range slices.Backward(parent) {
		switch {
		case p == none:
			place[v] = freeForRoots
			freeForRoots -= size[v]
		case largest[p] == int32(v):
			place[v] = place[p] - size[p] + size[v]
		default:
			place[v] = free[p]
			free[p] -= size[v]
		}
		free[v] = place[v] - 1
	}
	return place
}
