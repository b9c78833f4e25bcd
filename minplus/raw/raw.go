// Package raw holds the plain slices-and-strides types that pass between
// package minplus and its backends. Only the author of a backend needs it.
// A backend reads its operands by rows, and reports an entry that does not fit:
//
//	for k, x := range a.Row(i) {
//		if y := b.Row(k)[j]; x != raw.Inf && y != raw.Inf {
//			least = min(least, int64(x)+int64(y))
//		}
//	}
//	…
//	return &raw.OverflowError{Row: i, Col: j, Value: least}
//
// The names that end in Of serve package wide, for any [Element].
package raw

import (
	"math"
	"unsafe"
)

const (
	// Inf is the tropical zero of int16.
	Inf = math.MaxInt16
	// Least is the least finite entry.
	Least = math.MinInt16
	// Greatest is the greatest finite entry.
	Greatest = Inf - 1
)

// Element is a type that entries can have.
type Element interface {
	int16 | int32 | int64 | float32 | float64
}

// InfOf returns the tropical zero of T: the greatest integer, or +Inf. Every
// other integer is a finite entry. NaN and −Inf are not entries.
func InfOf[T Element]() T {
	if isFloat[T]() {
		return T(math.Inf(1))
	}
	return T(int64(math.MaxInt64) >> (64 - 8*unsafe.Sizeof(T(0))))
}

func isFloat[T Element]() bool { return T(1)/2 != 0 }

// MatrixOf is a dense row-major matrix: entry (i, j) is Data[i*Stride+j], and
// Stride ≥ Cols. The data between rows belongs to other matrices, and must not be touched.
// A matrix without entries may have no Data.
type MatrixOf[T Element] struct {
	Rows, Cols, Stride int
	Data               []T
}

// Row returns row i, sharing storage.
func (m MatrixOf[T]) Row(i int) []T {
	if m.Cols == 0 {
		return nil
	}
	start := i * m.Stride
	return m.Data[start : start+m.Cols : start+m.Cols]
}

// View returns the rows × cols block whose first entry is (i, j), sharing
// storage. The block must lie inside m.
func (m MatrixOf[T]) View(i, j, rows, cols int) MatrixOf[T] {
	view := MatrixOf[T]{Rows: rows, Cols: cols, Stride: m.Stride}
	if rows > 0 && cols > 0 {
		start := i*m.Stride + j
		view.Data = m.Data[start : start+(rows-1)*m.Stride+cols]
	}
	return view
}

// SparseOf is a matrix in compressed-row form. The finite entries of row i are
// Value[Start[i]:Start[i+1]], in the columns that Col lists at the same
// places, in increasing order.
type SparseOf[T Element] struct {
	Rows, Cols int
	Start      []int
	Col        []uint32
	Value      []T
}

// Row returns the columns and values of the finite entries of row i.
func (s SparseOf[T]) Row(i int) (cols []uint32, values []T) {
	start, end := s.Start[i], s.Start[i+1]
	return s.Col[start:end], s.Value[start:end]
}

// Transpose returns a new matrix whose rows are the columns of s.
func (s SparseOf[T]) Transpose() SparseOf[T] {
	t := SparseOf[T]{Rows: s.Cols, Cols: s.Rows, Col: make([]uint32, len(s.Col)), Value: make([]T, len(s.Col))}
	// This is a counting sort. The counts are stored two places up, so that after the sums,
	// next[j+1] is the start of row j. Filling that row advances it to the start of row j+1,
	// which leaves next as the Start of the result.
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
