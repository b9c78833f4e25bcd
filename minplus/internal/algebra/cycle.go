package algebra

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/tropical/tropical/minplus/internal/cycles"
)

// CycleError is a negative cycle on its way to becoming the error of minplus or wide.
type CycleError cycles.Cycle

func (e *CycleError) Error() string { return CycleText(ErrNegativeCycle, e.Vertices, e.Weight) }

// AsWideCycle stores a cycle in target, an argument of errors.As, if that asks for
// the NegativeCycleError of package wide. Package minplus cannot name that type, since
// wide imports it, so wide sets this function when it is initialized.
var AsWideCycle = func(any, []int, *big.Rat) bool { return false }

// CycleText gives a cycle's weight and vertices, after the text of kind.
func CycleText(kind error, vertices []int, weight *big.Rat) string {
	return fmt.Sprintf("%v of weight %s: %s", kind, weightText(weight), ListCycle(vertices))
}

// ListCycle gives a text such as "0 → 4 → 2 → 0". It abridges a long cycle.
func ListCycle(vertices []int) string {
	const shown = 20
	var text strings.Builder
	for _, v := range vertices[:min(len(vertices), shown)] {
		fmt.Fprintf(&text, "%d → ", v)
	}
	if hidden := len(vertices) - shown; hidden > 0 {
		fmt.Fprintf(&text, "(%d more) → ", hidden)
	}
	if len(vertices) > 0 {
		fmt.Fprint(&text, vertices[0])
	}
	return text.String()
}

// weightText stops a fraction at 7 digits, beyond which a sum of floats shows
// mostly the rounding of its terms.
func weightText(weight *big.Rat) string {
	if weight == nil {
		return "unknown"
	}
	if nearest, _ := weight.Float64(); !weight.IsInt() && !math.IsInf(nearest, 0) {
		return strconv.FormatFloat(nearest, 'g', 7, 64)
	}
	return numberText(new(big.Float).SetRat(weight))
}
