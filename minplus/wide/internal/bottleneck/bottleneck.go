// Package bottleneck computes products and closures in the (min,max) algebra.
//
// Only the order of the entries matters there. So the entries may be replaced by any
// integers in the same order, called keys, and the keys in the result turned back
// into entries. That is done in up to two steps:
//
//   - Floats become integers of the same size (floats.go), so that they share the
//     integer kernels.
//   - Integers become their ranks (ranks.go and sort.go), if those fit narrower
//     vector lanes and the work is large enough to repay finding them.
package bottleneck

import (
	"context"
	"fmt"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// key is a type that the kernels take.
type key interface{ int16 | int32 | int64 }

// problem is the product of two operands, or the closure of one.
type problem[T raw.Element] struct {
	be       *cpu.Backend
	dst      raw.MatrixOf[T]   // without gaps between its rows,
	operands []raw.MatrixOf[T] // as these are
}

// Mul returns the product of a and b.
func Mul[T raw.Element](ctx context.Context, be *cpu.Backend, a, b raw.MatrixOf[T]) (raw.MatrixOf[T], error) {
	if err := algebra.CheckFactors(a.Rows, a.Cols, b.Rows, b.Cols); err != nil {
		return raw.MatrixOf[T]{}, err
	}
	return compute(ctx, be, a.Rows, b.Cols, a, b)
}

// Closure returns a ⊕ a² ⊕ a³ ⊕ ….
func Closure[T raw.Element](ctx context.Context, be *cpu.Backend, a raw.MatrixOf[T]) (raw.MatrixOf[T], error) {
	if err := algebra.CheckSquare(a.Rows, a.Cols); err != nil {
		return raw.MatrixOf[T]{}, err
	}
	return compute(ctx, be, a.Rows, a.Cols, a)
}

func compute[T raw.Element](ctx context.Context, be *cpu.Backend, rows, cols int, operands ...raw.MatrixOf[T]) (dst raw.MatrixOf[T], err error) {
	if err := ctx.Err(); err != nil {
		return dst, err
	}
	if err := memory.Check(requiredBytes(rows, cols, operands)); err != nil {
		return dst, fmt.Errorf("minplus: a %d×%d bottleneck result: %w", rows, cols, err)
	}
	for i, m := range operands {
		if m.Stride != m.Cols {
			if operands[i], err = algebra.Clone(m); err != nil {
				return dst, err
			}
		}
	}
	if dst, err = algebra.Allocate[T](rows, cols); err != nil {
		return dst, err
	}
	p := problem[T]{be, dst, operands}
	switch element.Size[T]() {
	case 2:
		return dst, solveAs[int16](ctx, p)
	case 4:
		return dst, solveAs[int32](ctx, p)
	}
	return dst, solveAs[int64](ctx, p)
}

// requiredBytes returns the memory that a result needs. Ranks take more, but are
// used only if that is available too.
func requiredBytes[T raw.Element](rows, cols int, operands []raw.MatrixOf[T]) float64 {
	entries := float64(rows) * float64(cols)
	for _, m := range operands {
		if m.Stride != m.Cols {
			entries += float64(m.Rows * m.Cols) // for a copy without gaps
		}
		if element.IsFloat[T]() {
			entries += float64(m.Rows * m.Cols) // for its keys
		}
	}
	bytes := entries * float64(element.Size[T]())
	if len(operands) == 1 {
		bytes += algebra.ClosureSpareBytes[T](rows)
	}
	return bytes
}

// solveAs solves a problem whose entries have the size of K.
func solveAs[K key, T raw.Element](ctx context.Context, p problem[T]) error {
	if element.IsFloat[T]() {
		return solveFloats[K](ctx, p)
	}
	return solveIntegers(ctx, any(p).(problem[K]))
}

// runKernels solves a problem on its entries as they are.
func runKernels[K key](ctx context.Context, p problem[K]) error {
	product := func(ctx context.Context, c, a, b raw.MatrixOf[K], accumulate bool) error {
		return cpu.BottleneckProduct(ctx, p.be, c, a, b, accumulate)
	}
	if len(p.operands) == 2 {
		return product(ctx, p.dst, p.operands[0], p.operands[1], false)
	}
	simd.Copy(p.dst, p.operands[0])
	return algebra.CloseBottleneck(ctx, product, p.dst)
}

// withKeys returns the problem of the same shape as p whose result goes to dst, and
// whose operands lie one after another in keys.
func withKeys[K key, T raw.Element](p problem[T], dst, keys []K) problem[K] {
	shaped := func(like raw.MatrixOf[T], data []K) raw.MatrixOf[K] {
		return raw.MatrixOf[K]{Rows: like.Rows, Cols: like.Cols, Stride: like.Cols, Data: data[:like.Rows*like.Cols]}
	}
	keyed := problem[K]{be: p.be, dst: shaped(p.dst, dst)}
	for _, m := range p.operands {
		keyed.operands = append(keyed.operands, shaped(m, keys))
		keys = keys[m.Rows*m.Cols:]
	}
	return keyed
}

// chunkSize is how many entries one task converts. They stay in the L2 cache.
const chunkSize = 1 << 15

// chunk is a contiguous run of the operands' entries. Those are numbered row by row,
// one operand after the other.
type chunk[T raw.Element] struct {
	first   int // the number of entries[0]
	entries []T
}

// chunks cuts up the operands, and returns the number of their entries too.
func (p problem[T]) chunks() (chunks []chunk[T], total int) {
	for _, m := range p.operands {
		for rest := m.Data[:m.Rows*m.Cols]; len(rest) > 0; {
			size := min(len(rest), chunkSize)
			chunks = append(chunks, chunk[T]{total, rest[:size]})
			rest, total = rest[size:], total+size
		}
	}
	return chunks, total
}

func (c chunk[T]) scan() simd.Window[T] {
	return simd.Scan(simd.Best(), raw.MatrixOf[T]{Rows: 1, Cols: len(c.entries), Stride: len(c.entries), Data: c.entries})
}

// eachChunk calls do for every chunk, on the backend's threads.
func (p problem[T]) eachChunk(ctx context.Context, chunks []chunk[T], do func(i int, c chunk[T])) error {
	const chunksPerWorker = 4
	return parallel.Each(ctx, min(p.be.Threads(), len(chunks)/chunksPerWorker), len(chunks), func(_, i int) error {
		do(i, chunks[i])
		return nil
	})
}

// eachResultChunk is eachChunk for the entries of the result.
func (p problem[T]) eachResultChunk(ctx context.Context, do func(i int, c chunk[T])) error {
	chunks, _ := problem[T]{operands: []raw.MatrixOf[T]{p.dst}}.chunks()
	return p.eachChunk(ctx, chunks, do)
}
