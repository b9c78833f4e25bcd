package cpu

import (
	"sync"

	"github.com/tropical/tropical/minplus/internal/simd"
)

// scratch is one worker's buffers. They hold garbage when taken.
type scratch struct {
	left   []uint32
	right  []uint16
	values []int16
	panels []packedPanel
	dots   [2 * simd.DotCols]uint16
	tile   [simd.TileRows * simd.Granule]int16
	tiles  []uint16 // of a strip with witnesses
}

var scratchPool = sync.Pool{New: func() any { return new(scratch) }}

func takeScratch() *scratch { return scratchPool.Get().(*scratch) }

func (s *scratch) release() { scratchPool.Put(s) }

// grow returns a buffer of n elements, the same one if it has room.
func grow[T int16 | uint16 | uint32](buffer []T, n int) []T {
	if cap(buffer) < n {
		return simd.Make[T](n)
	}
	return buffer[:n]
}
