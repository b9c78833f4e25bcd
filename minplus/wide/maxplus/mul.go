package maxplus

import (
	"context"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/wide"
)

// Mul returns a ⊗ b: entry (i, j) is the greatest a(i, k) + b(k, j).
func Mul[T wide.Element](a, b *Matrix[T]) (*Matrix[T], error) {
	dst, err := allocateProduct[T](a, b)
	if err != nil {
		return nil, err
	}
	return filled(dst, MulInto(a.context(), a.be, dst, a, b))
}

// MulInto is the long form of [Mul]: it sets dst to a ⊗ b.
func MulInto[T wide.Element](ctx context.Context, be wide.Backend[T], dst, a, b *Matrix[T]) error {
	return productInto(dst, func(c, x *wide.Matrix[T]) error {
		return wide.MulInto(ctx, be, c, x, &b.negated)
	}, a, b)
}

// MulAdd sets dst to dst ⊕ a ⊗ b: each entry becomes the maximum of itself and the
// product's entry. Only an entry of that final result can overflow.
func MulAdd[T wide.Element](dst, a, b *Matrix[T]) error {
	return MulAddContext(context.Background(), nil, dst, a, b)
}

// MulAddContext is the long form of [MulAdd].
func MulAddContext[T wide.Element](ctx context.Context, be wide.Backend[T], dst, a, b *Matrix[T]) error {
	return productInto(dst, func(c, x *wide.Matrix[T]) error {
		return wide.MulAddContext(ctx, be, c, x, &b.negated)
	}, a, b)
}

// MulVec returns a ⊗ x for a column vector x.
func MulVec[T wide.Element](a *Matrix[T], x []T) ([]T, error) {
	column, err := FromSlice(len(x), 1, x)
	if err != nil {
		return nil, err
	}
	return entries(Mul(a, column))
}

// VecMul returns x ⊗ a for a row vector x.
func VecMul[T wide.Element](x []T, a *Matrix[T]) ([]T, error) {
	row, err := FromSlice(1, len(x), x)
	if err != nil {
		return nil, err
	}
	return entries(Mul(row, a))
}

// entries returns the entries of a new matrix, reusing its storage.
func entries[T wide.Element](m *Matrix[T], err error) ([]T, error) {
	if err != nil {
		return nil, err
	}
	data := m.negated.Raw().Data
	return negateInto(data, data), nil
}

// MulWitness returns a ⊗ b and, at witness[i*cols+j], the least k for which
// a(i, k) + b(k, j) equals entry (i, j), or −1 where that entry is NegInf.
func MulWitness[T wide.Element](a, b *Matrix[T]) (c *Matrix[T], witness []int, err error) {
	negated, witness, err := algebra.AllocateWitnessed(a.negated.Raw(), b.negated.Raw())
	if c, err = allocated(negated, err); err != nil {
		return nil, nil, err
	}
	if err := MulWitnessInto(a.context(), a.be, c, witness, a, b); err != nil {
		return nil, nil, err
	}
	return c, witness, nil
}

// MulWitnessInto is the long form of [MulWitness]. The length of witness must
// be the number of entries of dst.
func MulWitnessInto[T wide.Element](ctx context.Context, be wide.Backend[T], dst *Matrix[T], witness []int, a, b *Matrix[T]) error {
	return productInto(dst, func(c, x *wide.Matrix[T]) error {
		return wide.MulWitnessInto(ctx, be, c, witness, x, &b.negated)
	}, a, b)
}

// SparseMul returns a ⊗ b for a sparse a.
func SparseMul[T wide.Element](a *Sparse[T], b *Matrix[T]) (*Matrix[T], error) {
	dst, err := allocateProduct[T](a, b)
	if err != nil {
		return nil, err
	}
	return filled(dst, SparseMulInto(context.Background(), nil, dst, a, b))
}

// SparseMulInto is the long form of [SparseMul].
func SparseMulInto[T wide.Element](ctx context.Context, be wide.Backend[T], dst *Matrix[T], a *Sparse[T], b *Matrix[T]) error {
	return productInto(dst, func(c, x *wide.Matrix[T]) error {
		return wide.SparseMulInto(ctx, be, c, &a.negated, x)
	}, b)
}

// MulSparse returns a ⊗ b for a sparse b.
func MulSparse[T wide.Element](a *Matrix[T], b *Sparse[T]) (*Matrix[T], error) {
	dst, err := allocateProduct[T](a, b)
	if err != nil {
		return nil, err
	}
	return filled(dst, MulSparseInto(context.Background(), nil, dst, a, b))
}

// MulSparseInto is the long form of [MulSparse].
func MulSparseInto[T wide.Element](ctx context.Context, be wide.Backend[T], dst, a *Matrix[T], b *Sparse[T]) error {
	return productInto(dst, func(c, x *wide.Matrix[T]) error {
		return wide.MulSparseInto(ctx, be, c, x, &b.negated)
	}, a)
}

func allocateProduct[T wide.Element](a, b interface{ Dims() (rows, cols int) }) (*Matrix[T], error) {
	aRows, aCols := a.Dims()
	bRows, bCols := b.Dims()
	return allocated(algebra.AllocateProduct[T](aRows, aCols, bRows, bCols))
}

// Pow returns the k-th power of a square matrix, k ≥ 0: the heaviest walks of
// exactly k arcs.
func Pow[T wide.Element](a *Matrix[T], k int) (*Matrix[T], error) {
	dst, err := allocated(algebra.AllocatePower(a.negated.Raw(), k))
	if err != nil {
		return nil, err
	}
	return filled(dst, PowInto(a.context(), a.be, dst, a, k))
}

// PowInto is the long form of [Pow]. It needs room for one more matrix.
func PowInto[T wide.Element](ctx context.Context, be wide.Backend[T], dst, a *Matrix[T], k int) error {
	return writeInto(dst, func(c *wide.Matrix[T]) error { return wide.PowInto(ctx, be, c, &a.negated, k) }, a)
}
