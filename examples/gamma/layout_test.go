package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/tropical/tropical/domination"
)

func TestFormulasFitATerminalAndKeepEveryWord(t *testing.T) {
	usual := terminalWidth
	defer func() { terminalWidth = usual }()
	for _, line := range []string{"-m 7..8 -param total", "-m 8 -param dom -graph torus", "-m 7..8 -param dom -graph torus", "-m 999999998..1e9"} {
		terminalWidth = usual
		piped := output(t, line)
		terminalWidth = func(io.Writer) int { return 80 }
		shown := output(t, line)
		for row := range strings.SplitSeq(shown, "\n") {
			if utf8.RuneCountInString(row) > 80 || strings.Count(row, "⌈") != strings.Count(row, "⌉") {
				t.Errorf("gamma %s shows %q", line, row)
			}
		}
		words := func(text string) []string { return strings.Fields(strings.ReplaceAll(text, ";", "")) }
		if shown == piped || !slices.Equal(words(shown), words(piped)) {
			t.Errorf("gamma %s shows\n%s\nbut pipes\n%s", line, shown, piped)
		}
	}
}

// hugeFormula is in LaTeX a formula wider and taller than a page.
func hugeFormula() string {
	f := &domination.Formula{A: 211, B: 1000, Alpha: make([]int64, 211), Exceptions: map[int64]int64{}}
	f.Problem = domination.Problem{Rule: domination.DoubleRomanDomination(), Graph: domination.Torus, M: 12}
	for r := range f.Alpha {
		f.Alpha[r] = int64(r * r % 7)
		f.Exceptions[int64(r/4)] = 1000
	}
	var text strings.Builder
	out := bufio.NewWriter(&text)
	printers["latex"](page{out: out, config: &config{param: "double-roman"}}).formula(f)
	_ = out.Flush() // a Builder cannot fail
	return text.String()
}

func TestLaTeXFitsThePage(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); err != nil || !long() {
		t.Skip("it needs pdflatex, and TROPICAL_LONG=1")
	}
	document := `\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}` + "\n" + hugeFormula()
	for _, line := range []string{
		"-m 8 -param dom -graph torus", "-m 7..8 -param total", "-m 9 -n 1e15 -graph grid -param dom",
		"-m 4 -n 30 -param rainbow -set", "-m 4 -n 120 -param roman -set", "-m 1000", "-m 999999998",
		"-m all -param roman -bounds", "-m all -param roman -graph grid", "-m all -graph torus -bounds",
		fmt.Sprint("-m ", min(domination.MaxN, math.MaxInt)-2),
	} {
		document += output(t, line+" -format latex")
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "page.tex"), []byte(document+`\end{document}`), 0o666); err != nil {
		t.Fatal(err)
	}
	latex := exec.CommandContext(t.Context(), "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "page.tex")
	latex.Dir = dir
	if log, err := latex.CombinedOutput(); err != nil || strings.Contains(string(log), "Overfull") {
		t.Errorf("%v:\n%s", err, log)
	}
}
