package cycles

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/raw"
)

// builder collects the arcs of a seeded graph.
type builder struct {
	*rand.Rand
	tails, heads []int
	weights      []int64
}

func (b *builder) arc(u, v, w int) {
	b.tails, b.heads, b.weights = append(b.tails, u), append(b.heads, v), append(b.weights, int64(w))
}

// series joins the vertices first ≤ v < end as tasks with a least and a greatest gap.
func (b *builder) series(first, end int) {
	for v := first + 1; v < end; v++ {
		least := 10 + b.IntN(90)
		b.arc(v, v-1, -least)
		b.arc(v-1, v, least+10+b.IntN(90))
	}
}

// shifted adds an arc that would have the weight w without the given heights.
func (b *builder) shifted(u, v, w int, height []int) { b.arc(u, v, w+height[v]-height[u]) }

// build returns a family's graph on n vertices, with each vertex v renumbered to number[v].
func build[T raw.Element](family func(b *builder, n int), number []int) Graph[T] {
	n, b := len(number), &builder{Rand: rand.New(rand.NewPCG(21, 2))}
	family(b, n)
	a := raw.SparseOf[T]{Rows: n, Cols: n, Start: make([]int, n+1), Col: make([]uint32, len(b.tails)), Value: make([]T, len(b.tails))}
	for _, u := range b.tails {
		a.Start[number[u]+1]++
	}
	for v := range n {
		a.Start[v+1] += a.Start[v]
	}
	free := slices.Clone(a.Start)
	for k, u := range b.tails {
		u = number[u]
		a.Col[free[u]], a.Value[free[u]] = uint32(number[b.heads[k]]), T(b.weights[k])
		free[u]++
	}
	return Sparse(a)
}

func numberings(n int) map[string][]int {
	shuffled := rand.New(rand.NewPCG(21, 3)).Perm(n)
	forward := slices.Sorted(slices.Values(shuffled))
	backward := slices.Clone(forward)
	slices.Reverse(backward)
	return map[string][]int{"forward": forward, "backward": backward, "shuffled": shuffled}
}

func ring(b *builder, n int) {
	for v := range n {
		b.arc(v, (v+1)%n, 1+b.IntN(100))
	}
}

// families have negative arcs and no negative cycle.
var families = map[string]func(b *builder, n int){
	"schedule": func(b *builder, n int) {
		b.series(1, n)
		for v := 1; v < n; v++ {
			b.arc(0, v, 200*n)
			b.arc(v, 0, 0)
		}
	},
	"schedule with a tight deadline": func(b *builder, n int) { // the critical cycle has every task
		b.series(1, n)
		total := 0
		for _, w := range b.weights {
			total -= int(min(w, 0))
		}
		for v := 1; v < n; v++ {
			b.arc(0, v, total+n)
			b.arc(v, 0, 0)
		}
	},
	"ring with jumps": func(b *builder, n int) {
		for v := range n {
			b.arc(v, (v+1)%n, b.IntN(100)-20)
			b.arc(v, (v+2+b.IntN(n/100))%n, 100+b.IntN(100))
		}
	},
	"schedule with overlaps": func(b *builder, n int) { // its shortest paths have positive arcs too
		for v := 1; v < n; v++ {
			b.arc(0, v, 200*n)
			b.arc(v, 0, 0)
			if least := b.IntN(100) - 30; v > 1 {
				b.arc(v, v-1, -least)
				b.arc(v-1, v, least+b.IntN(90))
			}
		}
	},
	"schedule with milestones": func(b *builder, n int) {
		hubs := int(math.Sqrt(float64(n))) / 4
		b.series(hubs, n)
		for v := hubs; v < n; v++ {
			b.arc(v, b.IntN(hubs), 0)
			b.arc(b.IntN(hubs), v, 200*n)
		}
	},
	"chain into a fan": func(b *builder, n int) {
		b.series(1, n/2)
		for v := 1; v < n/2; v++ {
			b.arc(v, 0, 0)
			b.arc(0, n/2+v, 0)
			b.arc(n/2+v, v, 200*n)
		}
	},
	"overlaps into a fan": func(b *builder, n int) {
		for v := 2; v < n/2; v++ {
			least := b.IntN(100) - 30
			b.arc(v, v-1, -least)
			b.arc(v-1, v, least+b.IntN(90))
			b.arc(v, 0, 0)
			b.arc(0, n/2+v, 0)
			b.arc(n/2+v, v, 200*n)
		}
	},
	"chain into a tree": func(b *builder, n int) {
		b.series(n/2, n)
		for v := 1; v < n/2; v++ {
			b.arc(n/2+v, 0, 0)
			b.arc((v-1)/8, v, 1)
			b.arc(v, n/2+v, 200*n)
		}
	},
	"ladder": func(b *builder, n int) {
		b.series(0, n/2)
		for v := 1; v < n/2; v++ {
			b.arc(v, n/2+v, 0)
			b.arc(n/2+v-1, n/2+v, 1)
			b.arc(n/2+v, v, 200*n)
		}
	},
	"project": func(b *builder, n int) { // each task follows some recent ones
		for k := 3; k < 3*n; k++ {
			b.arc(k/3, max(0, k/3-1-b.IntN(50)), -b.IntN(100))
		}
	},
	"project with deadlines": func(b *builder, n int) {
		height := make([]int, n)
		for v := 1; v < n; v++ {
			height[v] = height[v-1] + b.IntN(100)
			for range 2 {
				b.shifted(v, max(0, v-1-b.IntN(50)), b.IntN(100), height)
			}
			b.shifted(max(0, v-1-b.IntN(50)), v, b.IntN(1000), height)
		}
	},
	"job shop": func(b *builder, n int) { // 20 machines, with a greatest wait between them
		const machines = 20
		height := make([]int, n)
		for v := range n {
			height[v] = 100*(v/machines+v%machines) + b.IntN(50)
			if v%machines > 0 {
				b.shifted(v, v-1, b.IntN(40), height)
				b.shifted(v-1, v, b.IntN(200), height)
			}
			if v >= machines {
				b.shifted(v, v-machines, b.IntN(40), height)
			}
		}
	},
	"hillside": func(b *builder, n int) { // streets on which going down gains energy
		side, height := int(math.Sqrt(float64(n))), make([]int, n)
		for v := range side * side {
			height[v] = 200*(v/side) + b.IntN(200)
			for _, u := range []int{v - 1, v - side} {
				if u >= 0 && (u == v-side || v%side > 0) {
					b.shifted(u, v, b.IntN(100), height)
					b.shifted(v, u, b.IntN(100), height)
				}
			}
		}
	},
}

// countingLabels counts the arcs that a search tries.
type countingLabels struct {
	labels
	arcs int
}

func (l *countingLabels) lowerFirst(u uint32, from, end int) int {
	k := l.labels.lowerFirst(u, from, end)
	l.arcs += min(k+1, end) - from
	return k
}

// countingContext counts the looks at it. The solver takes one for each scan of a vertex,
// and one for every 256 rows in a round of policy iteration.
type countingContext struct {
	context.Context
	looks int
}

func (c *countingContext) Err() error {
	c.looks++
	return nil
}

// eachLargeGraph visits every family, with its arcs either way round and in each numbering.
func eachLargeGraph(visit func(name string, g Graph[int64])) {
	n := 3000
	if os.Getenv("TROPICAL_LONG") != "" {
		n = 25_000
	}
	for numbering, number := range numberings(n) {
		for name, family := range families {
			visit(name+", "+numbering, build[int64](family, number))
			visit(name+", reversed, "+numbering, build[int64](func(b *builder, n int) {
				family(b, n)
				b.tails, b.heads = b.heads, b.tails
			}, number))
		}
	}
}

// A quadratic search would try each arc hundreds of times.
func TestPotentialsTakeFewPasses(t *testing.T) {
	eachLargeGraph(func(name string, g Graph[int64]) {
		weights, _ := g.weightRange(t.Context())
		s, err := newCheckedSearch(t.Context(), &g, weights)
		if err != nil {
			t.Fatal(err)
		}
		l := &countingLabels{labels: newFixedLabels(&g, 0)}
		if negative, err := s.run(t.Context(), l, plainCost(), s.order, nil); negative != nil || err != nil {
			t.Fatalf("%s: %v, %v", name, negative, err)
		}
		passes := float64(l.arcs) / float64(len(g.heads))
		t.Logf("%s: %.1f passes", name, passes)
		if passes > 25 {
			t.Errorf("%s: each arc was tried %.0f times", name, passes)
		}
	})
}

func TestEigenTakesFewScans(t *testing.T) {
	eachLargeGraph(func(name string, g Graph[int64]) {
		ctx := &countingContext{Context: t.Context()}
		if _, err := Eigen(ctx, g); err != nil && !errors.Is(err, ErrAcyclic) {
			t.Fatal(err)
		}
		scans := float64(ctx.looks) / float64(g.N)
		t.Logf("%s: %.1f scans", name, scans)
		if scans > 25 {
			t.Errorf("%s: each vertex was scanned %.0f times", name, scans)
		}
	})
}

// Floating point cannot tell these loops apart, so bisection must do the work.
func TestLoopsThatOnlyExactArithmeticSeparates(t *testing.T) {
	const n, base = 4000, 1 << 62
	for numbering, number := range numberings(n) {
		g := build[int64](func(b *builder, n int) {
			for v := range n {
				b.arc(v, v, -v/16)
				b.arc(v, (v+1)%n, 1)
			}
		}, number)
		for k := range g.weights.Data {
			g.weights.Data[k] += base
		}
		ctx := &countingContext{Context: t.Context()}
		e, err := Eigen(ctx, g)
		if err != nil || e.Value.Num().Int64() != base-(n-1)/16 || !e.Value.IsInt() {
			t.Fatalf("%s: got %v, %v", numbering, e, err)
		}
		if ctx.looks > 40*n {
			t.Errorf("%s: each vertex was scanned %d times", numbering, ctx.looks/n)
		}
	}
}

func TestEstimatesCoverAllAllocations(t *testing.T) {
	const n = 10_000
	loops := func(b *builder, n int) {
		for v := range n {
			b.arc(v, v, v)
			b.arc(v, min(v+1, n-1), n)
		}
	}
	for name, c := range map[string]struct {
		family     func(b *builder, n int)
		smallest   float64 // replaces one weight
		components int     // with a cycle, in a reducible graph
	}{
		"ring":              {ring, 0.1, 0},
		"ring, big numbers": {ring, 1e-100, 0},
		"schedule":          {families["schedule"], 1e7, 0},
		"loops":             {loops, 0.1, n},
	} {
		g := build[float64](c.family, numberings(n)["forward"])
		g.weights.Data[0] = c.smallest
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		e, err := Eigen(t.Context(), g)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := e.Vector.Rats(t.Context()); err != nil {
			t.Fatal(err)
		}
		for v := range n {
			e.Vector.Float(v, 0)
		}
		runtime.ReadMemStats(&after)
		weights, _ := g.weightRange(t.Context())
		used := float64(after.TotalAlloc-before.TotalAlloc)/n + 8 // the caller's float64
		estimate := weights.solveBytes(n, request{}) + weights.fractionBytes()
		if c.components > 0 {
			estimate += g.reducibleBytes(c.components) / n
		}
		t.Logf("%s: %.0f of %.0f bytes a vertex", name, used, estimate)
		if used > estimate {
			t.Errorf("%s: allocated %.0f bytes a vertex, but estimated %.0f", name, used, estimate)
		}
	}
}
