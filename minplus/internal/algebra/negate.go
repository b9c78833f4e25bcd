package algebra

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// Changing every sign turns (max,+) into (min,+), since max(x, y) = −min(−x, −y). Packages
// maxplus and eventgraph therefore compute on negated values, with the help of this file.

// Negate returns −v, but never −0. The least integer has no negative, and is read as −Inf.
func Negate[T raw.Element](v T) T { return 0 - max(v, -raw.InfOf[T]()) }

// CheckNegatable returns an error for the first entry of m whose negative is out of range.
// Only the least integer is such an entry.
func CheckNegatable[T raw.Element](m raw.MatrixOf[T]) error {
	if element.IsFloat[T]() || scan(m).Low >= -raw.InfOf[T]() {
		return nil
	}
	i, j, v := findEntry(m, func(v T) bool { return v < -raw.InfOf[T]() })
	return NegatedOverflow[T](i, j, exact(v))
}

// NegateError takes the error of a computation on negated values, and changes the signs of
// the values that it names.
func NegateError[T raw.Element](err error) error {
	if e, ok := errors.AsType[*powerError](err); ok {
		return &powerError{e.power, NegateError[T](e.err)}
	}
	if e, ok := errors.AsType[*pathError[T]](err); ok {
		return &pathError[T]{e.from, e.to, Negate(e.weight)}
	}
	if e, ok := errors.AsType[*inexactError[T]](err); ok {
		return &inexactError[T]{e.row, e.col, Negate(e.value), e.to}
	}
	if e, ok := errors.AsType[*raw.ValueError](err); ok {
		return &raw.ValueError{Operand: e.Operand, Row: e.Row, Col: e.Col, Value: -e.Value}
	}
	if e, ok := errors.AsType[*overflowError](err); ok {
		return NegatedOverflow[T](e.Row, e.Col, e.value)
	}
	if e, ok := errors.AsType[*raw.OverflowErrorOf[T]](err); ok {
		return NegatedOverflow[T](e.Row, e.Col, exactSum(e.X, e.Y))
	}
	if e, ok := errors.AsType[*raw.OverflowError](err); ok {
		return NegatedOverflow[T](e.Row, e.Col, exact(e.Value))
	}
	return err
}

// NegatedOverflow returns the error for an entry of a (max,+) matrix that is out of range,
// given the negative of that entry.
func NegatedOverflow[T raw.Element](row, col int, negated *big.Float) error {
	e := &overflowError{value: new(big.Float).Neg(negated), of: fmt.Sprintf("%T in (max,+)", T(0))}
	e.Row, e.Col = row, col
	e.Value, _ = e.value.Int64()
	return e
}
