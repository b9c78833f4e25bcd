package domination

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus"
)

var errTooFarApart = fmt.Errorf("%w before the costs from two states are too far apart for 16 bits", minplus.ErrNoPeriod)

// densePathCosts is [solver.pathCosts] with products of the dense matrix. Its vectors are
// small beside the matrix, so it remembers them all.
func (s *solver) densePathCosts(last int64) (*minplus.Period, error) {
	matrix, err := s.matrix()
	if err != nil {
		return nil, err
	}
	entries := slices.Repeat([]int16{minplus.Inf}, int(s.space.Count()))
	for state := range s.space.Finished() {
		entries[state] = 0
	}
	s.begin(followingColumns)
	type sighting struct {
		k     int
		level int64
	}
	costs, seen, level := &minplus.Period{}, map[string]sighting{}, int64(0)
	// Invariant: vector k is entries plus level, and the least finite entry is 0.
	for k := 0; ; k++ {
		key, _ := binary.Append(nil, binary.LittleEndian, entries) // a slice of int16 cannot fail
		if earlier, ok := seen[string(key)]; ok {
			costs.N0, costs.A, costs.B = earlier.k, k-earlier.k, level-earlier.level
			return costs, nil
		}
		if k > 0 { // as for a matrix, N0 is at least 1
			seen[string(key)] = sighting{k, level}
		}
		cost := minplus.Inf64
		if entry := entries[s.space.Blank()]; entry != minplus.Inf {
			cost = level + int64(entry)
		}
		if costs.Traces = append(costs.Traces, cost); int64(k) == last {
			return costs, nil
		}
		if k == maxPower {
			return nil, fmt.Errorf("%w up to %d columns", minplus.ErrNoPeriod, maxPower)
		}
		s.advance(k, expectedSteps(last))
		var least int16
		if entries, least, err = s.denseStep(matrix, entries); err != nil {
			return nil, err
		}
		level += int64(least)
	}
}

// denseStep returns matrix ⊗ vector as its least entry, and the entries less that. If all
// are Inf, the least is taken as 0.
func (s *solver) denseStep(matrix *minplus.Matrix, vector []int16) (entries []int16, least int16, err error) {
	column, _ := minplus.FromSlice(len(vector), 1, vector) // the shape always fits
	product := minplus.New(column.Dims())
	if err = minplus.MulInto(s.ctx, s.opts.Backend, product, matrix, column); errors.Is(err, minplus.ErrOverflow) {
		err = errTooFarApart
	}
	if err != nil {
		return nil, 0, err
	}
	entries = product.Raw().Data
	if least = slices.Min(entries); least == minplus.Inf {
		return entries, 0, nil
	}
	for i, entry := range entries {
		if entry == minplus.Inf {
			continue
		}
		if int(entry)-int(least) >= int(minplus.Inf) {
			return nil, 0, errTooFarApart
		}
		entries[i] -= least
	}
	return entries, least, nil
}
