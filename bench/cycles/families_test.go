package cycles

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/eventgraph"
	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/wide"
)

var roadFile = flag.String("roads", "", "a road graph in any format that matfile reads; the default is a lattice")

// graph is a seeded random graph. Its weights have full-length fractions, which are dropped
// for int32, and each arc has 1 to 5 tokens, which only the cycle ratio uses.
type graph struct {
	*rand.Rand
	n    int
	arcs []eventgraph.Arc[float64]
}

func newGraph(n int) *graph { return &graph{Rand: rand.New(rand.NewPCG(21, 1)), n: n} }

func (g *graph) between(low, high float64) float64 { return low + (high-low)*g.Float64() }

func (g *graph) arc(u, v int, w float64) {
	g.arcs = append(g.arcs, eventgraph.Arc[float64]{From: u, To: v, Time: w, Tokens: 1 + g.IntN(5)})
}

// renumbered changes each vertex v to number(v).
func (g *graph) renumbered(number func(v int) int) *graph {
	for i, a := range g.arcs {
		g.arcs[i].From, g.arcs[i].To = number(a.From), number(a.To)
	}
	return g
}

func arcsOf[T wide.Element](g *graph) []eventgraph.Arc[T] {
	arcs := make([]eventgraph.Arc[T], len(g.arcs))
	for i, a := range g.arcs {
		arcs[i] = eventgraph.Arc[T]{From: a.From, To: a.To, Time: T(a.Time), Tokens: a.Tokens}
	}
	return arcs
}

func matrixOf[T wide.Element](b *testing.B, g *graph) *wide.Sparse[T] {
	entries := make([]wide.Entry[T], len(g.arcs))
	for i, a := range g.arcs {
		entries[i] = wide.Entry[T]{Row: a.From, Col: a.To, Value: T(a.Time)}
	}
	a, err := wide.NewSparse(g.n, g.n, slices.Values(entries))
	succeed(b, err)
	return a
}

func succeed(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

// random has 4 arcs from each vertex, to anywhere.
func random(n int) *graph {
	g := newGraph(n)
	for k := range 4 * n {
		g.arc(k/4, g.IntN(n), g.between(1, 10_000))
	}
	return g
}

// ring gives each vertex an arc to the next, and a dearer jump of up to 1,000 steps.
func ring(n int, leastJump, greatestJump float64) *graph {
	g := newGraph(n)
	for v := range n {
		g.arc(v, (v+1)%n, g.between(1, 100))
		g.arc(v, (v+2+g.IntN(999))%n, g.between(leastJump, greatestJump))
	}
	return g
}

// schedule has tasks in series, with a least and a greatest gap between neighbours. Vertex 0
// is the start of time: no task begins before it, or after a common deadline.
func schedule(n int) *graph {
	g := newGraph(n)
	for v := 1; v < n; v++ {
		g.arc(0, v, 200*float64(n))
		g.arc(v, 0, 0)
		if v > 1 {
			least := g.between(10, 100)
			g.arc(v, v-1, -least)
			g.arc(v-1, v, least+g.between(10, 100))
		}
	}
	return g
}

// lattice is a square of two-way streets.
func lattice(n int) *graph {
	side := int(math.Sqrt(float64(n)))
	g := newGraph(side * side)
	street := func(u, v int) {
		g.arc(u, v, g.between(10, 1000))
		g.arc(v, u, g.between(10, 1000))
	}
	for v := range g.n {
		if v%side > 0 {
			street(v-1, v)
		}
		if v >= side {
			street(v-side, v)
		}
	}
	return g
}

// roads is the file named by the flag. Its weights get random fractions.
func roads(b *testing.B) *graph {
	if *roadFile == "" {
		return lattice(100_000)
	}
	table, err := matfile.ReadTableFile(*roadFile, matfile.Options{})
	succeed(b, err)
	a, err := matfile.Sparse[float64](table, 0)
	succeed(b, err)
	n, _ := a.Dims()
	g := newGraph(n)
	for e := range a.All() {
		g.arc(e.Row, e.Col, e.Value+g.Float64())
	}
	return g
}

// families are the graphs on which the solvers are compared.
var families = []struct {
	name string
	make func(b *testing.B) *graph
}{
	{"random", func(*testing.B) *graph { return random(200_000) }},
	{"ring", func(*testing.B) *graph { return ring(100_000, 100, 200) }},
	{"ring-dear", func(*testing.B) *graph { return ring(100_000, 1000, 10_000) }},
	{"schedule-15k", func(*testing.B) *graph { return schedule(15_000) }},
	{"schedule-100k", func(*testing.B) *graph { return schedule(100_000) }},
	{"roads", roads},
}
