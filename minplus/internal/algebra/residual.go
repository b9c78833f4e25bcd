package algebra

import (
	"math"
	"math/big"
	"slices"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// This file finds the principal solution of a ⊗ x = b: the least x with a ⊗ x ≥ b
// (Cuninghame-Green, Minimax Algebra, 1979).
//
// That inequality says a(i, j) + x[j] ≥ b[i] for every i and j. So each finite a(i, j) puts the
// lower bound b[i] − a(i, j) on x[j], and x[j] is the greatest of its bounds. The equation holds
// if in each row i some a(i, j) + x[j] equals b[i].

// Residuate returns the principal solution of a ⊗ x = b, and whether it solves the system.
func Residuate[T raw.Element](a raw.MatrixOf[T], b []T) (x []T, solves bool, err error) {
	if err := CheckRightSide(a.Rows, a.Cols, len(b)); err != nil {
		return nil, false, err
	}
	if element.IsFloat[T]() {
		return residuateFloats(a, b)
	}
	x, ok := residuateWithVectors(a, b)
	if !ok {
		if x, err = residuateIntegers(a, b); err != nil {
			return nil, false, err
		}
	}
	return x, attainsAll(a, x, b), nil
}

// residuateWithVectors finds the principal solution in integers on vector instructions, as
// the negative of (−b) ⊗ a. It gives up unless b is finite, and every b[i] and every
// a(i, j) − b[i] is in range with either sign.
func residuateWithVectors[T raw.Element](a raw.MatrixOf[T], b []T) (x []T, ok bool) {
	const minCols = 16 // shorter rows are quicker without vectors
	if a.Cols < minCols {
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
		canNegate := -inf < want && want < inf && -inf < least
		if !leastFits || !greatestFits || !canNegate {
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

// residuateIntegers finds the principal solution for any integers.
func residuateIntegers[T raw.Element](a raw.MatrixOf[T], b []T) (x []T, err error) {
	bounds := slices.Repeat([]int64{math.MinInt64}, a.Cols)
	for i, want := range b {
		raiseBounds(bounds, a.Row(i), want)
	}
	x = make([]T, a.Cols)
	for j, bound := range bounds {
		switch isExtreme := bound == math.MinInt64 || bound == math.MaxInt64; {
		case !isExtreme && element.Holds[T](bound):
			x[j] = T(bound)
		case isExtreme && element.Size[T]() < 8: // only ±∞ gets so far
			x[j] = raw.InfOf[T]()
		default:
			if x[j], err = residuateExactly(a, b, j); err != nil {
				return nil, err
			}
		}
	}
	return x, nil
}

// raiseBounds applies the bounds from one row of a, whose entry in b is want. The ends of
// int64 stand for ±∞, and for any difference that lies beyond them.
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

// residuateExactly finds an x[j] that the quicker loops have left at or beyond an end of the
// range. It is Inf, an overflow, or the least int64.
func residuateExactly[T raw.Element](a raw.MatrixOf[T], b []T, j int) (T, error) {
	inf := raw.InfOf[T]()
	var greatest *big.Float
	for i, want := range b {
		w := a.Row(i)[j]
		if w == inf {
			continue
		}
		if want == inf {
			return inf, nil
		}
		d := exact(want)
		if d.Sub(d, exact(w)); greatest == nil || d.Cmp(greatest) > 0 {
			greatest = d
		}
	}
	if greatest == nil {
		return inf, nil
	}
	if v, accuracy := greatest.Int64(); !element.IsFloat[T]() && accuracy == big.Exact && element.Holds[T](v) {
		return T(v), nil
	}
	return 0, Overflow[T](j, 0, greatest)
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
