package maxplus

import (
	"context"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/wide"
)

// Graph is a square [*Matrix] or [*Sparse].
type Graph[T wide.Element] interface {
	Dims() (rows, cols int)
	At(i, j int) T
	negated() wide.Graph[T]
}

func (m *Matrix[T]) negated() wide.Graph[T] { return &m.image }
func (s *Sparse[T]) negated() wide.Graph[T] { return &s.image }

// Eigen returns the greatest eigenvalue λ of a square matrix, which is the greatest
// mean weight of a cycle, with such a cycle and a vector v for which a ⊗ v = λ ⊗ v.
// v(i) is the greatest weight of a path from i to Cycle[0] once λ is taken off every
// arc, or −Inf if there is none. Adding a constant to v gives another such vector.
//
// For a sparse matrix, use [EigenContext].
func Eigen[T wide.Element](a *Matrix[T]) (*wide.Eigenpair, error) {
	return EigenContext(a.context(), a)
}

// EigenContext is the long form of [Eigen]. It takes a dense or a sparse matrix.
func EigenContext[T wide.Element](ctx context.Context, a Graph[T]) (*wide.Eigenpair, error) {
	e, err := wide.EigenContext(ctx, a.negated())
	if err != nil {
		return nil, mirrorError[T](err)
	}
	mirrorEigenpair(e)
	return e, nil
}

// mirrorEigenpair changes the sign of every number in e.
func mirrorEigenpair(e *wide.Eigenpair) {
	e.Value = algebra.Mirror(e.Value)
	mirror(e.Vector, e.Vector)
	e.ExactValue.Neg(e.ExactValue)
	for _, v := range e.ExactVector {
		if v != nil {
			v.Neg(v)
		}
	}
}
