package algebra

import (
	"cmp"
	"fmt"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// Min returns a ⊕ b, the entrywise minimum.
func Min[T raw.Element](a, b raw.MatrixOf[T]) (least raw.MatrixOf[T], err error) {
	if !sameShape(a, b) {
		return least, fmt.Errorf("%w: cannot compare %d×%d with %d×%d entry by entry", ErrShape, a.Rows, a.Cols, b.Rows, b.Cols)
	}
	if err := cmp.Or(CheckValues(a, "a"), CheckValues(b, "b")); err != nil {
		return least, err
	}
	if least, err = Clone(a); err == nil {
		AddRows(least, b, 0, true)
	}
	return least, err
}

// Scale returns s ⊗ a: s added to every entry, with Inf staying Inf.
func Scale[T raw.Element](s T, a raw.MatrixOf[T]) (scaled raw.MatrixOf[T], err error) {
	if element.Invalid(s) {
		return scaled, fmt.Errorf("%w: cannot scale by %v", raw.ErrValue, s)
	}
	if err := CheckValues(a, ""); err != nil {
		return scaled, err
	}
	if s == raw.InfOf[T]() {
		return New[T](a.Rows, a.Cols)
	}
	overflows := func(v T) bool {
		_, ok := element.Add(v, s)
		return !ok && v != raw.InfOf[T]()
	}
	if w := scan(a); !w.Empty() && (overflows(w.Low) || overflows(w.High)) {
		i, j, v := findEntry(a, overflows)
		return scaled, raw.Overflow(i, j, v, s)
	}
	if scaled, err = Allocate[T](a.Rows, a.Cols); err == nil {
		AddRows(scaled, a, s, false)
	}
	return scaled, err
}

// Trace returns the least diagonal entry of a square matrix, Inf if it is 0×0.
func Trace[T raw.Element](a raw.MatrixOf[T]) (T, error) {
	if err := CheckSquare(a.Rows, a.Cols); err != nil {
		return 0, err
	}
	least := raw.InfOf[T]()
	for i := range a.Rows {
		v := a.Row(i)[i]
		if element.Invalid(v) {
			return 0, &raw.ValueError{Row: i, Col: i, Value: float64(v)}
		}
		least = min(least, v)
	}
	return least, nil
}

// scan returns the least and greatest finite entries of m.
func scan[T raw.Element](m raw.MatrixOf[T]) simd.Window[T] { return simd.Scan(simd.Best(), m) }

// AddRows sets dst to s ⊗ src, or lowers dst to it. No sum may overflow.
func AddRows[T raw.Element](dst, src raw.MatrixOf[T], s T, accumulate bool) {
	if dst.Stride == dst.Cols && src.Stride == src.Cols { // one long row
		size := dst.Rows * dst.Cols
		simd.Offset(simd.Best(), dst.Data[:size], src.Data[:size], s, accumulate)
		return
	}
	for i := range dst.Rows {
		simd.Offset(simd.Best(), dst.Row(i), src.Row(i), s, accumulate)
	}
}
