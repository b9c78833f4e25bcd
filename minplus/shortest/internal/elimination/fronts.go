package elimination

import (
	"context"
	"math/bits"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/ordering"
)

// eliminator is one thread's work on the fronts. The matrix of a front is square, with a
// row and a column for each vertex in its list. It collects the shortcuts that the
// front's large children make. The graph's own arcs, and the shortcuts of the small
// fronts, are in Factors.weights already.
type eliminator[T raw.Element] struct {
	*Factors[T]
	be     *cpu.BackendOf[T]
	shared map[int32]*sharedFront[T]
	// open holds the unshared fronts that have a finished child, outermost first.
	open  []openFront[T]
	spare [bits.UintSize][][]T // storage to reuse, by the bits in its length
}

type openFront[T raw.Element] struct {
	number int32
	matrix []T
}

// openFront returns the matrix of a front whose child has just finished. In postorder,
// such a front is either not open yet or the last that was opened.
func (e *eliminator[T]) openFront(number int32) []T {
	if last := len(e.open) - 1; last >= 0 && e.open[last].number == number {
		return e.open[last].matrix
	}
	matrix := e.newMatrix(&e.Fronts[number])
	e.open = append(e.open, openFront[T]{number, matrix})
	return matrix
}

// takeOpen returns the matrix of the next front, or nil if it has no large children.
func (e *eliminator[T]) takeOpen(number int32) (matrix []T) {
	if last := len(e.open) - 1; last >= 0 && e.open[last].number == number {
		matrix, e.open = e.open[last].matrix, e.open[:last]
	}
	return matrix
}

func (e *eliminator[T]) newMatrix(front *ordering.Front) []T {
	matrix := e.allocate(int(front.Size) * int(front.Size))
	e.fillWithInf(matrix)
	return matrix
}

func (e *eliminator[T]) allocate(n int) (data []T) {
	spare := &e.spare[bits.Len(uint(n))]
	if last := len(*spare) - 1; last >= 0 {
		data, *spare = (*spare)[last], (*spare)[:last]
	}
	if cap(data) < n {
		return make([]T, n, n+n/4)
	}
	return data[:n]
}

func (e *eliminator[T]) release(data []T) {
	spare := &e.spare[bits.Len(uint(len(data)))]
	*spare = append(*spare, data)
}

// eliminate stores the final arcs of a front's pivots, and returns its matrix with the
// shortcuts through all but the last pivot, which updateParent adds. So a single pivot
// without large children needs no matrix at all.
func (e *eliminator[T]) eliminate(ctx context.Context, front *ordering.Front, matrix []T) ([]T, error) {
	if matrix == nil {
		if front.Pivots == 1 {
			return nil, nil
		}
		matrix = e.newMatrix(front)
	}
	// From these sizes on, the dense routines repay their packing.
	const manyPivots, largeFront = 24, 96
	blocked := front.Pivots >= manyPivots && front.Size >= largeFront
	if blocked {
		if err := e.eliminateBlock(ctx, front, matrix); err != nil {
			return nil, err
		}
	}
	size, first := int(front.Size), e.Ranks[front.Start]
	for k := range int(front.Pivots) {
		ups, downs := e.mergeArcs(first+int32(k), matrix[k*size+k:], size)
		if !blocked && k+1 < int(front.Pivots) {
			simd.LowerRows(e.set, matrix[(k+1)*size+k+1:], size, downs, ups)
		}
	}
	return matrix, nil
}

// mergeArcs sets a pivot's stored arcs, and its row and column of the matrix, to the
// lesser of the two. The slice starts at the pivot's diagonal entry.
func (e *eliminator[T]) mergeArcs(pivot int32, diagonal []T, size int) (ups, downs []T) {
	ups = e.arcs(up, pivot)
	downs = e.arcs(down, pivot)[:len(ups)]
	for j := range ups {
		inRow, inColumn := &diagonal[j+1], &diagonal[(j+1)*size]
		ups[j], downs[j] = min(ups[j], *inRow), min(downs[j], *inColumn)
		*inRow, *inColumn = ups[j], downs[j]
	}
	return ups, downs
}

// eliminateBlock takes all the pivots at once. With the matrix in blocks as
//
//	among    leaving
//	entering border
//
// it closes among, and lowers border to entering ⊗ among ⊗ leaving. The arcs
// that it leaves at a pivot may pass through later pivots, which does no harm:
// they are the weights of real paths, and no heavier than the shortcuts.
func (e *eliminator[T]) eliminateBlock(ctx context.Context, front *ordering.Front, matrix []T) error {
	size, pivots := int(front.Size), int(front.Pivots)
	for k, pivot := range front.List(e.Ranks)[:pivots] {
		e.mergeArcs(pivot, matrix[k*size+k:], size)
	}
	all, rest := raw.MatrixOf[T]{Rows: size, Cols: size, Stride: size, Data: matrix}, size-pivots
	among, leaving := all.View(0, 0, pivots, pivots), all.View(0, pivots, pivots, rest)
	entering, border := all.View(pivots, 0, rest, pivots), all.View(pivots, pivots, rest, rest)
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
	product := raw.MatrixOf[T]{Rows: dst.Rows, Cols: dst.Cols, Stride: dst.Cols, Data: e.allocate(dst.Rows * dst.Cols)}
	defer e.release(product.Data)
	if err := e.be.Product(ctx, product, a, b, false); err != nil {
		return err
	}
	simd.Copy(dst, product)
	return nil
}

// updateParent lowers the parent's matrix to the shortcuts among the border of an
// eliminated front, and releases the front's own matrix.
func (e *eliminator[T]) updateParent(parent []T, front *ordering.Front, matrix []T) {
	places, lastPivot := front.Border(e.InParent), e.Ranks[front.Start]+front.Pivots-1
	border, stride := e.unreached, 0
	if matrix != nil {
		stride = int(front.Size)
		border = matrix[int(front.Pivots)*(stride+1):]
		e.release(matrix)
	}
	ups, downs := e.arcs(up, lastPivot), e.arcs(down, lastPivot)
	parentSize := int(e.Fronts[front.Parent].Size)
	for i, place := range places {
		scatterRow(parent[int(place)*parentSize:], places, border[i*stride:], ups, downs[i])
	}
}

// scatterRow lowers dst[places[j]] to row[j] and to weight + ups[j].
func scatterRow[T raw.Element](dst []T, places []int32, row, ups []T, weight T) {
	row, ups = row[:len(places)], ups[:len(places)]
	for j, place := range places {
		dst[place] = simd.MinSum(min(dst[place], row[j]), weight, ups[j])
	}
}
