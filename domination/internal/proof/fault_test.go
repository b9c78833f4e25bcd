package proof

import (
	"errors"
	"maps"
	"path"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/sweep"
)

// sumRule gives each label a cost, an offer to each neighbour, and a least sum to receive.
type sumRule struct {
	costs, gives, needs []int
	independent         bool // label 1 must receive nothing
}

func (r sumRule) Costs() []int { return r.costs }

func (r sumRule) Allows(label int, neighbours []int) bool {
	received := 0
	for _, l := range neighbours {
		received += r.gives[l]
	}
	return received >= r.needs[label] && (!r.independent || label == 0 || received == 0)
}

var shippedRules = map[string]Rule{
	"2dom": twoDomination, "dom": atLeast(1),
	"independent":  sumRule{[]int{0, 1}, []int{0, 1}, []int{1, 0}, true},
	"roman":        sumRule{[]int{0, 1, 2}, []int{0, 0, 1}, []int{1, 0, 0}, false},
	"italian":      sumRule{[]int{0, 1, 2}, []int{0, 1, 2}, []int{2, 0, 0}, false},
	"double-roman": sumRule{[]int{0, 1, 2, 3}, []int{0, 0, 1, 2}, []int{2, 1, 0, 0}, false},
}

// The checker takes its traces from pruning. The sweep follows every row instead.
func TestShippedStripsHaveTheSameTracesWithoutPruning(t *testing.T) {
	mostStates, compared, skipped := map[bool]int{false: 300, true: 4000}[long()], 0, 0
	files := append(slices.Sorted(maps.Keys(shippedRules)), "torus/2dom", "torus/dom")
	for _, name := range files {
		table, err := NewTable(shippedRules[path.Base(name)])
		must(t, err)
		for _, c := range shippedParts(t, name) {
			for i, weights := range [][]int{c.Inner, c.Border} {
				if weights == nil {
					continue
				}
				strip, err := NewStrip(t.Context(), table, len(weights), i == 1, mostStates)
				if errors.Is(err, minplus.ErrMemory) {
					skipped++
					continue
				}
				must(t, err)
				matrix, err := strip.Matrix(weights)
				must(t, err)
				compareTraces(t, matrix, c.Seeds[0].lengths().Min)
				compared++
			}
		}
	}
	t.Logf("%d strips were compared, and %d are too large", compared, skipped)
	if compared < 10 {
		t.Errorf("only %d strips were compared", compared)
	}
}

func compareTraces(t *testing.T, matrix *minplus.Factored, from int) {
	t.Helper()
	pruned, err := tracesOf(t.Context(), matrix, from, Resources{})
	must(t, err)
	s, err := sweep.New(t.Context(), matrix, sweep.Options{MaxPower: maxPower})
	must(t, err)
	swept, err := s.Period(t.Context())
	must(t, err)
	// From the later N0 on, both repeat with the product of the periods. So this covers every n.
	for n := from; n <= max(from, pruned.N0, swept.N0)+pruned.A*swept.A; n++ {
		got, _, err := pruned.At(int64(n))
		must(t, err)
		want, err := swept.Trace(int64(n))
		must(t, err)
		if got != want {
			t.Fatalf("trace %d is %d by pruning, and %d by the sweep", n, got, want)
		}
	}
}

// faulty plants a fault in the lower bounds: the table, from which the strips are built,
// is given higher costs than the seeds.
type faulty struct {
	atLeast
	calls, honest int
}

func (f *faulty) Costs() []int {
	if f.calls++; f.calls > f.honest {
		return []int{0, 2}
	}
	return []int{0, 1}
}

func TestContradictoryBoundsAreAnError(t *testing.T) {
	for _, name := range []string{"2dom", "grid/2dom", "torus/2dom"} {
		for _, c := range shippedParts(t, name) {
			counter := &faulty{atLeast: twoDomination, honest: 1 << 30}
			_, err := Validate(counter, c)
			must(t, err)
			if list, err := Check(t.Context(), &faulty{atLeast: twoDomination, honest: counter.calls}, c, Resources{}); !errors.Is(err, ErrContradiction) {
				t.Errorf("%s: got %v, %v", name, list, err)
			}
		}
	}
}

func TestTheSlightestContradictionIsFound(t *testing.T) {
	list, err := Check(t.Context(), twoDomination, shipped(t)[0], Resources{})
	must(t, err)
	for _, term := range []Form{NewForm(1, 0, 0, 0, 1), NewForm(0, 1, 0, 0, 1), NewForm(0, 0, 1, 0, 1), NewForm(0, 0, 0, 1, 1)} {
		b := list[0]
		b.Lower = b.Upper.plus(1, term.over(1e9))
		if b.Exact() || !errors.Is(b.checkConsistent(), ErrContradiction) {
			t.Errorf("%v more than the upper bound passed", term)
		}
	}
	b := list[0] // right for small graphs, and wrong only from a million rows on
	b.Lower = b.Upper.plus(1, NewForm(0, 1, 0, -1_000_000, 1_000_000))
	if !errors.Is(b.checkConsistent(), ErrContradiction) {
		t.Error("a late contradiction passed")
	}
}
