package algebra

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// entry is one entry of a matrix.
type entry[T raw.Element] = struct {
	Row, Col int
	Value    T
}

// Entry is satisfied by the Entry types of minplus and wide, so that their iterators
// need no wrapping.
type Entry[T raw.Element] interface{ ~entry[T] }

// NewSparse returns the matrix with the given entries and Inf elsewhere. It ranges
// over them twice, to count and to store.
func NewSparse[T raw.Element, E Entry[T]](rows, cols int, entries iter.Seq[E]) (raw.SparseOf[T], error) {
	var none raw.SparseOf[T]
	if min(rows, cols) < 0 || uint64(max(rows, cols)) > math.MaxUint32 {
		return none, fmt.Errorf("%w: a sparse matrix cannot be %d×%d", ErrShape, rows, cols)
	}
	refuse := func(err error) error { return fmt.Errorf("minplus: a sparse %d×%d matrix: %w", rows, cols, err) }
	if err := memory.Check(16 * float64(rows)); err != nil {
		return none, refuse(err)
	}
	s := raw.SparseOf[T]{Rows: rows, Cols: cols, Start: make([]int, rows+1)}
	for next := range entries {
		e := entry[T](next)
		if uint(e.Row) >= uint(rows) || uint(e.Col) >= uint(cols) {
			return none, fmt.Errorf("%w: entry (%d, %d) is outside a %d×%d matrix", ErrVertex, e.Row, e.Col, rows, cols)
		}
		if element.Invalid(e.Value) {
			return none, &raw.ValueError{Row: e.Row, Col: e.Col, Value: float64(e.Value)}
		}
		s.Start[e.Row+1]++
	}
	for i := range rows {
		s.Start[i+1] += s.Start[i]
	}
	if err := memory.Check(sparseBytes[T](rows, s.Start[rows])); err != nil {
		return none, refuse(err)
	}
	if !store(&s, entries) {
		return none, errors.New("minplus: the entries of a sparse matrix were not the same when ranged over again")
	}
	return sortRows(s), nil
}

func sparseBytes[T raw.Element](rows, entries int) float64 {
	return float64(4+element.Size[T]())*float64(entries) + 8*float64(rows)
}

// store puts the entries in s, and reports whether they are those that s.Start counts.
func store[T raw.Element, E Entry[T]](s *raw.SparseOf[T], entries iter.Seq[E]) bool {
	missing := s.Start[s.Rows]
	s.Col, s.Value = make([]uint32, missing), make([]T, missing)
	free := slices.Clone(s.Start)
	for next := range entries {
		e := entry[T](next)
		isValid := uint(e.Row) < uint(s.Rows) && uint(e.Col) < uint(s.Cols) && !element.Invalid(e.Value)
		if !isValid || free[e.Row] == s.Start[e.Row+1] { // the latter means that the row is full
			return false
		}
		s.Col[free[e.Row]], s.Value[free[e.Row]] = uint32(e.Col), e.Value
		free[e.Row]++
		missing--
	}
	return missing == 0
}

// sortRows sorts each row in place, and drops Infs and all but the least of duplicates.
func sortRows[T raw.Element](s raw.SparseOf[T]) raw.SparseOf[T] {
	var keys []uint64 // a column, then a place in the row
	var unsorted []T
	kept := 0
	for i := range s.Rows {
		cols, values := s.Row(i)
		if !slices.IsSorted(cols) {
			keys, unsorted = keys[:0], append(unsorted[:0], values...)
			for e, j := range cols {
				keys = append(keys, uint64(j)<<32|uint64(e))
			}
			slices.Sort(keys)
			for e, key := range keys {
				cols[e], values[e] = uint32(key>>32), unsorted[uint32(key)]
			}
		}
		s.Start[i] = kept
		for e, j := range cols {
			if kept > s.Start[i] && s.Col[kept-1] == j {
				s.Value[kept-1] = min(s.Value[kept-1], values[e])
			} else if values[e] != raw.InfOf[T]() {
				s.Col[kept], s.Value[kept] = j, values[e]
				kept++
			}
		}
	}
	s.Start[s.Rows], s.Col, s.Value = kept, s.Col[:kept], s.Value[:kept]
	return s
}

// ToSparse returns the finite entries of m as a sparse matrix.
func ToSparse[T raw.Element](m raw.MatrixOf[T]) (raw.SparseOf[T], error) {
	return NewSparse[T](m.Rows, m.Cols, func(yield func(entry[T]) bool) {
		for i := range m.Rows {
			for j, v := range m.Row(i) {
				if v != raw.InfOf[T]() && !yield(entry[T]{i, j, v}) {
					return
				}
			}
		}
	})
}

// ToDense returns s as a dense matrix.
func ToDense[T raw.Element](s raw.SparseOf[T]) (raw.MatrixOf[T], error) {
	m, err := New[T](s.Rows, s.Cols)
	if err != nil {
		return m, err
	}
	for e := range All[T, entry[T]](&s) {
		m.Row(e.Row)[e.Col] = e.Value
	}
	return m, nil
}

// TransposeSparse returns a new matrix whose rows are the columns of s.
func TransposeSparse[T raw.Element](s raw.SparseOf[T]) (raw.SparseOf[T], error) {
	if err := memory.Check(sparseBytes[T](s.Cols, len(s.Value))); err != nil {
		return raw.SparseOf[T]{}, fmt.Errorf("minplus: a sparse %d×%d matrix: %w", s.Cols, s.Rows, err)
	}
	return s.Transpose(), nil
}

// SparseAt returns entry (i, j) of s. It panics outside the matrix.
func SparseAt[T raw.Element](s *raw.SparseOf[T], i, j int) T {
	if uint(i) >= uint(s.Rows) || uint(j) >= uint(s.Cols) {
		panic(fmt.Sprintf("minplus: entry (%d, %d) is outside a %d×%d matrix", i, j, s.Rows, s.Cols))
	}
	cols, values := s.Row(i)
	if e, found := slices.BinarySearch(cols, uint32(j)); found {
		return values[e]
	}
	return raw.InfOf[T]()
}

// All yields the finite entries of s in row-major order.
func All[T raw.Element, E Entry[T]](s *raw.SparseOf[T]) iter.Seq[E] {
	return func(yield func(E) bool) {
		for i := range s.Rows {
			cols, values := s.Row(i)
			for e, j := range cols {
				if !yield(E{i, int(j), values[e]}) {
					return
				}
			}
		}
	}
}

// SparseString gives the size of s and its number of finite entries.
func SparseString[T raw.Element](s raw.SparseOf[T]) string {
	return fmt.Sprintf("sparse %d×%d with %d entries", s.Rows, s.Cols, len(s.Value))
}
