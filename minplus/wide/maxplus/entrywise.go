package maxplus

import (
	"fmt"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/wide"
)

// Max returns a ⊕ b, the entrywise maximum.
func Max[T wide.Element](a, b *Matrix[T]) (*Matrix[T], error) {
	return result(wide.Min(&a.negated, &b.negated))
}

// Scale returns s ⊗ a: s added to every entry, with NegInf staying NegInf.
func Scale[T wide.Element](s T, a *Matrix[T]) (*Matrix[T], error) {
	if element.Invalid(algebra.Negate(s)) {
		return nil, fmt.Errorf("%w: cannot scale by %v", ErrValue, s)
	}
	return result(wide.Scale(algebra.Negate(s), &a.negated))
}

// Trace returns the greatest diagonal entry of a square matrix, NegInf if it is 0×0.
// It reads, and checks, no other entry.
func Trace[T wide.Element](a *Matrix[T]) (T, error) {
	least, err := wide.Trace(&a.negated)
	return algebra.Negate(least), negateError[T](err)
}
