package cycles

import (
	"context"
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
	return shortestPaths(ctx, &g, nil)
}

// From returns the distances from source, or else a negative cycle that source reaches.
// If floats have to be raised, as for [Potentials], that only chooses the paths: each
// distance is still the exact sum of the true weights along its path.
func From[T raw.Element](ctx context.Context, g Graph[T], source int) (*Distances, *Cycle, error) {
	return shortestPaths(ctx, &g, []uint32{uint32(source)})
}

// shortestPaths searches from the sources, or from all vertices if sources is nil.
func shortestPaths[T raw.Element](ctx context.Context, g *Graph[T], sources []uint32) (*Distances, *Cycle, error) {
	weights, err := g.weightRange(ctx)
	if err != nil {
		return nil, nil, err
	}
	fromAll := sources == nil
	if fromAll && weights.least >= 0 { // no path is lighter than the empty one
		return &Distances{fixed: make([]element.Int128, g.N), den: 1}, nil, nil
	}
	s, err := newCheckedSearch(ctx, g, weights)
	if err != nil {
		return nil, nil, err
	}
	if fromAll {
		sources = s.order
	}
	negative, err := s.from(ctx, sources, plainCost(), nil)
	raised := negative != nil && element.IsFloat[T]()
	if raised {
		negative, err = s.from(ctx, sources, costWithMargin[T](1), nil)
	}
	if err != nil {
		return nil, nil, err
	}
	if negative != nil {
		return nil, &Cycle{tails(negative), weights.fractions(1).rat(g.weigh(weights, negative).weight)}, nil
	}
	if raised && !fromAll { // add up the true weights along the same tree
		paths := s.tree.appendArcs(nil)
		s.exact.reset(plainCost(), sources)
		s.tree.reset(sources)
		s.followGuess(s.exact, paths)
	}
	return s.exact.distances(), nil, nil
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
	// Look for a negative cycle with every weight lowered by 4nr·|w|. The coarse labels are
	// quicker, and can only err by finding one, so the exact labels need only confirm that.
	lowered := costWithMargin[T](-4 * int64(g.N))
	if coarse := newCoarseLabels(&g, weights); coarse != nil {
		if negative, err := s.run(ctx, coarse, lowered, s.order, nil); negative == nil {
			return false, err
		}
	}
	negative, err := s.from(ctx, s.order, lowered, nil)
	return negative != nil, err
}

// costWithMargin returns the arcCost that adds margin·r·|w| to each weight w, where r is
// the roundoff of T.
func costWithMargin[T raw.Element](margin int64) arcCost {
	return arcCost{num: new(big.Int), den: 1 << element.Precision[T](), margin: margin}
}
