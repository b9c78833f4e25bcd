package elimination

import (
	"slices"

	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// Query is one goroutine's memory for questions about single pairs.
type Query[T raw.Element] struct {
	*Factors[T]
	room [2][]T // for one label in each direction

	// The rest serves ToTarget.
	target      int32 // as a rank
	targetLabel []T
	known       []knownDistance[T] // by rank
	epoch       uint32             // counts the calls of SetTarget
	fronts      []int32
}

type knownDistance[T raw.Element] struct {
	value T
	epoch uint32 // the value is valid only during this one
}

// Query returns a query, to be given back with Release.
func (f *Factors[T]) Query() *Query[T] {
	q, _ := f.queries.Get().(*Query[T])
	if q == nil {
		q = &Query[T]{room: [2][]T{make([]T, f.height), make([]T, f.height)}}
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
	return simd.LeastSum(q.set, q.label(up, source, common, q.room[up]), q.label(down, target, common, q.room[down]))
}

// SetTarget names the target for the calls of ToTarget that follow.
func (q *Query[T]) SetTarget(v int) {
	if q.epoch++; q.epoch == 1 { // for the first time, or after wrapping round
		q.known = make([]knownDistance[T], len(q.Rank))
	} else if q.epoch == 0 {
		q.SetTarget(v)
	}
	q.target = q.Rank[v]
	q.targetLabel = q.label(down, q.target, q.ancestors(q.target), q.room[down])
}

// ToTarget returns the distance from a vertex to the target. It remembers what it
// computes, so it is cheap for a vertex near those already asked for. The idea is from
// Strasser and Zeitz, "A fast and tight heuristic for A* in road networks" (2021).
func (q *Query[T]) ToTarget(v int) T {
	rank := q.Rank[v]
	if known := q.known[rank]; known.epoch == q.epoch {
		return known.value
	}
	// Collect the fronts above that have neither labels nor known distances.
	q.fronts = q.fronts[:0]
	for i := q.frontOf[rank]; i >= 0; i = q.Fronts[i].Parent {
		if front := &q.Fronts[i]; q.labels.cover(front) || q.known[q.Ranks[front.Start]].epoch == q.epoch {
			break
		}
		q.fronts = append(q.fronts, i)
	}
	if len(q.fronts) == 0 {
		return q.fromLabel(rank)
	}
	for _, i := range slices.Backward(q.fronts) {
		q.solveFront(i)
	}
	return q.known[rank].value
}

// fromLabel computes the distance to the target from a rank that has a label.
func (q *Query[T]) fromLabel(rank int32) T {
	d := simd.LeastSum(q.set, q.targetLabel[:q.commonAncestors(rank, q.target)], q.labels.of(up, rank))
	q.known[rank] = knownDistance[T]{d, q.epoch}
	return d
}

// solveFront computes the distances from a front's pivots. Every vertex of its border
// has a label or a known distance. A shortest path from a pivot either starts with an arc
// up or, if the target is below the pivot, may go only down.
func (q *Query[T]) solveFront(i int32) {
	front, inf := &q.Fronts[i], raw.InfOf[T]()
	list := front.List(q.Ranks)
	firstBelow := list[0] + front.Pivots - front.Below
	for k := front.Pivots - 1; k >= 0; k-- {
		pivot, least := list[k], inf
		if firstBelow <= q.target && q.target <= pivot {
			least = q.targetLabel[front.Above+front.Pivots-1-k]
		}
		others := list[k+1:]
		weights := q.arcs(up, pivot)[:len(others)]
		for j, other := range others {
			known := q.known[other]
			if known.epoch != q.epoch {
				if weights[j] == inf {
					continue
				}
				known.value = q.fromLabel(other)
			}
			least = simd.MinSum(least, weights[j], known.value)
		}
		q.known[pivot] = knownDistance[T]{least, q.epoch}
	}
}
