package domination

import (
	"errors"
	"maps"
	"math/big"
	"slices"

	"github.com/tropical/tropical/minplus"
)

// widener extends an exact case to the small cylinders that its certificate leaves
// out. The formula of a tube settles one n for every m, and the formula of a
// cylinder one m for every n.
type widener struct {
	*call
	formulas map[family]*Formula // nil where it would be slow
}

// widen lowers MinN and then MinM, while the case stays true. A smaller n may add
// exceptions, but a smaller m must agree with the case as it stands.
func (w widener) widen(c *Case) error {
	for n := c.MinN - c.Modulus; n >= int(shortest(true)); n -= c.Modulus {
		f, err := w.formula(family{Tube, n})
		if err != nil {
			return err
		}
		exceptions, ok := c.exceptionsAt(n, f)
		if !ok {
			break
		}
		c.MinN, c.Exceptions = n, append(exceptions, c.Exceptions...)
	}
	for m := c.MinM - 1; m >= 1; m-- {
		f, err := w.formula(family{Cylinder, m})
		if err != nil {
			return err
		}
		if !c.holdsAt(m, f) {
			break
		}
		c.MinM = m
	}
	if c.Exceptions == nil {
		c.Exceptions = []Exception{}
	}
	return nil
}

// formula returns the formula of a family, or nil if that would be slow or cannot be
// found. That is not an error, since the case is true without it.
func (w widener) formula(of family) (*Formula, error) {
	// About a second's work. A tube needs only one vector.
	mostStates := map[Graph]float64{Cylinder: 150e3, Tube: 2e6}[of.graph]
	if f, known := w.formulas[of]; known {
		return f, nil
	}
	var f *Formula
	space, err := w.space(of)
	if err == nil && space.Count() <= mostStates {
		f, err = Solve(w.ctx, Problem{w.problem.Rule, of.graph, of.m}, Options{Method: Prune, Backend: w.cpu, Report: w.opts.Report})
	}
	if errors.Is(err, minplus.ErrMemory) || errors.Is(err, minplus.ErrNoPeriod) || errors.Is(err, minplus.ErrOverflow) {
		err = nil
	}
	w.formulas[of] = f
	return f, err
}

// regularFrom returns a length from which a formula has no exceptions.
func regularFrom(f *Formula) int {
	return int(slices.Max(append(slices.Collect(maps.Keys(f.Exceptions)), 0))) + 1
}

// growsAtSameRate reports whether a formula's A more columns add what two fractions differ by.
func growsAtSameRate(f *Formula, before, after *big.Rat) bool {
	return new(big.Rat).Sub(after, before).Cmp(big.NewRat(f.B, 1)) == 0
}

// exceptionsAt compares the case with the formula in m for one n. It succeeds if
// their difference is periodic from MinM on.
func (c *Case) exceptionsAt(n int, f *Formula) (exceptions []Exception, ok bool) {
	if f == nil || !growsAtSameRate(f, c.Upper.fraction(0, n), c.Upper.fraction(f.A, n)) {
		return nil, false
	}
	// Both sides add B for A more rows, so the difference has period A once f is regular.
	differences := make([]int64, f.A)
	for m := c.MinM; m < max(c.MinM, regularFrom(f))+f.A; m++ {
		value, err := f.At(int64(m))
		difference := value - c.Upper.at(m, n)
		if err != nil || m >= c.MinM+f.A && difference != differences[m%f.A] {
			return nil, false
		}
		differences[m%f.A] = difference
	}
	period := 1
	for f.A%period != 0 || !slices.Equal(differences[period:], differences[:f.A-period]) {
		period++
	}
	residues := map[int64][]int{}
	for residue, difference := range differences[:period] {
		residues[difference] = append(residues[difference], residue)
	}
	delete(residues, 0)
	for _, add := range slices.Sorted(maps.Keys(residues)) {
		exceptions = append(exceptions, Exception{n, period, residues[add], add})
	}
	return exceptions, true
}

// holdsAt reports whether the case agrees with the formula in n for one m.
func (c *Case) holdsAt(m int, f *Formula) bool {
	if f == nil || !growsAtSameRate(f, c.Upper.fraction(m, 0), c.Upper.fraction(m, f.A)) {
		return false
	}
	// Past the exceptions of both, the difference has period A·Modulus on the class.
	regular := max(c.MinN, regularFrom(f))
	for _, e := range c.Exceptions {
		regular = max(regular, e.N+1)
	}
	for n := c.MinN; n < regular+f.A*c.Modulus; n += c.Modulus {
		expected := c.Upper.at(m, n)
		for _, e := range c.Exceptions {
			if e.N == n && slices.Contains(e.Residues, m%e.Modulus) {
				expected += e.Add
			}
		}
		if value, err := f.At(int64(n)); err != nil || value != expected {
			return false
		}
	}
	return true
}
