package cycles

import (
	"math"
	"testing"

	"github.com/tropical/tropical/minplus/eventgraph"
	"github.com/tropical/tropical/minplus/wide"
)

// BenchmarkEigen alternates with LEMON's HowardMmc, which finds no eigenvector.
func BenchmarkEigen(b *testing.B) {
	program := compilePeers(b)
	for _, family := range families {
		b.Run(family.name, func(b *testing.B) {
			g, figures := family.make(b), samples{}
			integers, floats := eigenTurn[int32](b, program, g, "int32", figures), eigenTurn[float64](b, program, g, "float64", figures)
			for b.Loop() {
				figures.add("float64/int32", floats()/integers())
			}
			figures.report(b)
		})
	}
}

// eigenTurn returns a function that runs each side once, and returns our time.
func eigenTurn[T wide.Element](b *testing.B, program string, g *graph, kind string, figures samples) func() float64 {
	a, lemon := matrixOf[T](b, g), startPeer(b, program, g.n, arcsOf[T](g))
	return func() float64 {
		theirs, want := lemon.solve(b, "lemon-"+kind)
		var e *wide.Eigenpair
		var err error
		ours := timeOf(func() { e, err = wide.Eigen(a) })
		succeed(b, err)
		if math.IsNaN(want) || math.Abs(e.Value-want) > 1e-3 { // LEMON's tolerance
			b.Fatalf("%s: we have %v, and LEMON has %v", kind, e.Value, want)
		}
		figures.add(kind+"-ms", 1000*ours)
		figures.add(kind+"-×LEMON", theirs/ours)
		return ours
	}
}

// BenchmarkRatio alternates with Boost's minimum_cycle_ratio. Neither side's time includes
// building its graph; ours is reported separately.
func BenchmarkRatio(b *testing.B) {
	program := compilePeers(b)
	for _, family := range families {
		b.Run(family.name+"/int32", func(b *testing.B) { benchmarkRatio[int32](b, program, family.make(b)) })
		b.Run(family.name+"/float64", func(b *testing.B) { benchmarkRatio[float64](b, program, family.make(b)) })
	}
}

func benchmarkRatio[T wide.Element](b *testing.B, program string, g *graph) {
	arcs, figures := arcsOf[T](g), samples{}
	boost := startPeer(b, program, g.n, arcs)
	for b.Loop() {
		theirs, theirValue := boost.solve(b, "boost")
		var events *eventgraph.Graph[T]
		var err error
		figures.add("New-ms", 1000*timeOf(func() { events, err = eventgraph.New(eventgraph.MinPlus, g.n, arcs) }))
		succeed(b, err)
		var value float64
		ours := timeOf(func() {
			ratio, _, err := events.CycleRatio(b.Context())
			succeed(b, err)
			value, _ = ratio.Float64()
		})
		// Boost stops within a tolerance, so its ratio may be greater than the least.
		if theirValue < value-1e-9*math.Abs(value) {
			b.Fatalf("we have %v, and Boost has %v", value, theirValue)
		}
		figures.add("ms", 1000*ours)
		figures.add("×Boost", theirs/ours)
		figures.add("Boost-error", theirValue-value)
	}
	figures.report(b)
}

// BenchmarkAnalyze has no peer.
func BenchmarkAnalyze(b *testing.B) {
	for _, family := range families {
		b.Run(family.name, func(b *testing.B) {
			g := family.make(b)
			events, err := eventgraph.New(eventgraph.MinPlus, g.n, arcsOf[int32](g))
			succeed(b, err)
			for b.Loop() {
				_, err := events.Analyze(b.Context())
				succeed(b, err)
			}
		})
	}
}
