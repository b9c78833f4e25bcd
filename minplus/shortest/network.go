package shortest

import (
	"context"
	"math"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/cycles"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/elimination"
	"github.com/tropical/tropical/minplus/wide"
)

// length is the type in which a search adds weights: the widest of their kind.
type length interface{ int64 | float64 }

// network is a graph's arcs, with what must be known to add their weights in type L.
type network[T wide.Element, L length] struct {
	arcs  raw.SparseOf[T]
	split split
	// potential[v] ≤ 0 is the least weight of a path that ends at v, so that the
	// reduced weight w + potential[u] − potential[v] of an arc u → v is never
	// negative. It is nil if no arc is negative.
	potential []L
	deepest   L    // the least potential, or 0
	greatest  L    // the greatest weight, or 0
	limit     L    // from limitOf
	tooLarge  bool // the magnitude of a weight or a potential reaches limit

	tieMargin       func() uint64 // see findTieMargin
	settledVertices atomic.Int64
	searches, trees sync.Pool
}

// anyNetwork is a network, whatever its L.
type anyNetwork[T wide.Element] interface {
	// settled counts the vertices that searches have settled.
	settled() *atomic.Int64
	searching(targets selection, limit int) method[T]
	searchingTrees(targets selection) treeMethod[T]
	countSettled(ctx context.Context, source int, targets selection, limit int) (int, error)
	distances(ctx context.Context, row []T, source int, targets selection, limit int) error
	path(ctx context.Context, from, to, limit int, within []uint32) ([]int, T, error)

	lanes(ctx context.Context) laneChoice
	closureIsAccurate(ctx context.Context) bool
	eliminate(ctx context.Context, be *cpu.Backend, a *elimination.Analysis, slots []uint32, lanes laneChoice) (factorisation[T], error)
}

func (net *network[T, L]) settled() *atomic.Int64 { return &net.settledVertices }

// limitOf returns a magnitude below which a sum of four numbers cannot overflow.
func limitOf[L length]() L {
	limit := 0x1p61
	if element.IsFloat[L]() {
		limit = math.MaxFloat64 / 4
	}
	return L(limit)
}

func newNetwork[T wide.Element, L length](ctx context.Context, arcs raw.SparseOf[T], s split) (*network[T, L], error) {
	var least, greatest T
	for _, w := range arcs.Value {
		if w < least {
			least = w
		} else if w > greatest {
			greatest = w
		}
	}
	net := &network[T, L]{arcs: arcs, split: s, greatest: L(greatest), limit: limitOf[L]()}
	net.tieMargin = sync.OnceValue(net.findTieMargin)
	net.tooLarge = L(least) <= -net.limit || L(greatest) >= net.limit
	if least == 0 {
		return net, nil
	}
	potentials, err := findPotentials(ctx, arcs)
	if err != nil {
		return nil, err
	}
	net.potential = make([]L, arcs.Rows)
	if element.IsFloat[T]() {
		for v := range net.potential {
			net.potential[v] = L(potentials.Float(v, 0))
		}
	} else {
		whole, fit := potentials.Int64s()
		net.tooLarge = net.tooLarge || !fit
		for v, p := range whole {
			net.potential[v] = L(p)
		}
	}
	net.deepest = slices.Min(net.potential)
	net.tooLarge = net.tooLarge || net.deepest <= -net.limit
	return net, nil
}

func findPotentials[T wide.Element](ctx context.Context, arcs raw.SparseOf[T]) (*cycles.Distances, error) {
	potentials, cycle, err := cycles.Potentials(ctx, cycles.Sparse(arcs))
	if err == nil && cycle != nil {
		err = &wide.NegativeCycleError{Cycle: cycle.Vertices, Weight: cycle.Weight}
	}
	return potentials, err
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

// overflow returns the error for a distance d that does not fit T.
func (net *network[T, L]) overflow(source, target int, d L) error {
	value := new(big.Float).SetInt64(int64(d))
	if element.IsFloat[L]() {
		value.SetFloat64(float64(d))
	}
	return algebra.Overflow[T](source, net.split.original(target), value)
}
