package element

import (
	"math"
	"math/big"
	"testing"
)

// edges returns the values within 1 of zero, and of each power of two at which a
// word or its sign changes. Sums and differences of two still fit 128 bits.
func edges() (values []*big.Int) {
	for _, shift := range []uint{0, 32, 63, 64, 65, 96, 125} {
		for step := int64(-1); step <= 1; step++ {
			v := new(big.Int).Lsh(big.NewInt(1), shift)
			v.Add(v, big.NewInt(step))
			values = append(values, v, new(big.Int).Neg(v))
		}
	}
	return values
}

func exactly(x Int128) *big.Int { return x.Int(new(big.Int)) }

func TestInt128AgreesWithBigIntegers(t *testing.T) {
	for _, a := range edges() {
		x := FromBig(a)
		if got := exactly(x); got.Cmp(a) != 0 {
			t.Fatalf("%v comes back as %v", a, got)
		}
		if v, fits := x.Int64(); fits != a.IsInt64() || (fits && (v != a.Int64() || Widen(v) != x)) {
			t.Errorf("%v as an int64: got %d, %t", a, v, fits)
		}
		for _, b := range edges() {
			y := FromBig(b)
			if got := exactly(x.Add(y)); got.Cmp(new(big.Int).Add(a, b)) != 0 {
				t.Errorf("%v + %v = %v", a, b, got)
			}
			if got := exactly(x.Sub(y)); got.Cmp(new(big.Int).Sub(a, b)) != 0 {
				t.Errorf("%v − %v = %v", a, b, got)
			}
			if x.Less(y) != (a.Cmp(b) < 0) {
				t.Errorf("%v < %v is %t", a, b, x.Less(y))
			}
		}
	}
}

func TestInt128HoldsTheLongestPath(t *testing.T) {
	for _, arc := range []int64{math.MinInt64, math.MaxInt64} {
		sum := Widen(arc)
		for range 32 {
			sum = sum.Add(sum)
		}
		if want := new(big.Int).Lsh(big.NewInt(arc), 32); exactly(sum).Cmp(want) != 0 {
			t.Errorf("2³² arcs of %d weigh %v", arc, exactly(sum))
		}
	}
}
