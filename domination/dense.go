package domination

import (
	"cmp"
	"context"
	"errors"
	"math/bits"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/raw"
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
	return minplus.FindPeriodContext(s.ctx, s.opts.Backend, matrix, minplus.PeriodOptions{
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
	if noPeriod := errors.Is(err, minplus.ErrNoPeriod) || errors.Is(err, minplus.ErrOverflow); noPeriod && n > bySquaring && n <= maxPower {
		return s.powerTrace(int(n))
	}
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
	be := &reportingBackend{Backend: cmp.Or[minplus.Backend](s.opts.Backend, s.cpu), progress: s.opts.Progress}
	be.total = bits.Len(uint(n)) + bits.OnesCount(uint(n)) - 2 // squarings, and other products
	power := minplus.New(matrix.Dims())
	if err := minplus.PowInto(s.ctx, be, power, matrix, n); err != nil {
		return 0, err
	}
	trace, err := minplus.Trace(power)
	if trace == minplus.Inf {
		return minplus.Inf64, err
	}
	return int64(trace), err
}

// reportingBackend reports progress as each product starts.
type reportingBackend struct {
	minplus.Backend
	progress    func(done, total int)
	done, total int
}

func (r *reportingBackend) Product(ctx context.Context, c, a, b raw.Matrix, accumulate bool) error {
	r.progress(r.done, r.total)
	r.done++
	return r.Backend.Product(ctx, c, a, b, accumulate)
}
