package shortest

import (
	"context"
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/cycles"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/ordering"
	"github.com/tropical/tropical/minplus/wide"
)

// length is the type in which a search adds weights: the widest of their kind.
type length interface{ int64 | float64 }

// network is a graph's arcs, with what must be known to add their weights.
type network[T wide.Element, L length] struct {
	arcs raw.SparseOf[T]
	// potential[v] ≤ 0 is the least weight of a path that ends at v, so that the
	// reduced weight w + potential[u] − potential[v] of an arc u → v is never
	// negative. It is nil if no arc is negative.
	potential []L
	limit     L    // from limitOf
	heavy     bool // a weight or a potential is as large as that
	searches  sync.Pool
}

// anyNetwork is a network, whatever its L.
type anyNetwork[T wide.Element] interface {
	searching(targets selection) method[T]
	path(ctx context.Context, from, to int) ([]int, T, error)
	lanes(ctx context.Context) laneChoice
	closureKeepsDigits(lanes laneChoice) bool
	eliminate(ctx context.Context, be *cpu.Backend, tree *ordering.Tree, lanes laneChoice) (solved[T], error)
}

// limitOf returns a size below which a sum of four numbers cannot overflow.
func limitOf[L length]() L {
	limit := 0x1p61
	if element.IsFloat[L]() {
		limit = math.MaxFloat64 / 4
	}
	return L(limit)
}

func newNetwork[T wide.Element, L length](ctx context.Context, arcs raw.SparseOf[T]) (*network[T, L], error) {
	var least, greatest T
	for _, w := range arcs.Value {
		if w < least {
			least = w
		} else if w > greatest {
			greatest = w
		}
	}
	net := &network[T, L]{arcs: arcs, limit: limitOf[L]()}
	net.heavy = L(least) <= -net.limit || L(greatest) >= net.limit
	if least == 0 {
		return net, nil
	}
	potentials, cycle, err := cycles.Potentials(ctx, cycles.Sparse(arcs))
	if err != nil {
		return nil, err
	}
	if cycle != nil {
		return nil, &wide.NegativeCycleError{Cycle: cycle.Vertices, Weight: cycle.Weight}
	}
	net.potential = make([]L, arcs.Rows)
	if element.IsFloat[T]() {
		for v := range net.potential {
			net.potential[v] = L(potentials.Float(v, 0))
		}
	} else {
		whole, fit := potentials.Int64s()
		net.heavy = net.heavy || !fit
		for v, p := range whole {
			net.potential[v] = L(p)
		}
	}
	net.heavy = net.heavy || slices.Min(net.potential) <= -net.limit
	return net, nil
}

// narrow returns a finite distance as a T, and whether that is finite too.
// It is given T's Inf, which keeps it small enough to be inlined.
func narrow[T wide.Element, L length](d L, inf T) (T, bool) {
	value := T(d)
	if element.IsFloat[T]() {
		return value, -inf < value && value < inf
	}
	return value, L(value) == d && value != inf
}

func overflow[T wide.Element, L length](source, target int, d L) error {
	return algebra.Overflow[T](source, target, exactly(d))
}

// exactly returns x with room for any sum of fewer than 2³¹ such numbers: the
// digits of a float64 can lie in 2098 places.
func exactly[T wide.Element](x T) *big.Float {
	exact := new(big.Float).SetPrec(2098 + 31)
	if element.IsFloat[T]() {
		return exact.SetFloat64(float64(x))
	}
	return exact.SetInt64(int64(x))
}
