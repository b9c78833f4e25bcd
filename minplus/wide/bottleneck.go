package wide

import (
	"context"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/wide/internal/bottleneck"
)

// BottleneckMul returns the product of a and b in the (min,max) algebra: entry (i, j)
// is the least over k of max(a(i, k), b(k, j)). As everywhere in this package, Inf
// means no arc. For (max,min), use the function of this name in package maxplus.
//
// Each entry of the result is Inf or an entry of an operand, so nothing overflows or
// is rounded; −0 is returned as 0. NaN and −Inf give [ErrValue].
//
// The work is always done on the CPU. If be comes from [cpu.Of], it chooses the
// threads and the kernel; it may be nil. The time is about that of [Mul].
func BottleneckMul[T Element](ctx context.Context, be Backend[T], a, b *Matrix[T]) (*Matrix[T], error) {
	return wrap(bottleneck.Mul(ctx, cpuOptions(be), a.raw, b.raw))
}

// BottleneckClosure returns the minimax distances in a. The bottleneck of a path is
// the greatest weight of its arcs, and entry (i, j) is the least bottleneck of a path
// from i to j, or Inf if there is none. Weights may have either sign, and no cycle is
// an obstacle. The rules of [BottleneckMul] apply, and the time is about that of
// [Closure].
//
// Only paths of at least one arc count, because the empty path has no bottleneck. So
// a diagonal entry is the least bottleneck of a cycle through that vertex, or Inf. In a
// table of non-negative distances with a zero diagonal, the diagonal stays zero.
func BottleneckClosure[T Element](ctx context.Context, be Backend[T], a *Matrix[T]) (*Matrix[T], error) {
	return wrap(bottleneck.Closure(ctx, cpuOptions(be), a.raw))
}

// BottleneckPath returns the vertices of a path of least bottleneck in a, both ends
// included, given the [BottleneckClosure] of a. Of all such paths it picks one with the
// fewest arcs, and of those the first in dictionary order. The path from a vertex to
// itself is that vertex alone. If there is no path, the result is nil and there is no
// error. It takes time n² at most.
func BottleneckPath[T Element](a, closure *Matrix[T], from, to int) ([]int, error) {
	return algebra.BottleneckPath(a.raw, closure.raw, from, to)
}

// cpuOptions returns the CPU backend behind be, or nil for the default one.
func cpuOptions[T Element](be Backend[T]) *cpu.Backend {
	tuned, _ := be.(*cpu.BackendOf[T])
	return (*cpu.Backend)(tuned)
}
