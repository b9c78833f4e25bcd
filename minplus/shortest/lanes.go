package shortest

import (
	"context"
	"math"

	"github.com/tropical/tropical/minplus/internal/cycles"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/wide"
)

// laneChoice is the arithmetic of an elimination. Its numbers are integers or
// floats as the weights are.
type laneChoice struct {
	bytes   int  // 4 or 8; 0 if neither would be safe
	reduced bool // it works on the reduced weights; see network.potential
	// tryNarrow means that 4 bytes may be enough although 8 are needed to be sure. The
	// bound on a simple path is far above the distances of a large road network.
	tryNarrow bool
}

// lanes returns the narrowest arithmetic in which no sum can overflow, and
// rounding does no more harm than it would in T. Twice the weight of any simple path must
// be finite; four times a bound on it allows for the bound's own rounding.
func (net *network[T, L]) lanes(ctx context.Context) laneChoice {
	if net.tooLarge {
		return laneChoice{}
	}
	reduced := net.potential != nil
	if !element.IsFloat[T]() {
		heaviest := float64(net.greatest - net.deepest) // no reduced weight is more
		switch need := 4 * heaviest * float64(net.arcs.Rows); {
		case need < math.MaxInt32:
			return laneChoice{bytes: 4, reduced: reduced}
		case need < math.MaxInt64 || 4*net.pathBound(reduced) < math.MaxInt64:
			return laneChoice{bytes: 8, reduced: reduced, tryNarrow: heaviest < math.MaxInt32/2}
		}
		return laneChoice{}
	}
	if reduced {
		// Adding a potential costs digits, so floats keep their signs unless
		// rounding could then make a cycle negative.
		fragile, err := cycles.Fragile(ctx, cycles.Sparse(net.arcs))
		reduced = fragile || err != nil
	}
	switch need := 4 * net.pathBound(reduced); {
	case need > math.MaxFloat64 || (reduced && net.potentialsLosePrecision()):
		return laneChoice{}
	case element.Size[T]() == 4 && !reduced && need < math.MaxFloat32:
		return laneChoice{bytes: 4}
	}
	return laneChoice{bytes: 8, reduced: reduced}
}

// closureIsAccurate reports whether a closure would be as accurate as the other
// methods. It may add potentials to floats, and does so in T. That is safe only
// where an elimination could work in T too.
func (net *network[T, L]) closureIsAccurate(ctx context.Context) bool {
	return !element.IsFloat[T]() || net.potential == nil || net.lanes(ctx).bytes == element.Size[T]()
}

// pathBound bounds the magnitude of the weight of any simple path or cycle: it leaves each
// vertex at most once, at worst by the heaviest arc.
func (net *network[T, L]) pathBound(reduced bool) (bound float64) {
	for u := range net.arcs.Rows {
		var fromU L
		heads, weights := net.arcs.Row(u)
		for k, v := range heads {
			w := net.weight(u, v, weights[k], reduced)
			fromU = max(fromU, w, -w)
		}
		bound += float64(fromU)
	}
	return bound
}

// weight returns the weight of the arc u → v, reduced or as it is.
func (net *network[T, L]) weight(u int, v uint32, w T, reduced bool) L {
	if !reduced {
		return L(w)
	}
	return max(0, L(w)+(net.potential[u]-net.potential[v]))
}

// potentialsLosePrecision reports whether adding a potential in float64 could leave
// some weight with fewer than 53 − 24 of its bits.
func (net *network[T, L]) potentialsLosePrecision() bool {
	for _, w := range net.arcs.Value {
		if w != 0 && math.Abs(float64(w)) < -0x1p-24*float64(net.deepest) {
			return true
		}
	}
	return false
}

// weightsAs returns the weights of all the arcs in type W.
func weightsAs[W, T wide.Element, L length](net *network[T, L], reduced bool) []W {
	if same, ok := any(net.arcs.Value).([]W); ok && !reduced {
		return same
	}
	values := make([]W, 0, len(net.arcs.Value))
	for u := range net.arcs.Rows {
		heads, weights := net.arcs.Row(u)
		for k, v := range heads {
			values = append(values, W(net.weight(u, v, weights[k], reduced)))
		}
	}
	return values
}
