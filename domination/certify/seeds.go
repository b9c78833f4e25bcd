package certify

import (
	"cmp"
	"context"
	"slices"

	"github.com/tropical/tropical/domination/internal/proof"
)

const (
	// maxEnd is the most rows in the top or bottom of a seed, and maxMiddle in its middle.
	maxEnd, maxMiddle = 16, 10
	// maxAnchors is how many frontiers are tried as the place for the middle.
	maxAnchors = 600
	// loopBeam is the width of the beam that looks for a middle.
	loopBeam = 40
)

// candidate is a seed: a top, a middle that ends in the frontier at which it
// begins, and a bottom, which is another top upside down.
type candidate struct {
	top, middle, bottom end
	turn                int // of the bottom's first row
}

// end is a labelling of some rows.
type end struct {
	*partial
	height int
}

func (c candidate) height() int { return c.top.height + c.bottom.height }

// costAt returns the cost when the seed is stretched to m rows.
func (c candidate) costAt(m int) int {
	return c.top.cost + c.bottom.cost + (m-c.height())/c.middle.height*c.middle.cost
}

// tall is the height at which seeds are compared.
const tall = 100000

// tops returns, by height, the most promising labellings of the first rows.
func (r *ring) tops(ctx context.Context, width int) ([][]partial, error) {
	tops := [][]partial{{r.blank()}}
	for range maxEnd {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		tops = append(tops, r.nextRow(tops[len(tops)-1], width))
	}
	return tops, nil
}

// findSeeds returns a seed for each residue of m, or nil if it finds none.
func (r *ring) findSeeds(ctx context.Context, width int) ([]proof.Seed, error) {
	tops, err := r.tops(ctx, width)
	if err != nil {
		return nil, err
	}
	var best [maxMiddle + 1][maxMiddle]*candidate // by the middle's height, and m modulo that
	for _, middles := range r.cheapestLoops(r.anchors(tops[maxEnd])) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, c := range r.candidates(middles, tops) {
			period := c.middle.height
			old, m := &best[period][c.height()%period], c.height()+tall*period
			if *old == nil || cmp.Or(c.costAt(m)-(*old).costAt(m), c.height()-(*old).height()) < 0 {
				*old = &c
			}
		}
	}
	var chosen []*candidate
	for period := 1; period <= maxMiddle; period++ {
		family := best[period][:period]
		// The rows and columns of a grid repeat alike, so that one frame serves both.
		usable := !slices.Contains(family, nil) && (r.graph != proof.Grid || period == r.modulus)
		if usable && (chosen == nil || cheaper(family, chosen)) {
			chosen = family
		}
	}
	var seeds []proof.Seed
	for _, c := range chosen {
		seeds = append(seeds, r.seed(c))
	}
	return seeds, nil
}

// cheaper compares two families of seeds over a whole number of periods of both.
func cheaper(a, b []*candidate) bool {
	difference := 0
	for m := tall; m < tall+len(a)*len(b); m++ {
		difference += a[m%len(a)].costAt(m) - b[m%len(b)].costAt(m)
	}
	return difference < 0
}

// anchors returns frontiers through which the most promising labellings have
// come. Those well inside them are likely to lie on a cheapest middle.
func (r *ring) anchors(labellings []partial) (anchors []frontier) {
	// The latest rows may only have postponed their costs, so the anchors lie higher.
	const lowest, highest = maxEnd - 2, maxEnd - 5
	labellings = slices.Clone(labellings)
	slices.SortStableFunc(labellings, func(a, b partial) int { return r.outlook(&a, r.length-1) - r.outlook(&b, r.length-1) })
	for i := range labellings {
		for height, p := maxEnd, &labellings[i]; height >= highest; height, p = height-1, p.above {
			if height <= lowest && len(anchors) < maxAnchors && !slices.Contains(anchors, p.frontier) {
				anchors = append(anchors, p.frontier)
			}
		}
	}
	return anchors
}

// cheapestLoops returns the loops of the least cost for each row, anchor by anchor.
func (r *ring) cheapestLoops(anchors []frontier) (groups [][]end) {
	byMean := func(a, b end) int { return a.cost*b.height - b.cost*a.height }
	for _, anchor := range anchors {
		loops := r.loops(anchor)
		if loops == nil {
			continue
		}
		cheapest := slices.MinFunc(loops, byMean)
		if groups != nil && byMean(cheapest, groups[0][0]) < 0 {
			groups = nil
		}
		if groups == nil || byMean(cheapest, groups[0][0]) == 0 {
			groups = append(groups, slices.DeleteFunc(loops, func(loop end) bool { return byMean(loop, cheapest) > 0 }))
		}
	}
	return groups
}

// candidates lists the seeds with one of some middles, which all have one anchor.
func (r *ring) candidates(middles []end, tops [][]partial) (list []candidate) {
	anchor := middles[0].frontier
	var above []end
	var below []candidate
	for height := 1; height < len(tops); height++ {
		var cheapest candidate
		for i := range tops[height] {
			p := &tops[height][i]
			if p.frontier == anchor {
				above = append(above, end{p, height})
			}
			for _, turn := range r.turns() {
				if (cheapest.bottom.partial == nil || p.cost < cheapest.bottom.cost) && r.fit(&anchor, &p.frontier, turn) {
					cheapest = candidate{bottom: end{p, height}, turn: turn}
				}
			}
		}
		if cheapest.bottom.partial != nil {
			below = append(below, cheapest)
		}
	}
	for _, middle := range middles {
		for _, top := range above {
			for _, c := range below {
				list = append(list, candidate{top, middle, c.bottom, c.turn})
			}
		}
	}
	return list
}

// fit reports whether the latest rows of two labellings may face each other,
// when the lower starts turn columns to the right of the upper.
func (r *ring) fit(upper, lower *frontier, turn int) bool {
	for place := range r.length {
		over := (place + turn + r.length) % r.length
		if upper.accepts[over]>>lower.kind[place]&1 == 0 || lower.accepts[place]>>upper.kind[over]&1 == 0 {
			return false
		}
	}
	return true
}

// loops returns cheap ways from a frontier back to it, at most one of each height.
func (r *ring) loops(f frontier) (loops []end) {
	labellings := []partial{{frontier: f}}
	for height := 1; height <= maxMiddle; height++ {
		labellings = r.nextRow(labellings, loopBeam)
		if i := slices.IndexFunc(labellings, func(p partial) bool { return p.frontier == f }); i >= 0 {
			loops = append(loops, end{&labellings[i], height})
		}
	}
	return loops
}

func (r *ring) seed(c *candidate) proof.Seed {
	bottom := r.rows(c.bottom.partial)
	slices.Reverse(bottom)
	// Upside down, the turn between two rows changes its sign and its owner.
	turn := c.turn
	for i := range bottom {
		bottom[i].Turn, turn = turn, -bottom[i].Turn
	}
	return proof.Seed{Top: r.rows(c.top.partial), Middle: r.rows(c.middle.partial), Bottom: bottom}
}
