package domination

import (
	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/sweep"
)

func (s *solver) factors() (*minplus.Factored, error) {
	s.begin("building the factors")
	return s.space.Factored(s.ctx, s.cpu.Threads())
}

// rows returns the rows that a sweep must follow: one of each set of symmetric states.
func (s *solver) rows() ([]int, error) {
	s.begin("choosing the rows to sweep")
	return s.space.Representatives(s.ctx)
}

func stripesFor(rows []int) int { return ints.CeilDiv(len(rows), sweep.StripeRows) }

// sweepMatrix builds the factors for a sweep that is about to be compiled.
func (s *solver) sweepMatrix() (*minplus.Factored, error) {
	matrix, err := s.factors()
	if err == nil {
		s.begin("compiling the sweep")
	}
	return matrix, err
}

// sweepOptions reports progress as if some stripes had been done before.
func (s *solver) sweepOptions(rows []int, before int) sweep.Options {
	progress := func(done, total int) {
		if done == 0 {
			s.beginStripes("sweeping", max(1, min(s.cpu.Threads(), total)))
		}
		s.advance(before+done, before+total)
	}
	return sweep.Options{CPU: s.cpu, Rows: rows, MaxPower: maxPower, Progress: progress}
}

// newSweep builds a sweep, without keeping the factors.
func (s *solver) newSweep() (*sweep.Sweep, error) {
	rows, err := s.rows()
	if err != nil {
		return nil, err
	}
	matrix, err := s.sweepMatrix()
	if err != nil {
		return nil, err
	}
	return sweep.New(s.ctx, matrix, s.sweepOptions(rows, 0))
}

func (s *solver) sweptPeriod() (*minplus.Period, error) {
	if s.swept != nil {
		return &s.swept.Period, nil
	}
	sw, err := s.newSweep()
	if err != nil {
		return nil, err
	}
	result, err := sw.Period(s.ctx)
	if err != nil {
		return nil, err
	}
	return &result.Period, nil
}

// sweptTrace is [solver.closedWalk] by the sweep.
func (s *solver) sweptTrace() (value int64, state int, err error) {
	if s.swept != nil {
		value, err = s.swept.Trace(s.length)
		return value, s.swept.TraceRow(s.length), err
	}
	sw, err := s.newSweep()
	if err != nil {
		return 0, 0, err
	}
	return sw.Trace(s.ctx, s.length)
}
