package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus"
)

const roads = "0 4 9\ninf 0 2\n1 inf 0\n"

// inFolder moves the test to a new folder that holds the sample files.
func inFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"roads.txt":    roads,
		"-odd.txt":     "1\n",
		"column.csv":   "0\n10\ninf\n",
		"ring.txt":     "9999 1\n2 9999\n",
		"list.txt":     "9999 1 2 9999",
		"negative.txt": "inf 1\n-2 inf\n",
		"apart.txt":    "0 inf\ninf 1\n",
		"acyclic.txt":  "inf 1\ninf inf\n",
		"large.txt":    "20000\n",
		"missing.csv":  "1,?\n",
		"pandas.csv":   "0,1\n5,6\n7,8\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func tropical(args string) (code int, stdout, stderr string) {
	var out, errs strings.Builder
	code = run(context.Background(), strings.Fields(args), strings.NewReader(roads), &out, &errs)
	return code, out.String(), errs.String()
}

func TestResults(t *testing.T) {
	inFolder(t)
	const ringPeriod = "n0 1\na 2\nb 3\ntrace 1 inf\ntrace 2 3\n"
	for _, c := range []struct{ args, stdout, note string }{
		{"mul roads.txt column.csv", "0\n10\n1\n", ""},
		{"mul - -", "0 4 6\n3 0 2\n1 5 0\n", ""},
		{"pow -k 0 apart.txt", "0 inf\ninf 0\n", ""},
		{"-k 010 pow apart.txt -o -", "0 inf\ninf 10\n", ""},
		{"closure roads.txt", "0 4 6\n3 0 2\n1 5 0\n", ""},
		{"path -from 0 - -to 2", "distance 6\npath 0 1 2\n", ""},
		{"path -from 1 -to 0 acyclic.txt", "distance inf\npath none\n", ""},
		{"eigen ring.txt -inf 9999", "eigenvalue 3/2\ncycle 0 1\neigenvector 0 1/2\n", ""},
		{"eigen apart.txt", "eigenvalue 0\ncycle 0\neigenvector 0 inf\n", ""},
		{"period -inf 9999 ring.txt", ringPeriod, ""},
		{"period -inf 9999 list.txt", ringPeriod, "rows of a 2×2 matrix"},
		{"convert -inf -2 negative.txt", "inf 1\ninf inf\n", ""},
		{"convert ring.txt", "9999 1\n2 9999\n", "add -inf 9999"},
		{"convert pandas.csv", "0 1\n5 6\n7 8\n", "if it numbers the columns"},
		{"convert -- -odd.txt", "1\n", ""},
		{"-h", help, ""},
		{"pow --help", help, ""},
		{"help", help, ""},
	} {
		code, stdout, stderr := tropical(c.args)
		if code != 0 || stdout != c.stdout || !strings.Contains(stderr, c.note) || c.note == "" && stderr != "" {
			t.Errorf("%s: exit %d\n%s%s", c.args, code, stdout, stderr)
		}
	}
	if code, stdout, _ := tropical("-version"); code != 0 || !strings.HasPrefix(stdout, "tropical ") {
		t.Errorf("-version: exit %d, %q", code, stdout)
	}
	if !strings.Contains(help, fmt.Sprintf("(default %d)", minplus.DefaultMaxPower)) {
		t.Error("the help gives the wrong bound on the powers")
	}
}

func TestFailures(t *testing.T) {
	inFolder(t)
	for _, c := range []struct {
		args   string
		code   int
		stderr string
	}{
		{"", 2, "Usage:"},
		{"-k 1", 2, "give a command"},
		{"times - -", 2, `unknown command "times"`},
		{"mul -", 2, "takes two files, not 1"},
		{"closure - -x", 2, "-x"},
		{"pow -", 2, "needs -k"},
		{"pow -k -1 -", 2, "0 or more"},
		{"pow -k 99999999999999999999 -", 2, "out of range"},
		{"path -from 0 -", 2, "needs -to"},
		{"closure -k 2 -", 2, "does not take -k"},
		{"period -k 0 -", 2, "at least 1"},
		{"convert -inf= -", 2, "must not be empty"},
		{"eigen - -o a.txt", 2, "prints a report"},
		{"convert - -o a.xlsx", 2, "extension .xlsx"},
		{"convert - -o nowhere/a.txt", 1, "no directory nowhere"},
		{"convert absent.txt", 1, "absent.txt"},
		{"convert missing.csv", 1, `missing.csv: line 1, column 3: "?" is not a number; if it means infinity, add -inf '?'`},
		{"mul column.csv -", 1, "3×1 by 3×3"},
		{"pow -k 2 large.txt", 1, "40000"},
		{"closure negative.txt", 1, "negative cycle"},
		{"closure column.csv", 1, "not square"},
		{"period column.csv", 1, "not square"},
		{"path -from 0 -to 3 -", 1, "no vertex 3"},
		{"eigen acyclic.txt", 1, "no cycle"},
		{"period -k 7 apart.txt", 1, "power 7"},
	} {
		if code, stdout, stderr := tropical(c.args); code != c.code || stdout != "" || !strings.Contains(stderr, c.stderr) {
			t.Errorf("%s: exit %d\n%s%s", c.args, code, stdout, stderr)
		}
	}
}

func TestOutputFiles(t *testing.T) {
	inFolder(t)
	for _, name := range []string{"a.npy", "a.mtx", "a.csv", "a.tsv", "a.txt"} {
		if code, stdout, stderr := tropical("convert -inf 9999 ring.txt -o " + name); code != 0 || stdout+stderr != "" {
			t.Fatalf("%s: exit %d\n%s%s", name, code, stdout, stderr)
		}
		tropical("pow -k 3 " + name + " -o " + name)
		tropical("closure negative.txt -o " + name) // fails, and must leave the file alone
		if _, stdout, stderr := tropical("convert " + name); stdout != "inf 4\n5 inf\n" {
			t.Errorf("%s:\n%s%s", name, stdout, stderr)
		}
	}
}

func TestInterruptWhileWaitingForInput(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	stdin, keyboard := io.Pipe()
	defer keyboard.Close()
	go func() {
		fmt.Fprintln(keyboard, "1 2")
		interrupt()
	}()
	var stderr strings.Builder
	if code := run(ctx, []string{"convert", "-"}, stdin, io.Discard, &stderr); code != 1 || stderr.String() != "tropical: interrupted\n" {
		t.Errorf("exit %d, %q", code, &stderr)
	}
}
