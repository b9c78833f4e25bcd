package simd

import (
	"unsafe"

	"github.com/tropical/tropical/minplus/raw"
)

// Fill sets every entry of m to v.
func Fill[T raw.Element](m raw.MatrixOf[T], v T) {
	if m.Rows == 0 || m.Cols == 0 {
		return
	}
	first := m.Row(0)
	FillRow(first, v)
	for i := 1; i < m.Rows; i++ {
		copyRow(m.Row(i), first)
	}
}

// FillRow sets every entry of row to v.
func FillRow[T Number](row []T, v T) {
	done := min(len(row), 8)
	for j := range done {
		row[j] = v
	}
	for done < len(row) {
		done += copyRow(row[done:], row[:min(done, 16384/SizeOf[T]())])
	}
}

// Copy copies src to dst, which has its shape and does not overlap it.
func Copy[T raw.Element](dst, src raw.MatrixOf[T]) {
	for i := range dst.Rows {
		copyRow(dst.Row(i), src.Row(i))
	}
}

// copyRow is copy in pieces, because the built-in is assembly too, and cannot be preempted.
// The rows must not overlap in part.
func copyRow[T Number](dst, src []T) int {
	if half := min(len(dst), len(src)) / 2; half > maxCallBytes/2/SizeOf[T]() {
		return copyRow(dst[:half], src) + copyRow(dst[half:], src[half:])
	}
	return copy(dst, src)
}

// Offset sets dst to src with offset added to its finite entries, which must stay
// in range; with accumulate it lowers dst to that. The two do not overlap. No
// result is −0.
func Offset[T raw.Element](s *Set, dst, src []T, offset T, accumulate bool) {
	dst, offset = dst[:len(src)], offset+0
	size, inf := len(src)*SizeOf[T](), raw.InfOf[T]()
	if half := len(src) / 2; size > maxCallBytes {
		Offset(s, dst, src[:half], offset, accumulate)
		Offset(s, dst[half:], src[half:], offset, accumulate)
		return
	}
	if routine := routinesOf[T](s, size).offset; routine != nil {
		routine(address(dst), address(src), size, toBits(offset), flag(accumulate))
		return
	}
	for j, v := range src {
		if v != inf {
			v += offset
		}
		if accumulate {
			v = min(v, dst[j]+0)
		}
		dst[j] = v
	}
}

// OffsetUncached is Offset without accumulation, for a row of a result too large for the
// caches. An ordinary store first reads its cache line from memory. A non-temporal store,
// which this uses for the whole lines of dst, does not.
func OffsetUncached[T raw.Element](s *Set, dst, src []T, offset T) {
	const minBytes = 4096 // a shorter row would not repay the fence at its end
	size, misalignment := SizeOf[T](), int(uintptr(unsafe.Pointer(address(dst)))%lineBytes)
	routine := routinesOf[T](s, lineBytes).offsetUncached
	if routine == nil || len(src)*size < minBytes || len(src)*size > maxCallBytes || misalignment%size != 0 {
		Offset(s, dst, src, offset, false)
		return
	}
	start := (lineBytes - misalignment) % lineBytes / size
	end := len(src) - (len(src)-start)%(lineBytes/size)
	Offset(s, dst, src[:start], offset, false)
	routine(address(dst[start:end]), address(src[start:]), (end-start)*size, toBits(offset+0), 0)
	Offset(s, dst[end:], src[end:], offset, false)
}

// FloatKeys turns the bits of floats into integers in the same order, or those keys back
// into bits. It also replaces the source's Inf by that of the destination, which may be
// the same slice.
//
// A float is a sign bit and a magnitude m, and magnitudes are ordered as integers. The
// key is m or −m, so both zeros become 0. Read as an integer, a negative float is
// least + m, where least is the least integer. Subtracting that from least gives −m,
// and subtracting −m from least gives the float again.
func FloatKeys[T raw.Element](s *Set, dst, src []T, srcInf, dstInf T) {
	dst, done := dst[:len(src)], 0
	// The assembly takes only whole lines, since it must not see an entry twice.
	if routine := routinesOf[T](s, lineBytes).floatKeys; routine != nil {
		done = len(src) - len(src)%(lineBytes/SizeOf[T]())
		routine(address(dst), address(src), done*SizeOf[T](), toBits(srcInf), toBits(dstInf))
	}
	for i, x := range src[done:] {
		if x < 0 {
			x = Least[T]() - x
		}
		if x == srcInf {
			x = dstInf
		}
		dst[done+i] = x
	}
}

// Transpose sets dst to the transpose of src, which it does not overlap.
func Transpose[T raw.Element](s *Set, dst, src raw.MatrixOf[T]) {
	block := 128 / SizeOf[T]() // both sides of one stay in the L1 cache
	for i := 0; i < src.Rows; i += block {
		for j := 0; j < src.Cols; j += block {
			rows, cols := min(block, src.Rows-i), min(block, src.Cols-j)
			transposeBlock(s, dst.View(j, i, cols, rows), src.View(i, j, rows, cols))
		}
	}
}

func transposeBlock[T raw.Element](s *Set, dst, src raw.MatrixOf[T]) {
	size, side := SizeOf[T](), 16/SizeOf[T]()
	doneRows, doneCols := 0, 0
	if routine := routinesOf[T](s, s.vectorBytes).transpose; routine != nil && src.Cols >= side {
		doneRows, doneCols = src.Rows/side*side, src.Cols/side*side
		for i := 0; i < doneRows; i += side {
			routine(address(dst.Data[i:]), dst.Stride*size, address(src.Row(i)), src.Stride*size, doneCols/side)
		}
	}
	for i := range src.Rows {
		if i == doneRows {
			doneCols = 0
		}
		for j := doneCols; j < src.Cols; j++ {
			dst.Data[j*dst.Stride+i] = src.Data[i*src.Stride+j]
		}
	}
}
