package wide

import (
	"context"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/raw"
)

// Mul returns a ⊗ b: entry (i, j) is the least a(i, k) + b(k, j). It fails with
// [ErrOverflow] exactly when a finite entry of the result is out of range;
// a sum that is too large but is not the minimum does no harm. It takes one
// addition and one minimum for each i, j and k.
func Mul[T Element](a, b *Matrix[T]) (*Matrix[T], error) {
	dst, err := algebra.AllocateProduct[T](a.raw.Rows, a.raw.Cols, b.raw.Rows, b.raw.Cols)
	if err != nil {
		return nil, err
	}
	return wrap(dst, MulInto(context.Background(), nil, &Matrix[T]{dst}, a, b))
}

// MulInto is the long form of [Mul]: it sets dst to a ⊗ b.
func MulInto[T Element](ctx context.Context, be Backend[T], dst, a, b *Matrix[T]) error {
	return product(ctx, be, dst, a, b, false)
}

// MulAdd sets dst to dst ⊕ a ⊗ b: each entry becomes the minimum of itself and
// the product's entry. Only an entry of that final result can overflow.
func MulAdd[T Element](dst, a, b *Matrix[T]) error {
	return MulAddContext(context.Background(), nil, dst, a, b)
}

// MulAddContext is the long form of [MulAdd].
func MulAddContext[T Element](ctx context.Context, be Backend[T], dst, a, b *Matrix[T]) error {
	return product(ctx, be, dst, a, b, true)
}

func product[T Element](ctx context.Context, be Backend[T], dst, a, b *Matrix[T], accumulate bool) error {
	return algebra.Multiply(ctx, &dst.raw, &a.raw, &b.raw, func(c raw.MatrixOf[T]) error {
		return backendOrDefault(be).Product(ctx, c, a.raw, b.raw, accumulate)
	})
}

// MulVec returns a ⊗ x for a column vector x. For the long form, wrap the
// vectors with [FromSlice] and call [MulInto].
func MulVec[T Element](a *Matrix[T], x []T) ([]T, error) {
	return entries(Mul(a, algebra.Must(FromSlice(len(x), 1, x))))
}

// VecMul returns x ⊗ a for a row vector x.
func VecMul[T Element](x []T, a *Matrix[T]) ([]T, error) {
	return entries(Mul(algebra.Must(FromSlice(1, len(x), x)), a))
}

func entries[T Element](m *Matrix[T], err error) ([]T, error) {
	if err != nil {
		return nil, err
	}
	return m.raw.Data, nil
}

// MulWitness returns a ⊗ b and, at witness[i*cols+j], the least k for which
// a(i, k) + b(k, j) equals entry (i, j), or −1 where that entry is Inf.
func MulWitness[T Element](a, b *Matrix[T]) (c *Matrix[T], witness []int, err error) {
	dst, witness, err := algebra.AllocateWitnessed(a.raw, b.raw)
	if err != nil {
		return nil, nil, err
	}
	c = &Matrix[T]{dst}
	if err := MulWitnessInto(context.Background(), nil, c, witness, a, b); err != nil {
		return nil, nil, err
	}
	return c, witness, nil
}

// MulWitnessInto is the long form of [MulWitness]. The length of witness must
// be the number of entries of dst.
func MulWitnessInto[T Element](ctx context.Context, be Backend[T], dst *Matrix[T], witness []int, a, b *Matrix[T]) error {
	return algebra.MultiplyWitnessed(ctx, &dst.raw, &a.raw, &b.raw, witness, func(c raw.MatrixOf[T]) error {
		return backendAs[WitnessBackend[T]](be).ProductWitness(ctx, c, witness, a.raw, b.raw)
	})
}

// SparseMul returns a ⊗ b for a sparse a, with the errors of [Mul].
func SparseMul[T Element](a *Sparse[T], b *Matrix[T]) (*Matrix[T], error) {
	dst, err := algebra.AllocateProduct[T](a.raw.Rows, a.raw.Cols, b.raw.Rows, b.raw.Cols)
	if err != nil {
		return nil, err
	}
	return wrap(dst, SparseMulInto(context.Background(), nil, &Matrix[T]{dst}, a, b))
}

// SparseMulInto is the long form of [SparseMul].
func SparseMulInto[T Element](ctx context.Context, be Backend[T], dst *Matrix[T], a *Sparse[T], b *Matrix[T]) error {
	return algebra.MultiplySparseDense(ctx, &dst.raw, &a.raw, &b.raw, func(c raw.MatrixOf[T]) error {
		return backendAs[SparseBackend[T]](be).SparseProduct(ctx, c, a.raw, b.raw)
	})
}

// MulSparse returns a ⊗ b for a sparse b, with the errors of [Mul].
func MulSparse[T Element](a *Matrix[T], b *Sparse[T]) (*Matrix[T], error) {
	dst, err := algebra.AllocateProduct[T](a.raw.Rows, a.raw.Cols, b.raw.Rows, b.raw.Cols)
	if err != nil {
		return nil, err
	}
	return wrap(dst, MulSparseInto(context.Background(), nil, &Matrix[T]{dst}, a, b))
}

// MulSparseInto is the long form of [MulSparse].
func MulSparseInto[T Element](ctx context.Context, be Backend[T], dst, a *Matrix[T], b *Sparse[T]) error {
	return algebra.MultiplyDenseSparse(ctx, &dst.raw, &a.raw, &b.raw, func(c raw.MatrixOf[T]) error {
		return backendAs[SparseBackend[T]](be).ProductSparse(ctx, c, a.raw, b.raw)
	})
}

// Pow returns the k-th power of a square matrix, k ≥ 0: the lightest walks of
// exactly k arcs. The 0th power is the identity. It uses repeated squaring, with at
// most 2·log₂ k products, and fails with [ErrOverflow], naming the power, if the
// result or an intermediate power has an entry out of range.
func Pow[T Element](a *Matrix[T], k int) (*Matrix[T], error) {
	dst, err := algebra.AllocatePower(a.raw, k)
	if err != nil {
		return nil, err
	}
	return wrap(dst, PowInto(context.Background(), nil, &Matrix[T]{dst}, a, k))
}

// PowInto is the long form of [Pow]. It needs room for one more matrix.
func PowInto[T Element](ctx context.Context, be Backend[T], dst, a *Matrix[T], k int) error {
	return algebra.PowInto(ctx, backendOrDefault(be).Product, dst.raw, a.raw, k)
}
