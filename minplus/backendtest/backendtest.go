// Package backendtest checks any backend against a plain reference
// that adds integers in 128 bits.
//
//	func TestBackend(t *testing.T) {
//		backendtest.Run(t, myBackend)                   // a minplus.Backend
//		backendtest.RunOf[float32](t, myFloat32Backend) // a wide.Backend[float32]
//	}
//
// It tries empty, thin and ragged shapes, padded strides, values over the whole
// range, overflow, a cancelled context and concurrent use. On Linux and macOS every
// operand borders on a page that faults if touched.
//
// Each of the larger shapes is tried with only a few distributions of values, or with
// more if the environment has TROPICAL_LONG=1. Under go test -short they are left out.
package backendtest

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/wide"
)

// Run tests be, and each optional interface that it has.
func Run(t *testing.T, be minplus.Backend) {
	dense := func(m raw.MatrixOf[int16]) raw.Matrix { return raw.Matrix(m) }
	sparse := func(m raw.MatrixOf[int16]) raw.Sparse { return raw.Sparse(compress(m)) }
	testOperations(t, operationsOf(be, dense, sparse))
	if device, ok := be.(minplus.DeviceBackend); ok {
		t.Run("Workspace", func(t *testing.T) { testWorkspace(t, device) })
	}
}

// RunOf is [Run] for a backend of package wide. Each float in a result must have
// the bits of the least rounded sum, with +0 for zero, and NaN or −Inf in an
// operand must give the [*raw.ValueError] for the first such entry.
func RunOf[T wide.Element](t *testing.T, be wide.Backend[T]) {
	dense := func(m raw.MatrixOf[T]) raw.MatrixOf[T] { return m }
	testOperations(t, operationsOf(be, dense, compress[T]))
}

func testOperations[T raw.Element](t *testing.T, ops []operation[T]) {
	t.Run("KnownCases", func(t *testing.T) { testKnownCases(t, ops) })
	t.Run("Random", func(t *testing.T) { testRandom(t, ops) })
	if isFloat[T]() {
		t.Run("Invalid", func(t *testing.T) { testInvalid(t, ops) })
	}
	t.Run("Cancelled", func(t *testing.T) { testCancelled(t, ops) })
	t.Run("Concurrent", func(t *testing.T) { testConcurrent(t, ops) })
}

// The backends of packages minplus and wide have the same methods, but on different types
// M and S of dense and sparse matrix.
type (
	backend[M any] interface {
		Product(ctx context.Context, c, a, b M, accumulate bool) error
	}
	sparseBackend[M, S any] interface {
		SparseProduct(ctx context.Context, c M, a S, b M) error
		ProductSparse(ctx context.Context, c, a M, b S) error
	}
	witnessBackend[M any] interface {
		ProductWitness(ctx context.Context, c M, witness []int, a, b M) error
	}
)

// operation is one way to multiply. It returns witnesses if it has them.
type operation[T raw.Element] struct {
	name       string
	accumulate bool
	run        func(ctx context.Context, c, a, b raw.MatrixOf[T]) ([]int, error)
}

// operationsOf lists the ways in which a backend can multiply. The two functions convert
// operands to its types.
func operationsOf[T raw.Element, M, S any](be backend[M], dense func(raw.MatrixOf[T]) M, sparse func(raw.MatrixOf[T]) S) []operation[T] {
	type matrix = raw.MatrixOf[T]
	var ops []operation[T]
	for _, accumulate := range []bool{false, true} {
		name := fmt.Sprintf("Product with accumulate %t", accumulate)
		ops = append(ops, operation[T]{name, accumulate, func(ctx context.Context, c, a, b matrix) ([]int, error) {
			return nil, be.Product(ctx, dense(c), dense(a), dense(b), accumulate)
		}})
	}
	if be, ok := be.(sparseBackend[M, S]); ok {
		ops = append(ops, operation[T]{"SparseProduct", false, func(ctx context.Context, c, a, b matrix) ([]int, error) {
			return nil, be.SparseProduct(ctx, dense(c), sparse(a), dense(b))
		}})
		ops = append(ops, operation[T]{"ProductSparse", false, func(ctx context.Context, c, a, b matrix) ([]int, error) {
			return nil, be.ProductSparse(ctx, dense(c), dense(a), sparse(b))
		}})
	}
	if be, ok := be.(witnessBackend[M]); ok {
		ops = append(ops, operation[T]{"ProductWitness", false, func(ctx context.Context, c, a, b matrix) ([]int, error) {
			witness := slices.Repeat([]int{-7}, c.Rows*c.Cols)
			return witness, be.ProductWitness(ctx, dense(c), witness, dense(a), dense(b))
		}})
	}
	return ops
}
