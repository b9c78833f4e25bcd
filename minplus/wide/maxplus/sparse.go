package maxplus

import (
	"iter"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/wide"
)

// Sparse is a matrix that stores only its finite entries, in a T and 4 bytes each,
// and 8 bytes for each row. It cannot be changed. The zero value is 0×0.
type Sparse[T wide.Element] struct {
	negated wide.Sparse[T]
}

// Entry is one entry of a matrix: its Row, Col and Value.
type Entry[T wide.Element] = wide.Entry[T]

// NewSparse returns the matrix with the given entries and NegInf elsewhere. They may
// come in any order; of several at one place, the greatest counts. Like
// [wide.NewSparse], it ranges over them twice. NaN and +Inf give [ErrValue], and an
// entry outside the matrix gives [ErrVertex].
func NewSparse[T wide.Element](rows, cols int, entries iter.Seq[Entry[T]]) (*Sparse[T], error) {
	return sparseResult(wide.NewSparse(rows, cols, negateEntries(entries)))
}

// Sparse returns the finite entries of m as a sparse matrix.
func (m *Matrix[T]) Sparse() (*Sparse[T], error) { return sparseResult(m.negated.Sparse()) }

// Dims returns the numbers of rows and columns.
func (s *Sparse[T]) Dims() (rows, cols int) { return s.negated.Dims() }

// NumEntries returns the number of finite entries.
func (s *Sparse[T]) NumEntries() int { return s.negated.NumEntries() }

// At returns entry (i, j), counting from 0. It panics outside the matrix.
func (s *Sparse[T]) At(i, j int) T { return algebra.Negate(s.negated.At(i, j)) }

// All yields the finite entries in row-major order.
func (s *Sparse[T]) All() iter.Seq[Entry[T]] { return negateEntries(s.negated.All()) }

// Transpose returns a new matrix whose rows are the columns of s: the same graph with
// every arc reversed. Like make, it panics if the result cannot fit in memory.
func (s *Sparse[T]) Transpose() *Sparse[T] { return &Sparse[T]{*s.negated.Transpose()} }

// String gives the size and the number of finite entries.
func (s *Sparse[T]) String() string { return s.negated.String() }

// Dense returns s as a dense matrix.
func (s *Sparse[T]) Dense() (*Matrix[T], error) { return result(s.negated.Dense()) }

func negateEntries[T wide.Element](entries iter.Seq[Entry[T]]) iter.Seq[Entry[T]] {
	return func(yield func(Entry[T]) bool) {
		for e := range entries {
			if e.Value = algebra.Negate(e.Value); !yield(e) {
				return
			}
		}
	}
}

func sparseResult[T wide.Element](negated *wide.Sparse[T], err error) (*Sparse[T], error) {
	if err != nil {
		return nil, negateError[T](err)
	}
	return &Sparse[T]{*negated}, nil
}
