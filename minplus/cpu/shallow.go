package cpu

import (
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// shallow is for too many rows to be thin, but so few that reading B twice would
// show. It scans each block of B just before packing it.
func (p *product) shallow() error {
	const maxRows, minEntries = 192, 1 << 20
	if p.c.Rows > maxRows || 8*p.c.Rows > p.c.Cols || p.b.Rows*p.b.Cols < minEntries {
		return errNotThin
	}
	late := *p
	if late.left, late.scanLate, late.plain = p.set.Scan(p.a), true, true; late.left.Empty() {
		return errNotThin
	}
	return late.blocked()
}

// scanBlock sets the window for a block of B, and reports whether its sums fit.
func (p *product) scanBlock(block raw.Matrix) bool {
	if p.right = p.set.Scan(block); p.right.Empty() {
		p.right = simd.Window{}
	}
	p.offset = p.left.Low + p.right.Low
	return sumsFit(p.left, p.right) && p.left.Span()+p.right.Span() < raw.Inf
}
