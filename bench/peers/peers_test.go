package main

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// simulated gives true results unless it is wrong, in seconds by variant for each pair.
type simulated struct {
	cost  map[string]float64
	wrong string
}

func (simulated) variants() []string { return []string{"slow", "fast"} }

func (s simulated) run(t *task, part shape, variant string, _ float64) (outcome, error) {
	got, err := ours{}.run(t, part, "", 1e-9)
	if variant == s.wrong {
		got.Checksum++
	}
	return outcome{s.cost[variant] * part.pairs(), got.Checksum}, err
}

func TestContestFindsTheFastestAndScalesAPart(t *testing.T) {
	s, task := simulated{cost: map[string]float64{"slow": 2, "fast": 1}}, newTask(finite, square(64))
	for _, longest := range []float64{task.pairs(), task.pairs() / 4} {
		got, err := contest{s, task, effort{Longest: longest}}.best()
		if err != nil || got.Variant != "fast" || got.Seconds != task.pairs() || got.extrapolated() != (longest < task.pairs()) {
			t.Errorf("within %g s: got %+v, %v", longest, got, err)
		}
	}
	s.wrong = "slow"
	if _, err := (contest{s, task, hasty}).best(); err == nil {
		t.Error("a wrong result was accepted")
	}
}

func TestGonumAgrees(t *testing.T) {
	for _, in := range []input{denseGraph, sparseGraph} {
		if _, err := (contest{gonum{}, newTask(in, square(24)), effort{Trial: 1e-9, Final: 1e-9, Longest: 1}}).best(); err != nil {
			t.Errorf("%s: %v", in, err)
		}
	}
}

func TestShortfall(t *testing.T) {
	for _, test := range []struct {
		shape shape
		lead  float64
		want  bool
	}{{square(16), 0.9, true}, {square(512), 2, false}, {square(1024), 2.9, true}, {square(1024), 3, false}, {shape{1, 4096, 4096}, 2, true}} {
		c := cell{Shape: test.shape, Ours: timing{Seconds: 1}, Peers: map[string]timing{"graphblas": {Seconds: 50}, "c": {Seconds: test.lead}}}
		if c.shortfall() != test.want {
			t.Errorf("%v with a lead of %g: want %t", test.shape, test.lead, test.want)
		}
	}
}

func TestRedrawChangesOnlyTheGeneratedPart(t *testing.T) {
	dir, r := t.TempDir(), newResults(false, hasty)
	for _, n := range []int{16, 32} {
		r.Cells = append(r.Cells, cell{"squares", finite, square(n), 1, timing{Seconds: 2e-6}, map[string]timing{"c": {Seconds: 1e-6}}})
	}
	succeed := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	saved, page := filepath.Join(dir, "saved.json"), filepath.Join(dir, pageName)
	succeed(r.save(saved))
	succeed(os.WriteFile(page, []byte("above\n"+beginMark+"stale"+endMark+"\nbelow"), 0o600))
	redraw := options{out: dir, redraw: saved}
	succeed(redraw.run())
	data, err := os.ReadFile(page)
	succeed(err)
	if text := string(data); !strings.HasPrefix(text, "above\n"+beginMark) || !strings.HasSuffix(text, endMark+"\nbelow") ||
		strings.Contains(text, "stale") || !strings.Contains(text, "0.500× (we lose)") {
		t.Errorf("the page is:\n%s", text)
	}
	svg, err := os.ReadFile(filepath.Join(dir, "img", "perf-product-1.svg"))
	succeed(err)
	succeed(xml.Unmarshal(svg, new(struct{})))

	succeed(os.WriteFile(page, []byte("no marks"), 0o600))
	if redraw.run() == nil {
		t.Error("a page without the marks was rewritten")
	}
}

func TestOnlyTheWholePlanIsComplete(t *testing.T) {
	for args, want := range map[string]bool{"": true, "-out x": true, "-quick": false, "-peers c": false, "-only shapes": false, "-max-n 64": false, "-threads 1": false} {
		if o, err := parseFlags(strings.Fields(args)); err != nil || o.complete != want {
			t.Errorf("%q: complete is %t, error %v", args, o.complete, err)
		}
	}
	for _, args := range []string{"-only nothing", "-peers nobody", "-threads 0", "-threads 1,1", "-max-m 11", "-max-n 2", "extra"} {
		if _, err := parseFlags(strings.Fields(args)); err == nil {
			t.Errorf("%q was accepted", args)
		}
	}
}
