package cpu

import (
	"slices"

	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// checkedFloats computes a product whose sums may round to an infinity, and then looks for
// the first entry that did. Every −Inf in C did. A +Inf did if it has a pair of finite terms.
// The term from A then overflows when added to the greatest entry of B, so only such entries
// of A are tried.
func (p *product[T]) checkedFloats(left, right simd.Window[T]) error {
	p.useFullWidth(left, right)
	if err := p.blocked(); err != nil {
		return err
	}
	inf := raw.InfOf[T]()
	return parallel.Each(p.ctx, p.workers, p.c.Rows, func(_, i int) error {
		if w := simd.Scan(p.set, p.c.View(i, 0, 1, p.c.Cols)); !w.Invalid && !w.HasInf {
			return nil
		}
		before := p.c.Row(i) // the entries before the first overflow found so far
		if j := slices.Index(before, -inf); j >= 0 {
			before = before[:j]
		}
		for k, x := range p.a.Row(i) {
			if x == inf || x+right.High != inf {
				continue
			}
			for j, y := range p.b.Row(k)[:len(before)] {
				if before[j] == inf && y != inf {
					before = before[:j]
					break
				}
			}
		}
		if len(before) < p.c.Cols {
			return leastSum(p.a.Row(i), &p.b, len(before)).overflow(i, len(before))
		}
		return nil
	})
}
