// Package element describes the element types to generic code. The compiler
// reduces each function to a constant, so a test on one costs nothing.
package element

import (
	"math"
	"unsafe"

	"github.com/tropical/tropical/minplus/raw"
)

// IsFloat reports whether T is a floating-point type.
func IsFloat[T raw.Element | int | uint8 | uint16 | uint32 | uint64]() bool { return T(1)/2 != 0 }

// Size returns the bytes in a T.
func Size[T raw.Element]() int { return int(unsafe.Sizeof(T(0))) }

// Precision returns the bits in the significand of a floating-point T.
func Precision[T raw.Element]() int {
	if Size[T]() == 4 {
		return 24
	}
	return 53
}

// Roundoff returns u, the greatest relative error of one rounded sum: 2⁻²⁴ for
// float32, 2⁻⁵³ for float64 and 0 for integers.
func Roundoff[T raw.Element]() float64 {
	if !IsFloat[T]() {
		return 0
	}
	return 1 / float64(int64(1)<<Precision[T]())
}

// Invalid reports whether v is NaN or −Inf, which no matrix may hold.
func Invalid[T raw.Element](v T) bool {
	return IsFloat[T]() && (math.IsNaN(float64(v)) || math.IsInf(float64(v), -1))
}

// Holds reports whether v is a finite value of the integer type T.
func Holds[T raw.Element](v int64) bool {
	return int64(T(v)) == v && T(v) != raw.InfOf[T]()
}

// Add returns x + y for finite x and y, and whether T holds that as a finite
// value. Floating-point sums are rounded.
func Add[T raw.Element](x, y T) (sum T, ok bool) {
	sum = x + y
	if IsFloat[T]() {
		return sum, !math.IsInf(float64(sum), 0)
	}
	wrapped := (sum < x) != (y < 0)
	return sum, !wrapped && sum != raw.InfOf[T]()
}
