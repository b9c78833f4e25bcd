package cpu

import (
	"slices"

	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
)

// checkedFloats computes a product whose sums may round to an infinity, and then
// looks for entries that did. A −Inf is always one. A +Inf is one if it had a finite
// pair; only the entries of A that overflow with the greatest of B can be in it.
func (p *product[T]) checkedFloats(left, right simd.Window[T]) error {
	p.useFullWidth(left, right)
	if err := p.blocked(); err != nil {
		return err
	}
	inf := -simd.Least[T]()
	return parallel.Each(p.ctx, p.workers, p.c.Rows, func(_, i int) error {
		if w := simd.Scan(p.set, p.c.View(i, 0, 1, p.c.Cols)); !w.Invalid && !w.HasInf {
			return nil
		}
		sound := p.c.Row(i) // the entries before the first overflow found so far
		if j := slices.Index(sound, -inf); j >= 0 {
			sound = sound[:j]
		}
		for k, x := range p.a.Row(i) {
			if x == inf || x+right.High != inf {
				continue
			}
			for j, y := range p.b.Row(k)[:len(sound)] {
				if sound[j] == inf && y != inf {
					sound = sound[:j]
					break
				}
			}
		}
		if len(sound) < p.c.Cols {
			return leastSum(p.a.Row(i), &p.b, len(sound)).overflow(i, len(sound))
		}
		return nil
	})
}
