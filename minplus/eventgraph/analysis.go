package eventgraph

import (
	"context"
	"math/big"
	"slices"

	"github.com/tropical/tropical/minplus/internal/cycles"
)

// CycleRatio returns the greatest ratio of time to tokens of any cycle, or the least under
// [MinPlus]. It also returns a critical cycle, one with that ratio, as indices of arcs. They
// are in the order of travel, starting from the cycle's least event. A graph without a cycle
// gives [wide.ErrAcyclic].
//
// The method is Howard's policy iteration, followed by an exact proof with the Bellman–Ford
// algorithm. It usually takes some tens of passes over the arcs, on one core.
func (g *Graph[T]) CycleRatio(ctx context.Context) (ratio *big.Rat, cycle []int, err error) {
	ratio, arcs, err := cycles.LeastRatio(ctx, g.solverGraph())
	if err != nil {
		return nil, nil, err
	}
	if g.algebra == MaxPlus {
		ratio.Neg(ratio)
	}
	return ratio, g.indices(arcs), nil
}

// Analysis describes the long-run behaviour of a graph. The comments on its fields are for
// [MaxPlus]; under [MinPlus], read "least" for "greatest", and the slack changes its sign so
// that it is still never negative.
type Analysis struct {
	// Period and Cycle are the results of [Graph.CycleRatio].
	Period *big.Rat
	Cycle  []int
	// Critical is the critical graph: the indices, ascending, of all arcs that lie on a
	// cycle whose ratio is Period. Adding time to any of them lengthens the period.
	Critical []int

	// CycleTime holds, for each event, the long-run average time between its occurrences
	// if every event occurs as soon as it can. That is the greatest ratio of the cycles from
	// which a path leads to the event. It is nil if there is no such cycle.
	CycleTime []*big.Rat

	// Start is a periodic schedule: every arc is respected if event v occurs at
	// Start[v] + k·Period in round k. The least entry is 0. An event whose CycleTime equals
	// Period occurs as soon as its arcs allow; any other is held to the common period.
	Start []*big.Rat
	// Slack holds, for each arc, the delay that it can absorb without disturbing that
	// schedule: Start[To] − Start[From] + Tokens·Period − Time. It is 0 on critical arcs.
	Slack []*big.Rat
}

// Analyze returns the period of a graph, with its critical arcs, the cycle time of each event
// and a periodic schedule. A graph without a cycle gives [wide.ErrAcyclic].
func (g *Graph[T]) Analyze(ctx context.Context) (*Analysis, error) {
	s, err := cycles.Analyze(ctx, g.solverGraph(), g.algebra == MaxPlus)
	if err != nil {
		return nil, err
	}
	a := &Analysis{
		Period:    s.Period,
		Cycle:     g.indices(s.Cycle),
		Critical:  g.indices(s.Critical),
		CycleTime: s.CycleTime,
		Start:     s.Start,
		Slack:     make([]*big.Rat, len(s.Slack)),
	}
	slices.Sort(a.Critical)
	for k, slack := range s.Slack {
		a.Slack[g.index[k]] = slack
	}
	return a, nil
}
