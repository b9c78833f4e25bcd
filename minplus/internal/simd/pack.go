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

// Packing maps the integers Offset … Offset + Span onto 0 … Span, and all others to
// the format's Inf. For floats it only turns −0 into +0, so that no sum is −0 either.
type Packing[T raw.Element] struct {
	Format
	Offset T
	Span   uint64
	// Offsets takes the place of Offset exactly when the lanes are narrower than T. It has
	// one value for each row of A, or each column of B.
	Offsets []T
}

// Narrowed reports whether the lanes are narrower than T.
func (p *Packing[T]) Narrowed() bool { return p.Bytes < SizeOf[T]() }

// encode returns v packed in a lane L, given the offset that applies to it.
func encode[L Number, T raw.Element](v, offset T, span, inf uint64) L {
	if element.IsFloat[T]() {
		return L(v + 0)
	}
	packed := Distance(offset, v) // beyond any span if v < offset
	if packed > span {
		packed = inf
	}
	return L(packed)
}

// Block is a block of an operand, from row Top and column First. For small products, making
// a view instead would cost as much as the packing.
type Block struct{ Top, First, Rows, Cols int }

// granuleRows is for a block whose rows are shorter than a granule, and so too short for the
// assembly. Such a row can still be packed as a whole granule, by reading on into the next
// rows of m; the extra lanes are never used. It returns for how many rows that stays within
// m. Padding between rows may belong to someone else, so m must have none.
func granuleRows[T raw.Element](m *raw.MatrixOf[T], b Block) int {
	if m.Stride != b.Cols {
		return 0
	}
	return min(b.Rows, m.Rows-b.Top-(Granule/SizeOf[T]()-1)/b.Cols)
}

// PackLeft packs a block of m, which is not empty.
func PackLeft[T raw.Element](s *Set, dst []byte, m *raw.MatrixOf[T], a Block, p *Packing[T]) {
	src, offsets := m.Data[a.Top*m.Stride+a.First:][:(a.Rows-1)*m.Stride+a.Cols], []T(nil)
	if p.Narrowed() {
		offsets = p.Offsets[a.Top:][:a.Rows]
	}
	_ = dst[(a.Rows-1)*PackedStride+a.Cols*p.WordBytes()-1]
	size := a.Cols * min(SizeOf[T](), p.WordBytes())
	routine, done := routinesOf[T](s, size).packLeft[p.laneIndex()], a.Rows // done counts the rows that it packs
	if routine == nil && size < Granule && offsets == nil {
		routine, size, done = routinesOf[T](s, Granule).packLeft[p.laneIndex()], Granule, granuleRows(m, a)
	}
	if routine != nil && done > 0 {
		routine(&dst[0], size, address(src), m.Stride*SizeOf[T](), done, toBits(p.Offset), address(offsets), p.Span+1, p.inf)
		if a.Rows -= done; a.Rows == 0 {
			return
		}
		dst, src = dst[done*PackedStride:], src[done*m.Stride:]
	}
	switch {
	case element.IsFloat[T]():
		packLeftGo[T](dst, src, m.Stride, a, p, offsets, 1)
	case p.Bytes == 8:
		packLeftGo[uint64](dst, src, m.Stride, a, p, offsets, 1)
	default:
		packLeftGo(dst, src, m.Stride, a, p, offsets, uint32(laneOnes[p.laneIndex()]))
	}
}

func packLeftGo[Word Number, T raw.Element](dst []byte, src []T, stride int, a Block, p *Packing[T], offsets []T, repeat Word) {
	words, offset, span, inf := As[Word](dst), p.Offset, p.Span, p.inf
	for i := range a.Rows {
		if offsets != nil {
			offset = offsets[i]
		}
		row := words[i*(PackedStride/SizeOf[Word]()):][:a.Cols]
		for k, v := range src[i*stride:][:len(row)] {
			row[k] = encode[Word](v, offset, span, inf) * repeat
		}
	}
}

// PanelSize returns the bytes of a packed panel, a strip of B that is width bytes
// wide. A spare row keeps neighbouring panels out of each other's cache sets.
func PanelSize(width, depth int) int { return width * (depth + 1) }

// PackRight cuts a block of m into panels of width bytes, and packs them one after another.
// The block must fill them exactly, except that a single panel one granule wide may
// be wider than the block. The rest of that panel is then garbage.
func PackRight[T raw.Element](s *Set, dst []byte, width, panels int, m *raw.MatrixOf[T], b Block, p *Packing[T]) {
	src, offsets := m.Data[b.Top*m.Stride+b.First:][:(b.Rows-1)*m.Stride+b.Cols], []T(nil)
	if p.Narrowed() {
		offsets = p.Offsets[b.First:][:b.Cols]
	}
	size := PanelSize(width, b.Rows)
	_ = dst[panels*size-1]
	done := 0 // rows, by the assembly
	if b.Cols*p.Bytes >= width {
		done = b.Rows
	} else if offsets == nil {
		done = granuleRows(m, b)
	}
	if routine := routinesOf[T](s, width).packRight[p.laneIndex()]; routine != nil && done > 0 {
		routine(&dst[0], width, size-width, panels, address(src), m.Stride*SizeOf[T](), done, toBits(p.Offset), address(offsets), p.Span+1, p.inf)
		if b.Rows -= done; b.Rows == 0 {
			return
		}
		dst, src = dst[done*width:], src[done*m.Stride:]
	}
	switch {
	case element.IsFloat[T]():
		packRightGo(As[T](dst), width, src, m.Stride, b, p, offsets)
	case p.Bytes == 1:
		packRightGo(dst, width, src, m.Stride, b, p, offsets)
	case p.Bytes == 2:
		packRightGo(As[uint16](dst), width, src, m.Stride, b, p, offsets)
	case p.Bytes == 4:
		packRightGo(As[uint32](dst), width, src, m.Stride, b, p, offsets)
	default:
		packRightGo(As[uint64](dst), width, src, m.Stride, b, p, offsets)
	}
}

func packRightGo[L Number, T raw.Element](dst []L, width int, src []T, stride int, b Block, p *Packing[T], offsets []T) {
	cols, offset, span, inf := width/SizeOf[L](), p.Offset, p.Span, p.inf
	for first := 0; first < b.Cols; first += cols {
		panel := dst[first*(b.Rows+1):]
		for k := range b.Rows {
			values := src[k*stride+first:][:min(cols, b.Cols-first)]
			row := panel[k*cols:][:len(values)]
			for j, v := range values {
				if SizeOf[L]() < SizeOf[T]() {
					offset = offsets[first+j]
				}
				row[j] = encode[L](v, offset, span, inf)
			}
		}
	}
}

// Unpack sets dst[j] to sum j plus offset and offsets[j], or with accumulate lowers it
// to that. The sums are in lanes narrower than T, as [Set.Tile] stores them with the
// offset [Format.Bias]. Finite results must be in range.
func Unpack[T raw.Element](s *Set, dst []T, sums []byte, f Format, offset T, offsets []T, accumulate bool) {
	size := len(dst) * f.Bytes
	sums, offsets = sums[:size], offsets[:len(dst)]
	switch routine := routinesOf[T](s, size).unpack[f.laneIndex()]; {
	case routine != nil:
		routine(address(dst), &sums[0], size, toBits(offset), address(offsets), flag(accumulate))
	case f.Bytes == 1:
		unpackGo(dst, sums, offset, offsets, accumulate)
	case f.Bytes == 2:
		unpackGo(dst, As[uint16](sums), offset, offsets, accumulate)
	default:
		unpackGo(dst, As[uint32](sums), offset, offsets, accumulate)
	}
}

func unpackGo[T raw.Element, L uint8 | uint16 | uint32](dst []T, sums []L, offset T, offsets []T, accumulate bool) {
	storedInf := ^L(0) / 2
	for j, sum := range sums {
		v := T(sum^(storedInf+1)) + offset + offsets[j]
		if sum == storedInf {
			v = raw.InfOf[T]()
		}
		if accumulate {
			v = min(v, dst[j])
		}
		dst[j] = v
	}
}
