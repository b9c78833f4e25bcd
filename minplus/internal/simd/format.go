package simd

import (
	"math/bits"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// Format is the arithmetic of packed operands: the size of a lane, how to add,
// and what stands for Inf.
//
// Floats are packed as they are. Integers are packed with an offset subtracted, so that
// none is negative: Inf plus a negative number would no longer be Inf. They are
// then added as unsigned numbers, and every minimum starts from the packed Inf.
// That is exact if finite sums stay below Inf, and sums with Inf do not wrap.
//
// Each kind of lane has two formats. The general one takes any values: its integers
// saturate. The fast one takes fewer values, and uses instructions with a higher
// throughput on many cores. Its integers wrap. Its floats have no negative sum, so
// they are compared as integers: on Zen 5 that doubles the rate.
type Format struct {
	Bytes int // of a lane
	// index is the place in Set.formats. That has a fast and a general format for
	// integers of 1, 2, 4 and 8 bytes, then for floats of 4 and 8 bytes, and then
	// those of [BottleneckFormat].
	index int
	inf   uint64
}

const (
	firstBottleneckFormat = 12
	float64InfBits        = 0x7FF0 << 48
)

func newFormat(bytes int, float, general bool, inf uint64) Format {
	return Format{bytes, 2*bits.TrailingZeros(uint(bytes)) + 4*flag(float) + flag(general), inf}
}

// IntegerFormat returns the fastest format with lanes of that size in which
// finite sums can reach greatest, and whether there is one. HasInf says whether
// either operand may hold Inf.
func IntegerFormat(bytes int, greatest uint64, hasInf bool) (Format, bool) {
	// If Inf is half the greatest lane, not even Inf + Inf wraps. AVX2 and NEON compare 64
	// bits as floats, so there Inf + Inf must also be the bits of a finite float.
	top := ones(bytes)
	half := min(top/2, 0x3FF0<<48)
	switch {
	case greatest < half:
		return newFormat(bytes, false, false, half), true
	case !hasInf && bytes < 8:
		return newFormat(bytes, false, false, top), greatest < top
	}
	return newFormat(bytes, false, true, top), greatest < top
}

// FloatFormat returns the fastest format for floats, given whether a sum may be
// negative.
func FloatFormat[T raw.Element](negative bool) Format {
	return newFormat(SizeOf[T](), true, negative, toBits(raw.InfOf[T]()))
}

// GeneralFormat returns the format that can hold any entry of type T.
func GeneralFormat[T raw.Element]() Format {
	if element.IsFloat[T]() {
		return FloatFormat[T](true)
	}
	return newFormat(SizeOf[T](), false, true, ones(SizeOf[T]()))
}

// BottleneckFormat returns the fastest format for the (min,max) product of integers
// that are packed as 0 to span, and whether lanes of that size hold them. In place
// of a sum it takes the maximum, which Inf always wins.
func BottleneckFormat(bytes int, span uint64) (Format, bool) {
	f := Format{Bytes: bytes, inf: ones(bytes)}
	f.index = firstBottleneckFormat + f.laneIndex()
	// AVX2 and NEON compare 64 bits in one instruction only as floats, which have
	// the same order up to the bits of +Inf. A wider span takes the last format.
	if bytes == 8 && span < float64InfBits {
		f.inf = float64InfBits
	} else if bytes == 8 {
		f.index++
	}
	return f, f.Holds(span)
}

// Holds reports whether finite sums of packed integers may be as large as greatest.
func (f Format) Holds(greatest uint64) bool { return greatest < f.inf }

// WordBytes is what one entry takes in packed A. A narrow lane is repeated to fill
// 32 bits, so that broadcasting it is a plain load.
func (f Format) WordBytes() int { return max(f.Bytes, 4) }

// MaxDepth is the most columns of A that are packed at once.
func (f Format) MaxDepth() int {
	if f.Bytes == 8 {
		return packedRowBytes / 8
	}
	return packedRowBytes / 4
}

// Lanes returns how many lanes fill some bytes. It is quicker than a division.
func (f Format) Lanes(bytes int) int { return bytes >> f.laneIndex() }

func (f Format) laneIndex() int { return bits.TrailingZeros(uint(f.Bytes)) }
