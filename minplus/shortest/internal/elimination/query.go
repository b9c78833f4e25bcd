package elimination

import (
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// Query is one goroutine's memory for questions about single pairs.
type Query[T raw.Element] struct {
	*Factors[T]
	buf [2][]T // for one label in each direction

	unpacking unpacking[T]

	// The remaining fields are used by ToTarget.
	target      int32 // as a rank
	targetLabel []T
	known       []knownDistance[T] // by rank
	epoch       uint32             // counts the calls of SetTarget
	unknown     []int32            // scratch for climbToKnown
}

type knownDistance[T raw.Element] struct {
	value T
	epoch uint32 // the value is valid only during this one
}

// Query returns a query, to be given back with Release.
func (f *Factors[T]) Query() *Query[T] {
	q, _ := f.queries.Get().(*Query[T])
	if q == nil {
		q = &Query[T]{buf: [2][]T{make([]T, f.height), make([]T, f.height)}}
	}
	q.Factors = f
	return q
}

// Release lets a later call reuse the query's memory.
func (q *Query[T]) Release() {
	pool := &q.queries
	q.Factors, q.targetLabel = nil, nil // so that the pool does not keep old weights alive
	pool.Put(q)
}

// Distance returns the distance between two vertices.
func (q *Query[T]) Distance(from, to int) T {
	source, target := q.Rank[from], q.Rank[to]
	common := q.commonAncestors(source, target)
	return simd.LeastSum(q.set, q.label(up, source, common, q.buf[up]), q.label(down, target, common, q.buf[down]))
}

// SetTarget names the target for the calls of ToTarget that follow. A call of Distance
// in between would overwrite the target's label.
func (q *Query[T]) SetTarget(v int) {
	if q.known == nil || q.epoch == math.MaxUint32 {
		q.known, q.epoch = make([]knownDistance[T], len(q.Rank)), 0
	}
	q.epoch++
	q.target = q.Rank[v]
	q.targetLabel = q.label(down, q.target, q.labelLen(q.target), q.buf[down])
	// Only from the target's ancestors can a shortest path go straight down.
	for _, rank := range slices.Backward(q.climbToKnown(q.target)) {
		q.solve(rank, q.targetLabel[q.labelLen(rank)-1])
	}
}

// ToTarget returns the distance from a vertex to the target. It remembers what it
// computes, so it is cheap for a vertex near those already asked for. The idea is from
// Strasser and Zeitz, "A fast and tight heuristic for A* in road networks" (2021).
func (q *Query[T]) ToTarget(v int) T {
	rank := q.Rank[v]
	if known := q.known[rank]; known.epoch == q.epoch {
		return known.value
	}
	if q.hasLabel(rank) {
		return q.fromLabel(rank)
	}
	unknown, inf := q.climbToKnown(rank), raw.InfOf[T]()
	for k := len(unknown) - 1; k >= 0; k-- {
		q.solve(unknown[k], inf)
	}
	return q.known[rank].value
}

// climbToKnown lists a rank and its ancestors, up to the first that has a label or a known
// distance. From that one on they all do, since solve takes parents before children.
func (q *Query[T]) climbToKnown(rank int32) []int32 {
	unknown := q.unknown[:0]
	for !q.hasLabel(rank) && q.known[rank].epoch != q.epoch {
		unknown = append(unknown, rank)
		n := &q.nodes[rank]
		if n.count == 0 {
			break
		}
		rank = q.Lists[n.others]
	}
	q.unknown = unknown
	return unknown
}

// fromLabel computes the distance to the target from a rank that has a label.
func (q *Query[T]) fromLabel(rank int32) T {
	d := simd.LeastSum(q.set, q.targetLabel[:q.commonAncestors(rank, q.target)], q.labels.of(up, rank))
	q.known[rank] = knownDistance[T]{d, q.epoch}
	return d
}

// solve computes the distance to the target from a rank whose upper neighbours each have a
// label or a known distance. The argument least is the weight of the best path that
// goes only down.
func (q *Query[T]) solve(rank int32, least T) {
	n, inf := q.nodes[rank], raw.InfOf[T]()
	weights := q.weights[n.upStart:][:n.count]
	for j, other := range q.Lists[n.others:][:n.count] {
		known := q.known[other]
		if known.epoch != q.epoch {
			if weights[j] == inf {
				continue
			}
			known.value = q.fromLabel(other)
		}
		least = simd.MinSum(least, weights[j], known.value)
	}
	q.known[rank] = knownDistance[T]{least, q.epoch}
}
