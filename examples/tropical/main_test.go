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
		"ids.csv":      ",11,22\n11,0,6\n22,,0\n",
		"from1.csv":    "id,1,2\n1,0,6\n2,3,0\n",
		"pivot.csv":    "from,Mill,Old Farm\nPort,4,9\nMill,inf,2\n",
		"stock.csv":    ",cost\nOld Farm,1\nMill,10\n",
		"arcs.csv":     "from,to,weight\n5,6,4\n6,8,2\n5,8,9\n",
		"streets.txt":  "0 a b 1.5\n1 b c 2\n",
		"seconds.txt":  "0 0.1 inf\ninf 0 0.2\n90000.5 inf 0\n",
		"level.txt":    "inf 0.3 inf\ninf inf -0.1\n-0.2 inf inf\n",
		"gain.csv":     "from,to,w\na,b,0.5\nb,a,-0.75\n",
		"tasks.txt":    "-inf 4 5\n-inf -inf 2\n-inf -inf -inf\n",
		"zeros.csv":    "0,3\n0,0\n",
		"minus.csv":    "0,-1\n3,0\n",
		"huge.txt":     "5000000000000000001\n",
		"fine.txt":     "5.000000000000000001\n",
		"chart.csv":    ",A,B\nA,-,5\nB,,-\n",
		"letters.txt":  "a b 4\nb c 3\nc a 1\n",
		"far.csv":      ",A\nA,20000\n",
		"tenths.txt":   "2000.5\n",
		"nines.txt":    "9999 -9999\n",
		"greatest.txt": "1 9223372036854775807\n",
		"city.csv":     "from,to,minutes,km\nA,B,4,3.5\nB,C,2,1.25\nA,C,9,2\nA,B,5,1\nD,A,1,1\n",
		"pairs.csv":    "from,to\nA,C\nC,A\nA,C\nB,B\n",
		"strange.csv":  "from,to\nA,Z\n",
		"trips.csv":    "from,to,trips\nA,C,10\nA,C,0.5\nB,C,7\nC,A,3\n",
		"od.csv":       ",C,B\nA,10,1\nD,100,0\n",
		"od.txt":       "0 2\ninf 0\n",
		"owed.csv":     "from,to,trips\nA,C,-1\n",
		"crowd.csv":    "from,to,trips\nA,C,5000000000000000000\nB,C,5000000000000000000\n",
		"long.csv":     "from,to,minutes,km\nA,B,30000,1\nB,C,30000,2\n",
		"zones.tntp":   "<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 3\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 3\n<END OF METADATA>\n~ init_node term_node length free_flow_time ;\n1 2 1 1 ;\n2 3 1 1 ;\n1 3 7 5 ;\n",
		"jobs.csv":     ",wash,cook,shop\nAnn,4,1,3\nBo,2,0.5,inf\n",
		"offers.csv":   "from,to,cost\nAnn,wash,4\nAnn,cook,1\nBo,cook,2\n",
		"stuck.csv":    ",wash,cook\nAnn,inf,1\nBo,inf,2\n",
		"line.csv":     "from,to,minutes,trains\nA,B,50,2\nB,A,40,1\nB,A,10,1\n",
		"thirds.csv":   "from,to,minutes,trains\nA,B,5,2\nB,A,2,1\n",
		"locked.csv":   "from,to,minutes,trains\nA,B,5,0\nB,A,2,0\n",
		"owing.csv":    "from,to,minutes,trains\nA,B,5,-1\nB,A,2,3\n",
		"million.mtx":  "%%MatrixMarket matrix coordinate integer general\n1000000 1000000 1\n1 1000000 7\n",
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
		{"closure -inf empty ids.csv", "0 6\ninf 0\n", "taken as a header"},
		{"path -inf empty -from label:11 -to 1 ids.csv", "distance 6\npath 11 22\n", "taken as a header"},
		{"path -from 1 -to 0 from1.csv", "distance 3\npath 1 0\n", "write label:1"},
		{"closure pivot.csv", "0 4 6\ninf 0 2\ninf inf 0\n", "matched by name"},
		{"path -from Port -to 2 pivot.csv", "distance 6\npath Port Mill \"Old Farm\"\n", "matched by name"},
		{"mul -labels pivot.csv stock.csv", "id cost\nPort 10\nMill 3\n\"Old Farm\" inf\n", "matched by name"},
		{"path -from 5 -to 8 arcs.csv", "distance 6\npath 5 6 8\n", ""},
		{"distances -from 8,5..6 -to 8,6 -labels arcs.csv", "id 8 6\n8 0 inf\n5 6 4\n6 2 0\n", ""},
		{"distances -from 1..2 roads.txt", "3 0 2\n1 5 0\n", ""},
		{"distances -edges 2,3,4 -undirected -from c streets.txt", "3.5 2 0\n", ""},
		{"distances -edges=2,3 -from a streets.txt", "0 1 2\n", ""},
		{"closure -edges arcs.csv", "0 4 6\ninf 0 2\ninf inf 0\n", ""},
		{"path -from 0 -to 999999 million.mtx", "distance 7\npath 0 999999\n", ""},
		{"closure seconds.txt", "0 0.1 0.3\n90000.7 0 0.2\n90000.5 90000.6 0\n", ""},
		{"path -type float64 -from 0 -to 2 seconds.txt", "distance 0.30000000000000004\npath 0 1 2\n", ""},
		{"closure level.txt", "0 0.3 0.2\n-0.3 0 -0.1\n-0.2 0.1 0\n", ""},
		{"eigen gain.csv", "eigenvalue -0.125\ncycle a b\neigenvector 0 -0.625\n", ""},
		{"period gain.csv", "n0 1\na 2\nb -0.25\ntrace 1 inf\ntrace 2 -0.25\n", ""},
		{"mul seconds.txt column.csv", "0\n10\n90000.5\n", ""},
		{"pow -k 2 large.txt", "40000\n", ""},
		{"pow -k 1000000 large.txt", "20000000000\n", ""},
		{"pow -k 2 fine.txt", "10\n", "rounded"},
		{"closure -max tasks.txt", "0 4 6\n-inf 0 2\n-inf -inf 0\n", ""},
		{"path -max -from 0 -to 2 tasks.txt", "distance 6\npath 0 1 2\n", ""},
		{"path -max -from 2 -to 0 tasks.txt", "distance -inf\npath none\n", ""},
		{"eigen -max -inf 9999 ring.txt", "eigenvalue 3/2\ncycle 0 1\neigenvector 0 1/2\n", ""},
		{"period -max -inf 9999 ring.txt", strings.Replace(ringPeriod, "inf", "-inf", 1), ""},
		{"closure zeros.csv", "0 3\n0 0\n", "add -inf 0"},
		{"closure minus.csv", "0 -1\n3 0\n", "add -inf -1"},
		{"convert -max nines.txt", "9999 -9999\n", "if it means no arc, add -inf -9999"},
		{"convert greatest.txt", "1 9.223372036854776e+18\n", "add -inf 9.223372036854776e+18"},
		{"convert -inf 9.223372036854776e+18 greatest.txt", "1 inf\n", ""},
		{"closure -inf empty,- -undirected chart.csv", "0 5\n5 0\n", ""},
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
		{"pow -k 2 -type int16 large.txt", 1, "40000"},
		{"closure negative.txt", 1, "negative cycle"},
		{"closure column.csv", 1, "not square"},
		{"period column.csv", 1, "not square"},
		{"path -from 0 -to 3 -", 1, "no vertex 3"},
		{"path -from a -to 1 -", 2, "the file has no names"},
		{"path -inf empty -from 11 -to 0 ids.csv", 1, "write label:11"},
		{"path -from port -to Mill pivot.csv", 1, `but there is "Port"`},
		{"distances -from 5..8 arcs.csv", 1, `no vertex "7"`},
		{"distances -from 2..1 -", 1, "runs backwards"},
		{"distances -to 1 -", 2, "needs -from"},
		{"closure -type int8 -", 2, "must be auto"},
		{"closure gain.csv", 1, "negative cycle of weight -0.25: a → b → a"},
		{"closure -max -inf 9999 ring.txt", 1, "positive cycle of weight 3: 0 → 1 → 0"},
		{"closure -type int16 seconds.txt", 1, "90000.5 is outside -3276.8…3276.6"},
		{"closure million.mtx", 1, "memory"},
		{"pow -k 2 huge.txt", 1, "use -type float64"},
		{"period seconds.txt", 1, "int16 only"},
		{"closure -inf - chart.csv", 1, "use -inf empty,-"},
		{"closure -inf empty chart.csv", 1, "use -inf empty,-"},
		{"closure letters.txt", 1, "add -edges\n"},
		{"pow -k 2 -labels -type int16 far.csv", 1, "the result does not fit int16;"},
		{"pow -k 2 -type int16 tenths.txt", 1, "does not fit int16, counting in steps of 0.1;"},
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
