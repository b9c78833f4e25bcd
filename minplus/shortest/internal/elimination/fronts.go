package elimination

import (
	"context"
	"math/bits"
	"slices"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/ordering"
)

// eliminator works through the fronts. Each is a dense matrix of the arcs among
// its vertices: the graph's own arcs at its pivots, and its children's shortcuts.
type eliminator[T raw.Element] struct {
	*Factors[T]
	be      *cpu.BackendOf[T]
	out, in raw.SparseOf[T] // the arcs, by tail and by head
	place   []int32         // by rank: in the list of the current front
	// open holds the fronts to come that have a child done, outermost first.
	open  []openFront[T]
	spare [bits.UintSize][][]T // storage to reuse, by the bits in its length
}

type openFront[T raw.Element] struct {
	number int32
	arcs   raw.MatrixOf[T]
}

func newEliminator[T raw.Element](f *Factors[T], be *cpu.Backend, a raw.SparseOf[T]) *eliminator[T] {
	return &eliminator[T]{Factors: f, be: cpu.Of[T](be), out: a, in: a.Transpose(), place: make([]int32, a.Rows)}
}

func (e *eliminator[T]) run(ctx context.Context) error {
	for i, front := range e.tree.Fronts {
		if err := ctx.Err(); err != nil {
			return err
		}
		arcs := e.matrixOf(int32(i))
		e.open = e.open[:len(e.open)-1]
		e.addOwnArcs(arcs, front)
		if err := e.eliminate(ctx, arcs, int(front.Pivots)); err != nil {
			return err
		}
		e.keep(arcs, front)
		if front.Parent >= 0 {
			handOn(e.matrixOf(front.Parent), arcs, front.Border(e.tree.InParent))
		}
		e.release(arcs)
	}
	return nil
}

// matrixOf returns the matrix of a front, and leaves that last among the open
// ones. In postorder, a front that is needed and open already is the last.
func (e *eliminator[T]) matrixOf(number int32) raw.MatrixOf[T] {
	if last := len(e.open) - 1; last >= 0 && e.open[last].number == number {
		return e.open[last].arcs
	}
	size := int(e.tree.Fronts[number].Size)
	arcs := e.allocate(size, size)
	simd.FillRow(arcs.Data, raw.InfOf[T]())
	e.open = append(e.open, openFront[T]{number, arcs})
	return arcs
}

func (e *eliminator[T]) allocate(rows, cols int) raw.MatrixOf[T] {
	m := raw.MatrixOf[T]{Rows: rows, Cols: cols, Stride: cols}
	spare := &e.spare[bits.Len(uint(rows*cols))]
	if last := len(*spare) - 1; last >= 0 {
		m.Data, *spare = (*spare)[last], (*spare)[:last]
	}
	m.Data = slices.Grow(m.Data[:0], rows*cols)[:rows*cols]
	return m
}

func (e *eliminator[T]) release(m raw.MatrixOf[T]) {
	spare := &e.spare[bits.Len(uint(len(m.Data)))]
	*spare = append(*spare, m.Data)
}

// addOwnArcs enters the graph's arcs between each pivot and later vertices.
func (e *eliminator[T]) addOwnArcs(arcs raw.MatrixOf[T], front ordering.Front) {
	list := e.list(front)
	for k, rank := range list {
		e.place[rank] = int32(k)
	}
	for k, pivot := range list[:front.Pivots] {
		v := int(e.tree.Vertex[pivot])
		e.addArcs(arcs.Data[k*arcs.Stride:], 1, &e.out, v)
		e.addArcs(arcs.Data[k:], arcs.Stride, &e.in, v)
	}
}

// addArcs enters row v of a in a row or column, whose entries are step apart.
func (e *eliminator[T]) addArcs(dst []T, step int, a *raw.SparseOf[T], v int) {
	ends, weights := a.Row(v)
	for k, end := range ends {
		if rank := e.tree.Rank[end]; rank > e.tree.Rank[v] {
			entry := &dst[int(e.place[rank])*step]
			*entry = min(*entry, weights[k])
		}
	}
}

// manyPivots is the number from which the dense routines repay their packing.
const manyPivots = 12

// eliminate routes the arcs of a front through its pivots.
func (e *eliminator[T]) eliminate(ctx context.Context, arcs raw.MatrixOf[T], pivots int) error {
	if pivots >= manyPivots {
		return e.eliminateBlock(ctx, arcs, pivots)
	}
	inf := raw.InfOf[T]()
	for k := range pivots {
		onward := arcs.Row(k)[k+1:]
		for i := k + 1; i < arcs.Rows; i++ {
			if row := arcs.Row(i); row[k] != inf {
				simd.Offset(e.set, row[k+1:], onward, row[k], true)
			}
		}
	}
	return nil
}

// eliminateBlock takes all the pivots at once. With the front in blocks as
//
//	among    leaving
//	entering border
//
// it closes among, and lowers border to entering ⊗ among ⊗ leaving. The arcs
// that it leaves at a pivot may pass through later pivots, which does no harm:
// they are the weights of real paths, and no heavier than the shortcuts.
func (e *eliminator[T]) eliminateBlock(ctx context.Context, arcs raw.MatrixOf[T], pivots int) error {
	rest := arcs.Rows - pivots
	among, leaving := arcs.View(0, 0, pivots, pivots), arcs.View(0, pivots, pivots, rest)
	entering, border := arcs.View(pivots, 0, rest, pivots), arcs.View(pivots, pivots, rest, rest)
	if err := algebra.ClosureInto(ctx, e.be.Product, among, among); err != nil || rest == 0 {
		return err
	}
	if err := e.replace(ctx, leaving, among, leaving); err != nil {
		return err
	}
	if err := e.be.Product(ctx, border, entering, leaving, true); err != nil {
		return err
	}
	return e.replace(ctx, entering, entering, among)
}

// replace sets dst, which is a or b, to a ⊗ b.
func (e *eliminator[T]) replace(ctx context.Context, dst, a, b raw.MatrixOf[T]) error {
	product := e.allocate(dst.Rows, dst.Cols)
	defer e.release(product)
	if err := e.be.Product(ctx, product, a, b, false); err != nil {
		return err
	}
	simd.Copy(dst, product)
	return nil
}

// keep stores each pivot's row and column, from the diagonal on.
func (e *eliminator[T]) keep(arcs raw.MatrixOf[T], front ordering.Front) {
	for k, pivot := range e.list(front)[:front.Pivots] {
		copy(e.up[e.start[pivot]:], arcs.Row(k)[k+1:])
		down := e.down[e.downStart(pivot):][:arcs.Rows-k-1]
		for i := range down {
			down[i] = arcs.Data[(k+1+i)*arcs.Stride+k]
		}
	}
}

// handOn lowers a parent's arcs to those among its child's border.
func handOn[T raw.Element](parent, child raw.MatrixOf[T], places []int32) {
	pivots := child.Rows - len(places)
	for i, place := range places {
		dst, src := parent.Row(int(place)), child.Row(pivots + i)[pivots:][:len(places)]
		for j, place := range places {
			dst[place] = min(dst[place], src[j])
		}
	}
}
