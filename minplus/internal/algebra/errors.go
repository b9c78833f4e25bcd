package algebra

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/tropical/tropical/minplus/internal/cycles"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// The sentinels that package minplus exports.
var (
	ErrShape         = errors.New("minplus: wrong shape")
	ErrNegativeCycle = errors.New("minplus: negative cycle")
	ErrNoPeriod      = errors.New("minplus: no period")
	ErrAcyclic       = cycles.ErrAcyclic
	ErrVertex        = error(vertexError{})
)

// vertexError matches ErrShape without printing its text, because programs written
// before ErrVertex existed test for ErrShape.
type vertexError struct{}

func (vertexError) Error() string { return "minplus: vertex out of range" }
func (vertexError) Unwrap() error { return ErrShape }

// CheckVertex returns an [ErrVertex] unless v is one of n vertices. The message calls
// v by its role, such as "source".
func CheckVertex(role string, v, n int) error {
	if v < 0 || v >= n {
		return fmt.Errorf("%w: %s %d is not among the %d vertices, counted from 0", ErrVertex, role, v, n)
	}
	return nil
}

// CheckSquare returns an [ErrShape] unless rows equals cols.
func CheckSquare(rows, cols int) error {
	if rows != cols {
		return fmt.Errorf("%w: %d×%d is not square", ErrShape, rows, cols)
	}
	return nil
}

// CheckFactors returns an [ErrShape] unless a ⊗ b is defined.
func CheckFactors(aRows, aCols, bRows, bCols int) error {
	if aCols != bRows {
		return fmt.Errorf("%w: cannot multiply %d×%d by %d×%d", ErrShape, aRows, aCols, bRows, bCols)
	}
	return nil
}

// CheckRightSide returns an [ErrShape] unless a right-hand side has an entry for each row.
func CheckRightSide(rows, cols, length int) error {
	if length != rows {
		return fmt.Errorf("%w: a right-hand side of length %d for a %d×%d matrix", ErrShape, length, rows, cols)
	}
	return nil
}

func checkDestination[T raw.Element](dst *raw.MatrixOf[T], rows, cols int) error {
	if dst.Rows != rows || dst.Cols != cols {
		return fmt.Errorf("%w: the destination is %d×%d, the result %d×%d", ErrShape, dst.Rows, dst.Cols, rows, cols)
	}
	return nil
}

// CheckValues returns an error for the first NaN or −Inf in m, which it calls
// by the given name.
func CheckValues[T raw.Element](m raw.MatrixOf[T], name string) error {
	if !element.IsFloat[T]() || !scan(m).Invalid {
		return nil
	}
	i, j, v := findEntry(m, element.Invalid[T])
	return &raw.ValueError{Operand: name, Row: i, Col: j, Value: float64(v)}
}

// findEntry returns the first entry of m, in row-major order, that is at fault. A scan of m
// must have shown that there is one.
func findEntry[T raw.Element](m raw.MatrixOf[T], atFault func(v T) bool) (row, col int, v T) {
	for i := 0; ; i++ {
		if j := slices.IndexFunc(m.Row(i), atFault); j >= 0 {
			return i, j, m.Row(i)[j]
		}
	}
}

// Overflow returns the error for an entry whose true value T cannot hold. Unlike
// [raw.Overflow], it takes a value of any size.
func Overflow[T raw.Element](row, col int, value *big.Float) error {
	entry := raw.OverflowError{Row: row, Col: col}
	entry.Value, _ = value.Int64()
	if element.Size[T]() == 2 && value.IsInt() && value.MantExp(nil) < 64 {
		return &entry
	}
	return &overflowError{entry, value, fmt.Sprintf("%T", T(0))}
}

type overflowError struct {
	raw.OverflowError
	value *big.Float
	of    string // the type
}

func (e *overflowError) Error() string {
	return fmt.Sprintf("%v: entry (%d, %d) is %s, outside the finite values of %s", raw.ErrOverflow, e.Row, e.Col, numberText(e.value), e.of)
}

func (e *overflowError) Unwrap() error { return &e.OverflowError }

// numberText writes in full whatever a path of integers can weigh.
func numberText(x *big.Float) string {
	if x.IsInt() && x.MantExp(nil) <= 96 {
		return x.Text('f', 0)
	}
	return x.Text('g', 7)
}

// exact returns a finite v without loss, and with room to add another integer.
func exact[T raw.Element](v T) *big.Float {
	x := new(big.Float).SetPrec(128)
	if element.IsFloat[T]() {
		return x.SetFloat64(float64(v))
	}
	return x.SetInt64(int64(v))
}

// exactSum returns x + y for finite x and y, in 128 bits.
func exactSum[T raw.Element](x, y T) *big.Float { return new(big.Float).Add(exact(x), exact(y)) }
