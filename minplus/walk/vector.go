package walk

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"sync"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/circuit"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
)

// Vector holds, for each state, the weight of the lightest walk of a given number
// of steps between that state and a set of states. [Matrix.From] and [Matrix.To] make one.
//
// An entry takes one byte as long as the entries lie close enough together, which is
// checked at each step, and otherwise two or four. Only their differences matter for this.
// Any number of goroutines may read a vector while none is stepping it.
type Vector struct {
	matrix  *Matrix
	side    circuit.Side
	size    int // the number of entries: one for each state, except in a [probe]
	workers int // how many threads share a loop over the entries
	lanes   lanes
	// The entry of state s is offset plus lane s of words. The lanes after the last state
	// are Inf up to the end of their line, and one more line follows for gather to read.
	words  []uint64
	offset int64
	// The least lane, and the greatest finite lane plus 1. Both are 0 if all are Inf.
	least, top int64
	err        error // why a step stopped half-way, leaving the entries invalid
}

// From returns the row vector x that is 0 at some states and Inf at the others.
// After k steps it is x ⊗ M^k: the weights of the walks from those states.
// A state that is out of range gives [minplus.ErrVertex].
func (m *Matrix) From(states iter.Seq[int]) (*Vector, error) { return m.indicator(circuit.Row, states) }

// To returns the column vector x that is 0 at some states and Inf at the others.
// After k steps it is M^k ⊗ x: the weights of the walks to those states.
// A state that is out of range gives [minplus.ErrVertex].
func (m *Matrix) To(states iter.Seq[int]) (*Vector, error) {
	return m.indicator(circuit.Column, states)
}

func (m *Matrix) indicator(side circuit.Side, states iter.Seq[int]) (*Vector, error) {
	v := &Vector{}
	if err := v.reset(m, side, laneTypes[0]); err != nil {
		return nil, err
	}
	entries := simd.AllLanes[uint8](v.words)
	for state := range states {
		if err := m.checkState(state); err != nil {
			return nil, err
		}
		entries[state], v.top = 0, 1
	}
	return v, nil
}

// reset makes v a vector of Inf for one side of a matrix, in lanes of a type. It reuses v's
// memory if that is large enough.
func (v *Vector) reset(m *Matrix, side circuit.Side, l lanes) error {
	*v = Vector{matrix: m, side: side, size: m.states, workers: m.workers(), lanes: l, words: v.words}
	if err := m.grow(&v.words, wordsFor(l, v.size)+simd.LineWords); err != nil {
		return err
	}
	v.eachChunk(func(start, end int) { simd.FillInf(v.words[start:end]) })
	simd.FillInf(v.words[len(v.lines()):])
	return nil
}

// lines returns the words that hold entries.
func (v *Vector) lines() []uint64 { return v.words[:wordsFor(v.lanes, v.size)] }

// At returns the entry of a state, or [minplus.Inf64]. It panics if there is no
// such state, or if a step has failed.
func (v *Vector) At(state int) int64 {
	if err := v.matrix.checkState(state); err != nil {
		panic(err)
	}
	v.mustBeValid()
	if lane := v.lanes.at(v.words, state); lane != v.lanes.inf() {
		return v.offset + lane
	}
	return minplus.Inf64
}

func (v *Vector) mustBeValid() {
	if v.err != nil {
		panic(fmt.Errorf("walk: the vector is lost, since a step failed: %w", v.err))
	}
}

// Step multiplies the vector by the matrix, in place. The time is proportional to the
// number of entries in all the copies of all the blocks; a thread does up to 64 copies at once.
// It gives [minplus.ErrOverflow] if two entries of the result might be 2³² apart.
// After any error the entries are lost, and further steps return the same error.
func (v *Vector) Step(ctx context.Context) error {
	if v.err == nil {
		v.err = v.step(ctx)
	}
	return v.err
}

func (v *Vector) step(ctx context.Context) error {
	p, err := v.matrix.passFrom(ctx, v.side)
	if err != nil {
		return err
	}
	if err := v.widenFor(p); err != nil {
		return err
	}
	if err := v.matrix.multiply(ctx, p, v, nil); err != nil {
		return err
	}
	v.updateRange(nil)
	return nil
}

var errTooFarApart = fmt.Errorf("%w: the entries of a vector lie 2³² or more apart", minplus.ErrOverflow)

// widenFor widens the lanes until no finite entry can reach Inf in a pass.
func (v *Vector) widenFor(p *pass) error {
	for v.top+p.spread > v.lanes.inf() {
		if err := v.widen(); err != nil {
			return err
		}
	}
	return nil
}

func (v *Vector) widen() error {
	next := slices.Index(laneTypes[:], v.lanes) + 1
	if next == len(laneTypes) {
		return errTooFarApart
	}
	var wide Vector
	if err := wide.reset(v.matrix, v.side, laneTypes[next]); err != nil {
		return err
	}
	for i := range v.size {
		if lane := v.lanes.at(v.words, i); lane != v.lanes.inf() {
			wide.lanes.set(wide.words, i, lane)
		}
	}
	v.lanes, v.words = wide.lanes, wide.words
	return nil
}

// chunkWords is the size of a thread's task in a loop over a vector. A few such
// chunks fit in the L2 cache, so several loops over one chunk read memory once.
const chunkWords = 4096

// eachChunk calls do in parallel for ranges of words that cover v.lines(). It is
// too quick to be worth cancelling.
func (v *Vector) eachChunk(do func(start, end int)) {
	_ = parallel.Ranges(context.Background(), v.workers, len(v.lines()), chunkWords, func(start, end int) error {
		do(start, end)
		return nil
	})
}

// updateRange sets least and top. If change is not nil, it first applies that to each
// chunk, so that the vector is read from memory only once.
func (v *Vector) updateRange(change func(start, end int)) {
	var mu sync.Mutex
	v.least, v.top = v.lanes.inf(), 0
	v.eachChunk(func(start, end int) {
		if change != nil {
			change(start, end)
		}
		least, top := v.lanes.extremes(v.matrix.set, v.words[start:end])
		mu.Lock()
		defer mu.Unlock()
		v.least, v.top = min(v.least, least), max(v.top, top)
	})
	v.least = min(v.least, v.top)
}

// Clone returns an independent copy.
func (v *Vector) Clone() (*Vector, error) {
	clone := &Vector{}
	if err := clone.copyFrom(v); err != nil {
		return nil, err
	}
	return clone, nil
}

func (v *Vector) copyFrom(src *Vector) error {
	words := v.words
	if err := src.matrix.grow(&words, len(src.lines())+simd.LineWords); err != nil {
		return err
	}
	*v = *src
	v.words = words
	v.eachChunk(func(start, end int) { copy(v.words[start:end], src.words[start:end]) })
	return src.err
}
