package main

import (
	"strings"
	"testing"
)

// outcome is a call with its whole output, and a part of its notes or error.
type outcome struct{ args, stdout, stderr string }

func expect(t *testing.T, wantCode int, outcomes []outcome) {
	t.Helper()
	for _, want := range outcomes {
		code, stdout, stderr := tropical(want.args)
		if code != wantCode || stdout != want.stdout || !strings.Contains(stderr, want.stderr) {
			t.Errorf("%s: exit %d\n%s%s", want.args, code, stdout, stderr)
		}
	}
}

func TestRoutes(t *testing.T) {
	inFolder(t)
	const city = " -edges from,to,minutes city.csv"
	expect(t, 0, []outcome{
		{"distances -from A -to C,D -second km" + city, "4.75 inf\n", ""},
		{"distances -max -from A -to C,D -second km" + city, "2 inf\n", ""},
		{"distances -from A -to C -second km -edges from,to,minutes long.csv", "3\n", ""},
		{"path -from A -to C -second km" + city, "distance 6\npath A B C\nsecond 4.75\n", ""},
		{"path -from A -to C -no-through B" + city, "distance 9\npath A C\n", ""},
		{"distances -pairs pairs.csv" + city, "from to distance\nA C 6\nC A inf\nA C 6\nB B 0\n", ""},
		{"distances -pairs pairs.csv -second km" + city, "from to second\nA C 4.75\nC A inf\nA C 4.75\nB B 0\n", ""},
		{"path -from 1 -to 3 zones.tntp", "distance 5\npath 1 3\n", ""},
		{"closure zones.tntp", "0 1 5\ninf 0 1\ninf inf 0\n", ""},
		{"pow -k 2 zones.tntp", "inf inf 2\ninf inf inf\ninf inf inf\n", "treats them as ordinary vertices"},
	})
	expect(t, 1, []outcome{
		{"distances -pairs strange.csv" + city, "", `strange.csv: pair 1: there is no vertex "Z"`},
		{"distances -from A -second miles" + city, "", "miles"},
	})
	expect(t, 2, []outcome{
		{"distances -pairs pairs.csv -from A" + city, "", "either -pairs"},
		{"distances -pairs - -", "", "standard input"},
		{"closure -second km" + city, "", "does not take -second"},
	})
}

func TestLoad(t *testing.T) {
	inFolder(t)
	const city = "load -edges from,to,minutes city.csv "
	expect(t, 0, []outcome{
		{city + "trips.csv", "from to flow\nA B 10.5\nB C 17.5\nA C 0\nA B 0\nD A 0\n", "a demand of 3 is between vertices that no path joins"},
		{city + "trips.csv -o flows.csv", "", "under the header from,to,weight"},
		{city + "od.csv", "from to flow\nA B 111\nB C 110\nA C 0\nA B 0\nD A 100\n", ""},
		{city + "od.txt", "from to flow\nA B 2\nB C 0\nA C 0\nA B 0\nD A 0\n", `in order, starting with "A"`},
		{city + "od.csv -o flows.csv", "", ""},
		{"path -from D -to B flows.csv", "distance 100\npath D A B\n", ""},
	})
	expect(t, 1, []outcome{
		{city + "owed.csv", "", "the demand from A to C is negative"},
		{city + "crowd.csv", "", "overflow"},
		{city + "strange.csv", "", `strange.csv: there is no vertex "Z"`},
	})
}

// The times overflow int16 and the lengths int64, so each type must be widened on its own.
func TestWeightsAndSumsAreWidenedSeparately(t *testing.T) {
	withFile(t, "from,to,minutes,km\nA,B,30001,5.000000000000000001\nB,C,30000,5.000000000000000001\n")
	for _, flags := range []string{"", "-type int32"} {
		code, stdout, stderr := tropical("path -edges from,to,minutes -second km -from A -to C in " + flags)
		if code != 0 || stdout != "distance 60001\npath A B C\nsecond 10\n" || strings.Count(stderr, "rounded") != 1 {
			t.Errorf("%q: exit %d\n%s%s", flags, code, stdout, stderr)
		}
	}
}

func TestNoHintAboutTokensIfEveryColumnIsRead(t *testing.T) {
	withFile(t, "from,to,trips\nA,B,1\nB,A,3\n") // draws a note about the weights
	if code, _, stderr := tropical("eigen in"); code != 0 || stderr == "" || strings.Contains(stderr, "-tokens") {
		t.Errorf("exit %d\n%s", code, stderr)
	}
}

func TestBottleneck(t *testing.T) {
	inFolder(t)
	expect(t, 0, []outcome{
		{"closure -bottleneck roads.txt", "0 4 4\n2 0 2\n1 4 0\n", ""},
		{"mul -bottleneck roads.txt column.csv", "0\n10\n1\n", ""},
		{"path -bottleneck -from 0 -to 2 roads.txt", "bottleneck 4\npath 0 1 2\n", ""},
		{"path -bottleneck -from 1 -to 1 roads.txt", "bottleneck -inf\npath 1\n", ""},
		{"path -bottleneck -max -from 0 -to 2 tasks.txt", "bottleneck 5\npath 0 2\n", ""},
		{"path -bottleneck -max -from 2 -to 0 tasks.txt", "bottleneck -inf\npath none\n", ""},
	})
	expect(t, 2, []outcome{{"eigen -bottleneck roads.txt", "", "does not take -bottleneck"}})
}

func TestAssign(t *testing.T) {
	inFolder(t)
	for args, want := range map[string]string{
		"assign jobs.csv":               "total 3\npair Ann cook 1\npair Bo wash 2\nrow-duals ",
		"assign -max -inf inf jobs.csv": "total 5\npair Ann shop 3\npair Bo wash 2\nrow-duals ",
		"assign offers.csv":             "total 6\npair Ann wash 4\npair Bo cook 2\nrow-duals ",
		"assign ring.txt":               "total 3\npair 0 1 1\npair 1 0 2\nrow-duals ",
	} {
		if code, stdout, stderr := tropical(args); code != 0 || !strings.HasPrefix(stdout, want) {
			t.Errorf("%s: exit %d\n%s%s", args, code, stdout, stderr)
		}
	}
	expect(t, 1, []outcome{{"assign stuck.csv", "", "rows Ann, Bo can be paired with only column cook"}})
}

func TestCycleRatio(t *testing.T) {
	inFolder(t)
	const eigen = "eigen -edges from,to,minutes -tokens trains "
	expect(t, 0, []outcome{
		{eigen + "-max line.csv", "eigenvalue 30\ncycle A B\ntimes 50 40\ntokens 2 1\n", ""},
		{"eigen -max line.csv", "eigenvalue 45\ncycle A B\neigenvector 0 -5\n", "name it with -tokens (not read: trains)"},
		{"eigen -max -edges from,to,minutes line.csv", "eigenvalue 45\ncycle A B\neigenvector 0 -5\n", "name it with -tokens"},
		{eigen + "line.csv", "eigenvalue 20\ncycle A B\ntimes 50 10\ntokens 2 1\n", ""},
		{eigen + "-max thirds.csv", "eigenvalue 7/3\ncycle A B\ntimes 5 2\ntokens 2 1\n", ""},
		{eigen + "-max -table slack line.csv", "from to slack critical\nA B 0 1\nB A 0 1\nB A 30 0\n", ""},
		{eigen + "-max -table schedule line.csv", "id start cycle_time\nA 10 30\nB 0 30\n", ""},
		{eigen + "-max -table schedule thirds.csv -o schedule.csv", "", "rounded"},
	})
	expect(t, 1, []outcome{
		{eigen + "locked.csv", "", "deadlock: this cycle has no tokens: A → B → A"},
		{eigen + "owing.csv", "", "the arc from A to B has -1 tokens"},
		{"eigen -edges from,to,minutes -tokens km city.csv", "", "whole numbers"},
	})
	expect(t, 2, []outcome{
		{"eigen -table slack line.csv", "", "needs -tokens"},
		{eigen + "-table arcs line.csv", "", "slack or schedule"},
	})
}
