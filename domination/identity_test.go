package domination

import (
	"math/big"
	"slices"
	"testing"
	"time"
)

// In these rules no two labels make the same move, so no entry is dropped.
func TestFingerprintsAreThoseOfTheFactorsAsBuilt(t *testing.T) {
	negative := Rule{"x", []Label{{Cost: -3, Needs: AtLeast(1)}, {Cost: 2, Gives: 1}}}
	for _, rule := range []Rule{TwoDomination(), TotalDomination(), IndependentDomination(), negative} {
		for _, graph := range []Graph{Cylinder, Torus} {
			transfer, err := NewTransfer(t.Context(), Problem{rule, graph, 4})
			if err != nil {
				t.Fatal(err)
			}
			matrix, err := transfer.Factored(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			power := func(base *big.Int, k int) *big.Int { return new(big.Int).Exp(base, big.NewInt(int64(k)), modulus) }
			for row, factor := range matrix.Factors() {
				want := new(big.Int)
				for e := range factor.All() {
					term := power(pointX, e.Row)
					want.Add(want, term.Mul(term, power(pointY, e.Col)).Mul(term, power(pointZ, int(e.Value))))
				}
				if got := transfer.fingerprint(row); got.Cmp(want.Mod(want, modulus)) != 0 {
					t.Errorf("%s, factor %d: got %v, want %v", transfer.problem.Name(0), row, got, want)
				}
			}
			rows := transfer.Representatives()
			usual := transfer.identity(rows)
			if slices.Reverse(rows); transfer.identity(rows) == usual {
				t.Error("the order of the rows does not count")
			}
		}
	}
}

func TestAnExtrapolationSaysSoAndCountsExactly(t *testing.T) {
	for _, c := range []struct {
		mostEntries float64
		measured    int
	}{{1e9, 8}, {1000, 5}, {0, 1}} {
		cost, err := estimate(t.Context(), Problem{M: 8}, Options{}, c.mostEntries)
		if err != nil || cost.MeasuredM != c.measured || cost.States != 1386 || cost.Stripes != 12 || cost.Memory < 64*1386 {
			t.Errorf("up to %g entries: got %+v (%v)", c.mostEntries, cost, err)
		}
	}
}

func TestTheTypicalStripeIgnoresASlowStart(t *testing.T) {
	if typical, slowStart := typicalStripe([]time.Duration{25, 31, 35, 41, 45, 51, 55, 61}, 2); typical != 10 || slowStart != 21 {
		t.Errorf("got %d and %d, want 10 and 21", typical, slowStart)
	}
}
