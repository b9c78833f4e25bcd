package domination_test

import (
	"bytes"
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus"
)

func TestTheoremsAgreeWithEveryOtherWay(t *testing.T) {
	rules := []domination.Rule{domination.TwoDomination()}
	if long() { // these take seconds to check
		rules = append(rules, domination.RomanDomination(), domination.Domination(), domination.ItalianDomination(),
			domination.IndependentDomination(), domination.DoubleRomanDomination())
	}
	for _, rule := range rules {
		t.Run(rule.Symbol, func(t *testing.T) {
			theorem := must(domination.Prove(t.Context(), rule, auto))
			compareWithMatrices(t, rule, theorem)
			compareWithLargeCylinders(t, rule, theorem)
		})
	}
}

// stated evaluates a theorem as a reader would.
func stated(theorem *domination.Theorem, m, n int64) (lower, upper int64, ok bool) {
	at := func(e domination.Expression) int64 {
		sum := e.MN*m*n + e.M*m + e.N*n + e.Constant
		if sum%e.Divisor > 0 {
			return sum/e.Divisor + 1
		}
		return sum / e.Divisor
	}
	for _, c := range theorem.Cases {
		isNegative := func(e domination.Expression) bool { return at(e) < 0 }
		if int(n)%c.Modulus != c.Residue || m < int64(c.MinM) || n < int64(c.MinN) {
			continue
		}
		if (m-int64(c.MinM))%int64(max(1, c.StepM)) != 0 || slices.ContainsFunc(c.Conditions, isNegative) {
			continue
		}
		var add int64
		for _, e := range c.Exceptions {
			if e.N == int(n) && slices.Contains(e.Residues, int(m)%e.Modulus) {
				add = e.Add
			}
		}
		return at(c.Lower) + add, at(c.Upper) + add, true
	}
	return 0, 0, false
}

func compareWithMatrices(t *testing.T, rule domination.Rule, theorem *domination.Theorem) {
	matrixOnly := domination.Options{Method: domination.Prune}
	compared := 0
	lowest := slices.MinFunc(theorem.Cases, func(a, b domination.Case) int { return a.MinM - b.MinM }).MinM
	compare := func(m, n, value int64) {
		if lower, upper, ok := stated(theorem, m, n); ok {
			compared++
			if value < lower || value > upper {
				t.Errorf("%s(P_%d □ C_%d) = %d, but the theorem says from %d to %d", rule.Symbol, m, n, value, lower, upper)
			}
		}
	}
	mostStates := effort[int](4e3, 330e3)
	if rule.Symbol == "i" || rule.Symbol == "γdR" { // these prune more slowly
		mostStates = min(mostStates, 70e3)
	}
	for _, graph := range []domination.Graph{domination.Cylinder, domination.Tube} {
		for side := map[domination.Graph]int{domination.Cylinder: lowest, domination.Tube: 3}[graph]; ; side++ {
			p := domination.Problem{Rule: rule, Graph: graph, M: side}
			states := must(domination.NewTransfer(t.Context(), p)).States()
			if graph == domination.Tube {
				states /= 10 // one vector is enough
			}
			if states > mostStates {
				break
			}
			f := must(domination.Solve(t.Context(), p, matrixOnly))
			for length := int64(3); length < 200; length++ {
				if graph == domination.Tube {
					compare(length, int64(side), must(f.At(length)))
				} else {
					compare(int64(side), length, must(f.At(length)))
				}
			}
		}
	}
	if compared < 100 {
		t.Errorf("%s: only %d values were compared", rule.Symbol, compared)
	}
}

func TestTheoremsAreStated(t *testing.T) {
	theorem := must(domination.Prove(t.Context(), domination.Rule{}, auto))
	want := `\begin{aligned}
  & \gamma_2(P_m \mathbin{\square} C_n) = \left\lceil \frac{(m + 2)n}{3} + \frac{r(m - 7)}{6} \right\rceil \\
  & \qquad \text{for } m \ge 8 \text{ and } n \ge 3, \text{ where } r = n \bmod 3 \\
  & \qquad \text{but 1 more if } n = 5 \text{ and } m \equiv 0 \pmod{2}
\end{aligned}`
	if got := theorem.LaTeX(`\gamma_2`); got != want {
		t.Errorf("got %s", got)
	}
}

func TestATheoremWithSeveralCasesIsStated(t *testing.T) {
	if !long() {
		t.Skip("set TROPICAL_LONG=1")
	}
	roman := must(domination.Prove(t.Context(), domination.RomanDomination(), auto))
	want := `γR(P_m □ C_n) = 2(m + 1)n/5
  for m ≥ 4 and n ≥ 5 with n ≡ 0 (mod 5)
γR(P_m □ C_n) = ⌈2(m + 1)n/5 + 2(2m − 3)/15⌉
  for m ≥ 6 and n ≥ 6 with n ≡ 1 (mod 5)
  but 1 less if n = 6 and m ≡ 1, 2 (mod 3)
γR(P_m □ C_n) = 2(m + 1)n/5 + (m + 1)/5
  for m ≥ 5 and n ≥ 7 with n ≡ 2 (mod 5)`
	if got := roman.ExactPart().String(); got != want || !strings.Contains(roman.String(), "C_n) ≤ ") {
		t.Errorf("got %s", roman)
	}
}

func TestExpressionsAreWrittenInLowestTerms(t *testing.T) {
	for want, e := range map[string]domination.Expression{
		"0": {}, "−mn + 1": {MN: -1, Constant: 1, Divisor: 1}, "⌈n/2 − 3m⌉": {M: -6, N: 1, Divisor: 2},
		"⌈−2(m − 3)n/3 − 1/3⌉": {MN: -2, N: 6, Constant: -1, Divisor: 3},
	} {
		made := domination.Theorem{Symbol: "f", Cases: []domination.Case{{Modulus: 1, MinM: 1, MinN: 3, Exact: true, Upper: e}}}
		if got := made.String(); got != "f(P_m □ C_n) = "+want+"\n  for m ≥ 1 and n ≥ 3" {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func compareWithLargeCylinders(t *testing.T, rule domination.Rule, theorem *domination.Theorem) {
	for _, m := range effort([]int64{41}, []int64{40, 41, 1e6 + 2}) {
		p := domination.Problem{Rule: rule, M: int(m)}
		below, above, err := domination.SolveBounds(t.Context(), p, auto)
		if err != nil || (below == above) != (len(theorem.ExactPart().Cases) == len(theorem.Cases)) {
			t.Fatalf("%s: %v and %v, %v", p.Name(0), below, above, err)
		}
		for _, n := range []int64{3, 4, 5, 6, 7, 8, 9, 40, 41, 42, 43, 44, 1e9 + 1} {
			lower, upper, err := domination.Bounds(t.Context(), p, n, auto)
			if err != nil || lower > upper || lower < must(below.At(n)) || upper > must(above.At(n)) {
				t.Fatalf("%s: %d and %d, %v; the formulas are %v and %v", p.Name(n), lower, upper, err, below, above)
			}
			certified := n >= 40 // a short cycle has its true value, which may be closer
			if certified && (upper != must(above.At(n)) || below.B == above.B && lower != must(below.At(n))) {
				t.Errorf("%s: %d and %d, but the formulas are %v and %v", p.Name(n), lower, upper, below, above)
			}
			if least, most, ok := stated(theorem, m, n); ok && (lower < least || upper > most || certified && lower != least) {
				t.Errorf("%s: %d and %d, but the theorem says %d and %d", p.Name(n), lower, upper, least, most)
			}
			checkValueAndSets(t, p, n, lower, upper)
		}
	}
}

func checkValueAndSets(t *testing.T, p domination.Problem, n, lower, upper int64) {
	t.Helper()
	if lower < upper && p.M > 40 { // a refusal looks for what would fit, which takes a while
		return
	}
	value, err := domination.Value(t.Context(), p, n, auto)
	if lower < upper {
		if !errors.Is(err, domination.ErrGap) || !errors.Is(err, minplus.ErrMemory) {
			t.Errorf("%s: the bounds differ, but the value is %d, %v", p.Name(n), value, err)
		}
		return
	}
	if err != nil || value != lower {
		t.Fatalf("%s = %d, %v; want %d", p.Name(n), value, err, lower)
	}
	if int64(p.M)*n > 1e4 || n < 20 {
		return
	}
	turned := domination.Problem{Rule: p.Rule, Graph: domination.Tube, M: int(n)}
	for _, set := range []*domination.Labelling{
		must(domination.Witness(t.Context(), p, n, auto)), must(domination.Witness(t.Context(), turned, int64(p.M), auto)),
	} {
		if cost := must(set.Verify()); cost != value {
			t.Errorf("%s = %d, but its set costs %d", p.Name(n), value, cost)
		}
	}
}

func TestCertifiedLimits(t *testing.T) {
	p := domination.Problem{M: 1e9}
	f := must(domination.Solve(t.Context(), p, auto))
	if f.N0 != 0 || must(f.At(5)) != 2e9+2 || must(f.At(3e9)) != (1e9+2)*1e9 {
		t.Errorf("got %+v", f)
	}
	_, valueErr := domination.Value(t.Context(), p, domination.MaxN, auto)
	_, _, boundsErr := domination.Bounds(t.Context(), p, domination.MaxN, auto)
	_, formulaErr := f.At(domination.MaxN)
	for _, err := range []error{valueErr, boundsErr, formulaErr} {
		if !errors.Is(err, minplus.ErrOverflow) {
			t.Errorf("beyond 64 bits: got %v", err)
		}
	}
	if _, err := domination.Solve(t.Context(), effort(domination.Problem{Graph: domination.Torus, M: 999}, domination.Problem{Rule: domination.RomanDomination(), M: 1000}), auto); !errors.Is(err, domination.ErrGap) {
		t.Errorf("bounds were taken for a formula: %v", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := domination.Value(cancelled, p, 1000, auto); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestCertificatesGoByBehaviour(t *testing.T) {
	renamed, impostor, dearer := domination.TwoDomination(), domination.TotalDomination(), domination.TwoDomination()
	renamed.Symbol, impostor.Symbol = "other", "γ2"
	dearer.Labels[0].Cost, dearer.Labels[1].Cost = 2, 9
	const m, n, size = 50, 61, 1065
	for want, rule := range map[int64]domination.Rule{size: renamed, 2*m*n + 7*size: dearer} {
		// The rounding that closes the gap for a cost of 1 cannot for a cost of 7.
		lower, upper, err := domination.Bounds(t.Context(), domination.Problem{Rule: rule, M: m}, n, auto)
		if err != nil || upper != want || lower > upper || lower <= upper-7 {
			t.Errorf("%s: got %d and %d, %v; want %d", rule.Symbol, lower, upper, err, want)
		}
	}
	if _, err := domination.Prove(t.Context(), impostor, auto); !errors.Is(err, domination.ErrNoCertificate) {
		t.Errorf("got %v", err)
	}
	if _, _, err := domination.Bounds(t.Context(), domination.Problem{Rule: impostor, M: m}, n, auto); !errors.Is(err, minplus.ErrMemory) {
		t.Errorf("got %v", err)
	}
}

func TestTamperedCertificates(t *testing.T) {
	data, p := must(os.ReadFile("certificates/2dom.json")), domination.Problem{M: 99}
	tampered := func(pairs ...string) domination.Options {
		changed := data
		for i := 0; i < len(pairs); i += 2 {
			changed = bytes.Replace(changed, []byte(pairs[i]), []byte(pairs[i+1]), 1)
		}
		return domination.Options{Certificate: changed}
	}
	if value := must(domination.Value(t.Context(), p, 99, tampered())); value != 3333 {
		t.Fatalf("got %d", value)
	}
	for _, opts := range []domination.Options{
		tampered(`"repeat": "110"`, `"repeat": "000"`), tampered(`"inner": [ `, `"inner": [ 1`), tampered("]", ""),
		{Certificate: []byte{}}, {Certificate: must(os.ReadFile("certificates/roman.json"))},
		{Certificate: slices.Concat(bytes.TrimRight(data, "]\r\n"), []byte(","), data[1:])},
	} {
		if _, err := domination.Value(t.Context(), p, 99, opts); !errors.Is(err, domination.ErrInvalid) {
			t.Errorf("got %v for\n%.200s", err, opts.Certificate)
		}
	}
	for _, opts := range []domination.Options{
		tampered(`"repeat": "110"`, `"repeat": "111"`), tampered("[ 3, 3, 3, 3, 2, 1 ]", "[ 3, 2, 1 ]"),
	} {
		lower, upper, err := domination.Bounds(t.Context(), p, 99, opts)
		if _, refusal := domination.Value(t.Context(), p, 99, opts); err != nil || lower > 3333 || upper < 3333 || !errors.Is(refusal, domination.ErrGap) {
			t.Errorf("got %d and %d, %v, and for the value %v", lower, upper, err, refusal)
		}
	}
}
