package certify

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// solve returns the weights with the best bound under all the cuts. The simplex
// method sees only the cuts that turn out to be violated, since its time is cubic in them.
func (w *weightSearch) solve() ([]float64, error) {
	var active []cut
	for {
		u, e, err := w.simplex(active)
		if err != nil {
			return nil, err
		}
		worst := slices.MinFunc(w.cuts, func(a, b cut) int { return cmp.Compare(a.slack(u, e), b.slack(u, e)) })
		if worst.slack(u, e) > -10*tolerance || len(active) > len(w.cuts) {
			return u, nil
		}
		active = append(active, worst)
	}
}

// simplex solves the linear program for some cuts. Its variables, all at least 0,
// are u, then each strip's rate and its excess plus a limit, then the slacks.
func (w *weightSearch) simplex(cuts []cut) ([]float64, estimate, error) {
	h := w.half()
	rate, excess, slack := h, h+2, h+4
	rows := len(cuts) + 5
	a, b, objective := mat.NewDense(rows, slack+rows, nil), make([]float64, rows), make([]float64, slack+rows)
	for i, c := range cuts {
		for j, cost := range c.costs {
			a.Set(i, j, -cost)
		}
		a.Set(i, rate+c.strip, float64(c.columns))
		// Small, unequal perturbations keep the simplex method from cycling on a degenerate vertex.
		b[i] = tolerance * float64(i+1) / float64(rows)
		if !c.loop {
			a.Set(i, excess+c.strip, 1)
			b[i] += limit
		}
	}
	for j := range 4 {
		a.Set(len(cuts)+j, rate+j, 1)
		b[len(cuts)+j] = 2 * limit
	}
	for j := range h { // the weights add up to at most 1
		a.Set(rows-1, j, float64(w.unit(border, j)[0]))
	}
	b[rows-1] = 1
	for strip, worth := range [2]float64{inner: large - w.borderRows(), border: 2} {
		objective[rate+strip], objective[excess+strip] = -worth, -worth/large
	}
	basis := make([]int, rows)
	for i := range basis {
		basis[i] = slack + i
		a.Set(i, slack+i, 1)
	}
	_, x, err := lp.Simplex(objective, a, b, 1e-9, basis)
	if err != nil {
		return nil, estimate{}, fmt.Errorf("the linear program for the weights: %w", err)
	}
	return x[:h], estimate{[2]float64(x[rate:]), [2]float64{x[excess] - limit, x[excess+1] - limit}}, nil
}
