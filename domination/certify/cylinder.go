package certify

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/tropical/tropical/domination/internal/proof"
	"github.com/tropical/tropical/minplus"
)

// seeds tries every length of row and every reach, and returns the cheapest seeds for a cylinder or grid,
// with their bounds.
func (s *search) seeds(ctx context.Context, graph proof.Graph, residue int) (best []proof.Seed, upper []proof.Bounds, err error) {
	for _, r := range s.rowSearches(graph, residue) {
		seeds, err := r.findSeeds(ctx, s.Beam)
		if err != nil {
			return nil, nil, err
		}
		if seeds == nil {
			continue
		}
		lengthenRows(seeds, s.From)
		list, err := proof.CheckSeeds(s.rule, graph, seeds)
		if err != nil {
			return nil, nil, err
		}
		s.logf(residue, "seeds on a ring of %d, with turns up to %d: at most %v", r.length, slices.Max(r.turns()), meanUpper(list))
		if best == nil || meanUpper(list).at(tall) < meanUpper(upper).at(tall)-tolerance*large {
			best, upper = seeds, list
		}
	}
	if best == nil {
		return nil, nil, s.errNoSeed(residue)
	}
	return best, upper, nil
}

func (s *search) errNoSeed(residue int) error {
	return fmt.Errorf("no seed was found for n ≡ %d (mod %d); a longer ring, a wider beam or another modulus may give one", residue, s.Modulus)
}

// cylinderParts returns a part for each residue of n.
func (s *search) cylinderParts(ctx context.Context) ([]proof.Certificate, error) {
	parts := make([]proof.Certificate, len(s.Residues))
	for i, residue := range s.Residues {
		var err error
		if parts[i], _, err = s.cylinderPart(ctx, residue); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

// cylinderPart returns the certificate for cylinders and one residue of n, with its bounds.
func (s *search) cylinderPart(ctx context.Context, residue int) (proof.Certificate, []proof.Bounds, error) {
	seeds, upper, err := s.seeds(ctx, proof.Cylinder, residue)
	if err != nil {
		return proof.Certificate{}, nil, err
	}
	part, err := s.findWeights(ctx, seeds, upper)
	if err != nil {
		return proof.Certificate{}, nil, err
	}
	list, err := proof.Check(ctx, s.rule, part, proof.Resources{CPU: s.CPU})
	return part, list, err
}

// lengthenRows adds repeats to the fixed part of every row, until that has at least the given length.
func lengthenRows(seeds []proof.Seed, length int) {
	for _, seed := range seeds {
		for _, rows := range [][]proof.Row{seed.Top, seed.Middle, seed.Slant, seed.Bottom} {
			for i := range rows {
				for len(rows[i].Lead)+len(rows[i].Rest) < length {
					rows[i].Rest = rows[i].Repeat + rows[i].Rest
				}
			}
		}
	}
}

// findWeights completes a certificate with the lowest strips that meet its upper bound
// or, failing that, with the best within the limits. The inner strip grows until the
// bounds gain the same from each further row, and then the border strip grows.
func (s *search) findWeights(ctx context.Context, seeds []proof.Seed, upper []proof.Bounds) (proof.Certificate, error) {
	const medium, long = 25, 75 // columns more than the least
	w := &weightSearch{cpu: s.CPU}
	for _, more := range []int{0, medium, long} {
		w.lengths = append(w.lengths, upper[0].N.Min+more/s.Modulus*s.Modulus)
	}
	bound := func(half []int) bilinear {
		lower := w.bound(half)
		lower.mn += float64(s.least)
		return lower
	}
	meets := func(half []int) bool {
		return !slices.ContainsFunc(upper, func(b proof.Bounds) bool { return !bound(half).meets(approximate(b.Upper)) })
	}
	best, bestBound, maxStates := proof.Certificate{Seeds: seeds}, math.Inf(-1), s.States
	for heights := [2]int{1, 1}; heights[border] <= proof.MaxHeight; {
		err := w.resize(ctx, s.Table, heights, maxStates)
		if errors.Is(err, minplus.ErrMemory) && best.Inner != nil {
			break
		}
		if err != nil {
			return best, fmt.Errorf("a strip of %d rows: %w", heights[border], err)
		}
		states := w.strips[border].States[0]
		half, err := w.find(ctx, meets)
		if err != nil {
			return best, err
		}
		lower := bound(half)
		s.logf(upper[0].N.Residue(), "strips of %d and %d rows (%d states), weights %v: at least %v", heights[inner], heights[border], states, w.weights(inner, half), lower)
		if lower.at(large) > bestBound+tolerance*large {
			best.Inner, best.Border, bestBound = w.weights(inner, half), w.weights(border, half), lower.at(large)
		}
		if meets(half) {
			break
		}
		switch {
		case lower.growsLike(meanUpper(upper)):
			heights[border]++
		case heights[inner] < s.Inner:
			heights[inner]++
			heights[border] = max(heights[border], heights[inner])
		default: // the bounds cannot meet, so a slow check would gain little
			heights[border]++
			maxStates = max(1, s.States/6)
		}
	}
	return best, nil
}

// bilinear is a bound in floating point, which is enough to steer a search.
type bilinear struct{ mn, m, n, constant float64 }

func approximate(f proof.Form) bilinear {
	return bilinear{toFloat(f.MN), toFloat(f.M), toFloat(f.N), toFloat(f.Constant)}
}

func toFloat(x *big.Rat) float64 {
	nearest, _ := x.Float64()
	return nearest
}

// meanUpper averages an upper bound over the residues of m.
func meanUpper(list []proof.Bounds) (mean bilinear) {
	count := float64(len(list))
	for _, b := range list {
		f := approximate(b.Upper)
		mean = bilinear{mean.mn + f.mn/count, mean.m + f.m/count, mean.n + f.n/count, mean.constant + f.constant/count}
	}
	return mean
}

// at returns the value for m = n = size.
func (f bilinear) at(size float64) float64 { return (f.mn*size+f.m+f.n)*size + f.constant }

// growsLike reports whether a further row adds the same to two bounds.
func (f bilinear) growsLike(g bilinear) bool {
	return math.Abs(f.mn-g.mn) < tolerance && math.Abs(f.m-g.m) < tolerance
}

// meets reports whether a lower bound, rounded up, is an upper bound.
func (f bilinear) meets(upper bilinear) bool {
	return f.growsLike(upper) && math.Abs(f.n-upper.n) < tolerance && upper.constant-f.constant < 1-tolerance
}

func (f bilinear) String() string {
	return fmt.Sprintf("%.4f·mn %+.4f·m %+.4f·n %+.4f", f.mn, f.m, f.n, f.constant)
}
