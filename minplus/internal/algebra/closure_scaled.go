package algebra

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/tropical/tropical/minplus/internal/cycles"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// closeScaled is the closure for floats that have a cycle of weight near 0, or
// sums near the end of the range. The potentials make every arc non-negative,
// after which rounding cannot make a cycle negative, and a power of two scales
// the weights so that no sum overflows.
//
// For the error, let u be the roundoff and P the greatest magnitude of a negative
// distance, so that the potentials lie in −P…0.
//
//   - A reweighted arc r is off by at most 4uP + 2ur: 3uP from the two potentials
//     and their difference, uP from raising it to 0, and two roundings.
//   - A path of true weight d has fewer than n arcs, whose r add up to R ≤ |d| + P.
//     Closing them adds 2nuR, by the bound on [blockCloser].
//   - Taking the potentials out again adds 3uP + 2u|d|.
//
// To first order that is (2n + 4)·u|d| + (6n + 1)·uP, which is below 8nu(|d| + P).
func (c blockCloser[T]) closeScaled(ctx context.Context, dst, a raw.MatrixOf[T], p *cycles.Distances) error {
	inf, shift := raw.InfOf[T](), scaleDownBits(a)
	down, up := math.Ldexp(1, -shift), math.Ldexp(1, shift)
	potential := roundPotentials(p, a.Rows, -shift)
	reweight(dst, a, down, potential, inf)
	if err := c.close(ctx, dst); err != nil {
		return err
	}
	for i, start := range potential {
		row, arcs := dst.Row(i), a.Row(i)
		for j, r := range row {
			if r == inf {
				continue
			}
			d := float64(r) + (potential[j] - start)
			row[j] = min(T(d*up), arcs[j]+0) // never above the direct arc; adding 0 turns −0 into 0
			if math.IsInf(float64(row[j]), 0) {
				return Overflow[T](i, j, new(big.Float).SetMantExp(big.NewFloat(d), shift))
			}
		}
	}
	if shift > 0 && underflows(a, T(down)) {
		return c.redoSmall(ctx, dst, a, p)
	}
	return nil
}

// redoSmall recomputes the distances that lost digits by scaling down. That loss is
// far below one rounding of 1, so it matters only where |d| + P < 1. Then the
// reweighted arcs of the path are below 1 too, and those can be closed unscaled.
func (c blockCloser[T]) redoSmall(ctx context.Context, dst, a raw.MatrixOf[T], p *cycles.Distances) error {
	potential := roundPotentials(p, a.Rows, 0)
	if slices.Min(potential) <= -1 {
		return nil
	}
	small, err := Allocate[T](a.Rows, a.Cols)
	if err != nil {
		return err
	}
	reweight(small, a, 1, potential, 1)
	if err := c.close(ctx, small); err != nil {
		return err
	}
	for i, start := range potential {
		row, arcs := dst.Row(i), a.Row(i)
		for j, r := range small.Row(i) {
			if r < 1 {
				row[j] = min(T(float64(r)+(potential[j]-start)), arcs[j]+0)
			}
		}
	}
	return nil
}

// roundPotentials returns the n potentials times 2^scale.
func roundPotentials(p *cycles.Distances, n, scale int) []float64 {
	potential := make([]float64, n)
	for v := range potential {
		potential[v] = p.Float(v, scale)
	}
	return potential
}

// reweight sets dst to the arcs of a, times scale and made non-negative by the
// potentials. It leaves out those that then reach the limit.
func reweight[T raw.Element](dst, a raw.MatrixOf[T], scale float64, potential []float64, limit T) {
	for i, start := range potential {
		row := dst.Row(i)
		for j, w := range a.Row(i) {
			row[j] = T(max(0, float64(w)*scale+(start-potential[j])))
			if row[j] >= limit {
				row[j] = raw.InfOf[T]()
			}
		}
	}
}

// underflows reports whether a weight loses digits when multiplied by a power of two.
func underflows[T raw.Element](a raw.MatrixOf[T], scale T) bool {
	for i := range a.Rows {
		if slices.ContainsFunc(a.Row(i), func(w T) bool { return w*scale/scale != w }) {
			return true
		}
	}
	return false
}

// scaleDownBits returns by how many bits to scale a down. A reweighted path weighs at
// most 2n times the largest weight, and must stay clear of largestInFloatLeaf.
func scaleDownBits[T raw.Element](a raw.MatrixOf[T]) int {
	w := scan(a)
	if w.Empty() {
		return 0
	}
	_, weightBits := math.Frexp(max(-float64(w.Low), float64(w.High)))
	_, growthBits := math.Frexp(512 * float64(a.Rows)) // 2n, times 64 for that limit, times 4 to spare
	rangeBits := 1024
	if element.Size[T]() == 4 {
		rangeBits = 128
	}
	return max(0, weightBits+growthBits-rangeBits)
}
