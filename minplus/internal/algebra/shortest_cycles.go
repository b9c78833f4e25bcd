package algebra

import (
	"context"
	"math/big"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// SetShortestCycles turns dist, the closure of a, into a ⊗ dist. The two differ only on the
// diagonal, where the product has the weight of the shortest cycle through each vertex.
func SetShortestCycles[T raw.Element](ctx context.Context, dist, a raw.MatrixOf[T]) error {
	inf := raw.InfOf[T]()
	for i := range a.Rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		// No cycle is negative, so a sum that is out of range is too great.
		least := inf
		var leastTooGreat *big.Float
		for k, out := range a.Row(i) {
			if out == inf || dist.Row(k)[i] == inf {
				continue
			}
			back := dist.Row(k)[i]
			if sum, ok := element.Add(out, back); ok {
				least = min(least, max(sum, 0)) // only rounding can take a sum below 0
			} else if least == inf {
				if sum := exactSum(out, back); leastTooGreat == nil || sum.Cmp(leastTooGreat) < 0 {
					leastTooGreat = sum
				}
			}
		}
		if least == inf && leastTooGreat != nil {
			return Overflow[T](i, i, leastTooGreat)
		}
		dist.Row(i)[i] = least
	}
	return nil
}
