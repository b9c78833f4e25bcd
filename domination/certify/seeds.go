package certify

// This file finds seeds for cylinders and grids. A seed is a top, a middle that can be repeated, and a
// bottom. A beam search gives many good tops. A frontier that the best of them pass through is called an
// anchor. A middle is a loop: some rows that lead from an anchor back to the same anchor. A bottom is
// another top, upside down, whose last row fits below the anchor.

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

// candidate is a seed. Its bottom is stored upside down.
type candidate struct {
	top, middle, bottom *labelling
	turn                int // of the bottom's first row
}

func (c candidate) height() int { return c.top.height + c.bottom.height }

// costAt returns the cost when the seed is stretched to m rows.
func (c candidate) costAt(m int) int {
	return c.top.cost + c.bottom.cost + (m-c.height())/c.middle.height*c.middle.cost
}

// tall is the height at which seeds are compared.
const tall = 100000

// tops returns, by height, the most promising labellings of the first rows.
func (r *rowSearch) tops(ctx context.Context, width int) ([][]labelling, error) {
	tops := [][]labelling{{r.blank()}}
	for range maxEnd {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		tops = append(tops, r.nextRow(tops[len(tops)-1], width))
	}
	return tops, nil
}

// findSeeds returns a seed for each residue of m, or nil if it finds none.
func (r *rowSearch) findSeeds(ctx context.Context, width int) ([]proof.Seed, error) {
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
func (r *rowSearch) anchors(labellings []labelling) (anchors []frontier) {
	// The latest rows may only have postponed their costs, so the anchors lie higher.
	const lowest, highest = maxEnd - 2, maxEnd - 5
	labellings = slices.Clone(labellings)
	slices.SortStableFunc(labellings, func(a, b labelling) int { return r.priority(&a, r.length-1) - r.priority(&b, r.length-1) })
	for i := range labellings {
		for p := &labellings[i]; p.height >= highest; p = p.above {
			if p.height <= lowest && len(anchors) < maxAnchors && !slices.Contains(anchors, p.frontier) {
				anchors = append(anchors, p.frontier)
			}
		}
	}
	return anchors
}

// cheapestLoops returns the loops that have the least average cost per row, in a group for each anchor.
func (r *rowSearch) cheapestLoops(anchors []frontier) (groups [][]*labelling) {
	byMean := func(a, b *labelling) int { return a.cost*b.height - b.cost*a.height }
	for _, anchor := range anchors {
		loops := r.loops(anchor, maxMiddle, loopBeam)
		if loops == nil {
			continue
		}
		cheapest := slices.MinFunc(loops, byMean)
		if groups != nil && byMean(cheapest, groups[0][0]) < 0 {
			groups = nil
		}
		if groups == nil || byMean(cheapest, groups[0][0]) == 0 {
			groups = append(groups, slices.DeleteFunc(loops, func(loop *labelling) bool { return byMean(loop, cheapest) > 0 }))
		}
	}
	return groups
}

// candidates lists the seeds with one of some middles, which all have one anchor.
func (r *rowSearch) candidates(middles []*labelling, tops [][]labelling) (list []candidate) {
	anchor := middles[0].frontier
	var above []*labelling
	var below []candidate
	for _, ofOneHeight := range tops[1:] {
		var cheapest candidate
		for i := range ofOneHeight {
			p := &ofOneHeight[i]
			if p.frontier == anchor {
				above = append(above, p)
			}
			for _, turn := range r.turns() {
				if (cheapest.bottom == nil || p.cost < cheapest.bottom.cost) && r.fit(&anchor, &p.frontier, turn) {
					cheapest = candidate{bottom: p, turn: turn}
				}
			}
		}
		if cheapest.bottom != nil {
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
func (r *rowSearch) fit(upper, lower *frontier, turn int) bool {
	for place := range r.length {
		over := (place + turn + r.length) % r.length
		if upper.accepts[over]>>lower.kind[place]&1 == 0 || lower.accepts[place]>>upper.kind[over]&1 == 0 {
			return false
		}
	}
	return true
}

// loops returns cheap ways from a frontier back to it, with up to maxHeight rows, from a beam of
// the given width. There is at most one for each height and, on a torus, each total turn.
func (r *rowSearch) loops(anchor frontier, maxHeight, width int) (loops []*labelling) {
	labellings := []labelling{{frontier: anchor}}
	for range maxHeight {
		labellings = r.nextRow(labellings, width)
		for i, p := range labellings {
			if p.kind == anchor.kind && p.accepts == anchor.accepts {
				loops = append(loops, &labellings[i])
			}
		}
	}
	return loops
}

func (r *rowSearch) seed(c *candidate) proof.Seed {
	bottom := r.rows(c.bottom)
	slices.Reverse(bottom)
	// A turn is stored in the lower of two rows. Upside down, that is the other row, and the sign changes.
	turn := c.turn
	for i := range bottom {
		bottom[i].Turn, turn = turn, -bottom[i].Turn
	}
	return proof.Seed{Top: r.rows(c.top), Middle: r.rows(c.middle), Bottom: bottom}
}
