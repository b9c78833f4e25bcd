package minplus

import (
	"iter"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/raw"
)

// Sparse is a matrix that stores only its finite entries, in 6 bytes each and 8
// for each row. It cannot be changed. The zero value is 0×0.
type Sparse struct {
	raw raw.Sparse
}

// Entry is one entry of a matrix.
type Entry struct {
	Row, Col int
	Value    int16
}

// NewSparse returns the matrix with the given entries and Inf elsewhere. They
// may come in any order; of several at one place, the least counts. It ranges
// over entries twice, to count and to store, so that they need not be held in a
// list; for a list, pass [slices.Values]. Each dimension is at most 2³² − 1. An
// entry outside the matrix gives [ErrVertex].
func NewSparse(rows, cols int, entries iter.Seq[Entry]) (*Sparse, error) {
	return wrapSparse(algebra.NewSparse[int16](rows, cols, entries))
}

// Sparse returns the finite entries of m as a sparse matrix.
func (m *Matrix) Sparse() (*Sparse, error) { return wrapSparse(algebra.ToSparse(*m.generic())) }

// Dims returns the numbers of rows and columns.
func (s *Sparse) Dims() (rows, cols int) { return s.raw.Rows, s.raw.Cols }

// NumEntries returns the number of finite entries.
func (s *Sparse) NumEntries() int { return len(s.raw.Value) }

// At returns entry (i, j), counting from 0. It panics outside the matrix.
func (s *Sparse) At(i, j int) int16 { return algebra.SparseAt(s.generic(), i, j) }

// All yields the finite entries in row-major order.
func (s *Sparse) All() iter.Seq[Entry] { return algebra.All[int16, Entry](s.generic()) }

// Transpose returns a new matrix whose rows are the columns of s: the same graph with
// every arc reversed. Like make, it panics if the result cannot fit in memory.
func (s *Sparse) Transpose() *Sparse {
	return algebra.Must(wrapSparse(algebra.TransposeSparse(*s.generic())))
}

// String gives the size and the number of finite entries.
func (s *Sparse) String() string { return algebra.SparseString(*s.generic()) }

// Raw returns the storage of s, as a [SparseBackend] sees it. Do not write to it.
func (s *Sparse) Raw() raw.Sparse { return s.raw }

// Dense returns s as a dense matrix.
func (s *Sparse) Dense() (*Matrix, error) { return wrap(algebra.ToDense(*s.generic())) }

func (s *Sparse) generic() *raw.SparseOf[int16] { return (*raw.SparseOf[int16])(&s.raw) }

func wrapSparse(s raw.SparseOf[int16], err error) (*Sparse, error) {
	if err != nil {
		return nil, err
	}
	return &Sparse{raw.Sparse(s)}, nil
}
