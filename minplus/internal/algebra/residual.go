package algebra

import (
	"math"
	"math/big"
	"slices"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// Residuate returns the principal solution of a ⊗ x = b, and whether it solves
// the system (Cuninghame-Green, Minimax Algebra, 1979).
func Residuate[T raw.Element](a raw.MatrixOf[T], b []T) (x []T, solves bool, err error) {
	if err := checkRightSide(a.Rows, a.Cols, len(b)); err != nil {
		return nil, false, err
	}
	if element.IsFloat[T]() {
		return residuateFloats(a, b)
	}
	if x, ok := residuateByRows(a, b); ok {
		return x, attainsAll(a, x, b), nil
	}
	x = make([]T, a.Cols)
	for j, bound := range integerBounds(a, b) {
		if element.Holds[T](bound) && bound != math.MinInt64 {
			x[j] = T(bound)
			continue
		}
		x[j] = raw.InfOf[T]()
		if element.Size[T]() < 8 && (bound == math.MinInt64 || bound == math.MaxInt64) {
			continue // no difference of narrow integers reaches these
		}
		if value := exactBound(a, b, j); value != nil {
			v, accuracy := value.Int64()
			if accuracy != big.Exact || !element.Holds[T](v) {
				return nil, false, Overflow[T](j, 0, value)
			}
			x[j] = T(v)
		}
	}
	return x, attainsAll(a, x, b), nil
}

// residuateByRows finds the principal solution on vector instructions, as the
// negative of (−b) ⊗ a. It declines unless b is finite, and every b[i] and every
// a(i, j) − b[i] is in range with either sign.
func residuateByRows[T raw.Element](a raw.MatrixOf[T], b []T) (x []T, ok bool) {
	const leastWorthwhile = 16 // columns
	if a.Cols < leastWorthwhile {
		return nil, false
	}
	inf, weights := raw.InfOf[T](), scan(a)
	if weights.Empty() {
		return nil, false
	}
	x = make([]T, a.Cols)
	simd.FillRow(x, inf)
	for i, want := range b {
		least, leastFits := element.Add(weights.Low, -want)
		_, greatestFits := element.Add(weights.High, -want)
		if want == inf || want <= -inf || !leastFits || !greatestFits || least <= -inf {
			return nil, false
		}
		simd.Offset(simd.Best(), x, a.Row(i), -want, true)
	}
	for j, v := range x {
		if v != inf {
			x[j] = -v
		}
	}
	return x, true
}

// integerBounds is the principal solution, with the ends of int64 for ±∞ and for
// whatever lies beyond them.
func integerBounds[T raw.Element](a raw.MatrixOf[T], b []T) []int64 {
	bounds := slices.Repeat([]int64{math.MinInt64}, a.Cols)
	for i, want := range b {
		raiseBounds(bounds, a.Row(i), want)
	}
	return bounds
}

func raiseBounds[T raw.Element](bounds []int64, row []T, want T) {
	inf := raw.InfOf[T]()
	for j, w := range row[:len(bounds)] {
		if w == inf {
			continue
		}
		d := int64(want) - int64(w)
		if wrapped := element.Size[T]() == 8 && (d < int64(want)) != (w > 0); wrapped {
			d = math.MinInt64
			if w < 0 {
				d = math.MaxInt64
			}
		}
		if want == inf {
			d = math.MaxInt64
		}
		bounds[j] = max(bounds[j], d)
	}
}

// exactBound returns the greatest b[i] − a(i, j), or nil if x[j] is Inf.
func exactBound[T raw.Element](a raw.MatrixOf[T], b []T, j int) (bound *big.Float) {
	for i, want := range b {
		switch w := a.Row(i)[j]; {
		case w == raw.InfOf[T]():
		case want == raw.InfOf[T]():
			return nil
		default:
			d := exact(want)
			if d.Sub(d, exact(w)); bound == nil || d.Cmp(bound) > 0 {
				bound = d
			}
		}
	}
	return bound
}

// attainsAll reports whether a ⊗ x, known to be at least b, equals it. The product
// itself could overflow where it misses b, so it is not formed.
func attainsAll[T raw.Element](a raw.MatrixOf[T], x, b []T) bool {
	for i, want := range b {
		if want != raw.InfOf[T]() && !attains(a.Row(i), x, want) {
			return false
		}
	}
	return true
}

func attains[T raw.Element](row, x []T, want T) bool {
	x = x[:len(row)]
	for j, w := range row {
		if w+x[j] == want && sumsTo(w, x[j], want) { // the first test spares a call
			return true
		}
	}
	return false
}
