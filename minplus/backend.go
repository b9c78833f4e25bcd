package minplus

import (
	"context"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/raw"
)

// Backend computes dense products. Wherever a function takes one, nil means
// the tuned [cpu.Backend] on all cores. Package backendtest checks an
// implementation.
type Backend interface {
	// Product sets c to a ⊗ b or, with accumulate, to c ⊕ a ⊗ b. The caller
	// ensures that the shapes fit and that c overlaps neither operand; any
	// dimension may be 0.
	//
	// If finite entries of the true result are out of range, Product returns
	// an [*OverflowError] for the first of them in row-major order. Once ctx
	// is done it soon returns an error that matches ctx.Err(). After an error,
	// the entries of c are unspecified. Concurrent calls must be safe.
	Product(ctx context.Context, c, a, b raw.Matrix, accumulate bool) error
}

// SparseBackend is a [Backend] that also multiplies by sparse matrices, under
// the rules of Product. For a backend that is not one, the CPU does that work.
type SparseBackend interface {
	Backend
	// SparseProduct sets c to a ⊗ b.
	SparseProduct(ctx context.Context, c raw.Matrix, a raw.Sparse, b raw.Matrix) error
	// ProductSparse sets c to a ⊗ b.
	ProductSparse(ctx context.Context, c, a raw.Matrix, b raw.Sparse) error
}

// WitnessBackend is a [Backend] that also says where each minimum is attained.
// For a backend that is not one, the CPU does that work.
type WitnessBackend interface {
	Backend
	// ProductWitness sets c to a ⊗ b under the rules of Product, and
	// witness[i*c.Cols+j] to the least k that attains entry (i, j), or to −1
	// where that entry is Inf.
	ProductWitness(ctx context.Context, c raw.Matrix, witness []int, a, b raw.Matrix) error
}

// DeviceBackend is a [Backend] with memory of its own. [FindPeriodContext] keeps
// its powers there, so that only a few bytes are copied back for each power.
type DeviceBackend interface {
	Backend
	// Reserve returns room for count matrices of n × n, n ≥ 1. If they do not
	// fit, the error matches [ErrMemory] and the caller uses Product instead.
	Reserve(ctx context.Context, n, count int) (raw.Workspace, error)
}

// backendAs returns be as a T, or the CPU backend if be is nil or not a T.
func backendAs[T Backend](be Backend) T {
	if able, ok := be.(T); ok {
		return able
	}
	return Backend((*cpu.Backend)(nil)).(T)
}

// backendOrDefault returns be, or the CPU backend if be is nil.
func backendOrDefault(be Backend) Backend {
	if be == nil {
		return (*cpu.Backend)(nil)
	}
	return be
}

// productOf returns the product of be as package algebra takes it.
func productOf(be Backend) algebra.Product[int16] {
	return func(ctx context.Context, c, a, b raw.MatrixOf[int16], accumulate bool) error {
		return backendOrDefault(be).Product(ctx, raw.Matrix(c), raw.Matrix(a), raw.Matrix(b), accumulate)
	}
}
