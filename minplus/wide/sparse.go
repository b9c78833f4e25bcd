package wide

import (
	"iter"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/raw"
)

// Sparse is a matrix that stores only its finite entries, in a T and 4 bytes each,
// and 8 bytes for each row. It cannot be changed. The zero value is 0×0.
type Sparse[T Element] struct {
	raw raw.SparseOf[T]
}

// Entry is one entry of a matrix.
type Entry[T Element] struct {
	Row, Col int
	Value    T
}

// NewSparse returns the matrix with the given entries and Inf elsewhere. They
// may come in any order; of several at one place, the least counts. It ranges
// over entries twice, to count and to store, so that they need not be held in a
// list; for a list, pass [slices.Values]. Each dimension is at most 2³² − 1. NaN
// and −Inf give [ErrValue], and an entry outside the matrix gives [ErrVertex].
func NewSparse[T Element](rows, cols int, entries iter.Seq[Entry[T]]) (*Sparse[T], error) {
	return wrapSparse(algebra.NewSparse[T](rows, cols, entries))
}

// Sparse returns the finite entries of m as a sparse matrix.
func (m *Matrix[T]) Sparse() (*Sparse[T], error) { return wrapSparse(algebra.ToSparse(m.raw)) }

// Dims returns the numbers of rows and columns.
func (s *Sparse[T]) Dims() (rows, cols int) { return s.raw.Rows, s.raw.Cols }

// NumEntries returns the number of finite entries.
func (s *Sparse[T]) NumEntries() int { return len(s.raw.Value) }

// At returns entry (i, j), counting from 0. It panics outside the matrix.
func (s *Sparse[T]) At(i, j int) T { return algebra.SparseAt(&s.raw, i, j) }

// All yields the finite entries in row-major order.
func (s *Sparse[T]) All() iter.Seq[Entry[T]] { return algebra.All[T, Entry[T]](&s.raw) }

// Transpose returns a new matrix whose rows are the columns of s: the same graph with
// every arc reversed. Like make, it panics if the result cannot fit in memory.
func (s *Sparse[T]) Transpose() *Sparse[T] {
	return algebra.Must(wrapSparse(algebra.TransposeSparse(s.raw)))
}

// String gives the size and the number of finite entries.
func (s *Sparse[T]) String() string { return algebra.SparseString(s.raw) }

// Raw returns the storage of s, as a [SparseBackend] sees it. Do not write to it.
func (s *Sparse[T]) Raw() raw.SparseOf[T] { return s.raw }

// Dense returns s as a dense matrix.
func (s *Sparse[T]) Dense() (*Matrix[T], error) { return wrap(algebra.ToDense(s.raw)) }

func wrapSparse[T Element](s raw.SparseOf[T], err error) (*Sparse[T], error) {
	if err != nil {
		return nil, err
	}
	return &Sparse[T]{s}, nil
}
