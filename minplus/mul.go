package minplus

import (
	"context"
	"fmt"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
)

// Mul returns a ⊗ b: entry (i, j) is the least a(i, k) + b(k, j). It fails with
// [ErrOverflow] exactly when a finite entry of the true result is out of range;
// a sum that is too large but is not the minimum does no harm.
func Mul(a, b *Matrix) (*Matrix, error) {
	if err := checkFactors(a.raw.Rows, a.raw.Cols, b.raw.Rows, b.raw.Cols); err != nil {
		return nil, err
	}
	return compute(a.raw.Rows, b.raw.Cols, func(dst *Matrix) error {
		return MulInto(context.Background(), nil, dst, a, b)
	})
}

// MulInto is the long form of [Mul]: it sets dst to a ⊗ b.
func MulInto(ctx context.Context, be Backend, dst, a, b *Matrix) error {
	return product(ctx, be, dst, a, b, false)
}

// MulAdd sets dst to dst ⊕ a ⊗ b: each entry falls to that of the product where
// the product's is less. Only an entry of that final result can overflow.
func MulAdd(dst, a, b *Matrix) error {
	return MulAddContext(context.Background(), nil, dst, a, b)
}

// MulAddContext is the long form of [MulAdd].
func MulAddContext(ctx context.Context, be Backend, dst, a, b *Matrix) error {
	return product(ctx, be, dst, a, b, true)
}

// MulVec returns a ⊗ x for a column vector x. For the long form, wrap the
// vectors with [FromSlice] and call [MulInto].
func MulVec(a *Matrix, x []int16) ([]int16, error) {
	return entries(Mul(a, must(FromSlice(len(x), 1, x))))
}

// VecMul returns x ⊗ a for a row vector x.
func VecMul(x []int16, a *Matrix) ([]int16, error) {
	return entries(Mul(must(FromSlice(1, len(x), x)), a))
}

// MulWitness returns a ⊗ b and, at witness[i*cols+j], the least k for which
// a(i, k) + b(k, j) equals entry (i, j), or −1 where that entry is Inf.
func MulWitness(a, b *Matrix) (c *Matrix, witness []int, err error) {
	rows, cols := a.raw.Rows, b.raw.Cols
	if err := checkFactors(rows, a.raw.Cols, b.raw.Rows, cols); err != nil {
		return nil, nil, err
	}
	if err := memory.Check((2 + 8) * float64(rows) * float64(cols)); err != nil {
		return nil, nil, fmt.Errorf("minplus: a %d×%d product with witnesses: %w", rows, cols, err)
	}
	c, witness = must(allocate(rows, cols)), simd.Make[int](rows*cols)
	if err := MulWitnessInto(context.Background(), nil, c, witness, a, b); err != nil {
		return nil, nil, err
	}
	return c, witness, nil
}

// MulWitnessInto is the long form of [MulWitness]. The length of witness must
// be the number of entries of dst.
func MulWitnessInto(ctx context.Context, be Backend, dst *Matrix, witness []int, a, b *Matrix) error {
	if err := checkProduct(ctx, dst, a.raw.Rows, a.raw.Cols, b.raw.Rows, b.raw.Cols); err != nil {
		return err
	}
	if len(witness) != dst.raw.Rows*dst.raw.Cols {
		return fmt.Errorf("%w: %d witnesses for a %d×%d product", ErrShape, len(witness), dst.raw.Rows, dst.raw.Cols)
	}
	return writeApart(dst, func(dst *Matrix) error {
		return ability[WitnessBackend](be).ProductWitness(ctx, dst.raw, witness, a.raw, b.raw)
	}, a, b)
}

func product(ctx context.Context, be Backend, dst, a, b *Matrix, accumulate bool) error {
	if err := checkProduct(ctx, dst, a.raw.Rows, a.raw.Cols, b.raw.Rows, b.raw.Cols); err != nil {
		return err
	}
	if be == nil {
		be = (*cpu.Backend)(nil)
	}
	return writeApart(dst, func(dst *Matrix) error {
		return be.Product(ctx, dst.raw, a.raw, b.raw, accumulate)
	}, a, b)
}

func checkProduct(ctx context.Context, dst *Matrix, aRows, aCols, bRows, bCols int) error {
	if err := checkFactors(aRows, aCols, bRows, bCols); err != nil {
		return err
	}
	if err := checkDestination(dst, aRows, bCols); err != nil {
		return err
	}
	return ctx.Err()
}

func entries(m *Matrix, err error) ([]int16, error) {
	if err != nil {
		return nil, err
	}
	return m.raw.Data, nil
}
