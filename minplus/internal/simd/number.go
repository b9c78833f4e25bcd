package simd

import (
	"math"
	"unsafe"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// Number is an element, or a lane of a packed one.
type Number interface {
	raw.Element | int | uint8 | uint16 | uint32 | uint64
}

// SizeOf returns the size of T in bytes.
func SizeOf[T Number]() int { return int(unsafe.Sizeof(T(0))) }

// Least returns the least integer of type T, or −Inf.
func Least[T raw.Element]() T { return -raw.InfOf[T]() - 1 }

// IsValid reports whether v is neither NaN nor −Inf.
func IsValid[T raw.Element](v T) bool { return !element.IsFloat[T]() || v > Least[T]() }

// Distance returns high − low for integers with low ≤ high. T itself may not hold that.
func Distance[T raw.Element](low, high T) uint64 { return uint64(int64(high) - int64(low)) }

// Bytes returns the storage of values.
func Bytes[T Number](values []T) []byte {
	return unsafe.Slice(address(values), len(values)*SizeOf[T]())
}

// As returns data, which is aligned for T, as values of that type.
func As[T Number](data []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(data))), len(data)/SizeOf[T]())
}

func address[T Number](values []T) *byte { return (*byte)(unsafe.Pointer(unsafe.SliceData(values))) }

// toBits returns v as the assembly takes it, and fromBits undoes that. Bits
// beyond the size of T mean nothing.
func toBits[T Number](v T) uint64 {
	switch {
	case !element.IsFloat[T]():
		return uint64(v)
	case SizeOf[T]() == 4:
		return uint64(math.Float32bits(float32(v)))
	}
	return math.Float64bits(float64(v))
}

func fromBits[T Number](bits uint64) T {
	switch {
	case !element.IsFloat[T]():
		return T(bits)
	case SizeOf[T]() == 4:
		return T(math.Float32frombits(uint32(bits)))
	}
	return T(math.Float64frombits(bits))
}

// ones returns the greatest unsigned number of the given size.
func ones(bytes int) uint64 { return math.MaxUint64 >> (64 - 8*bytes) }

// flag returns 1 for true, and 0 for false.
func flag(b bool) int {
	if b {
		return 1
	}
	return 0
}
