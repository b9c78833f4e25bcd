package algebra

import (
	"context"
	"math/big"
	"slices"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/cycles"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// This file closes an integer matrix in which the weight of some path does not fit the type.
// That is no error unless the path is a shortest one, so the closure must go on:
//
//  1. Reweight. As in Johnson's algorithm, the potential p(v) is the least weight of a path that
//     ends at v. An arc u → v of weight w gets the weight w + p(u) − p(v), which is never negative.
//     Shortest paths stay the same.
//  2. Close the reweighted matrix with sums that stop at a cap, the greatest value of the type
//     (written Inf). No weight is negative, so every distance below the cap is exact.
//  3. Take the potentials out again. The distances that reached the cap are still unknown,
//     and the exact search of package cycles finds them.
//
// In step 2, a distance d is stored in capped form, as min(d, Inf) − bias, where the bias is
// (Inf + 1)/2. In int16 the distances 0 to 32767 become −16384 to 16383. The sum of two such
// entries is always in range, so any backend can multiply them. The greatest entry, cappedFar, means
// "there is a path, of weight Inf or more", and stays distinct from Inf, which means "no path".

func cappedBias[T raw.Element]() T { return raw.InfOf[T]()/2 + 1 }
func cappedFar[T raw.Element]() T  { return raw.InfOf[T]() / 2 }

func toCapped[T raw.Element](d element.Int128) T {
	v, ok := d.Int64()
	if !ok {
		return cappedFar[T]()
	}
	return T(min(v, int64(raw.InfOf[T]()))) - cappedBias[T]()
}

// lowerCapped sets dst to dst ⊕ product, where product came from two capped matrices. Its
// entries are d − 2·bias, so the cap d = Inf corresponds to −1.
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

// closeCapped sets dst to the closure of a by the three steps above, given the potentials.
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
	for i, unknown := range uncap(dst, a, potential) {
		if err := searchUnknown(ctx, dst, i, &unknown); err != nil {
			return err
		}
	}
	return nil
}

// uncap turns the capped closure of the reweighted a into true distances. An entry is unknown
// if it reached the cap or does not fit T. Such an entry is set to the arc of a, and
// if it is in row i and column j, then bit j of unknown[i] is set.
func uncap[T raw.Element](dst, a raw.MatrixOf[T], potential []element.Int128) (unknown []big.Int) {
	unknown = make([]big.Int, a.Rows)
	reweighted := slices.ContainsFunc(potential, func(p element.Int128) bool { return p != element.Widen(0) })
	unbiased := make([]T, a.Rows)
	for i := range a.Rows {
		row := dst.Row(i)
		if !reweighted && scan(dst.View(i, 0, 1, dst.Cols)).High < cappedFar[T]() {
			// The row lacks only its bias, which vector instructions can add.
			simd.Offset(simd.Best(), unbiased, row, cappedBias[T](), false)
			copy(row, unbiased)
			continue
		}
		base := element.Widen(int64(cappedBias[T]())).Sub(potential[i])
		for j, capped := range row {
			if capped == raw.InfOf[T]() {
				continue
			}
			d, fits := element.Widen(int64(capped)).Add(base).Add(potential[j]).Int64()
			row[j] = T(d)
			if capped == cappedFar[T]() || !fits || !element.Holds[T](d) {
				row[j] = a.Row(i)[j]
				unknown[i].SetBit(&unknown[i], j, 1)
			}
		}
	}
	return unknown
}

// searchUnknown finds the unknown distances in one row of the matrix that uncap has left.
//
// That matrix has the same closure as the original one, and it is the better graph to search,
// because its known distances are shortcuts. If the closure fits T, then so do the potentials,
// and no reweighted distance exceeds twice the cap. Cut a shortest path wherever its weight since
// the last cut would reach the cap. That gives a few pieces, each a known distance or one arc. So
// Bellman–Ford needs only a few passes, and the time is proportional to n for each unknown entry.
//
// If the closure does not fit T, the call will fail, but must still name the first entry that
// overflows. The potentials may then be huge, and in a contrived matrix each row before that entry
// can take Bellman–Ford's worst case of n³.
func searchUnknown[T raw.Element](ctx context.Context, m raw.MatrixOf[T], source int, isUnknown *big.Int) error {
	var unknown []uint32
	for v := range isUnknown.BitLen() {
		if isUnknown.Bit(v) == 1 {
			unknown = append(unknown, uint32(v))
		}
	}
	if unknown == nil {
		return nil
	}
	dist, _, err := cycles.From(ctx, graphInto(m, source, unknown), source) // no cycle is negative
	if err != nil {
		return err
	}
	for _, v := range unknown {
		d, fits := cycles.Value[T](dist, int(v))
		if !fits {
			return Overflow[T](source, int(v), dist.Big(int(v)))
		}
		m.Row(source)[v] = d
	}
	return nil
}

// graphInto returns the arcs of m that leave the source or enter an unknown vertex. No others
// are needed, since a path can go from the source straight to its last known vertex. If those
// arcs are too many to be worth copying, it returns all of m.
func graphInto[T raw.Element](m raw.MatrixOf[T], source int, unknown []uint32) cycles.Graph[T] {
	n := m.Rows
	count := n * (len(unknown) + 1)
	if len(unknown) > n/4 || !memory.Fits(float64(count)*float64(4+element.Size[T]())) {
		return cycles.Dense(m)
	}
	arcs := raw.SparseOf[T]{Rows: n, Cols: n, Start: make([]int, n+1), Col: make([]uint32, 0, count), Value: make([]T, 0, count)}
	for u := range n {
		row, heads := m.Row(u), unknown
		if u == source {
			heads = ints.UpTo[uint32](n)
		}
		for _, v := range heads {
			arcs.Value = append(arcs.Value, row[v])
		}
		arcs.Col = append(arcs.Col, heads...)
		arcs.Start[u+1] = len(arcs.Col)
	}
	return cycles.Sparse(arcs)
}
