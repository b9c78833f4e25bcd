package cpu

import (
	"cmp"
	"math"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// exactSum is a sum of two finite entries, in or out of range, for the scalar
// loops. Sums are ordered by high and then by low.
//
// For int16 and int32, high is the sum and low is 0. For the other types, high is
// 0 and low is the sum, unless that left the type. Then high is −1 or +1 for the
// end at which it left, and low is the wrapped integer, or half the float.
type exactSum[T raw.Element] struct {
	high int64
	low  T
}

// noSum is the value of high before any sum has been seen.
const noSum = math.MaxInt64

func sumsFitInt64[T raw.Element]() bool { return !element.IsFloat[T]() && simd.SizeOf[T]() < 8 }

// lowered returns the lesser of s and x + y.
func (s exactSum[T]) lowered(x, y T) exactSum[T] {
	if sumsFitInt64[T]() {
		return exactSum[T]{high: min(s.high, int64(x)+int64(y))}
	}
	sum := exactSum[T]{low: x + y}
	if inf := raw.InfOf[T](); element.IsFloat[T]() && (sum.low == inf || sum.low == -inf) {
		sum = exactSum[T]{sign(y), x/2 + y/2}
	} else if !element.IsFloat[T]() && (sum.low < x) != (y < 0) {
		sum.high = sign(y)
	}
	if sum.high < s.high || sum.high == s.high && sum.low < s.low {
		return sum
	}
	return s
}

func sign[T raw.Element](v T) int64 {
	if v < 0 {
		return -1
	}
	return 1
}

// entry returns s as an entry, and whether it is in range.
func (s exactSum[T]) entry() (v T, ok bool) {
	inf := raw.InfOf[T]()
	switch {
	case s.high == noSum:
		return inf, true
	case sumsFitInt64[T]():
		return T(s.high), int64(T(s.high)) == s.high && T(s.high) != inf
	}
	return s.low + 0, s.high == 0 && s.low != inf // adding 0 turns −0 into +0
}

// overflow returns the error for a sum that is out of range. The error takes the sum as two
// terms that each fit T, so it is cut in halves.
func (s exactSum[T]) overflow(i, j int) error {
	switch {
	case element.IsFloat[T]():
		return raw.Overflow(i, j, s.low, s.low)
	case sumsFitInt64[T]():
		return raw.Overflow(i, j, T(s.high>>1), T(s.high-s.high>>1))
	}
	half := int64(s.low)>>1 + s.high<<63 // of low + high·2⁶⁴
	return raw.Overflow(i, j, T(half), s.low-T(half))
}

// store sets entry (i, j) of c to s.
func (s exactSum[T]) store(c *raw.MatrixOf[T], i, j int) error {
	v, ok := s.entry()
	if !ok {
		return s.overflow(i, j)
	}
	c.Data[i*c.Stride+j] = v
	return nil
}

// leastSum returns entry j of row ⊗ b.
func leastSum[T raw.Element](row []T, b *raw.MatrixOf[T], j int) exactSum[T] {
	least, inf := exactSum[T]{high: noSum}, raw.InfOf[T]()
	for k, x := range row {
		if y := b.Data[k*b.Stride+j]; x != inf && y != inf {
			least = least.lowered(x, y)
		}
	}
	return least
}

// tiny computes a product of valid operands entry by entry.
func tiny[T raw.Element](c, a, b *raw.MatrixOf[T], accumulate bool) error {
	if sumsFitInt64[T]() {
		return loopRows(c, a, b, accumulate, 0, c.Rows)
	}
	for i := range c.Rows {
		for j, old := range c.Row(i) {
			least := leastSum(a.Row(i), b, j)
			if accumulate && old != raw.InfOf[T]() {
				least = least.lowered(old, 0)
			}
			if err := least.store(c, i, j); err != nil {
				return err
			}
		}
	}
	return nil
}

// firstInvalid returns the error for the first NaN or −Inf in a product, or nil.
func firstInvalid[T raw.Element](c, a, b raw.MatrixOf[T], accumulate bool) error {
	err := cmp.Or(invalidInDense("a", a), invalidInDense("b", b))
	if err == nil && accumulate {
		return invalidInDense("c", c)
	}
	return err
}

func invalidInDense[T raw.Element](operand string, m raw.MatrixOf[T]) error {
	for i := range m.Rows {
		for j, v := range m.Row(i) {
			if !simd.IsValid(v) {
				return &raw.ValueError{Operand: operand, Row: i, Col: j, Value: float64(v)}
			}
		}
	}
	return nil
}

func invalidInSparse[T raw.Element](operand string, s raw.SparseOf[T]) error {
	for i := range s.Rows {
		cols, values := s.Row(i)
		for e, v := range values {
			if !simd.IsValid(v) {
				return &raw.ValueError{Operand: operand, Row: i, Col: int(cols[e]), Value: float64(v)}
			}
		}
	}
	return nil
}
