package maxplus

import (
	"context"
	"fmt"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/wide"
)

// NegInf returns the entry for no arc or no path, which is −[wide.Inf]: −Inf for
// floats, and for int32, −2147483647. The one integer below it, such as math.MinInt32,
// is read as NegInf and never returned, so compare results with NegInf. Every greater
// integer is an ordinary number, wide.Inf included.
func NegInf[T wide.Element]() T { return -wide.Inf[T]() }

// Matrix is a dense matrix. The zero value is 0×0.
type Matrix[T wide.Element] struct {
	// negated holds the negatives, on which (min,+) gives the answers of (max,+).
	negated wide.Matrix[T]
	// Only With sets these.
	ctx context.Context
	be  wide.Backend[T]
}

// New returns a rows × cols matrix that is NegInf everywhere. Like make, it panics
// if a dimension is negative or the matrix cannot fit in memory.
func New[T wide.Element](rows, cols int) *Matrix[T] {
	return &Matrix[T]{negated: *wide.New[T](rows, cols)}
}

// Identity returns the n × n matrix with 0 on the diagonal and NegInf elsewhere.
// It panics when [New] does.
func Identity[T wide.Element](n int) *Matrix[T] { return &Matrix[T]{negated: *wide.Identity[T](n)} }

// FromSlice returns the rows × cols matrix whose rows lie one after another in
// data. Unlike [wide.FromSlice], it makes a copy.
func FromSlice[T wide.Element](rows, cols int, data []T) (*Matrix[T], error) {
	if _, err := wide.FromSlice(rows, cols, data); err != nil {
		return nil, err
	}
	m, err := allocated(algebra.Allocate[T](rows, cols))
	if err == nil {
		negateInto(m.negated.Raw().Data, data)
	}
	return m, err
}

// Dims returns the numbers of rows and columns.
func (m *Matrix[T]) Dims() (rows, cols int) { return m.negated.Dims() }

// At returns entry (i, j), counting from 0. It panics outside the matrix.
func (m *Matrix[T]) At(i, j int) T { return algebra.Negate(m.negated.At(i, j)) }

// Set makes entry (i, j) equal to v. It panics outside the matrix.
func (m *Matrix[T]) Set(i, j int, v T) { m.negated.Set(i, j, algebra.Negate(v)) }

// Row returns a copy of row i. Unlike with [wide.Matrix.Row], writing to it does not
// change m. It panics outside the matrix.
func (m *Matrix[T]) Row(i int) []T { return negatives(m.negated.Row(i)) }

// View returns the rows × cols block whose first entry is (i, j), sharing
// storage with m. It panics if the block reaches outside the matrix.
func (m *Matrix[T]) View(i, j, rows, cols int) *Matrix[T] {
	return &Matrix[T]{negated: *m.negated.View(i, j, rows, cols)}
}

// Clone returns a copy that shares nothing with m. It panics when [New] does.
func (m *Matrix[T]) Clone() *Matrix[T] { return &Matrix[T]{negated: *m.negated.Clone()} }

// Equal reports whether m and other have the same shape and entries.
func (m *Matrix[T]) Equal(other *Matrix[T]) bool { return m.negated.Equal(&other.negated) }

// Transpose returns a new matrix whose rows are the columns of m. It panics
// when [New] does.
func (m *Matrix[T]) Transpose() *Matrix[T] { return &Matrix[T]{*m.negated.Transpose(), m.ctx, m.be} }

// String lays the matrix out as [wide.Matrix.String] does, with -∞ for NegInf.
func (m *Matrix[T]) String() string {
	rows, cols := m.Dims()
	return algebra.Layout(rows, cols, func(i, j int) string {
		if v := m.At(i, j); v != NegInf[T]() {
			return fmt.Sprint(v)
		}
		return "-∞"
	})
}

// With returns m with a context and a backend (nil for the default), sharing its entries.
// They apply when it, or its Transpose, is the first operand of [Mul], [MulVec],
// [MulWitness], [Pow], [Closure], [LongestPath], [NewRoutes], [Eigen] or [Residuate].
// Other results do not inherit them.
//
// Deprecated: Use the long forms, such as [MulInto] and [ClosureInto], which take the
// context and the backend as arguments.
func (m *Matrix[T]) With(ctx context.Context, be wide.Backend[T]) *Matrix[T] {
	return &Matrix[T]{m.negated, ctx, be}
}

func (m *Matrix[T]) context() context.Context {
	if m.ctx == nil {
		return context.Background()
	}
	return m.ctx
}
