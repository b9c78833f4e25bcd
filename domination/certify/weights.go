package certify

import (
	"context"
	"math"
	"slices"

	"github.com/tropical/tropical/domination/internal/proof"
	"github.com/tropical/tropical/minplus/cpu"
)

const (
	// maxTotal is the greatest sum of the inner weights that is tried.
	maxTotal = 300
	// quickStates is the largest strip on which a round takes a second or two.
	quickStates = 50_000
	// large is the m and n at which lower bounds are compared.
	large = 1000
	// tolerance is far below the least difference that weights within maxTotal make.
	tolerance = 1e-7
	// limit is beyond every rate and excess. It keeps the linear program bounded.
	limit = 1e4
)

// The two strips.
const (
	inner = iota
	border
)

// weightSearch finds weights by Kelley's method of cutting planes.
//
// Let the inner weights u add up to 1, and let each strip cost at least rate·n + excess for the
// n in question. The lower bound on a cylinder grows with those four numbers. Each labelling of a
// strip gives a constraint on its rate and excess that is linear in u, called a cut. A linear program
// finds the u with the best bound under the cuts so far. The cheapest labellings
// under that u then either confirm the bound, or give new cuts.
//
// The inner weights are symmetric and determine the border weights, so only their upper half is stored.
type weightSearch struct {
	strips  [2]*proof.Strip
	lengths []int // the n at which the strips are tried
	cpu     *cpu.Backend
	cuts    []cut
	latest  []int // the weights from which the next search starts
}

// cut says that Σ costs[i]·u[i] ≥ rate·columns + excess, for the upper half of u. If the
// columns are a loop, which may be repeated in a longer labelling, the excess is left out.
type cut struct {
	strip   int
	loop    bool
	columns int
	costs   []float64
}

// estimate is the rate and excess of each strip.
type estimate struct{ rate, excess [2]float64 }

func (w *weightSearch) height(strip int) int { return len(w.strips[strip].Steps) }

// half counts the inner weights that are free; the others mirror them.
func (w *weightSearch) half() int { return (w.height(inner) + 1) / 2 }

// weights returns those of a strip's rows, given the upper half of the inner ones.
func (w *weightSearch) weights(strip int, half []int) []int {
	all := make([]int, w.height(inner))
	for i, weight := range half {
		all[i], all[len(all)-1-i] = weight, weight
	}
	if strip == border {
		return proof.BorderFor(all, w.height(border))
	}
	return all
}

// unit returns the weights of a strip's rows if free weight j is 1 and the others are 0.
func (w *weightSearch) unit(strip, j int) []int {
	half := make([]int, w.half())
	half[j] = 1
	return w.weights(strip, half)
}

// total returns the sum of the inner weights, which is also the weight of the outermost row.
func (w *weightSearch) total(half []int) int { return w.weights(border, half)[0] }

// resize changes the heights of the strips, and drops the cuts that were for others.
func (w *weightSearch) resize(ctx context.Context, t *proof.Table, heights [2]int, maxStates int) (err error) {
	if w.strips[inner] == nil || w.height(inner) != heights[inner] {
		w.cuts, w.latest = nil, slices.Repeat([]int{1}, (heights[inner]+1)/2)
		if w.strips[inner], err = proof.NewStrip(ctx, t, heights[inner], false, maxStates); err != nil {
			return err
		}
	}
	w.cuts = slices.DeleteFunc(w.cuts, func(c cut) bool { return c.strip == border })
	w.strips[border], err = proof.NewStrip(ctx, t, heights[border], true, maxStates)
	return err
}

// borderRows is the number of rows that the two border strips cover alone. Each further row
// of a cylinder adds one inner strip.
func (w *weightSearch) borderRows() float64 { return float64(2*w.height(border) - w.height(inner) + 1) }

// bound returns the lower bound that some weights give, if no more cuts are found.
func (w *weightSearch) bound(half []int) bilinear {
	e := w.estimate(w.normalised(half))
	return bilinear{
		e.rate[inner], e.excess[inner],
		2*e.rate[border] - w.borderRows()*e.rate[inner], 2*e.excess[border] - w.borderRows()*e.excess[inner],
	}
}

// find returns the upper half of the best inner weights, or of the latest if they
// are enough for a large strip. The costs of the labels must not be negative.
func (w *weightSearch) find(ctx context.Context, enough func(half []int) bool) ([]int, error) {
	half := w.latest
	for first := true; ; first = false {
		known := len(w.cuts)
		for strip := range w.strips {
			for _, n := range w.lengths {
				// The cheap tests come first, and one new cut is enough for a round.
				if !first && len(w.cuts) > known {
					break
				}
				samples, err := cheapestSamples(ctx, w.strips[strip], w.weights(strip, half), n, w.cpu)
				if err != nil {
					return nil, err
				}
				w.addCuts(strip, samples, half)
			}
		}
		// Further rounds might find smaller weights, but are worth it only while they are quick.
		slow := w.strips[border].States[0] > quickStates
		if len(w.cuts) == known || first && slow && enough(half) {
			w.latest = half
			return half, nil
		}
		u, err := w.solve()
		if err != nil {
			return nil, err
		}
		half = w.round(u)
	}
}

// addCuts adds the cuts of those samples that show the estimate for some weights to be too high.
func (w *weightSearch) addCuts(strip int, samples []sample, half []int) {
	u := w.normalised(half)
	for i, found := range slices.Backward(samples) { // the rate comes before the excess
		c := cut{strip: strip, loop: i > 0, columns: found.columns, costs: make([]float64, len(half))}
		for j := range half {
			for row, weight := range w.unit(strip, j) {
				c.costs[j] += float64(weight * found.costs[row])
			}
		}
		if c.slack(u, w.estimate(u)) < -tolerance {
			w.cuts = append(w.cuts, c)
		}
	}
}

func (w *weightSearch) normalised(half []int) []float64 {
	u, total := make([]float64, len(half)), float64(w.total(half))
	for i, weight := range half {
		u[i] = float64(weight) / total
	}
	return u
}

func (c cut) cost(u []float64) (sum float64) {
	for i := range u {
		sum += c.costs[i] * u[i]
	}
	return sum
}

// slack is negative if the cut is broken.
func (c cut) slack(u []float64, e estimate) float64 {
	slack := c.cost(u) - e.rate[c.strip]*float64(c.columns)
	if !c.loop {
		slack -= e.excess[c.strip]
	}
	return slack
}

// estimate returns the greatest rates that the cuts allow, and then the greatest excesses.
func (w *weightSearch) estimate(u []float64) estimate {
	e := estimate{[2]float64{limit, limit}, [2]float64{math.Inf(1), math.Inf(1)}}
	for _, c := range w.cuts {
		if c.loop {
			e.rate[c.strip] = min(e.rate[c.strip], c.cost(u)/float64(c.columns))
		}
	}
	for _, c := range w.cuts {
		if !c.loop {
			e.excess[c.strip] = min(e.excess[c.strip], c.cost(u)-e.rate[c.strip]*float64(c.columns))
		}
	}
	return e
}

// round returns the integer weights, nearly in the proportions u, whose estimate
// gives the best bound; of equals, the smallest.
func (w *weightSearch) round(u []float64) []int {
	best, bestBound := slices.Repeat([]int{1}, len(u)), math.Inf(-1)
	for scale := range maxTotal {
		half := make([]int, len(u))
		for i := range u {
			half[i] = int(math.Round(u[i] * float64(scale+1)))
		}
		if w.total(half) == 0 {
			continue
		}
		if bound := w.bound(half).at(large); bound > bestBound+tolerance*large {
			best, bestBound = half, bound
		}
	}
	return best
}
