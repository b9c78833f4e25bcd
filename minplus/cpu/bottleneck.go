package cpu

import (
	"context"

	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// BottleneckProduct is [BackendOf.Product] in the (min,max) algebra: it sets entry
// (i, j) of c to the least over k of max(a(i, k), b(k, j)), or with accumulate lowers
// the entry to that. It fails only if ctx is done.
//
// It takes integers. Most programs should call wide.BottleneckMul, which checks the
// shapes and takes floats too.
func BottleneckProduct[T int16 | int32 | int64](ctx context.Context, be *Backend, c, a, b raw.MatrixOf[T], accumulate bool) error {
	if err := ctx.Err(); err != nil || c.Rows == 0 || c.Cols == 0 {
		return err
	}
	p := product[T]{ctx: ctx, c: c, a: a, b: b, accumulate: accumulate, bottleneck: true}
	p.configure(be)
	return p.general()
}

// leastMaxima computes a bottleneck product whose finite entries all lie in one
// window. Entries of A are compared with entries of B, so both are packed less the
// same low value. A lane must hold the span of that window, and nothing more.
func (p *product[T]) leastMaxima(values simd.Window[T]) error {
	format, fits := simd.BottleneckFormat(p.narrowestLane(), values.Span())
	for !fits {
		format, fits = simd.BottleneckFormat(2*format.Bytes, values.Span())
	}
	p.left = simd.Packing[T]{Format: format, Low: values.Low, Span: values.Span()}
	if p.left.Narrowed() {
		s := takeScratch(&sharedPool)
		defer sharedPool.Put(s)
		p.left.Lows = reserve[T](&s.sums, max(p.c.Rows, p.c.Cols))
		simd.FillRow(p.left.Lows, values.Low)
	}
	p.right, p.offset, p.hasInf = p.left, values.Low, values.HasInf
	return p.blocked()
}
