package maxplus

import (
	"context"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/wide"
)

// Closure returns the greatest weight of a path between each pair of vertices. A
// cycle of positive weight gives a [*PositiveCycleError].
func Closure[T wide.Element](a *Matrix[T]) (*Matrix[T], error) {
	dst, err := allocated(algebra.AllocateSquare(a.negated.Raw()))
	if err != nil {
		return nil, err
	}
	return filled(dst, ClosureInto(a.context(), a.be, dst, a))
}

// ClosureInto is the long form of [Closure]: it sets dst to the closure of a.
func ClosureInto[T wide.Element](ctx context.Context, be wide.Backend[T], dst, a *Matrix[T]) error {
	return writeInto(dst, func(c *wide.Matrix[T]) error { return wide.ClosureInto(ctx, be, c, &a.negated) }, a)
}

// LongestPath returns the vertices of a heaviest path in a, both ends included,
// given the [Closure] of a. If there is no path, the result is nil.
func LongestPath[T wide.Element](a, closure *Matrix[T], from, to int) ([]int, error) {
	if err := a.context().Err(); err != nil {
		return nil, err
	}
	path, err := wide.ShortestPath(&a.negated, &closure.negated, from, to)
	return path, negateError[T](err)
}

// NewRoutes returns the paths of [LongestPath] for all pairs.
func NewRoutes[T wide.Element](a, closure *Matrix[T]) (*wide.Routes, error) {
	return NewRoutesContext(a.context(), a, closure)
}

// NewRoutesContext is the long form of [NewRoutes].
func NewRoutesContext[T wide.Element](ctx context.Context, a, closure *Matrix[T]) (*wide.Routes, error) {
	routes, err := wide.NewRoutesContext(ctx, &a.negated, &closure.negated)
	return routes, negateError[T](err)
}
