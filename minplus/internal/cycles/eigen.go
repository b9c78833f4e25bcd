package cycles

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// Eigenpair is an eigenvalue of a matrix, with an eigenvector.
type Eigenpair struct {
	Value *big.Rat
	// Cycle has that mean weight. It lists distinct vertices, the least first.
	Cycle []int
	// Vector holds the distances to Cycle[0] once Value is taken off every arc. For
	// integer weights, its numerators are over the denominator of Value.
	Vector *Distances
}

// Eigen returns the least eigenvalue of a matrix. It takes the graph with every arc
// reversed, because an eigenvector holds distances to a vertex, and a search finds
// distances from one.
func Eigen[T raw.Element](ctx context.Context, reversed Graph[T]) (*Eigenpair, error) {
	s, err := solve(ctx, &reversed, request{fractions: float64(reversed.N)})
	if err != nil {
		return nil, err
	}
	return s.eigenpair(ctx, s.optima[0], s.optima[0].cycle)
}

// eigenpair returns the eigenvector that belongs to a critical cycle of a component.
func (s *solution[T]) eigenpair(ctx context.Context, o *optimum, cycle []Arc) (*Eigenpair, error) {
	vector, err := s.distancesFrom(ctx, []uint32{cycle[0].Tail}, o.ratio, o.tree)
	if err != nil {
		return nil, err
	}
	vertices := tails(cycle)
	slices.Reverse(vertices[1:]) // back to the direction of the matrix
	return &Eigenpair{s.value(o.ratio), vertices, vector}, nil
}

// Spectrum calls visit for every finite eigenvalue of a matrix, in ascending order, once
// for each vector of a basis of its eigenvectors. The vector is valid only during the
// call. Like [Eigen], it takes the reversed graph.
//
// The least mean of a component is an eigenvalue unless, in that graph, the component
// reaches a cycle of lower mean. Its critical cycles then fall into groups that share
// no vertex, and the distances from one vertex of each group form the basis.
func Spectrum[T raw.Element](ctx context.Context, reversed Graph[T], visit func(*Eigenpair) error) error {
	s, err := solve(ctx, &reversed, request{critical: true, fractions: float64(reversed.N)})
	if err != nil {
		return err
	}
	type basisVector struct {
		of    *optimum
		rank  int
		cycle []Arc
	}
	var basis []basisVector
	own := s.ranks()
	reachable := slices.Clone(own) // the least rank that each component reaches
	// Arcs lead to components with lower numbers, so going up, each rank is final when it is used.
	vertices, _, _ := s.parts.members()
	for _, u := range vertices {
		for _, v := range reversed.arcsFrom(u) {
			reachable[s.parts.of[u]] = min(reachable[s.parts.of[u]], reachable[s.parts.of[v]])
		}
	}
	for _, o := range s.optima {
		if rank := own[o.component]; reachable[o.component] == rank {
			for _, cycle := range o.critical.cycles {
				basis = append(basis, basisVector{o, rank, cycle})
			}
		}
	}
	slices.SortFunc(basis, func(a, b basisVector) int {
		return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.cycle[0].Tail, b.cycle[0].Tail))
	})
	if err := memory.Check(float64(len(basis)) * float64(reversed.N) * s.weights.fractionBytes()); err != nil {
		return fmt.Errorf("minplus: a basis of %d eigenvectors of %d entries: %w", len(basis), reversed.N, err)
	}
	for _, b := range basis {
		e, err := s.eigenpair(ctx, b.of, b.cycle)
		if err == nil {
			err = visit(e)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// ranks returns, for each component, the index of the first of s.optima that has the same
// ratio. Ranks therefore compare as the ratios do. It is len(s.optima) if there is no cycle.
func (s *solution[T]) ranks() []int {
	ranks := slices.Repeat([]int{len(s.optima)}, s.parts.count)
	first := 0
	for i, o := range s.optima {
		if o.compare(s.optima[first].ratio) != 0 {
			first = i
		}
		ranks[o.component] = first
	}
	return ranks
}
