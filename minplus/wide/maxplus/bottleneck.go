package maxplus

import (
	"context"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/wide"
)

// BottleneckMul returns the product of a and b in the (max,min) algebra: entry (i, j)
// is the greatest over k of min(a(i, k), b(k, j)). NegInf means no arc. Otherwise it is
// like [wide.BottleneckMul].
func BottleneckMul[T wide.Element](ctx context.Context, be wide.Backend[T], a, b *Matrix[T]) (*Matrix[T], error) {
	return result(wide.BottleneckMul(ctx, be, &a.negated, &b.negated))
}

// BottleneckClosure returns the widths of the widest paths in a. The width of a path
// is the least weight of its arcs, and entry (i, j) is the greatest width of a path
// from i to j, or NegInf if there is none. As in [wide.BottleneckClosure], only paths
// of at least one arc count, so a diagonal entry is the width of the widest cycle
// through that vertex.
func BottleneckClosure[T wide.Element](ctx context.Context, be wide.Backend[T], a *Matrix[T]) (*Matrix[T], error) {
	return result(wide.BottleneckClosure(ctx, be, &a.negated))
}

// BottleneckPath returns the vertices of a widest path in a, both ends included, given
// the [BottleneckClosure] of a. It chooses among them as [wide.BottleneckPath] does. If
// there is no path, the result is nil.
func BottleneckPath[T wide.Element](a, closure *Matrix[T], from, to int) ([]int, error) {
	path, err := wide.BottleneckPath(&a.negated, &closure.negated, from, to)
	return path, algebra.NegateError[T](err)
}
