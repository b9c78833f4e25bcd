package shortest

import (
	"context"
	"math/big"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/cycles"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/wide"
)

// solveExactly is solve for the rare source for which 64 bits are not enough.
func (s *search[T, L]) solveExactly(ctx context.Context, source int) (read func(row []T) error, tight arcTest, err error) {
	dist, err := algebra.ExactDistances(ctx, cycles.Sparse(s.arcs), source)
	read = func(row []T) error {
		for j := range row {
			target, ok := s.targets.at(j), false
			if row[j], ok = narrowExact[T](dist[target]); !ok {
				return algebra.Overflow[T](source, s.split.original(target), dist[target])
			}
		}
		return nil
	}
	tight = func(u, v, arc int) bool { return algebra.ExactSum(dist[u], s.arcs.Value[arc]).Cmp(dist[v]) == 0 }
	return read, tight, err
}

// narrowExact returns a distance as a T, and whether it fits. Nil stands for Inf.
func narrowExact[T wide.Element](d *big.Float) (T, bool) {
	inf := raw.InfOf[T]()
	if d == nil {
		return inf, true
	}
	if element.IsFloat[T]() {
		rounded, _ := d.Float64()
		return narrow(rounded, inf)
	}
	whole, accuracy := d.Int64()
	value, ok := narrow(whole, inf)
	return value, ok && accuracy == big.Exact
}
