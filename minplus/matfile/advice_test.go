package matfile

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

func asError(err error) *Error {
	e, _ := errors.AsType[*Error](err)
	return e
}

// remarks returns the error or the notes from reading a file.
func remarks(file string, opts Options) []*Error {
	table, err := ReadTable(strings.NewReader(file), opts)
	if err != nil {
		return []*Error{asError(err)}
	}
	return table.Notes
}

// followAdvice takes every piece of advice in turn, and then any that follows from
// it. Each must remove the error or note that gave it, so that the advice ends.
func followAdvice(t *testing.T, file string, opts Options, depth int) {
	t.Helper()
	for _, remark := range remarks(file, opts) {
		if strings.Contains(remark.Error(), "triangle; fill it") {
			continue // its advice applies once the file has been edited
		}
		for _, a := range remark.allAdvice() {
			changed := opts.with(a.change)
			isSame := func(other *Error) bool {
				return other.Line == remark.Line && other.Column == remark.Column && other.Err.Error() == remark.Err.Error()
			}
			if slices.ContainsFunc(remarks(file, changed), isSame) || depth > 5 {
				t.Fatalf("%q: %v\nremains after: %s", file, remark, spellOptions(changed))
			}
			followAdvice(t, file, changed, depth+1)
		}
	}
}

func TestAdviceSettlesItsCause(t *testing.T) {
	for _, c := range slices.Concat(labelCases, edgeCases, weightCases, statedCases, guessCases, transportCases, phylipCases) {
		followAdvice(t, c.file, c.opts, 0)
	}
	for _, c := range badTables {
		followAdvice(t, c.file, Options{Inf: c.inf}, 0)
	}
}

// The user chooses the advice whose condition is true, and must get the right table.
func TestAdviceLeadsToTheRightTable(t *testing.T) {
	const ab = "A B: 0 5 / 7 0"
	for _, c := range []struct {
		file      string
		opts      Options
		condition string
		want      string
	}{
		{",7,5\n7,,4\n5,4,\n", emptyInf, "it is a header", "7 5: inf 4 / 4 inf"},
		{",30,10,20\n30,,5,9\n10,5,,2\n20,9,2,\n", emptyInf, "it is a row", "inf 30 10 20 / 30 inf 5 9 / 10 5 inf 2 / 20 9 2 inf"},
		{"Roads\n\n,10,20\n10,,5\n20,7,\n", emptyInf, "it is a header", "10 20: inf 5 / 7 inf"},
		{"Roads\n\n,10,20\n10,,5\n20,7,\n", emptyInf, "it is a row", "inf 10 20 / 10 inf 5 / 20 7 inf"},
		{",10,20\n1,4,5\n2,6,7\n", emptyInf, "it is a header", "1 2: 4 5 / 6 7"},
		{"depot,30,40\n10,5,1\n20,1,7\n", plain, "line 1 is a header", "10 20: 5 1 / 1 7"},
		{"30 40\n10 1 2\n20 3 4\n", plain, "line 1 is a header", "10 20: 1 2 / 3 4"},
		{"2\n1 2\n3 4\n", plain, "line 1 is a title", "1 2 / 3 4"},
		{"Table 1\n1 2 3\n", plain, "it is one", "1 2 3"},
		{"town,1,2\nA,0,5\nB,7,0\n", plain, "it is a header", ab},
		{"0,1\n5,6\n7,8\n", plain, "it numbers the columns", "0 1: 5 6 / 7 8"},
		{"0,10,20\n10,0,5\n20,3,0\n", plain, "they number the others", "10 20: 0 5 / 3 0"},
		{"n,A,B\n1,0,5\n2,7,0\n", plain, "it does", "1 2: 0 5 / 7 0"},
		{"5km,2\n3km,4\n", plain, "the first column holds labels", "5km 3km: 2 / 4"},
		{"x 1 2\n", plain, "the first column holds labels", "x: 1 2"},
		{",code,A,B\nA,a,0,5\nB,b,7,0\n", plain, "the first 2 columns hold labels", ab},
		{",A,Total\nA,0,5\nTotal,7,0\n", plain, "it is a vertex", "A Total: 0 5 / 7 0"},
		{"NaN,4,9,15\n5,0,2,12\n9,2,0,3\n14,12,3,0\n", plain, "it means infinity", "inf 4 9 15 / 5 0 2 12 / 9 2 0 3 / 14 12 3 0"},
		{"id,a,b\na,0,214748364.7\nb,4.5,0\n", plain, "it means infinity", "a b: 0 inf / 4.5 0"},
		{"1 2 5\n1 3 9\n2 3 1\n", asGraph, "it is an edge list", "1 2 3: inf 5 9 / inf inf 1 / inf inf inf"},
		{"1 2 5\n1 3 9\n2 3 1\n", asGraph, "it is one", "1 2 5 / 1 3 9 / 2 3 1"},
		{"B A 4\nC B 2.5\n", plain, "this is an edge list", lettered},
		{"Von,Nach,Linie,km\nB,A,Rot,4\nC,B,Rot,2.5\n", plain, "the ends and the weight are in columns 1,2,4", lettered},
		{"3 3 2\n1 2 30\n2 3 46\n3 1 1\n", edges("auto"), "it is a header", "1 2 3: inf 30 inf / inf inf 46 / 1 inf inf"},
		{"3 2\n10 2 2.5\n2 7 4\n", edges("auto"), "line 1 is a title", numbered},
		{"from,to,code\n10,2,\n2,7,3\n", plain, "this column does not hold weights", unit},
		{"from,to,\"time, s\",2024 cost,cost\n10,2,9,9,2.5\n2,7,9,9,4\n", plain, "that is right", numbered},
		{"from,to,cost (a),\"cost (a,b)\"\n10,2,9,2.5\n2,7,9,4\n", plain, `it is "cost (a,b)"`, numbered},
	} {
		var change Options
		for _, remark := range remarks(c.file, c.opts) {
			if i := slices.IndexFunc(remark.allAdvice(), func(a advice) bool { return a.condition == c.condition }); i >= 0 {
				change = remark.allAdvice()[i].change
			}
		}
		if change == (Options{}) {
			t.Errorf("%q: no advice %q in %v", c.file, c.condition, remarks(c.file, c.opts))
			continue
		}
		opts := c.opts.with(change)
		if table, err := ReadTable(strings.NewReader(c.file), opts); err != nil || describe(t, table, opts) != c.want {
			t.Errorf("%q, %s: got %v, %v", c.file, spellOptions(opts), table, err)
		}
	}
}

func stated(header bool, labels int) Options { return Options{Header: &header, RowLabels: &labels} }

var statedCases = []tableCase{
	{"0,1\n5,6\n7,8\n", stated(false, 0), "0 1 / 5 6 / 7 8", ""},
	{"0,1\n5,6\n7,8\n", stated(true, 1), "5 7: 6 / 8", ""},
	{"0,1\n5,6\n7,8\n", stated(false, 1), "0 5 7: 1 / 6 / 8", ""},
	{"from,to\n1,2\n3,4\n", stated(true, 0), "from to: 1 2 / 3 4", ""},
	{"from,to\n1,2\n", Options{Header: new(true)}, "1 2: inf 1 / inf inf", ""},
	{"from,to\nto,A\n", Options{Header: new(false), Edges: "auto"}, "from to A: inf 1 inf / inf inf 1 / inf inf inf", ""},
	{"who,knows\nA,B\n", Options{Header: new(true), Edges: "auto"}, "A B: inf 1 / inf inf", ""},
	{"# FromNodeId ToNodeId\n1 2\n", Options{Header: new(true)}, "1 2: inf 1 / inf inf", ""},
	{"Roads\n1 2\n", stated(false, 0), `!"Roads" is not a number`, ""},
	{"My roads today\nA,B\n1,2\n", stated(true, 0), "!if line 1 is a title", ""},
	{"9 9\n\n# 8 8\n\"\n1 2\n", Options{SkipLines: 4}, "1 2", ""},
	{"1 2\n", Options{SkipLines: 4}, "!no row of numbers", ""},
	{"3,5\n4,5\n", Options{Separator: ';'}, "3.5 / 4.5", ""},
	{"a;b:1:2\nc,d:3:4\n", Options{Separator: ':'}, "a;b c,d: 1 2 / 3 4", ""},
	{"a b:c:1\n", Options{Separator: ':', Edges: "auto"}, "a b c: inf 1 / inf inf", ""},
	{"1\t2\n3 4\n", Options{Separator: '\t'}, `!"3 4" is not a number`, ""},
	{"n,code,B,A\n1,A,5,0\n2,B,0,7\n", Options{RowLabels: new(2), LabelColumn: 2}, "A B: 0 5 / 7 0", ""},
	{"A,B\nA,,0,5\nB,7,7,0\n", stated(true, 2), "A B: 0 5 / 7 0", ""},
	{"| n | A | B |\n|-|-|-|\n| 3 | 0 | 5 |\n| 4 | 7 | 0 |\n", stated(true, 1), "3 4: 0 5 / 7 0", ""},
	{"A,1\nA,2\nTotal,3\n", stated(false, 1), "A A Total: 1 / 2 / 3", ""},
	{"1 2\n", Options{LabelColumn: 2}, "!not among the 0 columns of labels", ""},
	{"1 2\n", Options{RowLabels: new(-1)}, "!out of range", ""},
	{"1 2\n", Options{RowLabels: new(1), Edges: "auto"}, "!an edge list has no row labels", ""},
	{"1 2\n", Options{Separator: '"'}, "!cannot separate", ""},
	{",\n,y,4\n", Options{RowLabels: new(3), Inf: "empty"}, "!no row of numbers", ""},
	{"1 2\n", Options{RowLabels: new(5)}, "!no row of numbers", ""},
}

func TestStatedLayouts(t *testing.T) { checkCases(t, statedCases) }

// Under a stated layout, no choice of names and entries may change how a table is read.
func TestStatedLayoutIgnoresTheValues(t *testing.T) {
	random := rand.New(rand.NewPCG(11, 12))
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	for range 1000 {
		rows, cols, labels, header := 1+random.IntN(4), 1+random.IntN(4), random.IntN(3), random.IntN(2) == 0
		opts := stated(header, labels).with(Options{Separator: rune(pick(",", ";", "\t", ":")[0]), SkipLines: random.IntN(3), Inf: "empty"})
		file, want := strings.Repeat(pick("1,2\n", "from,to\n", "\n", "# x\n"), opts.SkipLines), []string{}
		if header {
			var cells []string
			for j := range labels + cols {
				cells = append(cells, pick(fmt.Sprint(100+j), fmt.Sprint("c", j)))
			}
			file += strings.Join(cells, string(opts.Separator)) + "\n"
		}
		for range rows {
			var cells, entries []string
			for range labels {
				cells = append(cells, pick("1", "2", "id", "from", "Total", "NA", "5km"))
			}
			for j := range cols {
				entry := pick("0", "1", "2", "2.5", "inf")
				if entries = append(entries, entry); entry == "inf" && j > 0 {
					entry = ""
				}
				cells = append(cells, entry)
			}
			file, want = file+strings.Join(cells, string(opts.Separator))+"\n", append(want, strings.Join(entries, " "))
		}
		table, err := ReadTable(strings.NewReader(file), opts)
		if err != nil {
			t.Fatalf("%q, %s: %v", file, spellOptions(opts), err)
		}
		if table.RowNames = nil; describe(t, table, plain) != strings.Join(want, " / ") {
			t.Fatalf("%q, %s: got %s", file, spellOptions(opts), describe(t, table, plain))
		}
	}
}

// guessCases are tables whose layout is guessed from the values, or that are named in the error.
var guessCases = []tableCase{
	{",30,10,20\n30,,5,9\n10,5,,2\n20,9,2,\n", emptyInf, "30 10 20: inf 5 9 / 5 inf 2 / 9 2 inf", "taken as a header"},
	{",30,10,20\n30,,5,9\n10,6,,2\n20,9,2,\n", emptyInf, "30 10 20: inf 5 9 / 6 inf 2 / 9 2 inf", "taken as a header"},
	{",7,5,6\n7,,5,9\n5,5,,2\n6,9,2,\n", emptyInf, "7 5 6: inf 5 9 / 5 inf 2 / 9 2 inf", "taken as a header"},
	{",8,3,6\n8,,5,9\n3,5,,4\n6,9,4,\n", emptyInf, "inf 8 3 6 / 8 inf 5 9 / 3 5 inf 4 / 6 9 4 inf", "read as a row"},
	{",8.5,3\n8.5,,5\n3,5,\n", emptyInf, "inf 8.5 3 / 8.5 inf 5 / 3 5 inf", ""},
	{"NaN,4,9,15\n5,0,2,12\n9,2,0,3\n14,12,3,0\n", plain, `!line 1, column 1: "NaN" is not a number`, ""},
	{"NaN,4,9,15\n5,0,2,12\n9,2,0,3\n15,12,3,0\n", Options{Inf: "nan"}, "inf 4 9 15 / 5 0 2 12 / 9 2 0 3 / 15 12 3 0", "read as a row"},
	{"NaN,10,20\n10,0,5\n20,7,0\n", plain, "10 20: 0 5 / 7 0", "taken as a header"},
	{"1 2 5\n1 3 9\n2 3 1\n", asGraph, "1 2 5 / 1 3 9 / 2 3 1", "Options.Edges"},
	{"0 2 5\n1 0 9\n2 3 0\n", asGraph, "0 2 5 / 1 0 9 / 2 3 0", ""},
	{"0 4294967.295\n4.5 0\n", plain, "0 4294967.295 / 4.5 0", "Options.Inf"},
	{"0 99999.9\n4.5 0\n", plain, "0 99999.9 / 4.5 0", "Options.Inf"},
	{",A,Total,B\nA,0,2,5\nTotal,inf,0,3\nB,inf,inf,0\n", plain, "A Total B: 0 2 5 / inf 0 3 / inf inf 0", ""},
	{",A,B,Total\nA,0,2,2\nB,3,0,3\nTotal,3,2,5\n", plain, "!may be a summary", ""},
	{"Source,Target,Weight\nNan,Bran,4\n", plain, "Nan Bran: inf 4 / inf inf", ""},
	{"#3 3 2\n1 2 30\n2 3 46\n", edges("auto"), "1 2 3: inf 30 inf / inf inf 46 / inf inf inf", ""},
	{"Station1,Station2,Line,Distance (km)\nB,A,Red,4\nC,B,Red,2.5\n", plain, lettered, ""},
	{"\t#1\t#2\n#3\t7\t0\n#1\t0\t5\n", plain, "#3 #1 #2: inf 7 0 / inf 0 5 / inf inf inf", "matched by name"},
	{"City1,City2\n0,5\n7,0\n", plain, "City1 City2: 0 5 / 7 0", ""},

	{",A,B\nA,0,00:08:30\nB,25:00:00.5,0\n", plain, "A B: 0 510 / 90000.5 0", "read as seconds"},
	{"00:00:00;1:02:03\n-00:00:09;00:00:00\n", plain, "0 3723 / -9 0", "read as seconds"},
	{"from,to,time\nA,B,1 days 00:00:01\n", plain, "A B: inf 86401 / inf inf", "read as seconds"},
	{"stop,08:00:00,09:00:00\n08:00:00,0,5\n09:00:00,7,0\n", plain, "08:00:00 09:00:00: 0 5 / 7 0", ""},
	{"08:00:00,09:00:00\n0,5\n7,0\n", plain, "!if line 1 is a header", ""},
	{"from,to,time\nA,B,08:30\n", plain, "!hours and minutes, or minutes and seconds", ""},
	{"from,to,time\nA,B,00:61:00\n", plain, "!is not a number", ""},

	{"Place;Inn;Old Park\nInn;1 min;8 mins\nOld Park;8 mins;1 min\n", plain, "!is a number with a unit", ""},
	{",A,B\nA,0,$5\nB,$7,0\n", plain, "!with a unit", ""},
	{"3 km,4 km\n5 km,1 h 20 min\n", plain, "!unit", ""},
	{"from,to,length\nA,B,3km\n", plain, "!with a unit", ""},
	{"4 4\n2 3\n1 3\n1 2 4\n3\n", plain, "!METIS", ""},
	{"% weighted\n3 2 001\n2 7\n1 7 3 4\n2 4\n", edges("auto"), "!METIS", ""},
	{"999 999\n" + strings.Repeat("2 3\n1\n4 5 6\n", 333), plain, "!METIS", ""},
}

func TestGuessesHaveNotes(t *testing.T) { checkCases(t, guessCases) }

// Read has no notes, so it refuses a guess that it could only warn about.
func TestReadRefusesASymmetricTableUnderIDs(t *testing.T) {
	wantError(t, ",30,10,20\n30,,5,9\n10,5,,2\n20,9,2,\n", "empty", "Options.Header")
	wantMatrix(t, ",7,5\n7,,4\n5,4,\n", "empty", "inf 7 5 / 7 inf 4 / 5 4 inf")
}

// The first column of these tables is longer than the head that the detector is given.
func TestDetectorReadsAhead(t *testing.T) {
	const n = 210
	for _, c := range []struct {
		corner              string
		firstRow, firstName int
		opts                Options
		side                int
	}{{"", 1000, 1000, emptyInf, n}, {"", 1000, 1205, emptyInf, n + 205}, {"depot", 1000, 1000, plain, n}} {
		file := []byte(c.corner)
		for j := range n {
			file = fmt.Append(file, ",", c.firstName+j)
		}
		for i := range n {
			file = fmt.Append(file, "\n", c.firstRow+i, strings.Repeat(",7", n))
		}
		table, err := ReadTable(strings.NewReader(string(file)), c.opts)
		if err != nil || table.rows != c.side || table.NumEntries() != n*n {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestManualListsTheRulesInOrder(t *testing.T) {
	manual, err := os.ReadFile("../../docs/files.md")
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, rule := range formatRules {
		names = append(names, rule.name)
	}
	for _, rule := range slices.Concat(headerRules, labelRules) {
		names = append(names, rule.name)
	}
	rest := string(manual)
	for _, name := range names {
		var found bool
		if _, rest, found = strings.Cut(rest, ". **"+name+".**"); !found {
			t.Fatalf("the rule %q is missing or out of order", name)
		}
	}
}
