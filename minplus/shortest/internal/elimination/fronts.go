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

// This file eliminates the large fronts as dense matrices, by the multifrontal method.
//
// A front is a group of vertices that are eliminated together, its pivots, with their remaining
// neighbours, its border. Eliminating the pivots makes shortcuts among the border. Fronts form a
// tree, in which the vertices of a front's border all occur in its parent; the package comment has more. Small fronts
// have been eliminated already, and their shortcuts are in Factors.weights with the graph's own arcs.
//
// A large front gets a square matrix, with a row and a column for each pivot and then for each
// vertex of its border. The work has three steps:
//
//  1. The matrix starts with the shortcuts that the front's large children have made.
//  2. For each pivot in turn, [eliminator.eliminate] merges the pivot's arcs from Factors.weights into
//     the matrix, and adds the shortcuts through that pivot.
//  3. [eliminator.updateParent] merges the border's part of the matrix into the parent's matrix.
//
// As an optimisation, the shortcuts through the last pivot are added in step 3 instead of step 2.
// So a front with one pivot and no large children, which is common, needs no matrix at all.

// eliminator is one thread's memory for eliminating fronts.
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
// the front has no large children. It returns the matrix for updateParent, which may be nil.
func (e *eliminator[T]) eliminate(ctx context.Context, front *ordering.Front, matrix []T) ([]T, error) {
	if matrix == nil {
		if front.Pivots == 1 {
			return nil, nil
		}
		matrix = e.newMatrix(front)
	}
	// From these sizes on, matrix products are faster than taking one pivot at a time.
	const manyPivots, manyVertices = 24, 96
	blocked := front.Pivots >= manyPivots && front.Size >= manyVertices
	if blocked {
		if err := e.eliminateBlock(ctx, front, matrix); err != nil {
			return nil, err
		}
	}
	// After eliminateBlock, this loop only copies the pivots' arcs back from the matrix.
	size, first := int(front.Size), e.Lists[front.Start]
	for k := range int(front.Pivots) {
		ups, downs := e.mergeArcs(first+int32(k), matrix[k*size+k:], size)
		if !blocked && k+1 < int(front.Pivots) {
			simd.LowerRows(e.set, matrix[(k+1)*size+k+1:], size, downs, ups)
		}
	}
	return matrix, nil
}

// mergeArcs makes a pivot's stored arcs agree with the matrix, by keeping the lesser weight in both.
// It returns the arcs out of the pivot (ups), which are its row, and those into it (downs), which
// are its column. The slice diagonal is the matrix from the pivot's diagonal entry on.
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
// it computes among = closure(among), and then border = min(border, entering ⊗ among ⊗ leaving).
// It also extends leaving and entering by paths among the pivots, since they become the pivots' arcs.
//
// A pivot's arcs may end up lighter than if the pivots were taken one at a time, because they can
// then stand for paths through later pivots too. That does no harm, since those are real paths.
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

// updateParent merges the shortcuts among the border of an eliminated front into its parent's matrix,
// including those through the last pivot. It releases the front's own matrix.
func (e *eliminator[T]) updateParent(parent []T, front *ordering.Front, matrix []T) {
	places, lastPivot := front.Border(e.InParent), e.Lists[front.Start]+front.Pivots-1
	border, stride := e.unreached, 0 // without a matrix, every row is all Inf
	if matrix != nil {
		stride = int(front.Size)
		border = matrix[int(front.Pivots)*(stride+1):]
		defer e.release(matrix)
	}
	ups, downs := e.arcs(up, lastPivot), e.arcs(down, lastPivot)
	parentSize := int(e.Fronts[front.Parent].Size)
	for i, place := range places {
		scatterRow(parent[int(place)*parentSize:], places, border[i*stride:], ups, downs[i])
	}
}

// scatterRow sets dst[places[j]] to the least of itself, row[j] and weight + ups[j].
func scatterRow[T raw.Element](dst []T, places []int32, row, ups []T, weight T) {
	row, ups = row[:len(places)], ups[:len(places)]
	for j, place := range places {
		dst[place] = simd.MinSum(min(dst[place], row[j]), weight, ups[j])
	}
}
