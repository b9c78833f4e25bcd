package main

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/matfile"
)

func gamma(ctx context.Context, args ...string) (code int, stdout, stderr string) {
	var out, errs strings.Builder
	code = run(ctx, args, &out, &errs)
	return code, out.String(), errs.String()
}

func output(t *testing.T, line string, more ...string) string {
	t.Helper()
	code, stdout, stderr := gamma(t.Context(), append(strings.Fields(line), more...)...)
	if code != 0 {
		t.Fatalf("gamma %s: exit code %d: %s", line, code, stderr)
	}
	return stdout
}

func long() bool { return os.Getenv("TROPICAL_LONG") == "1" }

func TestOutput(t *testing.T) {
	const eight = `{"m":8,"states":1386,"n0":25,"a":3,"b":10,"alpha":[0,0,0],"exceptions":{"5":18},"param":"2dom","graph":"cylinder"}`
	for line, want := range map[string]string{
		"-m 8 -format json":                          eight,
		"-m 8 -format json -method dense -threads 2": eight,
		"-m 8": "γ2(P_8 □ C_n) = 18 if n = 5\n                ⌈10n/3⌉ otherwise\n1386 states; n0 = 25, a = 3, b = 10",
		"-m 2..3": "  m    states   n0   a    b  γ2(P_m □ C_n)\n" +
			"  2         6    4   2    2  n\n  3        15    7   6    8  ⌈4n/3⌉",
		"-m 8 -format csv":                                  "m,states,n0,a,b,alpha,exceptions\n8,1386,25,3,10,0 0 0,5=18",
		"-m 2..3 -n 4..5 -format csv":                       "m,n,gamma\n2,4,4\n2,5,5\n3,4,6\n3,5,7",
		"-m 1 -n 1..2 -param total -graph grid -format csv": "m,n,gamma\n1,1,none\n1,2,2",
		"-m 1 -n 2..3 -param dom -graph grid -format csv":   "m,n,gamma\n1,2,1\n1,3,1",
		"-m 1 -n 3 -param Double-Roman -graph GRID -format Text -method Sweep -backend CPU -set": "γdR(P_1 □ P_3) = 3\n.3.",
		"-m 1 -n 3 -param italian -format latex":                                                 "% Needs \\usepackage{amsmath,amssymb}.\n\\[ \\gamma_I(P_1 \\mathbin{\\square} C_3) = 2 \\]",
		"-m 3 -n 1e15":                                                                           "γ2(P_3 □ C_1000000000000000) = 1333333333333334",
		"-m 4..5 -n 7 -format csv":                                                               "m,n,gamma\n4,7,13\n5,7,15",
		"-m 1000 -n 5 -format json":                                                              `{"m":1000,"n":5,"gamma":2002,"param":"2dom","graph":"cylinder"}`,
		"-m 1 -n 3 -param roman -graph grid -set":                                                "γR(P_1 □ P_3) = 2\n.2.",
		"-m 1 -n 3 -param dom -graph grid -set -format csv":                                      "m,n,gamma,row,column,weight\n1,3,1,0,1,1",
		"-m 1..2 -n 1 -param total -graph grid":                                                  "γt(P_1 □ P_1) is undefined: there is no valid set\nγt(P_2 □ P_1) = 2",
		"-m 1 -n 1 -param total -graph grid -set -format json":                                   `{"m":1,"n":1,"gamma":null,"set":null,"param":"total","graph":"grid"}`,
		"-m 1 -n 3 -param roman -graph grid -set -format json":                                   `{"m":1,"n":3,"gamma":2,"set":[[0,1]],"weights":[2],"param":"roman","graph":"grid"}`,
		"-m 3 -n 12 -param independent -graph torus -format latex":                               "% Needs \\usepackage{amsmath,amssymb}.\n\\[ i(C_3 \\mathbin{\\square} C_{12}) = 12 \\]",
	} {
		if got := output(t, line); got != want+"\n" {
			t.Errorf("gamma %s printed\n%s\nwant\n%s", line, got, want)
		}
	}
}

func TestTheSetInJSONDominatesTwice(t *testing.T) {
	var got struct {
		M, N, Gamma int
		Set         [][2]int
	}
	if err := json.Unmarshal([]byte(output(t, "-m 8 -n 5 -set -format json")), &got); err != nil {
		t.Fatal(err)
	}
	in := map[[2]int]int{}
	for _, v := range got.Set {
		in[v] = 1
	}
	for i := range got.M {
		for j := range got.N {
			if in[[2]int{i, j}] == 0 && in[[2]int{i - 1, j}]+in[[2]int{i + 1, j}]+in[[2]int{i, (j + 1) % 5}]+in[[2]int{i, (j + 4) % 5}] < 2 {
				t.Errorf("(%d, %d) is not dominated twice", i, j)
			}
		}
	}
	if got.M != 8 || got.N != 5 || got.Gamma != 18 || len(in) != 18 {
		t.Errorf("got %+v", got)
	}
}

func TestTheColoursInJSONMakeARainbow(t *testing.T) {
	var got struct {
		Gamma   int
		Set     [][2]int
		Colours [][]int
	}
	if err := json.Unmarshal([]byte(output(t, "-m 4 -n 7 -param rainbow -graph grid -set -format json")), &got); err != nil {
		t.Fatal(err)
	}
	at, cost := map[[2]int][]int{}, 0
	for i, v := range got.Set {
		at[v] = got.Colours[i]
		cost += len(at[v])
	}
	for i := range 4 {
		for j := range 7 {
			seen := slices.Concat(at[[2]int{i - 1, j}], at[[2]int{i + 1, j}], at[[2]int{i, j - 1}], at[[2]int{i, j + 1}])
			if at[[2]int{i, j}] == nil && (!slices.Contains(seen, 1) || !slices.Contains(seen, 2)) {
				t.Errorf("(%d, %d) sees only %v", i, j, seen)
			}
		}
	}
	if cost != got.Gamma {
		t.Errorf("the colours cost %d, not %d", cost, got.Gamma)
	}
}

func TestAPictureKeepsThePermissionsOfTheFileThatItReplaces(t *testing.T) {
	svg := filepath.Join(t.TempDir(), "private.svg")
	if err := os.WriteFile(svg, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	before, _ := os.Stat(svg)
	output(t, "-m 4 -n 6 -svg", svg)
	if after, err := os.Stat(svg); err != nil || after.Mode() != before.Mode() || after.Size() == 0 {
		t.Errorf("got %+v (%v)", after, err)
	}
}

func TestFiles(t *testing.T) {
	svg, npy := filepath.Join(t.TempDir(), "set.svg"), filepath.Join(t.TempDir(), "a.npy")
	output(t, "-m 4 -n 6 -svg", svg)
	if picture, err := os.ReadFile(svg); err != nil || !strings.Contains(string(picture), "<title>γ2(P_4 □ C_6) = 11</title>") {
		t.Errorf("got %.200s (%v)", picture, err)
	}
	output(t, "-m 4 -matrix", npy)
	a, err := matfile.ReadFile(npy, matfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if p, err := minplus.FindPeriod(a); err != nil || p.N0 != 9 || p.A != 8 || p.B != 14 {
		t.Errorf("got %+v (%v)", p, err)
	}
}

func TestErrorsAreOneMessageWithTheRightCode(t *testing.T) {
	for line, want := range map[string]struct {
		code int
		says string
	}{
		"":                           {2, "-m is required"},
		"-m 0":                       {2, "m = 0"},
		"-m x":                       {2, "whole number"},
		"-m 5..3":                    {2, "backwards"},
		"-m 3 -n 2":                  {2, "n = 2"},
		"-m 3 -n 1e16":               {2, "1e15"},
		"-m 2..4 -graph torus":       {2, "m = 2"},
		"-m 3 -param three":          {2, "2dom, dom"},
		"-m all -graph tube":         {2, "-graph cylinder"},
		"-m all -n 5":                {2, "number for m"},
		"-m all -format csv":         {2, "text, json or latex"},
		"-m all -method prune":       {2, "leave out -method"},
		"-m all -param total":        {1, "give a number for -m"},
		"-m 3 -bounds -matrix a.npy": {2, "leave out -bounds"},
		"-m 20 -certificate main.go": {2, "invalid"},
		"-m 20 -certificate no.json": {1, "no.json"},
		"-m 9 -method prune -shard 0/2 -checkpoint d": {2, "one process"},
		"-m 1e15 -n 1e15":                  {1, "64 bits"},
		"-m 3 -n 9..4":                     {2, "backwards"},
		"-m 3 -n 2..4":                     {2, "n = 2"},
		"-m 3 -n 4..5 -svg a.svg":          {2, "one n"},
		"-m 3 -n 5 -svg x.PNG":             {2, `name the file "x.svg"`},
		"-m 3 -set":                        {2, "need -n"},
		"-m 3 -threads -1":                 {2, "negative"},
		"-m 3 extra":                       {2, "extra"},
		"-m 3 -n 1e9 -svg a.svg":           {2, "at most"},
		"-m 3 -matrix a.doc":               {2, "doc"},
		"-m 3 -backend cuda -method sweep": {2, "-backend cpu"},
		"-m 3 -n 5 -svg no/such/a.svg":     {1, "cannot write"},
		"-m 3 -n 5 -svg -":                 {2, "name of a file"},
		"-m 3 -n 5 -svg .":                 {1, "is a directory"},
		"-m 2..17 -n 99 -method dense":     {1, "TB"},
		"-m 17 -method dense":              {1, "would fit with -method prune"},
		"-m 2..28 -param total":            {1, "TB"},
	} {
		code, stdout, stderr := gamma(t.Context(), strings.Fields(line)...)
		if code != want.code || stdout != "" || strings.Count("\n"+stderr, "\ngamma: ") != 1 || !strings.Contains(stderr, want.says) {
			t.Errorf("gamma %s: exit code %d, %q and %q; want %+v", line, code, stdout, stderr, want)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if code, stdout, stderr := gamma(cancelled, "-m", "9"); code != 1 || stdout != "" || !strings.Contains(stderr, "interrupted") {
		t.Errorf("interrupted: exit code %d, %q and %q", code, stdout, stderr)
	}
	if !strings.Contains(output(t, "-h"), "gamma -m 2..12") || !strings.HasPrefix(output(t, "-version"), "gamma ") {
		t.Error("-h or -version says too little")
	}
}

func FuzzWholeNumber(f *testing.F) {
	for _, seed := range []string{"12", "1e15", "-3", "010", "9e99"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if got, err := wholeNumber(text); err == nil {
			if want, err := strconv.ParseFloat(text, 64); err != nil || float64(got) != want {
				t.Errorf("%q read as %d", text, got)
			}
		}
	})
}
