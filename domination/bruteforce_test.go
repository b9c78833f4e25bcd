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

// definition is a parameter as a textbook states it: the cost of each label, and
// whether a vertex with one may stand among neighbours with others.
type definition struct {
	costs []int
	valid func(own int, around []int) bool
}

// bruteForce tries every labelling of the graph, given only as adjacency lists.
// It gives up a branch once a vertex with all its neighbours labelled breaks the rule.
func bruteForce(d definition, p domination.Problem, n int) int64 {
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
	chosen, around := make([]int, size), make([]int, 0, 4)
	var search func(v int) int64
	search = func(v int) int64 {
		if v == size {
			return 0
		}
		best := domination.NoSet
	labels:
		for chosen[v] = range d.costs {
			for _, u := range settledBy[v] {
				around = around[:0]
				for _, w := range adjacent[u] {
					around = append(around, chosen[w])
				}
				if !d.valid(chosen[u], around) {
					continue labels
				}
			}
			if rest := search(v + 1); rest != domination.NoSet {
				best = min(best, rest+int64(d.costs[chosen[v]]))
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
	agreeWithDefinition(t, rule, definition{rule.Costs(), rule.Allows}, labellings)
}

func agreeWithDefinition(t *testing.T, rule domination.Rule, d definition, labellings float64) {
	t.Helper()
	vertices := int(math.Log(labellings) / math.Log(float64(len(rule.Labels))))
	tallest := effort(4, 5)
	if len(rule.Labels) > 4 || (rule.Symbol == "random" && !long()) {
		tallest = 3 // such rules have very many states
	}
	for _, graph := range graphs {
		ring, closed := graph.Cycles()
		least := map[bool]int{false: 1, true: 3}
		for m := least[ring]; m <= min(tallest, vertices/least[closed]); m++ {
			p := domination.Problem{Rule: rule, Graph: graph, M: m}
			formula, err := solveUnlessSlow(t, p)
			for n := least[closed]; m*n <= vertices; n++ {
				want := bruteForce(d, p, n)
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

// solveUnlessSlow skips what has many states, and lets a random rule have no period.
func solveUnlessSlow(t *testing.T, p domination.Problem) (*domination.Formula, error) {
	random := p.Rule.Symbol == "random"
	if states := must(domination.NewTransfer(t.Context(), p)).States(); states > 400 || (random && states > 100) {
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
	labellings := effort(2e4, 1.1e6)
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
		agreeWithBruteForce(t, domination.Rule{Symbol: "random", Labels: labels}, effort(1e3, 7e4))
	}
	random := rand.New(rand.NewPCG(7, 7))
	for range effort(2, 12) {
		rule := domination.Rule{Symbol: "random"}
		for range 2 + random.IntN(2) {
			accepted := random.Uint64() | random.Uint64()
			rule.Labels = append(rule.Labels, domination.Label{
				Cost: random.IntN(7) - 2, Gives: random.IntN(3),
				Needs: func(received int) bool { return accepted>>received&1 == 1 },
			})
		}
		agreeWithBruteForce(t, rule, effort(1e3, 2e4))
	}
}

func TestSignedOffersAndSeveralCountersAgreeWithBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	for trial := range effort(2, 6) {
		rule := domination.Rule{Symbol: "random"}
		for range 2 + trial%3/2 {
			label, accepted := domination.Label{Cost: random.IntN(7) - 2}, random.Uint64()|random.Uint64()
			for range 1 + random.IntN(3) {
				label.Offers = append(label.Offers, random.IntN(4)-2)
			}
			label.Accepts = func(sums []int) bool {
				hash := 0
				for _, sum := range sums {
					hash = 13*hash + sum
				}
				return accepted>>(hash&63)&1 == 1
			}
			rule.Labels = append(rule.Labels, label)
		}
		agreeWithBruteForce(t, rule, effort(1e3, 2e4))
	}
}
