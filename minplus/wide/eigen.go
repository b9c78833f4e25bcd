package wide

import (
	"context"
	"math"
	"math/big"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/cycles"
)

// Eigenpair is an eigenvalue λ of a matrix a, and a vector v with
// a ⊗ v = λ ⊗ v.
type Eigenpair struct {
	// Value is λ. From [Eigen], it is the least mean weight of a cycle.
	Value float64
	// Cycle is a critical cycle, one whose mean is λ. It lists distinct
	// vertices, the least first; each has an arc to the next, and the last to
	// the first.
	Cycle []int
	// Vector[i] is the least weight of a path from i to Cycle[0] once λ is taken
	// off every arc, or +Inf if there is no path.
	Vector []float64

	// ExactValue and ExactVector are the same before rounding, with nil for +Inf.
	ExactValue  *big.Rat
	ExactVector []*big.Rat
}

// Graph is a square [*Matrix] or [*Sparse]. The functions that take one accept either.
type Graph[T Element] interface {
	Dims() (rows, cols int)
	At(i, j int) T
	reversed(ctx context.Context, b []T) (cycles.Graph[T], error)
}

func (m *Matrix[T]) reversed(ctx context.Context, b []T) (cycles.Graph[T], error) {
	return algebra.Reversed(ctx, m.raw, b)
}

func (s *Sparse[T]) reversed(ctx context.Context, b []T) (cycles.Graph[T], error) {
	return algebra.ReversedSparse(ctx, s.raw, b)
}

// Eigen returns the least eigenvalue of a square matrix, dense or sparse, with
// a critical cycle and an eigenvector.
//
// If every vertex can reach every other, there is no other eigenvalue, and the
// vector is finite. Otherwise there may be greater ones, which [Spectrum] finds, and
// the vector may hold +Inf. A matrix without a cycle gives [ErrAcyclic].
//
// The arithmetic is exact for every type, floats included. Value and each entry of
// Vector are rounded once, to the nearest float64: a relative error of 2⁻⁵³ at most,
// barring underflow. Only float64 weights can give a vector that overflows.
//
// The method is Howard's policy iteration, followed by an exact proof with the
// Bellman–Ford algorithm. It usually takes some tens of passes over the arcs, on one core.
func Eigen[T Element](a Graph[T]) (*Eigenpair, error) { return EigenContext(context.Background(), a) }

// EigenContext is the long form of [Eigen].
func EigenContext[T Element](ctx context.Context, a Graph[T]) (*Eigenpair, error) {
	reversed, err := a.reversed(ctx, nil)
	if err != nil {
		return nil, err
	}
	exact, err := cycles.Eigen(ctx, reversed)
	if err != nil {
		return nil, err
	}
	return newEigenpair(ctx, exact)
}

// Spectrum returns every finite eigenvalue of a square matrix, dense or sparse, with a
// basis of its eigenvectors. There is one pair for each basis vector, in ascending order of
// Value and then of Cycle[0]. The first has the value that [Eigen] gives.
//
// Every eigenvector of a value is an entrywise minimum of that value's basis vectors, each
// with a constant added, and no basis vector can be made from the others in that way.
//
// It is as exact as Eigen, and has the same errors. A matrix of n rows can have n basis
// vectors, each of which takes a search of the graph and about 150·n bytes.
func Spectrum[T Element](ctx context.Context, a Graph[T]) ([]*Eigenpair, error) {
	reversed, err := a.reversed(ctx, nil)
	if err != nil {
		return nil, err
	}
	var pairs []*Eigenpair
	err = cycles.Spectrum(ctx, reversed, func(exact *cycles.Eigenpair) error {
		e, err := newEigenpair(ctx, exact)
		pairs = append(pairs, e)
		return err
	})
	if err != nil {
		return nil, err
	}
	return pairs, nil
}

func newEigenpair(ctx context.Context, exact *cycles.Eigenpair) (*Eigenpair, error) {
	vector, err := exact.Vector.Rats(ctx)
	if err != nil {
		return nil, err
	}
	e := &Eigenpair{Cycle: exact.Cycle, Vector: make([]float64, len(vector)), ExactValue: exact.Value, ExactVector: vector}
	e.Value, _ = e.ExactValue.Float64()
	for i, v := range vector {
		if v == nil {
			e.Vector[i] = math.Inf(1)
		} else if e.Vector[i] = exact.Vector.Float(i, 0); math.IsInf(e.Vector[i], 0) {
			return nil, algebra.Overflow[float64](i, 0, new(big.Float).SetRat(v))
		}
	}
	return e, nil
}
