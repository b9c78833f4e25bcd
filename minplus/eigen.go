package minplus

import (
	"context"
	"slices"
)

// Eigenpair is the least eigenvalue λ of a matrix a, and a vector v with
// a ⊗ v = λ ⊗ v. Both are exact, as numerators over Den.
type Eigenpair struct {
	// λ = Num/Den, in lowest terms with Den > 0, is the least mean weight of a
	// cycle.
	Num, Den int64
	// Cycle is a critical cycle, one whose mean is λ. It lists distinct
	// vertices, the least first; each has an arc to the next, and the last to
	// the first.
	Cycle []int
	// Vector[i]/Den is v(i): the least weight of a path from i to Cycle[0]
	// once λ is taken off every arc. Vector[i] is [Inf64] if there is no path.
	Vector []int64
}

// Eigen returns the least eigenvalue of a square matrix, dense or sparse, with
// a critical cycle and an eigenvector.
//
// An irreducible matrix has no other eigenvalue, and the vector is finite. A
// reducible one may have greater ones, and the vector may hold [Inf64]. A
// matrix without a cycle gives [ErrAcyclic]. [ErrOverflow], for a numerator
// beyond 2⁶², needs more than 2²³ rows.
func Eigen[M *Matrix | *Sparse](a M) (*Eigenpair, error) {
	return EigenContext(context.Background(), a)
}

// EigenContext is the long form of [Eigen].
func EigenContext[M *Matrix | *Sparse](ctx context.Context, a M) (*Eigenpair, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	// The vector holds distances to a vertex, and a search finds those from one.
	graph, err := any(a).(reversible).reversedDigraph(ctx)
	if err != nil {
		return nil, err
	}
	search, err := newCycleSearch(ctx, graph)
	if err != nil {
		return nil, err
	}
	critical, err := criticalCycle(ctx, search)
	if err != nil {
		return nil, err
	}
	mean, cycle := critical.mean(), critical.vertices
	vector, err := search.distancesFrom(ctx, cycle[0], mean)
	if err != nil {
		return nil, err
	}
	slices.Reverse(cycle[1:])
	return &Eigenpair{Num: mean.num, Den: mean.den, Cycle: cycle, Vector: vector}, nil
}

type reversible interface {
	reversedDigraph(ctx context.Context) (digraph, error)
}

// criticalCycle asks for a cycle of lower mean than the best so far until there
// is none. Such steps can be many and small, so each is followed by a step of
// bisection. Floating point only picks that step's bound: it proves nothing.
func criticalCycle(ctx context.Context, search *cycleSearch) (*weightedCycle, error) {
	const grid = 1 << 20 // the denominator of bisection's bounds
	best, err := search.below(ctx, fraction{int64(Inf), 1})
	if err != nil {
		return nil, err
	}
	if best == nil {
		return nil, ErrAcyclic
	}
	least, err := search.graph.leastWeight(ctx)
	if err != nil {
		return nil, err
	}
	floor := int64(least) * grid // no mean is below floor/grid
	for {
		better, err := search.below(ctx, best.mean())
		if better == nil {
			return best, err
		}
		best = better
		gap := int64(best.mean().float()*grid) - floor
		if gap < 4 {
			continue // rounding could put the bound above best
		}
		switch better, err = search.below(ctx, fraction{floor + gap/2, grid}); {
		case err != nil:
			return nil, err
		case better != nil:
			best = better
		default:
			floor += gap / 2
		}
	}
}
