package algebra

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/internal/bfs"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// Tree is the compact form in which a tree of shortest paths is kept. It holds 1 + the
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

// store copies the result of a search in a dense matrix to an empty Tree.
func (t Tree) store(found *bfs.Tree) {
	for _, b := range found.Branches[bfs.RootPlace:] {
		t[b.Arc] = found.Branches[b.Parent].Arc + 1 // an arc is numbered by its head
	}
}

// tightSearch finds shortest paths from a root whose distances are known. It searches breadth
// first along the tight arcs: those for which the distance to the tail plus the weight equals
// the distance to the head.
//
// With floats, the distances of a closure are rounded, so few arcs are exactly tight. The
// search then tracks the excess of each path in its tree: the path's weight minus the distance
// to its last vertex. An arc counts as tight if the excess after it is within a few roundings.
// Of the other arcs into a vertex, the one with the least excess is remembered as that vertex's
// candidate. When the search runs out of tight arcs, it takes the candidate with the least
// excess and goes on, so it never misses a vertex.
//
// If the distances are within E of the truth, a path weighs at most 2nE more than the best.
// The true shortest path to a vertex leaves the tree by some arc, and that arc was considered
// as a candidate. So each candidate that is taken adds at most 2E to the worst loss so far.
type tightSearch[T raw.Element] struct {
	bfs.Tree

	// For floats only.
	maxExcess  float64   // a greater excess shows that the distances are wrong
	excess     []float64 // by vertex: that of its path in the tree, or else of its candidate
	candidates Tree      // the parents that the candidates would give
	waiting    []uint32  // every vertex outside the tree that has a candidate, and some inside
}

// arcList returns the finite arcs that leave u.
type arcList[T raw.Element] func(u int) (heads []uint32, weights []T)

// newTightSearch returns a search among n vertices, of which about size will join its tree.
func newTightSearch[T raw.Element](n, size int, bound roundingBound) tightSearch[T] {
	s := tightSearch[T]{Tree: bfs.New(n, size)}
	if element.IsFloat[T]() {
		s.maxExcess = 4 * float64(n) * bound.at(bound.largest)
		s.excess, s.candidates = make([]float64, n), make(Tree, n)
	}
	return s
}

// run grows the tree from root until it has the goal, which may be bfs.NoGoal, or has size
// vertices. It reports whether it got that far, as it does if dist is right.
func (s *tightSearch[T]) run(arcs arcList[T], dist []T, root, goal, size int) bool {
	if dist[root] != 0 {
		return false
	}
	s.waiting = s.waiting[:0]
	clear(s.candidates)
	clear(s.excess)
	stuck := false
	s.Search(root, goal, func(u int) bool {
		if heads, weights := arcs(u); element.IsFloat[T]() {
			s.followRounded(u, heads, weights, dist)
		} else {
			s.followExact(u, heads, weights, dist)
		}
		lastPlace := len(s.Branches) - 1 // which is also the number of vertices in the tree
		if queueIsEmpty := int(s.Place[u]) == lastPlace; queueIsEmpty && lastPlace < size {
			stuck = !s.takeBestCandidate()
		}
		return lastPlace < size && !stuck
	})
	return !stuck
}

func (s *tightSearch[T]) followExact(u int, heads []uint32, weights, dist []T) {
	toU, weights := dist[u], weights[:len(heads)]
	for k, v := range heads {
		// The plain sum rejects most arcs, and sumsTo then rules out Inf and overflow.
		if toU+weights[k] == dist[v] && s.Place[v] == 0 && sumsTo(toU, weights[k], dist[v]) {
			s.Join(u, int(v), int(v))
		}
	}
}

func (s *tightSearch[T]) followRounded(u int, heads []uint32, weights, dist []T) {
	place, inf, tolerance := s.Place, raw.InfOf[T](), 4*element.Roundoff[T]()
	toU, excessAtU := dist[u], s.excess[u]
	for k, v := range heads {
		if place[v] != 0 || dist[v] == inf {
			continue
		}
		excess := excessAtU + loss(toU, weights[k], dist[v])
		switch {
		case math.Abs(excess) <= tolerance*math.Abs(float64(dist[v])):
			s.excess[v] = excess
			s.Join(u, int(v), int(v))
		case s.candidates[v] == 0:
			s.waiting = append(s.waiting, v)
			fallthrough
		case excess < s.excess[v]:
			s.excess[v], s.candidates[v] = excess, uint32(u)+1
		}
	}
}

// loss returns toTail + weight − toHead, which is what an arc adds to the excess of a path.
func loss[T raw.Element](toTail, weight, toHead T) float64 {
	x, w, y := float64(toTail), float64(weight), float64(toHead)
	if drop := x - y; math.Abs(drop) <= math.MaxFloat64 {
		return drop + w
	}
	return 2 * (x/2 - y/2 + w/2) // the drop overflowed, which the loss need not
}

// takeBestCandidate adds the candidate with the least excess to the tree. It reports false if
// there is none, or if its excess is more than rounding can explain.
func (s *tightSearch[T]) takeBestCandidate() bool {
	s.waiting = slices.DeleteFunc(s.waiting, func(v uint32) bool { return s.Place[v] != 0 })
	if len(s.waiting) == 0 {
		return false
	}
	best := int(slices.MinFunc(s.waiting, func(u, v uint32) int { return cmp.Compare(s.excess[u], s.excess[v]) }))
	s.Join(s.candidates.parent(best), best, best)
	return math.Abs(s.excess[best]) <= s.maxExcess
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

// boundOn returns the bound for a closure of n vertices. Let u be the roundoff, and −P the
// least distance. For a path of weight d, the error of a direct closure is at most 4nu·Σ|w|,
// where Σ|w| ≤ |d| + 2nP. That of a closure with potentials is at most 8nu(|d| + P); see
// closeScaled. Both are within 8nu·|d| + 8n²u·P.
func boundOn[T raw.Element](dist raw.MatrixOf[T]) roundingBound {
	if !element.IsFloat[T]() {
		return roundingBound{}
	}
	w, n := scan(dist), float64(dist.Rows)
	relative, deepest := 8*n*element.Roundoff[T](), max(0, -float64(w.Low))
	return roundingBound{relative, relative * n * deepest, max(deepest, float64(w.High))}
}

func (b roundingBound) at(d float64) float64 { return b.relative*math.Abs(d) + b.absolute }
