package domination

import (
	"errors"

	"github.com/tropical/tropical/minplus"
)

func (s *solver) densePeriod() (*minplus.Period, error) {
	factors, err := s.factors(s.ctx, s.cpu)
	if err != nil {
		return nil, err
	}
	matrix, err := factors.Dense(s.ctx, s.cpu)
	if err != nil {
		return nil, err
	}
	expected := s.expectedPowers(factors)
	return minplus.FindPeriodWith(s.ctx, s.opts.Backend, matrix, minplus.PeriodOptions{
		MaxPower: maxPower,
		Progress: func(power int) { s.opts.Progress(power-1, max(expected, power+1)-1) },
	})
}

// expectedPowers tells from a few columns of the matrix how many powers the
// search will take at least. It serves only to report progress.
func (s *solver) expectedPowers(factors *minplus.Factored) int {
	const samples = 4
	expected := 0
	for i := range min(samples, s.States()) {
		state := (s.States() - 1) * (i + 1) / samples
		if o, err := s.follow(s.newChain(factors).step, s.only(state), 4*typicalPowers, noProgress); err == nil {
			expected = max(expected, len(o.vectors))
		}
	}
	return expected
}

func (s *solver) denseValue(n int64) (int64, error) {
	// Up to here, squaring takes fewer products than the search for the period.
	const bySquaring = 256
	if n <= bySquaring {
		if value, err := s.powerTrace(int(n)); !errors.Is(err, minplus.ErrOverflow) {
			return value, err
		}
	}
	period, err := s.densePeriod()
	if err != nil {
		return 0, err
	}
	return period.Trace(n)
}

func (s *solver) powerTrace(n int) (int64, error) {
	matrix, err := s.matrix(s.ctx, s.cpu)
	if err != nil {
		return 0, err
	}
	if err := s.checkMemory(2 * s.matrixBytes()); err != nil {
		return 0, err
	}
	s.opts.Progress(0, 0)
	power := minplus.New(matrix.Dims())
	if err := minplus.PowInto(s.ctx, s.opts.Backend, power, matrix, n); err != nil {
		return 0, err
	}
	trace, err := minplus.Trace(power)
	if trace == minplus.Inf {
		return minplus.Inf64, err
	}
	return int64(trace), err
}
