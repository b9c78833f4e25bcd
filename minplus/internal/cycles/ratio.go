package cycles

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/tropical/tropical/minplus/raw"
)

// This file finds the least cycle ratio of each strongly connected component of a graph. Every
// cycle lies within one component, so the least of those ratios is that of the whole graph.
// In general each component is copied, and the copy is solved by findOptimum. Most graphs have
// one component with cycles, which reaches all the others, and are solved without a copy.

// ErrAcyclic means that a graph has no cycle.
var ErrAcyclic = errors.New("minplus: no cycle, so no finite eigenvalue")

// ratio is the fraction weight/tokens, with the weight counted in units and tokens > 0. It is
// usually the total weight of a cycle over its total tokens.
type ratio struct {
	weight *big.Int
	tokens int64
}

// weigh returns the ratio of a cycle.
func (g *Graph[T]) weigh(weights weightRange[T], cycle []Arc) ratio {
	total := ratio{weight: new(big.Int)}
	var term big.Int
	for _, a := range cycle {
		_, w, tokens := g.arc(a)
		total.weight.Add(total.weight, weights.units(&term, w))
		total.tokens += int64(tokens)
	}
	return total
}

func (r ratio) compare(other ratio) int {
	left, right := big.NewInt(other.tokens), big.NewInt(r.tokens)
	return left.Mul(left, r.weight).Cmp(right.Mul(right, other.weight))
}

// cost returns the arc cost weight − r·tokens, multiplied by r's denominator in lowest terms.
func (r ratio) cost() arcCost {
	common := commonDivisor(r.weight, r.tokens)
	return arcCost{num: new(big.Int).Quo(r.weight, big.NewInt(common)), den: r.tokens / common}
}

// solution holds the least cycle ratio of each strongly connected component of a graph.
type solution[T raw.Element] struct {
	graph   *Graph[T]
	weights weightRange[T]
	parts   components
	// optima has an entry for each component that has a cycle, by ascending ratio. Their
	// arcs are named as in graph, not as in the component's copy.
	optima []*optimum
	whole  *search[T] // a search of the whole graph, once there has been one
	// If cachedFor is not nil, the labels of whole are the distances from that optimum's
	// cycle. Solving the graph as a whole leaves them so.
	cachedFor *optimum
}

// request says what the caller of solve will need.
type request struct {
	critical  bool    // all the critical arcs, and not only one critical cycle
	fractions float64 // how many rational numbers it will make, for the check of memory
}

// solve finds the least ratio of each component. Every cycle must have a token.
func solve[T raw.Element](ctx context.Context, g *Graph[T], needs request) (*solution[T], error) {
	weights, err := g.weightRange(ctx)
	if err != nil {
		return nil, err
	}
	bytes := weights.solveBytes(g.N, needs)*float64(g.N) + weights.fractionBytes()*needs.fractions
	if err := checkMemory(g.N, bytes); err != nil {
		return nil, err
	}
	s := &solution[T]{graph: g, weights: weights}
	if s.parts, err = g.components(ctx); err != nil {
		return nil, err
	}
	cyclic := s.cyclicComponents()
	if len(cyclic) == 0 {
		return nil, ErrAcyclic
	}
	if len(cyclic) == 1 && s.everyComponentIsEntered() {
		// Arcs followed backwards must lead to that one component, so it reaches every
		// vertex. The graph can then be solved as a whole, without a copy.
		s.whole = newSearch(g, weights, s.parts.order)
		if s.cachedFor, err = findOptimum(ctx, s.whole, needs); err != nil {
			return nil, err
		}
		s.cachedFor.component, s.optima = cyclic[0], []*optimum{s.cachedFor}
		return s, nil
	}
	if err := checkMemory(g.N, bytes+g.reducibleBytes(len(cyclic))); err != nil {
		return nil, err
	}
	if err := s.solveComponents(ctx, cyclic, needs); err != nil {
		return nil, err
	}
	slices.SortStableFunc(s.optima, func(a, b *optimum) int { return a.compare(b.ratio) })
	return s, nil
}

// cyclicComponents lists the components that have a cycle: those with an arc inside.
func (s *solution[T]) cyclicComponents() (cyclic []uint32) {
	checked := make([]bool, s.parts.count)
	for u, c := range s.parts.of {
		if checked[c] {
			continue
		}
		checked[c] = true // if any of its vertices has such an arc, all do
		for _, v := range s.graph.arcsFrom(uint32(u)) {
			if s.parts.of[v] == c {
				cyclic = append(cyclic, c)
				break
			}
		}
	}
	return cyclic
}

// everyComponentIsEntered reports whether each component holds the head of some arc.
func (s *solution[T]) everyComponentIsEntered() bool {
	entered, missing := make([]bool, s.parts.count), s.parts.count
	for u := uint32(0); missing > 0 && int(u) < s.graph.N; u++ {
		for _, v := range s.graph.arcsFrom(u) {
			if c := s.parts.of[v]; !entered[c] {
				entered[c], missing = true, missing-1
			}
		}
	}
	return missing == 0
}

// solveComponents solves a copy of each of the given components, and fills s.optima.
func (s *solution[T]) solveComponents(ctx context.Context, cyclic []uint32, needs request) error {
	g, of := s.graph, s.parts.of
	inside := func(a Arc, head uint32) bool { return of[a.Tail] == of[head] }
	// Component c is vertices[start[c]:start[c+1]], and v becomes number[v] in its copy.
	vertices, start, number := s.parts.members()
	// Each component's search needs its part of s.parts.order, renumbered as in its copy.
	// Those parts are laid out as vertices is.
	orders, filled := make([]uint32, g.N), slices.Clone(start)
	for _, v := range s.parts.order {
		orders[filled[of[v]]] = number[v]
		filled[of[v]]++
	}
	for _, c := range cyclic {
		sub, err := g.subgraph(ctx, vertices[start[c]:start[c+1]], number, inside)
		if err != nil {
			return err
		}
		best, err := findOptimum(ctx, newSearch(&sub.Graph, s.weights, orders[start[c]:start[c+1]]), needs)
		if err != nil {
			return err
		}
		best.component = c
		for _, arcs := range append([][]Arc{best.cycle, best.tree, best.critical.arcs}, best.critical.cycles...) {
			sub.rename(arcs)
		}
		s.optima = append(s.optima, best)
	}
	return nil
}

// value returns a ratio as a number: weight·2^unit / tokens.
func (s *solution[T]) value(r ratio) *big.Rat { return s.weights.fractions(r.tokens).rat(r.weight) }

// distancesFrom searches the whole graph under the cost of r, with a guess as for
// search.from. No cycle that the sources reach may have a lower ratio. The result is valid
// until the next call.
func (s *solution[T]) distancesFrom(ctx context.Context, sources []uint32, r ratio, guess []Arc) (*Distances, error) {
	if o := s.cachedFor; o != nil && o.compare(r) == 0 && slices.Equal(sources, []uint32{o.cycle[0].Tail}) {
		return s.whole.exact.distances(), nil
	}
	s.cachedFor = nil
	if s.whole == nil {
		s.whole = newSearch(s.graph, s.weights, s.parts.order)
	}
	if _, err := s.whole.from(ctx, sources, r.cost(), guess); err != nil {
		return nil, err
	}
	return s.whole.exact.distances(), nil
}

// LeastRatio returns the least ratio of a cycle, and such a cycle, starting at its
// least vertex. Every cycle must have a token.
func LeastRatio[T raw.Element](ctx context.Context, g Graph[T]) (*big.Rat, []Arc, error) {
	s, err := solve(ctx, &g, request{})
	if err != nil {
		return nil, nil, err
	}
	return s.value(s.optima[0].ratio), s.optima[0].cycle, nil
}
