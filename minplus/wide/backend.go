package wide

import (
	"context"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/raw"
)

// Backend computes dense products. Wherever a function takes one, nil means the
// tuned CPU backend on all cores; [cpu.Of] gives it with other options. Package
// backendtest checks an implementation.
type Backend[T Element] interface {
	// Product sets c to a ⊗ b or, with accumulate, to c ⊕ a ⊗ b, under the rules of
	// [minplus.Backend]. Its error for an entry out of range comes from
	// [raw.Overflow], and that for NaN or −Inf is a [*ValueError].
	Product(ctx context.Context, c, a, b raw.MatrixOf[T], accumulate bool) error
}

// SparseBackend is a [Backend] that also multiplies by sparse matrices, under
// the rules of Product. For a backend that is not one, the CPU does that work.
type SparseBackend[T Element] interface {
	Backend[T]
	// SparseProduct sets c to a ⊗ b.
	SparseProduct(ctx context.Context, c raw.MatrixOf[T], a raw.SparseOf[T], b raw.MatrixOf[T]) error
	// ProductSparse sets c to a ⊗ b.
	ProductSparse(ctx context.Context, c, a raw.MatrixOf[T], b raw.SparseOf[T]) error
}

// WitnessBackend is a [Backend] that also says where each minimum is attained.
// For a backend that is not one, the CPU does that work.
type WitnessBackend[T Element] interface {
	Backend[T]
	// ProductWitness sets c to a ⊗ b under the rules of Product, and
	// witness[i*c.Cols+j] to the least k that attains entry (i, j), or to −1
	// where that entry is Inf.
	ProductWitness(ctx context.Context, c raw.MatrixOf[T], witness []int, a, b raw.MatrixOf[T]) error
}

// backendAs returns be as a B, or the CPU backend if be is nil or not a B.
func backendAs[B Backend[T], T Element](be Backend[T]) B {
	if able, ok := be.(B); ok {
		return able
	}
	return Backend[T](cpu.Of[T](nil)).(B)
}

// backendOrDefault returns be, or the CPU backend if be is nil.
func backendOrDefault[T Element](be Backend[T]) Backend[T] {
	if be == nil {
		return cpu.Of[T](nil)
	}
	return be
}
