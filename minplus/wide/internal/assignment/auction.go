package assignment

import (
	"context"
	"math"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// ceiling is the greatest cost in an auction. It stands for all greater costs, and for
// forbidden pairs, so an auction always ends with every row matched.
//
// It also keeps prices within 16 bits. Let C = ceiling + step. A bid leaves its column's
// price at most C above that of any other, so every phase starts with prices from 0 to C.
// Before the last bid of a phase, some other column still has its starting price, so no
// price passes 2C. The last bid can reach 3C.
const ceiling = 1 << 14

// These were tuned on uniform, Euclidean and rank-one costs. They affect only speed.
const (
	stepRatio   = 6    // between the steps of successive phases
	firstStep   = 1296 // a power of stepRatio, so that the last step is 1
	firstWindow = 32   // in multiples of the greatest rise in price during the searches
	widening    = 16   // the factor by which a window grows
	maxWindows  = 5    // to try in one auction
	fewOutside  = 32   // one row in this many may be outside the window while steps are large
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
	return a.costs[min(i, len(a.costs)/width-1)*width:][:width]
}

// improvePrices moves the prices close to optimal ones, by Bertsekas's auction with
// ε-scaling. It does nothing if there is no memory for that.
//
// Sixteen bits cover only a window of values above each row's least. The window starts
// from how far the searches had to move prices, and widens if a row ends up outside it.
// The range of the entries would be a poor window: one huge penalty would round all the
// costs that matter to zero.
func (s *solver[T, W]) improvePrices(ctx context.Context) error {
	cols := len(s.price)
	width := ints.CeilDiv(cols, simd.TwoLeastLanes) * simd.TwoLeastLanes
	if !memory.Fits(2 * float64(s.matrix.Rows+1) * float64(width)) {
		return nil
	}
	for zeros := make([]T, cols); len(s.rows) < cols; {
		s.rows = append(s.rows, row[T]{entries: zeros})
	}
	a := &auction{
		costs:  simd.Make[uint16]((s.matrix.Rows + 1) * width),
		price:  simd.Make[uint16](width),
		holder: make([]int, cols),
	}
	for j := cols; j < width; j++ {
		a.price[j] = math.MaxUint16
	}
	unit := float64(s.search.maxRise) * firstWindow / ceiling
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

// setCosts starts an auction from the present prices. Its costs are the values of the
// columns to each row, minus the row's least value, in the given units.
func (s *solver[T, W]) setCosts(ctx context.Context, a *auction, unit float64) error {
	values := make([]W, len(s.price))
	for i := range min(s.matrix.Rows+1, len(s.rows)) {
		if err := ctx.Err(); err != nil {
			return err
		}
		least := s.values(values, &s.rows[i])
		roundRow(a.row(i), values, least, 1/unit)
	}
	clear(a.price[:len(s.price)])
	return nil
}

// values sets dst to the values of the columns to row r, and returns the least. A
// forbidden pair gets about twice the limit, which no other value exceeds.
func (s *solver[T, W]) values(dst []W, r *row[T]) (least W) {
	entries, price := r.entries[:len(dst)], s.price[:len(dst)]
	inf, low, limit := raw.InfOf[T](), W(r.least), s.limit
	least = limit
	for j, entry := range entries {
		cost := W(entry) - low
		value := cost + price[j]
		if entry == inf || cost >= limit {
			value = 2*limit - 1
		}
		if dst[j] = value; value < least {
			least = value
		}
	}
	return least
}

// roundRow sets dst to (values − least) × scale, rounded down and capped at the ceiling.
func roundRow[W working](dst []uint16, values []W, least W, scale float64) {
	dst = dst[:len(values)]
	for j, value := range values {
		// Floats that are not negative are ordered as their bits are, with NaN last. The
		// minimum of the bits is quicker than that of the floats.
		bits := min(math.Float64bits(float64(value-least)*scale), math.Float64bits(ceiling))
		dst[j] = uint16(math.Float64frombits(bits))
	}
}

// adoptPrices adds the prices of an auction to those of the solver.
func (s *solver[T, W]) adoptPrices(a *auction, unit float64) error {
	for j, i := range a.holder {
		rise := float64(a.price[j]) * unit
		if math.IsNaN(rise) || float64(s.price[j])+rise >= float64(s.limit)/2 {
			return errOutOfRange
		}
		s.price[j] += W(rise)
		s.rows[i].hint = j
	}
	lowerByLeast(s.price)
	return nil
}

// run holds phases with smaller and smaller steps. It reports whether every row ends up
// inside the window, and stops early if that is unlikely.
func (a *auction) run(ctx context.Context) (wideEnough bool, err error) {
	outside := 0
	for step := firstStep; step > 0 && outside <= len(a.holder)/fewOutside; step /= stepRatio {
		if err := a.phase(ctx, step); err != nil {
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

// phase lets the rows outbid each other until each holds a column within step of its best.
// A row bids by raising the price of its best column to a step above its second best.
func (a *auction) phase(ctx context.Context, step int) error {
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
			a.price[j] += uint16(second - best + step)
			if a.holder[j] != none {
				outbid = append(outbid, a.holder[j])
			}
			a.holder[j] = i
		}
		bidders = outbid
	}
	lowerByLeast(a.price[:len(a.holder)])
	return nil
}
