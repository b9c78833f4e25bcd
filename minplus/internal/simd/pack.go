package simd

import (
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

const (
	packedRowBytes = 2048
	// PackedStride is the bytes from one row of packed A to the next. The odd
	// number of cache lines spreads the rows over the cache's sets.
	PackedStride = packedRowBytes + 64
)

// Packing maps the integers Low … Low + Span onto 0 … Span, and all others to
// the format's Inf. Floats it only rids of −0, so that no sum is −0 either.
type Packing[T raw.Element] struct {
	Format
	Low  T
	Span uint64
	// Lows replaces Low just if the lanes are narrower than T. It has one value
	// for each row of A, or column of B.
	Lows []T
}

// Narrowed reports whether the lanes are narrower than T.
func (p *Packing[T]) Narrowed() bool { return p.Bytes < SizeOf[T]() }

// encode returns v packed in a lane L, given the low value that applies to it.
func encode[L Number, T raw.Element](v, low T, span, inf uint64) L {
	if element.IsFloat[T]() {
		return L(v + 0)
	}
	packed := Distance(low, v) // beyond any span if v < low
	if packed > span {
		packed = inf
	}
	return L(packed)
}

// Block is a block of an operand. For small products, views would cost as much as
// the packing.
type Block struct{ Top, First, Rows, Cols int }

// granuleRows returns how many rows of a block narrower than a granule can be
// packed as a whole granule all the same, by running on into the next rows of m.
// The lanes beyond the block are never used. Padding between rows is not ours to
// read, so m must have none.
func granuleRows[T raw.Element](m *raw.MatrixOf[T], b Block) int {
	if m.Stride != b.Cols {
		return 0
	}
	return min(b.Rows, m.Rows-b.Top-(Granule/SizeOf[T]()-1)/b.Cols)
}

// PackLeft packs a block of m, which is not empty.
func PackLeft[T raw.Element](s *Set, dst []byte, m *raw.MatrixOf[T], a Block, p *Packing[T]) {
	src, lows := m.Data[a.Top*m.Stride+a.First:][:(a.Rows-1)*m.Stride+a.Cols], []T(nil)
	if p.Narrowed() {
		lows = p.Lows[a.Top:][:a.Rows]
	}
	_ = dst[(a.Rows-1)*PackedStride+a.Cols*p.WordBytes()-1]
	size := a.Cols * min(SizeOf[T](), p.WordBytes())
	routine, done := routinesOf[T](s, size).packLeft[p.laneIndex()], a.Rows // done counts the rows that it packs
	if routine == nil && size < Granule && lows == nil {
		routine, size, done = routinesOf[T](s, Granule).packLeft[p.laneIndex()], Granule, granuleRows(m, a)
	}
	if routine != nil && done > 0 {
		routine(&dst[0], size, address(src), m.Stride*SizeOf[T](), done, toBits(p.Low), address(lows), p.Span+1, p.inf)
		if a.Rows -= done; a.Rows == 0 {
			return
		}
		dst, src = dst[done*PackedStride:], src[done*m.Stride:]
	}
	switch {
	case element.IsFloat[T]():
		packLeftGo[T](dst, src, m.Stride, a, p, lows, 1)
	case p.Bytes == 8:
		packLeftGo[uint64](dst, src, m.Stride, a, p, lows, 1)
	default:
		packLeftGo(dst, src, m.Stride, a, p, lows, uint32(laneOnes[p.laneIndex()]))
	}
}

func packLeftGo[Word Number, T raw.Element](dst []byte, src []T, stride int, a Block, p *Packing[T], lows []T, repeat Word) {
	words, low, span, inf := As[Word](dst), p.Low, p.Span, p.inf
	for i := range a.Rows {
		if lows != nil {
			low = lows[i]
		}
		row := words[i*(PackedStride/SizeOf[Word]()):][:a.Cols]
		for k, v := range src[i*stride:][:len(row)] {
			row[k] = encode[Word](v, low, span, inf) * repeat
		}
	}
}

// PanelSize returns the bytes of a packed panel, a strip of B that is width bytes
// wide. A spare row keeps neighbouring panels out of each other's cache sets.
func PanelSize(width, depth int) int { return width * (depth + 1) }

// PackRight cuts a block of m into panels and packs them one after another. Either
// it is that many panels wide, or it is narrower than the only one, a granule wide,
// whose rest is garbage.
func PackRight[T raw.Element](s *Set, dst []byte, width, panels int, m *raw.MatrixOf[T], b Block, p *Packing[T]) {
	src, lows := m.Data[b.Top*m.Stride+b.First:][:(b.Rows-1)*m.Stride+b.Cols], []T(nil)
	if p.Narrowed() {
		lows = p.Lows[b.First:][:b.Cols]
	}
	size := PanelSize(width, b.Rows)
	_ = dst[panels*size-1]
	done := 0 // rows, by the assembly
	if b.Cols*p.Bytes >= width {
		done = b.Rows
	} else if lows == nil {
		done = granuleRows(m, b)
	}
	if routine := routinesOf[T](s, width).packRight[p.laneIndex()]; routine != nil && done > 0 {
		routine(&dst[0], width, size-width, panels, address(src), m.Stride*SizeOf[T](), done, toBits(p.Low), address(lows), p.Span+1, p.inf)
		if b.Rows -= done; b.Rows == 0 {
			return
		}
		dst, src = dst[done*width:], src[done*m.Stride:]
	}
	switch {
	case element.IsFloat[T]():
		packRightGo(As[T](dst), width, src, m.Stride, b, p, lows)
	case p.Bytes == 1:
		packRightGo(dst, width, src, m.Stride, b, p, lows)
	case p.Bytes == 2:
		packRightGo(As[uint16](dst), width, src, m.Stride, b, p, lows)
	case p.Bytes == 4:
		packRightGo(As[uint32](dst), width, src, m.Stride, b, p, lows)
	default:
		packRightGo(As[uint64](dst), width, src, m.Stride, b, p, lows)
	}
}

func packRightGo[L Number, T raw.Element](dst []L, width int, src []T, stride int, b Block, p *Packing[T], lows []T) {
	cols, low, span, inf := width/SizeOf[L](), p.Low, p.Span, p.inf
	for first := 0; first < b.Cols; first += cols {
		panel := dst[first*(b.Rows+1):]
		for k := range b.Rows {
			values := src[k*stride+first:][:min(cols, b.Cols-first)]
			row := panel[k*cols:][:len(values)]
			for j, v := range values {
				if SizeOf[L]() < SizeOf[T]() {
					low = lows[first+j]
				}
				row[j] = encode[L](v, low, span, inf)
			}
		}
	}
}

// Unpack sets dst[j] to sum j plus low and lows[j], or with accumulate lowers it
// to that. The sums are in lanes narrower than T, as [Set.Tile] stores them with the
// offset [Format.Bias]. Finite results must be in range.
func Unpack[T raw.Element](s *Set, dst []T, sums []byte, f Format, low T, lows []T, accumulate bool) {
	size := len(dst) * f.Bytes
	sums, lows = sums[:size], lows[:len(dst)]
	switch routine := routinesOf[T](s, size).unpack[f.laneIndex()]; {
	case routine != nil:
		routine(address(dst), &sums[0], size, toBits(low), address(lows), flag(accumulate))
	case f.Bytes == 1:
		unpackGo(dst, sums, low, lows, accumulate)
	case f.Bytes == 2:
		unpackGo(dst, As[uint16](sums), low, lows, accumulate)
	default:
		unpackGo(dst, As[uint32](sums), low, lows, accumulate)
	}
}

func unpackGo[T raw.Element, L uint8 | uint16 | uint32](dst []T, sums []L, low T, lows []T, accumulate bool) {
	storedInf := ^L(0) / 2
	for j, sum := range sums {
		v := T(sum^(storedInf+1)) + low + lows[j]
		if sum == storedInf {
			v = raw.InfOf[T]()
		}
		if accumulate {
			v = min(v, dst[j])
		}
		dst[j] = v
	}
}
