package algebra

import (
	"context"
	"errors"
	"fmt"

	"github.com/tropical/tropical/minplus/internal/cycles"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// AllocateSquare returns the destination for the closure of a, which must be square.
func AllocateSquare[T raw.Element](a raw.MatrixOf[T]) (raw.MatrixOf[T], error) {
	if err := CheckSquare(a.Rows, a.Cols); err != nil {
		return raw.MatrixOf[T]{}, err
	}
	if err := memory.Check(bytesOf[T](a.Rows, a.Cols) + ClosureSpareBytes[T](a.Rows)); err != nil {
		return raw.MatrixOf[T]{}, fmt.Errorf("minplus: the closure of a %d×%d matrix: %w", a.Rows, a.Cols, err)
	}
	return Allocate[T](a.Rows, a.Cols)
}

// ClosureSpareBytes returns the working memory for the closure of n vertices.
func ClosureSpareBytes[T raw.Element](n int) float64 {
	return bytesOf[T](closureSplit(n), closureSplit(n))
}

// ClosureInto sets dst to the shortest distances in a. A negative cycle gives a
// [*CycleError].
//
// It first tries to close the matrix directly. If that overflows, meets a negative cycle or
// could be misled by rounding, it starts again with potentials, which an exact search finds
// and which make every arc non-negative.
func ClosureInto[T raw.Element](ctx context.Context, product Product[T], dst, a raw.MatrixOf[T]) error {
	if err := CheckSquare(a.Rows, a.Cols); err != nil {
		return err
	}
	return Multiply(ctx, &dst, &a, &a, func(dst raw.MatrixOf[T]) error {
		fragile, err := isFragile(ctx, a)
		if err != nil {
			return err
		}
		simd.Copy(dst, a) // first, so that the check on the spare counts dst as used
		c, err := newBlockCloser(product, a.Rows)
		if err != nil {
			return err
		}
		if !fragile {
			// An overflow may come from a path that is not a shortest one, or from a negative cycle.
			if err := c.close(ctx, dst); !errors.Is(err, raw.ErrOverflow) && !errors.Is(err, ErrNegativeCycle) {
				return err
			}
		}
		return c.closeReweighted(ctx, dst, a)
	})
}

// CloseBottleneck replaces a square matrix by its (min,max) closure without the empty
// path, m ⊕ m² ⊕ …, given the product of that algebra.
func CloseBottleneck[T raw.Element](ctx context.Context, product Product[T], m raw.MatrixOf[T]) error {
	c, err := newBlockCloser(product, m.Rows)
	if err != nil {
		return err
	}
	c.bottleneck = true
	return c.close(ctx, m)
}

// isFragile checks the values of a, and reports whether rounding could make one of
// its cycles negative.
func isFragile[T raw.Element](ctx context.Context, a raw.MatrixOf[T]) (bool, error) {
	if !element.IsFloat[T]() {
		return false, nil
	}
	switch w := scan(a); {
	case w.Invalid:
		return false, CheckValues(a, "")
	case w.Low >= 0:
		return false, nil
	}
	return cycles.Fragile(ctx, cycles.Dense(a))
}

func (c blockCloser[T]) closeReweighted(ctx context.Context, dst, a raw.MatrixOf[T]) error {
	potential, negative, err := cycles.Potentials(ctx, cycles.Dense(a))
	switch {
	case err != nil:
		return err
	case negative != nil:
		return (*CycleError)(negative)
	case element.IsFloat[T]():
		return c.closeScaled(ctx, dst, a, potential)
	}
	return c.closeCapped(ctx, dst, a, potential)
}

// closureSplit returns the size of the first, and larger, of two diagonal
// blocks. Where it can be, it is a multiple of closureLeaf, so that products fill
// whole vectors.
func closureSplit(n int) int {
	if n <= closureLeaf {
		return (n + 1) / 2
	}
	return (n + 2*closureLeaf - 1) / (2 * closureLeaf) * closureLeaf
}

// blockCloser closes a matrix in place by recursion on 2×2 blocks, with as many
// operations as one product (the algorithm known as R-Kleene).
//
// The bounds on rounding errors count the additions that one weight can pass through. That
// number is h(n) = n for a leaf of the recursion, and otherwise h(first) + h(second) + 4 for
// the two diagonal blocks. There are ⌈n/16⌉ leaves, so h(n) ≤ 2n.
type blockCloser[T raw.Element] struct {
	product    Product[T]
	spare      raw.MatrixOf[T] // as large as any block
	capped     bool            // entries are in the form that toCapped gives
	bottleneck bool            // the product is (min,max), and the empty path is left out
}

func newBlockCloser[T raw.Element](product Product[T], n int) (blockCloser[T], error) {
	spare, err := Allocate[T](closureSplit(n), closureSplit(n))
	return blockCloser[T]{product: product, spare: spare}, err
}

func (c blockCloser[T]) close(ctx context.Context, m raw.MatrixOf[T]) error {
	n := m.Rows
	if n <= closureLeaf {
		if done, err := c.closeLeaf(m); done {
			return err
		}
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
func (c blockCloser[T]) routeThrough(ctx context.Context, closed, leaving, entering, opposite raw.MatrixOf[T]) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := c.extend(ctx, leaving, closed, leaving); err != nil {
		return err
	}
	if err := c.lower(ctx, opposite, entering, leaving); err != nil {
		return err
	}
	return c.extend(ctx, entering, entering, closed)
}

// extend sets dst, which is a or b, to dst ⊕ a ⊗ b. The other factor is closed.
func (c blockCloser[T]) extend(ctx context.Context, dst, a, b raw.MatrixOf[T]) error {
	if c.capped {
		return c.lower(ctx, dst, a, b)
	}
	product := c.spareLike(dst)
	if err := c.product(ctx, product, a, b, false); err != nil {
		return err
	}
	if c.bottleneck {
		AddRows(dst, product, 0, true) // the minimum of the two
	} else {
		simd.Copy(dst, product) // a zero diagonal makes the product at most dst
	}
	return nil
}

// lower sets dst to dst ⊕ a ⊗ b.
func (c blockCloser[T]) lower(ctx context.Context, dst, a, b raw.MatrixOf[T]) error {
	if !c.capped {
		return c.product(ctx, dst, a, b, true)
	}
	product := c.spareLike(dst)
	if err := c.product(ctx, product, a, b, false); err != nil {
		return err
	}
	lowerCapped(dst, product)
	return nil
}

func (c blockCloser[T]) spareLike(m raw.MatrixOf[T]) raw.MatrixOf[T] {
	return raw.MatrixOf[T]{Rows: m.Rows, Cols: m.Cols, Stride: m.Cols, Data: c.spare.Data[:m.Rows*m.Cols]}
}
