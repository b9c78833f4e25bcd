package domination

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus"
)

// densePathCosts is [solver.pathCosts] with products of the dense matrix.
//
// It cannot use walk.FindRepeat, which steps its own vectors through sparse factors on the CPU, whereas
// these products must go to the caller's backend. Nor does it need a search that saves memory: the vectors
// are small beside the matrix, so it simply keeps them all in a map.
func (s *solver) densePathCosts(last int64) (*minplus.Period, error) {
	matrix, err := s.matrix()
	if err != nil {
		return nil, err
	}
	vector := minplus.New(int(s.space.Count()), 1)
	for state := range s.space.Finished() {
		vector.Set(state, 0, 0)
	}
	s.begin(followingColumns)
	costs, seen, levels := &minplus.Period{}, map[string]int{}, []int64{0}
	// Invariant: vector k of the orbit is vector plus levels[k], and the least finite entry of vector is 0.
	for k := 0; ; k++ {
		key, _ := binary.Append(nil, binary.LittleEndian, vector.Raw().Data) // a slice of int16 cannot fail
		if earlier, ok := seen[string(key)]; ok {
			costs.N0, costs.A, costs.B = earlier, k-earlier, levels[k]-levels[earlier]
			return costs, nil
		}
		if k > 0 { // as for a matrix, N0 is at least 1
			seen[string(key)] = k
		}
		cost := minplus.Inf64
		if entry := vector.At(s.space.Blank(), 0); entry != minplus.Inf {
			cost = levels[k] + int64(entry)
		}
		if costs.Traces = append(costs.Traces, cost); int64(k) == last {
			return costs, nil
		}
		if k == maxPower {
			return nil, fmt.Errorf("%w up to %d columns", minplus.ErrNoPeriod, maxPower)
		}
		s.advance(k, expectedSteps(last))
		var least int16
		if vector, least, err = s.denseStep(matrix, vector); err != nil {
			return nil, err
		}
		levels = append(levels, levels[k]+int64(least))
	}
}

// denseStep computes matrix ⊗ vector. It returns the least entry, and the product with that
// subtracted. If all entries are Inf, the least is taken as 0.
func (s *solver) denseStep(matrix, vector *minplus.Matrix) (next *minplus.Matrix, least int16, err error) {
	next = minplus.New(vector.Dims())
	if err = minplus.MulInto(s.ctx, s.opts.Backend, next, matrix, vector); err == nil {
		if least = slices.Min(next.Raw().Data); least == minplus.Inf {
			least = 0
		}
		next, err = minplus.Scale(-least, next)
	}
	if errors.Is(err, minplus.ErrOverflow) {
		err = fmt.Errorf("%w before the costs from two states are too far apart for 16 bits", minplus.ErrNoPeriod)
	}
	return next, least, err
}
