// Package simd holds the innermost loops, in assembly and in portable Go. Each
// assembly routine has an equivalent Go loop, which also serves operands too narrow for
// a vector. Nothing here checks for overflow: each function states what its caller
// must have ruled out.
//
// A lane is one number in a vector register. The depth of a product C = A ⊗ B is its
// inner dimension, and an index along it is also called a depth. To pack an operand is
// to copy it into the lanes, and the order, in which the kernel reads it. The kernel
// multiplies a strip, [TileRows] rows of packed A, by a panel, a few vectors' width of
// packed B, and gives a tile of C:
//
//	simd.PackLeft(set, strip, &a, rowsOfA, &left)
//	simd.PackRight(set, panel, width, 1, &b, columnsOfB, &right)
//	set.Tile(&tiling, c, simd.TileRows, strip, panel, width, 0, depth, false)
package simd

//go:generate go -C gen run .

import (
	"unsafe"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// Granule is the length in bytes from which every instruction set has assembly for a row.
// The width of a panel is a multiple of it.
const Granule = 32

// Go cannot preempt a goroutine that is in assembly, so a long call would hold up the
// garbage collector, and with it the whole program. Functions that take operands of any
// size therefore cut them into pieces, so that a call reads at most maxCallBytes
// in order, or maxCallLines cache lines at random. Either takes well under 1 ms.
const maxCallBytes, maxCallLines = 2 << 20, 1 << 14

// Set is the routines of one instruction set. Strides and sizes are in bytes;
// a nil routine means the Go loop.
type Set struct {
	Name string
	// BlockBytes is how much of packed B to keep in the L2 cache.
	BlockBytes int
	// DirectSide is the longest side of a product for which [Direct] is fastest.
	DirectSide int
	// A [Band] should take BandHeight rows of A, and at least BandDepth rows of B.
	BandHeight, BandDepth int

	vectorBytes   int
	narrower      *Set // for rows shorter than a vector
	panelWidths   []int
	witnessWidths []int
	elements      [5]elementRoutines // int16, int32, int64, float32, float64
	formats       [17]formatRoutines // see Format.index

	lines    [3]lineRoutines // for lanes of 8, 16 and 32 bits; the last are all nil
	bundles  [4]bundleRoutines
	unbundle [2]unbundleFunc
	twoLeast func(x, y *uint16, lines int, tally *uint16)
}

// elementRoutines holds the routines for one type of entry. Those for packing are
// indexed by the size of a lane: 1, 2, 4 or 8 bytes.
type elementRoutines struct {
	scan           func(src *byte, stride, rows, size int) (low, top, shifted uint64)
	scanColumns    func(lows, tops, src *byte, size int)
	offset         func(dst, src *byte, size int, offset uint64, accumulate int)
	offsetUncached func(dst, src *byte, size int, offset uint64, accumulate int)
	floatKeys      func(dst, src *byte, size int, srcInf, dstInf uint64)
	mergeWitnesses func(least *byte, witness *int, sums, depths *byte, size, first int)
	transpose      func(dst *byte, dstStride int, src *byte, stride, squares int)

	packLeft  [4]func(dst *byte, size int, src *byte, stride, rows int, low uint64, lows *byte, limit, inf uint64)
	packRight [4]func(dst *byte, size, gap, panels int, src *byte, stride, rows int, low uint64, lows *byte, limit, inf uint64)
	unpack    [4]func(dst, src *byte, size int, low uint64, lows *byte, accumulate int)

	direct                 func(c *byte, cStride int, a *byte, aStride int, b *byte, bStride, depth, size, rewind, accumulate int)
	combine                func(dst *byte, size int, src *byte, stride int, rows *uint32, weights *byte, count int, offset, restore uint64)
	bands                  [3]bandFunc // of 1, 4 and 8 rows
	witnessBand            bandFunc
	stream                 func(sums *byte, size int, a *byte, rewind int, src *byte, stride int, first, second *uint32, count int) uint64
	dot1, dot4, witnessDot func(sums, src *byte, stride, size int, x, depths *byte) uint64
}

type bandFunc func(sums *byte, size int, a *byte, rewind int, src *byte, stride int, depths *uint32, count, ahead int) uint64

// routinesOf returns the routines for rows of T that are size bytes long.
func routinesOf[T raw.Element](s *Set, size int) *elementRoutines {
	for size < s.vectorBytes {
		s = s.narrower
	}
	return &s.elements[elementIndex[T]()]
}

// elementIndex returns the place of T in Set.elements. A quarter of the size,
// rounded down, is 0, 1 and 2 for the integers of 2, 4 and 8 bytes. The floats of 4
// and 8 bytes follow them, at 3 and 4. The compiler reduces it to a constant.
func elementIndex[T raw.Element]() int {
	if element.IsFloat[T]() {
		return 2 + SizeOf[T]()/4
	}
	return SizeOf[T]() / 4
}

var portable = Set{
	Name:          "portable",
	BlockBytes:    128 << 10,
	BandHeight:    MaxBandRows,
	BandDepth:     16,
	panelWidths:   []int{Granule},
	witnessWidths: []int{Granule},
	formats:       portableFormats,
}

var available = append(native(), &portable)

// Available lists the sets that this processor can run, fastest first.
func Available() []*Set { return available }

// Best returns the fastest set.
func Best() *Set { return available[0] }

// Named returns the available set of that name, or nil.
func Named(name string) *Set {
	for _, set := range available {
		if set.Name == name {
			return set
		}
	}
	return nil
}

// Make is make([]T, n), except that large slices start on a cache line and ask
// for huge pages: walking down a column otherwise misses the TLB at each row.
func Make[T Number](n int) []T {
	const hugePage = 2 << 20
	size := SizeOf[T]()
	if n < 1024/size {
		return make([]T, n)
	}
	data := make([]T, n+lineBytes/size)
	skip := int(-uintptr(unsafe.Pointer(&data[0]))%lineBytes) / size
	data = data[skip : skip+n : skip+n]
	if n >= hugePage/size {
		adviseHugePages(Bytes(data))
	}
	return data
}
