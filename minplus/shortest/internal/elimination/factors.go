package elimination

import (
	"context"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// Factors is an eliminated graph. It never changes, so it is safe for concurrent use.
type Factors[T raw.Element] struct {
	*Analysis
	set       *simd.Set
	weights   []T // of the arcs up and down, by slot; Inf where there is none
	unreached []T // all Inf, and at least as long as any front or bundle
	labels    labels[T]
}

// direction tells the arcs and labels that lead up from those that lead down.
type direction int

const (
	up direction = iota
	down
)

// arcs returns the weights of a rank's arcs in one direction.
func (f *Factors[T]) arcs(d direction, rank int32) []T {
	n := f.nodes[rank]
	if d == down {
		return f.weights[f.downStart(n):][:n.count]
	}
	return f.weights[n.upStart:][:n.count]
}

func (f *Factors[T]) fillWithInf(row []T) {
	for len(row) > 0 {
		row = row[copy(row, f.unreached):]
	}
}

// Factor eliminates a graph whose arcs have the given slots and weights, in time about
// proportional to the tree's Cost.Pairs. T has 32 or 64 bits. No cycle may be negative,
// even by rounding, and integer weights must not be negative.
//
// Integer sums stop at Inf, so a finite result is always exact. To trust an Inf, the
// caller must know that twice the weight of any simple path or cycle is finite in T, or
// else call [Factors.CheckRange]. Factor itself may fail with [raw.ErrOverflow].
func Factor[T raw.Element](ctx context.Context, be *cpu.Backend, a *Analysis, slots []uint32, weights []T) (*Factors[T], error) {
	f := &Factors[T]{
		Analysis:  a,
		labels:    labels[T]{minSubtree: math.MaxInt32},
		set:       simd.Named(string(be.Kernel())),
		weights:   simd.Make[T](2*int(a.fill) + 1),
		unreached: slices.Repeat([]T{raw.InfOf[T]()}, max(a.maxFront, min(1024, a.maxFront*a.maxFront), simd.BundleLanes[T]())),
	}
	f.fillWithInf(f.weights)
	for k, slot := range slots {
		f.weights[slot] = weights[k] + 0 // which turns −0 into +0
	}
	if err := f.eliminateSmallFronts(ctx, be.Threads()); err != nil {
		return nil, err
	}
	if err := f.eliminateLargeFronts(ctx, be); err != nil {
		return nil, err
	}
	return f, nil
}

// CheckRange returns [raw.ErrOverflow] unless it can prove that no integer sum has
// reached Inf, or will in a query.
//
// It bounds the weight of every path that goes only up, or only down, by half of Inf.
// That covers each single arc, so no sum of two arcs in Factor reached Inf. It also
// covers each distance, which is the weight of one path up and one path down.
func (f *Factors[T]) CheckRange(ctx context.Context) error {
	limit := int64(raw.InfOf[T]() / 2)
	// By depth, for the ancestors of the current vertex: the heaviest path from it to
	// the root, with each arc at the greater of its two weights.
	heaviest := make([]int64, f.height)
	for rank, n := range slices.Backward(f.nodes) {
		if rank%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		depths := f.depths[n.others:][:n.count]
		ups, downs := f.weights[n.upStart:][:n.count], f.weights[f.downStart(n):][:n.count]
		var most int64
		for j, depth := range depths {
			// Inf+1 wraps to the least integer, so a missing arc never counts.
			most = max(most, int64(max(ups[j]+1, downs[j]+1))+heaviest[depth])
		}
		if most > limit {
			return raw.ErrOverflow
		}
		heaviest[f.depths[n.others-1]] = most
	}
	return nil
}

// FactorBytes returns about the most memory that [Factor] takes, with numbers of the
// given size.
func (a *Analysis) FactorBytes(size, threads int) float64 {
	const frontsAtOnce = 4 // with their spare storage
	largest := float64(a.maxFront)
	return (2*a.Cost.Fill + frontsAtOnce*float64(threads)*largest*largest) * float64(size)
}
