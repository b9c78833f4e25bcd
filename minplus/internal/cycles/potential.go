package cycles

import (
	"context"
	"fmt"
	"math/big"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// Cycle is a cycle with its exact weight.
type Cycle struct {
	Vertices []int // distinct, the least first; each has an arc to the next
	Weight   *big.Rat
}

// Potentials returns p with w + p(u) − p(v) ≥ 0 for every arc u → v of weight w,
// or else the negative cycle that rules it out (Johnson, 1977). p(v) ≤ 0 is the
// least weight of a path that ends at v.
//
// A float stands for any number that rounds to it, which lies within r·|w| for
// the roundoff r. So a cycle counts as negative only if it stays so with r·|w|
// added to each weight. If some cycle is below 0 by less than that, p is for the
// raised weights, and w + p(u) − p(v) ≥ −r·|w|.
func Potentials[T raw.Element](ctx context.Context, g Graph[T]) (p *Distances, negative *Cycle, err error) {
	weights, err := g.weightRange(ctx)
	if err != nil {
		return nil, nil, err
	}
	if weights.least >= 0 {
		return &Distances{fixed: make([]element.Int128, g.N), den: 1}, nil, nil
	}
	s, negative, err := searchFrom(ctx, &g, weights, nil)
	if s == nil {
		return nil, negative, err
	}
	return s.exact.distances(), nil, nil
}

// From returns the distances from source, or else a negative cycle that source reaches.
// It treats floats as [Potentials] does.
func From[T raw.Element](ctx context.Context, g Graph[T], source int) (*Distances, *Cycle, error) {
	weights, err := g.weightRange(ctx)
	if err != nil {
		return nil, nil, err
	}
	s, negative, err := searchFrom(ctx, &g, weights, []uint32{uint32(source)})
	if s == nil {
		return nil, negative, err
	}
	return s.exact.distances(), nil, nil
}

// searchFrom returns a finished search from the sources, or from all vertices if sources
// is nil. If there is a negative cycle or an error, it returns that instead.
func searchFrom[T raw.Element](ctx context.Context, g *Graph[T], weights weightRange[T], sources []uint32) (*search[T], *Cycle, error) {
	s, err := newCheckedSearch(ctx, g, weights)
	if err != nil {
		return nil, nil, err
	}
	if sources == nil {
		sources = s.order
	}
	found, err := s.from(ctx, sources, plainCost(), nil)
	if found != nil && element.IsFloat[T]() {
		found, err = s.from(ctx, sources, moved[T](1), nil)
	}
	switch {
	case err != nil:
		return nil, nil, err
	case found != nil:
		return nil, &Cycle{tails(found), weights.fractions(1).rat(g.weigh(weights, found).weight)}, nil
	}
	return s, nil, nil
}

// Fragile reports whether rounding could make a cycle of floats negative: whether
// one weighs less than 4nr·Σ|w|, for n vertices and the roundoff r.
//
// If none does, plain floating-point sums are safe. A weight that passes through
// at most 2n additions is off by a factor within (1 ± r)²ⁿ, so by less than
// 4nr·|w|, and a walk gains nothing by going round a cycle.
func Fragile[T raw.Element](ctx context.Context, g Graph[T]) (bool, error) {
	weights, err := g.weightRange(ctx)
	if err != nil || weights.least >= 0 || !element.IsFloat[T]() {
		return false, err
	}
	s, err := newCheckedSearch(ctx, &g, weights)
	if err != nil {
		return false, err
	}
	lowered := moved[T](-4 * int64(g.N))
	if coarse := newCoarseLabels(&g, weights); coarse != nil {
		if found, err := s.run(ctx, coarse, lowered, s.order, nil); found == nil {
			return false, err
		}
	}
	found, err := s.from(ctx, s.order, lowered, nil)
	return found != nil, err
}

// moved returns the arcCost that adds steps·r·|w| to each weight w.
func moved[T raw.Element](steps int64) arcCost {
	return arcCost{num: new(big.Int), den: 1 << element.Precision[T](), margin: steps}
}

// Tree returns the parents in a tree of shortest paths from source, with −1 at the
// source and where there is no path. [Potentials] must have found no negative
// cycle. Floats are raised as it describes, if some cycle needs that.
func Tree[T raw.Element](ctx context.Context, g Graph[T], source int) (parent []int, err error) {
	weights, err := g.weightRange(ctx)
	if err != nil {
		return nil, err
	}
	s, negative, err := searchFrom(ctx, &g, weights, []uint32{uint32(source)})
	if negative != nil {
		return nil, fmt.Errorf("minplus: no shortest paths: the cycle %v is negative", negative.Vertices)
	}
	if err != nil {
		return nil, err
	}
	parent = make([]int, g.N)
	for v := range parent {
		parent[v] = -1
		if s.tree[v].depth > 1 {
			parent[v] = int(s.tree[v].in.Tail)
		}
	}
	return parent, nil
}
