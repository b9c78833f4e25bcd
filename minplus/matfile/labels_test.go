package matfile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

var labelCases = []tableCase{
	// Numbers as labels.
	{",10,20\n10,0,5\n20,,0\n", emptyInf, "10 20: 0 5 / inf 0", "taken as a header"},
	{",0,1\n0,,5\n1,5,\n", emptyInf, "0 1: inf 5 / 5 inf", "taken as a header"},
	{",7,5\n7,,4\n5,4,\n", emptyInf, "inf 7 5 / 7 inf 4 / 5 4 inf", "is read as a row"},
	{",5,7\n5,,4\n7,4,\n", emptyInf, "inf 5 7 / 5 inf 4 / 7 4 inf", "is read as a row"},
	{",10,20\n10,,5\n20,7,\n", emptyInf, "!may be a header or a row", ""},
	{",2,3,4\n1,9,,\n2,,8,\n3,,,7\n", emptyInf, "1 2 3 4: inf 9 inf inf / inf inf 8 inf / inf inf inf 7 / inf inf inf inf", "taken as a header"},
	{"id,10,20\n10,,5\n20,7,\n", emptyInf, "10 20: inf 5 / 7 inf", ""},
	{"id,10,20\n10,0,5\n20,5,0\n", plain, "10 20: 0 5 / 5 0", ""},
	{"depot,20,10\n10,5,0\n20,0,7\n", plain, "10 20: 0 5 / 7 0", ""},
	{"depot,30,40\n10,5,1\n20,1,7\n", plain, "!if line 1 is a header", ""},
	{"id,30,40\n10,5,1\n20,1,7\n", plain, "10 20: 5 1 / 1 7", ""},
	{"   10 20\n10 0 5\n20 7 0\n", plain, "10 20: 0 5 / 7 0", ""},
	{",10.0,20.0\n20,7,0\n10,0,5\n", plain, "20 10: 0 7 / 5 0", ""},
	{"id,A,B\n1,0,5\n2,7,0\n", plain, "1 2: 0 5 / 7 0", ""},
	{",A,B\n0,0,5\n1,7,0\n", plain, "A B: 0 5 / 7 0", ""},
	{"0,10,20\n10,0,5\n20,3,0\n", plain, "0 10 20 / 10 0 5 / 20 3 0", "if they number the others"},
	{"| |A|B|\n|-|-|-|\n|A|0|5|\n|B|3|0|\n", plain, "A B: 0 5 / 3 0", ""},
	{"source,A,B\n4,0,5\n9,7,0\n", asGraph, "4 9: 0 5 / 7 0", "taken as labels"},
	{"source,A,B\n4,0,5\n9,7,0\n", plain, "4 0 5 / 9 7 0", "Options.RowLabels"},
	{"origin,20,10\n10,5,0\n20,0,7\n", asGraph, "10 20: 0 5 / 7 0", ""},
	{"id t\n4 3\n9 7\n", plain, "4 9: 3 / 7", ""},
	{"id,my\n0,3\n9,0\n", plain, "id my: 0 3 / 9 0", ""},
	{",km,km\nb,20,10\n10,5,0\n20,0,7\n", plain, "10 20: 0 5 / 7 0", "taken as a header"},
	{"n,A,B\n1,0,5\n2,7,0\n", plain, "!the first column may number the rows", ""},
	{"n,A,B\n10,0,5\n20,7,0\n", plain, "10 0 5 / 20 7 0", "Options.RowLabels"},
	{"id,1,2\nA,0,5\nB,7,0\n", plain, "A B: 0 5 / 7 0", "taken as a header"},
	{"town,1,2\nA,0,5\nB,7,0\n", plain, "town A B: 1 2 / 0 5 / 7 0", "is read as a row"},
	{"x,7,A\nA,5,0\n7,0,4\n", plain, "A 7: 0 5 / 4 0", ""},
	{"0,1\n5,6\n7,8\n", plain, "0 1 / 5 6 / 7 8", "if it numbers the columns"},
	{"0,0,1\n0,0,5\n1,7,0\n", plain, "0 0 1 / 0 0 5 / 1 7 0", "if they number the others"},

	// Words that might be entries.
	{"region,EU,NA\nEU,0,5\nNA,7,0\n", plain, "EU NA: 0 5 / 7 0", ""},
	{"region,NA,EU\nEU,5,NA\nNA,0,7\n", Options{Inf: "NA"}, "EU NA: inf 5 / 7 0", ""},
	{",A,B\nA,x,y\nB,1,2\n", plain, `!line 2, column 3: "x" is not a number`, ""},

	{"Distances in km, 2024\nA 1 2 3 4\nB 5 6 7 8\n", plain, "A B: 1 2 3 4 / 5 6 7 8", "as a title"},

	// Charts of distances.
	{",A,B\nA,-,5\nB,,-\n", Options{Inf: "empty,-", Undirected: true}, "A B: inf 5 / 5 inf", ""},
	{",A,B,C\nA,0\nB,5,0\nC,9,2,0\n", plain, "!line 4: the rows up to here form a triangle", ""},
	{"5 9 3\n2 4\n1\n", plain, "!form a triangle", ""},

	// Matching by name.
	{",B,A\nA,5,0\nB,0,7\n", plain, "A B: 0 5 / 7 0", ""},
	{"from,B,C\nA,4,9\nB,inf,2\n", plain, "A B C: inf 4 9 / inf inf 2 / inf inf inf", `only in rows: "A"; only in columns: "C"`},
	{"u,0,1\n1,4,\n2,9,2\n", emptyInf, "0 1 2: inf inf inf / 4 inf inf / 9 2 inf", "3 vertices"},
	{"from,B,C\nA,4,9\n", asGraph, "A B C: inf 4 9 / inf inf inf / inf inf inf", "3 vertices"},
	{",A,B,C\nB,1,0,2\n", asGraph, "B A C: 0 1 2 / inf inf inf / inf inf inf", "3 vertices"},
	{",A,B,C\nB,1,0,2\n", plain, "B: 1 0 2", ""},
	{",w,w\nto,B,A\nfrom,,\nA,4,\nB,,2\n", emptyInf, "A B: inf 4 / 2 inf", "line 3"},
	{"\"\",\"X7\",\"New.York\"\n\"New York\",5,0\n\"7\",0,4\n", plain, "New York 7: 0 5 / 4 0", ""},
	{",Ely,Cologne\nEly,0,5\nKöln,7,0\n", plain, "Ely Köln: 0 5 / 7 0", "paired in order"},
	{",C,D\nA,1,5\nB,7,2\n", asGraph, "A B: 1 5 / 7 2", "write from in the header's first cell"},
	{"from,C,D\nA,1,5\nB,7,2\n", asGraph, "A B C D: inf inf 1 5 / inf inf 7 2 / inf inf inf inf / inf inf inf inf", "4 vertices"},
	{",B,B\nA,1,5\nB,7,2\n", plain, "!a name is empty or repeats", ""},
	{",A,B,Total\nA,0,5,5\nB,7,0,7\n", asGraph, `!a column named "Total"`, ""},
	{",\"A\na\",\"B\nb\"\n\"B\nb\",7,0\n\"A\na\",0,5\n", plain, "B b A a: 0 7 / 5 0", "several lines"},
	{", 12 300 S, 9 Elm Rd\n12 300 S,0,\n9 Elm Rd,7.5,0\n", emptyInf, "12 300 S 9 Elm Rd: 0 inf / 7.5 0", ""},
	{"A,B\n0,5\n7,0\n", plain, "A B: 0 5 / 7 0", ""},

	// Lines that might be rows.
	{",Depot,#1\nDepot,0,5\n#1,7,0\n", plain, "Depot #1: 0 5 / 7 0", ""},
	{"\t#1\t#2\n#2\t7\t0\n#1\t0\t5\n", plain, "#2 #1: 0 7 / 5 0", ""},
	{"A,0,5\n#1,7,0\nB,1,1\n", plain, "A B: 0 5 / 1 1", "line 2: a line that looks like a row"},
	{"1 2\n# 3 4\n5 6\n", plain, "1 2 / 5 6", "line 2: a line that looks like a row"},
	{"# 0,1\n# two rows\n1,2\n########\n5,6\n", plain, "1 2 / 5 6", ""},
	{"1,2\n####,4\n5,6\n", plain, "!line 2, column 1", ""},
	{"1,2\n####,####\n5,6\n", plain, "!too wide for its column", ""},
	{"1\n####\n5\n", plain, "1 / 5", "line 2"},
	{"\t5\t7\n3\t\t4\n\t\t\n", emptyInf, "inf 5 7 / 3 inf 4 / inf inf inf", ""},
	{"\t\n3\t\n", emptyInf, "inf inf / 3 inf", ""},
	{"1,5,7\n,,\n3,1,4\n", plain, "1 5 7 / 3 1 4", "line 2: a line of empty cells"},
	{",A,B\nA,,1\nB,2,\n,,\n", emptyInf, "A B: inf 1 / 2 inf", ""},
	{"Old Farm,,\nMill,1,2\n", emptyInf, "Mill: 1 2", "line 1: this line is skipped"},
	{"1\n\n3\n", emptyInf, "1 / 3", "line 2: a line of empty cells"},
	{"\t\t\n\tA\tB\nA\t\t1\nB\t2\t\n", emptyInf, "A B: inf 1 / 2 inf", ""},
	{"30 40\n10 1 2\n20 3 4\n", plain, "!if line 1 is a header", ""},
	{"Table 1\n1 2 3\n", plain, "1 2 3", "line 1: a line with numbers in it"},
	{"A,B\nx,y\n1,2\n3,4\n", plain, "x y: 1 2 / 3 4", "line 1 as a title"},
}

func TestLabels(t *testing.T) { checkCases(t, labelCases) }

// However a graph's table is shuffled, and whichever empty rows and columns it
// leaves out, each arc must come back between the same two names.
func TestPivotsKeepTheirArcs(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for trial := range 500 {
		n := 2 + random.IntN(12)
		name := func(v int) string { return fmt.Sprintf([]string{"%d", "%d0", "v%d", "#%d"}[trial%4], v+1) }
		rows, cols := random.Perm(n)[:n/2+1+random.IntN(n-n/2)], random.Perm(n)[:n/2+1+random.IntN(n-n/2)]
		separator := []string{",", ";", "\t"}[random.IntN(3)]
		file, want := "from", map[[2]string]string{}
		for _, j := range cols {
			file += separator + name(j)
		}
		for _, i := range rows {
			file += "\n" + name(i)
			for _, j := range cols {
				if file += separator; random.IntN(3) > 0 || j == cols[0] {
					want[[2]string{name(i), name(j)}] = fmt.Sprint(1 + random.IntN(20))
					file += want[[2]string{name(i), name(j)}]
				}
			}
		}
		table, err := ReadTable(strings.NewReader(file), Options{Inf: "empty", Graph: true})
		if err != nil || table.NumEntries() != len(want) || table.rows != table.cols {
			t.Fatalf("%s\ngot %v, %v", file, table, err)
		}
		for at, weight := range table.entries() {
			if ends := [2]string{table.RowNames[at.row], table.RowNames[at.col]}; want[ends] != weight.String() {
				t.Fatalf("%s\n%v is %v", file, ends, weight)
			}
		}
	}
}

func TestAlign(t *testing.T) {
	for _, c := range []struct{ a, b, want string }{
		{",x,y\nA,1,2\n", ",P\ny,4\nx,3\n", "A: 1 2 | x y: 3 / 4 | 0"},
		{",x,y\nA,1,2\n", ",P\ny,4\nz,3\n", "A: 1 2 inf | x y z: inf / 4 / 3 | 1"},
		{",x,y\nA,1,2\n", ",P\nu,4\nv,3\n", "A: 1 2 | u v: 4 / 3 | 1"},
		{",x,y\nA,1,2\n", "4\n3\n", "A: 1 2 | 4 / 3 | 0"},
		{",0,1\nA,1,2\n", ",P\n1,4\n2,3\n", "A: 1 2 | 1 2: 4 / 3 | 0"},
		{"from,to\n0,1\n", "from,to\n1,2\n", "0 1 2: inf 1 inf / inf inf inf / inf inf inf | 0 1 2: inf inf inf / inf inf 1 / inf inf inf | 1"},
		{"from,to\nx,y\n", "from,to\ny,x\n", "x y: inf 1 / inf inf | x y: inf inf / 1 inf | 0"},
		{"from,to\n1,2\n", ",P\n0,4\n1,3\n", "1 2: inf 1 / inf inf | 0 1: 4 / 3 | 1"},
	} {
		a, errA := ReadTable(strings.NewReader(c.a), plain)
		b, errB := ReadTable(strings.NewReader(c.b), plain)
		if errA != nil || errB != nil {
			t.Fatal(errA, errB)
		}
		a, b, err := Align(a, b)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(describe(t, a, plain), " | ", describe(t, b, plain), " | ", len(a.Notes)); got != c.want {
			t.Errorf("%q, %q: got %s, want %s", c.a, c.b, got, c.want)
		}
	}
}

func TestHeaderWithoutACornerMayHoldANumber(t *testing.T) {
	const rows = "x 1 2 3\ny 4 5 6\nz 7 8 9\n"
	m, err := Read(strings.NewReader("a b 3\n"+rows), Options{})
	if err != nil || !slices.Equal(m.Raw().Data, []int16{1, 2, 3, 4, 5, 6, 7, 8, 9}) {
		t.Errorf("got %v, %v", m, err)
	}
	if _, err := Read(strings.NewReader("a 2 3\n"+rows), Options{}); err == nil {
		t.Error("a short row was taken for a header")
	}
}
