package minplus

import "context"

// SparseMul returns a ⊗ b for a sparse a, with the errors of [Mul].
func SparseMul(a *Sparse, b *Matrix) (*Matrix, error) {
	if err := checkFactors(a.raw.Rows, a.raw.Cols, b.raw.Rows, b.raw.Cols); err != nil {
		return nil, err
	}
	return compute(a.raw.Rows, b.raw.Cols, func(dst *Matrix) error {
		return SparseMulInto(context.Background(), nil, dst, a, b)
	})
}

// SparseMulInto is the long form of [SparseMul].
func SparseMulInto(ctx context.Context, be Backend, dst *Matrix, a *Sparse, b *Matrix) error {
	if err := checkProduct(ctx, dst, a.raw.Rows, a.raw.Cols, b.raw.Rows, b.raw.Cols); err != nil {
		return err
	}
	return writeApart(dst, func(dst *Matrix) error {
		return ability[SparseBackend](be).SparseProduct(ctx, dst.raw, a.raw, b.raw)
	}, b)
}

// MulSparse returns a ⊗ b for a sparse b, with the errors of [Mul].
func MulSparse(a *Matrix, b *Sparse) (*Matrix, error) {
	if err := checkFactors(a.raw.Rows, a.raw.Cols, b.raw.Rows, b.raw.Cols); err != nil {
		return nil, err
	}
	return compute(a.raw.Rows, b.raw.Cols, func(dst *Matrix) error {
		return MulSparseInto(context.Background(), nil, dst, a, b)
	})
}

// MulSparseInto is the long form of [MulSparse].
func MulSparseInto(ctx context.Context, be Backend, dst, a *Matrix, b *Sparse) error {
	if err := checkProduct(ctx, dst, a.raw.Rows, a.raw.Cols, b.raw.Rows, b.raw.Cols); err != nil {
		return err
	}
	return writeApart(dst, func(dst *Matrix) error {
		return ability[SparseBackend](be).ProductSparse(ctx, dst.raw, a.raw, b.raw)
	}, a)
}
