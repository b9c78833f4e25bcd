package bottleneck

import (
	"cmp"
	"context"
	"sync/atomic"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// solveFloats solves a problem in floats through keys of the same size.
func solveFloats[K key, T raw.Element](ctx context.Context, p problem[T]) error {
	chunks, total := p.chunks()
	keys, infBits := simd.Make[K](total), bitsOf[K]([]T{raw.InfOf[T]()})[0]
	var invalid atomic.Bool
	err := p.eachChunk(ctx, chunks, func(_ int, c chunk[T]) {
		if c.scan().Invalid {
			invalid.Store(true)
		}
		simd.FloatKeys(simd.Best(), keys[c.first:], bitsOf[K](c.entries), infBits, raw.InfOf[K]())
	})
	if invalid.Load() {
		return p.firstInvalid()
	}
	if err == nil {
		err = solveIntegers(ctx, withKeys(p, bitsOf[K](p.dst.Data), keys))
	}
	if err != nil {
		return err
	}
	return p.eachResultChunk(ctx, func(_ int, c chunk[T]) {
		simd.FloatKeys(simd.Best(), bitsOf[K](c.entries), bitsOf[K](c.entries), raw.InfOf[K](), infBits)
	})
}

// firstInvalid returns the error for the first NaN or −Inf in the operands.
func (p problem[T]) firstInvalid() error {
	if len(p.operands) == 1 {
		return algebra.CheckValues(p.operands[0], "")
	}
	return cmp.Or(algebra.CheckValues(p.operands[0], "a"), algebra.CheckValues(p.operands[1], "b"))
}

// bitsOf returns the storage of floats as integers of the same size.
func bitsOf[K key, T raw.Element](floats []T) []K { return simd.As[K](simd.Bytes(floats)) }
