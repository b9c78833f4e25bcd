package domination

import (
	"cmp"
	"context"
	"errors"
	"math/bits"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/raw"
)

func (s *solver) matrix() (*minplus.Matrix, error) {
	factors, err := s.factors()
	if err != nil {
		return nil, err
	}
	s.begin("building the dense matrix")
	return factors.Dense(s.ctx, s.cpu)
}

// multiplying is the stage in which the dense matrix is raised to its powers.
const multiplying = "multiplying dense matrices"

func (s *solver) densePeriod() (*minplus.Period, error) {
	expected := s.expectedPowers()
	matrix, err := s.matrix()
	if err != nil {
		return nil, err
	}
	s.begin(multiplying)
	return minplus.FindPeriodContext(s.ctx, s.opts.Backend, matrix, minplus.PeriodOptions{
		MaxPower: maxPower,
		Progress: func(power int) { s.advance(power-1, max(expected, power+1)-1) },
	})
}

// expectedPowers returns a lower bound on the number of powers that the search for the period will
// take, which it finds from a few columns of the matrix. It is used only to report progress.
func (s *solver) expectedPowers() int {
	const samples = 4
	expected, count := 0, int(s.space.Count())
	for i := range min(samples, count) {
		state := (count - 1) * (i + 1) / samples
		if o, err := s.follow(orbitSpec{state, only(state), 4 * typicalPowers, s.spareVectors()}, silent().progress); err == nil {
			expected = max(expected, len(o.costs.Traces))
		}
	}
	return expected
}

// denseValue returns the least diagonal entry of power n, from that power itself or from the period.
func (s *solver) denseValue(n int64) (int64, error) {
	// Up to here, squaring takes fewer products than the search for the period.
	const bySquaring = 256
	if n <= bySquaring {
		if value, err := s.powerTrace(int(n)); !errors.Is(err, minplus.ErrOverflow) {
			return value, err
		}
	}
	period, err := s.densePeriod()
	if foundNoPeriod(err) && n > bySquaring && n <= maxPower {
		return s.powerTrace(int(n))
	}
	if err != nil {
		return 0, err
	}
	return period.Trace(n)
}

// powerTrace computes power n by repeated squaring, and returns its least diagonal entry.
func (s *solver) powerTrace(n int) (int64, error) {
	matrix, err := s.matrix()
	if err != nil {
		return 0, err
	}
	if err := checkMemory(2 * matrixBytes(s.space)); err != nil {
		return 0, err
	}
	s.begin(multiplying)
	be := &reportingBackend{Backend: cmp.Or[minplus.Backend](s.opts.Backend, s.cpu), progress: s.advance}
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
