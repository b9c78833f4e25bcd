package cpu

import (
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
)

// shallow is for too many rows to be thin, but so few that reading B twice would
// show. It scans each block of B just before packing it. A is packed first, so the
// format is a guess from the first row of B, and the path declines if a block
// proves it wrong.
func (p *product[T]) shallow() error {
	const maxRows, minEntries = 192, 1 << 20
	if p.witness != nil || p.c.Rows > maxRows || 8*p.c.Rows > p.c.Cols || p.b.Rows*p.b.Cols < minEntries {
		return errDeclined
	}
	left := simd.Scan(p.set, p.a)
	guess, ok := p.scanAgainst(left, 0, 0, 1, p.b.Cols)
	if !ok {
		return errDeclined
	}
	late := *p
	late.useFullWidth(left, guess)
	// From this many rows, narrower lanes gain more than the second reading costs.
	const narrowRows = 64
	if p.c.Rows >= narrowRows && late.narrowestFormat(late.left.Span+late.right.Span).Bytes < simd.SizeOf[T]() {
		return errDeclined
	}
	late.scanLate = true
	late.leftWindow = left
	return late.blocked()
}

// scanAgainst returns a window, not empty, for a block of B, and whether both it
// and left are valid and their sums fit. It allows for Inf in any other block.
func (p *product[T]) scanAgainst(left simd.Window[T], i, j, rows, cols int) (right simd.Window[T], ok bool) {
	right = simd.Scan(p.set, p.b.View(i, j, rows, cols))
	if left.Invalid || left.Empty() || right.Invalid {
		return right, false
	}
	if right.Empty() {
		right = simd.Window[T]{}
	}
	right.HasInf = true
	return right, sumsFit(left, right)
}

// scanBlock sets the packing for a block of B, and reports whether its sums fit
// both T and the format.
func (p *product[T]) scanBlock(b *block) bool {
	first := max(0, min(b.start, b.end-p.panelCols())) // the last panel may step back
	right, ok := p.scanAgainst(p.leftWindow, b.k, first, b.depth, b.end-first)
	if !ok {
		return false
	}
	if element.IsFloat[T]() {
		return p.leftWindow.Low+right.Low >= 0 || p.left.Format == simd.WholeFormat[T]()
	}
	p.right.Low, p.right.Span = right.Low, right.Span()
	p.offset = p.left.Low + p.right.Low
	return p.left.Holds(p.left.Span + p.right.Span)
}
