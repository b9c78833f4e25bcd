package matfile_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/wide"
)

func ExampleRead() {
	const sheet = `Minutes by road
      ;Port;Mill;Farm
Port  ; 0,0; 4,0;9999
Mill  ;9999; 0,0; 2,0
Farm  ; 1,0;9999; 0,0
`
	m, err := matfile.Read(strings.NewReader(sheet), matfile.Options{Inf: "9999"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m)

	_, err = matfile.Read(strings.NewReader("0 4\n2.5 0\n"), matfile.Options{})
	fmt.Println(err)
	// Output:
	// [0 4 ∞]
	// [∞ 0 2]
	// [1 ∞ 0]
	// line 2, column 1: 2.5 is not a whole number; scale or round the weights first
}

func ExampleReadTable() {
	const roads = `from,to,km
Port,Mill,0.1
Mill,Farm,0.2
Port,Farm,0.9
`
	t, err := matfile.ReadTable(strings.NewReader(roads), matfile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, note := range t.Notes {
		log.Print(note)
	}
	// In tenths the weights are whole numbers, whose sums are exact.
	decimals := matfile.TypeOf(t).Decimals
	a, err := matfile.Dense[int64](t, decimals)
	if err != nil {
		log.Fatal(err)
	}
	distances, err := wide.Closure(a)
	if err != nil {
		log.Fatal(err)
	}
	result := matfile.NewTable(distances, decimals)
	result.RowNames, result.ColNames = t.RowNames, t.ColNames
	if err := result.Write(os.Stdout, matfile.Options{Format: matfile.CSV, Labels: true}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ,Port,Mill,Farm
	// Port,0,0.1,0.3
	// Mill,inf,0,0.2
	// Farm,inf,inf,0
}

func ExampleSparse() {
	const streets = "0 17 900 1.5\n1 900 42 2.25\n" // an id, two ends and a length
	t, err := matfile.ReadTable(strings.NewReader(streets), matfile.Options{Edges: "2,3,4", Undirected: true})
	if err != nil {
		log.Fatal(err)
	}
	a, err := matfile.Sparse[float64](t, 0)
	if err != nil {
		log.Fatal(err)
	}
	for e := range a.All() {
		fmt.Println(t.RowNames[e.Row], t.ColNames[e.Col], e.Value)
	}
	// Output:
	// 17 900 1.5
	// 42 900 2.25
	// 900 17 1.5
	// 900 42 2.25
}

func ExampleWrite() {
	if err := matfile.Write(os.Stdout, minplus.Identity(2), matfile.Options{Format: matfile.CSV}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 0,inf
	// inf,0
}

func ExampleOptions_layout() {
	const sheet = "Exported 3 May\n0;10;20\n10;0;4\n20;6;0\n"
	opts := matfile.Options{SkipLines: 1, Header: new(true), RowLabels: new(1), Separator: ';'}
	t, err := matfile.ReadTable(strings.NewReader(sheet), opts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(t.RowNames, t.ColNames, t.Notes)
	// Output:
	// [10 20] [10 20] []
}

func ExampleArcs() {
	const links = "from,to,minutes,trains\nA,B,7.5,1\nB,A,6,0\nA,B,9,2\n"
	t, err := matfile.ReadTable(strings.NewReader(links), matfile.Options{SecondWeight: "trains"})
	if err != nil {
		log.Fatal(err)
	}
	minutes, err := matfile.Arcs[float64](t, 0)
	if err != nil {
		log.Fatal(err)
	}
	trains, err := matfile.Arcs[int32](t.Second, 0)
	if err != nil {
		log.Fatal(err)
	}
	for k, arc := range minutes {
		fmt.Println(t.RowNames[arc.Row], t.ColNames[arc.Col], arc.Value, trains[k].Value)
	}
	// Output:
	// A B 7.5 1
	// B A 6 0
	// A B 9 2
}

func ExampleTypeOf() {
	t, err := matfile.ReadTable(strings.NewReader("0.5 400.25\n"), matfile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for typ, ok := matfile.TypeOf(t), true; ok; typ, ok = typ.Wider() {
		fmt.Println(typ.Kind, typ.Decimals)
	}
	// Output:
	// int32 2
	// int64 2
	// float64 0
}
