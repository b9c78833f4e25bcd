package bench

import (
	"context"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/gonumconv"
)

// closureGraph gives each vertex about degree arcs, and no loop.
func closureGraph(n, degree int, weight func(rng *rand.Rand, u, v int) int) *minplus.Matrix {
	rng, a := rand.New(rand.NewPCG(1, 2)), minplus.New(n, n)
	for u := range n {
		for v := range n {
			if u != v && rng.IntN(n) < degree {
				a.Set(u, v, int16(weight(rng, u, v)))
			}
		}
	}
	return a
}

func positiveArcs(rng *rand.Rand, _, _ int) int { return 1 + rng.IntN(1000) }

func elapsedFor(b *testing.B, work func() error) time.Duration {
	start := time.Now()
	succeed(b, work())
	return time.Since(start)
}

func closureAgainstMul(b *testing.B, n int, closure, product job) {
	b.ReportMetric(100*takeTurns(b, cube(n), closure, product), "%Mul")
}

// BenchmarkClosure takes turns with a product of full matrices of the same
// size. Both count as n³ pairs.
func BenchmarkClosure(b *testing.B) {
	const n = 2048
	full := closureGraph(n, n, positiveArcs)
	for _, c := range []struct {
		name string
		a    *minplus.Matrix
	}{
		{"complete", full},
		{"degree-8", closureGraph(n, 8, positiveArcs)},
		{"negative-arcs", closureGraph(n, 64, func(rng *rand.Rand, u, v int) int { return rng.IntN(1000) + u*u%997 - v*v%997 })},
		// Paths within a block overflow, so this takes the reweighted route.
		{"long-detours", closureGraph(n, 32, func(rng *rand.Rand, _, _ int) int { return 1 + rng.IntN(20000) })},
	} {
		b.Run(c.name, func(b *testing.B) {
			dst := minplus.New(n, n)
			closureAgainstMul(b, n,
				func(ctx context.Context) error { return minplus.ClosureInto(ctx, nil, dst, c.a) },
				func(ctx context.Context) error { return minplus.MulInto(ctx, nil, dst, full, full) })
		})
	}
}

// BenchmarkClosureAgainstGonum times both on one graph, each in its own form.
// Gonum runs on one core and also records the paths.
func BenchmarkClosureAgainstGonum(b *testing.B) {
	const n = 1024
	a := closureGraph(n, 64, positiveArcs)
	view, err := gonumconv.AsGraph(a, nil)
	succeed(b, err)
	g := simple.NewWeightedDirectedGraph(0, 0)
	graph.CopyWeighted(g, view)

	var ours, theirs time.Duration
	var dist *minplus.Matrix
	var want path.AllShortest
	for b.Loop() {
		ours += elapsedFor(b, func() error { dist, err = minplus.Closure(a); return err })
		theirs += elapsedFor(b, func() error { want, _ = path.FloydWarshall(g); return nil })
	}
	for i := range n {
		for j, d := range dist.Row(i) {
			if w := want.Weight(int64(i), int64(j)); w != float64(d) {
				b.Fatalf("%d → %d: got %d, gonum has %v", i, j, d, w)
			}
		}
	}
	b.ReportMetric(float64(ours.Nanoseconds())/float64(b.N), "ns/op")
	b.ReportMetric(float64(theirs)/float64(ours), "×gonum")
}

// BenchmarkEigenSparse has 50,000 rows and 20 million entries.
func BenchmarkEigenSparse(b *testing.B) {
	const n, degree = 50_000, 400
	a, err := minplus.NewSparse(n, n, func(yield func(minplus.Entry) bool) {
		rng := rand.New(rand.NewPCG(1, 2))
		for k := range n * degree {
			col := k%degree*(n/degree) + rng.IntN(n/degree)
			if !yield(minplus.Entry{Row: k / degree, Col: col, Value: int16(rng.IntN(30000))}) {
				return
			}
		}
	})
	succeed(b, err)
	for b.Loop() {
		_, err := minplus.Eigen(a)
		succeed(b, err)
	}
}
