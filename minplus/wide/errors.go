package wide

import (
	"errors"
	"math/big"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// The causes of errors, for [errors.Is]. Those that packages minplus and maxplus also
// have are the same values there.
var (
	// ErrShape means that the dimensions of the arguments do not fit.
	ErrShape = algebra.ErrShape
	// ErrVertex means that a vertex number is out of range. Such an error also
	// matches ErrShape.
	ErrVertex = algebra.ErrVertex
	// ErrOverflow means that a finite result lies outside the range of its type.
	ErrOverflow = raw.ErrOverflow
	// ErrValue means that an operand holds NaN or −Inf.
	ErrValue = raw.ErrValue
	// ErrInexact means that a conversion would have to round.
	ErrInexact = algebra.ErrInexact
	// ErrNegativeCycle means that shortest paths do not exist.
	ErrNegativeCycle = algebra.ErrNegativeCycle
	// ErrAcyclic means that the graph of a matrix has no cycle, so that the
	// matrix has no finite eigenvalue.
	ErrAcyclic = algebra.ErrAcyclic
	// ErrInfeasible means that forbidden pairs leave no assignment.
	ErrInfeasible = errors.New("minplus: no assignment")
	// ErrMemory means that the work was refused because it would not fit.
	ErrMemory = memory.ErrTooLarge
)

// OverflowError is the detail behind [ErrOverflow] when an entry of a computed matrix
// is out of range, for [errors.As]. It has the entry's Row and Col, and its true Value
// or the nearest that int64 holds.
type OverflowError = raw.OverflowError

// ValueError is the detail behind [ErrValue], for [errors.As]: the Row, Col and
// Value of the first such entry, and the name of its Operand if there are several. In
// any product, that is "a" for the left factor, "b" for the right, and "c" for the
// destination of MulAdd.
type ValueError = raw.ValueError

// NegativeCycleError is the detail behind [ErrNegativeCycle], for [errors.As].
type NegativeCycleError struct {
	// Cycle lists distinct vertices, the least first. Each has an arc to the
	// next, and the last to the first.
	Cycle []int
	// Weight is the exact sum of those arcs, which their own type may not hold.
	Weight *big.Rat
}

// Error gives the weight and the vertices, abridging a long cycle.
func (e *NegativeCycleError) Error() string {
	return algebra.CycleText(ErrNegativeCycle, e.Cycle, e.Weight)
}

// Unwrap returns [ErrNegativeCycle].
func (e *NegativeCycleError) Unwrap() error { return ErrNegativeCycle }

// As lets [errors.As] present e as a [*minplus.NegativeCycleError], if its weight is
// an integer that int64 holds.
func (e *NegativeCycleError) As(target any) bool {
	narrow, ok := target.(**minplus.NegativeCycleError)
	if !ok || e.Weight == nil || !e.Weight.IsInt() || !e.Weight.Num().IsInt64() {
		return false
	}
	*narrow = &minplus.NegativeCycleError{Cycle: e.Cycle, Weight: e.Weight.Num().Int64()}
	return true
}

// This is the opposite conversion, which package minplus cannot write for itself.
func init() {
	algebra.AsWideCycle = func(target any, cycle []int, weight *big.Rat) bool {
		wide, ok := target.(**NegativeCycleError)
		if ok {
			*wide = &NegativeCycleError{Cycle: cycle, Weight: weight}
		}
		return ok
	}
}
