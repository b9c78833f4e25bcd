// Package backendtest checks a minplus.Backend, ours or yours, against a plain
// reference in 64-bit integers.
package backendtest

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/raw"
)

// Run tests be, and each optional interface that it has: empty, thin and ragged
// shapes, padded strides, values over the whole range, overflow, a cancelled
// context and concurrent use. On Linux and macOS every operand borders on a page that
// faults if touched. Under go test -short the larger shapes are left out.
func Run(t *testing.T, be minplus.Backend) {
	t.Run("KnownCases", func(t *testing.T) { testKnownCases(t, be) })
	for _, op := range operations(be) {
		t.Run(op.name, func(t *testing.T) { testOperation(t, op) })
	}
	t.Run("Concurrent", func(t *testing.T) { testConcurrent(t, be) })
	if device, ok := be.(minplus.DeviceBackend); ok {
		t.Run("Workspace", func(t *testing.T) { testWorkspace(t, device) })
	}
}

// operation is one way to multiply. It returns witnesses if it has them.
type operation struct {
	name       string
	accumulate bool
	run        func(ctx context.Context, c, a, b raw.Matrix) ([]int, error)
}

func operations(be minplus.Backend) []operation {
	plain := func(name string, accumulate bool, run func(ctx context.Context, c, a, b raw.Matrix) error) operation {
		return operation{name, accumulate, func(ctx context.Context, c, a, b raw.Matrix) ([]int, error) {
			return nil, run(ctx, c, a, b)
		}}
	}
	ops := []operation{
		plain("Product", false, func(ctx context.Context, c, a, b raw.Matrix) error { return be.Product(ctx, c, a, b, false) }),
		plain("Accumulate", true, func(ctx context.Context, c, a, b raw.Matrix) error { return be.Product(ctx, c, a, b, true) }),
	}
	if sparse, ok := be.(minplus.SparseBackend); ok {
		ops = append(ops,
			plain("SparseProduct", false, func(ctx context.Context, c, a, b raw.Matrix) error {
				return sparse.SparseProduct(ctx, c, compress(a), b)
			}),
			plain("ProductSparse", false, func(ctx context.Context, c, a, b raw.Matrix) error {
				return sparse.ProductSparse(ctx, c, a, compress(b))
			}))
	}
	if witnessed, ok := be.(minplus.WitnessBackend); ok {
		ops = append(ops, operation{"Witness", false, func(ctx context.Context, c, a, b raw.Matrix) ([]int, error) {
			witness := slices.Repeat([]int{-7}, c.Rows*c.Cols)
			return witness, witnessed.ProductWitness(ctx, c, witness, a, b)
		}})
	}
	return ops
}

// shape is the rows, depth and columns of a product.
type shape [3]int

func shapes(random *rand.Rand) []shape {
	all := []shape{
		{0, 0, 0}, {0, 3, 4}, {3, 4, 0}, {2, 0, 2}, {20, 0, 40}, {1, 1, 1}, {2, 3, 2}, {8, 8, 8}, {6, 16, 16}, {7, 17, 17},
		{1, 70, 1}, {1, 33, 75}, {4, 40, 31}, {75, 33, 1}, {9, 100, 6}, {13, 40, 15}, {40, 1, 40}, {33, 31, 65}, {7, 530, 20},
		{7, 18, 97}, {8, 17, 130}, {67, 9, 21}, {2, 33, 300}, {27, 19, 32}, {7, 40, 1}, {5, 130, 5}, {3, 170, 7},
	}
	if testing.Short() {
		return all
	}
	all = append(all, shape{64, 64, 64}, shape{13, 520, 700}, shape{1100, 20, 35}, shape{2, 35, 8200}, shape{8200, 33, 2},
		shape{7, 3, 2100}, shape{10, 45, 2060}, shape{141, 600, 17}, shape{130, 257, 190})
	for range 20 {
		all = append(all, shape{1 + random.IntN(40), 1 + random.IntN(70), 1 + random.IntN(200)})
	}
	return all
}

func testOperation(t *testing.T, op operation) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, s := range shapes(random) {
		for _, values := range valueMixes {
			if err := tryOnce(t.Context(), op, s, values, random); err != nil {
				t.Fatalf("%d×%d by %[2]d×%d, %s values: %v", s[0], s[1], s[2], values.name, err)
			}
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	square := func() raw.Matrix { return minplus.Identity(40).Raw() }
	if _, err := op.run(cancelled, square(), square(), square()); !errors.Is(err, context.Canceled) {
		t.Errorf("with a cancelled context: got %v, want context.Canceled", err)
	}
}

func tryOnce(ctx context.Context, op operation, s shape, values valueMix, random *rand.Rand) error {
	a := newOperand(s[0], s[1], values.left, random)
	defer a.free()
	b := newOperand(s[1], s[2], values.right, random)
	defer b.free()
	c := newOperand(s[0], s[2], values.destination, random)
	defer c.free()
	want := reference(c.Matrix, a.Matrix, b.Matrix, op.accumulate)
	witness, err := op.run(ctx, c.Matrix, a.Matrix, b.Matrix)
	if !a.unchanged(true) || !b.unchanged(true) {
		return errors.New("an operand was written to")
	}
	if !c.unchanged(false) {
		return errors.New("the padding between the destination's rows was written to")
	}
	return want.check(c.Matrix, witness, err)
}

func testConcurrent(t *testing.T, be minplus.Backend) {
	var wait sync.WaitGroup
	for seed := range uint64(4) {
		wait.Go(func() {
			random := rand.New(rand.NewPCG(seed, 3))
			for _, values := range valueMixes[:4] {
				if err := tryOnce(t.Context(), operations(be)[seed%2], shape{20, 30, 40}, values, random); err != nil {
					t.Error(err)
				}
			}
		})
	}
	wait.Wait()
}

func testKnownCases(t *testing.T, be minplus.Backend) {
	const inf = raw.Inf
	for _, known := range []struct {
		row, column []int16
		want        int64
	}{
		{[]int16{inf}, []int16{-5}, inf},
		{[]int16{-5}, []int16{inf}, inf},
		{[]int16{inf}, []int16{inf}, inf},
		{[]int16{1}, []int16{2}, 3},
		{[]int16{20000}, []int16{20000}, 40000},
		{[]int16{-20000}, []int16{-20000}, -40000},
		{[]int16{20000, 1}, []int16{20000, 1}, 2},
		{[]int16{32765}, []int16{1}, 32766},
		{[]int16{-32767}, []int16{-1}, -32768},
		{[]int16{-32768}, []int16{-1}, -32769},
		{[]int16{-32768, 32766}, []int16{32766, -32768}, -2},
		{[]int16{-32768, 32766, inf}, []int16{inf, 32766, -32768}, 65532},
	} {
		depth := len(known.row)
		c := raw.Matrix{Rows: 1, Cols: 1, Stride: 1, Data: []int16{-9}}
		a := raw.Matrix{Rows: 1, Cols: depth, Stride: depth, Data: known.row}
		b := raw.Matrix{Rows: depth, Cols: 1, Stride: 1, Data: known.column}
		err := be.Product(t.Context(), c, a, b, false)
		if known.want < raw.Least || known.want > inf {
			err = checkOverflow(err, raw.OverflowError{Value: known.want})
		} else if err == nil && int64(c.Data[0]) != known.want {
			err = fmt.Errorf("got %d, want %d", c.Data[0], known.want)
		}
		if err != nil {
			t.Errorf("%v ⊗ %v: %v", known.row, known.column, err)
		}
	}
	one := func(v int16) raw.Matrix { return raw.Matrix{Rows: 1, Cols: 1, Stride: 1, Data: []int16{v}} }
	if err := checkOverflow(be.Product(t.Context(), one(0), one(32766), one(1), false), raw.OverflowError{Value: inf}); err != nil {
		t.Errorf("a finite sum equal to Inf: %v", err)
	}
}
