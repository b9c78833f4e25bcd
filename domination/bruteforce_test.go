package domination_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus"
)

var (
	builtIn = []domination.Rule{
		domination.TwoDomination(), domination.Domination(), domination.TotalDomination(),
		domination.IndependentDomination(), domination.RomanDomination(),
	}
	graphs = []domination.Graph{domination.Cylinder, domination.Grid, domination.Tube, domination.Torus}
)

// bruteForce tries every labelling of the graph, given only as adjacency lists.
// It gives up a branch once a vertex with all its neighbours labelled is unhappy.
func bruteForce(p domination.Problem, n int) int64 {
	size := p.M * n
	adjacent, settledBy := make([][]int, size), make([][]int, size)
	ring, closed := p.Graph.Cycles()
	join := func(u, v int) { adjacent[u], adjacent[v] = append(adjacent[u], v), append(adjacent[v], u) }
	for v := range size {
		if row := v % p.M; row+1 < p.M || ring {
			join(v, v-row+(row+1)%p.M)
		}
		if v+p.M < size || closed {
			join(v, (v+p.M)%size)
		}
	}
	for v, neighbours := range adjacent {
		last := v
		for _, u := range neighbours {
			last = max(last, u)
		}
		settledBy[last] = append(settledBy[last], v)
	}
	chosen := make([]domination.Label, size)
	var search func(v int) int64
	search = func(v int) int64 {
		if v == size {
			return 0
		}
		best := domination.NoSet
	labels:
		for _, chosen[v] = range p.Rule.Labels {
			for _, u := range settledBy[v] {
				received := 0
				for _, w := range adjacent[u] {
					received += chosen[w].Gives
				}
				if chosen[u].Needs != nil && !chosen[u].Needs(received) {
					continue labels
				}
			}
			if rest := search(v + 1); rest != domination.NoSet {
				best = min(best, rest+int64(chosen[v].Cost))
			}
		}
		return best
	}
	return search(0)
}

func orNoSet(value int64, err error) int64 {
	if errors.Is(err, domination.ErrNoSet) {
		return domination.NoSet
	}
	return must(value, err)
}

// agreeWithBruteForce tries every graph that has at most so many labellings.
func agreeWithBruteForce(t *testing.T, rule domination.Rule, labellings float64) {
	t.Helper()
	vertices := int(math.Log(labellings) / math.Log(float64(len(rule.Labels))))
	for _, graph := range graphs {
		ring, closed := graph.Cycles()
		least := map[bool]int{false: 1, true: 3}
		for m := least[ring]; m <= min(5, vertices/least[closed]); m++ {
			p := domination.Problem{Rule: rule, Graph: graph, M: m}
			formula, err := solveUnlessSlow(t, p)
			for n := least[closed]; m*n <= vertices; n++ {
				want := bruteForce(p, n)
				got := map[string]int64{
					"Value":   orNoSet(domination.Value(t.Context(), p, int64(n), auto)),
					"Witness": orNoSet(witnessCost(t, p, n)),
				}
				if err == nil {
					got["Solve"] = orNoSet(formula.At(int64(n)))
					got["Dense"] = orNoSet(domination.Value(t.Context(), p, int64(n), domination.Options{Method: domination.Dense}))
				}
				for way, value := range got {
					if value != want {
						t.Fatalf("%s: %s gives %d, brute force %d", p.Name(int64(n)), way, value, want)
					}
				}
			}
		}
	}
}

// solveUnlessSlow lets a random rule off: it may have many states and no period.
func solveUnlessSlow(t *testing.T, p domination.Problem) (*domination.Formula, error) {
	random := p.Rule.Symbol == "random"
	if random && must(domination.NewTransfer(t.Context(), p)).States() > 100 {
		return nil, errors.New("too many states")
	}
	formula, err := domination.Solve(t.Context(), p, auto)
	if err != nil && (!random || !errors.Is(err, minplus.ErrNoPeriod)) {
		t.Fatalf("%s: %v", p.Name(0), err)
	}
	return formula, err
}

func witnessCost(t *testing.T, p domination.Problem, n int) (int64, error) {
	l, err := domination.Witness(t.Context(), p, int64(n), auto)
	if err != nil {
		return 0, err
	}
	return l.Verify()
}

func TestBuiltInRulesAgreeWithBruteForce(t *testing.T) {
	labellings := 1.1e6
	if testing.Short() {
		labellings = 2e4
	}
	for _, rule := range builtIn {
		t.Run(rule.Symbol, func(t *testing.T) {
			t.Parallel()
			agreeWithBruteForce(t, rule, labellings)
		})
	}
}

func TestUsersRulesAgreeWithBruteForce(t *testing.T) {
	exactly := func(k int) func(int) bool { return func(received int) bool { return received == k } }
	// A perfect code exists on few graphs, and a label that wants 9 on none.
	for _, labels := range [][]domination.Label{
		{{Needs: exactly(1)}, {Cost: 1, Gives: 1, Needs: exactly(0)}},
		{{Needs: exactly(9)}, {Cost: 1, Gives: 1, Needs: exactly(9)}},
		{{Cost: 100}, {Cost: -100, Gives: 15, Needs: exactly(0)}},
	} {
		agreeWithBruteForce(t, domination.Rule{Symbol: "random", Labels: labels}, 7e4)
	}
	random := rand.New(rand.NewPCG(7, 7))
	for range 12 {
		rule := domination.Rule{Symbol: "random"}
		for range 2 + random.IntN(2) {
			accepted := random.Uint64() | random.Uint64()
			rule.Labels = append(rule.Labels, domination.Label{
				Cost: random.IntN(7) - 2, Gives: random.IntN(3),
				Needs: func(received int) bool { return accepted>>received&1 == 1 },
			})
		}
		agreeWithBruteForce(t, rule, 2e4)
	}
}
