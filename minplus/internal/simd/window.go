package simd

import (
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// Window describes the values in a matrix: the range from its least finite entry to its
// greatest, which is empty if Low > High, and which other values occur.
type Window[T raw.Element] struct {
	Low, High T
	HasInf    bool
	Invalid   bool // there is a NaN or −Inf, and the other fields mean nothing
}

// NoValues returns the window of a matrix with no entries.
func NoValues[T raw.Element]() Window[T] { return Window[T]{Low: raw.InfOf[T](), High: Least[T]()} }

// Empty reports whether w holds no finite entry.
func (w Window[T]) Empty() bool { return w.Low > w.High }

// Span is High − Low, for a window of integers that is not empty.
func (w Window[T]) Span() uint64 { return Distance(w.Low, w.High) }

// Union returns the least window that holds both.
func (w Window[T]) Union(other Window[T]) Window[T] {
	return Window[T]{min(w.Low, other.Low), max(w.High, other.High), w.HasInf || other.HasInf, w.Invalid || other.Invalid}
}

// Scan returns the window of the entries of m.
func Scan[T raw.Element](s *Set, m raw.MatrixOf[T]) Window[T] {
	if m.Stride == m.Cols {
		m.Rows, m.Cols = 1, m.Rows*m.Cols
	}
	size, inf := SizeOf[T](), raw.InfOf[T]()
	if m.Rows*m.Cols > maxCallBytes/size {
		first, second := halves(m)
		return Scan(s, first).Union(Scan(s, second))
	}
	r := routinesOf[T](s, m.Cols*size)
	if r.scan == nil || m.Rows == 0 {
		return scanGo(m)
	}
	lowKey, topKey, shiftedKey := r.scan(address(m.Data), m.Stride*size, m.Rows, m.Cols*size)
	low, top := fromKey[T](lowKey), fromKey[T](topKey)
	high := Least[T]()
	if low != inf {
		shift := ones(size)/2 + 1 - toBits(inf) // the assembly adds it to wrap Inf round to the least key
		high = fromKey[T](shiftedKey - shift)
	}
	return Window[T]{low, high, top == inf, !IsValid(low) || !IsValid(top)}
}

// halves cuts m between two rows or, if it has only one, between two columns.
func halves[T raw.Element](m raw.MatrixOf[T]) (first, second raw.MatrixOf[T]) {
	if half := m.Rows / 2; half > 0 {
		return m.View(0, 0, half, m.Cols), m.View(half, 0, m.Rows-half, m.Cols)
	}
	half := m.Cols / 2
	return m.View(0, 0, 1, half), m.View(0, half, 1, m.Cols-half)
}

// fromKey returns the entry that the assembly orders by a signed integer key. An
// integer is its own key. A float's key is its bits, all but the sign flipped if
// it is negative, which puts every NaN beyond one of the infinities.
func fromKey[T raw.Element](key uint64) T {
	if magnitude := ones(SizeOf[T]()) / 2; element.IsFloat[T]() && key&(magnitude+1) != 0 {
		key ^= magnitude
	}
	return fromBits[T](key)
}

func scanGo[T raw.Element](m raw.MatrixOf[T]) Window[T] {
	inf, least := raw.InfOf[T](), Least[T]()
	low, high, top := inf, least, least
	for i := range m.Rows {
		for _, v := range m.Row(i) {
			low, top = min(low, v), max(top, v) // these keep a NaN
			if v == inf {
				v = least
			}
			high = max(high, v)
		}
	}
	return Window[T]{low, high, top == inf, !IsValid(low)}
}

// ScanColumns sets lows and tops to the least finite entry of each column of m,
// and the greatest plus 1. Where there is none they are Inf and the least
// integer. It is not for floats.
func ScanColumns[T raw.Element](s *Set, lows, tops []T, m raw.MatrixOf[T]) {
	lows, tops = lows[:m.Cols], tops[:m.Cols]
	FillRow(lows, raw.InfOf[T]())
	FillRow(tops, Least[T]())
	size := m.Cols * SizeOf[T]()
	routine := routinesOf[T](s, size).scanColumns
	for i := range m.Rows {
		if routine != nil {
			routine(address(lows), address(tops), address(m.Row(i)), size)
			continue
		}
		for j, v := range m.Row(i) {
			lows[j], tops[j] = min(lows[j], v), max(tops[j], v+1) // Inf + 1 wraps
		}
	}
}
