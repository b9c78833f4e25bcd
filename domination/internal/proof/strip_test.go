package proof

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tropical/tropical/minplus"
)

// randomRule allows a random half of all neighbourhoods, so it is neither
// monotone nor a matter of sums.
type randomRule struct {
	costs []int
	seed  uint64
}

func (r randomRule) Costs() []int { return r.costs }

func (r randomRule) Allows(label int, neighbours []int) bool {
	key := uint64(label) << 32
	for _, l := range neighbours {
		key += 1 << (4 * l)
	}
	return rand.NewPCG(r.seed, key).Uint64()%3 > 0
}

// bruteStrip tries every labelling of a strip, and every neighbour beyond a cut.
func bruteStrip(rule Rule, weights []int, border bool, n int) int {
	costs, height := rule.Costs(), len(weights)
	beyond := [][]int{nil}
	for label := range costs {
		beyond = append(beyond, []int{label})
	}
	labels := make([]int, height*n)
	content := func(i, j int) bool {
		above, below := beyond, beyond
		if i > 0 {
			above = [][]int{{labels[(i-1)*n+j]}}
		} else if border {
			above = beyond[:1]
		}
		if i < height-1 {
			below = [][]int{{labels[(i+1)*n+j]}}
		}
		for _, a := range above {
			for _, b := range below {
				around := append(append([]int{labels[i*n+(j+1)%n], labels[i*n+(j+n-1)%n]}, a...), b...)
				if rule.Allows(labels[i*n+j], around) {
					return true
				}
			}
		}
		return false
	}
	least := int(minplus.Inf)
	for code := range int(math.Pow(float64(len(costs)), float64(len(labels)))) {
		for v := range labels {
			labels[v], code = code%len(costs), code/len(costs)
		}
		cost, valid := 0, true
		for v := 0; v < len(labels) && valid; v++ {
			cost += weights[v/n] * costs[labels[v]]
			valid = content(v/n, v%n)
		}
		if valid {
			least = min(least, cost)
		}
	}
	return least
}

func TestStripsAgreeWithBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range map[bool]int{false: 40, true: 150}[long()] {
		rule := randomRule{make([]int, 2+trial%2), uint64(trial)}
		for label := range rule.costs {
			rule.costs[label] = random.IntN(7) - 2
		}
		weights, border, n := make([]int, 1+random.IntN(3)), random.IntN(2) == 0, 3
		for row := range weights {
			weights[row] = random.IntN(5)
		}
		if len(rule.costs) == 2 {
			n += random.IntN(2)
		}
		table, err := NewTable(rule)
		must(t, err)
		strip, err := NewStrip(t.Context(), table, len(weights), border, 0)
		must(t, err)
		factors, err := strip.Matrix(weights)
		must(t, err)
		matrix, err := factors.Dense(t.Context(), nil)
		must(t, err)
		power, err := minplus.Pow(matrix, n)
		must(t, err)
		trace, err := minplus.Trace(power)
		must(t, err)
		if want := bruteStrip(rule, weights, border, n); int(trace) != want {
			t.Errorf("%+v, weights %v, border %v, n = %d: got %d, want %d", rule, weights, border, n, trace, want)
		}
	}
}

func TestWeightsAddUpOnEveryRow(t *testing.T) {
	for _, inner := range [][]int{{3}, {2, 2}, {1, 2, 1}, {1, 6, 10, 6, 1}, {0, 1, 3, 4, 3, 1, 0}} {
		for height := len(inner); height < len(inner)+4; height++ {
			border, m1 := BorderFor(inner, height), 2*height-len(inner)+1
			for m := m1; m < m1+12; m++ {
				sums := make([]int, m)
				for row, weight := range border {
					sums[row] += weight
					sums[m-1-row] += weight
				}
				for strip := range m - m1 {
					for row, weight := range inner {
						sums[height-len(inner)+1+strip+row] += weight
					}
				}
				for _, sum := range sums {
					if sum != border[0] {
						t.Fatalf("%v and %v on %d rows add up to %v", inner, border, m, sums)
					}
				}
			}
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
