package algebra

import (
	"math"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// closureLeaf is the largest block that is closed without the backend.
const closureLeaf = 16

// leaf is such a block in 64 bits.
type leaf[W int64 | float64] [closureLeaf][closureLeaf]W

// closeLeaf closes a small block, unless its integers are too large for that and
// it must be split further. Its errors carry no detail.
func (c blockCloser[T]) closeLeaf(m raw.MatrixOf[T]) (done bool, err error) {
	if c.bottleneck {
		closeBottleneckLeaf(m)
		return true, nil
	}
	if element.IsFloat[T]() {
		return true, closeFloatLeaf(m)
	}
	// A missing arc gets the weight absent, so that the loop needs no test for Inf. A sum joins
	// two paths of at most 16 arcs. With weights within ±2⁵⁴ it stays within 2⁵⁹ of 0 or, if it
	// uses missing arcs, within 2⁵⁹ of absent or of twice that. So none overflows, and
	// absent/2 separates real paths from the others.
	const largest, absent = 1 << 54, 1 << 61
	var bias int64
	if c.capped {
		bias = int64(cappedBias[T]())
	}
	var dist leaf[int64]
	for i := range m.Rows {
		for j, w := range m.Row(i) {
			d := int64(w) + bias
			tooLarge := element.Size[T]() == 8 && (d < -largest || d > largest)
			if w == raw.InfOf[T]() {
				d = absent
			} else if tooLarge && i != j {
				return false, nil
			}
			dist[i][j] = d
		}
		if dist[i][i] < 0 {
			return true, ErrNegativeCycle
		}
	}
	if !dist.close(m.Rows) {
		return true, ErrNegativeCycle
	}
	for i := range m.Rows {
		row := m.Row(i)
		for j, d := range dist[i][:m.Rows] {
			switch {
			case d > absent/2:
				row[j] = raw.InfOf[T]()
			case c.capped:
				row[j] = toCapped[T](element.Widen(d))
			case !element.Holds[T](d):
				return true, raw.ErrOverflow
			default:
				row[j] = T(d)
			}
		}
	}
	return true, nil
}

// closeBottleneckLeaf is Floyd–Warshall in (min,max), where nothing can overflow.
func closeBottleneckLeaf[T raw.Element](m raw.MatrixOf[T]) {
	for k := range m.Rows {
		onward := m.Row(k)
		for i := range m.Rows {
			row := m.Row(i)[:len(onward)]
			toK := row[k]
			for j, w := range onward {
				row[j] = min(row[j], max(toK, w))
			}
		}
	}
}

// largestInFloatLeaf keeps a sum of two paths of 16 arcs finite.
const largestInFloatLeaf = math.MaxFloat64 / 64

func closeFloatLeaf[T raw.Element](m raw.MatrixOf[T]) error {
	var dist leaf[float64]
	for i := range m.Rows {
		for j, w := range m.Row(i) {
			if math.Abs(float64(w)) > largestInFloatLeaf && w != raw.InfOf[T]() {
				return raw.ErrOverflow
			}
			dist[i][j] = float64(w) + 0 // −0 becomes 0, as in a product
		}
	}
	if !dist.close(m.Rows) {
		return ErrNegativeCycle
	}
	for i := range m.Rows {
		row := m.Row(i)
		for j, d := range dist[i][:m.Rows] {
			row[j] = T(d)
			if math.IsInf(float64(row[j]), 0) && !math.IsInf(d, 1) {
				return raw.ErrOverflow
			}
		}
	}
	return nil
}

// close is Floyd–Warshall on the first n vertices. It reports false, before any
// path can go round it, if a cycle is negative.
func (dist *leaf[W]) close(n int) bool {
	for i := range n {
		dist[i][i] = min(dist[i][i], 0)
	}
	for k := range n {
		if dist[k][k] < 0 {
			return false
		}
		onward := dist[k][:n]
		for i := range n {
			row, toK := dist[i][:n], dist[i][k]
			for j, d := range onward {
				row[j] = min(row[j], toK+d)
			}
		}
	}
	return true
}
