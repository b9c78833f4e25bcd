package minplus

import (
	"context"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/raw"
)

// Mul returns a ⊗ b: entry (i, j) is the least a(i, k) + b(k, j). It fails with
// [ErrOverflow] exactly when a finite entry of the true result is out of range;
// a sum that is too large but is not the minimum does no harm.
func Mul(a, b *Matrix) (*Matrix, error) {
	dst, err := wrap(algebra.AllocateProduct[int16](a.raw.Rows, a.raw.Cols, b.raw.Rows, b.raw.Cols))
	if err != nil {
		return nil, err
	}
	return filled(dst, MulInto(context.Background(), nil, dst, a, b))
}

// MulInto is the long form of [Mul]: it sets dst to a ⊗ b.
func MulInto(ctx context.Context, be Backend, dst, a, b *Matrix) error {
	return product(ctx, be, dst, a, b, false)
}

// MulAdd sets dst to dst ⊕ a ⊗ b: each entry becomes the minimum of itself and
// the product's entry. Only an entry of that final result can overflow.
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
	return entries(Mul(a, algebra.Must(FromSlice(len(x), 1, x))))
}

// VecMul returns x ⊗ a for a row vector x.
func VecMul(x []int16, a *Matrix) ([]int16, error) {
	return entries(Mul(algebra.Must(FromSlice(1, len(x), x)), a))
}

// MulWitness returns a ⊗ b and, at witness[i*cols+j], the least k for which
// a(i, k) + b(k, j) equals entry (i, j), or −1 where that entry is Inf.
func MulWitness(a, b *Matrix) (c *Matrix, witness []int, err error) {
	dst, witness, err := algebra.AllocateWitnessed(*a.generic(), *b.generic())
	if err != nil {
		return nil, nil, err
	}
	c = &Matrix{raw.Matrix(dst)}
	if err := MulWitnessInto(context.Background(), nil, c, witness, a, b); err != nil {
		return nil, nil, err
	}
	return c, witness, nil
}

// MulWitnessInto is the long form of [MulWitness]. The length of witness must
// be the number of entries of dst.
func MulWitnessInto(ctx context.Context, be Backend, dst *Matrix, witness []int, a, b *Matrix) error {
	return algebra.MultiplyWitnessed(ctx, dst.generic(), a.generic(), b.generic(), witness, func(c raw.MatrixOf[int16]) error {
		return backendAs[WitnessBackend](be).ProductWitness(ctx, raw.Matrix(c), witness, a.raw, b.raw)
	})
}

func product(ctx context.Context, be Backend, dst, a, b *Matrix, accumulate bool) error {
	return algebra.Multiply(ctx, dst.generic(), a.generic(), b.generic(), func(c raw.MatrixOf[int16]) error {
		return backendOrDefault(be).Product(ctx, raw.Matrix(c), a.raw, b.raw, accumulate)
	})
}

func entries(m *Matrix, err error) ([]int16, error) {
	if err != nil {
		return nil, err
	}
	return m.raw.Data, nil
}

// SparseMul returns a ⊗ b for a sparse a, with the errors of [Mul].
func SparseMul(a *Sparse, b *Matrix) (*Matrix, error) {
	dst, err := wrap(algebra.AllocateProduct[int16](a.raw.Rows, a.raw.Cols, b.raw.Rows, b.raw.Cols))
	if err != nil {
		return nil, err
	}
	return filled(dst, SparseMulInto(context.Background(), nil, dst, a, b))
}

// SparseMulInto is the long form of [SparseMul].
func SparseMulInto(ctx context.Context, be Backend, dst *Matrix, a *Sparse, b *Matrix) error {
	return algebra.MultiplySparseDense(ctx, dst.generic(), a.generic(), b.generic(), func(c raw.MatrixOf[int16]) error {
		return backendAs[SparseBackend](be).SparseProduct(ctx, raw.Matrix(c), a.raw, b.raw)
	})
}

// MulSparse returns a ⊗ b for a sparse b, with the errors of [Mul].
func MulSparse(a *Matrix, b *Sparse) (*Matrix, error) {
	dst, err := wrap(algebra.AllocateProduct[int16](a.raw.Rows, a.raw.Cols, b.raw.Rows, b.raw.Cols))
	if err != nil {
		return nil, err
	}
	return filled(dst, MulSparseInto(context.Background(), nil, dst, a, b))
}

// MulSparseInto is the long form of [MulSparse].
func MulSparseInto(ctx context.Context, be Backend, dst, a *Matrix, b *Sparse) error {
	return algebra.MultiplyDenseSparse(ctx, dst.generic(), a.generic(), b.generic(), func(c raw.MatrixOf[int16]) error {
		return backendAs[SparseBackend](be).ProductSparse(ctx, raw.Matrix(c), a.raw, b.raw)
	})
}

// Pow returns the k-th power of a square matrix, k ≥ 0: the lightest walks of
// exactly k arcs. The 0th power is the identity. It uses repeated squaring, and
// fails with [ErrOverflow], naming the power, if the result or an intermediate
// power has an entry out of range.
func Pow(a *Matrix, k int) (*Matrix, error) {
	dst, err := wrap(algebra.AllocatePower(*a.generic(), k))
	if err != nil {
		return nil, err
	}
	return filled(dst, PowInto(context.Background(), nil, dst, a, k))
}

// PowInto is the long form of [Pow]. It needs room for one more matrix.
func PowInto(ctx context.Context, be Backend, dst, a *Matrix, k int) error {
	return algebra.PowInto(ctx, productOf(be), *dst.generic(), *a.generic(), k)
}
