package proof

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/tropical/tropical/minplus"
)

// Frame is the data for the lower bound on grids, which is a discharging argument.
//
// Give each label a price. Define the charge of a vertex as Scale times its cost plus,
// for each neighbour, the neighbour's price less its own. The prices cancel along each
// edge, so the charges of a labelling add up to Scale times its cost. (For plain
// domination, with a scale of 5 and the prices 0 and 1, the charge of a vertex with
// four neighbours is how many times it is dominated.)
//
// The frame is the vertices within Height of the grid's edge. The other vertices are
// interior. Each of them has four neighbours, so its charge is at least [Frame.LeastCharge]. The
// least total charge of the frame is bounded with matrices: see [frameMatrices].
type Frame struct {
	Height int `json:"height"`
	// Side lengths are grouped by their residue modulo Period.
	Period int   `json:"period"`
	Scale  int   `json:"scale"`
	Prices []int `json:"prices"`
}

// With costs of up to ±100, these keep the charge of one vertex within 16 bits.
const maxScale, maxPrice = 100, 1000

// check checks that the frame is well formed, and that its period divides the steps in list.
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
		for a := range t.Costs {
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

// addLower proves the lower bounds for a grid. The bounds in list must cover only
// m, n ≥ 2·Height, as those from [Validate] do.
//
// Let h be the height and p the period. Between the corners, the sides of the frame have
// m − 2h = k + i·p and n − 2h = l + j·p vertices along them, with k, l < p. Then
//
//	Scale·γ(m, n) ≥ interior·(m − 2h)(n − 2h) + 2·rate·(i + j) + remainder(k, l).
//
// Here interior is the least charge of an interior vertex, and rate is the charge that is counted
// for every p columns of a side. The remainder is a lower bound on what that leaves out: the
// corners, the k or l extra columns of each side, and any amount by which a side differs from the rate.
func (f *Frame) addLower(ctx context.Context, t *Table, list []Bounds, resources Resources) error {
	interior, ok := f.LeastCharge(t)
	if !ok {
		return fmt.Errorf("%w: no vertex can have four neighbours, and yet a seed has one", ErrContradiction)
	}
	matrices, err := f.matrices(ctx, t, resources)
	if err != nil {
		return fmt.Errorf("the frame: %w", err)
	}
	twoH, remainders := 2*f.Height, map[[2]int]int{}
	for index, b := range list {
		k, l := (b.M.Min-twoH)%f.Period, (b.N.Min-twoH)%f.Period
		sides := [2]int{min(k, l), max(k, l)} // a quarter turn of the grid exchanges them
		if _, known := remainders[sides]; !known {
			if remainders[sides], err = matrices.leastRemainder(ctx, sides[0], sides[1]); err != nil {
				return fmt.Errorf("the frame: %w", err)
			}
		}
		area := formOf(1, -twoH, -twoH, twoH*twoH, f.Scale)       // (m − 2h)(n − 2h)/Scale
		periods := formOf(0, 1, 1, -2*twoH-k-l, f.Period*f.Scale) // (i + j)/Scale
		list[index].Lower = formOf(0, 0, 0, remainders[sides], f.Scale).
			plus(big.NewRat(int64(interior), 1), area).
			plus(big.NewRat(2*int64(matrices.rate), 1), periods)
	}
	return nil
}

// matrices builds the transfer matrices of a side and of a corner.
func (f *Frame) matrices(ctx context.Context, t *Table, resources Resources) (*frameMatrices, error) {
	a := newAutomaton(t)
	strip, states, err := a.explore(ctx, f.sideSteps(a), resources.States)
	if err != nil {
		return nil, err
	}
	side, err := strip.Matrix(slices.Repeat([]int{1}, f.Height)) // the steps already hold charges, so all weights are 1
	if err != nil {
		return nil, err
	}
	corner, err := f.corner(ctx, a, states, resources.States)
	if err != nil {
		return nil, err
	}
	return newFrameMatrices(ctx, side, corner, f.Period, resources)
}

// sideSteps returns the steps that label one column of a side, with row 0 at the edge of
// the grid. Prices cancel between two vertices of the frame, so they count only in the last
// row, where each vertex assumes a label for its interior neighbour and is charged for it.
// If opposite sides touch, each may assume the true labels of the other, and those prices cancel.
func (f *Frame) sideSteps(a *automaton) (steps []step) {
	sites := column(f.Height, absent, unlabelled)
	last := sites[f.Height-1]
	for _, at := range sites[:last.row] {
		steps = append(steps, a.stepAt(at, f.Scale))
	}
	return append(steps, func(from frontier, yield func(frontier, int)) {
		for label, cost := range a.Costs {
			to, ok := a.decide(from, last, uint8(label))
			if !ok {
				continue
			}
			own := to[last.row]
			for assumed := range a.Costs {
				if to[last.row] = a.next[own][assumed]; to[last.row] != violated {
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
//	b e g    1 1 0
//	c i h    2 1 0
//
// First come ever shorter columns, each ending on the diagonal: a b c, then d e, then f. The
// other vertices come in ever longer horizontal lines, from the edge inwards: g, then h i.
// Each such line ends beside a vertex of the diagonal, which is already labelled. Until then,
// a diagonal vertex waits for two neighbours: to its right, and below.
func cornerSites(height int) (sites []site) {
	for length := height; length > 1; length-- {
		sites = append(sites, column(length, absent, unlabelled)...)
	}
	sites = append(sites, site{0, absent, absent})
	for length := 1; length < height; length++ {
		sites = append(sites, column(length, absent, labelled)...)
	}
	return sites
}

// corner returns the matrix that leads from the last column of one side to the state
// before the first column of the next. Both are numbered as in states.
func (f *Frame) corner(ctx context.Context, a *automaton, states *numbering, mostStates int) (*minplus.Factored, error) {
	sites, count := cornerSites(f.Height), len(states.frontiers)
	factors := make([]*minplus.Sparse, len(sites))
	var arcs []minplus.Entry
	from := states
	for i, at := range sites {
		to := newNumbering()
		if i == len(sites)-1 {
			to = states
		}
		// Only two lists of states are held at a time.
		err := checkRoom(ctx, len(from.frontiers), mostStates, 2)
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
	// The last line of a corner could be a column of a side, so this cannot happen.
	if len(states.frontiers) != count {
		return nil, fmt.Errorf("%w: a corner leads to a state that no side has", ErrContradiction)
	}
	return minplus.NewFactored(factors...)
}
