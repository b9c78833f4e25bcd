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

// This file eliminates the large fronts as dense matrices, by the multifrontal method. The
// matrix of a front is square, with a row and a column for each of its pivots and then for each
// vertex of its border. It starts with the shortcuts that the front's large children have made.
// The graph's own arcs, and the shortcuts of the small fronts, are in Factors.weights already,
// and are merged in when their pivot's turn comes. After the last pivot, the border's part of the
// matrix holds the shortcuts that this front makes, and those go into the parent's matrix.

// eliminator is one thread's memory for that work.
type eliminator[T raw.Element] struct {
	*Factors[T]
	be    *cpu.BackendOf[T]
	spare [bits.UintSize][][]T // storage to reuse, by the number of bits in its length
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

// eliminate stores the final arcs of a front's pivots. It takes the front's matrix, or nil if
// the front has no large children. It returns the matrix with the shortcuts through all but
// the last pivot, which updateParent adds. So a single pivot may need no matrix at all.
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
	size, first := int(front.Size), e.Lists[front.Start]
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
	for k, pivot := range front.List(e.Lists)[:pivots] {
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
	places, lastPivot := front.Border(e.InParent), e.Lists[front.Start]+front.Pivots-1
	border, stride := e.unreached, 0 // without a matrix, every row is all Inf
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
