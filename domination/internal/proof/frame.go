package proof

// This file proves lower bounds for grids of m rows and n columns, by a discharging argument.
//
// Each vertex has a label, and each label has a cost. A certificate adds a price for each label,
// and a scale. The charge of a vertex is
//
//	scale·(its cost) + Σ over its neighbours of (the neighbour's price − its own price).
//
// The prices cancel along each edge, so the charges of all vertices add up to the scale times the
// cost of the labelling. Hence a lower bound on the total charge is one on the cost. That is so for any
// prices; good ones spread the cost evenly. For plain domination, take a scale of 5, a price of 1 for
// a member of the set, and 0 for other vertices. The charge of a vertex with four neighbours is then the
// number of times that it is dominated, which is at least 1.
//
// The grid is split into two parts, which are bounded separately:
//
//	+--------+---------------+--------+
//	| corner |     side      | corner |    The frame is the vertices within h of the
//	+--------+---------------+--------+    edge, where h is called its height. It has
//	|  side  |   interior    |  side  |    four corners of h × h vertices, and four sides.
//	+--------+---------------+--------+    A column of a side is a line of h vertices
//	| corner |     side      | corner |    from the edge inwards.
//	+--------+---------------+--------+
//
// An interior vertex has four neighbours, so its least possible charge is found by trying all
// labels. The frame is labelled one vertex at a time, going once round the grid. All that must be
// remembered on the way is a frontier: the latest labelled vertex at each distance from the edge, with
// what it still needs from its neighbours. An [automaton] updates it as each vertex is labelled, at a
// position called a [site].
//
// With the frontiers as states, a column of a side is one (min,+) matrix and a corner is another. This
// file builds those two matrices, and frame_walk.go bounds the weight of a closed walk through them.

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus"
)

// Frame is the part of a certificate that gives the lower bound on grids.
type Frame struct {
	Height int `json:"height"`
	// Sides whose lengths are equal modulo Period share one computation.
	Period int   `json:"period"`
	Scale  int   `json:"scale"`
	Prices []int `json:"prices"` // by label
}

// With costs of up to ±100, these limits keep the charge of one vertex within 16 bits.
const maxScale, maxPrice = 100, 1000

// check checks that the frame is well formed. The list has the upper bounds that the certificate
// proves, each for an arithmetic progression of m and one of n. The period must divide the steps of
// both, so that the lengths of the sides have the same residues throughout.
func (f *Frame) check(rule Rule, list []Bounds) error {
	labels := len(rule.Costs())
	switch {
	case f.Height < 2 || f.Height > MaxHeight:
		return reject("the frame has a height of %d, which is outside 2…%d", f.Height, MaxHeight)
	case f.Scale < 1 || f.Scale > maxScale:
		return reject("the frame has a scale of %d, which is outside 1…%d", f.Scale, maxScale)
	case len(f.Prices) != labels || slices.Min(f.Prices) < -maxPrice || slices.Max(f.Prices) > maxPrice:
		return reject("the frame needs a price within ±%d for each of the %d labels", maxPrice, labels)
	}
	for _, b := range list {
		if f.Period < 1 || b.M.Step%f.Period != 0 || b.N.Step%f.Period != 0 {
			return reject("the frame's period, %d, must divide the %d rows and %d columns that a seed repeats", f.Period, b.M.Step, b.N.Step)
		}
	}
	return nil
}

// LeastCharge returns the least charge of a vertex with four neighbours, and false if
// the rule allows no such vertex.
func (f *Frame) LeastCharge(t *Table) (least int, ok bool) {
	least = math.MaxInt
	for label, cost := range t.Costs {
		for a := range t.Costs { // a, b, x and y are the labels of the neighbours
			for b := range t.Costs {
				for x := range t.Costs {
					for y := range t.Costs {
						if t.allows(label, a, b, x, y) {
							received := f.Prices[a] + f.Prices[b] + f.Prices[x] + f.Prices[y]
							least = min(least, f.Scale*cost+received-4*f.Prices[label])
						}
					}
				}
			}
		}
	}
	return least, least < math.MaxInt
}

// addLower sets the lower bound of each element of list. Those must cover only m, n ≥ 2·Height,
// so that the corners do not overlap; [Validate] ensures that.
//
// Let h be the height and p the period. The sides have m − 2h and n − 2h columns. Write those as
// k + i·p and l + j·p, with k, l < p. The four sides then have 2(i + j) whole periods, and
//
//	total charge ≥ interior·(m − 2h)(n − 2h) + rate·2(i + j) + remainder(k, l).
//
// Here interior is the least charge of an interior vertex, and rate is the least average charge of p
// columns of a very long side, rounded down. The remainder is a lower bound on the frame's charge minus
// rate·2(i + j), and holds for all i and j. It accounts for the corners, for the k or l extra columns
// of each side, and for any difference between the true charge of a period and the rate.
func (f *Frame) addLower(ctx context.Context, t *Table, list []Bounds, resources Resources) error {
	interior, ok := f.LeastCharge(t)
	if !ok {
		return fmt.Errorf("%w: no vertex can have four neighbours, and yet a seed has one", ErrContradiction)
	}
	matrices, err := f.matrices(ctx, t, resources)
	if err != nil {
		return fmt.Errorf("the frame: %w", err)
	}
	h, remainders := f.Height, map[[2]int]int{}
	for index, b := range list {
		k, l := (b.M.Min-2*h)%f.Period, (b.N.Min-2*h)%f.Period
		pair := [2]int{min(k, l), max(k, l)} // rotating the grid exchanges k and l, so their order does not matter
		if _, known := remainders[pair]; !known {
			if remainders[pair], err = matrices.leastRemainder(ctx, pair[0], pair[1]); err != nil {
				return fmt.Errorf("the frame: %w", err)
			}
		}
		// NewForm takes the coefficients of mn, m, n and 1, and then a divisor for all of them.
		// For forms f and g, f.plus(c, g) is f + c·g.
		area := NewForm(1, -2*h, -2*h, 4*h*h, 1)        // (m − 2h)(n − 2h)
		periods := NewForm(0, 1, 1, -4*h-k-l, f.Period) // i + j
		charge := NewForm(0, 0, 0, remainders[pair], 1).plus(interior, area).plus(2*matrices.rate, periods)
		list[index].Lower = charge.over(f.Scale)
	}
	return nil
}

// matrices builds the matrices of one column of a side and of a corner.
func (f *Frame) matrices(ctx context.Context, t *Table, resources Resources) (*frameMatrices, error) {
	a := newAutomaton(t)
	strip, states, err := a.explore(ctx, f.sideSteps(a), resources.States)
	if err != nil {
		return nil, err
	}
	// The argument has a factor for the arcs of each row. These arcs need no scaling, so all factors are 1.
	side, err := strip.Matrix(slices.Repeat([]int{1}, f.Height))
	if err != nil {
		return nil, err
	}
	corner, err := f.corner(ctx, a, states, resources.States)
	if err != nil {
		return nil, err
	}
	return newFrameMatrices(ctx, side, corner, f.Period, resources)
}

// sideSteps returns the steps that label one column of a side, from the edge of the grid (row 0)
// inwards. A step labels one vertex in every possible way: from a frontier, it yields each frontier
// that can follow, with the charge that is added.
//
// Prices cancel between two vertices of the frame, so most steps add only the scaled cost. The
// exception is the innermost vertex, whose inner neighbour is in the interior. Its step tries every
// label for that neighbour, and adds the difference of the prices. The true label is among those
// tried, so the least charge is a lower bound. That holds even if there is no interior and opposite
// sides touch. The inner neighbour is then in the other side, and its true label is still among those tried.
func (f *Frame) sideSteps(a *automaton) (steps []step) {
	sites := column(f.Height, absent, unlabelled)
	innermost := sites[f.Height-1]
	for _, at := range sites[:f.Height-1] {
		steps = append(steps, a.stepAt(at, f.Scale))
	}
	return append(steps, func(from frontier, yield func(frontier, int)) {
		for label, cost := range a.Costs {
			to, ok := a.advance(from, innermost, uint8(label))
			if !ok {
				continue
			}
			waiting := to[innermost.row] // the new vertex, before it meets its inner neighbour
			for assumed := range a.Costs {
				if met := a.next[waiting][assumed]; met != violated {
					to[innermost.row] = met
					yield(to, f.Scale*cost+f.Prices[assumed]-f.Prices[label])
				}
			}
		}
	})
}

// cornerSites lists the vertices of a corner, in an order that turns the frontier through a
// right angle. The row of a site is the vertex's distance from the nearer edge of the grid.
// For the top right corner and a height of 3, the order and the rows are:
//
//	a d f    0 0 0
//	b e x    1 1 0
//	c z y    2 1 0
//
// The frontier arrives from the left, as a vertical line. First come ever shorter columns, each
// ending on the diagonal: a b c, then d e, then f. The other vertices come in ever longer horizontal
// lines, each from the right edge inwards: x, then y z. The frontier leaves downwards, as y z c.
//
// A call column(length, outer, inner) gives the sites of one such line. The last two arguments say
// what lies beyond its outer and its inner end. The outer end is always at the edge of the grid.
func cornerSites(height int) (sites []site) {
	// A column ends at a diagonal vertex, whose neighbours to the right and below are labelled later.
	for length := height; length > 1; length-- {
		sites = append(sites, column(length, absent, unlabelled)...)
	}
	// The grid's corner vertex, f, lacks two neighbours.
	sites = append(sites, column(1, absent, absent)...)
	// A horizontal line ends beside a diagonal vertex, which is labelled already.
	for length := 1; length < height; length++ {
		sites = append(sites, column(length, absent, labelled)...)
	}
	return sites
}

// corner returns the matrix of a corner, with one sparse factor for each of its vertices. It leads
// from the frontier after the last column of one side to the frontier before the first column of
// the next. Both have their numbers in states, which holds the frontiers between the columns of a side.
func (f *Frame) corner(ctx context.Context, a *automaton, states *numbering, maxStates int) (*minplus.Factored, error) {
	sites, sideStates := cornerSites(f.Height), len(states.frontiers)
	factors := make([]*minplus.Sparse, len(sites))
	var arcs []minplus.Entry
	from := states
	for i, at := range sites {
		to := newNumbering()
		if i == len(sites)-1 {
			to = states
		}
		const listsHeld = 2 // from and to
		err := checkRoom(ctx, len(from.frontiers), maxStates, listsHeld)
		if err == nil {
			arcs, err = a.stepAt(at, f.Scale).appendArcs(ctx, arcs[:0], from, 0, to)
		}
		if err == nil {
			factors[i], err = minplus.NewSparse(len(from.frontiers), len(to.frontiers), slices.Values(arcs))
		}
		if err != nil {
			return nil, err
		}
		from = to
	}
	// The last step numbered its frontiers in states, and would have added any that was new there. None can
	// be: the last line of a corner is also a valid column of a side, and states has the frontiers of all those.
	if len(states.frontiers) != sideStates {
		return nil, fmt.Errorf("%w: a corner leads to a state that no side has", ErrContradiction)
	}
	return minplus.NewFactored(factors...)
}
