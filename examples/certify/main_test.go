package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tropical/tropical/examples/internal/cli"
	"github.com/tropical/tropical/internal/problems"
)

func call(t *testing.T, args ...string) (code int, stdout, stderr string) {
	var out, errs strings.Builder
	code = run(t.Context(), args, &out, &errs)
	return code, out.String(), errs.String()
}

func TestSearchSaveAndCheck(t *testing.T) {
	const want = "f(P_m □ C_n) = (m + 2)n/3\n  for m ≥ 8 and n ≥ 3 with n ≡ 0 (mod 3)\n"
	file := filepath.Join(t.TempDir(), "mine.json")
	code, stdout, stderr := call(t, "-rule", "0:0:2,1:1:0", "-residues", "0", "-ring", "6", "-o", file)
	if code != 0 || stdout != want || !strings.Contains(stderr, "weights") {
		t.Fatalf("got %d, %q, %q", code, stdout, stderr)
	}
	if code, stdout, stderr = call(t, "-rule", "0:0:2,1:1:0", "-check", file); code != 0 || stdout != want || stderr != "" {
		t.Errorf("got %d, %q, %q", code, stdout, stderr)
	}
	if code, _, stderr = call(t, "-param", "total", "-check", file); code != cli.ExitFailure || !strings.Contains(stderr, "breaks the rule") {
		t.Errorf("for another rule: got %d, %q", code, stderr)
	}
	if code, _, stderr = call(t, "-rule", "0:0:2,1:1:0", "-graph", "grid", "-check", file); code != cli.ExitFailure || !strings.Contains(stderr, "for cylinders, not grids") {
		t.Errorf("for another graph: got %d, %q", code, stderr)
	}
	saved, _ := os.ReadFile(file)
	code, _, _ = call(t, "-ring", "99", "-o", file)
	if after, _ := os.ReadFile(file); code != cli.ExitFailure || string(after) != string(saved) {
		t.Errorf("a failed search gave %d, and left %q", code, after)
	}
}

func TestAFormulaOfZeroHasNoCeiling(t *testing.T) {
	if code, stdout, stderr := call(t, "-rule", "0:0:0", "-modulus", "2", "-q"); code != 0 || !strings.HasPrefix(stdout, "f(P_m □ C_n) = 0\n") {
		t.Errorf("got %d, %q, %q", code, stdout, stderr)
	}
}

func TestAnEndlessFileIsNotACertificate(t *testing.T) {
	if _, err := os.Stat("/dev/zero"); err != nil {
		t.Skip("there is no /dev/zero")
	}
	if code, _, stderr := call(t, "-check", "/dev/zero"); code != cli.ExitFailure || !strings.Contains(stderr, "64 MiB") {
		t.Errorf("got %d, %q", code, stderr)
	}
}

func TestUsageErrors(t *testing.T) {
	for args, want := range map[string]string{
		"-graph sphere": "one of cylinder", "-param none": "one of 2dom, dom", "-o -q": "name of a file", "-rule 1:2": "three integers", "-residues 1,x": "not an integer",
		"-param dom -rule 1:1:0": "one -param", "-check a -o b": "no certificate", "roman": "not a flag",
	} {
		if code, _, stderr := call(t, strings.Fields(args)...); code != cli.ExitUsage || !strings.Contains(stderr, want) {
			t.Errorf("%s: got %d, %q", args, code, stderr)
		}
	}
	_, help, _ := call(t, "-h")
	for name := range problems.Parameters {
		if !strings.Contains(help, name) {
			t.Errorf("the help lacks %s", name)
		}
	}
}

func FuzzParseRule(f *testing.F) {
	f.Add("0:0:2,1:1:0")
	f.Add("-1:+2:3,,")
	f.Fuzz(func(t *testing.T, text string) {
		rule, err := parseRule(text)
		if err != nil {
			return
		}
		labels := strings.Split(text, ",")
		for i, label := range rule.Labels {
			var cost, gives, needs int
			if _, err := fmt.Sscanf(labels[i], "%d:%d:%d", &cost, &gives, &needs); err != nil || label.Cost != cost || label.Gives != gives || !label.Needs(needs) {
				t.Errorf("%q was read as %+v", labels[i], label)
			}
		}
		if len(rule.Labels) != len(labels) {
			t.Errorf("%q gave %d labels", text, len(rule.Labels))
		}
	})
}
