package matfile

import (
	"cmp"
	"fmt"
	"math"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/wide"
)

// Dense returns the matrix in a table. It may share storage with the table.
//
// For an integer type T, each weight is multiplied by 10^decimals and must then
// be a whole number that T holds; one out of range is an error that matches
// [wide.ErrOverflow]. For a float type, decimals must be 0, and each weight
// is rounded to the nearest T.
func Dense[T wide.Element](t *Table, decimals int) (*wide.Matrix[T], error) {
	data, err := denseData[T](t, decimals)
	if err != nil {
		return nil, err
	}
	return wide.FromSlice(t.rows, t.cols, data)
}

// Sparse returns the finite entries of a table as a sparse matrix, converted as
// by [Dense]. It takes time and memory in proportion to the rows and the entries
// that the table holds.
func Sparse[T wide.Element](t *Table, decimals int) (*wide.Sparse[T], error) {
	if err := checkDecimals[T](decimals); err != nil {
		return nil, err
	}
	var failure error
	s, err := wide.NewSparse(t.rows, t.cols, func(yield func(wide.Entry[T]) bool) {
		failure = eachEntry(t, decimals, yield)
	})
	if err := cmp.Or(failure, err); err != nil {
		return nil, err
	}
	return s, nil
}

// Arcs returns the finite entries of a table, converted as by [Dense]. The arcs of
// a list are in the order of the file, and parallel arcs are all kept. An arc that
// runs both ways is followed by its reverse.
func Arcs[T wide.Element](t *Table, decimals int) ([]wide.Entry[T], error) {
	if err := checkDecimals[T](decimals); err != nil {
		return nil, err
	}
	var arcs blocks[wide.Entry[T]]
	if err := arcs.reserve(t.NumEntries()); err != nil {
		return nil, err
	}
	err := eachEntry(t, decimals, func(e wide.Entry[T]) bool {
		arcs.last = append(arcs.last, e)
		return true
	})
	if err != nil {
		return nil, err
	}
	return arcs.last, nil
}

// NewTable returns a table whose weights are the entries of m divided by
// 10^decimals. It may share storage with m. It panics unless decimals is in
// 0…18 for an integer type, or 0 for a float type.
func NewTable[T wide.Element](m *wide.Matrix[T], decimals int) *Table {
	if err := checkDecimals[T](decimals); err != nil {
		panic(err)
	}
	return tableOf(m.Raw(), decimals)
}

func tableOf[T raw.Element](m raw.MatrixOf[T], decimals int) *Table {
	t := &Table{rows: m.Rows, cols: m.Cols}
	if m.Rows == 0 || m.Cols == 0 {
		return t
	}
	data := m.Data[:m.Rows*m.Cols]
	if m.Stride != m.Cols { // a view
		data = make([]T, 0, len(data))
		for i := range m.Rows {
			data = append(data, m.Row(i)...)
		}
	}
	t.weights = weightsOf(data, decimals)
	return t
}

// normalised returns the weights of t in row-major order with one to a place:
// all of them if dense is set, and otherwise at least the finite ones.
func (t *Table) normalised(dense bool) (*Table, error) {
	if t.order == byRows && !t.mirrored {
		return t, nil
	}
	return map[Kind]func(*Table, bool) (*Table, error){
		Int16: normalise[int16], Int32: normalise[int32], Int64: normalise[int64],
		Float32: normalise[float32], Float64: normalise[float64],
	}[TypeOf(t).Kind](t, dense)
}

func normalise[T raw.Element](t *Table, dense bool) (*Table, error) {
	decimals := t.weights.decimals
	if dense {
		data, err := denseData[T](t, decimals)
		return &Table{rows: t.rows, cols: t.cols, weights: weightsOf(data, decimals)}, err
	}
	s, err := Sparse[T](t, decimals)
	if err != nil {
		return nil, err
	}
	merged := &Table{rows: t.rows, cols: t.cols, order: listed}
	for e := range s.All() {
		if err := merged.addArc(place{int32(e.Row), int32(e.Col)}, numberOf(e.Value, decimals)); err != nil {
			return nil, err
		}
	}
	merged.finish()
	return merged, nil
}

func checkDecimals[T raw.Element](decimals int) error {
	if decimals < 0 || decimals > maxDecimals || decimals > 0 && element.IsFloat[T]() {
		return fmt.Errorf("matfile: %v cannot have %d decimals", kindOf[T](), decimals)
	}
	return nil
}

// denseData returns the entries of t, row after row.
func denseData[T raw.Element](t *Table, decimals int) ([]T, error) {
	if err := checkDecimals[T](decimals); err != nil {
		return nil, err
	}
	isAsStored := t.order == byRows && !t.mirrored && decimals == t.weights.decimals
	if data, ok := t.weights.list().items().([]T); ok && isAsStored {
		return data, nil
	}
	if err := checkLimits(int64(t.rows), int64(t.cols), cmp.Or(t.maxEntries, math.MaxInt64)); err != nil {
		return nil, err
	}
	if err := checkDense(t.rows, t.cols, sizeOf[T]()); err != nil {
		return nil, err
	}
	data := make([]T, t.rows*t.cols)
	inf := raw.InfOf[T]()
	if isAsStored && convertStored(data, &t.weights, 0, inf) {
		return data, nil
	}
	for k := range data {
		data[k] = inf
	}
	err := eachEntry(t, decimals, func(e wide.Entry[T]) bool {
		k := e.Row*t.cols + e.Col
		data[k] = min(data[k], e.Value)
		return true
	})
	return data, err
}

// eachEntry yields the finite entries of t as elements of T.
func eachEntry[T raw.Element](t *Table, decimals int, yield func(wide.Entry[T]) bool) error {
	for at, n := range t.entries() {
		v, err := entryOf[T](n, decimals, t.negated)
		if err != nil {
			row, col := nameAt(t.RowNames, int(at.row)), nameAt(t.ColNames, int(at.col))
			return err.within("entry (%s, %s)", Quote(abridge(row)), Quote(abridge(col)))
		}
		if !yield(wide.Entry[T]{Row: int(at.row), Col: int(at.col), Value: v}) {
			break
		}
	}
	return nil
}

// entryOf returns n × 10^decimals as a T. An error shows n as the file had it.
func entryOf[T raw.Element](n number, decimals int, negated bool) (T, *Error) {
	inf := raw.InfOf[T]()
	if n.isInf() {
		return inf, nil
	}
	whole := true
	if element.IsFloat[T]() {
		if v := T(n.nearestFloat()); v != inf && v != -inf {
			return v, nil
		}
	} else {
		var v int64
		var fits bool
		if v, whole, fits = n.scaled(decimals); whole && fits && int64(T(v)) == v && T(v) != inf {
			return T(v), nil
		}
	}
	if negated {
		n = n.negated()
	}
	if !whole {
		return 0, notWhole(n.String())
	}
	return 0, outOfRange(n.String(), rangeOf[T](decimals, negated))
}

// rangeOf describes the weights that T holds.
func rangeOf[T raw.Element](decimals int, negated bool) string {
	if element.IsFloat[T]() {
		return "the range of " + kindOf[T]().String()
	}
	inf := int64(raw.InfOf[T]())
	least, greatest := fixedPoint(-inf-1, decimals), fixedPoint(inf-1, decimals)
	if negated {
		least, greatest = greatest.negated(), least.negated()
	}
	return fmt.Sprintf("%v…%v", least, greatest)
}
