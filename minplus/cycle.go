package minplus

import (
	"fmt"
	"slices"
	"strings"
)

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
	const shown = 20
	var text strings.Builder
	fmt.Fprintf(&text, "%v of weight %d: ", ErrNegativeCycle, e.Weight)
	for _, v := range e.Cycle[:min(len(e.Cycle), shown)] {
		fmt.Fprintf(&text, "%d → ", v)
	}
	if hidden := len(e.Cycle) - shown; hidden > 0 {
		fmt.Fprintf(&text, "(%d more) → ", hidden)
	}
	if len(e.Cycle) > 0 {
		fmt.Fprint(&text, e.Cycle[0])
	}
	return text.String()
}

// Unwrap returns [ErrNegativeCycle].
func (e *NegativeCycleError) Unwrap() error { return ErrNegativeCycle }

// weightedCycle is a cycle without repeated vertices, the least of them first.
type weightedCycle struct {
	vertices []int
	weight   int64
}

func newWeightedCycle(vertices []int, weight int64) *weightedCycle {
	least := slices.Index(vertices, slices.Min(vertices))
	return &weightedCycle{slices.Concat(vertices[least:], vertices[:least]), weight}
}

// mean is in lowest terms.
func (c *weightedCycle) mean() fraction {
	length := int64(len(c.vertices))
	divisor, rest := length, max(c.weight, -c.weight)
	for rest != 0 {
		divisor, rest = rest, divisor%rest
	}
	return fraction{c.weight / divisor, length / divisor}
}

// fraction has den > 0.
type fraction struct{ num, den int64 }

func (f fraction) float() float64 { return float64(f.num) / float64(f.den) }
