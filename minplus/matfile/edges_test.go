package matfile

import (
	"bytes"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus"
)

func edges(columns string) Options { return Options{Edges: columns} }

const (
	numbered = "2 7 10: inf 4 inf / inf inf inf / 2.5 inf inf"
	lettered = "B A C: inf 4 inf / inf inf inf / 2.5 inf inf"
	unit     = "2 7 10: inf 1 inf / inf inf inf / 1 inf inf"
)

var edgeCases = []tableCase{
	{"from,to,weight\n10,2,2.5\n2,7,9\n2,7,4\n", plain, numbered, ""},
	{"Roads\n\nSource;Target;Length (m)\n10;2;2,5\n;;\n2;7;4\n", plain, numbered, ""},
	{",weight,target,source,name\n0,2.5,2,10,High St\n1,4,7,2,\n", plain, numbered, ""},
	{"10 2 2,5\n2 7 4,0\n", edges("auto"), numbered, ""},
	{"| from | to | w |\n|---|--:|--:|\n| 10 | 2 | 2.5 |\n| 2 | 7 | 4 |\n", plain, numbered, ""},
	{"u,v,weight\n10,2,2.5\n2,7,4\n2,7,4\n", plain, numbered, ""},
	{"a,b,weight\n1,2,3\n2,3,4\n3,1,5\n", plain, "a b weight: 1 2 3 / 2 3 4 / 3 1 5", "Options.Edges"},
	{"from,to,fare\n10,2,EUR 5\n2,7,EUR 1\n", plain, unit, "the weight 1"},
	{"2 3\n0 1\n1 0\n0 0\n", edges("auto"), "0 1 2 3: 1 1 inf inf / 1 inf inf inf / inf inf inf 1 / inf inf inf inf", "if it is a header"},
	{"source,target,weight\nsource,1,4\n1,target,2\n", plain, "source 1 target: inf 4 inf / inf inf 2 / inf inf inf", ""},
	{"u,v,key,length\n10.0,2.0,0,2.5\n2.0,7.0,0,4\n", plain, numbered, ""},
	{"\"from\" \"to\" \"w\"\n\"1\" 10 2 2.5\n\"2\" 2 7 4\n", plain, numbered, ""},
	{"from,to,weight\n10,2,2.5\nfrom,to,weight\n2,7,4\n", plain, numbered, ""},
	{"from,to,toll\n10,2,2.5\n2,7,4\n", plain, numbered, `from the column "toll"`},
	{"from,to,cost,time\n10,2,1,2.5\n2,7,1,4\n", plain, `!Options.Edges = "from,to,cost"`, ""},
	{"from,to,cost,time\n10,2,1,2.5\n2,7,1,4\n", edges("from,to,time"), numbered, ""},
	{"from,to,cost,time\n10,2,5,2.5\n2,7,5,4\n", edges("from,to"), unit, ""},
	{"from,to,year\n10,2,1999\n2,7,2001\n", plain, unit, "the weight 1"},
	{"# Directed graph\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n10\t2\n2\t7\n", plain, unit, ""},
	{"# Undirected graph\n# FromNodeId\tToNodeId\n10\t2\n2 7\n", plain, unit, "Options.Undirected"},
	{"Source,Target,Type\n10,2,Undirected\n2,7,Undirected\n", plain, unit, "Options.Undirected"},
	{"10 2 {'weight': 2.5, 'lanes': 2}\n2 7 {'name': 'a b', 'weight': np.int64(4)}\n", plain, numbered, ""},
	{"10,2,{'a': 2.5, 'b': 1}\n2,7,{'a': 4, 'b': 1}\n", edges("1,2,a"), numbered, ""},
	{"10 2 {}\n2 7 {}\n", plain, unit, ""},
	{"10 2 2.5\n2 7 4\n", edges("auto"), numbered, ""},
	{"10 2 2.5 road\n2 7 4 rail\n", edges("auto"), numbered, ""},
	{"a b\n10 2\n2 7\n", edges("auto"), unit, "taken as a header"},
	{"x,y,km\n10,2,2.5\n2,7,4\n", edges("x,y,km"), numbered, ""},
	{"0 10 2 2.5\n1 2 7 4\n", edges("2,3,4"), numbered, ""},
	{"0 10 2 2.5\n1 2 7 4\n", edges("auto"), `!Options.Edges = "2,3,4"`, ""},
	{"0 10 2 2.5\n1 2 7 4\n", edges("2,3,5"), "!no column 5", ""},
	{"0 10 2 2.5\n1 2 7 4\n", edges("2,2"), "!twice", ""},
	{"B A 4\nC B 2.5\n", edges("auto"), lettered, ""},
	{"Von;Nach;Dauer\nB;A;4,0\nC;B;2,5\n", plain, "!Options.Edges", ""},
	{"B\tA\t4,0\nC\tB\t2,5\n", plain, "!Options.Edges", ""},
	{"B A 4\nC B 2.5\nC A 7\nA B 1\n", plain, "!Options.Edges", ""},
	{"source,target,weight\nB,A,4\nC,B,2.5\nC,A,\n", emptyInf, lettered, ""},
	{"source,target,weight\nB,A,4\nC,B,\n", plain, "!line 3, column 5: the cell is empty", ""},
	{"source,target,weight\nB,A,4\nC,B,2,5\n", plain, "!line 3: a line of 4 cells", ""},
	{"source,target,weight\nB,A,4\nTotal,,4\n", plain, "!an end of the arc is missing", ""},
	{"source,target\n", plain, "!no arcs", ""},
	{"3 2\n10 2 2.5\n2 7 4\n", edges("auto"), "!line 1: a line of 2 cells", ""},
	{"10 2 x\n2 7 4\n", edges("auto"), `!"x" is not a number`, ""},
	{"who,knows\nA,B\nB,A\n", edges("auto"), "who knows A B: inf 1 inf inf / inf inf inf inf / inf inf inf 1 / inf inf 1 inf", "if it is a header"},
	{"from,to,w\n#a,b,1\nb,#a,2\n", plain, "b #a: inf 2 / 1 inf", ""},
	{"from,to,w\na,b,1\n#b,a,2\n", plain, "a b: inf 1 / inf inf", "line 3: a line that looks like an arc"},
	{"from,to,w\n1,2,1\n####,1,2\n", plain, "!line 3", ""},
	{"from,to\n9000000000,-3\n", plain, "-3 9000000000: inf inf / 1 inf", ""},
	{"from,to\n2000000000,3\n", plain, "3 2000000000: inf inf / 1 inf", ""},
	{"from,to\n007,7\n", plain, "7 007: inf inf / 1 inf", "different vertices"},
	{"from,to\nKo\u0308ln,KÖLN\n", plain, "Ko\u0308ln KÖLN: inf 1 / inf inf", "different vertices"},
	{"from,to\n2,1\n1,1O\n", plain, "2 1 1O: inf 1 inf / inf inf 1 / inf inf inf", `but not "1O"`},
	{"from,to\na,NaN\n", plain, "a NaN: inf 1 / inf inf", "is read as a vertex"},
	{"from,to,name\n10,2,\"High\nSt\"\n2,7,x\n", plain, unit, "line 2: a cell in quotes"},
	{"from,to,name\n10,2,\"High\n2,7,\"x\"\n", plain, unit, ""},
	{"from,to,w\na,b,5\nb,a,3\n", Options{Undirected: true}, "a b: inf 3 / 3 inf", ""},
	{"from,to,w\na,b,5\na,b,3\n", inMaxPlus, "a b: -inf 5 / -inf -inf", ""},
	{"from,to\na,b\n", inMaxPlus, "a b: -inf 1 / -inf -inf", ""},

	// Matrices whose vertices are named like the columns of an edge list.
	{",source,target\nsource,0,5\ntarget,7,0\n", plain, "source target: 0 5 / 7 0", ""},
	{"u,v,w\n0,1,4\n1,0,2\n3,2,0\n", plain, "u v w: 0 1 4 / 1 0 2 / 3 2 0", "Options.Edges"},
	{"source,a,target\n0,1,4\n1,0,2\n3,2,0\n", plain, "source a target: 0 1 4 / 1 0 2 / 3 2 0", "Options.Edges"},
	{"u\tv\tw\n\t5\t4\n1\t\t2\n", emptyInf, "inf 5 4 / 1 inf 2", ""},
	{"start,end\n10,2\n2,7\n2,7\n", plain, "10 2 / 2 7 / 2 7", "Options.Edges"},
	{"start,end\n10,2\n2,7\n2,7\n", asGraph, unit, ""},
	{"task,start,end,hours\ndig,3,9,6\npour,9,11,2\n", plain, "dig pour: 3 9 6 / 9 11 2", "Options.Edges"},
	{"road,from,to,km\nA1,10,2,2.5\nB7,2,7,4\n", plain, numbered, ""},
	{"source,target,a\n0,inf,4\n1,0,2\n3,2,0\n", plain, "source target a: 0 inf 4 / 1 0 2 / 3 2 0", ""},
	{"u,v,w\n1,2,3\n3,4,5\n", plain, "1 2 3 / 3 4 5", "Options.Edges"},
	{"source,a,target\n3,1,4\n1,0,2\n", plain, "3 1 4 / 1 0 2", "Options.Edges"},
	{"u,v,w\n0,1,4\n1,0,2\n", plain, "!Options.Edges", ""},
	{"source,a\n4,1\n5,2\n6,3\n", plain, "4 1 / 5 2 / 6 3", ""},
	{"# minutes from port to\n0 1 4 1\n", plain, "0 1 4 1", ""},
}

func TestEdgeLists(t *testing.T) { checkCases(t, edgeCases) }

func TestReadKeepsRowsOfNumbers(t *testing.T) {
	for _, header := range []string{"from,to,weight", "u,v,length", "# source target w", "source,A,B"} {
		m, err := Read(strings.NewReader(header+"\n4,7,1\n9,4,2\n"), plain)
		if want, _ := minplus.FromSlice(2, 3, []int16{4, 7, 1, 9, 4, 2}); err != nil || !m.Equal(want) {
			t.Errorf("%s: got %v, %v", header, m, err)
		}
	}
	if m, err := Read(strings.NewReader("id,x,y\n4,7,1\n"), plain); err != nil || m.At(0, 0) != 4 {
		t.Errorf("with ids: got %v, %v", m, err)
	}
	if _, err := Read(strings.NewReader("from,to,weight\nA,B,7\nB,C,1\n"), plain); err == nil || !strings.Contains(err.Error(), "Options.Edges") {
		t.Errorf("with names: got %v", err)
	}
	m, err := Read(strings.NewReader("from,to,weight\n0,1,7\n"), edges("auto"))
	if err != nil || m.At(0, 1) != 7 || m.At(1, 0) != minplus.Inf {
		t.Errorf("as an edge list: got %v, %v", m, err)
	}
}

var dimacsCases = []tableCase{
	{"c roads\nc\np sp 3 3\nc arcs\na 1 2 9\na 1 2 4\na 2 1 -2.5\n", plain, "1 2 3: inf 4 inf / -2.5 inf inf / inf inf inf", ""},
	{strings.Repeat("c x\n", 500) + "p sp 1 0\n", plain, "1: inf", ""},
	{"p sp 2 2\na 1 2 9\n", plain, "!promised 2 arcs, and there are 1", ""},
	{"p sp 2 1\na 0 2 9\n", plain, `!line 2, column 3: the vertex "0" is not in 1…2`, ""},
	{"p sp 2 1\ne 1 2\n", plain, `!expected "a from to weight"`, ""},
	{"p max 2 1\na 1 2 9\n", plain, `!of the kind "p max"`, ""},
	{"p sp 9999999999 0\n", plain, "!beyond the limit", ""},
	{"c 0 5 1\np inf 0 1\nq 1 1 0\n", plain, "c p q: 0 5 1 / inf 0 1 / 1 1 0", ""},
}

func TestDIMACS(t *testing.T) { checkCases(t, dimacsCases) }

func TestOtherFormatsAreNamed(t *testing.T) {
	checkCases(t, []tableCase{
		{"NAME: x\nTYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_SECTION\n0 1\n1 0\n", plain, "!TSPLIB", ""},
		{"%%MatrixMarket vector coordinate real general\n3 1\n1 2\n", plain, "!Matrix Market vector", ""},
		{`{"nodes": [1, 2]}`, plain, "!JSON", ""},
		{"[\n  [0, 1],\n  [1, 0]\n]\n", plain, "!JSON", ""},
		{`[{"source": 1, "target": 2}]`, edges("auto"), "!JSON", ""},
		{"<?xml version='1.0'?>\n<graphml>", plain, "!GraphML", ""},
		{"graph [\n node [\n id 0\n", plain, "!GML", ""},
		{"*Vertices 2\n1 a\n2 b\n", plain, "!Pajek", ""},
	})
}

func TestManyNamesKeepTheirOrder(t *testing.T) {
	const n = 3000
	file := []byte("from,to,weight\n")
	for v := range n {
		file = fmt.Appendf(file, "v%d,v%d,%d\n", v, v/2, v)
	}
	table, err := ReadTable(bytes.NewReader(file), plain)
	if err != nil || table.rows != n {
		t.Fatal(table, err)
	}
	for at, weight := range table.entries() {
		if v := int32(weight.digits); at != (place{v, v / 2}) || table.RowNames[v] != fmt.Sprint("v", v) {
			t.Fatalf("arc %d is at %v, from %s", v, at, table.RowNames[at.row])
		}
	}
}

func TestListsStaySparse(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	table, err := ReadTable(strings.NewReader(mm+"coordinate real symmetric\n1000000 1000000 2\n7 3 1.5\n7 3 2\n"), plain)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := table.Write(&text, Options{Format: MatrixMarket}); err != nil || !strings.HasSuffix(text.String(), "\n1000000 1000000 2\n3 7 1.5\n7 3 1.5\n") {
		t.Errorf("got %q, %v", &text, err)
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 20e6 {
		t.Errorf("allocated %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
	if _, err := Dense[float64](table, 0); !errors.Is(err, minplus.ErrMemory) {
		t.Errorf("dense: %v", err)
	}
	if _, err := ReadTable(strings.NewReader("from,to\n1,2\n2,1\n1,1\n"), Options{MaxEntries: 2}); !errors.Is(err, minplus.ErrMemory) {
		t.Errorf("beyond the limit: %v", err)
	}
}

func TestUnreadColumns(t *testing.T) {
	const networkx = "0 1 {'weight': 4, 'tokens': 1, 'id': 7}\n"
	for _, c := range []struct {
		file string
		opts Options
		want []string
	}{
		{"from,to,weight,tokens\nA,B,4,1\n", plain, []string{"tokens"}},
		{"from,to,weight,tokens\nA,B,4,1\n", edges("from,to"), []string{"weight", "tokens"}},
		{"from,to,weight,tokens\nA,B,4,1\n", Options{SecondWeight: "tokens"}, nil},
		{"from,to,weight,n,n\nA,B,4,1,2\n", plain, []string{"n", "5"}},
		{"id,from,to,km,road,year\n1,Port,PORT,4,High,2020\n", plain, nil},
		{"1 2 4 1\n2 1 5 0\n", edges("1,2,3"), []string{"4"}},
		{"from,to,km,opened,via\nA,B,1,2020-01-02,66 North\n", plain, nil},
		{"from;to;weight;toll\nA;B;1,5;2,5\n", plain, []string{"toll"}},
		{"0 1 5 {'weight': 4}\n1 2 6 {'weight': 7}\n", plain, nil},
		{networkx, plain, []string{"tokens"}},
		{networkx, edges("1,2,tokens"), []string{"weight"}},
		{networkx, Options{SecondWeight: "tokens"}, nil},
		{"p ring 2 1\na 1 2 4 1\n", plain, []string{"transit"}},
		{"p sp 2 1\na 1 2 4\n", plain, nil},
		{"<NUMBER OF NODES> 2\n1 2 900 5 3 ;\n", plain, []string{"capacity", "length"}},
		{",A,B\nA,0,5\nB,7,0\n", plain, nil},
	} {
		table, err := ReadTable(strings.NewReader(c.file), c.opts)
		if err != nil {
			t.Fatalf("%q: %v", c.file, err)
		}
		if !slices.Equal(table.UnreadColumns, c.want) {
			t.Errorf("%q, %+v: got %q, want %q", c.file, c.opts, table.UnreadColumns, c.want)
		}
		for _, c.opts.SecondWeight = range table.UnreadColumns {
			if _, err := ReadTable(strings.NewReader(c.file), c.opts); err != nil {
				t.Errorf("%q, %+v: %v", c.file, c.opts, err)
			}
		}
	}
}
