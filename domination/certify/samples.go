package certify

import (
	"context"
	"math"
	"slices"

	"github.com/tropical/tropical/domination/internal/proof"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/walk"
)

// sample describes a valid labelling of a strip by all that its weighted cost depends on.
type sample struct {
	columns int
	costs   []int // of each row
}

// cheapestSamples returns the labelling of n columns that is cheapest under some
// weights, followed by each loop in it: a run of columns that ends in the state in which it began.
func cheapestSamples(ctx context.Context, strip *proof.Strip, weights []int, n int, be *cpu.Backend) ([]sample, error) {
	if err := memory.Check(4 * float64(strip.States[0]) * float64(n)); err != nil {
		return nil, err
	}
	matrix, err := strip.Matrix(weights)
	if err != nil {
		return nil, err
	}
	powers, err := walk.FromFactored(ctx, be, matrix)
	if err != nil {
		return nil, err
	}
	// The seeds show that there is a labelling, so there is a start.
	_, start, err := powers.Trace(ctx, int64(n), walk.Options{})
	if err != nil {
		return nil, err
	}
	t := tracer{strip, weights, make([][]int32, len(weights)+1)}
	for row := range weights {
		t.toGo[row] = make([]int32, strip.States[row])
	}
	// remaining[k] is the least cost of k columns from each state to the start.
	remaining := [][]int32{slices.Repeat([]int32{unreachable}, strip.States[0])}
	remaining[0][start] = 0
	for k := 1; k < n; k++ {
		t.lookAhead(remaining[k-1])
		remaining = append(remaining, slices.Clone(t.toGo[0]))
	}

	// spent[j] is what each row costs in the first j columns. seen[state] is the latest j after
	// which the walk was in that state.
	spent, seen := [][]int{make([]int, len(weights))}, map[int]int{start: 0}
	var loops []sample
	for j, state := 1, start; j <= n; j++ {
		t.lookAhead(remaining[n-j])
		costs := slices.Clone(spent[j-1])
		state = t.follow(state, costs)
		spent = append(spent, costs)
		if earlier, ok := seen[state]; ok {
			loop := sample{j - earlier, slices.Clone(costs)}
			for row := range costs {
				loop.costs[row] -= spent[earlier][row]
			}
			loops = append(loops, loop)
		}
		seen[state] = j
	}
	return append([]sample{{n, spent[n]}}, loops...), ctx.Err()
}

// unreachable leaves room to add any weighted cost.
const unreachable = math.MaxInt32 / 2

// tracer finds the labels of one column of a cheapest walk.
type tracer struct {
	strip   *proof.Strip
	weights []int
	toGo    [][]int32 // the least cost from each state before each row, and after the last
}

// lookAhead fills toGo, given the costs that remain after the column.
func (t *tracer) lookAhead(after []int32) {
	t.toGo[len(t.weights)] = after
	for row, arcs := range slices.Backward(t.strip.Steps) {
		from, to, weight := t.toGo[row], t.toGo[row+1], int32(t.weights[row])
		for i := range from {
			from[i] = unreachable
		}
		for _, arc := range arcs {
			from[arc.Row] = min(from[arc.Row], to[arc.Col]+weight*int32(arc.Value))
		}
	}
}

// follow takes a cheapest column from a state, adds what its rows cost to costs,
// and returns the state after it.
func (t *tracer) follow(state int, costs []int) int {
	for row, arcs := range t.strip.Steps {
		// The arcs are in the order of the states that they leave.
		i, _ := slices.BinarySearchFunc(arcs, state, func(arc minplus.Entry, state int) int { return arc.Row - state })
		for t.toGo[row+1][arcs[i].Col]+int32(t.weights[row])*int32(arcs[i].Value) != t.toGo[row][state] {
			i++
		}
		state = arcs[i].Col
		costs[row] += int(arcs[i].Value)
	}
	return state
}
