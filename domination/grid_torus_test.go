package domination_test

import (
	"errors"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/domination/internal/proof"
	"github.com/tropical/tropical/minplus"
)

// byMatrix keeps every certificate out of a call.
var byMatrix = domination.Options{Method: domination.Prune}

// The formulas are those of Rao and Talon (arXiv:1810.12896), and of Gonçalves, Pinlou, Rao
// and Thomassé (2011).
func TestGridTheorems(t *testing.T) {
	type statement struct {
		rule    domination.Rule
		text    string
		tallest int // for the transfer matrices
	}
	cases := []statement{
		{domination.TwoDomination(), "γ2(P_m □ P_n) = ⌊(m + 2)(n + 2)/3⌋ − 6\n  for m ≥ 12 and n ≥ 12", 13},
		{domination.RomanDomination(), "γR(P_m □ P_n) = ⌊2(m + 1)(n + 1)/5 + 3/5⌋ − 1\n  for m ≥ 10 and n ≥ 10\n" +
			"  but 1 less if m ≡ 4 (mod 5) and n ≡ 4 (mod 5)", 14},
	}
	if long() {
		cases[0].tallest, cases[1].tallest = 15, 16
		cases = append(cases, statement{domination.Domination(), "γ(P_m □ P_n) = ⌊(m + 2)(n + 2)/5⌋ − 4\n  for m ≥ 22 and n ≥ 22", 0})
	}
	for _, c := range cases {
		theorem := must(domination.ProveOn(t.Context(), c.rule, domination.Grid, auto))
		if theorem.String() != c.text {
			t.Errorf("got\n%v\nwant\n%s", theorem, c.text)
		}
		for m := 12; m <= c.tallest; m++ {
			p := domination.Problem{Rule: c.rule, Graph: domination.Grid, M: m}
			compareWithFormula(t, theorem, must(domination.Solve(t.Context(), p, byMatrix)))
		}
		for m := 31; m < 36; m++ {
			for n := int64(40); n < 45; n++ {
				checkUpperSet(t, theorem, domination.Problem{Rule: c.rule, Graph: domination.Grid, M: m}, n, auto)
			}
		}
	}
}

// compareWithFormula compares a theorem with the values for one m, both ways round.
func compareWithFormula(t *testing.T, theorem *domination.Theorem, f *domination.Formula) (compared int) {
	t.Helper()
	m := int64(f.Problem.M)
	for n := int64(3); n < 120; n++ {
		for _, size := range [][2]int64{{m, n}, {n, m}} {
			lower, upper, ok := stated(theorem, size[0], size[1])
			if !ok {
				continue
			}
			compared++
			if value, err := f.At(n); err != nil || value < lower || value > upper {
				t.Fatalf("%s = %d, %v, but the theorem says from %d to %d:\n%v", f.Problem.Name(n), value, err, lower, upper, theorem)
			}
		}
	}
	return compared
}

// checkUpperSet checks that the bounds for one graph are at least as close as the theorem's,
// and that a set attains the upper one.
func checkUpperSet(t *testing.T, theorem *domination.Theorem, p domination.Problem, n int64, opts domination.Options) (lower, upper int64) {
	t.Helper()
	lower, upper, err := domination.Bounds(t.Context(), p, n, opts)
	if err != nil {
		t.Fatalf("%s: %v", p.Name(n), err)
	}
	if least, most, ok := stated(theorem, int64(p.M), n); ok && (lower < least || upper > most) {
		t.Errorf("%s: %d and %d, but the theorem says %d and %d", p.Name(n), lower, upper, least, most)
	}
	if cost := must(must(domination.UpperWitness(t.Context(), p, n, opts)).Verify()); cost != upper {
		t.Errorf("%s ≤ %d, but its set costs %d", p.Name(n), upper, cost)
	}
	return lower, upper
}

// observedTorus returns γ2(C_m □ C_n) for m ≤ n ≤ 2m as the transfer matrices find it, and
// whether the inner strip proves that.
func observedTorus(m, n int64) (value int64, proved bool) {
	excess := [3][3]int64{{0, m, m}, {n, n + 1, m}, {n, n, n}}[m%3][n%3]
	return (m*n + excess) / 3, m%3 == 2 || n%3 == 2 || excess == 0
}

func TestTori(t *testing.T) {
	theorem := must(domination.ProveOn(t.Context(), domination.Rule{}, domination.Torus, auto))
	for m := 3; m <= effort(8, 12); m++ {
		f := must(domination.Solve(t.Context(), domination.Problem{Graph: domination.Torus, M: m}, byMatrix))
		if compareWithFormula(t, theorem, f) < 50 && m > 6 {
			t.Errorf("the theorem says little about m = %d", m)
		}
	}
	for m := int64(13); m < 19; m++ {
		for n := m; n <= 3*m; n++ {
			lower, upper := checkUpperSet(t, theorem, domination.Problem{Graph: domination.Torus, M: int(m)}, n, auto)
			if want, proved := observedTorus(m, n); n <= 2*m && (upper != want || proved && lower != want) {
				t.Errorf("C_%d □ C_%d: got %d and %d, want %d", m, n, lower, upper, want)
			}
			if l, u := checkUpperSet(t, theorem, domination.Problem{Graph: domination.Torus, M: int(n)}, m, auto); l != lower || u != upper {
				t.Errorf("C_%d □ C_%d has %d and %d, but the other way round %d and %d", m, n, lower, upper, l, u)
			}
		}
	}
	huge := domination.Problem{Graph: domination.Torus, M: 999}
	_, valueErr := domination.Value(t.Context(), huge, 1000, auto)
	_, setErr := domination.Witness(t.Context(), huge, 1000, auto)
	if !errors.Is(valueErr, domination.ErrGap) || !errors.Is(setErr, domination.ErrGap) {
		t.Errorf("a conjecture was taken for a value: %v, %v", valueErr, setErr)
	}
}

func TestDominationOfTori(t *testing.T) {
	if !long() {
		t.Skip("set TROPICAL_LONG=1")
	}
	rule := domination.Domination()
	theorem := must(domination.ProveOn(t.Context(), rule, domination.Torus, auto))
	for m := 10; m <= 11; m++ {
		p := domination.Problem{Rule: rule, Graph: domination.Torus, M: m}
		if compareWithFormula(t, theorem, must(domination.Solve(t.Context(), p, byMatrix))) < 20 {
			t.Errorf("the theorem says little about m = %d", m)
		}
		for n := int64(50); n < 55; n++ {
			p.M = m + 40
			if _, _, ok := stated(theorem, int64(p.M), n); ok {
				checkUpperSet(t, theorem, p, n, auto)
			}
		}
	}
}

func TestTheFormulaOfATallGrid(t *testing.T) {
	f := must(domination.Solve(t.Context(), domination.Problem{Graph: domination.Grid, M: 1000}, auto))
	for n := int64(1); n <= 13; n++ {
		want := must(domination.Value(t.Context(), domination.Problem{Graph: domination.Grid, M: int(n)}, 1000, byMatrix))
		if got := must(f.At(n)); got != want {
			t.Errorf("n = %d: got %d, want %d", n, got, want)
		}
	}
}

// mutate changes one number of a certificate, or one label of a seed.
func mutate(random *rand.Rand, data []byte) []byte {
	patterns := []string{`"(?:lead|repeat|rest)": "(\d+)`, `"turn": (-?\d)`, `"(?:height|period|scale)": (\d+)|[\[,] (\d+)`}
	matches := regexp.MustCompile(patterns[random.IntN(3)]).FindAllSubmatchIndex(data, -1)
	match := slices.DeleteFunc(matches[random.IntN(len(matches))], func(i int) bool { return i < 0 })
	start, end := match[2], match[3]
	if data[start-1] == '"' {
		changed := slices.Clone(data)
		changed[start+random.IntN(end-start)] ^= 1
		return changed
	}
	number := must(strconv.Atoi(string(data[start:end]))) + []int{-3, -2, -1, 1, 2}[random.IntN(5)]
	return slices.Concat(data[:start], []byte(strconv.Itoa(number)), data[end:])
}

func TestMutatedGridsAndToriNeverGiveAWrongValue(t *testing.T) {
	for graph, heights := range map[domination.Graph][]int{domination.Grid: effort([]int{12}, []int{12, 13}), domination.Torus: {6, 7, 8}} {
		random := rand.New(rand.NewPCG(11, 12))
		var truths []*domination.Formula
		for _, m := range heights {
			truths = append(truths, must(domination.Solve(t.Context(), domination.Problem{Graph: graph, M: m}, byMatrix)))
		}
		data := must(os.ReadFile("certificates/" + graph.String() + "/2dom.json"))
		original, rejected, weaker := must(domination.Prove(t.Context(), domination.Rule{}, domination.Options{Certificate: data})), 0, 0
		for range effort(8, 100) {
			opts := domination.Options{Certificate: mutate(random, data)}
			theorem, err := domination.Prove(t.Context(), domination.Rule{}, opts)
			if errors.Is(err, domination.ErrInvalid) {
				rejected++
				continue
			}
			if err != nil {
				t.Fatalf("%v for\n%s", err, opts.Certificate)
			}
			if len(theorem.ExactPart().Cases) < len(original.ExactPart().Cases) {
				weaker++
			}
			for _, f := range truths {
				compareWithFormula(t, theorem, f)
				checkUpperSet(t, theorem, f.Problem, 14+random.Int64N(6), opts)
			}
		}
		t.Logf("%v: %d were rejected, and %d were weaker", graph, rejected, weaker)
		if rejected == 0 || weaker == 0 {
			t.Errorf("%v: %d were rejected, and %d were weaker", graph, rejected, weaker)
		}
	}
}

// uniformCertificate has a seed with one label everywhere, and a random frame or strip. It is
// nil if the rule allows no such seed.
func uniformCertificate(random *rand.Rand, rule domination.Rule, graph proof.Graph) []byte {
	for _, label := range []string{"0", "1"} {
		period := 1 + random.IntN(3)
		rows := slices.Repeat([]proof.Row{{Repeat: strings.Repeat(label, period), Rest: strings.Repeat(label, 3+random.IntN(3))}}, 3)
		c := proof.Certificate{Graph: graph, Seeds: []proof.Seed{{Top: rows[:1+random.IntN(3)], Middle: rows[:period]}}}
		if graph == proof.Grid {
			c.Frame = &proof.Frame{Height: 2 + random.IntN(2), Period: period, Scale: 1 + random.IntN(6), Prices: []int{random.IntN(5) - 2, random.IntN(5) - 2}}
		} else {
			c.Inner = []int{random.IntN(3), 1 + random.IntN(3), random.IntN(3), random.IntN(2)}[:2+random.IntN(3)]
		}
		if _, err := proof.Validate(rule, c); err == nil {
			return proof.Format([]proof.Certificate{c})
		}
	}
	return nil
}

func TestAnyFrameOrStripOfAnyRuleTellsTheTruth(t *testing.T) {
	random, compared := rand.New(rand.NewPCG(13, 14)), 0
	for trial := range effort(15, 150) {
		rule := oddRule(random)
		opts := domination.Options{Certificate: uniformCertificate(random, rule, []proof.Graph{proof.Grid, proof.Grid, proof.Torus}[trial%3])}
		if opts.Certificate == nil {
			continue
		}
		theorem, err := domination.Prove(t.Context(), rule, opts)
		if errors.Is(err, minplus.ErrNoPeriod) || errors.Is(err, minplus.ErrOverflow) {
			continue
		}
		if err != nil {
			t.Fatalf("trial %d: %v", trial, err)
		}
		c := theorem.Cases[0]
		for m := c.MinM; m <= map[domination.Graph]int{domination.Grid: 7, domination.Torus: 4}[theorem.Graph]; m += c.StepM {
			for _, n := range []int64{int64(c.MinN), int64(c.MinN + c.Modulus), int64(c.MinN + 7*c.Modulus)} {
				p := domination.Problem{Rule: rule, Graph: theorem.Graph, M: m}
				truth := must(domination.Value(t.Context(), p, n, domination.Options{Method: domination.Sweep}))
				if lower, upper, ok := stated(theorem, int64(m), n); !ok || truth < lower || truth > upper {
					t.Fatalf("trial %d: %s = %d, against\n%v\n%s", trial, p.Name(n), truth, theorem, opts.Certificate)
				}
				compared++
			}
		}
	}
	if compared < 15 {
		t.Errorf("only %d values were compared", compared)
	}
}

// The fixtures are copies of the files that release 2cf4e5e wrote.
func TestReleasedCertificatesStillOpen(t *testing.T) {
	for name, c := range map[string]struct {
		rule   domination.Rule
		bounds [][2]int64 // for m = 100 and n from 100 on, as that release gave them
	}{
		"2dom":  {domination.TwoDomination(), [][2]int64{{3416, 3416}, {3465, 3465}, {3468, 3468}}},
		"roman": {domination.RomanDomination(), [][2]int64{{4040, 4040}, {4107, 4107}, {4141, 4141}, {4188, 4191}, {4234, 4240}}},
	} {
		if name == "roman" && !long() {
			c.bounds = c.bounds[:1] // reading it still validates every part
		}
		data := must(os.ReadFile("testdata/2cf4e5e/" + name + ".json"))
		for i, want := range c.bounds {
			lower, upper, err := domination.Bounds(t.Context(), domination.Problem{Rule: c.rule, M: 100}, int64(100+i), domination.Options{Certificate: data})
			if err != nil || [2]int64{lower, upper} != want {
				t.Errorf("%s, n = %d: got %d and %d, %v; want %v", name, 100+i, lower, upper, err, want)
			}
		}
		if written := string(proof.Format(must(proof.Parse(data)))); written != strings.ReplaceAll(string(data), "\r", "") {
			t.Errorf("%s: the file is now written as\n%s", name, written)
		}
	}
}

func TestTheWholeOfACertificateIsValidated(t *testing.T) {
	data := string(must(os.ReadFile("certificates/2dom.json")))
	broken := strings.Replace(data, "[ 4, 4, 4, 4, 3, 1 ]", "[ 4, 4, 4, 4, 3, 2 ]", 1) // for n ≡ 1
	_, err := domination.Value(t.Context(), domination.Problem{M: 99}, 99, domination.Options{Certificate: []byte(broken)})
	if !errors.Is(err, domination.ErrInvalid) || !strings.Contains(err.Error(), "part 1") {
		t.Errorf("got %v", err)
	}
	mixed := strings.TrimRight(data, "]\r\n") + "," + string(must(os.ReadFile("certificates/torus/2dom.json")))[1:]
	if _, err := domination.Prove(t.Context(), domination.Rule{}, domination.Options{Certificate: []byte(mixed)}); !errors.Is(err, domination.ErrInvalid) {
		t.Errorf("two kinds of graph: got %v", err)
	}
}

func TestACertificateServesOnlyItsOwnGraph(t *testing.T) {
	var warning error
	opts := domination.Options{Certificate: must(os.ReadFile("certificates/2dom.json")), Warn: func(err error) { warning = err }}
	grid := domination.Problem{Graph: domination.Grid, M: 12}
	if value, err := domination.Value(t.Context(), grid, 12, opts); err != nil || value != 59 || warning == nil {
		t.Errorf("got %d, %v, and the warning %v", value, err, warning)
	}
	if _, err := domination.ProveOn(t.Context(), domination.Rule{}, domination.Grid, opts); !errors.Is(err, domination.ErrInvalid) {
		t.Errorf("got %v", err)
	}
}

func TestAFormulaThatNeedsNoRoundingHasNoCeiling(t *testing.T) {
	free := domination.Theorem{Symbol: "f", Cases: []domination.Case{
		{Modulus: 2, MinM: 1, MinN: 4, Exact: true}, {Modulus: 2, Residue: 1, MinM: 1, MinN: 3, Exact: true},
	}}
	if got, want := free.String(), "f(P_m □ C_n) = 0\n  for m ≥ 1 and n ≥ 3"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
