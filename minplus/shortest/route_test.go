package shortest

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/wide"
)

// followPaths is Route by the definition: along each of Bellman–Ford's paths, it takes the
// first of the lightest arcs between two vertices.
func followPaths[T, U wide.Element](m *model, req RouteRequest[T, U]) (second, flows []U, unrouted U) {
	flows = make([]U, len(m.arcs))
	carrier := map[[2]int]int{}
	for k, arc := range m.arcs {
		if old, ok := carrier[[2]int{arc.Row, arc.Col}]; !ok || arc.Value < m.arcs[old].Value {
			carrier[[2]int{arc.Row, arc.Col}] = k
		}
	}
	for i, source := range req.Sources {
		_, paths := m.bellmanFord(source)
		for j, target := range req.Targets {
			var sum U
			if paths[target] == nil {
				sum, unrouted = wide.Inf[U](), unrouted+req.Demand.At(i, j)
			}
			for step := 1; step < len(paths[target]); step++ {
				k := carrier[[2]int(paths[target][step-1:])]
				sum, flows[k] = sum+req.Second[k], flows[k]+req.Demand.At(i, j)
			}
			second = append(second, sum)
		}
	}
	return second, flows, unrouted
}

// Weights are 0 to 2, so ties and cycles of weight zero abound. With a divisor of 10 the
// sums are rounded, and must still tie where the whole numbers do.
func routesAgreeWithBellmanFord[T, U wide.Element](divisor T, shift int64) func(*testing.T) {
	return func(t *testing.T) {
		random := rand.New(rand.NewPCG(31, uint64(shift)))
		for range rounds(12) {
			n := 1 + random.IntN(50)
			m := randomModel(random, n, 3+random.Int64N(2)*5, 1+random.Int64N(shift))
			for range min(len(m.arcs), 10) { // parallel arcs: equal, and heavier
				arc := m.arcs[random.IntN(len(m.arcs))]
				m.add(arc.Row, arc.Col, arc.Value+random.Int64N(2))
			}
			random.Shuffle(len(m.arcs), func(i, j int) { m.arcs[i], m.arcs[j] = m.arcs[j], m.arcs[i] })
			if random.IntN(2) == 0 {
				m.noThrough = someVertices(random, n, 1+n/4)
			}
			req := RouteRequest[T, U]{Sources: someVertices(random, n, 70), Targets: someVertices(random, n, 12), Arcs: []wide.Entry[T]{}, Second: []U{}}
			for _, a := range m.arcs {
				req.Arcs, req.Second = append(req.Arcs, arc(a.Row, a.Col, T(a.Value)/divisor)), append(req.Second, U(random.IntN(100)-20))
			}
			req.Demand = wide.New[U](len(req.Sources), len(req.Targets))
			for k := range req.Demand.Raw().Data {
				req.Demand.Raw().Data[k] = U(random.IntN(9))
			}
			second, flows, unrouted := followPaths(m, req)
			_, paths := m.bellmanFord(req.Sources[0])
			eachMethodWith(t, sparseOf(t, m, divisor), m.noThrough, func(g *Graph[T]) error {
				got, err := Route(t.Context(), g, req)
				must(t, err)
				if !slices.Equal(got.Second.Raw().Data, second) || !slices.Equal(got.Flows, flows) || got.Unrouted != unrouted {
					return fmt.Errorf("got %v, %v and %v; want %v, %v and %v", got.Second, got.Flows, got.Unrouted, second, flows, unrouted)
				}
				for j, to := range req.Targets {
					path, weight, err := g.Path(t.Context(), req.Sources[0], to)
					if d := got.Distances.At(0, j); err != nil || !slices.Equal(path, paths[to]) || d != weight && !(math.Abs(float64(d-weight)) < 1e-12) {
						return fmt.Errorf("the path %v weighs %v (%w); want %v and %v", path, weight, err, paths[to], d)
					}
				}
				return nil
			})
		}
	}
}

func TestRoute(t *testing.T) {
	t.Run("int16", routesAgreeWithBellmanFord[int16, int16](1, 9))
	t.Run("int32", routesAgreeWithBellmanFord[int32, float64](1, 9))
	t.Run("int64", routesAgreeWithBellmanFord[int64, int64](1, 2))
	t.Run("float32", routesAgreeWithBellmanFord[float32, int32](4, 2))
	t.Run("float64", routesAgreeWithBellmanFord[float64, float32](1, 9))
	t.Run("tenths", routesAgreeWithBellmanFord[float64, float64](10, 1))
}

// Sevenths are rounded, and their small range makes many paths tie within rounding.
func pathsDoNotDependOnTheMethod[T float32 | float64](t *testing.T) {
	random := rand.New(rand.NewPCG(33, 34))
	for range rounds(12) {
		n := 2 + random.IntN(150)
		a := sparseOf[T](t, randomModel(random, n, 6, 1+random.Int64N(2)*9), 7)
		unsolved, sources := hold(prepare(t, a)), someVertices(random, n, 3)
		trees, err := unsolved.Trees(t.Context(), sources)
		must(t, err)
		eachMethod(t, a, func(g *Graph[T]) error {
			if got, err := g.Trees(t.Context(), sources); err != nil || !slices.EqualFunc(got, trees, slices.Equal) {
				return fmt.Errorf("the trees differ (%w)", err)
			}
			for to := 0; to < n; to += 3 {
				want, wantWeight, _ := unsolved.Path(t.Context(), sources[0], to)
				path, weight, err := g.Path(t.Context(), sources[0], to)
				if err != nil || weight != wantWeight || !slices.Equal(path, want) || len(path) > 1 && trees[0][to] != path[len(path)-2] {
					return fmt.Errorf("got %v of weight %v (%w), want %v of %v", path, weight, err, want, wantWeight)
				}
			}
			return nil
		})
	}
}

func TestPathsDoNotDependOnTheMethod(t *testing.T) {
	t.Run("float32", pathsDoNotDependOnTheMethod[float32])
	t.Run("float64", pathsDoNotDependOnTheMethod[float64])
}

// Along 60,000 arcs of 0.1, sums made in different orders differ by far more than ties may.
func TestTreesSurviveRoundingOnLongPaths(t *testing.T) {
	const n = 60_000
	var arcs []wide.Entry[float64]
	for v := 1; v < n; v++ {
		arcs = append(arcs, arc(v-1, v, 0.1))
	}
	// The first vertices go last, so the distance to the middle is one shortcut.
	order := slices.Concat(upTo(n)[1:n/2], upTo(n)[n/2+1:], []int{0, n / 2})
	slices.Reverse(order[:n/2-1])
	arcs[0].Value = 1e4
	trees, err := hold(factored(t, graphOf(t, n, arcs...), Options{Order: order})).Trees(t.Context(), []int{0})
	must(t, err)
	for v, parent := range trees[0] {
		if parent != v-1 {
			t.Fatalf("the parent of %d is %d", v, parent)
		}
	}
}

func TestLargeWholeFloatsAreNotTied(t *testing.T) {
	a := graphOf(t, 3, arc(0, 1, 1e15), arc(1, 2, 1.0), arc(0, 2, 1e15+2))
	eachMethod(t, a, func(g *Graph[float64]) error {
		return checkTrees(t, g, map[int][][]int{0: {{0}, {0, 1}, {0, 1, 2}}}, []int{0})
	})
}

func TestFlowsAreTheSameOnAnyNumberOfThreads(t *testing.T) {
	a, zones := sparseOf[float64](t, lattice(20), 7), upTo(150)
	demand, random := wide.New[float64](150, 150), rand.New(rand.NewPCG(35, 36))
	for k := range demand.Raw().Data {
		demand.Raw().Data[k] = random.Float64()
	}
	var flows [][]float64
	for _, threads := range []int{1, 3} {
		routes, err := Route(t.Context(), factored(t, a, Options{Threads: threads}), RouteRequest[float64, float64]{Sources: zones, Targets: zones, Demand: demand})
		must(t, err)
		flows = append(flows, routes.Flows)
	}
	if len(flows[0]) != a.NumEntries() || !slices.Equal(flows[0], flows[1]) {
		t.Error("the flows differ")
	}
}

func TestRouteRefusals(t *testing.T) {
	type request = RouteRequest[int32, int16]
	arcs := []wide.Entry[int32]{arc[int32](0, 1, 5), arc[int32](1, 2, 5), arc(2, 0, wide.Inf[int32]())}
	g := prepare(t, graphOf(t, 3, arcs...))
	demand := func(amounts ...int16) request {
		table, err := wide.FromSlice(1, len(amounts), amounts)
		must(t, err)
		return request{Sources: []int{1}, Targets: []int{2, 2, 0, 0}, Demand: table}
	}
	for name, c := range map[string]struct {
		req  request
		want error
	}{
		"a closed arc":         {request{Arcs: arcs, Second: []int16{1, 2, wide.Inf[int16]()}}, nil},
		"a missing arc":        {request{Arcs: arcs[:1]}, wide.ErrShape},
		"an extra arc":         {request{Arcs: append(arcs[:2:2], arc[int32](0, 2, 1))}, wide.ErrShape},
		"a lighter weight":     {request{Arcs: append(arcs[:2:2], arc[int32](0, 1, 4))}, wide.ErrShape},
		"only a heavier one":   {request{Arcs: append(arcs[:1:1], arc[int32](1, 2, 6))}, wide.ErrShape},
		"no such vertex":       {request{Arcs: append(arcs[:2:2], arc[int32](3, 0, 1))}, wide.ErrVertex},
		"few second weights":   {request{Arcs: arcs, Second: []int16{1, 2}}, wide.ErrShape},
		"an infinite one":      {request{Second: []int16{1, wide.Inf[int16]()}}, wide.ErrValue},
		"a large sum":          {request{Second: []int16{20000, 20000}}, wide.ErrOverflow},
		"a sum not asked for":  {request{Sources: []int{1}, Second: []int16{20000, 20000}}, nil},
		"demand of wrong size": {demand(1), wide.ErrShape},
		"negative demand":      {demand(1, -1, 0, 0), wide.ErrValue},
		"infinite demand":      {demand(1, wide.Inf[int16](), 0, 0), wide.ErrValue},
		"a large flow":         {demand(20000, 20000, 0, 0), wide.ErrOverflow},
		"much unrouted":        {demand(0, 0, 20000, 20000), wide.ErrOverflow},
	} {
		_, err := Route(t.Context(), g, c.req)
		if !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
		if errors.As(err, new(*wide.OverflowError)) {
			t.Errorf("%s: %v is reported as the overflow of a distance", name, err)
		}
	}
	long := prepare(t, graphOf(t, 3, arc[int32](0, 1, 2e9), arc[int32](1, 2, 2e9)))
	if _, err := Route(t.Context(), long, request{Second: []int16{1, 1}}); !errors.As(err, new(*wide.OverflowError)) {
		t.Errorf("a distance beyond int32: %v", err)
	}
	if _, err := Route(t.Context(), g, RouteRequest[int32, int64]{Second: []int64{1 << 62, 1 << 62}}); !errors.Is(err, wide.ErrOverflow) {
		t.Errorf("a sum beyond 64 bits: %v", err)
	}
	if _, err := Route(t.Context(), g, RouteRequest[int32, float64]{Second: []float64{1, math.NaN()}}); !errors.Is(err, wide.ErrValue) {
		t.Errorf("NaN: %v", err)
	}
}
