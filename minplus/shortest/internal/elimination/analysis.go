// Package elimination finds distances by Gaussian elimination over (min,+).
//
// When a vertex v is eliminated, each arc u → v and each arc v → w are joined into a shortcut u → w,
// so that distances among the remaining vertices do not change. The neighbours that v has at that
// moment are its upper neighbours. Its arcs up to them and down from them are all that is kept,
// whether they are shortcuts or arcs of the graph. Between any two vertices some shortest path over
// those arcs goes only up and then only down. To see that, take any shortest path: if a vertex on it
// was eliminated before both its neighbours on the path, the shortcut between those could replace it.
//
// These terms are used throughout:
//
//   - The rank of a vertex is its place in the order of elimination.
//   - Its parent in the elimination tree is its upper neighbour of least rank. All its upper
//     neighbours are among its ancestors, and a vertex counts as its own ancestor. Ranks are
//     in postorder, so every subtree has consecutive ranks.
//   - Its depth is the number of its other ancestors. So a depth identifies one of the
//     ancestors of a given vertex.
//   - A front, or supernode, is a run of vertices, called its pivots. Each is the parent of the
//     one before, and they share their other upper neighbours, called its border. The list
//     of a front has the ranks of its pivots, and then those of its border.
//   - The fill is the number of arcs up, which is also the number of arcs down, since a missing
//     direction is stored as Inf.
//   - A slot is the index at which the weight of one of those arcs is stored.
//   - A pass up follows arcs up, by rising rank, and a pass down follows arcs down, by falling
//     rank. One of each gives the distances from a source to all vertices.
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
// The method is Carré's, "An algebra for network routing problems" (1971). Making the
// passes for many sources at once is from Delling, Goldberg, Nowatzyk and Werneck, "PHAST:
// hardware-accelerated shortest path trees" (2011).
package elimination

import (
	"slices"
	"sync"

	"github.com/tropical/tropical/minplus/shortest/internal/ordering"
)

// MaxFill is the greatest fill for which the 2·fill slots can be numbered in 32 bits. The same holds
// for the entries of all the fronts' lists: a list has one entry for each arc up from its first
// pivot, and one for that pivot, so there are at most fill + n entries for n < 2³¹ vertices.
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
// The fronts' lists lie one after another in Tree.Lists. The upper neighbours of a pivot are the
// entries after it in its front's list. For example, if one front has the pivots 0 and 1 and the
// border 2 and 3, and its parent has the pivots 2 and 3:
//
//	Lists   0 1 2 3 | 2 3
//	depths  3 2 1 0 | 1 0
//
// Then rank 1 has the upper neighbours Lists[2:4], and its node has others = 2 and count = 2.
type Analysis struct {
	*ordering.Tree
	nodes   []node  // by rank
	frontOf []int32 // by rank
	depths  []int32 // of the entries of Lists
	fill    uint32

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
	others         uint32 // the index in Lists of its first upper neighbour; its own index is others − 1
	below          int32  // the number of vertices in the subtree of its front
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
func (a *Analysis) upper(n node) []int32 { return a.Lists[n.others:][:n.count] }

// Analyse lays out the elimination that tree plans for a pattern.
func Analyse(tree *ordering.Tree, pattern Pattern) *Analysis {
	n := len(tree.Rank)
	a := &Analysis{Tree: tree, nodes: make([]node, 0, n), frontOf: make([]int32, 0, n), depths: make([]int32, len(tree.Lists))}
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
	for k, rank := range tree.Lists {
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
	topR, topS := a.Fronts[a.frontOf[r]].HeavyTop, a.Fronts[a.frontOf[s]].HeavyTop
	countR, countS := a.labelLen(r), a.labelLen(s)
	// This is the search for a lowest common ancestor by heavy-path decomposition. A heavy path
	// runs from a front through its largest child, and so on, and is named by its top front.
	// Both ranks climb from one heavy path to the next until they are on the same one. Leaving a
	// path at least doubles the subtree, so there are few steps.
	//
	// Invariant: each count is the number of a rank's ancestors on the heavy path that it has
	// reached, and above that path.
	// Of two different paths, the one whose top is earlier in postorder holds no common
	// ancestor, so that is the one to leave.
	for topR != topS {
		if topR > topS {
			topR, topS, countS = topS, topR, countR // a swap; countR is set below
		}
		top := &a.Fronts[topR]
		if top.Parent < 0 {
			return 0
		}
		topR, countR = a.Fronts[top.Parent].HeavyTop, top.Above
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

// AnalysisBytes estimates the peak memory of an [Analysis], for a graph with the given number of
// arcs. It includes the steps of the pass down to every vertex, which are listed on first use.
func AnalysisBytes(tree *ordering.Tree, arcs int) float64 {
	const perArc, perEntry, perUpdate, perVertex = 4, 8, 12, 52
	entries := float64(len(tree.Lists))
	updates := min(tree.Cost.Area, smallFront*entries)
	return perArc*float64(arcs) + perEntry*entries + perUpdate*updates + perVertex*float64(len(tree.Rank))
}
