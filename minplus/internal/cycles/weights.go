package cycles

import (
	"context"
	"math"
	"math/big"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// weightRange describes the weights and tokens of a graph.
type weightRange[T raw.Element] struct {
	least      T   // Inf if there is no arc
	greatest   T   // 0 if no weight is greater
	unit       int // every weight is a whole multiple of 2^unit, and unit ≤ 0
	mostTokens uint32
}

func (g *Graph[T]) weightRange(ctx context.Context) (weightRange[T], error) {
	window := simd.Scan(simd.Best(), g.weights)
	r := weightRange[T]{least: window.Low, greatest: max(0, window.High), mostTokens: 1}
	for _, tokens := range g.tokens {
		r.mostTokens = max(r.mostTokens, tokens)
	}
	if !element.IsFloat[T]() {
		return r, ctx.Err()
	}
	smallest := math.MaxFloat64
	for i := range g.weights.Rows {
		if err := ctx.Err(); err != nil {
			return r, err
		}
		smallest = smallestMagnitude(g.weights.Row(i), smallest)
	}
	_, exponent := math.Frexp(smallest)
	r.unit = min(0, exponent-element.Precision[T]())
	return r, nil
}

// smallestMagnitude returns the least magnitude other than 0, or limit if that is less.
func smallestMagnitude[T raw.Element](weights []T, limit float64) float64 {
	square := limit * limit // a quicker test than magnitudes, which few weights pass
	for _, w := range weights {
		if x := float64(w); x*x <= square && x != 0 {
			limit = min(limit, math.Abs(x))
			square = limit * limit
		}
	}
	return limit
}

// largest returns the greatest magnitude of a weight.
func (r weightRange[T]) largest() float64 {
	return max(-float64(r.least), float64(r.greatest))
}

// bits returns a bound on the length in bits of a weight, counted in units.
func (r weightRange[T]) bits() int {
	_, exponent := math.Frexp(r.largest())
	return max(0, exponent-r.unit)
}

// units sets z to the number of units in w, and returns z.
func (r weightRange[T]) units(z *big.Int, w T) *big.Int {
	if !element.IsFloat[T]() || w == 0 {
		return z.SetInt64(int64(w))
	}
	precision := element.Precision[T]()
	fraction, exponent := math.Frexp(float64(w))
	z.SetInt64(int64(fraction * float64(int64(1)<<precision)))
	return z.Lsh(z, uint(exponent-precision-r.unit))
}
