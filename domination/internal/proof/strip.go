package proof

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/memory"
)

// Strip is some adjacent rows, cut out of a graph. A vertex at a cut may assume
// whichever neighbour suits it there. An inner strip is cut above and below, and
// a border strip only below.
//
// Its vertices are labelled one at a time, down each column. A state is a [frontier],
// so a valid labelling of a cycle of n columns is a closed walk that passes n times
// through Steps.
type Strip struct {
	// Steps[row] has an arc for each way to label the vertex in that row, from a
	// state before it to one after it. The arc's value is its cost.
	Steps [][]minplus.Entry
	// States[row] counts the states before the vertex in that row is labelled.
	States []int
}

// step labels one vertex in every possible way. It yields each frontier that can
// follow a given one, with the cost of getting there.
type step func(from frontier, yield func(to frontier, cost int))

// stepAt returns the step for a site, at which each label costs scale times its cost.
func (a *automaton) stepAt(at site, scale int) step {
	return func(from frontier, yield func(frontier, int)) {
		for label, cost := range a.Costs {
			if to, ok := a.advance(from, at, uint8(label)); ok {
				yield(to, scale*cost)
			}
		}
	}
}

// column returns the sites of a column, starting with the outermost. Outer says what lies beyond
// its first vertex, and inner what lies beyond its last.
func column(height int, outer, inner neighbour) []site {
	sites := make([]site, height)
	for row := range sites {
		sites[row] = site{row, labelled, unlabelled}
	}
	sites[0].outer, sites[height-1].inner = outer, inner
	return sites
}

// numbering gives frontiers consecutive numbers as they are met.
type numbering struct {
	frontiers []frontier
	numbers   map[frontier]int
}

func newNumbering() *numbering { return &numbering{numbers: map[frontier]int{}} }

func (n *numbering) of(f frontier) int {
	number, known := n.numbers[f]
	if !known {
		number = len(n.frontiers)
		n.frontiers = append(n.frontiers, f)
		n.numbers[f] = number
	}
	return number
}

// appendArcs appends the arcs of a step that leave the frontiers from number first on.
// It numbers their targets in to, which may be the same numbering as from.
func (s step) appendArcs(ctx context.Context, arcs []minplus.Entry, from *numbering, first int, to *numbering) ([]minplus.Entry, error) {
	const statesPerCheck = 1 << 14
	source := first
	add := func(f frontier, cost int) {
		arcs = append(arcs, minplus.Entry{Row: source, Col: to.of(f), Value: int16(cost)})
	}
	for ; source < len(from.frontiers); source++ {
		if source%statesPerCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		s(from.frontiers[source], add)
	}
	return arcs, nil
}

// NewStrip lists the states and arcs of a strip, in time proportional to their
// number. That grows about 2.5-fold with each row for the usual rules. It
// gives up beyond maxStates states between columns, unless that is 0.
func NewStrip(ctx context.Context, t *Table, height int, border bool, maxStates int) (*Strip, error) {
	a, outer := newAutomaton(t), beyondCut
	if border {
		outer = absent
	}
	var steps []step
	for _, at := range column(height, outer, beyondCut) {
		steps = append(steps, a.stepAt(at, 1))
	}
	strip, _, err := a.explore(ctx, steps, maxStates)
	return strip, err
}

// explore builds the strip with the given step for each row, and also returns its
// states between columns.
//
// The state after a column depends only on its labels and on the kinds in the
// column before. So every state of a valid labelling is reached from a column of
// vertices that accept anything, and those are where the search starts.
func (a *automaton) explore(ctx context.Context, steps []step, maxStates int) (*Strip, *numbering, error) {
	height := len(steps)
	before := make([]*numbering, height) // the states before the vertex in each row is labelled
	for row := range before {
		before[row] = newNumbering()
	}
	room := func(states int) error { return checkRoom(ctx, states, maxStates, height) }
	var err error
	if before[0], err = a.satisfiedColumns(height, room); err != nil {
		return nil, nil, err
	}
	// Invariant: the first States[row] states of before[row] have all their arcs in Steps[row].
	strip := &Strip{make([][]minplus.Entry, height), make([]int, height)}
	for strip.States[0] < len(before[0].frontiers) {
		for row, step := range steps {
			from, to := before[row], before[(row+1)%height]
			// Within a column there are seldom four times as many states as before it.
			if err := room(max(len(before[0].frontiers), len(from.frontiers)/4)); err != nil {
				return nil, nil, err
			}
			if strip.Steps[row], err = step.appendArcs(ctx, strip.Steps[row], from, strip.States[row], to); err != nil {
				return nil, nil, err
			}
			strip.States[row] = len(from.frontiers)
		}
	}
	return strip, before[0], nil
}

// satisfiedColumns numbers the frontiers in which every vertex accepts any further neighbour.
func (a *automaton) satisfiedColumns(height int, room func(states int) error) (*numbering, error) {
	anything := uint8(1<<len(a.Costs)-1) | 1<<None
	columns := &numbering{frontiers: []frontier{{}}}
	for row := range height {
		if err := room(len(columns.frontiers)); err != nil {
			return nil, err
		}
		longer := newNumbering()
		for _, kind := range a.Kind { // a kind that occurs twice adds nothing new
			satisfied := a.cellOf(vertex{kind: kind, labels: anything})
			for _, f := range columns.frontiers {
				f[row] = satisfied
				longer.of(f)
			}
		}
		columns = longer
	}
	return columns, nil
}

// checkRoom returns an error if the work is cancelled, if there are more than maxStates states,
// or if the given number of lists of that many states would not fit in memory.
func checkRoom(ctx context.Context, states, maxStates, lists int) error {
	const bytesPerState = 400 // in a list, in a map, and with its arcs
	if maxStates > 0 && states > maxStates {
		return fmt.Errorf("%w: it has more than %d states", minplus.ErrMemory, maxStates)
	}
	return cmp.Or(ctx.Err(), memory.Check(bytesPerState*float64(states)*float64(lists)))
}

// Matrix returns the matrix that leads from one column to the next, when the cost
// of each row is multiplied by its weight.
func (s *Strip) Matrix(weights []int) (*minplus.Factored, error) {
	factors := make([]*minplus.Sparse, len(s.Steps))
	for row, arcs := range s.Steps {
		for _, arc := range arcs {
			if err := checkProduct(int(arc.Value), weights[row]); err != nil {
				return nil, err
			}
		}
		var err error
		factors[row], err = minplus.NewSparse(s.States[row], s.States[(row+1)%len(s.States)], func(yield func(minplus.Entry) bool) {
			for _, arc := range arcs {
				if arc.Value *= int16(weights[row]); !yield(arc) {
					return
				}
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return minplus.NewFactored(factors...)
}

// checkProduct rejects a weighted cost that does not fit an entry of a matrix.
func checkProduct(cost, weight int) error {
	if product := cost * weight; product < math.MinInt16 || product >= int(minplus.Inf) {
		return reject("a cost of %d times a weight of %d is beyond 16 bits", cost, weight)
	}
	return nil
}
