package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tropical/tropical/domination"
)

func TestATableKeepsItsRowsAndRefusesAnotherFormula(t *testing.T) {
	page := table{filepath.Join(t.TempDir(), "page.md"), "x"}
	if err := os.WriteFile(page.page, []byte("above\n<!-- x:begin -->\n<!-- x:end -->\nbelow\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, r := range []row{{3, "n", 15, "7, 6, 8", 1, "1 MB"}, {2, "2n", 6, "", 2, "2 MB"}, {3, "n", 15, "", 3, "3 MB"}} {
		if err := page.put(r); err != nil {
			t.Fatal(err)
		}
	}
	if err := page.put(row{3, "n + 1", 15, "", 4, "4 MB"}); err == nil || !strings.Contains(err.Error(), "n + 1") {
		t.Errorf("another formula: got %v", err)
	}
	want := "above\n<!-- x:begin -->\n" + heading + "| 2 | 2n | 6 |  | 2.0 s | 2 MB |\n| 3 | n | 15 | 7, 6, 8 | 3.0 s | 3 MB |\n<!-- x:end -->\nbelow\n"
	if got, err := os.ReadFile(page.page); string(got) != want {
		t.Errorf("got %q (%v), want %q", got, err, want)
	}
}

// The closed formula has a proof that uses none of the matrices behind the page.
func TestThePageAgreesWithTheFormulaInMAndN(t *testing.T) {
	const first = 8
	rows, _, err := table{"../../docs/results.md", "2dom-cylinder"}.read()
	if err != nil || len(rows) < first {
		t.Fatalf("got %d rows (%v)", len(rows), err)
	}
	for _, r := range rows[first-1:] {
		m := int64(r.m)
		want := domination.Formula{Problem: domination.Problem{M: r.m}, A: 3, B: m + 2}
		for n := range int64(3) { // ⌈(m+2)n/3 + n(m−7)/6⌉, less ⌈(m+2)n/3⌉
			want.Alpha = append(want.Alpha, (2*(m+2)*n+n*(m-7)+5)/6-((m+2)*n+2)/3)
		}
		if m%2 == 0 {
			want.Exceptions = map[int64]int64{5: 2*m + 2}
		}
		if got := strings.ReplaceAll(r.formula, "<br>", "; "); got != want.String() {
			t.Errorf("m = %d: the page has %s, want %v", m, got, &want)
		}
	}
}
