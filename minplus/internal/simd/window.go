package simd

import "github.com/tropical/tropical/minplus/raw"

// Unreached is Inf in packed form: saturating addition cannot leave it.
const Unreached = 0xFFFF

// Window is a range of finite values, empty if Low > High.
type Window struct{ Low, High int }

// NoValues is the window of a matrix with no finite entry.
var NoValues = Window{raw.Inf, raw.Least - 1}

// Empty reports whether w holds no value.
func (w Window) Empty() bool { return w.Low > w.High }

// Span is the greatest packed value.
func (w Window) Span() int { return w.High - w.Low }

// Union returns the least window that holds both.
func (w Window) Union(other Window) Window {
	return Window{min(w.Low, other.Low), max(w.High, other.High)}
}

// Packing maps a window onto 0, 1, 2, … and everything outside it to Inf.
type Packing struct {
	Window
	// Plain makes Inf 0x7FFF, so that not even Inf + Inf needs to saturate. The
	// spans of both operands must then add up to less than that. Otherwise Inf is
	// Unreached, and they must add up to less than that.
	Plain bool
}

func (p Packing) inf() int { return Unreached >> flag(p.Plain) }

// margin makes saturating addition reach 0xFFFF just outside the window.
func (p Packing) margin() int { return Unreached - 1 - p.Span() }

// Encode returns v in packed form.
func (p Packing) Encode(v int16) uint16 {
	packed := uint16(int(v) - p.Low)
	if int(packed) > p.Span() {
		return uint16(p.inf())
	}
	return packed
}

// Scan returns the window of the finite entries of m.
func (s *Set) Scan(m raw.Matrix) Window {
	if m.Stride == m.Cols {
		m.Rows, m.Cols = 1, m.Rows*m.Cols
	}
	// How far the extremes are from the ends of the range; Inf is farthest.
	var gaps [2]uint16
	if s.scan != nil && m.Rows > 0 && m.Cols >= Granule {
		gaps = s.scan(&m.Data[0], 2*m.Stride, m.Rows, 2*m.Cols)
	} else {
		low, high := uint32(Unreached), uint32(Unreached)
		for i := range m.Rows {
			for _, v := range m.Row(i) {
				low, high = min(low, uint32(uint16(v)^0x8000)), min(high, uint32(uint16(raw.Greatest-v)))
			}
		}
		gaps = [2]uint16{uint16(low), uint16(high)}
	}
	return Window{raw.Least + int(gaps[0]), raw.Greatest - int(gaps[1])}
}
