package walk

import (
	"context"
	"slices"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/circuit"
	"github.com/tropical/tropical/minplus/internal/simd"
)

// bounds computes lower bounds on the diagonal entries of all the powers.
//
// Let R be the submatrix of the remaining states, and let the potential π be any vector
// that is finite at exactly those states. (R^k ⊗ π)(s) is a minimum, and one of its
// terms is R^k(s, s) + π(s). Therefore
//
//	R^k(s, s) ≥ (R^k ⊗ π)(s) − π(s),
//
// and likewise for a row vector. So the steps of one vector bound every diagonal entry.
// For a column vector, the bound is tight when π(s) is minus the weight of the lightest
// long walk that ends at s, like the potentials of Johnson's algorithm. A row vector computes
// those weights. So rounds use row and column vectors in turn, and each takes its π from
// the result of the round before.
//
// A round steps the vector through finitely many powers. [target.stepUntilProven] extends
// its conclusions to all later ones, by comparing the vector with a snapshot taken a fixed
// number of steps earlier. Such a run of steps is a window.
//
// A [Vector] stores each entry as a lane: an integer of 8, 16 or 32 bits, to which the
// vector's offset is added. A lower bound stays true if it is lowered. So after each step
// the lanes are capped, to leave room for the next step, and never have to be widened.
type bounds struct {
	matrix   *Matrix // the full matrix, or a submatrix that has all the remaining states
	original []int   // for a submatrix, each state's number in the full matrix, ascending
	limit    int64   // the cap on the lanes
	target   target  // the best closed walks known, and the powers that the caller wants

	potential     Vector // π, which is Inf at the removed states
	current       Vector // at most R^k ⊗ π, and Inf only where R^k ⊗ π is Inf
	snapshot      Vector // current at an earlier power
	snapshotPower int    // 0 if there is no snapshot

	// Write best(k) for the weight of the best known closed walk of k steps. A state s can be
	// removed if its bound current(s) − π(s) is at least best(k) at every wanted power k. So let
	//
	//	margin(s) = the minimum of current(s) − best(k) + 1 over the wanted powers k so far,
	//
	// and the test is margin(s) > π(s). The margin saturates at 0 and at Inf. The + 1 makes
	// the test strict, which makes saturation safe: since 0 ≤ π(s) < Inf, a margin that has
	// saturated at 0 never passes, and one at Inf correctly does.
	margin Vector
	// The least of current − k·rate over the powers k from the snapshot on, where rate is
	// the growth of the best walks per step. The next round's π is minus this.
	longRun Vector

	probes []probe // by thread, kept for their memory
}

// start chooses the lanes, and makes π zero at every state.
func (b *bounds) start(ctx context.Context, m *Matrix) error {
	if err := m.compile(ctx, circuit.Row, circuit.Column); err != nil {
		return err
	}
	pass := m.passes[circuit.Row]
	// One step can raise a lane by pass.spread. Choose the narrowest type in which that is at
	// most a quarter of the range, which leaves the rest for differences between states.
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
	// Zero the states' lanes, and leave the padding Inf. Chunk boundaries are in words of 8 bytes.
	// A chunk starts on a cache line, so it never starts within the padding.
	entries := simd.AllLanes[uint8](b.potential.words)[:m.states*laneBytes]
	b.potential.eachChunk(func(start, end int) { clear(entries[8*start : min(8*end, len(entries))]) })
	return nil
}

// allocate makes the vectors Inf.
func (b *bounds) allocate(l lanes, side circuit.Side) error {
	b.probes = make([]probe, len(b.matrix.arenas))
	for _, v := range []*Vector{&b.potential, &b.margin, &b.longRun} {
		if err := v.reset(b.matrix, side, l); err != nil {
			return err
		}
	}
	return nil
}

// originalOf returns the number that a state of b.matrix has in the full matrix.
func (b *bounds) originalOf(state int) int {
	if b.original == nil {
		return state
	}
	return b.original[state]
}

// indexOf is the inverse of originalOf.
func (b *bounds) indexOf(original int) (state int, present bool) {
	if b.original == nil {
		return original, true
	}
	return slices.BinarySearch(b.original, original)
}

// remove removes a state, given by its number in the full matrix, if it still remains.
func (b *bounds) remove(original int) {
	if state, present := b.indexOf(original); present {
		b.potential.lanes.set(b.potential.words, state, b.potential.lanes.inf())
	}
}

// compute finds the margin over all the wanted powers. If it cannot prove that the margin
// holds beyond the powers that it has computed, it makes it 0, which removes no state.
func (b *bounds) compute(ctx context.Context, goal target, stepped func()) error {
	b.potential.updateRange(nil)
	if err := b.current.copyFrom(&b.potential); err != nil {
		return err
	}
	simd.FillInf(b.margin.words)
	b.target, b.snapshotPower = goal, 0
	proven, err := goal.stepUntilProven(ctx, b, &b.current, &b.snapshot, stepped)
	if !proven {
		b.margin.eachChunk(func(start, end int) { clear(b.margin.words[start:end]) })
	}
	return err
}

// step takes the current vector to power k, and updates margin and longRun with it.
func (b *bounds) step(ctx context.Context, k int) error {
	goal, v, l, set := b.target, &b.current, b.current.lanes, b.matrix.set
	pass, err := b.matrix.passFrom(ctx, v.side)
	if err != nil {
		return err
	}
	if err := b.matrix.multiply(ctx, pass, v, nil); err != nil {
		return err
	}
	best, wanted := goal.best(k)
	// What to add to a lane of v to get a lane of margin, and one of longRun. If no closed
	// walk of k steps is known, no finite bound can remove a state, so its margin drops to 0.
	toMargin := -l.inf()
	if best != minplus.Inf64 {
		toMargin = v.offset - best + 1
	}
	toLongRun := v.offset - b.longRun.offset - goal.growth(k-b.snapshotPower)
	v.updateRange(func(start, end int) {
		chunk := v.words[start:end]
		l.restrict(set, chunk, b.potential.words[start:end], b.limit) // Inf at removed states, and capped elsewhere
		if wanted {
			l.lower(set, b.margin.words[start:end], chunk, toMargin) // margin = min(margin, chunk + toMargin)
		}
		if b.snapshotPower > 0 {
			l.lower(set, b.longRun.words[start:end], chunk, toLongRun)
		}
	})
	return nil
}

// takeSnapshot saves the current vector, and restarts longRun from it.
func (b *bounds) takeSnapshot(k int) error {
	v := &b.current
	b.snapshotPower = k
	b.longRun.offset = v.offset + v.least - b.limit/8 // room for later powers to be lower; it affects only speed
	v.eachChunk(func(start, end int) {
		simd.FillInf(b.longRun.words[start:end])
		v.lanes.lower(b.matrix.set, b.longRun.words[start:end], v.words[start:end], v.offset-b.longRun.offset)
	})
	return b.snapshot.copyFrom(v)
}
