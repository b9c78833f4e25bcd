package walk

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/circuit"
	"github.com/tropical/tropical/minplus/internal/simd"
)

// bounds holds the vectors that bound the diagonal from below.
//
// Let R be the matrix among the states that are left, and π any vector that is
// finite at just those. Since (R^k ⊗ π)(s) is a minimum with R^k(s, s) + π(s) among
// its terms,
//
//	R^k(s, s) ≥ (R^k ⊗ π)(s) − π(s),
//
// and likewise from the left. So one vector's steps bound every diagonal entry.
// The bound is sharp when π is minus the weight of the lightest walks from the
// other side, as the potentials of Johnson's algorithm are. So the rounds change
// sides, and each takes its π from the one before.
//
// Lowering an entry keeps a lower bound true. So entries are cut down to a limit
// that leaves room for one more step, and the lanes never widen.
type bounds struct {
	matrix *Matrix // the whole one, or the one among fewer states
	names  []int   // in the second case, their numbers in the whole, ascending
	limit  int64
	goal   goal

	initial  Vector // π, which is Inf at the states that have gone
	current  Vector // at most R^k ⊗ π, and Inf only where that is
	snapshot Vector // an earlier current
	taken    int    // its power, or 0 if there is none
	// The least of current − best + 1 over the powers of interest so far, where best
	// is the lightest closed walk known. It stops at 0 and at Inf, so a state may go
	// if its margin exceeds its π, which is at least 0 and less than Inf.
	margin Vector
	// The least of current − k·rate from the snapshot on, which gives the next π.
	settled Vector

	probes [][]uint64 // the memory of each thread's probe
}

// start chooses the lanes, and makes π zero at every state.
func (b *bounds) start(ctx context.Context, m *Matrix) error {
	if err := m.compile(ctx, circuit.Row, circuit.Column); err != nil {
		return err
	}
	pass := m.passes[circuit.Row]
	// Most of a lane must be left for the bounds to differ in.
	fits := slices.IndexFunc(laneTypes[:], func(l lanes) bool { return pass.spread <= l.inf()/4 })
	if fits < 0 {
		return errTooFarApart
	}
	l := laneTypes[fits]
	laneBytes := lineBytes / l.perLine()
	if err := m.checkMemory(EstimateMemory(float64(m.widest), heldVectors) * float64(laneBytes)); err != nil {
		return err
	}
	b.matrix, b.limit = m, l.inf()-1-pass.spread
	if err := b.allocate(l, circuit.Row); err != nil {
		return err
	}
	clear(simd.AllLanes[uint8](b.initial.words)[:m.states*laneBytes])
	return nil
}

// allocate makes the vectors Inf.
func (b *bounds) allocate(l lanes, side circuit.Side) error {
	b.probes = make([][]uint64, len(b.matrix.arenas))
	for _, v := range []*Vector{&b.initial, &b.margin, &b.settled} {
		v.matrix, v.side = b.matrix, side
		if err := v.reset(l); err != nil {
			return err
		}
	}
	return nil
}

// name returns the number that a state has in the whole matrix.
func (b *bounds) name(state int) int {
	if b.names == nil {
		return state
	}
	return b.names[state]
}

// find is the inverse of name.
func (b *bounds) find(name int) (state int, present bool) {
	if b.names == nil {
		return name, true
	}
	return slices.BinarySearch(b.names, name)
}

// remove takes away a state of the whole matrix, if it is left.
func (b *bounds) remove(name int) {
	if state, present := b.find(name); present {
		b.initial.lanes.set(b.initial.words, state, b.initial.lanes.inf())
	}
}

// compute finds the margin for all the powers of interest, or else makes it 0.
func (b *bounds) compute(ctx context.Context, g goal, stepped func()) error {
	b.initial.survey(nil)
	if err := b.current.copyFrom(&b.initial); err != nil {
		return err
	}
	simd.FillInf(b.margin.words)
	b.goal, b.taken = g, 0
	proven, err := g.pursue(ctx, b, stepped)
	if !proven {
		clear(b.margin.words)
	}
	return err
}

// step takes the current vector to power k, and gathers it into the other two.
func (b *bounds) step(ctx context.Context, k int) error {
	g, v, l, set := b.goal, &b.current, b.current.lanes, b.matrix.set
	pass, err := b.matrix.passFrom(ctx, v.side)
	if err != nil {
		return err
	}
	if err := b.matrix.multiply(ctx, pass, v, nil); err != nil {
		return err
	}
	best, wanted := g.best(k)
	toMargin := -l.inf()
	if best != minplus.Inf64 {
		toMargin = v.level - best + 1
	}
	toSettled := v.level - b.settled.level - ints.CeilDiv(int64(k-b.taken)*g.b, int64(g.a))
	v.survey(func(start, end int) {
		chunk := v.words[start:end]
		l.restrict(set, chunk, b.initial.words[start:end], b.limit)
		if wanted {
			l.lower(set, b.margin.words[start:end], chunk, toMargin)
		}
		if b.taken > 0 {
			l.lower(set, b.settled.words[start:end], chunk, toSettled)
		}
	})
	return nil
}

// takeSnapshot saves the current vector, and starts the settled one anew from it.
func (b *bounds) takeSnapshot(k int) error {
	v := &b.current
	b.taken = k
	b.settled.level = v.level + v.least - b.limit/8 // later powers may lie lower
	v.eachChunk(func(start, end int) {
		simd.FillInf(b.settled.words[start:end])
		v.lanes.lower(b.matrix.set, b.settled.words[start:end], v.words[start:end], v.level-b.settled.level)
	})
	return b.snapshot.copyFrom(v)
}

func (b *bounds) hasGained(gain int64) bool {
	v, earlier := &b.current, &b.snapshot
	var less atomic.Bool
	v.eachChunk(func(start, end int) {
		if !less.Load() && !atLeast(b.matrix.set, v.lanes, v.words[start:end], earlier.words[start:end], v.level-earlier.level-gain) {
			less.Store(true)
		}
	})
	return !less.Load()
}

func (b *bounds) holdBack(gain int64) {
	v, earlier := &b.current, &b.snapshot
	v.survey(func(start, end int) {
		v.lanes.lower(b.matrix.set, v.words[start:end], earlier.words[start:end], earlier.level+gain-v.level)
	})
}
