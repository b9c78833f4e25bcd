package minplus

import (
	"context"
	"fmt"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/cycles"
)

// Eigenpair is the least eigenvalue λ of a matrix a, and a vector v with
// a ⊗ v = λ ⊗ v. Both are exact, as numerators over Den.
type Eigenpair struct {
	// λ = Num/Den, in lowest terms with Den > 0, is the least mean weight of a
	// cycle.
	Num, Den int64
	// Cycle is a critical cycle, one whose mean is λ. It lists distinct
	// vertices, the least first; each has an arc to the next, and the last to
	// the first.
	Cycle []int
	// Vector[i]/Den is v(i): the least weight of a path from i to Cycle[0]
	// once λ is taken off every arc. Vector[i] is [Inf64] if there is no path.
	Vector []int64
}

// Eigen returns the least eigenvalue of a square matrix, dense or sparse, with
// a critical cycle and an eigenvector.
//
// An irreducible matrix has no other eigenvalue, and the vector is finite. A
// reducible one may have greater ones, and the vector may hold [Inf64]. A
// matrix without a cycle gives [ErrAcyclic]. [ErrOverflow], for a numerator
// beyond 64 bits, needs more than 2²³ rows.
//
// The method is Howard's policy iteration, followed by an exact proof with the
// Bellman–Ford algorithm. It usually takes some tens of passes over the arcs, on one core.
func Eigen[M *Matrix | *Sparse](a M) (*Eigenpair, error) {
	return EigenContext(context.Background(), a)
}

// EigenContext is the long form of [Eigen].
func EigenContext[M *Matrix | *Sparse](ctx context.Context, a M) (*Eigenpair, error) {
	var reversed cycles.Graph[int16]
	var err error
	switch a := any(a).(type) {
	case *Matrix:
		reversed, err = algebra.Reversed(ctx, *a.generic(), nil)
	case *Sparse:
		reversed, err = algebra.ReversedSparse(ctx, *a.generic(), nil)
	}
	if err != nil {
		return nil, err
	}
	e, err := cycles.Eigen(ctx, reversed)
	if err != nil {
		return nil, err
	}
	den := e.Value.Denom().Int64()
	vector, ok := e.Vector.Int64s()
	if !ok {
		return nil, fmt.Errorf("%w: a path's weight, counted in units of 1/%d, exceeds 64 bits", ErrOverflow, den)
	}
	return &Eigenpair{Num: e.Value.Num().Int64(), Den: den, Cycle: e.Cycle, Vector: vector}, nil
}
