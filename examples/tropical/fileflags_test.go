package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// withFile moves the test to a new folder that holds one file, named "in".
func withFile(t *testing.T, text string) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("in", []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

const (
	gmnsFile      = "link_id,from_node_id,to_node_id,directed,length\n1,1,2,0,5\n2,2,3,1,4\n3,3,1,1,20\n"
	nanCornerFile = "NaN,4,9,15\n5,0,2,12\n9,2,0,3\n14,12,3,0\n"
	oakFile       = "from,to,km\nInn,\"The \"\"Oak\"\"\",2\n\"The \"\"Oak\"\"\",\x1b[31mRed,3\n"
)

func TestFilesThatUsersBring(t *testing.T) {
	for _, c := range []struct{ file, args, stdout, note string }{
		{gmnsFile, "path -from 2 -to 1", "distance 5\n", ""},
		{gmnsFile, "path -from 3 -to 2", "distance 25\n", ""},
		{"% sym unweighted\n% 3 4 4\n1 2\n2 3\n3 4\n", "path -edges -from 2 -to 1", "distance 1\n", ""},
		{"from_stop_id,to_stop_id,transfer_type\nA,B,\nB,C,1\nC,D,3\n", "path -from A -to C", "distance 2\n", "the weight 1"},
		{"~\tinit_node\tterm_node\tlength\ttype\t;\n\t1\t2\t6\t1;\n\t2\t3\t2\t1;\n", "path -from 1 -to 3", "distance 8\n", ""},
		{"   3\nAnt 0.0 1.5 4.0\nBee 1.5 0.0 2.0\nCow 4.0 2.0 0.0\n", "path -from Ant -to Cow", "distance 3.5\n", ""},
		{"Station1,Station2,Line,Distance (km)\nA1,A2,Red,0.5\nA2,A3,Red,0.7\n", "path -from A1 -to A3", "distance 1.2\n", ""},
		{",A,B,C\nA,0,00:08:30,00:20:00\nB,00:08:30,0,00:05:00\nC,00:20:00,00:05:00,0\n", "path -from A -to C", "distance 810\n", "seconds"},
		{"x\n1:2:3\n4:5:6\n", "convert -labels -skip 1 -header no -row-labels 2 -label-column 2 -separator :", "id 0\n2 3\n5 6\n", ""},
		{"a b\t1\t2\n", "convert -labels -separator tab -row-labels 1", "row\\column 0 1\n\"a b\" 1 2\n", ""},
		{oakFile, `path -from Inn -to "\x1b[31mRed"`, "distance 5\n" + `path Inn "The ""Oak""" "\x1b[31mRed"`, ""},
		{oakFile, `distances -labels -from Inn -to Inn,"\x1b[31mRed"`, `id Inn "\x1b[31mRed"`, ""},
	} {
		withFile(t, c.file)
		code, stdout, stderr := tropical(c.args + " in")
		if code != 0 || !strings.HasPrefix(stdout, c.stdout) || !strings.Contains(stderr, c.note) || c.note == "" && stderr != "" {
			t.Errorf("%q, %s: exit %d\n%s%s", c.file, c.args, code, stdout, stderr)
		}
	}
}

// Each case adds the flags that the messages advise under the given conditions, one
// call after another, and must end with the right answer and nothing more to say.
func TestFollowingTheAdvice(t *testing.T) {
	for _, c := range []struct{ file, args, conditions, stdout string }{
		{",30,10,20\n30,,5,9\n10,5,,2\n20,9,2,\n", "closure", "it means infinity/it is a header", "0 5 7\n5 0 2\n7 2 0\n"},
		{"1 2 5\n1 3 9\n2 3 1\n", "path -from 1 -to 2", "it is an edge list", "distance 5\n"},
		{"1 2 5\n1 3 9\n2 3 1\n", "path -from 1 -to 2", "it is one", "distance 6\n"},
		{"id,a,b\na,0,4294967.295\nb,4.5,0\n", "path -from a -to b", "it means infinity", "distance inf\n"},
		{nanCornerFile, "path -from 0 -to 1", "it means infinity/it is a row", "distance 4\n"},
		{"<NUMBER OF NODES> 3\n~ init_node term_node length free_flow_time ;\n1 2 6 4 ;\n2 3 2 1.5 ;\n", "path -from 1 -to 3", "that is right", "distance 5.5\n"},
		{"MILES,,\"Inn 1 High St\",\"Park 2 Low St\"\n\"Inn 1 High St\",HUB,0,\n\"Park 2 Low St\",PARK,7.2,0\n",
			"closure -undirected", "the first 2 columns hold labels/it means infinity", "0 7.2\n7.2 0\n"},
		{"4 3 2\n 1 2 30\n 2 3 46\n 3 4 1\n", "path -edges -from 4 -to 3", "it is a header", "distance inf\n"},
		{"0 a b 1.5\n1 b c 2\n", "path -edges -from a -to c", "the ends and the weight are in columns 2,3,4", "distance 3.5\n"},
		{"Table 1 of costs\n0 -inf\n3 0\n", "convert", "the file is in (max,+)/it is one", "0 -inf\n3 0\n"},
		{"# undirected\nfrom,to\n1,2\n", "convert", "each runs both ways", "inf 1\n1 inf\n"},
	} {
		withFile(t, c.file)
		args := c.args
		for condition := range strings.SplitSeq(c.conditions, "/") {
			_, _, stderr := tropical(args + " in")
			advice := regexp.MustCompile(`if ` + regexp.QuoteMeta(condition) + `, (?:add|use) ([^;\n]*)`).FindStringSubmatch(stderr)
			if advice == nil {
				t.Fatalf("%q, %s: no advice for %q in\n%s", c.file, args, condition, stderr)
			}
			args += " " + advice[1]
		}
		if code, stdout, stderr := tropical(args + " in"); code != 0 || !strings.HasPrefix(stdout, c.stdout) || stderr != "" {
			t.Errorf("%q, %s: exit %d\n%s%s", c.file, args, code, stdout, stderr)
		}
	}
}

func TestDTypeOfTheOutput(t *testing.T) {
	withFile(t, "0 4\ninf 0\n")
	for _, c := range []struct{ args, dtype, failure string }{
		{"convert in -dtype int32 -o a.npy", "i4", ""},
		{"closure a.npy -dtype same -o a.npy", "i4", ""},
		{"closure a.npy -dtype uint8 -o a.npy", "i4", "add -inf 255"},
		{"closure a.npy -dtype same -o a.csv", "i4", "ends in .npy"},
		{"closure in -dtype same -o a.npy", "i4", "NumPy array"},
		{"closure in -dtype int -o a.npy", "i4", "must be int8"},
		{"closure in -dtype uint8 -inf 255 -o a.npy", "u1", ""},
		{"closure a.npy -dtype same -inf 255 -o a.npy", "u1", ""},
	} {
		code, _, stderr := tropical(c.args)
		file, _ := os.ReadFile("a.npy")
		if (code == 0) != (c.failure == "") || !strings.Contains(stderr, c.failure) || !strings.Contains(string(file), c.dtype+"'") {
			t.Errorf("%s: exit %d, %q\n%s", c.args, code, file, stderr)
		}
	}
	if _, stdout, stderr := tropical("convert -inf 255 a.npy"); stdout != "0 4\ninf 0\n" {
		t.Errorf("got %s%s", stdout, stderr)
	}
}

func TestWrongLayoutFlags(t *testing.T) {
	for _, flags := range []string{"-header maybe", "-row-labels -1", "-label-column 0", "-separator ab", "-skip x"} {
		if code, _, stderr := tropical("convert - " + flags); code != 2 || !strings.Contains(stderr, "must be") {
			t.Errorf("%s: exit %d\n%s", flags, code, stderr)
		}
	}
}
