package maxplus

import (
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/wide"
)

// Eigen returns the greatest eigenvalue λ of a square matrix, which is the greatest
// mean weight of a cycle, with such a cycle and a vector v for which a ⊗ v = λ ⊗ v.
// v(i) is the greatest weight of a path from i to Cycle[0] once λ is taken off every
// arc, or −Inf if there is none. Adding a constant to v gives another such vector.
func Eigen[T wide.Element](a *Matrix[T]) (*wide.Eigenpair, error) {
	e, err := wide.EigenContext(a.context(), &a.image)
	if err != nil {
		return nil, algebra.MirrorError[T](err)
	}
	e.Value, e.Vector = algebra.Mirror(e.Value), mirror(e.Vector, e.Vector)
	e.ExactValue.Neg(e.ExactValue)
	for _, v := range e.ExactVector {
		if v != nil {
			v.Neg(v)
		}
	}
	return e, nil
}
