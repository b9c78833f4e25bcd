package cycles

import (
	"math"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// coarseLabels is a quick first try for [Fragile]. It counts costs in steps, a power of two much
// larger than the unit, and rounds each arc's cost down to a whole number of them. So a cycle may
// seem negative when it is not, but never the reverse. The step is so large that no path costs
// 2⁵² steps, and so float64 adds them exactly. It takes only costs with num = 0.
type coarseLabels[T raw.Element] struct {
	graph  *Graph[T]
	dist   []float64
	scale  float64 // steps in a weight of 1, a power of two
	shrink float64 // of the arcCost
	most   float64 // the greatest magnitude of a weight, in steps
}

// newCoarseLabels returns nil if float64 cannot safely count the weights in steps.
func newCoarseLabels[T raw.Element](g *Graph[T], weights weightRange[T]) *coarseLabels[T] {
	n := g.N
	// With its margin, a weight grows by a factor of 1 + 4nr at most.
	growth := 1 + 4*float64(n)*element.Roundoff[T]()
	_, weightBits := math.Frexp(weights.largest())
	_, pathBits := math.Frexp(float64(n) * growth)
	shift := 51 - weightBits - pathBits // so a path weighs less than 2⁵¹ steps
	if scaleMayOverflow := shift > 1000; scaleMayOverflow || shift+weights.unit < leastSafeExponent {
		return nil
	}
	return &coarseLabels[T]{graph: g, dist: make([]float64, n), scale: math.Ldexp(1, shift), most: math.Ldexp(weights.largest(), shift)}
}

func (l *coarseLabels[T]) reset(cost arcCost, sources []uint32) {
	l.shrink = cost.shrink()
	for v := range l.dist {
		l.dist[v] = math.Inf(1)
	}
	for _, v := range sources {
		l.dist[v] = 0
	}
}

func (l *coarseLabels[T]) lowerFirst(u uint32, from, end int) int {
	heads, weights := l.graph.row(u)
	// No arc shrinks by more than shrink·most, and 2 steps cover the roundings.
	base := l.dist[u]
	lowBase := base - l.shrink*l.most - 2
	for k := from; ; k++ {
		k += firstBelow(l.dist, heads[k:end], weights[k:end], lowBase, l.scale)
		if k == end {
			return k
		}
		// The right side is whole, so rounding cost down would not change the test.
		v, steps := heads[k], float64(weights[k])*l.scale
		if cost := steps - l.shrink*math.Abs(steps); cost < l.dist[v]-base {
			l.dist[v] = base + math.Floor(cost)
			return k
		}
	}
}

// firstBelow is the hot loop: it finds the first arc that may improve its head.
//
//go:noinline
func firstBelow[T raw.Element](dist []float64, heads []uint32, weights []T, base, scale float64) int {
	weights = weights[:len(heads)]
	for k, v := range heads {
		if base+float64(weights[k])*scale < dist[v] {
			return k
		}
	}
	return len(heads)
}
