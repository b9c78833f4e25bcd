package algebra

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/tropical/tropical/minplus/internal/cycles"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// The least solution of x = a ⊗ x ⊕ b is a vector of distances: x[i] is the distance from i
// to an extra vertex n, which each vertex j reaches by an arc of weight b[j]. One search
// from n finds them all, in the graph with every arc reversed.

// Solve returns the least solution of x = a ⊗ x ⊕ b. A negative cycle gives a [*CycleError].
func Solve[T raw.Element](ctx context.Context, a raw.MatrixOf[T], b []T) ([]T, error) {
	if err := cmp.Or(ctx.Err(), checkSystem(a.Rows, a.Cols, b), CheckValues(a, "a")); err != nil {
		return nil, err
	}
	n := a.Rows
	reversed, err := New[T](n+1, n+1)
	if err != nil {
		return nil, err
	}
	simd.Transpose(simd.Best(), reversed.View(0, 0, n, n), a)
	copy(reversed.Row(n), b)
	return distancesFromLast(ctx, cycles.Dense(reversed))
}

// SolveSparse is [Solve] for a sparse matrix.
func SolveSparse[T raw.Element](ctx context.Context, a raw.SparseOf[T], b []T) ([]T, error) {
	if err := checkSystem(a.Rows, a.Cols, b); err != nil {
		return nil, err
	}
	n := a.Rows
	reversed, err := NewSparse[T](n+1, n+1, func(yield func(entry[T]) bool) {
		for i := 0; i < n && ctx.Err() == nil; i++ {
			cols, values := a.Row(i)
			for e, j := range cols {
				if !yield(entry[T]{int(j), i, values[e]}) {
					return
				}
			}
			if !yield(entry[T]{n, i, b[i]}) {
				return
			}
		}
	})
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	return distancesFromLast(ctx, cycles.Sparse(reversed))
}

func checkSystem[T raw.Element](rows, cols int, b []T) error {
	return cmp.Or(CheckSquare(rows, cols), checkRightSide(rows, cols, len(b)), CheckValues(Must(FromSlice(len(b), 1, b)), "b"))
}

// distancesFromLast returns the distances from the last vertex of a reversed graph to the
// others. A negative cycle is reported in the original direction.
func distancesFromLast[T raw.Element](ctx context.Context, reversed cycles.Graph[T]) ([]T, error) {
	x := make([]T, reversed.N-1)
	dist, negative, err := cycles.From(ctx, reversed, len(x))
	if err != nil {
		return nil, err
	}
	if negative != nil {
		slices.Reverse(negative.Vertices[1:])
		return nil, (*CycleError)(negative)
	}
	for i := range x {
		switch {
		case !dist.Reached(i):
			x[i] = raw.InfOf[T]()
		case element.IsFloat[T]():
			if x[i] = T(dist.Float(i, 0)); math.IsInf(float64(x[i]), 0) {
				const scale = 64 // brings any path's weight within float64
				return nil, Overflow[T](i, 0, new(big.Float).SetMantExp(big.NewFloat(dist.Float(i, -scale)), scale))
			}
		default:
			v, ok := dist.Int128(i).Int64()
			if x[i] = T(v); !ok || !element.Holds[T](v) {
				return nil, Overflow[T](i, 0, dist.Int128(i).Big())
			}
		}
	}
	return x, nil
}

// SetShortestCycles turns dist, the closure of a, into a ⊗ dist. The two differ only on the
// diagonal, where the product has the weight of the shortest cycle through each vertex.
func SetShortestCycles[T raw.Element](ctx context.Context, dist, a raw.MatrixOf[T]) error {
	inf := raw.InfOf[T]()
	for i := range a.Rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		// No cycle is negative, so a sum that is out of range is too great.
		least := inf
		var leastTooGreat *big.Float
		for k, out := range a.Row(i) {
			if out == inf || dist.Row(k)[i] == inf {
				continue
			}
			back := dist.Row(k)[i]
			if sum, ok := element.Add(out, back); ok {
				least = min(least, max(sum, 0)) // only rounding can take a sum below 0
			} else if sum := exact(out); least == inf {
				if sum.Add(sum, exact(back)); leastTooGreat == nil || sum.Cmp(leastTooGreat) < 0 {
					leastTooGreat = sum
				}
			}
		}
		if least == inf && leastTooGreat != nil {
			return Overflow[T](i, i, leastTooGreat)
		}
		dist.Row(i)[i] = least
	}
	return nil
}
