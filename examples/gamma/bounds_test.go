package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestHugeCylindersAndTheFormulaInMAndN(t *testing.T) {
	for line, want := range map[string]string{
		"-m 1000000 -n 1000001":            "γ2(P_1000000 □ C_1000001) = 333334666665\n",
		"-m 1000 -n 999..1000 -format csv": "m,n,gamma\n1000,999,333666\n1000,1000,334166\n",
		"-m 1000 -n 999 -bounds":           "γ2(P_1000 □ C_999) = 333666\n",
		"-m 8 -n 5 -bounds -format csv":    "m,n,lower,upper\n8,5,18,18\n",
		"-m 1000 -format json":             `{"m":1000,"states":null,"n0":null,"a":3,"b":1002,"alpha":[0,166,331],"exceptions":{"5":2002},`,
		"-m ALL":                           "γ2(P_m □ C_n) = ⌈(m + 2)n/3 + r(m − 7)/6⌉\n",
		"-m all -format json":              `{"m":"all","cases":[{"modulus":3,"residue":0,"min_m":8,`,
		"-m all -format latex":             `\gamma_2(P_m \mathbin{\square} C_n) = \left\lceil`,
		"-m 1 -n 1 -param total -graph grid -bounds -format json": `"lower":null,"upper":null`,
	} {
		if got := output(t, line); !strings.Contains(got, want) {
			t.Errorf("gamma %s printed\n%s\nwant\n%s", line, got, want)
		}
	}
}

// weakened writes the certificate of 2-domination with strips so thin that its
// bounds, though true, do not meet.
func weakened(t *testing.T) string {
	t.Helper()
	shipped, err := os.ReadFile("../../domination/certificates/2dom.json")
	if err != nil {
		t.Fatal(err)
	}
	var parts []map[string]any
	if err := json.Unmarshal(shipped, &parts); err != nil {
		t.Fatal(err)
	}
	for _, part := range parts {
		part["inner"], part["border"] = []int{1}, []int{1, 1}
	}
	weak, _ := json.Marshal(parts)
	path := filepath.Join(t.TempDir(), "weak.json")
	if err := os.WriteFile(path, weak, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestABoundIsNeverShownAsAValue(t *testing.T) {
	certificate := weakened(t)
	for _, line := range []string{"-m 100 -n 100", "-m 100"} {
		code, stdout, stderr := gamma(t.Context(), append(strings.Fields(line), "-certificate", certificate)...)
		if code != 1 || stdout != "" || !strings.Contains(stderr, "-bounds") {
			t.Errorf("gamma %s: exit code %d, %q and %q", line, code, stdout, stderr)
		}
	}
	var got struct{ Lower, Upper, Gamma int }
	err := json.Unmarshal([]byte(output(t, "-m 100 -n 100 -bounds -format json -certificate", certificate)), &got)
	if err != nil || got.Lower >= got.Upper || got.Upper != 3416 || got.Gamma != 0 {
		t.Errorf("got %+v (%v)", got, err)
	}
	for line, want := range map[string]string{
		"-m 100 -n 100":               " ≤ γ2(P_100 □ C_100) ≤ 3416\n",
		"-m 100 -n 100 -format latex": `C_{100}) \le 3416`,
		"-m 100":                      "γ2(P_100 □ C_n) ≥ ",
		"-m 100 -format json":         `},"upper":{"states":null,"n0":null,"a":3,"b":102,`,
		"-m 100 -format csv":          "\n100,upper,3,102,",
		"-m 100 -format latex":        `C_n) \ge `,
		"-m all":                      "γ2(P_m □ C_n) ≥ ",
	} {
		if got := output(t, line+" -bounds -certificate", certificate); !strings.Contains(got, want) {
			t.Errorf("gamma %s -bounds printed\n%s\nwant\n%s", line, got, want)
		}
	}
	if _, stdout, stderr := gamma(t.Context(), "-m", "all", "-certificate", certificate); strings.Contains(stdout, "≤") || !strings.Contains(stderr, "-bounds") {
		t.Errorf("got %q and %q", stdout, stderr)
	}
}

func TestFlagsForProofsAreNeverIgnored(t *testing.T) {
	for line, want := range map[string]string{
		"-m 5 -bounds -estimate":                "leave out -bounds",
		"-m 5 -certificate main.go":             "the certificate is rejected",
		"-m 5 -graph tube -certificate main.go": "leave out -certificate",
	} {
		if code, stdout, stderr := gamma(t.Context(), strings.Fields(line)...); code != 2 || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("gamma %s: exit code %d, %q and %q", line, code, stdout, stderr)
		}
	}
}

func TestHugeGridsAndTori(t *testing.T) {
	for line, want := range map[string]string{
		"-graph grid -m 1000 -n 1001":                        "γ2(P_1000 □ P_1001) = 334996\n",
		"-graph torus -m 1001 -n 1500":                       "γ2(C_1001 □ C_1500) = 501000\n",
		"-graph grid -m all":                                 "γ2(P_m □ P_n) = ⌊(m + 2)(n + 2)/3⌋ − 6\n",
		"-graph grid -m all -format latex":                   `= \left\lfloor \frac{(m + 2)(n + 2)}{3} \right\rfloor - 6 \\`,
		"-graph torus -m all -bounds":                        "n ≡ 2 (mod 3) and n ≤ 2m\n",
		"-graph torus -m all -bounds -format json":           `"step_m":3,"conditions":[{"mn":0,"m":2,"n":-1,"constant":0,"divisor":1}]`,
		"-graph torus -m 31 -n 31 -bounds -set":              "326 ≤ γ2(C_31 □ C_31) ≤ 331\n",
		"-graph torus -m 31 -n 31 -bounds -set -format json": `"lower":326,"upper":331,"set":[[`,
		"-graph torus -m 31 -n 31 -bounds -set -format csv":  "m,n,lower,upper,row,column,weight\n31,31,326,331,",
	} {
		if got := output(t, line); !strings.Contains(got, want) {
			t.Errorf("gamma %s printed\n%s\nwant\n%s", line, got, want)
		}
	}
}

func TestAPictureClaimsAValueOnlyWhereItIsProved(t *testing.T) {
	path := filepath.Join(t.TempDir(), "set.svg")
	for line, caption := range map[string]string{
		"-graph grid -m 40 -n 40":          "γ2(P_40 □ P_40) = 582",
		"-graph torus -m 30 -n 30 -bounds": "γ2(C_30 □ C_30) = 300",
		"-graph torus -m 31 -n 31 -bounds": "C_31 □ C_31, cost 331",
	} {
		output(t, line+" -svg", path)
		if picture, err := os.ReadFile(path); err != nil || !strings.Contains(string(picture), caption) {
			t.Errorf("gamma %s: the picture lacks %q (%v)", line, caption, err)
		}
	}
}

func TestMissingBoundsAreExplained(t *testing.T) {
	for line, want := range map[string]string{
		"-m 100 -n 100 -graph grid -param total -bounds":   "because no certificate suits the rule on grids; certify -param total -graph grid -o FILE",
		"-m 100 -graph torus -bounds":                      "for this m and every n at once",
		"-m 100 -n 100 -graph torus -bounds -method prune": "only with -method auto",
		"-m 100 -n 100 -graph torus -set":                  "-bounds prints both, with a set",
	} {
		if code, stdout, stderr := gamma(t.Context(), strings.Fields(line)...); code != 1 || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("gamma %s: exit code %d, %q and %q", line, code, stdout, stderr)
		}
	}
}
