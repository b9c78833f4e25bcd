package cpu

import (
	"sync"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// scratch is one worker's buffers, for any type. They hold garbage when taken.
type scratch struct {
	left, right []byte // packed operands
	sums        []byte // on their way to C
	marks       []byte
	depths      []byte
	panels      []packedPanel
	strips      []simd.Occupancy
}

// Each use has its own pool, or every scratch would grow to the largest of all.
var workerPool, sharedPool, checkedPool sync.Pool

func takeScratch(pool *sync.Pool) *scratch {
	if s, ok := pool.Get().(*scratch); ok {
		return s
	}
	return new(scratch)
}

// reserve returns room for n values in a buffer, which it replaces if too small.
func reserve[T simd.Number](buffer *[]byte, n int) []T {
	if size := n * simd.SizeOf[T](); len(*buffer) < size {
		*buffer = simd.Bytes(simd.Make[uint64](ints.CeilDiv(size, 8)))
	}
	return simd.As[T](*buffer)[:n]
}

// reserveMatrix is reserve for a matrix with no padding between its rows.
func reserveMatrix[T raw.Element](buffer *[]byte, rows, cols int) raw.MatrixOf[T] {
	return raw.MatrixOf[T]{Rows: rows, Cols: cols, Stride: cols, Data: reserve[T](buffer, rows*cols)}
}

// reserveLeft returns room for packed strips of A. A tile prefetches the next strip,
// so there is one to spare, and new room is written to: prefetching a page that
// has never been written walks the page tables every time.
func (s *scratch) reserveLeft(size int) []byte {
	if size += simd.TileRows * simd.PackedStride; len(s.left) < size {
		clear(reserve[byte](&s.left, size))
	}
	return s.left
}
