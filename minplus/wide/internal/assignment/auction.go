package assignment

import (
	"context"
	"math"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// This file improves the prices by Bertsekas's auction with ε-scaling. In a phase, the rows
// outbid each other until each holds a column within ε of its best. Each phase has a smaller
// ε than the one before.
//
// The auction works in 16 bits, which cover only a window of reduced costs above each row's
// least. The first window is proportional to the greatest price rise in the searches, and it
// widens if a row ends up with a column outside it. The range of the entries would be a poor
// window: one huge penalty would round all the costs that matter to zero.

// ceiling is the top of the window, in the auction's units. It stands for all greater costs
// and for forbidden pairs, so a phase always ends with every row matched.
//
// It also keeps prices within 16 bits. Let C = ceiling + ε. A bid leaves its column's price
// at most C above that of any other, and each phase ends by subtracting the least price. So
// every phase starts with prices from 0 to C. A column stays held once it has had a bid, so
// until the last bid of a phase some column has had none, and still has its starting price.
// Until then, therefore, no price exceeds 2C, and no cost plus price exceeds 3C. The last bid
// can reach 3C ≤ 53,040 < 2¹⁶.
const ceiling = 1 << 14

// These were tuned on uniform, Euclidean and rank-one costs. They affect only speed.
const (
	epsilonRatio = 6    // between successive phases
	firstEpsilon = 1296 // a power of epsilonRatio, so that the last ε is 1
	firstWindow  = 32   // in multiples of the greatest rise in price during the searches
	widening     = 16   // the factor by which a window grows
	maxWindows   = 5    // to try in one auction

	// A window is given up early if more than this fraction of the rows is outside it. While
	// ε is large, a few rows may be outside a window that is wide enough.
	maxOutsideFraction = 1.0 / 32
)

// auction is the problem rounded to 16 bits, so that a bid is one quick pass on vectors.
type auction struct {
	costs  []uint16 // the rows of the matrix and one dummy row, each as long as price
	price  []uint16 // padded to whole vectors, with columns too expensive to be chosen
	holder []int    // the row that holds each column, or none

	scratch simd.TwoLeastScratch
}

// row returns the costs of row i. All dummy rows share the last.
func (a *auction) row(i int) []uint16 {
	width := len(a.price)
	lastRow := len(a.costs)/width - 1
	return a.costs[min(i, lastRow)*width:][:width]
}

// improvePrices moves the prices of a square problem close to optimal ones. It does nothing
// if there is no memory for that. It must be called only after a search has raised a price.
// That implies at least two columns, so every bid has a second best.
func (s *solver[T, W]) improvePrices(ctx context.Context) error {
	cols := len(s.price)
	width := ints.CeilDiv(cols, simd.TwoLeastLanes) * simd.TwoLeastLanes
	if !memory.Fits(2 * float64(s.matrix.Rows+1) * float64(width)) {
		return nil
	}
	a := &auction{
		costs:  simd.Make[uint16]((s.matrix.Rows + 1) * width),
		price:  simd.Make[uint16](width),
		holder: make([]int, cols),
	}
	for j := cols; j < width; j++ {
		a.price[j] = math.MaxUint16
	}
	unit := float64(s.search.maxRise) * firstWindow / ceiling // the cost that 1 stands for
	for range maxWindows {
		if err := s.setCosts(ctx, a, unit); err != nil {
			return err
		}
		wideEnough, err := a.run(ctx)
		if err != nil {
			return err
		}
		if err := s.adoptPrices(a, unit); err != nil || wideEnough {
			return err
		}
		unit *= widening
	}
	if s.hasInf { // no window is wide enough for an infeasible problem
		return checkFeasible(ctx, s.matrix)
	}
	return nil
}

// setCosts starts an auction from the present prices. Its costs are the reduced costs, minus
// the least in their row, in the given units.
func (s *solver[T, W]) setCosts(ctx context.Context, a *auction, unit float64) error {
	reduced := make([]W, len(s.price))
	for i := range min(s.matrix.Rows+1, len(s.rows)) {
		if err := ctx.Err(); err != nil {
			return err
		}
		least := s.reducedCosts(reduced, &s.rows[i])
		roundRow(a.row(i), reduced, least, 1/unit)
	}
	clear(a.price[:len(s.price)])
	return nil
}

// reducedCosts sets dst to the reduced costs of row r, and returns the least. Costs and prices
// are below s.limit, so 2·limit − 1 is above their sum, and marks a pair that is not allowed.
func (s *solver[T, W]) reducedCosts(dst []W, r *row[T]) (least W) {
	entries, price := r.entries[:len(dst)], s.price[:len(dst)]
	inf, low, limit := raw.InfOf[T](), W(r.least), s.limit
	least = limit
	for j, entry := range entries {
		cost := W(entry) - low
		sum := cost + price[j]
		if entry == inf || cost >= limit {
			sum = 2*limit - 1
		}
		if dst[j] = sum; sum < least {
			least = sum
		}
	}
	return least
}

// roundRow sets dst to (reduced − least) × scale, rounded down and capped at the ceiling.
func roundRow[W working](dst []uint16, reduced []W, least W, scale float64) {
	dst = dst[:len(reduced)]
	for j, sum := range reduced {
		// Non-negative floats are ordered as their bits are, and the minimum of the bits is
		// quicker. It also caps the NaN of 0 × Inf, which arises if the unit underflows.
		bits := min(math.Float64bits(float64(sum-least)*scale), math.Float64bits(ceiling))
		dst[j] = uint16(math.Float64frombits(bits))
	}
}

// adoptPrices adds the prices of an auction to those of the solver. It records the column
// that each row won as a hint for the searches.
func (s *solver[T, W]) adoptPrices(a *auction, unit float64) error {
	for j, i := range a.holder {
		rise := float64(a.price[j]) * unit
		if math.IsNaN(rise) || float64(s.price[j])+rise >= float64(s.limit)/2 {
			return errOutOfRange
		}
		s.price[j] += W(rise)
		s.rows[i].hint = j
	}
	subtractMin(s.price)
	return nil
}

// run runs phases with smaller and smaller ε. It reports whether every row ends up
// inside the window, and stops early if that is unlikely.
func (a *auction) run(ctx context.Context) (wideEnough bool, err error) {
	outside, maxOutside := 0, int(maxOutsideFraction*float64(len(a.holder)))
	for epsilon := firstEpsilon; epsilon > 0 && outside <= maxOutside; epsilon /= epsilonRatio {
		if err := a.phase(ctx, epsilon); err != nil {
			return false, err
		}
		outside = 0
		for j, i := range a.holder {
			if a.row(i)[j] == ceiling {
				outside++
			}
		}
	}
	return outside == 0, nil
}

// phase starts with no row matched, and lets unmatched rows bid until none is left. A row
// takes its best column, and raises the price until that column is ε worse for it than its
// second best. The column's previous holder must bid again.
func (a *auction) phase(ctx context.Context, epsilon int) error {
	for j := range a.holder {
		a.holder[j] = none
	}
	for bidders := ints.UpTo[int](len(a.holder)); len(bidders) > 0; {
		outbid := bidders[:0]
		for _, i := range bidders {
			if err := ctx.Err(); err != nil {
				return err
			}
			j, best, second := simd.TwoLeast(simd.Best(), a.row(i), a.price, &a.scratch)
			a.price[j] += uint16(second - best + epsilon)
			if a.holder[j] != none {
				outbid = append(outbid, a.holder[j])
			}
			a.holder[j] = i
		}
		bidders = outbid
	}
	subtractMin(a.price[:len(a.holder)])
	return nil
}
