package algebra

import (
	"context"
	"fmt"
	"math/big"

	"github.com/tropical/tropical/minplus/internal/cycles"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// ExactDistances serves the rare source for which 64 bits are not enough. It adds up
// the weights along a shortest-path tree without rounding, and leaves nil for a vertex
// that is not reached. The graph must have no negative cycle.
func ExactDistances[T raw.Element](ctx context.Context, g cycles.Graph[T], source int) ([]*big.Float, error) {
	const bytesPerVertex = 400
	if err := memory.Check(bytesPerVertex * float64(g.N)); err != nil {
		return nil, fmt.Errorf("minplus: an exact search of %d vertices: %w", g.N, err)
	}
	parent, err := cycles.Tree(ctx, g, source)
	if err != nil {
		return nil, err
	}
	dist := make([]*big.Float, g.N)
	dist[source] = ExactSum(new(big.Float), T(0))
	for queue := []int{source}; len(queue) > 0 && ctx.Err() == nil; queue = queue[1:] {
		u := queue[0]
		heads, weights := g.Arcs(u)
		for k, v := range heads {
			if parent[v] == u {
				dist[v] = ExactSum(dist[u], weights[k])
				queue = append(queue, int(v))
			}
		}
	}
	return dist, ctx.Err()
}

// ExactSum returns d + w. Its precision holds any sum of fewer than 2³¹ weights, since
// the digits of a float64 lie in 2098 binary places.
func ExactSum[T raw.Element](d *big.Float, w T) *big.Float {
	sum := new(big.Float).SetPrec(2098 + 31)
	if element.IsFloat[T]() {
		sum.SetFloat64(float64(w))
	} else {
		sum.SetInt64(int64(w))
	}
	return sum.Add(sum, d)
}
