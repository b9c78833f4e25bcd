package matfile

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/tropical/tropical/minplus/wide"
)

const (
	tntpNetwork = "<NUMBER OF ZONES> 2\t\t\n<NUMBER OF NODES> 4\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 2\n" +
		"<ORIGINAL HEADER>~\tfrom\tto\tcapacity\tlength\tfftt\t;\n<END OF METADATA>\n\n" +
		"~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;\n\t1\t3\t900\t6\t4.250\t;\n~ closed\n\t3\t2\t900\t2\t1\t;\n"
	tntpTripTable = "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 12.5\n<END OF METADATA>\n\nOrigin \t1 \n  1 : 0.0;  2 :  10.5;\nOrigin 2\n1:2\n"
	gmnsLinks     = "link_id,from_node_id,to_node_id,directed,length,lanes\n1,1,2,0,5,2\n2,2,3,TRUE,4,1\n3,3,1,1,20,3\n"
)

var transportCases = []tableCase{
	{tntpNetwork, plain, "1 2 3 4: inf inf 4.25 inf / inf inf inf inf / inf 1 inf inf / inf inf inf inf", `"free_flow_time"`},
	{tntpNetwork, edges("1,2,length"), "1 2 3 4: inf inf 6 inf / inf inf inf inf / inf 2 inf inf / inf inf inf inf", ""},
	{strings.Replace(tntpNetwork, "LINKS> 2", "LINKS> 3", 1), plain, "!promised 3 links, and there are 2", ""},
	{strings.Replace(tntpNetwork, "\t900\t2", "\t2", 1), plain, "!line 11: a line of 4 cells", ""},
	{"~\tinit_node\tterm_node\tlength\ttype\t;\n\t10\t2\t2.5\t1;\n\t2\t7\t4\t1;\n", plain, numbered, ""},
	{"<NUMBER OF NODES> 3\n~ \tInit node \tTerm node \tFree Flow Time (min) \t;\n10 2 2.5 ;\n2 7 4 ;\n", plain, numbered, "Free Flow Time (min)"},
	{"<NUMBER OF NODES> 3\n10 2 900 1 2.5 0.15\n2 7 900 1 4 0.15\n", plain, numbered, `"free_flow_time"`},
	{"<NUMBER OF NODES> 3\n1 x 900 1 2.5\n", plain, `!"x" is not the number of a node`, ""},
	{"<NUMBER OF NODES> 1e30\n1 2 900 1 2.5\n", plain, "!beyond the limit", ""},
	{"<NUMBER OF NODES> 3\n<END OF METADATA>\n", plain, "!no links or trips", ""},
	{"<NUMBER OF NODES> 3\n0\n", plain, "!expected a TNTP link", ""},
	{tntpTripTable, plain, "1 2 3: 0 10.5 inf / 2 inf inf / inf inf inf", ""},
	{strings.TrimSuffix(tntpTripTable, "1:2\n"), plain, "1 2 3: 0 10.5 inf / inf inf inf / inf inf inf", "promised 12.5 trips, and there are 10.5"},
	{tntpTripTable + "2 : 1; 3 4;\n", plain, `!line 9, column 8: expected "zone : trips;"`, ""},

	{gmnsLinks, edges("2,3,length"), "1 2 3: inf 5 inf / 5 inf 4 / 20 inf inf", ""},
	{"link_id,from_node_id,to_node_id,directed,length\n1,1,2,0,5\n2,2,3,1,4\n", plain, "1 2 3: inf 5 inf / 5 inf 4 / inf inf inf", ""},
	{"length,directed,to_node_id,from_node_id\n5,0e0,2,1\n", plain, "1 2: inf 5 / 5 inf", ""},
	{"from,to,directed\n1,2,False\n", plain, "1 2: inf 1 / 1 inf", ""},
	{"from,to,directed,km\n1,2,,5\n", plain, "1 2: inf 5 / inf inf", "is read as directed"},
	{"from,to,directed\n1,2,-1\n", plain, "!must hold 0, 1, true or false", ""},
	{"from_stop_id,to_stop_id,transfer_type\n10,2,\n2,7,1\n", plain, unit, "the weight 1"},

	{"% sym unweighted\n% 2 3 3\n1 2\n2 3\n", plain, "1 2 3: inf 1 inf / 1 inf 1 / inf 1 inf", ""},
	{"% sym unweighted\n% 2 3 3\n1 2\n2 3\n", edges("auto"), "1 2 3: inf 1 inf / 1 inf 1 / inf 1 inf", ""},
	{"% asym posweighted\n10\t2\t2.5\t1700000000\n2\t7\t4\t1700000001\n", plain, numbered, ""},
	{"% bip unweighted\n10 2\n2 7\n", plain, unit, "bipartite"},

	{"p ring.p 2 2\na 1 2 9 1\na 2 1 4 0\n", plain, "1 2: inf 9 / 4 inf", "transit time"},
	{"p ring-2 2 2\na 1 2 9 1\na 2 1 4\n", plain, `!expected "a from to weight transit"`, ""},
}

func TestTransportFormats(t *testing.T) { checkCases(t, transportCases) }

const animals = "Ant Bee Cow: 0 1.5 4 / 1.5 0 2 / 4 2 0"

var phylipCases = []tableCase{
	{"   3\nAnt    0.0 1.5 4.0\nBee    1.5 0.0 2.0\nCow    4.0 2.0 0.0\n", plain, animals, ""},
	{"3\nAnt\t0\t1.500\n  4.000\nBee\t1.500\t0\n  2.000\nCow\t4.000\t2.000\n  0\n", plain, animals, ""},
	{"3\nAnt\nBee 1.5\nCow 4 2\n", plain, animals, ""},
	{"3\nAnt 0\nBee 1.5 0\nCow 4 2 0\n", plain, animals, ""},
	{"3\nAnt 1.5 4\nBee 2\nCow\n", plain, animals, ""},
	{"3\nAnt 0 1.5 4\nBee 0 2\nCow 0\n", plain, animals, ""},
	{"2\nSeq 1     \nSeq 2      0.25\n", plain, "Seq 1 Seq 2: 0 0.25 / 0.25 0", ""},
	{"2\nE. coli 0 3\nNA 4 0\n", plain, "E. coli NA: 0 3 / 4 0", ""},
	{"2\nA 0 NA\nB NA 0\n", Options{Inf: "NA"}, "A B: 0 inf / inf 0", ""},
	{"3\nAnt 0 1.5 4\nBee 1.5 0\nCow 4 2 0\n", plain, "!neither a square nor a triangle", ""},
	{"3\nAnt 0 1.5 4\nBee 1.5 0 2\n", plain, "!3 rows, and there are 2", ""},
	{"2\nA 0 1\nB 1 O\n", plain, `!line 3, column 5: "O" is not a number`, ""},
	{"99999999999\nA 0\n", plain, "!beyond the limit", ""},
	{"2\ninf\n3\n", plain, "2 / inf / 3", ""},
}

func TestPHYLIP(t *testing.T) { checkCases(t, phylipCases) }

func TestZonesMayNotBePassedThrough(t *testing.T) {
	for file, want := range map[string][]int{tntpNetwork: {0, 1}, strings.Replace(tntpNetwork, "NODE> 3", "NODE> 1", 1): nil, tntpTripTable: nil} {
		if table, err := ReadTable(strings.NewReader(file), plain); err != nil || !slices.Equal(table.NoThrough, want) {
			t.Errorf("%q: got %v, %v", file, table, err)
		}
	}
}

// showArcs writes each arc as "FROM>TO:WEIGHT", with the weights as integers.
func showArcs(t *testing.T, table *Table) (shown []string) {
	arcs, err := Arcs[int64](table, TypeOf(table).Decimals)
	if err != nil {
		t.Fatal(err)
	}
	for _, arc := range arcs {
		shown = append(shown, fmt.Sprint(nameAt(table.RowNames, arc.Row), ">", nameAt(table.ColNames, arc.Col), ":", arc.Value))
	}
	return shown
}

func TestArcsAndSecondWeights(t *testing.T) {
	second := func(column string) Options { return Options{SecondWeight: column} }
	for _, c := range []struct {
		file string
		opts Options
		want string
	}{
		{"from,to,time,length\nB,A,4,0.5\nA,B,1,2\nB,A,3,7\n", second("length"), "[B>A:4 A>B:1 B>A:3] [B>A:5 A>B:20 B>A:70]"},
		{"from,to,time,tokens\nA,B,0,\nB,A,3,0\n", Options{SecondWeight: "4", Inf: "0", Max: true}, "[B>A:-3] [B>A:0]"},
		{"1 2 5 1\n", Options{SecondWeight: "4", Edges: "auto", Undirected: true}, "[1>2:5 2>1:5] [1>2:1 2>1:1]"},
		{"from,to,tokens\n1,2,3\n", second("tokens"), "[1>2:1] [1>2:3]"},
		{"1 2 {'time': 5, 'tokens': 2}\n", second("tokens"), "[1>2:5] [1>2:2]"},
		{gmnsLinks, second("lanes"), "[1>2:5 2>1:5 2>3:4 3>1:20] [1>2:2 2>1:2 2>3:1 3>1:3]"},
		{tntpNetwork, second("length"), "[1>3:425 3>2:100] [1>3:6 3>2:2]"},
		{"p g 2 2\na 2 1 9 1\na 2 1 4 0\n", second("transit"), "[2>1:9 2>1:4] [2>1:1 2>1:0]"},
		{"# pairs\nfrom\tto\tms\n9\t2\tinf\n9\t2\t?\n", edges("unweighted"), "[9>2:1 9>2:1]"},
		{"0 inf\n3 4\n", plain, "[0>0:0 1>0:3 1>1:4]"},

		{"from,to,time\n1,2,3\n", second("tokens"), `line 1: there is no column "tokens"`},
		{"from,to,time,tokens\n1,2,3,\n", second("tokens"), "line 2, column 7: the cell is empty$"},
		{"from,to,time,tokens\n1,2,3,inf\n", second("tokens"), "must be finite"},
		{"from;to;time;m\n1;2;3;1.250\n", second("m"), "may mean 1.25 or 1250"},
		{"p sp 2 1\na 1 2 3\n", second("4"), "a second weight needs"},
		{"p g 2 1\na 1 2 3 4\n", second("tokens"), `is "transit", or column 4`},
		{"0 1\n2 3\n", second("1"), "a second weight needs"},
	} {
		table, err := ReadTable(strings.NewReader(c.file), c.opts)
		if err != nil {
			if !strings.Contains(err.Error()+"$", c.want) {
				t.Errorf("%q: %v; want %s", c.file, err, c.want)
			}
			continue
		}
		got := fmt.Sprint(showArcs(t, table))
		if table.Second != nil {
			got += fmt.Sprint(" ", showArcs(t, table.Second))
		}
		if got != c.want {
			t.Errorf("%q: got %s, want %s", c.file, got, c.want)
		}
	}
}

func TestTypeWidening(t *testing.T) {
	text := func(file string) *Table {
		table, err := ReadTable(strings.NewReader(file), plain)
		if err != nil {
			t.Fatal(err)
		}
		return table
	}
	float32s := NewTable(wide.Identity[float32](1), 0)
	for want, tables := range map[string][]*Table{
		"[{int16 0} {int32 0} {int64 0}]":             {text("1"), text("inf")},
		"[{int32 2} {int64 2} {float64 0}]":           {text("0.25"), text("40000")},
		"[{float32 0} {float64 0}]":                   {float32s, text("7")},
		"[{float64 0}]":                               {float32s, text("40000")},
		"[{int16 1} {int32 1} {int64 1} {float64 0}]": {text("0.5")},
	} {
		var got []Type
		for typ, ok := TypeOf(tables...), true; ok; typ, ok = typ.Wider() {
			got = append(got, typ)
		}
		if fmt.Sprint(got) != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
	if TypeOf(float32s, text("0.5")).Kind != Float64 {
		t.Error("decimals were rounded to float32")
	}
	if !NewTable(wide.Identity[int16](32), 0).IsSparse() || NewTable(wide.Identity[int16](31), 0).IsSparse() {
		t.Error("the boundary of IsSparse is not at 1 in 32")
	}
}

// awkwardNames could pass for something else in a table.
var awkwardNames = []string{
	"Total", "Sum", "All", "from", "to", "source", "target", "u", "v", "weight", "id", "p", "sp", "c", "a", "0", "1", "2", "10", "2.5", "-1",
	"5km", "NA", "inf", "#1", "%", "####", "~", "<NUMBER OF NODES>", "[[", "{", "{'a': 1}", "graph [", "*Vertices 2", "=1", "'", `"`, `6" pipe`, "a b",
	"a,b", "a;b", "|", "-", "---", "```", "00:08:30", "08:30", "\x1b[31m", `\x1b`, "a\tb", "\u202e", "K\xf6ln", "\x9b", "A", "B", "Stop1", "Stop2", `row\column`,
}

// checkReadsBack writes a table with these names, and wants the same table back.
func checkReadsBack(t *testing.T, rows, cols []string, entries []int16, format Format) {
	m, _ := wide.FromSlice(len(rows), len(cols), entries)
	table := NewTable(m, 0)
	table.RowNames, table.ColNames = rows, cols
	var file bytes.Buffer
	if err := table.Write(&file, Options{Format: format, Labels: true}); err != nil {
		t.Fatal(err)
	}
	text := file.String()
	if format == Text && strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) && r != '\n' }) {
		t.Fatalf("%q has a control character", text)
	}
	back, err := ReadTable(&file, plain)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	if len(rows) == len(cols) && !slices.Equal(rows, cols) {
		return // the rows and columns of a square are matched by name
	}
	if !slices.Equal(back.RowNames, rows) || !slices.Equal(back.ColNames, cols) || describe(t, back, plain) != describe(t, table, plain) {
		t.Fatalf("%q came back as %q, with columns %q", text, describe(t, back, plain), back.ColNames)
	}
}

func TestEveryWrittenTableReadsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 14))
	names := func() (names []string) {
		for _, k := range random.Perm(len(awkwardNames))[:1+random.IntN(4)] {
			names = append(names, awkwardNames[k])
		}
		return names
	}
	for trial := range scaled(1500, 40000) {
		rows, cols := names(), names()
		if trial%2 == 0 {
			cols = rows
		} else if len(rows) >= len(cols) && trial%5 == 0 {
			rows = append(rows, rows[0]) // a source that was given twice
		}
		entries := make([]int16, len(rows)*len(cols))
		for k := range entries {
			entries[k] = []int16{0, 1, 2, 10, wide.Inf[int16]()}[random.IntN(5)]
		}
		checkReadsBack(t, rows, cols, entries, formats[trial%3])
	}
}

func TestQuotedNamesSplitAgain(t *testing.T) {
	names := append(slices.Clone(awkwardNames), "", "a\nb")
	var words []string
	for _, name := range names {
		words = append(words, Quote(name))
	}
	if got := SplitNames(strings.Join(words, ",")); !slices.Equal(got, names) {
		t.Errorf("got %q", got)
	}
	if got := fmt.Sprint(Quote("Köln"), Quote(`The "Oak"`), Quote("\x1b[0m")); got != `Köln"The ""Oak""""\x1b[0m"` {
		t.Errorf("got %s", got)
	}
}

func TestRowsOfArcsReadBackAsAnEdgeList(t *testing.T) {
	m, _ := wide.FromSlice(3, 1, []int16{45, 20, 7})
	table := NewTable(m, 1)
	table.RowNames, table.ToNames, table.ColNames = []string{"#1", "Old Mill", "#1"}, []string{"Old Mill", "7", "Old Mill"}, []string{"distance"}
	for _, format := range []Format{Text, CSV, TSV} {
		var file bytes.Buffer
		if err := table.Write(&file, Options{Format: format, Labels: true}); err != nil {
			t.Fatal(err)
		}
		back, err := ReadTable(&file, plain)
		if err != nil || fmt.Sprint(showArcs(t, back)) != "[#1>Old Mill:45 Old Mill>7:20 #1>Old Mill:7]" {
			t.Errorf("%s: got %v, %v", format, back, err)
		}
	}
}
