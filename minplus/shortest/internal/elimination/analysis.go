// Package elimination finds distances by Gaussian elimination over (min,+).
//
// When a vertex v is eliminated, each arc u → v and each arc v → w are joined into a
// shortcut u → w, so that distances among the remaining vertices do not change. The
// neighbours that v has at that moment are its upper neighbours. Its arcs up to them and
// down from them are all that is kept, whether they are shortcuts or arcs of the graph.
// Between any two vertices some shortest path over those arcs goes only up and then only
// down: if it had a vertex earlier than both its neighbours, their shortcut could replace it.
//
// These terms are used throughout:
//
//   - The rank of a vertex is its place in the order of elimination.
//   - Its parent in the elimination tree is its upper neighbour of least rank. All its upper
//     neighbours are among its ancestors, and a vertex counts as its own ancestor. Ranks are
//     in postorder, so every subtree has consecutive ranks.
//   - Its depth is the number of its other ancestors. So a depth identifies one of the
//     ancestors of a given vertex.
//   - A front, or supernode, is a chain of vertices in the tree, called its pivots, which share
//     their other upper neighbours, called its border.
//   - A slot is the index at which the weight of one arc up or down is stored.
//   - The upward label of a vertex lists, by depth, the least weight of a path to each of its
//     ancestors that goes only up. The downward label does so for paths that come down from them.
//
// As in a sparse direct solver, there are three stages:
//
//   - [Analyse] works out where everything is stored, from the pattern of arcs alone.
//   - [Factor] computes the shortcuts for one set of weights. [Factors.WithLabels] stores
//     the labels of some vertices.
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
type Analysis struct {
	*ordering.Tree
	nodes   []node  // by rank
	frontOf []int32 // by rank
	depths  []int32 // of the vertices in Ranks
	fill    uint32  // the number of arcs up, which is also that of arcs down

	pattern Pattern
	slots   []uint32 // where each arc of the pattern is stored

	// The small fronts near the leaves are eliminated by a list of updates, and the others
	// as dense matrices.
	updates     []updateRun
	largeFronts []largeFront

	height   int // the most ancestors of any vertex
	maxFront int // the size of the largest front
	profile  profile

	// These outlive one set of weights, so that the first queries after new weights
	// find their memory ready.
	everyVertex      func() layout
	lower            func() lowerNeighbours
	queries, solvers sync.Pool
}

// node describes the arcs of one vertex. It repeats what the fronts say, in a quarter of a
// cache line, since cache misses are most of a query's time.
type node struct {
	upStart, count uint32 // the first slot of its arcs up, and their number
	others         uint32 // where its upper neighbours start in Ranks and depths; it comes just before them
	below          int32  // Front.Below of its front
}

// mirror maps the first of count slots that hold a vertex's arcs up to the first that holds its
// arcs down, and the other way round.
//
// Each direction is stored in the order in which its pass reads it. So the first half of the
// slots has the arcs up, by rising rank, and the second half the arcs down, by falling rank.
// If ranks 0 and 1 have 3 and 2 arcs each way, the slots hold
//
//	0 1 2 | 3 4  | 5 6    | 7 8 9
//	up 0  | up 1 | down 1 | down 0
func (a *Analysis) mirror(first, count uint32) uint32 { return 2*a.fill - first - count }

// downStart returns the first slot of a vertex's arcs down.
func (a *Analysis) downStart(n node) uint32 { return a.mirror(n.upStart, n.count) }

// upper returns the ranks of a vertex's upper neighbours, in increasing order. Its arcs in
// each direction are in the same order.
func (a *Analysis) upper(n node) []int32 { return a.Ranks[n.others:][:n.count] }

// Analyse lays out the elimination that tree plans for a pattern.
func Analyse(tree *ordering.Tree, pattern Pattern) *Analysis {
	n := len(tree.Rank)
	a := &Analysis{Tree: tree, nodes: make([]node, 0, n), frontOf: make([]int32, 0, n), depths: make([]int32, len(tree.Ranks))}
	depth := make([]int32, 0, n) // by rank
	for i, front := range tree.Fronts {
		for k := range front.Pivots {
			count := uint32(front.Size - 1 - k) // the vertices after this pivot in the front's list
			a.nodes = append(a.nodes, node{a.fill, count, uint32(front.Start) + uint32(k) + 1, front.Below})
			a.frontOf = append(a.frontOf, int32(i))
			depth = append(depth, front.Above+front.Pivots-1-k)
			a.fill += count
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
	a.listUpdates(a.listLargeFronts())
	a.everyVertex = sync.OnceValue(a.layOutEveryVertex)
	a.lower = sync.OnceValue(a.listLower)
	return a
}

// labelLen returns the number of ancestors of a rank, which is its depth plus 1.
func (a *Analysis) labelLen(rank int32) int32 { return a.depths[a.nodes[rank].others-1] + 1 }

// commonAncestors returns the number of ancestors that two ranks share. They are the
// ones of least depth.
func (a *Analysis) commonAncestors(r, s int32) int32 {
	chainR, chainS := a.Fronts[a.frontOf[r]].Chain, a.Fronts[a.frontOf[s]].Chain
	countR, countS := a.labelLen(r), a.labelLen(s)
	// The tree is divided into chains of fronts; see Front.Chain. Both ranks climb from chain
	// to chain until they are in the same one. Invariant: each count is that of the rank's
	// ancestors in its present chain and above it. Of two different chains, the one whose top
	// is earlier in postorder holds no common ancestor, so that is the one to leave. Leaving
	// a chain at least doubles the subtree, so there are few steps.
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
		return 2 * a.fill, true
	}
	n := a.nodes[min(tail, head)]
	k, ok := slices.BinarySearch(a.upper(n), max(tail, head))
	if tail < head {
		return n.upStart + uint32(k), ok
	}
	return a.downStart(n) + uint32(k), ok
}

// AnalysisBytes returns about the most memory that [Analyse] and the pass down to every
// vertex take, for a graph with the given number of arcs.
func AnalysisBytes(tree *ordering.Tree, arcs int) float64 {
	return 4*float64(arcs) + 8*float64(len(tree.Ranks)) + 12*min(tree.Cost.Area, smallFront*float64(len(tree.Ranks))) + 52*float64(len(tree.Rank))
}
