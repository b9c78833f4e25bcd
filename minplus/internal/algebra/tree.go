package algebra

import (
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// Tree is a tree of shortest paths from one vertex, the root. It holds 1 + the
// parent of each vertex, or 0 outside the tree. The root is its own parent.
type Tree []uint32

// Path returns the vertices from the root to v, or nil if v is outside the tree.
func (t Tree) Path(v int) []int {
	if t[v] == 0 {
		return nil
	}
	count := 1
	for at := v; t.parent(at) != at; at = t.parent(at) {
		count++
	}
	path := make([]int, count)
	for k := range slices.Backward(path) {
		path[k], v = v, t.parent(v)
	}
	return path
}

func (t Tree) parent(v int) int { return int(t[v]) - 1 }

// treeBuilder finds a Tree from the root's known distances. It searches breadth first
// along tight arcs: those for which the distance of the tail plus the weight equals
// the distance of the head. Each vertex joins the tree once, so not even a cycle of
// weight 0 can make it loop.
//
// Rounded distances leave few arcs exactly tight. So for floats it tracks the excess
// of each route, which is its weight less the distance. An arc counts as tight if the
// excess is within a few roundings; otherwise it is kept as a candidate. When no tight
// arc is left, the candidate of least excess is taken, so no vertex is ever missed.
//
// If the distances are within E of the truth, a route weighs at most 2nE more than
// the best. The true shortest path to the vertex leaves the tree by some arc, which is
// a candidate; so taking the best candidate adds at most 2E to the worst loss so far.
type treeBuilder[T raw.Element] struct {
	tree  Tree
	queue []uint32

	// For floats only.
	allowance  float64   // a greater excess shows that the distances are wrong
	excess     []float64 // of the route to a vertex, or of its best candidate
	candidates Tree      // the parents that the best candidates would give
	waiting    []uint32  // every vertex outside the tree that has a candidate, and some within
}

// arcList returns the finite arcs that leave u.
type arcList[T raw.Element] func(u int) (heads []uint32, weights []T)

func newTreeBuilder[T raw.Element](n int, bound roundingBound) (b treeBuilder[T]) {
	if element.IsFloat[T]() {
		b.allowance = 4 * float64(n) * bound.at(bound.largest)
		b.excess, b.candidates = make([]float64, n), make(Tree, n)
	}
	return b
}

// search fills an empty tree breadth first, until it has count vertices or holds the
// goal, which may be −1 for none. It reports whether it got there. The function expand
// must call join for each vertex outside the tree that a usable arc from u leads to.
func (b *treeBuilder[T]) search(tree Tree, root, goal, count int, expand func(u int)) bool {
	b.tree, b.queue, b.waiting = tree, b.queue[:0], b.waiting[:0]
	clear(b.candidates)
	clear(b.excess)
	b.join(uint32(root), root)
	// Invariant: queue lists the tree's vertices, and queue[:next] have been expanded.
	for next := 0; len(b.queue) < count && (goal < 0 || tree[goal] == 0); next++ {
		if next == len(b.queue) && !b.takeBestCandidate() {
			return false
		}
		expand(int(b.queue[next]))
	}
	return true
}

// searchTight is search along the tight arcs. It succeeds if dist is right.
func (b *treeBuilder[T]) searchTight(tree Tree, arcs arcList[T], dist []T, root, goal, count int) bool {
	return dist[root] == 0 && b.search(tree, root, goal, count, func(u int) {
		if heads, weights := arcs(u); element.IsFloat[T]() {
			b.followRounded(u, heads, weights, dist)
		} else {
			b.followExact(u, heads, weights, dist)
		}
	})
}

func (b *treeBuilder[T]) join(v uint32, parent int) {
	b.tree[v] = uint32(parent) + 1
	b.queue = append(b.queue, v)
}

func (b *treeBuilder[T]) followExact(u int, heads []uint32, weights, dist []T) {
	toU := dist[u]
	for k, v := range heads {
		if sumsTo(toU, weights[k], dist[v]) && b.tree[v] == 0 {
			b.join(v, u)
		}
	}
}

func (b *treeBuilder[T]) followRounded(u int, heads []uint32, weights, dist []T) {
	for k, v := range heads {
		if b.tree[v] != 0 || dist[v] == raw.InfOf[T]() {
			continue
		}
		excess := b.excess[u] + loss(float64(dist[u]), float64(weights[k]), float64(dist[v]))
		switch {
		case math.Abs(excess) <= 4*element.Roundoff[T]()*math.Abs(float64(dist[v])):
			b.excess[v] = excess
			b.join(v, u)
		case b.candidates[v] == 0:
			b.waiting = append(b.waiting, v)
			fallthrough
		case excess < b.excess[v]:
			b.excess[v], b.candidates[v] = excess, uint32(u)+1
		}
	}
}

// loss returns toTail + weight − toHead, what an arc loses against the distances.
func loss(toTail, weight, toHead float64) float64 {
	if drop := toTail - toHead; math.Abs(drop) <= math.MaxFloat64 {
		return drop + weight
	}
	return 2 * (toTail/2 - toHead/2 + weight/2) // the drop overflowed, which the loss need not
}

// takeBestCandidate reports whether there was a candidate that rounding can explain.
func (b *treeBuilder[T]) takeBestCandidate() bool {
	b.waiting = slices.DeleteFunc(b.waiting, func(v uint32) bool { return b.tree[v] != 0 })
	if len(b.waiting) == 0 {
		return false
	}
	best := b.waiting[0]
	for _, v := range b.waiting {
		if b.excess[v] < b.excess[best] {
			best = v
		}
	}
	b.join(best, b.candidates.parent(int(best)))
	return math.Abs(b.excess[best]) <= b.allowance
}

// sumsTo reports whether x and y are finite and add up to a finite sum.
func sumsTo[T raw.Element](x, y, sum T) bool {
	if x+y != sum {
		return false
	}
	_, inRange := element.Add(x, y)
	return inRange && x != raw.InfOf[T]() && y != raw.InfOf[T]()
}

// roundingBound says how far the entries of a closure can be from the truth.
type roundingBound struct {
	relative, absolute float64
	largest            float64 // the greatest magnitude of a distance
}

// boundOn covers both routes of the closure. On the first the error is at most
// 4nu·Σ|w|, and on a path of weight d, Σ|w| ≤ |d| + 2nP, where −P is the least
// distance. On the second it is 8nu(|d| + P).
func boundOn[T raw.Element](dist raw.MatrixOf[T]) roundingBound {
	if !element.IsFloat[T]() {
		return roundingBound{}
	}
	w, n := scan(dist), float64(dist.Rows)
	relative, deepest := 8*n*element.Roundoff[T](), max(0, -float64(w.Low))
	return roundingBound{relative, relative * n * deepest, max(deepest, float64(w.High))}
}

func (b roundingBound) at(d float64) float64 { return b.relative*math.Abs(d) + b.absolute }
