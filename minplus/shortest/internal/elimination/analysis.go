// Package elimination finds distances by Gaussian elimination over (min,+).
//
// When a vertex v is eliminated, each arc u → v and each arc v → w are joined into a
// shortcut u → w, so that distances among the remaining vertices do not change. The
// arcs that v has at that moment lead up to later vertices, or down from them, and they
// are all that is kept. Between any two vertices some shortest path over those arcs goes
// only up and then only down: if it had a vertex earlier than both its neighbours, their
// shortcut could replace it.
//
// The rank of a vertex is its place in the order. Its parent in the elimination tree is
// its neighbour of least rank when it is eliminated, and all those neighbours are its
// ancestors. A front, or supernode, is a chain of vertices in that tree, its pivots, which
// share their higher neighbours, its border. Ranks are in postorder, so every subtree has
// consecutive ranks.
//
// As in a sparse direct solver, there are three stages:
//
//   - [Analyse] works out where everything is stored, from the pattern of arcs alone.
//   - [Factor] computes the shortcuts for one set of weights. [Factors.WithLabels] adds
//     hub labels: the distances up to and down from the ancestors of some vertices.
//   - A [Query] answers for one pair of vertices, and a [Solver] for a table.
//
// The method is Carré's, "An algebra for network routing problems" (1971). Many sources
// share the passes up and down as in Delling, Goldberg, Nowatzyk and Werneck, "PHAST:
// hardware-accelerated shortest path trees" (2011).
package elimination

import (
	"slices"
	"sync"

	"github.com/tropical/tropical/minplus/shortest/internal/ordering"
)

// MaxFill is the most that the 32-bit offsets of a pass allow. A front's list
// is at most one longer than its first pivot's, so there are fewer than 2³²
// entries in those lists too.
const MaxFill = 1<<31 - 1

// Pattern is the arcs of a graph without their weights. The arcs from u go to
// Heads[Start[u]:Start[u+1]], in increasing order.
type Pattern struct {
	Start []int
	Heads []uint32
}

// Analysis is the part of an elimination that does not depend on the weights. It is
// safe for concurrent use.
//
// The ancestors of a vertex are itself, the later pivots of its front, and the pivots of
// the fronts above. Its arcs all join it to ancestors. Its depth is the number of
// ancestors other than itself, so the depth identifies one ancestor among the rest.
type Analysis struct {
	*ordering.Tree
	frontOf []int32 // by rank
	depths  []int32 // parallel to Ranks
	// The arcs of a pivot join it to the vertices after it in its front's list. Each
	// direction is stored in the order of its pass: the arcs up by rising rank, from
	// start[rank], and then the arcs down by falling rank, from downStart(rank).
	start []uint32
	nodes []node // by rank

	pattern Pattern
	slots   []uint32 // where each arc of the pattern is stored

	// The small fronts near the leaves are eliminated by a list of updates, and the others
	// as dense matrices.
	updates     []updateRun
	largeFronts []int32

	height   int // the most ancestors of any vertex
	maxFront int // the size of the largest front
	profile  profile

	// These outlive one set of weights, so that the first queries after new weights
	// find their memory ready.
	everyVertex      func() *Targets
	lower            func() lowerNeighbours
	queries, solvers sync.Pool
}

// node is what a query needs to go up from one vertex. It repeats what the fronts say, in
// a quarter of a cache line, since cache misses are most of a query's time.
type node struct {
	arcs, count uint32 // where its arcs up start, and how many there are
	others      uint32 // where their heads start in Ranks and depths; the first is its parent
	below       int32  // of its front
}

// Analyse lays out the elimination that tree plans for a pattern.
func Analyse(tree *ordering.Tree, pattern Pattern) *Analysis {
	n := len(tree.Rank)
	a := &Analysis{Tree: tree, frontOf: make([]int32, n), depths: make([]int32, len(tree.Ranks)), start: make([]uint32, n+1)}
	a.nodes = make([]node, n)
	depth := make([]int32, n)
	rank := 0
	for i, front := range tree.Fronts {
		for k := range front.Pivots {
			a.frontOf[rank], depth[rank] = int32(i), front.Above+front.Pivots-1-k
			a.start[rank+1] = a.start[rank] + uint32(front.Size-1-k)
			a.nodes[rank] = node{a.start[rank], uint32(front.Size - 1 - k), uint32(front.Start) + uint32(k) + 1, front.Below}
			rank++
		}
		a.height = max(a.height, int(front.Above+front.Pivots))
		a.maxFront = max(a.maxFront, int(front.Size))
	}
	for k, rank := range tree.Ranks {
		a.depths[k] = depth[rank]
	}
	a.pattern.Start = make([]int, n+1) // no arcs yet, so that Slots looks them all up
	a.slots, _ = a.Slots(pattern)
	a.pattern, a.profile = pattern, newProfile(tree)
	a.listUpdates()
	a.everyVertex = sync.OnceValue(a.selectAll)
	a.lower = sync.OnceValue(a.listLower)
	return a
}

// fill returns the number of arcs in each direction.
func (a *Analysis) fill() uint32 { return a.start[len(a.frontOf)] }

func (a *Analysis) downStart(rank int32) uint32 { return 2*a.fill() - a.start[rank+1] }

// front returns the front that eliminates a rank, and the rank's place in its list.
func (a *Analysis) front(rank int32) (front *ordering.Front, place int32) {
	front = &a.Fronts[a.frontOf[rank]]
	return front, rank - a.Ranks[front.Start]
}

// labelLen returns the number of ancestors of a rank, itself included.
func (a *Analysis) labelLen(rank int32) int32 {
	front, place := a.front(rank)
	return front.Above + front.Pivots - place
}

// commonAncestors returns the number of ancestors that two ranks share. They are the
// ones of least depth.
func (a *Analysis) commonAncestors(r, s int32) int32 {
	chainR, chainS := a.Fronts[a.frontOf[r]].Chain, a.Fronts[a.frontOf[s]].Chain
	countR, countS := a.labelLen(r), a.labelLen(s)
	// Invariant: each count is that of the rank's ancestors in its chain and above it.
	// Of two different chains, the one whose top is earlier in postorder holds no
	// common ancestor. Leaving a chain at least doubles the subtree, so this is short.
	for chainR != chainS {
		if chainR > chainS {
			chainR, chainS, countS = chainS, chainR, countR // a swap; countR is set below
		}
		top := &a.Fronts[chainR]
		if top.Parent < 0 {
			return 0
		}
		chainR, countR = a.Fronts[top.Parent].Chain, top.Above
	}
	return min(countR, countS)
}

// Slots returns where [Factor] stores each arc of a pattern on the same vertices, and
// whether all have a place. They do if every arc is one that was analysed, or lies
// where there is a shortcut.
func (a *Analysis) Slots(p Pattern) (slots []uint32, ok bool) {
	known := a.pattern
	if slices.Equal(p.Heads, known.Heads) && slices.Equal(p.Start, known.Start) {
		return a.slots, true
	}
	slots = make([]uint32, len(p.Heads))
	for u := range a.Rank {
		j, end := known.Start[u], known.Start[u+1]
		for k := p.Start[u]; k < p.Start[u+1]; k++ {
			for j < end && known.Heads[j] < p.Heads[k] {
				j++
			}
			if j < end && known.Heads[j] == p.Heads[k] {
				slots[k] = a.slots[j]
			} else if slots[k], ok = a.findSlot(a.Rank[u], a.Rank[p.Heads[k]]); !ok {
				return nil, false
			}
		}
	}
	return slots, true
}

// findSlot looks up the arc between two ranks. Loops are never on a shortest path, so
// they all go to one spare slot at the end.
func (a *Analysis) findSlot(tail, head int32) (slot uint32, ok bool) {
	if tail == head {
		return 2 * a.fill(), true
	}
	n := a.nodes[min(tail, head)]
	k, ok := slices.BinarySearch(a.Ranks[n.others:][:n.count], max(tail, head))
	if tail < head {
		return a.start[tail] + uint32(k), ok
	}
	return a.downStart(head) + uint32(k), ok
}

// AnalysisBytes returns about the most memory that [Analyse] and the pass down to every
// vertex take, for a graph of so many arcs.
func AnalysisBytes(tree *ordering.Tree, arcs int) float64 {
	return 4*float64(arcs) + 8*float64(len(tree.Ranks)) + 12*min(tree.Cost.Area, smallFront*float64(len(tree.Ranks))) + 56*float64(len(tree.Rank))
}
