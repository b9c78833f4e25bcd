package shortest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/shortest/internal/elimination"
)

// Distance returns the distance from one vertex to another, or Inf if there is no path.
// A distance that does not fit T gives a [*wide.OverflowError].
//
// It takes one search by Dijkstra's method or, after [Graph.Factor], one dot product of
// two short vectors: microseconds on a road network.
func (g *Graph[T]) Distance(ctx context.Context, from, to int) (T, error) {
	s, err := g.stateForPair(ctx, from, to)
	if err != nil {
		return 0, err
	}
	return g.distance(ctx, s, from, g.split.end(to))
}

func (g *Graph[T]) stateForPair(ctx context.Context, from, to int) (*state[T], error) {
	if err := g.checkEnds([]int{from}, []int{to}); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return g.advance(ctx, g.state.Load(), 0)
}

// pairLimit returns how many vertices a search for one pair may settle before it gives way to
// the elimination.
func (g *Graph[T]) pairLimit(s *state[T]) int {
	if s.factors == nil {
		return noLimit
	}
	return g.searchLimit(s.costs.Pair())
}

// countPair records the time that labels would have saved on one pair.
func (s *state[T]) countPair() {
	if saving := s.costs.Pair() - s.labelledCosts.Pair(); saving > 0 {
		s.missedSaving.Add(int64(saving))
	}
}

func (g *Graph[T]) distance(ctx context.Context, s *state[T], from, to int) (T, error) {
	if s.closure != nil {
		return s.closure.At(from, to), nil
	}
	if limit := g.pairLimit(s); limit > 0 {
		row := make([]T, 1)
		if err := g.network.distances(ctx, row, from, selection{to}, limit); !errors.Is(err, errTooFar) {
			return row[0], err
		}
	}
	s.countPair()
	return s.factors.distance(from, to)
}

// Pairs returns the distance from from[i] to to[i], for each i. Lists of different lengths
// give [wide.ErrShape], and here a nil list is just an empty one.
//
// It is faster than [Graph.Distance] in a loop: it uses all threads, shares a search among the
// pairs that have the same source, and eliminates the graph at once if that saves time. A
// distance that does not fit T gives a [*wide.OverflowError]. If several do not, the error
// is for one with the least source.
func (g *Graph[T]) Pairs(ctx context.Context, from, to []int) ([]T, error) {
	if len(from) != len(to) {
		return nil, fmt.Errorf("%w: pairs of %d sources and %d targets", algebra.ErrShape, len(from), len(to))
	}
	if err := cmp.Or(g.checkEnds(from, to), ctx.Err()); err != nil || len(from) == 0 {
		return []T{}, err
	}
	groups := groupBySource(from)
	search := func(group int) (int, selection) {
		targets := make(selection, len(groups[group]))
		for j, i := range groups[group] {
			targets[j] = g.split.end(to[i])
		}
		return from[groups[group][0]], targets
	}
	time := func(c *elimination.Costs) float64 { return float64(len(from)) * c.Pair() }
	s, err := g.stateFor(ctx, workload{len(groups), search, time})
	if err != nil {
		return nil, err
	}
	distances := make([]T, len(from))
	err = parallel.Each(ctx, g.backend.Threads(), len(groups), func(_, group int) (err error) {
		source, targets := search(group)
		row := make([]T, len(targets))
		oneSearchIsFaster := s.closure == nil && float64(len(targets))*s.costs.Pair() > g.searchTime
		if !s.solved() || oneSearchIsFaster {
			err = g.network.distances(ctx, row, source, targets, noLimit)
		} else {
			for j := 0; j < len(row) && err == nil; j++ {
				row[j], err = g.distance(ctx, s, source, targets[j])
			}
		}
		for j, i := range groups[group] {
			distances[i] = row[j]
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return distances, nil
}

// groupBySource returns the indices of each distinct source, by rising source.
func groupBySource(sources []int) (groups [][]int) {
	indices := ints.UpTo[int](len(sources))
	slices.SortFunc(indices, func(i, j int) int { return cmp.Or(sources[i]-sources[j], i-j) })
	first := 0
	for end := 1; end <= len(indices); end++ {
		if end == len(indices) || sources[indices[end]] != sources[indices[first]] {
			groups, first = append(groups, indices[first:end]), end
		}
	}
	return groups
}
