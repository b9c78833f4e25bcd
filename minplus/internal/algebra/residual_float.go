package algebra

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// residuateFloats is [Residuate] for floats, where a ⊗ x means the product with rounded sums.
//
// Rounding preserves order, so there is still a least x with a ⊗ x ≥ b, and it solves the system
// if any vector does. But it may hold 3.9999999999999996 where a user expects 4, since 1 plus
// either rounds to 5. So the plain differences b[i] − a(i, j) are tried first, and the least
// vector is returned only if it solves the system and they do not.
func residuateFloats[T raw.Element](a raw.MatrixOf[T], b []T) (x []T, solves bool, err error) {
	if err := cmp.Or(CheckValues(a, "a"), CheckValues(Column(b), "b")); err != nil {
		return nil, false, err
	}
	inf := raw.InfOf[T]()
	x = slices.Repeat([]T{-inf}, a.Cols)
	binding := make([]int, a.Cols) // the row whose bound on x[j] is greatest
	for i, want := range b {
		for j, w := range a.Row(i) {
			if w == inf {
				continue
			}
			d := want - w
			if w+d < want && d != -inf {
				d = nextUp(d) // the difference was rounded down too far
			}
			if d > x[j] {
				x[j], binding[j] = d, i
			}
		}
	}
	for j, v := range x {
		if v == inf || v == -inf {
			if x[j], err = residuateExactly(a, b, j); err != nil {
				return nil, false, err
			}
		}
	}
	if attainsAll(a, x, b) {
		return x, true, nil
	}
	if least := leastFloats(a, b, x, binding); attainsAll(a, least, b) {
		return least, true, nil
	}
	return x, false, nil
}

// leastFloats returns the least vector with a ⊗ x ≥ b, given another such vector x. It
// starts each entry from its binding row, so that few other rows need the slow leastAddend.
func leastFloats[T raw.Element](a raw.MatrixOf[T], b, x []T, binding []int) []T {
	least := slices.Clone(x)
	for j, i := range binding {
		if x[j] != raw.InfOf[T]() {
			least[j] = leastAddend(a.Row(i)[j], b[i])
		}
	}
	for i, want := range b {
		for j, w := range a.Row(i) {
			if w+least[j] < want {
				least[j] = leastAddend(w, want)
			}
		}
	}
	return least
}

// leastAddend returns the least finite x for which w + x rounds to want or more.
// There must be one. It bisects the float64s by rank. The rank of a positive float is its
// bits, read as an integer, and that of a negative float is minus the rank of its magnitude.
func leastAddend[T raw.Element](w, want T) T {
	const infinity = 0x7FF << 52 // the rank of +Inf
	float := func(rank int64) T {
		return T(math.Copysign(math.Float64frombits(uint64(max(rank, -rank))), float64(rank)))
	}
	// Invariant: float(low) is too small, and float(high) is not.
	low, high := int64(-infinity), int64(infinity)
	for low+1 < high {
		if middle := low + int64(uint64(high-low)/2); w+float(middle) < want {
			low = middle
		} else {
			high = middle
		}
	}
	return float(high) + 0
}

func nextUp[T raw.Element](v T) T {
	if element.Size[T]() == 4 {
		return T(math.Nextafter32(float32(v), float32(math.Inf(1))))
	}
	return T(math.Nextafter(float64(v), math.Inf(1)))
}
