package domination_test

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
)

func TestLongWitnessesMatchTheFormula(t *testing.T) {
	for _, rule := range builtIn {
		for _, graph := range graphs {
			p := domination.Problem{Rule: rule, Graph: graph, M: effort(5, 6)}
			formula := must(domination.Solve(t.Context(), p, auto))
			for _, n := range []int{formula.N0 + 3, formula.N0 + formula.A + 2, effort(1009, 10007)} {
				if got, want := must(witnessCost(t, p, n)), must(formula.At(int64(n))); got != want {
					t.Errorf("%s: the witness costs %d, want %d", p.Name(int64(n)), got, want)
				}
			}
			if got, want := must(domination.Value(t.Context(), p, domination.MaxN, auto)), must(formula.At(domination.MaxN)); got != want {
				t.Errorf("%s: Value gives %d, want %d", p.Name(domination.MaxN), got, want)
			}
		}
	}
}

func TestATallGraphIsSweptAlongItsShortSide(t *testing.T) {
	p := domination.Problem{M: 1000}
	tube := must(domination.Solve(t.Context(), domination.Problem{Graph: domination.Tube, M: 5}, auto))
	if got, want := must(witnessCost(t, p, 5)), must(tube.At(1000)); got != want || want != 2*1000+2 {
		t.Errorf("got %d and %d, want the paper's 2m + 2", got, want)
	}
}

func TestAFrugalSideIsPreferredToOneOfGigabytes(t *testing.T) {
	be := must(cpu.New(cpu.Options{Threads: 2}))
	for _, size := range [][2]int{{13, 16}, {13, 17}, {14, 18}, {14, 5}} {
		if bytes := must(domination.MemoryNeeded(t.Context(), domination.Problem{M: size[0]}, int64(size[1]), domination.Options{Backend: be})); bytes > 1e9 {
			t.Errorf("%d × %d takes %.0f bytes", size[0], size[1], bytes)
		}
	}
}

func TestMethodsAgreeOnAwkwardRules(t *testing.T) {
	dense := domination.Options{Method: domination.Dense}
	// The fingerprints of this one's stripes collide within a period.
	colliding := domination.Problem{Graph: domination.Torus, M: 3, Rule: domination.Rule{Labels: []domination.Label{
		{Cost: -1, Needs: func(s int) bool { return s == 2 || s == 6 }},
		{Cost: 1, Gives: 2, Needs: func(s int) bool { return s <= 4 }},
	}}}
	if got, want := must(domination.Solve(t.Context(), colliding, auto)), must(domination.Solve(t.Context(), colliding, dense)); got.N0 != want.N0 || got.String() != want.String() {
		t.Errorf("the sweep gives %v, and the dense method %v", got, want)
	}
	// Perfect domination has no period here.
	perfect := domination.Problem{M: 4, Rule: domination.Rule{Labels: []domination.Label{
		{Needs: func(s int) bool { return s == 1 }}, {Cost: 1, Gives: 1},
	}}}
	if got, want := must(domination.Value(t.Context(), perfect, 257, dense)), must(domination.Value(t.Context(), perfect, 257, auto)); got != want {
		t.Errorf("the dense method gives %d, and the sweep %d", got, want)
	}
}

func TestVerifyFindsFaults(t *testing.T) {
	l := must(domination.Witness(t.Context(), domination.Problem{M: 4}, 9, auto))
	for i, label := range l.Labels {
		if label == 1 { // the set is minimum, so it can spare no vertex
			l.Labels[i] = 0
			if _, err := l.Verify(); err == nil {
				t.Errorf("the set passed without vertex %d", i)
			}
			l.Labels[i] = 1
		}
	}
	for _, labels := range [][]uint8{l.Labels[1:], bytes.Repeat([]byte{2}, 36)} {
		if _, err := (&domination.Labelling{Problem: l.Problem, N: 9, Labels: labels}).Verify(); !errors.Is(err, domination.ErrInvalid) {
			t.Errorf("labels %v: got %v", labels, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	type problem = domination.Problem
	rule := func(label domination.Label) domination.Rule {
		return domination.Rule{Labels: []domination.Label{label}}
	}
	for _, c := range []struct {
		p    problem
		n    int64
		opts domination.Options
		is   error
		says string
	}{
		{problem{M: 0}, 5, auto, domination.ErrInvalid, "m = 0"},
		{problem{M: 2, Graph: domination.Tube}, 5, auto, domination.ErrInvalid, "cycle"},
		{problem{M: 3}, 2, auto, domination.ErrInvalid, "n = 2"},
		{problem{M: 3}, domination.MaxN + 1, auto, domination.ErrInvalid, "10^15"},
		{problem{M: 3, Graph: 9}, 5, auto, domination.ErrInvalid, "Graph(9)"},
		{problem{M: 3, Rule: domination.Rule{Symbol: "x"}}, 5, auto, domination.ErrInvalid, "labels"},
		{problem{M: 3, Rule: rule(domination.Label{Gives: 16})}, 5, auto, domination.ErrInvalid, "gives 16"},
		{problem{M: 3, Rule: rule(domination.Label{Cost: 101})}, 5, auto, domination.ErrInvalid, "costs 101"},
		{problem{M: 3}, 5, domination.Options{Method: domination.Sweep, Backend: cpu.Loop{}}, domination.ErrInvalid, "CPU"},
		{problem{M: 1, Graph: domination.Grid, Rule: domination.TotalDomination()}, 1, auto, domination.ErrNoSet, "γt(P_1 □ P_1)"},
		{problem{M: 17}, 99, domination.Options{Method: domination.Dense}, minplus.ErrMemory, "TB"},
		{problem{M: 29}, 99, domination.Options{Method: domination.Prune}, minplus.ErrMemory, "TB"},
		{problem{M: 100, Graph: domination.Grid}, 100, pruned, minplus.ErrMemory, "γ2(P_100 □ P_100): "},
	} {
		if _, err := domination.Value(t.Context(), c.p, c.n, c.opts); !errors.Is(err, c.is) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("m = %d, n = %d: got %v, want %q", c.p.M, c.n, err, c.says)
		}
	}
	if _, err := domination.Witness(t.Context(), problem{M: 5}, domination.MaxN, auto); !errors.Is(err, minplus.ErrMemory) {
		t.Errorf("a witness of 5·10¹⁵ vertices: got %v", err)
	}
}

func TestProgressAndCancellation(t *testing.T) {
	for _, method := range []domination.Method{domination.Dense, domination.Sweep, domination.Prune} {
		for _, graph := range graphs {
			ctx, cancel := context.WithCancel(t.Context())
			_, err := domination.Solve(ctx, domination.Problem{Graph: graph, M: 7}, domination.Options{Method: method, Progress: func(done, total int) {
				if total != 0 && done > total {
					t.Errorf("%d of %d done", done, total)
				}
				cancel()
			}})
			if cancel(); !errors.Is(err, context.Canceled) {
				t.Errorf("method %d on the %v: got %v", method, graph, err)
			}
		}
	}
}

func TestFormulaInWords(t *testing.T) {
	f := domination.Formula{A: 8, B: -6, Alpha: []int64{0, -1, domination.NoSet, 0, 0, -1, domination.NoSet, 0}, Exceptions: map[int64]int64{5: 2}}
	f.Problem.M = 1
	if got, want := f.String(), "2 if n = 5; ⌈−3n/4⌉ − 1 if n ≡ 1 (mod 4); no set if n ≡ 2 (mod 4); ⌈−3n/4⌉ otherwise"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := must(f.At(7)); got != -5 {
		t.Errorf("⌈−21/4⌉ = %d", got)
	}
}

func TestPictureIsWellFormedAndKeepsTextAsText(t *testing.T) {
	rule := domination.RomanDomination()
	rule.Symbol = `<b>&"P_1$1`
	var svg bytes.Buffer
	if err := must(domination.Witness(t.Context(), domination.Problem{Rule: rule, Graph: domination.Torus, M: 3}, 4, auto)).WriteSVG(&svg); err != nil {
		t.Fatal(err)
	}
	elements, text := map[string]int{}, ""
	for decoder := xml.NewDecoder(&svg); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		switch token := must(token, err).(type) {
		case xml.StartElement:
			elements[token.Name.Local]++
		case xml.CharData:
			text += string(token)
		}
	}
	if elements["b"] != 0 || elements["circle"] != 12+2*3+2*4 || !strings.Contains(text, rule.Symbol) {
		t.Errorf("got elements %v and text %q", elements, text)
	}
}
