package simd

import (
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// DirectRows is the fewest rows that [Direct] takes.
const DirectRows = 4

// CanDirect reports whether [Direct], which has no Go loop, can compute c from operands
// with the given windows. Their sums must fit T.
//
// Floats need no packing to be added. Integers need none if no entry is negative: as
// unsigned numbers, even two Inf then add without wrapping, and any sum with Inf is at
// least Inf, which is where each minimum starts. But 64 bits are compared as floats
// (see [IntegerFormat]), so their sums must stay below the bits of +Inf.
func CanDirect[T raw.Element](s *Set, c *raw.MatrixOf[T], left, right Window[T]) bool {
	switch {
	case c.Rows < DirectRows || routinesOf[T](s, c.Cols*SizeOf[T]()).direct == nil:
		return false
	case element.IsFloat[T]():
		return true
	case left.Low < 0 || right.Low < 0:
		return false
	}
	return SizeOf[T]() < 8 || !left.HasInf && !right.HasInf && uint64(left.High+right.High) < float64InfBits
}

// Direct sets c to a ⊗ b, or lowers it to that, without packing either operand. That
// is fastest for very small products.
func Direct[T raw.Element](s *Set, c, a, b *raw.MatrixOf[T], accumulate bool) {
	size := SizeOf[T]()
	routine := routinesOf[T](s, c.Cols*size).direct
	_, _, _ = c.Row(c.Rows-1), a.Row(c.Rows-1), b.Row(a.Cols-1)
	for i := 0; i < c.Rows; i += DirectRows {
		top := min(i, c.Rows-DirectRows) // the last rows may step back
		routine(address(c.Data[top*c.Stride:]), c.Stride*size, address(a.Data[top*a.Stride:]), a.Stride*size,
			address(b.Data), b.Stride*size, a.Cols, c.Cols*size, -a.Cols*size, flag(accumulate))
	}
}
