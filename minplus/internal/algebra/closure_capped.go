package algebra

import (
	"context"
	"slices"

	"github.com/tropical/tropical/minplus/internal/cycles"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// The capped form holds an integer distance d ≥ 0 as min(d, Inf) − cappedBias,
// the bias being half of Inf + 1. The sum of two such entries is always in range,
// so any backend can multiply them, and cappedFar, which says "Inf or more, but
// there is a path", stays distinct from Inf.
func cappedBias[T raw.Element]() T { return raw.InfOf[T]()/2 + 1 }
func cappedFar[T raw.Element]() T  { return raw.InfOf[T]() / 2 }

func toCapped[T raw.Element](d element.Int128) T {
	v, ok := d.Int64()
	if !ok {
		return cappedFar[T]()
	}
	return T(min(v, int64(raw.InfOf[T]()))) - cappedBias[T]()
}

// lowerCapped sets dst to dst ⊕ product, where product came from two capped
// matrices and so lacks the bias twice. At −1 it reaches the cap.
func lowerCapped[T raw.Element](dst, product raw.MatrixOf[T]) {
	inf, bias := raw.InfOf[T](), cappedBias[T]()
	for i := range dst.Rows {
		if sums := product.View(i, 0, 1, dst.Cols); scan(sums).High < 0 {
			AddRows(dst.View(i, 0, 1, dst.Cols), sums, bias, true) // the vectorised way
			continue
		}
		row := dst.Row(i)
		for j, p := range product.Row(i) {
			if p != inf {
				row[j] = min(row[j], min(p, -1)+bias)
			}
		}
	}
}

// closeCapped is the closure for integer matrices in which some path leaves the
// range. The potentials make every arc non-negative; capping then loses nothing
// below the cap, and what reaches it is found in 128 bits.
func (c blockCloser[T]) closeCapped(ctx context.Context, dst, a raw.MatrixOf[T], p *cycles.Distances) error {
	inf := raw.InfOf[T]()
	potential := make([]element.Int128, a.Rows)
	for v := range potential {
		potential[v] = p.Int128(v)
	}
	for i, start := range potential {
		row := dst.Row(i)
		for j, w := range a.Row(i) {
			row[j] = inf
			if w != inf {
				row[j] = toCapped[T](element.Widen(int64(w)).Add(start).Sub(potential[j]))
			}
		}
	}
	c.capped = true
	if err := c.close(ctx, dst); err != nil {
		return err
	}
	resolver := overflowResolver[T]{a: a, potential: potential, dist: make([]element.Int128, a.Rows), known: make([]bool, a.Rows)}
	reweighted := slices.ContainsFunc(potential, func(p element.Int128) bool { return p != element.Widen(0) })
	unbiased := make([]T, a.Rows)
	for i := range a.Rows {
		if !reweighted && scan(dst.View(i, 0, 1, dst.Cols)).High < cappedFar[T]() {
			// The row lacks only its bias, which vector instructions can add.
			simd.Offset(simd.Best(), unbiased, dst.Row(i), cappedBias[T](), false)
			copy(dst.Row(i), unbiased)
			continue
		}
		if err := resolver.restore(ctx, dst.Row(i), i); err != nil {
			return err
		}
	}
	return nil
}

// overflowResolver turns the capped closure of the reweighted a into the closure
// of a, one row at a time.
type overflowResolver[T raw.Element] struct {
	a         raw.MatrixOf[T]
	potential []element.Int128
	dist      []element.Int128 // from the row's vertex,
	known     []bool           // where some path has been found
	far       []int            // the vertices that reached the cap, and are not yet settled
}

func (r *overflowResolver[T]) restore(ctx context.Context, row []T, i int) error {
	inf, far := raw.InfOf[T](), cappedFar[T]()
	base := element.Widen(int64(cappedBias[T]())).Sub(r.potential[i])
	potential := r.potential[:len(row)]
	if scan(Must(FromSlice(1, len(row), row))).High == far {
		for j, capped := range row {
			r.dist[j], r.known[j] = element.Widen(int64(capped)).Add(base).Add(potential[j]), capped < far
			if capped == far {
				r.far = append(r.far, j)
			}
		}
	}
	if err := r.settleFar(ctx); err != nil {
		return err
	}
	for j, capped := range row {
		d := element.Widen(int64(capped)).Add(base).Add(potential[j])
		switch capped {
		case inf:
			continue
		case far:
			d = r.dist[j]
		}
		v, ok := d.Int64()
		if !ok || !element.Holds[T](v) {
			return Overflow[T](i, j, d.Big())
		}
		row[j] = T(v)
	}
	return nil
}

// settleFar finishes Dijkstra's algorithm for one source, in time n for each far
// vertex. All of those can be reached, and every other distance is final.
//
// [ExactDistances] would give the same values, but in time n² or more for each source.
// One strongly negative arc can put a single vertex at the cap in every row, so that
// would make such a closure hundreds of times slower.
func (r *overflowResolver[T]) settleFar(ctx context.Context) error {
	if err := ctx.Err(); err != nil || len(r.far) == 0 {
		return err
	}
	for v := range r.dist { // some far vertices too, which does no harm
		if r.known[v] {
			r.relaxFrom(v)
		}
	}
	for len(r.far) > 0 {
		nearest, last := r.nearestFar(), len(r.far)-1
		v := r.far[nearest]
		r.far[nearest] = r.far[last]
		r.far = r.far[:last]
		r.relaxFrom(v)
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// nearestFar returns the place in far of the least reweighted distance.
func (r *overflowResolver[T]) nearestFar() int {
	nearest := -1
	var least element.Int128
	for k, v := range r.far {
		if !r.known[v] {
			continue
		}
		if d := r.dist[v].Sub(r.potential[v]); nearest < 0 || d.Less(least) {
			nearest, least = k, d
		}
	}
	return nearest
}

func (r *overflowResolver[T]) relaxFrom(tail int) {
	row, toTail, inf := r.a.Row(tail), r.dist[tail], raw.InfOf[T]()
	for _, v := range r.far {
		if row[v] == inf {
			continue
		}
		if d := toTail.Add(element.Widen(int64(row[v]))); !r.known[v] || d.Less(r.dist[v]) {
			r.dist[v], r.known[v] = d, true
		}
	}
}
