package certify

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/tropical/tropical/domination/internal/proof"
)

// A seed for tori is made of loops: blocks of rows that lead from one frontier back to the
// same. Those can follow each other in any order. The search tries many combinations, and
// keeps a few that between them are the best on a sample of tori.

// torusSeed is a seed with one of the bounds that it proves.
type torusSeed struct {
	proof.Seed
	proof.Bounds
	leastPerRow proof.Line // the lower bound that the inner strip will give
	part        int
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
		for r := range s.rings(proof.Torus, residue) {
			seeds, err := r.torusSeeds(ctx, s.Beam)
			if err != nil {
				return nil, err
			}
			widen(seeds, s.From)
			for _, seed := range seeds {
				if err := ctx.Err(); err != nil {
					return nil, err
				}
				list, _ := proof.CheckSeeds(s.rule, proof.Torus, []proof.Seed{seed}) // many do not close up
				for _, b := range list {
					candidates = append(candidates, torusSeed{seed, b, bounds[0].Lower.PerRow, i})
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

// block is the size of a loop, and the sum of its turns.
type block struct{ height, turn int }

// torusSeeds returns the cheapest seed that it finds for each combination of blocks.
func (r *ring) torusSeeds(ctx context.Context, width int) ([]proof.Seed, error) {
	const mostAnchors = 100
	onCylinder := *r
	onCylinder.graph = proof.Cylinder
	tops, err := onCylinder.tops(ctx, width)
	if err != nil {
		return nil, err
	}
	// A combination is the top, the middle and the slant. The zero block is no rows.
	type loopsByBlock = map[block]*partial
	best := map[[3]block]loopsByBlock{}
	cost := func(combination [3]block, loops loopsByBlock) int {
		return loops[combination[0]].cost + tall*(loops[combination[1]].cost+loops[combination[2]].cost)
	}
	anchors := r.anchors(tops[maxEnd])
	for _, anchor := range anchors[:min(len(anchors), mostAnchors)] {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		loops := r.turningLoops(anchor)
		for _, c := range r.combinations(slices.Collect(maps.Keys(loops))) {
			if best[c] == nil || cost(c, loops) < cost(c, best[c]) {
				best[c] = loops
			}
		}
	}
	var seeds []proof.Seed
	for _, c := range slices.SortedFunc(maps.Keys(best), compareCombinations) {
		rows := func(i int) []proof.Row { return append([]proof.Row{}, r.rows(best[c][c[i]])...) }
		seeds = append(seeds, proof.Seed{Top: rows(0), Middle: rows(1), Slant: rows(2), Bottom: []proof.Row{}})
	}
	return seeds, nil
}

// compareCombinations puts first those without a slant, which serve the most tori, and
// then those with the fewest rows.
func compareCombinations(a, b [3]block) int {
	key := func(c [3]block) []int {
		return []int{min(1, c[2].height), c[0].height + c[1].height + c[2].height, c[0].height, c[1].height, c[0].turn, c[1].turn, c[2].turn}
	}
	return slices.Compare(key(a), key(b))
}

// turningLoops returns the cheapest loop that it finds at a frontier, for each block.
func (r *ring) turningLoops(anchor frontier) map[block]*partial {
	const width = 200
	labellings := []partial{{frontier: anchor}}
	loops := map[block]*partial{{}: &labellings[0]}
	for height := 1; height <= min(maxMiddle, 2*r.modulus); height++ {
		labellings = r.nextRow(labellings, width)
		for i, p := range labellings {
			if p.kind == anchor.kind && p.accepts == anchor.accepts {
				loops[block{height, int(p.drift)}] = &labellings[i]
			}
		}
	}
	return loops
}

// combinations lists the tops, middles and slants that might close up. Only the top may
// be taller than the modulus.
func (r *ring) combinations(blocks []block) (list [][3]block) {
	for _, middle := range blocks {
		for _, slant := range blocks {
			if middle.height == 0 || max(middle.height, slant.height) > r.modulus {
				continue
			}
			// The slant must turn faster than the middle, by a determinant that divides the modulus.
			determinant := middle.height*slant.turn - slant.height*middle.turn
			winds := determinant > 0 && r.modulus%determinant == 0 && slant.turn > 0
			for _, top := range blocks {
				if isStraight := slant.height == 0 && middle.turn == 0 && top.turn == 0; isStraight || winds {
					list = append(list, [3]block{top, middle, slant})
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
	case max(a.upper-b.upper, b.upper-a.upper) > apart:
		return cmp.Compare(a.upper, b.upper)
	case max(a.lower-b.lower, b.lower-a.lower) > apart:
		return cmp.Compare(b.lower, a.lower)
	}
	return 0
}

// chooseSeeds returns a few candidates, among which is a best one for each torus of a
// sample. It takes them greedily: each time, the one that serves the most further tori.
func (s *search) chooseSeeds(ctx context.Context, candidates []torusSeed) (chosen []torusSeed, err error) {
	var winners [][]int // for each torus that is not served yet, the best candidates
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
			upper, _ := c.Upper.At(m, n).Float64()
			perRow, _ := c.leastPerRow.At(n).Float64()
			own := score{upper, perRow * float64(m)}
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
