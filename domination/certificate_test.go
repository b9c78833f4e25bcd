package domination_test

import (
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/domination/internal/proof"
	"github.com/tropical/tropical/minplus"
)

// oddRule has costs and offers of both signs, and needs that more neighbours can break.
func oddRule(random *rand.Rand) domination.Rule {
	rule, dearest := domination.Rule{Symbol: "f"}, []int{1, 3, 100}[random.IntN(3)]
	for range 2 {
		content := random.Uint32() | random.Uint32()
		rule.Labels = append(rule.Labels, domination.Label{
			Cost: random.IntN(2*dearest+1) - dearest, Gives: random.IntN(3) - 1,
			Needs: func(received int) bool { return content>>(received+4)&1 == 1 },
		})
	}
	return rule
}

// luckyCertificate tries random seeds, sheared ones too, and keeps the cheapest valid
// one for each residue. It is nil if a residue has none.
func luckyCertificate(random *rand.Rand, rule domination.Rule) []byte {
	modulus, period := 1+random.IntN(2), 1+random.IntN(2)
	word := func(length int) (digits string) {
		for range length {
			digits += string(rune('0' + random.IntN(len(rule.Labels))))
		}
		return digits
	}
	var parts []proof.Certificate
	for residue := range modulus {
		var best []proof.Bounds
		part, rest := proof.Certificate{}, 3+residue+2*random.IntN(2)
		for range 60 {
			repeat := word(modulus)
			row := proof.Row{Turn: random.IntN(5) - 2, Repeat: repeat, Rest: strings.Repeat(repeat, rest)[:rest-1] + word(1)}
			rows := slices.Repeat([]proof.Row{row}, 2)
			var seeds []proof.Seed
			for height := range period {
				seeds = append(seeds, proof.Seed{Top: rows[:1+height], Middle: rows[:period]})
			}
			b, err := proof.CheckSeeds(rule, proof.Cylinder, seeds)
			if err == nil && (best == nil || b[0].Upper.At(9, 9).Cmp(best[0].Upper.At(9, 9)) < 0) {
				best, part.Seeds = b, seeds
			}
		}
		if best == nil {
			return nil
		}
		part.Inner = [][]int{{1}, {2, 2}, {1, 3, 1}, {0, 1, 0}, {2, 0, 2}}[random.IntN(5)]
		part.Border = proof.BorderFor(part.Inner, max(len(part.Inner), 2+random.IntN(2)))
		parts = append(parts, part)
	}
	return proof.Format(parts)
}

func TestAnyCertificateOfAnyRuleTellsTheTruth(t *testing.T) {
	random, exact, loose := rand.New(rand.NewPCG(1, 2)), 0, 0
	for trial := range effort(5, 150) {
		rule := oddRule(random)
		opts := domination.Options{Certificate: luckyCertificate(random, rule)}
		if opts.Certificate == nil {
			continue
		}
		theorem, err := domination.Prove(t.Context(), rule, opts)
		if errors.Is(err, minplus.ErrNoPeriod) {
			continue
		}
		if err != nil {
			t.Fatalf("trial %d: %v", trial, err)
		}
		exact += len(theorem.ExactPart().Cases)
		loose += len(theorem.Cases) - len(theorem.ExactPart().Cases)
		for _, m := range []int{1, 2, 3, 4, 5, 6, 7, 40} {
			compareWithTubes(t, domination.Problem{Rule: rule, M: m}, opts, theorem)
		}
		if t.Failed() {
			t.Fatalf("trial %d: %v\n%s", trial, theorem, opts.Certificate)
		}
	}
	if exact < effort(1, 3) || loose < effort(1, 3) {
		t.Errorf("only %d exact cases and %d others were tried", exact, loose)
	}
}

// compareWithTubes checks all that a certificate says of the short cycles of one m.
func compareWithTubes(t *testing.T, p domination.Problem, opts domination.Options, theorem *domination.Theorem) {
	var below, above *domination.Formula
	if p.M > 7 { // lower ones may need a sweep, which is slow for such rules
		below, above, _ = domination.SolveBounds(t.Context(), p, opts) // nil for a rule without a period
	}
	for n := int64(3); n <= 5; n++ {
		tube := domination.Problem{Rule: p.Rule, Graph: domination.Tube, M: int(n)}
		truth, err := domination.Value(t.Context(), tube, int64(p.M), domination.Options{Method: domination.Sweep})
		if lower, upper, ok := stated(theorem, int64(p.M), n); ok && (err != nil || truth < lower || truth > upper) {
			t.Errorf("%s = %d, %v, but the theorem says from %d to %d", p.Name(n), truth, err, lower, upper)
		}
		if err != nil || p.M < 7 {
			continue
		}
		if lower, upper, err := domination.Bounds(t.Context(), p, n, opts); err != nil || truth < lower || truth > upper {
			t.Errorf("%s = %d, but the bounds are %d and %d, %v", p.Name(n), truth, lower, upper, err)
		}
		if below != nil && (truth < must(below.At(n)) || truth > must(above.At(n))) {
			t.Errorf("%s = %d, but the formulas are %v and %v", p.Name(n), truth, below, above)
		}
	}
}

func TestARuleChangedAfterACallLeavesNoTrace(t *testing.T) {
	must(domination.Value(t.Context(), domination.Problem{Rule: domination.RomanDomination(), M: 30}, 30, auto))
	reused := domination.TwoDomination()
	must(domination.Value(t.Context(), domination.Problem{Rule: reused, M: 30}, 30, auto))
	reused.Labels[1].Cost = 0
	if value, err := domination.Value(t.Context(), domination.Problem{M: 50}, 61, auto); err != nil || value != 1065 {
		t.Errorf("got %d, %v; want 1065", value, err)
	}
}

func TestAGivenCertificateIsCheckedOnSmallGraphsToo(t *testing.T) {
	opts := domination.Options{Certificate: []byte("no certificate")}
	if _, err := domination.Solve(t.Context(), domination.Problem{M: 5}, opts); !errors.Is(err, domination.ErrInvalid) {
		t.Errorf("got %v", err)
	}
}

// ErrGap sends the user to SolveBounds, which needs bounds for every residue of n.
func TestACertificateThatLacksAResidueLeavesNoGapInAFormula(t *testing.T) {
	if !long() { // a refusal looks for what would fit, which takes a while
		t.Skip("set TROPICAL_LONG=1")
	}
	parts := must(proof.Parse(must(os.ReadFile("certificates/2dom.json"))))
	parts[0].Border = []int{3, 2, 1} // too low for the bounds to meet
	for count, wantGap := range map[int]bool{1: false, len(parts): true} {
		p, opts := domination.Problem{M: 99}, domination.Options{Certificate: proof.Format(parts[:count])}
		_, err := domination.Solve(t.Context(), p, opts)
		_, _, boundsErr := domination.SolveBounds(t.Context(), p, opts)
		if !errors.Is(err, minplus.ErrMemory) || errors.Is(err, domination.ErrGap) != wantGap || (boundsErr == nil) != wantGap {
			t.Errorf("with %d parts: got %v, and for the bounds %v", count, err, boundsErr)
		}
	}
}

func TestRefusalsNameTheProof(t *testing.T) {
	p := domination.Problem{M: 100}
	for want, opts := range map[string]domination.Options{
		"a proof answers it with method auto":                          {Method: domination.Sweep},
		"a proof answers it without a checkpoint":                      {Checkpoint: t.TempDir()},
		"a proof answers it with method auto and without a checkpoint": {Method: domination.Prune, Checkpoint: t.TempDir()},
	} {
		_, valueErr := domination.Value(t.Context(), p, 100, opts)
		_, formulaErr := domination.Solve(t.Context(), p, opts)
		for _, err := range []error{valueErr, formulaErr} {
			if !errors.Is(err, minplus.ErrMemory) || !strings.HasSuffix(err.Error(), want) {
				t.Errorf("got %v; want %s", err, want)
			}
		}
	}
}
