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
	minPlus() wide.Graph[T]
}

func (m *Matrix[T]) minPlus() wide.Graph[T] { return &m.negated }
func (s *Sparse[T]) minPlus() wide.Graph[T] { return &s.negated }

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
	e, err := wide.EigenContext(ctx, a.minPlus())
	if err != nil {
		return nil, negateError[T](err)
	}
	negateEigenpair(e)
	return e, nil
}

// negateEigenpair changes the sign of every number in e.
func negateEigenpair(e *wide.Eigenpair) {
	e.Value = algebra.Negate(e.Value)
	negateInto(e.Vector, e.Vector)
	e.ExactValue.Neg(e.ExactValue)
	for _, v := range e.ExactVector {
		if v != nil {
			v.Neg(v)
		}
	}
}

// Spectrum returns every finite eigenvalue of a square matrix, dense or sparse, with a
// basis of its eigenvectors. There is one pair for each basis vector, in descending order of
// Value and then ascending order of Cycle[0]. The first has the value that [Eigen] gives.
//
// Every eigenvector of a value is an entrywise maximum of that value's basis vectors, each
// with a constant added. See [wide.Spectrum] for the costs and the errors.
func Spectrum[T wide.Element](ctx context.Context, a Graph[T]) ([]*wide.Eigenpair, error) {
	pairs, err := wide.Spectrum(ctx, a.minPlus())
	if err != nil {
		return nil, negateError[T](err)
	}
	for _, e := range pairs {
		negateEigenpair(e)
	}
	return pairs, nil
}
