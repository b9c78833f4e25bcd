package domination

import (
	"fmt"

	"github.com/tropical/tropical/domination/internal/states"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/walk"
)

// firstPruned is the least n that a formula takes from pruning. Its bounds are weak
// while the cycle is shorter than a column, but then the graph is cheap with
// rows and columns exchanged. A square torus gains nothing from that.
func (f family) firstPruned() int {
	if f.graph == Torus {
		return f.m
	}
	return max(f.m+1, minCycle)
}

// halves returns the matrix in the form that is used for multiplying single vectors.
func (s *solver) halves() (h *states.Halves, err error) {
	if s.builtHalves == nil {
		s.begin("building the factors")
		s.builtHalves, err = s.space.Halves(s.ctx, s.cpu)
	}
	return s.builtHalves, err
}

func (s *solver) pruneOptions(h *states.Halves) walk.Options {
	var last walk.Status
	s.begin("pruning")
	return walk.Options{Symmetry: h.Images, MaxPower: maxPower, Progress: func(now walk.Status) {
		if now.Round != last.Round {
			s.begin(fmt.Sprintf("pruning, round %d, with %d states left", now.Round, now.Left))
		}
		last = now
		s.advance(now.Steps, 0)
	}}
}

// prunedTrace is [solver.closedWalk] by pruning.
func (s *solver) prunedTrace() (value int64, state int, err error) {
	h, err := s.halves()
	if err != nil {
		return 0, 0, err
	}
	var place int
	if s.pruned != nil {
		value, place, err = s.pruned.At(s.length)
	} else {
		value, place, err = h.Trace(s.ctx, s.length, s.pruneOptions(h))
	}
	if err != nil || value == minplus.Inf64 {
		return value, 0, err
	}
	return value, h.State(place), nil
}

// prunedFormula prunes for the long cycles, and computes each short one separately.
func (s *solver) prunedFormula() (*Formula, error) {
	first := s.firstPruned()
	if s.pruned == nil {
		h, err := s.halves()
		if err != nil {
			return nil, err
		}
		if s.pruned, err = h.Traces(s.ctx, first, s.pruneOptions(h)); err != nil {
			return nil, err
		}
	}
	s.builtHalves = nil // the short cycles need the memory
	period := &minplus.Period{N0: max(first, s.pruned.N0), A: s.pruned.A, B: s.pruned.B}
	period.Traces = make([]int64, period.N0+period.A)
	for n := minCycle; n < len(period.Traces); n++ {
		var err error
		if n < first {
			period.Traces[n], err = s.shortValue(n)
		} else {
			period.Traces[n], _, err = s.pruned.At(int64(n))
		}
		if err != nil {
			return nil, err
		}
	}
	formula := newFormula(s.problem, int(s.space.Count()), period)
	formula.N0 = 0 // the values repeat from there, but the matrix may not
	return formula, nil
}

// shortValue computes the value for a cycle that is too short for pruning.
func (s *solver) shortValue(n int) (int64, error) {
	s.part = fmt.Sprintf("n = %d, along the other side: ", n)
	defer func() { s.part = "" }()
	short, err := s.planShort(n)
	if err == nil {
		err = short.check()
	}
	if err != nil {
		return 0, err
	}
	return short.value()
}
