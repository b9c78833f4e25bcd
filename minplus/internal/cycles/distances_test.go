package cycles

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/tropical/tropical/minplus/internal/element"
)

// The quick conversions of 128-bit numerators must agree with package big, digit for digit.
func TestDistancesConvertAsBigDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(21, 4))
	for range 300 {
		d := &Distances{den: max(1, random.Int64()>>random.IntN(64)), unit: -random.IntN(2) * random.IntN(200)}
		var want []*big.Rat
		for range 40 {
			// Few bits, far apart, give ties in rounding and common factors.
			x := new(big.Int)
			for range random.IntN(4) {
				term := math.Ldexp(float64(random.Int64N(1<<random.IntN(53))), random.IntN(70))
				whole, _ := big.NewFloat(term * float64(1-2*random.IntN(2))).Int(nil)
				if exact, _ := new(big.Float).SetInt(whole).Float64(); element.FromFloat(exact) != element.FromBig(whole) {
					t.Fatalf("%v converts to %v", exact, element.FromFloat(exact).Int(new(big.Int)))
				}
				x.Add(x, whole)
			}
			if factor := big.NewInt(d.den); x.BitLen()+factor.BitLen() < 124 && random.IntN(2) == 0 {
				x.Mul(x, factor)
			}
			d.fixed = append(d.fixed, element.FromBig(x))
			want = append(want, new(big.Rat).SetFrac(x, new(big.Int).Lsh(big.NewInt(d.den), uint(-d.unit))))
		}
		got, err := d.Rats(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for v, w := range want {
			if nearest, _ := w.Float64(); got[v].String() != w.String() || d.Float(v, 0) != nearest {
				t.Fatalf("got %v and %v, want %v and %v", got[v], d.Float(v, 0), w, nearest)
			}
			// The numbers share storage, but a change to one must not reach the next.
			got[v].Mul(got[v], big.NewRat(math.MaxInt64, math.MaxInt64-1))
		}
	}
	if one.String() != "1/1" {
		t.Errorf("the template has become %v", one)
	}
}
