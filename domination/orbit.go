package domination

import (
	"cmp"
	"iter"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/walk"
)

// orbit is the sequence of vectors A^k ⊗ goal: the least cost of k more columns
// from each state, if they must end in a goal state. It is all that a grid or tube
// needs, and it guides the search for a witness.
type orbit struct {
	kept []*walk.Vector // vectors 0, 1, …, as many as were asked for
	// costs.Traces[k] is the entry of vector k for the start state. From N0 on, vector
	// k+A is vector k plus B. If the orbit was not followed that far, A is 0.
	costs minplus.Period
}

// orbitSpec says which walks an orbit is about, and how far it is followed.
type orbitSpec struct {
	start int
	goals iter.Seq[int]
	last  int64 // the last vector that is needed, unless they repeat sooner
	keep  int   // how many of the first vectors to store
}

// pathVectors is how many vectors an orbit needs besides those that it keeps.
const pathVectors = 2

// spareVectors is how many vectors are worth keeping merely to save some steps.
func (s *solver) spareVectors() int {
	const spareBytes = 128e6
	return int(min(4*typicalPowers, spareBytes/max(1, s.space.Count())))
}

// followingColumns is the stage in which an orbit is followed.
const followingColumns = "following the columns"

// expectedSteps is the total to report for following columns up to last, or 0 if they
// will probably repeat sooner.
func expectedSteps(last int64) int {
	if last > typicalPowers {
		return 0
	}
	return int(last)
}

// follow computes the vectors of an orbit.
func (s *solver) follow(r orbitSpec, progress func(done, total int)) (*orbit, error) {
	h, err := s.halves()
	if err != nil {
		return nil, err
	}
	// A tall grid has millions of goals, so listing them must not delay a cancellation.
	goals := func(yield func(int) bool) {
		const goalsPerCheck = 1 << 12
		count := 0
		for state := range r.goals {
			if count++; count%goalsPerCheck == 0 && s.ctx.Err() != nil || !yield(h.Place(state)) {
				return
			}
		}
	}
	var costs []int64
	start := h.Place(r.start)
	visit := func(k int, v *walk.Vector) bool {
		costs = append(costs, v.At(start))
		progress(k, expectedSteps(r.last))
		return int64(k) < r.last
	}
	s.begin(followingColumns)
	first := func() (*walk.Vector, error) {
		v, err := h.To(goals)
		return v, cmp.Or(s.ctx.Err(), err)
	}
	repeat, err := walk.FindRepeat(s.ctx, first, walk.RepeatOptions{MaxPower: maxPower, Keep: r.keep, Visit: visit})
	if err != nil {
		return nil, err
	}
	if repeat.A > 0 {
		costs = costs[:repeat.N0+repeat.A]
	}
	return &orbit{repeat.Kept, minplus.Period{N0: repeat.N0, A: repeat.A, B: repeat.B, Traces: costs}}, nil
}

// index returns the least number whose vector differs from vector k by a constant.
func (o *orbit) index(k int64) int {
	if k < int64(len(o.costs.Traces)) {
		return int(k)
	}
	return o.costs.N0 + int((k-int64(o.costs.N0))%int64(o.costs.A))
}

// pathCosts returns the parameter of a grid or tube for every length up to last.
func (s *solver) pathCosts(last int64) (*minplus.Period, error) {
	if s.method == Dense {
		return s.densePathCosts(last)
	}
	o, err := s.follow(orbitSpec{s.space.Blank(), s.space.Finished(), last, s.spareVectors()}, s.advance)
	if err != nil {
		return nil, err
	}
	return &o.costs, nil
}
