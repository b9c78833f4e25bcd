package cycles

import (
	"fmt"
	"math/big"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// The estimates in this package count every allocation, garbage included, because the
// collector may not run before the limit is reached.

// solveBytes returns what solve allocates for each vertex of a graph that it solves as a whole.
func (r weightRange[T]) solveBytes(n int, needs request) float64 {
	const treeAndCycles = 8 + 3*8
	bytes := float64(componentsBytes + forestBytes + searchBytes + treeAndCycles)
	if needs.critical {
		bytes += selectionBytes
	}
	// The cost with the most bits is that for a cycle of n arcs, each as large as can be.
	longest := arcCost{num: new(big.Int), den: int64(n) * int64(r.mostTokens)}
	longest.num.Lsh(big.NewInt(int64(n)), uint(r.bits()))
	if !fitsFixed(r, n, longest) {
		bytes += 3 * r.bigLabelBytes() // the labels, and the garbage from rounding them
	}
	return bytes
}

// reducibleBytes returns what solve allocates in addition for a graph that it cannot solve
// as a whole. It copies each component that has a cycle, and needs a second search.
func (g *Graph[T]) reducibleBytes(cyclicComponents int) float64 {
	const numberings, perComponent = 8 * 4, 2000
	return (searchBytes+numberings)*float64(g.N) + subgraphBytes[T](len(g.heads)) + perComponent*float64(cyclicComponents)
}

// subgraphBytes returns what the arcs of a subgraph take: a head, a weight, tokens and an origin.
func subgraphBytes[T raw.Element](arcs int) float64 {
	return float64(4+element.Size[T]()+4+8) * float64(arcs)
}

// bigLabelBytes returns what bigLabels allocates for each vertex. The digits of a label
// may be allocated twice, as it grows.
func (r weightRange[T]) bigLabelBytes() float64 { return 200 + float64(r.bits())/4 }

// fractionBytes returns what one rational number of a result takes: a pointer, a big.Rat, a
// float64 or an index beside it, and the digits. The numerator has up to 128 bits more than
// a weight, and the denominator up to 64 more than the unit; both are rounded up to words.
func (r weightRange[T]) fractionBytes() float64 {
	return float64(8 + 64 + 8 + (r.bits()+128+64-r.unit)/8 + 16)
}

// checkMemory refuses work on n vertices that allocates the given bytes.
func checkMemory(n int, bytes float64) error {
	if err := memory.Check(bytes); err != nil {
		return fmt.Errorf("minplus: an exact search of %d vertices: %w", n, err)
	}
	return nil
}
