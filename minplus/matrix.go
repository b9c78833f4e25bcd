package minplus

import (
	"math"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/raw"
)

// Inf is the tropical zero: no arc, no path. Every other int16 is an ordinary
// number.
const Inf int16 = math.MaxInt16

// Matrix is a dense row-major matrix of int16. The zero value is 0×0.
type Matrix struct {
	raw raw.Matrix
}

// New returns a rows × cols matrix that is Inf everywhere. Like make, it panics
// if a dimension is negative or the matrix cannot fit in memory.
func New(rows, cols int) *Matrix { return algebra.Must(wrap(algebra.New[int16](rows, cols))) }

// Identity returns the n × n matrix with 0 on the diagonal and Inf elsewhere.
// It panics when [New] does.
func Identity(n int) *Matrix {
	m := algebra.Must(wrap(algebra.Allocate[int16](n, n)))
	algebra.SetIdentity(*m.generic())
	return m
}

// FromSlice returns the rows × cols matrix whose rows lie one after another in
// data. The matrix uses data as its storage; it makes no copy.
func FromSlice(rows, cols int, data []int16) (*Matrix, error) {
	return wrap(algebra.FromSlice(rows, cols, data))
}

// Dims returns the numbers of rows and columns.
func (m *Matrix) Dims() (rows, cols int) { return m.raw.Rows, m.raw.Cols }

// At returns entry (i, j), counting from 0. It panics outside the matrix.
func (m *Matrix) At(i, j int) int16 { return m.Row(i)[j] }

// Set makes entry (i, j) equal to v. It panics outside the matrix.
func (m *Matrix) Set(i, j int, v int16) { m.Row(i)[j] = v }

// Row returns row i, sharing storage with m. It panics outside the matrix.
func (m *Matrix) Row(i int) []int16 {
	if uint(i) >= uint(m.raw.Rows) {
		panic(algebra.OutsideRows(i, m.raw.Rows, m.raw.Cols))
	}
	return m.generic().Row(i)
}

// View returns the rows × cols block whose first entry is (i, j), sharing
// storage with m. It panics if the block reaches outside the matrix.
func (m *Matrix) View(i, j, rows, cols int) *Matrix {
	return &Matrix{raw.Matrix(algebra.View(*m.generic(), i, j, rows, cols))}
}

// Raw returns the storage of m, as a [Backend] sees it.
func (m *Matrix) Raw() raw.Matrix { return m.raw }

// Clone returns a copy that shares nothing with m. It panics when [New] does.
func (m *Matrix) Clone() *Matrix { return algebra.Must(wrap(algebra.Clone(*m.generic()))) }

// Transpose returns a new matrix whose rows are the columns of m. It panics
// when [New] does.
func (m *Matrix) Transpose() *Matrix { return algebra.Must(wrap(algebra.Transpose(*m.generic()))) }

// Equal reports whether m and other have the same shape and entries.
func (m *Matrix) Equal(other *Matrix) bool { return algebra.Equal(*m.generic(), *other.generic()) }

// String lays the matrix out in right-aligned columns, with ∞ for Inf. Beyond 24
// rows or columns it gives the size and leaves out the middle.
func (m *Matrix) String() string { return algebra.String(*m.generic()) }

// generic returns the storage of m as package algebra takes it.
func (m *Matrix) generic() *raw.MatrixOf[int16] { return (*raw.MatrixOf[int16])(&m.raw) }

// wrap turns a result of package algebra into one of this package.
func wrap(m raw.MatrixOf[int16], err error) (*Matrix, error) {
	if err != nil {
		return nil, err
	}
	return &Matrix{raw.Matrix(m)}, nil
}

// filled returns a destination, or the error of the long form that was to fill it.
func filled(dst *Matrix, err error) (*Matrix, error) {
	if err != nil {
		return nil, err
	}
	return dst, nil
}
