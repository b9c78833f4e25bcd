package shortest

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/wide"
)

func rounds(quick int) int {
	if os.Getenv("TROPICAL_LONG") != "" {
		return 8 * quick
	}
	return quick
}

func someVertices(random *rand.Rand, n, most int) []int {
	vertices := make([]int, 1+random.IntN(most))
	for i := range vertices {
		vertices[i] = random.IntN(n)
	}
	return vertices
}

// asElement returns a true distance as a T, and whether it fits.
func asElement[T wide.Element](d *big.Int) (T, bool) {
	if d == nil {
		return wide.Inf[T](), true
	}
	value := T(d.Int64())
	return value, d.IsInt64() && int64(value) == d.Int64() && value != wide.Inf[T]()
}

// checkOverflow wants the error for the distance d from source to target.
func checkOverflow(err error, source, target int, d *big.Int) error {
	var overflow *wide.OverflowError
	if !errors.Is(err, wide.ErrOverflow) || !errors.As(err, &overflow) ||
		overflow.Row != source || overflow.Col != target || (d.IsInt64() && overflow.Value != d.Int64()) {
		return fmt.Errorf("from %d to %d: got %w, want the overflow of %v", source, target, err, d)
	}
	return nil
}

// checkTable wants the true distances, or the first that overflows.
func checkTable[T wide.Element](t *testing.T, g *Graph[T], want map[int][]*big.Int, sources, targets selection) error {
	table, err := g.Distances(t.Context(), sources, targets)
	for i, source := range sources {
		for j := range targets.count(g.split.vertices) {
			target := targets.at(j)
			value, fits := asElement[T](want[source][target])
			if !fits {
				return checkOverflow(err, source, target, want[source][target])
			}
			if err == nil && table.At(i, j) != value {
				return fmt.Errorf("from %d to %d: got %v, want %v", source, target, table.At(i, j), value)
			}
		}
	}
	return err
}

func checkPath[T wide.Element](t *testing.T, g *Graph[T], from, to int, d *big.Int, want []int) error {
	path, weight, err := g.Path(t.Context(), from, to)
	distance, distanceErr := g.Distance(t.Context(), from, to)
	pairs, pairsErr := g.Pairs(t.Context(), []int{from, to, from}, []int{to, to, to})
	value, fits := asElement[T](d)
	if !fits {
		return errors.Join(checkOverflow(err, from, to, d), checkOverflow(distanceErr, from, to, d), checkOverflow(pairsErr, from, to, d))
	}
	if err := errors.Join(distanceErr, pairsErr); err != nil || distance != value || !slices.Equal(pairs, []T{value, 0, value}) {
		return fmt.Errorf("from %d to %d: got %v and %v (%w), want %v", from, to, distance, pairs, err, value)
	}
	if err == nil && (weight != value || !slices.Equal(path, want)) {
		return fmt.Errorf("from %d to %d: got %v of weight %v, want %v of %v", from, to, path, weight, want, value)
	}
	return err
}

func checkTrees[T wide.Element](t *testing.T, g *Graph[T], paths map[int][][]int, sources []int) error {
	parents, err := g.Trees(t.Context(), sources)
	for i := range parents {
		for v, path := range paths[sources[i]] {
			want := -1
			if len(path) > 1 {
				want = path[len(path)-2]
			}
			if parents[i][v] != want {
				return fmt.Errorf("the parent of %d is %d, but the path is %v", v, parents[i][v], path)
			}
		}
	}
	return err
}

// agreesWithBellmanFord takes weights up to large, which for floats leaves all
// sums exact. It fails unless each of the wanted methods had its turn.
func agreesWithBellmanFord[T wide.Element](large int64, methods ...string) func(*testing.T) {
	return func(t *testing.T) {
		random := rand.New(rand.NewPCG(uint64(large), 1))
		var used []string
		for range rounds(40) {
			sizes := []int64{1, 3, 100, large / 40, large}
			n := 1 + random.IntN(70)
			m := randomModel(random, n, sizes[random.IntN(5)], sizes[random.IntN(5)])
			sources, targets := someVertices(random, n, 80), someVertices(random, n, 5)
			if random.IntN(3) == 0 {
				m.noThrough = someVertices(random, n, 1+n/4)
			}
			dist, paths := map[int][]*big.Int{}, map[int][][]int{}
			for _, source := range sources {
				if dist[source] == nil {
					dist[source], paths[source] = m.bellmanFord(source)
				}
			}
			used = append(used, eachMethodWith(t, sparseOf[T](t, m, 1), m.noThrough, func(g *Graph[T]) error {
				from := sources[0]
				errs := []error{checkTable(t, g, dist, sources, nil), checkTable(t, g, dist, sources, targets), checkTrees(t, g, paths, sources)}
				for _, to := range targets {
					errs = append(errs, checkTable(t, g, dist, []int{from}, []int{to}), checkPath(t, g, from, to, dist[from][to], paths[from][to]))
				}
				return errors.Join(errs...)
			})...)
		}
		for _, name := range append(methods, "search", "closure") {
			if !slices.Contains(used, name) {
				t.Errorf("no graph took the method %s", name)
			}
		}
	}
}

func TestAgreesWithBellmanFord(t *testing.T) {
	const narrow, narrowReduced = "elimination{4 false}", "elimination{4 true}"
	const broad, broadReduced = "elimination{8 false}", "elimination{8 true}"
	t.Run("int16", agreesWithBellmanFord[int16](math.MaxInt16/2, narrow, narrowReduced))
	t.Run("int32", agreesWithBellmanFord[int32](math.MaxInt32/2, narrow, narrowReduced, broad, broadReduced))
	t.Run("int64", agreesWithBellmanFord[int64](math.MaxInt64/2, narrow, narrowReduced, broad, broadReduced))
	t.Run("float32", agreesWithBellmanFord[float32](1<<16, narrow, broadReduced))
	t.Run("float64", agreesWithBellmanFord[float64](1<<44, broad, broadReduced))
}

// Tenths are not exact in binary, and cycles of weight zero abound here.
func tenthsAreClose[T float32 | float64](tolerance float64) func(*testing.T) {
	return func(t *testing.T) {
		random := rand.New(rand.NewPCG(5, 6))
		for range rounds(40) {
			n := 1 + random.IntN(90)
			m := randomModel(random, n, 1+random.Int64N(3)*random.Int64N(20), 1+random.Int64N(2)*50)
			a, from := sparseOf[T](t, m, 10), random.IntN(n)
			want, _ := m.bellmanFord(from)
			eachMethod(t, a, func(g *Graph[T]) error {
				table, err := g.Distances(t.Context(), []int{from}, nil)
				must(t, err)
				for to, d := range want {
					path, weight, err := g.Path(t.Context(), from, to)
					must(t, err)
					exact, walked := math.Inf(1), math.Inf(1)
					if d != nil {
						exact, walked = float64(d.Int64())/10, 0
					}
					for k := 1; k < len(path); k++ {
						walked += float64(a.At(path[k-1], path[k]))
					}
					for _, got := range []float64{float64(table.At(0, to)), float64(weight), walked} {
						if got != exact && !(math.Abs(got-exact) < tolerance) {
							return fmt.Errorf("from %d to %d: got %v, want %v; the path is %v", from, to, got, exact, path)
						}
					}
				}
				return nil
			})
		}
	}
}

func TestTenths(t *testing.T) {
	t.Run("float32", tenthsAreClose[float32](1e-4))
	t.Run("float64", tenthsAreClose[float64](1e-12))
}

func graphOf[T wide.Element](t *testing.T, n int, arcs ...wide.Entry[T]) *wide.Sparse[T] {
	t.Helper()
	a, err := wide.NewSparse(n, n, slices.Values(arcs))
	must(t, err)
	return a
}

func arc[T wide.Element](u, v int, w T) wide.Entry[T] { return wide.Entry[T]{Row: u, Col: v, Value: w} }

// wantDistance checks one pair by every method; overflows is what to expect instead.
func wantDistance[T wide.Element](t *testing.T, a *wide.Sparse[T], from, to int, want T, overflows bool) {
	t.Helper()
	eachMethod(t, a, func(g *Graph[T]) error {
		table, tableErr := g.Distances(t.Context(), []int{from}, []int{to})
		_, weight, pathErr := g.Path(t.Context(), from, to)
		if overflows && errors.Is(tableErr, wide.ErrOverflow) && errors.Is(pathErr, wide.ErrOverflow) {
			return nil
		}
		if overflows || tableErr != nil || pathErr != nil || table.At(0, 0) != want || weight != want {
			return fmt.Errorf("from %d to %d: got %v (%w) and %v (%w), want %v", from, to, table, tableErr, weight, pathErr, want)
		}
		return nil
	})
}

// The path climbs beyond the type's range, comes back, and falls below it.
func overflowsOnlyWhereAsked[T wide.Element](huge T) func(*testing.T) {
	return func(t *testing.T) {
		var arcs []wide.Entry[T]
		for v, w := range []T{huge, huge, huge, -huge, -huge, -huge, -huge, -huge} {
			arcs = append(arcs, arc(v, v+1, w))
		}
		a := graphOf(t, 9, arcs...)
		for to, multiple := range []T{0, 1, 2, 3, 2, 1, 0, -1, -2} {
			wantDistance(t, a, 0, to, multiple*huge, multiple > 1 || multiple < -1)
		}
		wantDistance(t, a, 8, 0, wide.Inf[T](), false)
	}
}

func TestOverflowsOnlyWhereAsked(t *testing.T) {
	t.Run("int16", overflowsOnlyWhereAsked[int16](math.MaxInt16-1))
	t.Run("int32", overflowsOnlyWhereAsked[int32](math.MaxInt32-1))
	t.Run("int64", overflowsOnlyWhereAsked[int64](math.MaxInt64-1))
	t.Run("float32", overflowsOnlyWhereAsked[float32](0x1p127))
	t.Run("float64", overflowsOnlyWhereAsked[float64](0x1p1023))
}

func TestEdgesOfTheRange(t *testing.T) {
	a := graphOf(t, 4, arc[int32](0, 1, math.MaxInt32-2), arc[int32](1, 2, 1), arc[int32](2, 3, 1))
	wantDistance(t, a, 0, 2, math.MaxInt32-1, false)
	wantDistance(t, a, 0, 3, 0, true) // it would read as Inf
	b := graphOf(t, 3, arc[int64](0, 1, math.MinInt64), arc[int64](1, 2, -1))
	wantDistance(t, b, 0, 1, math.MinInt64, false)
	wantDistance(t, b, 0, 2, 0, true)
	// Each arc is safe in 64 bits, and the long path is not.
	var arcs []wide.Entry[int64]
	for v := range 8 {
		arcs = append(arcs, arc[int64](v, v+1, 1<<60))
	}
	wantDistance(t, graphOf(t, 9, arcs...), 0, 7, 7<<60, false)
	wantDistance(t, graphOf(t, 9, arcs...), 0, 8, 0, true)
}

// The potentials of vertices 1 to 4 are all about −10²⁰, too coarse to show
// that 3 must be settled before 2.
func TestHugePotentialsCostNoAccuracy(t *testing.T) {
	arcs := []wide.Entry[float64]{arc(0, 1, -1e20), arc(1, 2, 5.0), arc(1, 3, 1.0), arc(3, 2, 1.0), arc(2, 4, 0.5)}
	wantDistance(t, graphOf(t, 5, arcs...), 1, 4, 2.5, false)
	zeroCycle := append(arcs, arc(4, 2, -0.5))
	wantDistance(t, graphOf(t, 5, zeroCycle...), 1, 4, 2.5, false)
}

func reportsNegativeCycles[T wide.Element](t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	found := 0
	for range rounds(100) {
		n := 1 + random.IntN(30)
		m := randomModel(random, n, 20, 20)
		m.add(random.IntN(n), random.IntN(n), -random.Int64N(40))
		negative := false
		for source := range n {
			dist, _ := m.bellmanFord(source)
			negative = negative || dist == nil
		}
		a := sparseOf[T](t, m, 1)
		_, err := Prepare(t.Context(), a, Options{})
		var got, want *wide.NegativeCycleError
		if errors.As(err, &got) != negative || errors.Is(err, wide.ErrNegativeCycle) != negative {
			t.Fatalf("got %v; is there a negative cycle? %v", err, negative)
		}
		if !negative {
			continue
		}
		found++
		var weight int64
		for k, u := range got.Cycle {
			weight += int64(a.At(u, got.Cycle[(k+1)%len(got.Cycle)]))
		}
		dense, err := a.Dense()
		must(t, err)
		_, err = wide.Closure(dense)
		if !errors.As(err, &want) || !slices.Equal(got.Cycle, want.Cycle) || weight >= 0 || got.Weight.Cmp(big.NewRat(weight, 1)) != 0 {
			t.Fatalf("got %v, which weighs %d; the closure gives %v", got, weight, err)
		}
	}
	if found < 10 {
		t.Errorf("only %d graphs had a negative cycle", found)
	}
}

func TestReportsNegativeCycles(t *testing.T) {
	t.Run("int16", reportsNegativeCycles[int16])
	t.Run("int32", reportsNegativeCycles[int32])
	t.Run("int64", reportsNegativeCycles[int64])
	t.Run("float32", reportsNegativeCycles[float32])
	t.Run("float64", reportsNegativeCycles[float64])
}
