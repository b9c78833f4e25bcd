package minplus

import (
	"math/big"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// The causes of errors, for [errors.Is].
var (
	// ErrShape means that the dimensions of the arguments do not fit.
	ErrShape = algebra.ErrShape
	// ErrVertex means that a vertex number is out of range. Such an error also
	// matches ErrShape.
	ErrVertex = algebra.ErrVertex
	// ErrOverflow means that a finite result lies outside the range of its
	// type: for an entry of a [Matrix], outside −32768…32766.
	ErrOverflow = raw.ErrOverflow
	// ErrNegativeCycle means that shortest paths do not exist.
	ErrNegativeCycle = algebra.ErrNegativeCycle
	// ErrAcyclic means that the graph of a matrix has no cycle, so that the
	// matrix has no finite eigenvalue.
	ErrAcyclic = algebra.ErrAcyclic
	// ErrNoPeriod means that the powers of a matrix were not seen to repeat.
	ErrNoPeriod = algebra.ErrNoPeriod
	// ErrMemory means that the work was refused because it would not fit.
	ErrMemory = memory.ErrTooLarge
)

// OverflowError is the detail behind [ErrOverflow] when an entry of a computed
// matrix is out of range: its Row, Col and true Value, for [errors.As]. Other
// overflows, as in a file or of a 64-bit value, need not carry it.
type OverflowError = raw.OverflowError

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
