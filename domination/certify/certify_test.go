package certify_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"
	"testing"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/domination/certify"
)

// Each vertex outside a 3-dominating set has three neighbours in it.
func ExampleSearch() {
	ctx := context.Background()
	rule := domination.Rule{Symbol: "γ3", Labels: []domination.Label{{Needs: domination.AtLeast(3)}, {Cost: 1, Gives: 1}}}
	certificate, err := certify.Search(ctx, rule, certify.Options{Modulus: 2, Ring: 7, States: 500})
	if err != nil {
		log.Fatal(err)
	}
	theorem, err := domination.Prove(ctx, rule, domination.Options{Certificate: certificate})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(theorem)
	// Output:
	// γ3(P_m □ C_n) = ⌈mn/2 + r/2⌉
	//   for m ≥ 2 and n ≥ 3, where r = n mod 2
}

func TestSearchReproducesWhatIsShipped(t *testing.T) {
	for name, c := range map[string]struct {
		rule domination.Rule
		opts certify.Options
	}{
		"2dom":  {domination.TwoDomination(), certify.Options{}},
		"roman": {domination.RomanDomination(), certify.Options{Residues: []int{0, 1, 2}, Ring: 14, States: 40000}},
	} {
		if !long() {
			c.opts.Residues, c.opts.Ring, c.opts.Beam = []int{0}, 10, 300
			if name != "2dom" {
				continue
			}
		}
		found, err := certify.Search(t.Context(), c.rule, c.opts)
		if err != nil {
			t.Fatal(err)
		}
		shipped, err := os.ReadFile("../certificates/" + name + ".json")
		if err != nil {
			t.Fatal(err)
		}
		// Weights may differ with the processor's rounding, but the statement may not.
		got, want := prove(t, c.rule, found), prove(t, c.rule, bytes.ReplaceAll(shipped, []byte("\r"), nil))
		want.Cases = want.Cases[:len(got.Cases)]
		if got.String() != want.String() || len(got.ExactPart().Cases) < len(got.Cases) {
			t.Errorf("got\n%v\nwant\n%v", got, want)
		}
	}
}

func long() bool { return os.Getenv("TROPICAL_LONG") == "1" }

func TestSearchOnGridsAndTori(t *testing.T) {
	type search struct {
		opts certify.Options
		want string
	}
	searches := []search{
		{certify.Options{Graph: domination.Grid, Modulus: 3, Residues: []int{0}, Ring: 12, Beam: 500, States: 100}, "γ2(P_m □ P_n) ≤ (m + 2)n/3 + "},
		{certify.Options{Graph: domination.Torus, Modulus: 3, Residues: []int{0}, Ring: 6, Beam: 20}, "γ2(C_m □ C_n) = mn/3\n  for m ≥ 3 and n ≥ 6 with m ≡ 0 (mod 3) and n ≡ 0 (mod 3)\n"},
	}
	if long() {
		searches = append(searches,
			search{certify.Options{Graph: domination.Grid, Ring: 17, Beam: 8000}, "γ2(P_m □ P_n) = ⌊(m + 2)(n + 2)/3⌋ − 6\n"},
			search{certify.Options{Graph: domination.Torus, Residues: []int{2}, Ring: 8}, "= mn/3 + m/3\n  for m ≥ 4 and n ≥ 8 with m ≡ 1 (mod 3) and n ≡ 2 (mod 3) and n ≤ 2m"})
	}
	for _, s := range searches {
		found, err := certify.Search(t.Context(), domination.Rule{}, s.opts)
		if err != nil {
			t.Fatal(err)
		}
		if got := prove(t, domination.Rule{}, found).String(); !strings.Contains(got, s.want) {
			t.Errorf("got\n%s\nwant\n%s", got, s.want)
		}
	}
}

func prove(t *testing.T, rule domination.Rule, certificate []byte) *domination.Theorem {
	t.Helper()
	theorem, err := domination.Prove(t.Context(), rule, domination.Options{Certificate: certificate})
	if err != nil {
		t.Fatal(err)
	}
	return theorem
}

// These rules are not monotone, have negative costs, or count two things.
func TestOtherRulesGetTrueBounds(t *testing.T) {
	signed := domination.Rule{Symbol: "γs", Labels: []domination.Label{
		{Cost: -1, Gives: -1, Needs: domination.AtLeast(2)}, {Cost: 1, Gives: 1, Needs: domination.AtLeast(0)},
	}}
	rules := []domination.Rule{domination.IndependentDomination(), signed}
	if long() {
		rules = append(rules, domination.TotalDomination(), domination.TwoRainbowDomination())
	}
	for _, rule := range rules {
		found, err := certify.Search(t.Context(), rule, certify.Options{Modulus: 4, Residues: []int{0}, From: 4, Ring: 8, Beam: 100, States: 100})
		if err != nil {
			t.Fatal(rule.Symbol, err)
		}
		c := prove(t, rule, found).Cases[0]
		at := func(e domination.Expression, m, n int64) float64 {
			return float64(e.MN*m*n+e.M*m+e.N*n+e.Constant) / float64(e.Divisor)
		}
		for _, n := range []int64{4, 8} {
			f, err := domination.Solve(t.Context(), domination.Problem{Rule: rule, Graph: domination.Tube, M: int(n)}, domination.Options{})
			if err != nil {
				t.Fatal(err)
			}
			for m := int64(c.MinM); m < 60; m++ {
				if value, err := f.At(m); err != nil || float64(value) < at(c.Lower, m, n) || float64(value) >= at(c.Upper, m, n)+1 {
					t.Errorf("%s(P_%d □ C_%d) = %d, %v, against %+v", rule.Symbol, m, n, value, err, c)
				}
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, opts := range map[string]certify.Options{
		"modulus = 13": {Modulus: 13}, "ring = 22": {Ring: 22}, "beam = -1": {Beam: -1},
		"Graph(9)": {Graph: 9}, "residue = 3": {Residues: []int{3}}, "empty": {Residues: []int{}},
	} {
		if _, err := certify.Search(t.Context(), domination.Rule{}, opts); !errors.Is(err, domination.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := certify.Search(t.Context(), domination.Rule{Labels: make([]domination.Label, 8)}, certify.Options{}); !errors.Is(err, domination.ErrInvalid) {
		t.Errorf("8 labels: got %v", err)
	}
	hopeless := domination.Rule{Labels: []domination.Label{{Needs: domination.AtLeast(1)}}}
	if _, err := certify.Search(t.Context(), hopeless, certify.Options{}); !errors.Is(err, domination.ErrNoSet) {
		t.Errorf("no labelling: got %v", err)
	}
	if _, err := certify.Search(t.Context(), hopeless, certify.Options{Modulus: 2}); err == nil || !strings.Contains(err.Error(), "no seed") {
		t.Errorf("no seed: got %v", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := certify.Search(cancelled, domination.Rule{}, certify.Options{Modulus: 3}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
