package bench

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/wide"
)

// wideGraph is closureGraph with its weights times scale.
func wideGraph[T wide.Element](b *testing.B, narrow *minplus.Matrix, scale float64) *wide.Matrix[T] {
	whole, err := wide.FromMinplus[int32](narrow)
	succeed(b, err)
	a, err := wide.ConvertScaled[T](whole, scale)
	succeed(b, err)
	return a
}

// signedArcs makes no cycle negative: the other terms cancel round one.
func signedArcs(rng *rand.Rand, u, v int) int { return positiveArcs(rng, u, v) + u*u%997 - v*v%997 }

// BenchmarkWideClosure is BenchmarkClosure for each wide type. The weights are
// scaled so that they need the type, and cannot run on narrower lanes.
func BenchmarkWideClosure(b *testing.B) {
	b.Run("int32", func(b *testing.B) { benchmarkWideClosure[int32](b, 100_003) })
	b.Run("int64", func(b *testing.B) { benchmarkWideClosure[int64](b, 1e11+3) })
	b.Run("float32", func(b *testing.B) { benchmarkWideClosure[float32](b, 0.1) })
	b.Run("float64", func(b *testing.B) { benchmarkWideClosure[float64](b, 0.1) })
}

func benchmarkWideClosure[T wide.Element](b *testing.B, scale float64) {
	const n = 2048
	for _, c := range []struct {
		name   string
		degree int
		weight func(rng *rand.Rand, u, v int) int
	}{
		{"complete", n, positiveArcs},
		{"degree-8", 8, positiveArcs},
		// Floats pay here for the exact search that rules out a negative cycle.
		{"negative-arcs", 64, signedArcs},
		{"negative-complete", n, signedArcs},
	} {
		b.Run(c.name, func(b *testing.B) {
			// The product gets the same weights: floats multiply faster if none is negative.
			full := wideGraph[T](b, closureGraph(n, n, c.weight), scale)
			a, dst := wideGraph[T](b, closureGraph(n, c.degree, c.weight), scale), wide.New[T](n, n)
			closureAgainstMul(b, n,
				func(ctx context.Context) error { return wide.ClosureInto(ctx, nil, dst, a) },
				func(ctx context.Context) error { return wide.MulInto(ctx, nil, dst, full, full) })
		})
	}
}

// BenchmarkRoutes lists the paths of all 250,000 pairs of 500 depots, against as
// many calls of minplus.ShortestPath. Each depot has roads to those near it.
func BenchmarkRoutes(b *testing.B) {
	const n = 500
	random, narrow := rand.New(rand.NewPCG(1, 2)), minplus.New(n, n)
	var x, y [n]float64
	for u := range n {
		x[u], y[u] = 10_000*random.Float64(), 10_000*random.Float64()
		for v := range u {
			if d := math.Hypot(x[u]-x[v], y[u]-y[v]); d < 900 {
				narrow.Set(u, v, int16(d))
				narrow.Set(v, u, int16(d))
			}
		}
	}
	dist, err := minplus.Closure(narrow)
	succeed(b, err)
	oneByOne := elapsedFor(b, func() (err error) {
		for pair := 0; pair < n*n && err == nil; pair++ {
			_, err = minplus.ShortestPath(narrow, dist, pair/n, pair%n)
		}
		return err
	})
	b.Run("int32", func(b *testing.B) { benchmarkRoutes(b, wideGraph[int32](b, narrow, 1), oneByOne) })
	b.Run("float64", func(b *testing.B) { benchmarkRoutes(b, wideGraph[float64](b, narrow, 0.1), oneByOne) })
}

func benchmarkRoutes[T wide.Element](b *testing.B, a *wide.Matrix[T], oneByOne time.Duration) {
	n, _ := a.Dims()
	dist, err := wide.Closure(a)
	succeed(b, err)
	var build time.Duration
	for b.Loop() {
		var routes *wide.Routes
		build += elapsedFor(b, func() error { routes, err = wide.NewRoutes(a, dist); return err })
		for pair := range n * n {
			if (routes.Path(pair/n, pair%n) == nil) != (dist.At(pair/n, pair%n) == wide.Inf[T]()) {
				b.Fatalf("%d → %d: the route and the distance disagree", pair/n, pair%n)
			}
		}
	}
	b.ReportMetric(build.Seconds()*1e3/float64(b.N), "ms/NewRoutes")
	b.ReportMetric(float64(oneByOne)*float64(b.N)/float64(b.Elapsed()), "×ShortestPath")
}

// BenchmarkViterbi decodes 1000 readings of a model with 256 states, in turn with a
// plain loop that must find the same path.
func BenchmarkViterbi(b *testing.B) {
	const states, steps = 256, 1000
	random := rand.New(rand.NewPCG(1, 2))
	transition, emission := wide.New[float32](states, states), wide.New[float32](steps, states)
	for _, costs := range [][]float32{transition.Raw().Data, emission.Raw().Data} {
		for k := range costs {
			costs[k] = float32(random.ExpFloat64())
		}
	}
	into := transition.Transpose() // so that the plain loop reads along rows
	var plainStep viterbiStep = func(next *wide.Matrix[float32], cameFrom []int, best *wide.Matrix[float32]) error {
		before, after := best.Row(0), next.Row(0)
		for j := range after {
			least, from := float32(math.Inf(1)), -1
			for k, w := range into.Row(j)[:len(before)] {
				if cost := before[k] + w; cost < least {
					least, from = cost, k
				}
			}
			after[j], cameFrom[j] = least, from
		}
		return nil
	}
	var productStep viterbiStep = func(next *wide.Matrix[float32], cameFrom []int, best *wide.Matrix[float32]) error {
		return wide.MulWitnessInto(context.Background(), nil, next, cameFrom, best, transition)
	}
	cameFrom := make([]int, steps*states)
	var ours, theirs time.Duration
	var got, want []int
	for b.Loop() {
		ours += elapsedFor(b, func() (err error) { got, err = viterbi(emission, cameFrom, productStep); return err })
		theirs += elapsedFor(b, func() (err error) { want, err = viterbi(emission, cameFrom, plainStep); return err })
	}
	if !slices.Equal(got, want) {
		b.Fatal("the paths differ")
	}
	b.ReportMetric(float64(ours.Nanoseconds())/float64(b.N), "ns/op")
	b.ReportMetric(float64(theirs)/float64(ours), "×loop")
}

// viterbiStep sets next to best ⊗ the transitions, and cameFrom to its witnesses.
type viterbiStep func(next *wide.Matrix[float32], cameFrom []int, best *wide.Matrix[float32]) error

// viterbi returns the cheapest states, given each one's cost at each step.
func viterbi(emission *wide.Matrix[float32], cameFrom []int, step viterbiStep) ([]int, error) {
	steps, states := emission.Dims()
	best, next := emission.View(0, 0, 1, states).Clone(), wide.New[float32](1, states)
	for t := 1; t < steps; t++ {
		if err := step(next, cameFrom[t*states:][:states], best); err != nil {
			return nil, err
		}
		best, next = next, best
		row := best.Row(0)
		for state, cost := range emission.Row(t) {
			row[state] += cost
		}
	}
	path := make([]int, steps)
	path[steps-1] = slices.Index(best.Row(0), slices.Min(best.Row(0)))
	for t := steps - 1; t > 0; t-- {
		path[t-1] = cameFrom[t*states+path[t]]
	}
	return path, nil
}
