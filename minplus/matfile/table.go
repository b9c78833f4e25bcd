package matfile

import (
	"iter"
	"reflect"
)

// Table is what a file holds: the weights of a matrix, as they were written (but
// negated under [Options].Max), and the names of its rows and columns. [Dense]
// and [Sparse] make a matrix of it.
//
// A graph that came as a list of arcs is kept as one, and takes memory in
// proportion to its arcs and vertices.
type Table struct {
	// RowNames and ColNames are nil if the file gives none. In a text file they are
	// the labels of the rows and the cells of the header.
	RowNames, ColNames []string

	// ToNames is for writing a table that has a row for each arc or pair. If it is
	// not nil, row i stands for the arc from RowNames[i] to ToNames[i]. With
	// [Options].Labels, text then begins with two columns headed from and to, and
	// reads back as an edge list. Reading never sets it.
	ToNames []string

	// ByID is true of an edge list, DIMACS or TNTP. Such a file knows its
	// vertices only by their names, even if those are numbers.
	ByID bool

	// Notes are warnings about the file that did not stop the reading, such as a
	// comment that looks like a row. Show them to the user.
	Notes []*Error

	// Second is nil unless [Options].SecondWeight is set. It has the same arcs in
	// the same order, with that column as their weights. Options.Inf and
	// Options.Max do not apply to them.
	Second *Table

	// UnreadColumns lists the columns of numbers that an edge list, a TNTP network
	// or a DIMACS file has besides those that were read, apart from ids, dates and
	// types. Each is a name or a number that [Options].SecondWeight accepts.
	// At most 100 columns are listed.
	UnreadColumns []string

	// NoThrough lists the vertices at which a path may start or end, but which
	// it may not pass through: the zones below a TNTP network's FIRST THRU NODE.
	// A matrix has no place for them, so the caller has to respect them.
	NoThrough []int

	// DType is the type of the NumPy array that was read, as [Options].DType
	// takes it; for float16 it is "float32". It is empty for other files.
	DType string

	rows, cols int
	weights    weights
	order      order
	places     blocks[place] // of each weight, if the order is listed
	mirrored   bool          // each weight at (i, j) stands at (j, i) too
	negated    bool          // it was read under Options.Max
	maxEntries int64         // of its dense form; 0 means no limit
}

// order is how the weights of a Table map to places.
type order int

const (
	byRows    order = iota // dense, in row-major order
	byColumns              // dense, in column-major order
	listed                 // a list of arcs, each with its place
)

// place is the position of an entry, counted from 0.
type place struct{ row, col int32 }

// Dims returns the numbers of rows and columns.
func (t *Table) Dims() (rows, cols int) { return t.rows, t.cols }

// NumEntries returns the number of finite entries. Parallel arcs each count, and
// an arc that runs both ways counts twice. It takes one pass over the table.
func (t *Table) NumEntries() int {
	if t.mirrored {
		return 2 * t.weights.list().countFinite()
	}
	return t.weights.list().countFinite()
}

// IsSparse reports whether so few entries are finite, at most 1 in 32, that
// computing with [Sparse] is likely to be faster than with [Dense].
func (t *Table) IsSparse() bool {
	const entriesPerArc = 32
	return int64(t.NumEntries()) <= int64(t.rows)*int64(t.cols)/entriesPerArc
}

// Type is [TypeOf] for one table, with the kind from reflect.Int16 to reflect.Float64.
//
// Deprecated: Use [TypeOf], whose result can be widened.
func (t *Table) Type() (kind reflect.Kind, decimals int) {
	return max(t.weights.kind, reflect.Int16), t.weights.decimals
}

// entries yields the finite entries. A place may come more than once, and then
// the least weight counts.
func (t *Table) entries() iter.Seq2[place, number] {
	return func(yield func(place, number) bool) {
		for k := range t.weights.count {
			n := t.weights.at(k)
			if n.isInf() {
				continue
			}
			at := t.placeOf(k)
			if !yield(at, n) || t.mirrored && !yield(place{at.col, at.row}, n) {
				return
			}
		}
	}
}

func (t *Table) placeOf(k int) place {
	switch t.order {
	case byRows:
		return place{int32(k / t.cols), int32(k % t.cols)}
	case byColumns:
		return place{int32(k % t.rows), int32(k / t.rows)}
	}
	return t.places.last[k]
}

// at returns entry (i, j) of a table whose order is byRows.
func (t *Table) at(i, j int) number { return t.weights.at(i*t.cols + j) }

// tabulate returns the table whose entry (i, j) is at(i, j).
func tabulate(rows, cols int, at func(i, j int) number) (*Table, *Error) {
	if err := checkDense(rows, cols, sizeOf[int16]()); err != nil {
		return nil, err
	}
	t := &Table{rows: rows, cols: cols, weights: weights{expected: rows * cols}}
	for i := range rows {
		for j := range cols {
			if err := t.weights.add(at(i, j)); err != nil {
				return nil, err
			}
		}
	}
	t.finish()
	return t, nil
}

// addArc appends an entry to a table whose order is listed.
func (t *Table) addArc(at place, n number) *Error {
	if err := t.places.push(at); err != nil {
		return err
	}
	return t.weights.add(n)
}

// finish ends the adding of entries. Only then can they be read.
func (t *Table) finish() {
	t.weights.list().join()
	t.places.join()
}

// setVertices makes t a graph whose vertices are known by these names.
func (t *Table) setVertices(names []string) {
	t.rows, t.cols = len(names), len(names)
	t.RowNames, t.ColNames, t.ByID = names, names, true
}
