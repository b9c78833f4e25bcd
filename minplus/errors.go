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
	// ErrOverflow means that a finite result lies outside −32768…32766.
	ErrOverflow = raw.ErrOverflow
	// ErrNegativeCycle means that shortest paths do not exist.
	ErrNegativeCycle = errors.New("minplus: negative cycle")
	// ErrNoPeriod means that the powers of a matrix were not seen to repeat.
	ErrNoPeriod = errors.New("minplus: no period")
	// ErrMemory means that the work was refused because it would not fit.
	ErrMemory = memory.ErrTooLarge
)

// OverflowError is the detail behind [ErrOverflow], for [errors.As]: the Row,
// Col and true Value of an entry that is out of range.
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
