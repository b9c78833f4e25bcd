package minplus

import (
	"context"
	"errors"
	"math/big"

	"github.com/tropical/tropical/minplus/internal/algebra"
)

// Closure returns the Kleene star I ⊕ a ⊕ a² ⊕ …, the all-pairs shortest
// distances: entry (i, j) is the least weight of a path from i to j, where
// a(u, v) is the weight of the arc u → v. Arcs may be zero or negative. It takes
// n³ additions, as one product does, by Floyd–Warshall in recursive blocks.
//
// If any cycle has negative weight, the error is a [*NegativeCycleError].
// Otherwise it is an [*OverflowError] exactly when a true distance is out of
// range, and names the first such entry in row-major order.
func Closure(a *Matrix) (*Matrix, error) {
	dst, err := wrap(algebra.AllocateSquare(*a.generic()))
	if err != nil {
		return nil, err
	}
	return filled(dst, ClosureInto(context.Background(), nil, dst, a))
}

// ClosureInto is the long form of [Closure]: it sets dst to the closure of a.
func ClosureInto(ctx context.Context, be Backend, dst, a *Matrix) error {
	err := algebra.ClosureInto(ctx, productOf(be), *dst.generic(), *a.generic())
	if negative, ok := errors.AsType[*algebra.CycleError](err); ok {
		return &NegativeCycleError{Cycle: negative.Vertices, Weight: negative.Weight.Num().Int64()}
	}
	return err
}

// NegativeCycleError is the detail behind [ErrNegativeCycle], for errors.As.
type NegativeCycleError struct {
	// Cycle lists distinct vertices, the least first. Each has an arc to the
	// next, and the last to the first.
	Cycle []int
	// Weight is the sum of those arcs.
	Weight int64
}

// Error gives the weight and the vertices, abridging a long cycle.
func (e *NegativeCycleError) Error() string {
	return algebra.CycleText(ErrNegativeCycle, e.Cycle, big.NewRat(e.Weight, 1))
}

// Unwrap returns [ErrNegativeCycle].
func (e *NegativeCycleError) Unwrap() error { return ErrNegativeCycle }

// As lets [errors.As] present e as the NegativeCycleError of package wide.
func (e *NegativeCycleError) As(target any) bool {
	return algebra.AsWideCycle(target, e.Cycle, big.NewRat(e.Weight, 1))
}
