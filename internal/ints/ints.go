// Package ints has the integer helpers that several packages share.
package ints

// Integer is a type of indices or counts.
type Integer interface {
	~int | ~int32 | ~int64 | ~uint32 | ~uint64
}

// UpTo returns the slice 0, 1, …, n − 1.
func UpTo[T Integer](n int) []T {
	numbers := make([]T, n)
	for i := range numbers {
		numbers[i] = T(i)
	}
	return numbers
}

// CeilDiv returns ⌈x/y⌉ for positive y and any x. It cannot overflow.
func CeilDiv[T Integer](x, y T) T {
	// Go's division truncates toward zero, which is already upward for negative x.
	if x%y > 0 {
		return x/y + 1
	}
	return x / y
}

// GCD returns the greatest common divisor of x and y, which must not be negative.
func GCD[T Integer](x, y T) T {
	for y != 0 {
		x, y = y, x%y
	}
	return x
}
