package certify

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/tropical/tropical/domination/internal/proof"
)

// This file finds seeds for tori. Their top, middle and slant are all loops: blocks of rows that lead
// from one frontier, the anchor, back to the same frontier. So they can follow each other in any order,
// and the last row fits above the first. The search tries many combinations of loops, and keeps a few
// that together are the best on a sample of tori.

// torusSeed is a seed with one of the bounds that it proves.
type torusSeed struct {
	proof.Seed
	proof.Bounds
	lower proof.Form // the lower bound that the inner strip will give
	part  int        // an index into the residues
}

// torusParts returns a part for each residue of n that needs one. Its weights are those
// of the inner strip for cylinders.
func (s *search) torusParts(ctx context.Context) ([]proof.Certificate, error) {
	var parts []proof.Certificate
	var candidates []torusSeed
	for i, residue := range s.Residues {
		cylinder, bounds, err := s.cylinderPart(ctx, residue)
		if err != nil {
			return nil, err
		}
		parts = append(parts, proof.Certificate{Graph: proof.Torus, Inner: cylinder.Inner})
		lower := proof.NewForm(0, 0, 0, 0, 1) // a torus has no border strips
		lower.MN, lower.M = bounds[0].Lower.MN, bounds[0].Lower.M
		for _, r := range s.rowSearches(proof.Torus, residue) {
			seeds, err := r.torusSeeds(ctx, s.Beam)
			if err != nil {
				return nil, err
			}
			lengthenRows(seeds, s.From)
			for _, seed := range seeds {
				if err := ctx.Err(); err != nil {
					return nil, err
				}
				list, _ := proof.CheckSeeds(s.rule, proof.Torus, []proof.Seed{seed}) // many do not close up
				for _, b := range list {
					candidates = append(candidates, torusSeed{seed, b, lower, i})
				}
			}
			s.logf(residue, "%d seeds for tori on a ring of %d, with turns up to %d", len(seeds), r.length, r.reach)
		}
	}
	chosen, err := s.chooseSeeds(ctx, candidates)
	if err != nil {
		return nil, err
	}
	for _, c := range chosen {
		parts[c.part].Seeds = append(parts[c.part].Seeds, c.Seed)
	}
	if parts = slices.DeleteFunc(parts, func(p proof.Certificate) bool { return p.Seeds == nil }); len(parts) == 0 {
		return nil, s.errNoSeed(s.Residues[0])
	}
	return parts, nil
}

// combination is the loops of a seed. A loop of height 0 stands for a block that is absent.
type combination struct{ top, middle, slant *labelling }

// cost is dominated by the blocks that are repeated.
func (c combination) cost() int { return c.top.cost + tall*(c.middle.cost+c.slant.cost) }

// shape identifies the heights and the total turns of the three loops. In lexicographic order, shapes without
// a slant come first, since they cover the most tori, and then those with the fewest rows.
func (c combination) shape() [7]int {
	return [7]int{
		min(1, c.slant.height), c.top.height + c.middle.height + c.slant.height, c.top.height, c.middle.height,
		int(c.top.totalTurn), int(c.middle.totalTurn), int(c.slant.totalTurn),
	}
}

// torusSeeds returns the cheapest seed that it finds for each shape of combination.
func (r *rowSearch) torusSeeds(ctx context.Context, width int) ([]proof.Seed, error) {
	const maxTorusAnchors, torusLoopBeam = 100, 200
	onCylinder := *r
	onCylinder.graph = proof.Cylinder
	tops, err := onCylinder.tops(ctx, width)
	if err != nil {
		return nil, err
	}
	best, anchors := map[[7]int]combination{}, r.anchors(tops[maxEnd])
	for _, anchor := range anchors[:min(len(anchors), maxTorusAnchors)] {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		loops := r.loops(anchor, min(maxMiddle, 2*r.modulus), torusLoopBeam)
		for _, c := range r.combinations(append(loops, &labelling{})) {
			if old, known := best[c.shape()]; !known || c.cost() < old.cost() {
				best[c.shape()] = c
			}
		}
	}
	var seeds []proof.Seed
	for _, shape := range slices.SortedFunc(maps.Keys(best), func(a, b [7]int) int { return slices.Compare(a[:], b[:]) }) {
		c := best[shape]
		seeds = append(seeds, proof.Seed{Top: r.rows(c.top), Middle: r.rows(c.middle), Slant: r.rows(c.slant), Bottom: []proof.Row{}})
	}
	return seeds, nil
}

// combinations lists those whose turns might add up to a multiple of n, as a torus requires. Only the
// top may be taller than the modulus.
func (r *rowSearch) combinations(loops []*labelling) (list []combination) {
	for _, middle := range loops {
		for _, slant := range loops {
			if middle.height == 0 || max(middle.height, slant.height) > r.modulus {
				continue
			}
			// The slant must turn faster than the middle, by a determinant that divides the modulus.
			determinant := middle.height*int(slant.totalTurn) - slant.height*int(middle.totalTurn)
			winds := determinant > 0 && r.modulus%determinant == 0 && slant.totalTurn > 0
			for _, top := range loops {
				if isStraight := slant.height == 0 && middle.totalTurn == 0 && top.totalTurn == 0; isStraight || winds {
					list = append(list, combination{top, middle, slant})
				}
			}
		}
	}
	return list
}

// score ranks a seed on one torus: first by its cost, and then by the lower bound that goes with it.
type score struct{ upper, lower float64 }

func (a score) compare(b score) int {
	const apart = 1e-3 // far below any real difference, and far above the rounding
	switch {
	case math.Abs(a.upper-b.upper) > apart:
		return cmp.Compare(a.upper, b.upper)
	case math.Abs(a.lower-b.lower) > apart:
		return cmp.Compare(b.lower, a.lower)
	}
	return 0
}

// chooseSeeds returns a few candidates, among which is a best one for each torus of a
// sample. It takes them greedily: each time, the one that is best on the most remaining tori.
func (s *search) chooseSeeds(ctx context.Context, candidates []torusSeed) (chosen []torusSeed, err error) {
	var winners [][]int // for each remaining torus, the best candidates
	first := max(12*s.Modulus, s.From)
	for short := first; short < first+s.Modulus; short++ {
		for long := short; long <= 3*short; long++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if best := bestFor(candidates, int64(short), int64(long)); best != nil {
				winners = append(winners, best)
			}
		}
	}
	for len(winners) > 0 {
		wins := make([]int, len(candidates))
		for _, i := range slices.Concat(winners...) {
			wins[i]++
		}
		next := slices.Index(wins, slices.Max(wins))
		chosen = append(chosen, candidates[next])
		winners = slices.DeleteFunc(winners, func(best []int) bool { return slices.Contains(best, next) })
	}
	return chosen, nil
}

// bestFor returns the indices of the candidates that score best on a torus, either way round.
func bestFor(candidates []torusSeed, short, long int64) (best []int) {
	var bestScore score
	for i, c := range candidates {
		for _, size := range [][2]int64{{short, long}, {long, short}} {
			m, n := size[0], size[1]
			if !c.Covers(m, n) {
				continue
			}
			own := score{toFloat(c.Upper.At(m, n)), toFloat(c.lower.At(m, n))}
			if best == nil || own.compare(bestScore) < 0 {
				best, bestScore = nil, own
			}
			if own.compare(bestScore) == 0 && !slices.Contains(best, i) {
				best = append(best, i)
			}
		}
	}
	return best
}
