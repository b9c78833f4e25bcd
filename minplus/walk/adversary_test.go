package walk_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/sweep"
	"github.com/tropical/tropical/minplus/walk"
)

// rivalCycles is a few cycles of unlike lengths whose means are equal or nearly so,
// and some states on no cycle. Large potentials hide the means from the early powers.
// The other arcs are light or heavy, and lead only forwards or in both directions.
func rivalCycles(seed uint64) *minplus.Factored {
	random := rand.New(rand.NewPCG(seed, 5))
	pick := func(choices ...int) int { return choices[random.IntN(len(choices))] }
	mean, hidden, stride := pick(0, 1, -3, 20000, -20000), pick(1, 1, 4, 25, 100, 6000), pick(1, 1, 1, 2, 3)
	heavy, unequal, forwards := pick(1, 3, 12, 60, 6000), pick(0, 0, 1, 2), pick(0, 1) == 1

	var arcs [][3]int
	states := 0
	for range random.IntN(6) {
		length := stride * pick(1, 1, 2, 2, 3, 4, 5, 7, 11)
		for i := range length {
			arcs = append(arcs, [3]int{states + i, states + (i+1)%length, 0})
		}
		arcs[len(arcs)-1][2] = random.IntN(2*unequal+1) - unequal
		states += length
	}
	states += stride * (1 + random.IntN(4))
	for range states * pick(0, 1, 2, 6) / 2 {
		tail := random.IntN(states)
		head := random.IntN(states/stride)*stride + (tail+1)%stride
		if !forwards || tail < head {
			arcs = append(arcs, [3]int{tail, head, random.IntN(heavy + 1)})
		}
	}
	potential, name := make([]int, states), random.Perm(states)
	for s := range potential {
		potential[s] = random.IntN(hidden)
	}
	for i, arc := range arcs {
		arcs[i] = [3]int{name[arc[0]], name[arc[1]], arc[2] + mean + potential[arc[0]] - potential[arc[1]]}
	}
	return graph(states, arcs...)
}

// doubled gives each state a twin, and each arc one between the twins of its ends. An
// arc may cross over to the other half. Swapping all twins is a symmetry.
func doubled(random *rand.Rand, matrix *minplus.Factored) (twice *minplus.Factored, twin func(int) []int) {
	half, _ := matrix.Dims()
	var arcs [][3]int
	for e := range matrix.Factors()[0].All() {
		across := half * (random.IntN(8) / 7)
		arcs = append(arcs, [3]int{e.Row, e.Col + across, int(e.Value)}, [3]int{e.Row + half, e.Col + half - across, int(e.Value)})
	}
	return graph(2*half, arcs...), func(state int) []int { return []int{(state + half) % (2 * half)} }
}

// farDiagonal returns the diagonal of a power below 2⁴⁰, by squaring.
func farDiagonal(matrix *minplus.Factored, k int64) (diagonal []int64) {
	states, _ := matrix.Dims()
	product := func(a, b [][]int64) (c [][]int64) {
		for _, row := range a {
			sums := infinite(states)
			for l, x := range row {
				for j := 0; j < states && x != minplus.Inf64; j++ {
					if b[l][j] != minplus.Inf64 {
						sums[j] = min(sums[j], x+b[l][j])
					}
				}
			}
			c = append(c, sums)
		}
		return c
	}
	var power, square [][]int64
	for s := range states {
		row := infinite(states)
		row[s] = 0
		power, square = append(power, row), append(square, times(row, matrix, true))
	}
	for ; k > 0; k, square = k/2, product(square, square) {
		if k%2 == 1 {
			power = product(power, square)
		}
	}
	for s, row := range power {
		diagonal = append(diagonal, row[s])
	}
	return diagonal
}

// Traces must be right far beyond their transient, also when they resume from some of
// the records of a run from another power. They may be refused only if a sweep is.
func TestRivalCyclesGiveTheTruthOrNoPeriod(t *testing.T) {
	const maxPower, last = 200, 300
	count, answered := trials(15, 70, 1500), uint64(0)
	for seed := range count {
		matrix, random := rivalCycles(seed), rand.New(rand.NewPCG(seed, 6))
		opts := walk.Options{MaxPower: maxPower}
		if seed%4 == 3 {
			matrix, opts.Symmetry = doubled(random, matrix)
		}
		states, _ := matrix.Dims()
		near := diagonals(states, last, func(x []int64) []int64 { return times(x, matrix, true) })
		far := 1<<30 + random.Int64N(1<<30)
		want := map[int64][]int64{far: farDiagonal(matrix, far)}
		for k, diagonal := range near {
			want[int64(k)] = diagonal
		}
		_, noPeriod := must(sweep.New(t.Context(), matrix, sweep.Options{CPU: oneThread, MaxPower: maxPower})).Period(t.Context())
		ways := bothWays(t, oneThread, matrix, seed%3 > 0)
		opts.Record = func(r walk.Record) error {
			if random.IntN(3) == 0 {
				opts.Known = append(opts.Known, r)
			}
			return nil
		}
		for _, way := range []string{"rows", "stripes", "rows"} {
			from, k := 1+random.IntN(1<<random.IntN(9)), 1+random.Int64N(90)
			where := fmt.Sprintf("seed %d, %s, from %d", seed, way, from)
			trace, state, err := ways[way].Trace(t.Context(), k, opts)
			if err := attains(want[k], trace, state, err); err != nil {
				t.Fatalf("%s: power %d alone: %v", where, k, err)
			}
			traces, err := ways[way].Traces(t.Context(), from, opts)
			if errors.Is(err, minplus.ErrNoPeriod) && noPeriod != nil {
				continue
			}
			if err != nil {
				t.Fatalf("%s: %v", where, err)
			}
			answered++
			for k, diagonal := range want {
				if trace, state, err := traces.At(k); k >= int64(from) && attains(diagonal, trace, state, err) != nil {
					t.Fatalf("%s, power %d: %v", where, k, attains(diagonal, trace, state, err))
				}
			}
		}
	}
	if answered < count {
		t.Errorf("only %d of %d runs gave traces", answered, 3*count)
	}
}

func TestHugePowersAreExactOrOverflow(t *testing.T) {
	for _, weight := range []int64{math.MinInt16 + 1, -1, 2, math.MaxInt16 - 1} {
		m := must(walk.FromFactored(t.Context(), nil, graph(2, [3]int{0, 0, int(weight)}, [3]int{0, 1, 0})))
		most := (math.MaxInt64 - 1) / max(weight, -weight)
		if trace, state, err := m.Trace(t.Context(), most, walk.Options{}); trace != most*weight || state != 0 || err != nil {
			t.Errorf("a loop of %d: got %d at state %d (%v)", weight, trace, state, err)
		}
		if _, _, err := m.Trace(t.Context(), math.MaxInt64, walk.Options{}); weight != -1 && !errors.Is(err, minplus.ErrOverflow) {
			t.Errorf("a loop of %d: got %v", weight, err)
		}
	}
}

func TestTheStatesNamedDoNotDependOnThreadsOrKernel(t *testing.T) {
	for seed := range trials(2, 4, 20) {
		matrix := randomChain(rand.New(rand.NewPCG(seed, 7)), 300, 300, int(seed%2)) // with 0, all walks tie
		first := map[string]string{}
		for i, kernel := range cpu.Kernels() {
			for way, m := range bothWays(t, must(cpu.New(cpu.Options{Kernel: kernel, Threads: 3 - i%3})), matrix, true) {
				traces, err := m.Traces(t.Context(), 2, walk.Options{MaxPower: 100})
				got := fmt.Sprint(errors.Is(err, minplus.ErrNoPeriod))
				for k := int64(2); k < 40 && err == nil; k++ {
					got += fmt.Sprintln(traces.At(k))
				}
				if i == 0 {
					first[way] = got
				} else if got != first[way] {
					t.Errorf("seed %d, %s, %s: got\n%swant\n%s", seed, way, kernel, got, first[way])
				}
			}
		}
	}
}

func TestALackOfMemoryAtAnyPointGivesTheTruthOrAnError(t *testing.T) {
	survived := 0
	for seed := range trials(4, 8, 40) {
		matrix := rivalCycles(seed)
		states, _ := matrix.Dims()
		want := diagonals(states, 12, func(x []int64) []int64 { return times(x, matrix, true) })[12]
		for n := int64(1); ; n += 1 + n/20 {
			m := bothWays(t, oneThread, matrix, true)["rows"]
			refused := walk.RefuseMemory(m, n)
			trace, state, err := m.Trace(t.Context(), 12, walk.Options{})
			if errors.Is(err, minplus.ErrMemory) {
				continue
			}
			if err := attains(want, trace, state, err); err != nil {
				t.Fatalf("seed %d, request %d: %v", seed, n, err)
			}
			if !refused() {
				break
			}
			survived++
		}
	}
	if survived == 0 {
		t.Error("every refusal ended the run")
	}
}

func TestALateFirstPowerCostsNoMoreThanAnEarlyOne(t *testing.T) {
	steps := 0
	opts := walk.Options{MaxPower: 1e6, Progress: func(s walk.Status) { steps = s.Steps }}
	traces := must(rings(t, 3).Traces(t.Context(), 1e6, opts))
	if trace, _, _ := traces.At(1e6); trace != 7e6/5 || traces.From != 1e6 || traces.N0 != 1e6 || steps > 1000 {
		t.Errorf("got %d and %+v in %d steps", trace, traces, steps)
	}
}
