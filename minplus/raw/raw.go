// Package raw holds the plain slices-and-strides types that pass between
// package minplus and its backends. Only the author of a backend needs it.
package raw

import (
	"errors"
	"fmt"
	"math"
)

const (
	// Inf is the tropical zero.
	Inf = math.MaxInt16
	// Least is the least finite entry.
	Least = math.MinInt16
	// Greatest is the greatest finite entry.
	Greatest = Inf - 1
)

// Matrix is a dense row-major matrix: entry (i, j) is Data[i*Stride+j], and
// Stride ≥ Cols. What lies between rows belongs to someone else. A matrix
// without entries may have no Data.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []int16
}

// Row returns row i, sharing storage.
func (m Matrix) Row(i int) []int16 {
	if m.Cols == 0 {
		return nil
	}
	start := i * m.Stride
	return m.Data[start : start+m.Cols : start+m.Cols]
}

// View returns the rows × cols block whose first entry is (i, j), sharing
// storage. The block must lie inside m.
func (m Matrix) View(i, j, rows, cols int) Matrix {
	view := Matrix{Rows: rows, Cols: cols, Stride: m.Stride}
	if rows > 0 && cols > 0 {
		start := i*m.Stride + j
		view.Data = m.Data[start : start+(rows-1)*m.Stride+cols]
	}
	return view
}

// Sparse is a matrix in compressed-row form. The finite entries of row i are
// Value[Start[i]:Start[i+1]], in the columns that Col lists at the same
// places, in increasing order.
type Sparse struct {
	Rows, Cols int
	Start      []int
	Col        []uint32
	Value      []int16
}

// Row returns the columns and values of the finite entries of row i.
func (s Sparse) Row(i int) (cols []uint32, values []int16) {
	start, end := s.Start[i], s.Start[i+1]
	return s.Col[start:end], s.Value[start:end]
}

// Transpose returns a new matrix whose rows are the columns of s.
func (s Sparse) Transpose() Sparse {
	t := Sparse{Rows: s.Cols, Cols: s.Rows, Col: make([]uint32, len(s.Col)), Value: make([]int16, len(s.Col))}
	// Row j fills from next[j+1], which thereby ends as the start of row j+1.
	next := make([]int, s.Cols+2)
	for _, j := range s.Col {
		next[int(j)+2]++
	}
	for j := range s.Cols {
		next[j+2] += next[j+1]
	}
	for i := range s.Rows {
		cols, values := s.Row(i)
		for e, j := range cols {
			at := &next[int(j)+1]
			t.Col[*at], t.Value[*at] = uint32(i), values[e]
			*at++
		}
	}
	t.Start = next[:s.Cols+1]
	return t
}

// ErrOverflow is matched by every [OverflowError].
var ErrOverflow = errors.New("minplus: overflow")

// OverflowError names a finite entry of a result that int16 cannot hold.
type OverflowError struct {
	Row, Col int
	Value    int64 // the true value
}

// Error names the entry and its value.
func (e *OverflowError) Error() string {
	return fmt.Sprintf("%v: entry (%d, %d) is %d, outside %d…%d", ErrOverflow, e.Row, e.Col, e.Value, Least, Greatest)
}

// Unwrap returns [ErrOverflow].
func (e *OverflowError) Unwrap() error { return ErrOverflow }
