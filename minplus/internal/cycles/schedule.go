package cycles

import (
	"context"
	"math/big"
	"slices"

	"github.com/tropical/tropical/minplus/raw"
)

// Schedule is the periodic behaviour of a graph whose arcs u → v are the constraints
// x(v, k) ≤ x(u, k − tokens) + weight.
type Schedule struct {
	Period    *big.Rat   // the least ratio of a cycle
	Cycle     []Arc      // a cycle with that ratio
	Critical  []Arc      // every arc of every such cycle
	CycleTime []*big.Rat // for each vertex, the least ratio of a cycle that reaches it, or nil
	Start     []*big.Rat // x(v, k) = Start[v] + k·Period meets the constraints; the least is 0
	Slack     []*big.Rat // by how much it meets each, in the order of the rows
}

// Analyze returns the schedule of a sparse graph in which every cycle has a token. If
// negated is set, the weights are the negatives of the caller's, and the results are
// given with the caller's signs.
func Analyze[T raw.Element](ctx context.Context, g Graph[T], negated bool) (*Schedule, error) {
	fractions := 2*float64(g.N) + float64(len(g.heads))
	s, err := solve(ctx, &g, request{critical: true, fractions: fractions})
	if err != nil {
		return nil, err
	}
	signed := func(r ratio) *big.Rat {
		value := s.value(r)
		if negated {
			value.Neg(value)
		}
		return value
	}
	best := s.optima[0]
	result := &Schedule{Period: signed(best.ratio), Cycle: best.cycle}
	var roots []uint32
	var guess []Arc
	for _, o := range s.optima {
		if o.compare(best.ratio) == 0 {
			result.Critical = append(result.Critical, o.critical.arcs...)
			roots, guess = append(roots, o.cycle[0].Tail), append(guess, o.tree...)
		}
	}
	times, err := s.timetable(ctx, roots, guess)
	if err != nil {
		return nil, err
	}
	if err := checkMemory(g.N, s.weights.fractionBytes()*fractions); err != nil {
		return nil, err
	}
	result.CycleTime = s.cycleTimes(signed)
	if result.Slack, err = slacks(ctx, times); err != nil {
		return nil, err
	}
	if negated {
		for v := range times.dist {
			times.dist[v].Neg(&times.dist[v])
		}
	}
	earliest := slices.MinFunc(times.dist, func(x, y big.Int) int { return x.Cmp(&y) })
	shift := new(big.Int).Set(&earliest)
	for v := range times.dist {
		times.dist[v].Sub(&times.dist[v], shift)
	}
	result.Start, err = times.distances().Rats(ctx)
	return result, err
}

// timetable returns a time for each vertex such that no arc has a negative reduced cost, at the
// least ratio of the graph. The roots are a critical vertex from each component with that ratio.
// The times are held as labels, which can compute those reduced costs.
//
// The vertices that the roots reach are the first group. They get their distances from the roots,
// so each has an incoming arc without slack. The others are the second group. They get their
// potentials, which are their distances from all vertices at once.
//
// The arcs within each group are then satisfied, and no arc leads from the first group to the
// second. The potentials of all vertices would satisfy the arcs from the second to the first, and
// so does any lower time at their heads. So the first group is lowered by the most that any of its
// times exceeds its potential.
func (s *solution[T]) timetable(ctx context.Context, roots []uint32, guess []Arc) (*bigLabels[T], error) {
	least := s.optima[0].ratio
	fromRoots, err := s.distancesFrom(ctx, roots, least, guess)
	if err != nil {
		return nil, err
	}
	times, err := newBigLabels(s.graph, s.weights)
	if err != nil {
		return nil, err
	}
	times.reset(least.cost(), s.parts.order)
	inFirstGroup := make([]bool, s.graph.N)
	for v := range inFirstGroup {
		if inFirstGroup[v] = fromRoots.Reached(v); inFirstGroup[v] {
			fromRoots.numerator(&times.dist[v], v)
		}
	}
	if !slices.Contains(inFirstGroup, false) {
		return times, nil
	}
	potentials, err := s.distancesFrom(ctx, s.parts.order, least, nil)
	if err != nil {
		return nil, err
	}
	var excess, gap big.Int
	for v, first := range inFirstGroup {
		if first && gap.Sub(&times.dist[v], potentials.numerator(&gap, v)).Cmp(&excess) > 0 {
			excess.Set(&gap)
		}
	}
	for v, first := range inFirstGroup {
		if first {
			times.dist[v].Sub(&times.dist[v], &excess)
		} else {
			potentials.numerator(&times.dist[v], v)
		}
	}
	return times, nil
}

// cycleTimes returns, for each vertex, the least ratio of the components that reach it.
func (s *solution[T]) cycleTimes(value func(ratio) *big.Rat) []*big.Rat {
	ranks, of := s.ranks(), s.parts.of
	times := make([]*big.Rat, s.graph.N)
	values := make([]*big.Rat, len(s.optima)+1) // by rank; the last stays nil
	// Arcs lead to components with lower numbers, so going down, each rank is final when it is used.
	vertices, _, _ := s.parts.members()
	for _, u := range slices.Backward(vertices) {
		rank := ranks[of[u]]
		for _, v := range s.graph.arcsFrom(u) {
			ranks[of[v]] = min(ranks[of[v]], rank)
		}
		if rank < len(s.optima) && values[rank] == nil {
			values[rank] = value(s.optima[rank].ratio)
		}
		if values[rank] != nil {
			times[u] = new(big.Rat).Set(values[rank])
		}
	}
	return times
}

// slacks returns the reduced cost of every arc.
func slacks[T raw.Element](ctx context.Context, l *bigLabels[T]) ([]*big.Rat, error) {
	values, maker := make([]*big.Rat, 0, len(l.graph.heads)), l.weights.fractions(l.cost.den)
	var z big.Int
	for u := range uint32(l.graph.N) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for a := range l.graph.arcsFrom(u) {
			values = append(values, maker.rat(l.reducedCost(&z, a)))
		}
	}
	return values, nil
}

// TokenFreeOrder returns a cycle without tokens, if there is one. Otherwise it lists the
// vertices so that every arc without tokens points forwards.
func TokenFreeOrder[T raw.Element](g Graph[T]) (order []uint32, cycle []Arc, err error) {
	if err := checkMemory(g.N, selectionBytes*float64(g.N)); err != nil {
		return nil, nil, err
	}
	found, err := g.cyclesAmong(context.Background(), func(a Arc, _ uint32) bool { return g.rowTokens(a.Tail)[a.Position] == 0 })
	if len(found.cycles) > 0 {
		return nil, found.cycles[0], nil
	}
	return found.order, nil, err
}
