package algebra

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// The (max,+) algebra is (min,+) in a mirror that changes every sign. A (max,+)
// matrix is stored as its mirror image, and these functions pass through.

// Mirror returns −v, but never −0. The least integer has no negative, and is
// taken for −Inf.
func Mirror[T raw.Element](v T) T { return 0 - max(v, -raw.InfOf[T]()) }

// CheckMirror returns an error for the first entry of a stored image whose
// negative is out of range. Only the least integer is one.
func CheckMirror[T raw.Element](image raw.MatrixOf[T]) error {
	if element.IsFloat[T]() || scan(image).Low >= -raw.InfOf[T]() {
		return nil
	}
	for i := range image.Rows {
		for j, v := range image.Row(i) {
			if v < -raw.InfOf[T]() {
				return MirroredOverflow[T](i, j, exact(v))
			}
		}
	}
	return nil
}

// MirrorError returns the error that a computation on images gave, with the signs
// of its values changed.
func MirrorError[T raw.Element](err error) error {
	if e, ok := errors.AsType[*powerError](err); ok {
		return &powerError{e.power, MirrorError[T](e.err)}
	}
	if e, ok := errors.AsType[*pathError[T]](err); ok {
		return &pathError[T]{e.from, e.to, Mirror(e.weight)}
	}
	if e, ok := errors.AsType[*inexactError[T]](err); ok {
		return &inexactError[T]{e.row, e.col, Mirror(e.value), e.to}
	}
	if e, ok := errors.AsType[*raw.ValueError](err); ok {
		return &raw.ValueError{Operand: e.Operand, Row: e.Row, Col: e.Col, Value: -e.Value}
	}
	if e, ok := errors.AsType[*overflowError](err); ok {
		return MirroredOverflow[T](e.Row, e.Col, e.value)
	}
	if e, ok := errors.AsType[*raw.OverflowErrorOf[T]](err); ok {
		sum := exact(e.X)
		return MirroredOverflow[T](e.Row, e.Col, sum.Add(sum, exact(e.Y)))
	}
	if e, ok := errors.AsType[*raw.OverflowError](err); ok {
		return MirroredOverflow[T](e.Row, e.Col, exact(e.Value))
	}
	return err
}

// MirroredOverflow returns the error for an entry whose image has the given value.
func MirroredOverflow[T raw.Element](row, col int, image *big.Float) error {
	e := &overflowError{value: new(big.Float).Neg(image), of: fmt.Sprintf("%T in (max,+)", T(0))}
	e.Row, e.Col = row, col
	e.Value, _ = e.value.Int64()
	return e
}
