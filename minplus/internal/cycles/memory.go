package cycles

import (
	"fmt"
	"math/big"

	"github.com/tropical/tropical/minplus/memory"
)

// The estimates in this package count every allocation, garbage included, because the
// collector may not run before the limit is reached.

// componentBytes is what solving one component allocates, whatever its size.
const componentBytes = 2000

// solveBytes returns what solve allocates for each vertex of a strongly connected graph.
func (r weightRange[T]) solveBytes(n int, needs request) float64 {
	const treeAndCycles = 8 + 3*8
	bytes := float64(componentsBytes + forestBytes + searchBytes + treeAndCycles)
	if needs.critical {
		bytes += selectionBytes
	}
	longest := arcCost{num: new(big.Int), den: int64(n) * int64(r.mostTokens)}
	longest.num.Lsh(big.NewInt(int64(n)), uint(r.bits()))
	if !fitsFixed(r, n, longest) {
		bytes += 3 * r.bigLabelBytes() // the labels, and the garbage from rounding them
	}
	return bytes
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
