package domination

import (
	"errors"
	"maps"
	"math/big"
	"slices"

	"github.com/tropical/tropical/minplus"
)

// rangeExtender extends an exact case to the small cylinders that its certificate leaves out,
// by comparing it with formulas from transfer matrices. The formula of a tube settles one n for
// every m, and the formula of a cylinder settles one m for every n.
type rangeExtender struct {
	*call
	formulas map[family]*Formula // nil where it would be slow
}

// extend lowers MinN and then MinM, while the case stays true. A smaller n may add
// exceptions, but a smaller m must agree with the case as it stands.
func (x rangeExtender) extend(c *Case) error {
	for n := c.MinN - c.Modulus; n >= minCycle; n -= c.Modulus {
		f, err := x.formula(family{Tube, n})
		if err != nil {
			return err
		}
		exceptions, ok := c.exceptionsAt(n, f)
		if !ok {
			break
		}
		c.MinN, c.Exceptions = n, slices.Insert(c.Exceptions, 0, exceptions...)
	}
	for m := c.MinM - 1; m >= 1; m-- {
		f, err := x.formula(family{Cylinder, m})
		if err != nil {
			return err
		}
		if !c.holdsAt(m, f) {
			break
		}
		c.MinM = m
	}
	return nil
}

// formula returns the formula of a family, or nil if that would be slow or cannot be
// found. That is not an error, since the case is true without it.
func (x rangeExtender) formula(of family) (*Formula, error) {
	// About a second's work. A tube needs only one vector.
	maxStates := map[Graph]float64{Cylinder: 150e3, Tube: 2e6}[of.graph]
	if f, known := x.formulas[of]; known {
		return f, nil
	}
	var f *Formula
	space, err := x.space(of)
	if err == nil && space.Count() <= maxStates {
		f, err = Solve(x.ctx, Problem{x.problem.Rule, of.graph, of.m}, Options{Method: Prune, Backend: x.cpu, Report: x.opts.Report})
	}
	if errors.Is(err, minplus.ErrMemory) || foundNoPeriod(err) {
		err = nil
	}
	x.formulas[of] = f
	return f, err
}

// regularFrom returns a length from which a formula has no exceptions.
func regularFrom(f *Formula) int {
	return int(slices.Max(append(slices.Collect(maps.Keys(f.Exceptions)), 0))) + 1
}

// growsAtSameRate reports whether after − before is what the formula gains in one period.
func growsAtSameRate(f *Formula, before, after *big.Rat) bool {
	return new(big.Rat).Sub(after, before).Cmp(big.NewRat(f.B, 1)) == 0
}

// exceptionsAt compares the case with f, the formula in m for one n. It succeeds if their
// difference is periodic from MinM on, and returns the differences that are not 0.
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
	period, residues := groupResidues(differences)
	delete(residues, 0)
	for _, add := range slices.Sorted(maps.Keys(residues)) {
		exceptions = append(exceptions, Exception{n, period, residues[add], add})
	}
	return exceptions, true
}

// holdsAt reports whether the case agrees with f, the formula in n for one m.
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
