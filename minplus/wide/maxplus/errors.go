package maxplus

import (
	"errors"
	"math/big"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/wide"
)

// The causes of errors, for [errors.Is]. All but ErrPositiveCycle are the same values
// as in package wide.
var (
	// ErrShape means that the dimensions of the arguments do not fit.
	ErrShape = algebra.ErrShape
	// ErrVertex means that a vertex number is out of range. Such an error also
	// matches ErrShape.
	ErrVertex = algebra.ErrVertex
	// ErrOverflow means that a finite result lies outside the range of its type.
	ErrOverflow = raw.ErrOverflow
	// ErrValue means that an operand holds NaN or +Inf.
	ErrValue = raw.ErrValue
	// ErrInexact means that a conversion would have to round.
	ErrInexact = algebra.ErrInexact
	// ErrPositiveCycle means that longest paths do not exist.
	ErrPositiveCycle = errors.New("maxplus: positive cycle")
	// ErrAcyclic means that the graph of a matrix has no cycle, so that the
	// matrix has no finite eigenvalue.
	ErrAcyclic = algebra.ErrAcyclic
	// ErrInfeasible means that forbidden pairs leave no assignment.
	ErrInfeasible = wide.ErrInfeasible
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

// InfeasibleError is the detail behind [ErrInfeasible], for [errors.As]: some Rows that
// have too few Cols between them, or the reverse.
type InfeasibleError = wide.InfeasibleError

// PositiveCycleError is the detail behind [ErrPositiveCycle], for [errors.As].
type PositiveCycleError struct {
	// Cycle lists distinct vertices, the least first. Each has an arc to the
	// next, and the last to the first.
	Cycle []int
	// Weight is the exact sum of those arcs.
	Weight *big.Rat
}

// Error gives the weight and the vertices, abridging a long cycle.
func (e *PositiveCycleError) Error() string {
	return algebra.CycleText(ErrPositiveCycle, e.Cycle, e.Weight)
}

// Unwrap returns [ErrPositiveCycle], and the ErrNegativeCycle of package wide so that
// one test finds the lack of a closure in either algebra.
func (e *PositiveCycleError) Unwrap() []error {
	return []error{ErrPositiveCycle, algebra.ErrNegativeCycle}
}

// negateError turns an error of package wide into one of this package.
func negateError[T wide.Element](err error) error {
	if e, ok := errors.AsType[*wide.NegativeCycleError](err); ok {
		return &PositiveCycleError{Cycle: e.Cycle, Weight: new(big.Rat).Neg(e.Weight)}
	}
	return algebra.NegateError[T](err)
}
