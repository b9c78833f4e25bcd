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
	got, err := ours(nil).run(t, part, "", 1e-9)
	if variant == s.wrong {
		got.Checksum++
	}
	return outcome{s.cost[variant] * part.pairs(), got.Checksum}, err
}

func TestContestFindsTheFastestAndScalesAPart(t *testing.T) {
	s, task := simulated{cost: map[string]float64{"slow": 2, "fast": 1}}, newTask(finite, elements[0], square(64))
	for _, longest := range []float64{task.pairs(), task.pairs() / 4} {
		got, err := contest{s, task, effort{Longest: longest}}.best()
		if err != nil || got.Variant != "fast" || got.Seconds != task.pairs() || got.extrapolated() != (longest < task.pairs()) {
			t.Errorf("within %g s: got %+v, %v", longest, got, err)
		}
	}
	s.wrong = "slow"
	if _, err := (contest{s, task, rough}).best(); err == nil {
		t.Error("a wrong result was accepted")
	}
}

func TestGonumAgrees(t *testing.T) {
	task := newTask(denseGraph, elementNamed("float64"), square(24))
	if _, err := (contest{gonum{}, task, effort{Trial: 1e-9, Final: 1e-9, Longest: 1}}).best(); err != nil {
		t.Error(err)
	}
}

func TestEveryElementGivesTheProductOfInt16(t *testing.T) {
	for _, e := range elements {
		task := newTask(withInf, e, shape{40, 3, 50})
		want, err := task.expected(task.shape)
		if got, runErr := ours(nil).run(task, task.shape, "", 1e-9); err != nil || runErr != nil || got.Checksum != want {
			t.Errorf("%s: the checksums differ (%v, %v)", e.name, err, runErr)
		}
	}
}

func TestShortfallIsAgainstTheFastestPeer(t *testing.T) {
	for lead, want := range map[float64]bool{0.9: true, 1.4: true, 1.5: false} {
		c := cell{Ours: timing{Seconds: 1}, Peers: map[string]timing{"graphblas": {Seconds: 50}, "c": {Seconds: lead}}}
		if c.shortfall() != want {
			t.Errorf("a lead of %g: want %t", lead, want)
		}
	}
}

const beginMark, endMark = "<!-- peers:begin -->", "<!-- peers:end -->"

func TestRedrawChangesOnlyTheGeneratedPart(t *testing.T) {
	dir, r := t.TempDir(), newResults(false, rough)
	for _, n := range []int{16, 32} {
		r.Cells = append(r.Cells, cell{"squares", finite, "float32", square(n), 1, timing{Seconds: 2e-6}, map[string]timing{"c": {Seconds: 1e-6}}})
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
		strings.Contains(text, "stale") || !strings.Contains(text, "| float32 | 2.00 µs | 0.500× | – | – |") {
		t.Errorf("the page is:\n%s", text)
	}
	if tables, err := os.ReadFile(filepath.Join(dir, tablesName)); !strings.Contains(string(tables), "0.500× (we lose)") {
		t.Errorf("the tables are (%v):\n%s", err, tables)
	}
	svg, err := os.ReadFile(filepath.Join(dir, "img", "perf-product-float32.svg"))
	succeed(err)
	succeed(xml.Unmarshal(svg, new(struct{})))

	succeed(os.WriteFile(page, []byte("no marks"), 0o600))
	if redraw.run() == nil {
		t.Error("a page without the marks was rewritten")
	}
}

func TestUpdateReplacesChosenCellsFromOneMachine(t *testing.T) {
	measured := func(seconds float64, args ...string) *results {
		o, err := parseFlags(args)
		if err != nil {
			t.Fatal(err)
		}
		r := newResults(false, rough)
		for _, c := range o.cells() {
			c.Ours.Seconds = seconds
			r.Cells = append(r.Cells, c)
		}
		return r
	}
	saved, fresh := measured(1, "-cells", "int32, n = (16|64)$"), measured(2, "-cells", "int32, n = (64|256)$")
	if err := saved.update(fresh); err != nil || len(saved.Cells) != 3 || saved.Cells[0].Ours.Seconds != 1 || saved.Cells[1].Ours.Seconds != 2 {
		t.Errorf("got %v and %+v", err, saved.Cells)
	}
	if fresh.Machine = "another"; saved.update(fresh) == nil {
		t.Error("cells from two machines were merged")
	}
}

func TestOnlyTheWholePlanIsComplete(t *testing.T) {
	for args, want := range map[string]bool{"": true, "-out x": true, "-quick": false, "-peers c": false, "-only shapes": false, "-max-n 64": false, "-threads 1": false, "-cells 64": false} {
		if o, err := parseFlags(strings.Fields(args)); err != nil || o.complete != want {
			t.Errorf("%q: complete is %t, error %v", args, o.complete, err)
		}
	}
	for _, args := range []string{"-only nothing", "-peers nobody", "-threads 0", "-threads 1,1", "-max-m 11", "-max-n 2", "extra", "-cells (", "-quick -update"} {
		if _, err := parseFlags(strings.Fields(args)); err == nil {
			t.Errorf("%q was accepted", args)
		}
	}
}
