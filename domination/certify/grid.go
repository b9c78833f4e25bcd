package certify

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tropical/tropical/domination/internal/proof"
	"github.com/tropical/tropical/minplus"
)

// gridParts returns one part, with the seeds for every residue and the lowest frame that
// meets their bounds. If none does within the limits, it takes the best.
func (s *search) gridParts(ctx context.Context) ([]proof.Certificate, error) {
	best := proof.Certificate{Graph: proof.Grid}
	for _, residue := range s.Residues {
		seeds, _, err := s.seeds(ctx, proof.Grid, residue)
		if err != nil {
			return nil, err
		}
		best.Seeds = append(best.Seeds, seeds...)
	}
	frame, leastGap := s.pricedFrame(), math.Inf(1)
	for frame.Height = 2; frame.Height <= proof.MaxHeight; frame.Height++ {
		// A period of 1 is quicker to check, and enough for some rules.
		for _, frame.Period = range slices.Compact([]int{1, s.Modulus}) {
			trial := proof.Certificate{Graph: proof.Grid, Frame: new(frame), Seeds: best.Seeds}
			list, err := proof.Check(ctx, s.rule, trial, proof.Resources{CPU: s.CPU, States: s.States})
			if errors.Is(err, minplus.ErrMemory) && best.Frame != nil {
				return []proof.Certificate{best}, nil
			}
			if err != nil {
				return nil, fmt.Errorf("a frame of height %d: %w", frame.Height, err)
			}
			gap := meanGap(list)
			s.Log(fmt.Sprintf("a frame of height %d and period %d: the bounds for m and n near %d are %.2f apart", frame.Height, frame.Period, large, gap))
			if gap < leastGap {
				best, leastGap = trial, gap
			}
			if !slices.ContainsFunc(list, func(b proof.Bounds) bool { return !b.Exact() }) {
				return []proof.Certificate{trial}, nil
			}
		}
	}
	return []proof.Certificate{best}, nil
}

// pricedFrame returns a frame without a size. It has the prices by which the search for
// seeds ranks labellings, and the scale at which they give the best bound for each vertex.
func (s *search) pricedFrame() (best proof.Frame) {
	const maxScale = 20
	prices, bestBound := s.prices[:len(s.Costs)], math.Inf(-1)
	for scale := 1; scale <= maxScale; scale++ {
		frame := proof.Frame{Scale: scale, Prices: prices}
		charge, _ := frame.LeastCharge(s.Table)
		if bound := float64(charge) / float64(scale); bound > bestBound {
			best, bestBound = frame, bound
		}
	}
	return best
}

// meanGap averages the distance between some bounds, each on a large graph that it covers.
func meanGap(list []proof.Bounds) (mean float64) {
	for _, b := range list {
		lower, upper := b.At(int64(b.M.Min+large/b.M.Step*b.M.Step), int64(b.N.Min+large/b.N.Step*b.N.Step))
		mean += float64(upper.Int64()-lower.Int64()) / float64(len(list))
	}
	return mean
}
