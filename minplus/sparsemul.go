package minplus

import (
	"context"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/raw"
)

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
