package minplus

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
)

// Factored is a matrix given as a product of sparse factors, which may hold far
// fewer entries than the matrix does. Package sweep finds its period without
// ever forming it. It cannot be changed.
type Factored struct {
	factors []*Sparse
}

// NewFactored returns factors[0] ⊗ factors[1] ⊗ …, of one factor at least.
func NewFactored(factors ...*Sparse) (*Factored, error) {
	if len(factors) == 0 {
		return nil, fmt.Errorf("%w: a product needs a factor", ErrShape)
	}
	for i, next := range factors[1:] {
		if err := algebra.CheckFactors(factors[i].raw.Rows, factors[i].raw.Cols, next.raw.Rows, next.raw.Cols); err != nil {
			return nil, fmt.Errorf("%w (factors %d and %d)", err, i, i+1)
		}
	}
	return &Factored{slices.Clone(factors)}, nil
}

// Dims returns the numbers of rows and columns of the product.
func (f *Factored) Dims() (rows, cols int) {
	if len(f.factors) == 0 {
		return 0, 0
	}
	return f.factors[0].raw.Rows, f.factors[len(f.factors)-1].raw.Cols
}

// Factors returns the factors, from left to right.
func (f *Factored) Factors() []*Sparse { return slices.Clone(f.factors) }

// Dense multiplies the factors out, from the right. It fails with [ErrOverflow]
// if the product of the last few, or of all, has an entry out of range. A nil
// backend means the default.
func (f *Factored) Dense(ctx context.Context, be Backend) (*Matrix, error) {
	const bandCols = 128 // keeps the partial products small
	rows, cols := f.Dims()
	tallest := cols
	for _, factor := range f.factors {
		tallest = max(tallest, factor.raw.Rows)
	}
	if err := memory.Check(2 * (float64(rows)*float64(cols) + 2*float64(tallest)*bandCols)); err != nil {
		return nil, fmt.Errorf("minplus: a %d×%d matrix: %w", rows, cols, err)
	}
	dst, err := wrap(algebra.Allocate[int16](rows, cols))
	if err != nil {
		return nil, err
	}
	from, to := New(tallest, min(cols, bandCols)), New(tallest, min(cols, bandCols))
	for first := 0; first < cols; first += bandCols {
		width := min(bandCols, cols-first)
		band := from.View(0, 0, cols, width)
		simd.Fill(*band.generic(), Inf)
		algebra.SetIdentity(band.generic().View(first, 0, width, width))
		for i, factor := range slices.Backward(f.factors) {
			next := to.View(0, 0, factor.raw.Rows, width)
			if err := SparseMulInto(ctx, be, next, factor, band); err != nil {
				if overflow, ok := errors.AsType[*OverflowError](err); ok {
					overflow.Col += first
				}
				return nil, fmt.Errorf("%w (in the product from factor %d on)", err, i)
			}
			band, from, to = next, to, from
		}
		simd.Copy(dst.generic().View(0, first, rows, width), *band.generic())
	}
	return dst, nil
}
