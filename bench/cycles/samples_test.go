package cycles

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus/eventgraph"
	"github.com/tropical/tropical/minplus/matfile"
)

var ratiosFile = flag.String("ratios", "", "a table with a header, then lines FILE LEAST GREATEST for DIMACS files beside it")

// BenchmarkKnownRatios fails unless both exact ratios of each file are those in the table.
// It reports how far Boost's least ratio is from the truth.
func BenchmarkKnownRatios(b *testing.B) {
	if *ratiosFile == "" {
		b.Skip("no -ratios file")
	}
	text, err := os.ReadFile(*ratiosFile)
	succeed(b, err)
	program := compilePeers(b)
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		fields := strings.Fields(line)
		b.Run(fields[0], func(b *testing.B) {
			g := readWithTokens(b, filepath.Join(filepath.Dir(*ratiosFile), fields[0]))
			for i, in := range []eventgraph.Algebra{eventgraph.MinPlus, eventgraph.MaxPlus} {
				events, err := eventgraph.New(in, g.n, arcsOf[int32](g))
				succeed(b, err)
				ratio, _, err := events.CycleRatio(b.Context())
				succeed(b, err)
				if ratio.RatString() != fields[1+i] {
					b.Fatalf("got %v, want %s", ratio, fields[1+i])
				}
			}
			benchmarkRatio[int32](b, program, g)
		})
	}
}

func readWithTokens(b *testing.B, path string) *graph {
	table, err := matfile.ReadTableFile(path, matfile.Options{SecondWeight: "transit"})
	succeed(b, err)
	times, err := matfile.Arcs[float64](table, 0)
	succeed(b, err)
	tokens, err := matfile.Arcs[int32](table.Second, 0)
	succeed(b, err)
	n, _ := table.Dims()
	g := newGraph(n)
	for i, e := range times {
		g.arcs = append(g.arcs, eventgraph.Arc[float64]{From: e.Row, To: e.Col, Time: e.Value, Tokens: int(tokens[i].Value)})
	}
	return g
}
