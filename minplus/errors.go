package minplus

import (
	"errors"
	"fmt"

	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// The causes of errors, for [errors.Is].
var (
	// ErrShape means that the dimensions of the arguments do not fit.
	ErrShape = errors.New("minplus: wrong shape")
	// ErrOverflow means that a finite result lies outside −32768…32766 or, if
	// it is returned in 64 bits, outside their range.
	ErrOverflow = raw.ErrOverflow
	// ErrNegativeCycle means that shortest paths do not exist.
	ErrNegativeCycle = errors.New("minplus: negative cycle")
	// ErrAcyclic means that the graph of a matrix has no cycle, so that the
	// matrix has no finite eigenvalue.
	ErrAcyclic = errors.New("minplus: no cycle, so no finite eigenvalue")
	// ErrNoPeriod means that the powers of a matrix were not seen to repeat.
	ErrNoPeriod = errors.New("minplus: no period")
	// ErrMemory means that the work was refused because it would not fit.
	ErrMemory = memory.ErrTooLarge
)

// OverflowError is the detail behind [ErrOverflow] when an entry of a computed
// matrix is out of range: its Row, Col and true Value, for [errors.As]. Other
// overflows, as in a file or of a 64-bit value, need not carry it.
type OverflowError = raw.OverflowError

func checkSquare(a *Matrix) error {
	if a.raw.Rows != a.raw.Cols {
		return fmt.Errorf("%w: %d×%d is not square", ErrShape, a.raw.Rows, a.raw.Cols)
	}
	return nil
}

func checkDestination(dst *Matrix, rows, cols int) error {
	if dst.raw.Rows != rows || dst.raw.Cols != cols {
		return fmt.Errorf("%w: the destination is %d×%d, the result %d×%d", ErrShape, dst.raw.Rows, dst.raw.Cols, rows, cols)
	}
	return nil
}

func checkFactors(aRows, aCols, bRows, bCols int) error {
	if aCols != bRows {
		return fmt.Errorf("%w: cannot multiply %d×%d by %d×%d", ErrShape, aRows, aCols, bRows, bCols)
	}
	return nil
}
