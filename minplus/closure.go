package minplus

import (
	"context"
	"errors"

	"github.com/tropical/tropical/minplus/raw"
)

// Closure returns the Kleene star I ⊕ a ⊕ a² ⊕ …, the all-pairs shortest
// distances: entry (i, j) is the least weight of a path from i to j, where
// a(u, v) is the weight of the arc u → v. Arcs may be zero or negative.
//
// If any cycle has negative weight, the error is a [*NegativeCycleError].
// Otherwise it is an [*OverflowError] exactly when a true distance is out of
// range, and names the first such entry in row-major order.
func Closure(a *Matrix) (*Matrix, error) {
	if err := checkSquare(a); err != nil {
		return nil, err
	}
	return compute(a.raw.Rows, a.raw.Cols, func(dst *Matrix) error {
		return ClosureInto(context.Background(), nil, dst, a)
	})
}

// ClosureInto is the long form of [Closure]: it sets dst to the closure of a.
func ClosureInto(ctx context.Context, be Backend, dst, a *Matrix) error {
	if err := checkSquare(a); err != nil {
		return err
	}
	if err := checkDestination(dst, a.raw.Rows, a.raw.Cols); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return writeApart(dst, func(dst *Matrix) error {
		dst.copyFrom(a) // first, so that the check on the spare counts dst as used
		half := closureSplit(a.raw.Rows)
		spare, err := allocate(half, half)
		if err != nil {
			return err
		}
		err = blockCloser{be: be, spare: spare}.close(ctx, dst)
		if errors.Is(err, ErrOverflow) || errors.Is(err, ErrNegativeCycle) {
			// The overflow may be a detour's, or hide a negative cycle.
			return closeReweighted(ctx, be, dst, a, spare)
		}
		return err
	}, a)
}

// closureLeaf is the largest block that is closed without the backend.
const closureLeaf = 16

// closureSplit returns the size of the first, and larger, of two diagonal
// blocks. It is a multiple of closureLeaf, so that products fill whole vectors.
func closureSplit(n int) int {
	return (n + 2*closureLeaf - 1) / (2 * closureLeaf) * closureLeaf
}

// blockCloser closes a matrix in place by recursion on 2×2 blocks, with as
// many operations as one product.
type blockCloser struct {
	be     Backend
	spare  *Matrix // as large as any block
	capped bool    // entries are in the form that toCapped gives
}

func (c blockCloser) close(ctx context.Context, m *Matrix) error {
	n := m.raw.Rows
	if n <= closureLeaf {
		return c.closeLeaf(m)
	}
	h := closureSplit(n)
	first, out := m.View(0, 0, h, h), m.View(0, h, h, n-h)
	back, second := m.View(h, 0, n-h, h), m.View(h, h, n-h, n-h)
	if err := c.close(ctx, first); err != nil {
		return err
	}
	if err := c.routeThrough(ctx, first, out, back, second); err != nil {
		return err
	}
	if err := c.close(ctx, second); err != nil {
		return err
	}
	return c.routeThrough(ctx, second, back, out, first)
}

// routeThrough lets the paths in the three other blocks pass through the
// vertices of the closed diagonal block.
func (c blockCloser) routeThrough(ctx context.Context, closed, leaving, entering, opposite *Matrix) error {
	if err := c.replace(ctx, leaving, closed, leaving); err != nil {
		return err
	}
	if err := c.lower(ctx, opposite, entering, leaving); err != nil {
		return err
	}
	return c.replace(ctx, entering, entering, closed)
}

// replace sets dst, which is a or b, to a ⊗ b. The other factor is closed.
func (c blockCloser) replace(ctx context.Context, dst, a, b *Matrix) error {
	if c.capped {
		// The closed factor has a zero diagonal, so the product is at most dst.
		return c.lower(ctx, dst, a, b)
	}
	product := c.spareLike(dst)
	if err := MulInto(ctx, c.be, product, a, b); err != nil {
		return err
	}
	dst.copyFrom(product)
	return nil
}

// lower sets dst to dst ⊕ a ⊗ b.
func (c blockCloser) lower(ctx context.Context, dst, a, b *Matrix) error {
	if !c.capped {
		return MulAddContext(ctx, c.be, dst, a, b)
	}
	product := c.spareLike(dst)
	if err := MulInto(ctx, c.be, product, a, b); err != nil {
		return err
	}
	lowerCapped(dst, product)
	return nil
}

func (c blockCloser) spareLike(m *Matrix) *Matrix {
	rows, cols := m.Dims()
	return must(FromSlice(rows, cols, c.spare.raw.Data[:rows*cols]))
}

// closeLeaf is Floyd–Warshall in 32 bits. Its errors carry no detail.
func (c blockCloser) closeLeaf(m *Matrix) error {
	// Sums with absent stay far above any path of a leaf, and below 2³¹.
	const absent = 1 << 29
	var bias int32
	if c.capped {
		bias = cappedBias
	}
	n := m.raw.Rows
	var dist [closureLeaf][closureLeaf]int32
	for i := range n {
		for j, w := range m.raw.Row(i) {
			dist[i][j] = int32(w) + bias
			if w == Inf {
				dist[i][j] = absent
			}
		}
		dist[i][i] = min(dist[i][i], 0)
	}
	for k := range n {
		if dist[k][k] < 0 {
			return ErrNegativeCycle
		}
		onward := dist[k][:n]
		for i := range n {
			row, toK := dist[i][:n], dist[i][k]
			for j, d := range onward {
				row[j] = min(row[j], toK+d)
			}
		}
	}
	for i := range n {
		row := m.raw.Row(i)
		for j, d := range dist[i][:n] {
			switch {
			case d > absent/2:
				row[j] = Inf
			case c.capped:
				row[j] = toCapped(int64(d))
			case d < raw.Least || d > raw.Greatest:
				return ErrOverflow
			default:
				row[j] = int16(d)
			}
		}
	}
	return nil
}
