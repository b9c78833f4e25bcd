package gonumconv

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/mat"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/wide"
)

// FromMatrixOf is [FromMatrix] for package wide, with the errors of [wide.Convert].
// To round, take a float64 matrix and pass it to [wide.ConvertScaled].
func FromMatrixOf[T wide.Element](m mat.Matrix) (*wide.Matrix[T], error) {
	return copyMatrix(m, algebra.Exactly[T, float64], wide.FromSlice[T])
}

// FromGraphOf is [FromGraph] for package wide, with the errors of [wide.Convert].
// Of the parallel lines of a multigraph it takes the least, which is the one that a
// shortest path would use, whatever the graph's Weight method says.
func FromGraphOf[T wide.Element](g graph.Weighted) (m *wide.Matrix[T], ids []int64, err error) {
	weigh := g.Weight
	if multigraph, ok := g.(graph.WeightedMultigraph); ok {
		weigh = func(from, to int64) (least float64, found bool) {
			least = math.Inf(1)
			for lines := multigraph.WeightedLines(from, to); lines.Next(); {
				least, found = min(least, lines.WeightedLine().Weight()), true
			}
			return least, found
		}
	}
	return copyGraph(g, weigh, algebra.Exactly[T, float64], wide.FromSlice[T])
}

// ToMatrix returns an exact copy of m for gonum, with +Inf for Inf. An int64 that
// float64 cannot hold gives [wide.ErrInexact].
func ToMatrix[T wide.Element](m *wide.Matrix[T]) (mat.Matrix, error) {
	floats, err := wide.Convert[float64](m)
	if err != nil {
		return nil, fmt.Errorf("gonumconv: %w", err)
	}
	return matrixView[float64]{floats}, nil
}

// ToGraph is [AsGraph] on the copy that [ToMatrix] makes.
func ToGraph[T wide.Element](m *wide.Matrix[T], ids []int64) (graph.WeightedDirected, error) {
	floats, err := ToMatrix(m)
	if err != nil {
		return nil, err
	}
	return asGraph(floats, ids)
}
