package element

import (
	"math"
	"math/big"
	"math/bits"
)

// Int128 is a signed integer that holds the weight of any path: fewer than 2³²
// arcs of 64 bits each.
type Int128 struct {
	hi int64
	lo uint64
}

// Widen returns v as an Int128.
func Widen(v int64) Int128 { return Int128{v >> 63, uint64(v)} }

// FromBig returns an x that fits 128 bits as an Int128.
func FromBig(x *big.Int) Int128 {
	hi := new(big.Int).Rsh(x, 64)
	lo := new(big.Int).Lsh(hi, 64)
	return Int128{hi.Int64(), lo.Sub(x, lo).Uint64()}
}

// Add returns x + y.
func (x Int128) Add(y Int128) Int128 {
	lo, carry := bits.Add64(x.lo, y.lo, 0)
	return Int128{x.hi + y.hi + int64(carry), lo}
}

// Sub returns x − y.
func (x Int128) Sub(y Int128) Int128 {
	lo, borrow := bits.Sub64(x.lo, y.lo, 0)
	return Int128{x.hi - y.hi - int64(borrow), lo}
}

// Less reports whether x < y. Their difference must fit 128 bits.
func (x Int128) Less(y Int128) bool { return x.Sub(y).hi < 0 }

// Int64 returns x, and whether it fits.
func (x Int128) Int64() (v int64, ok bool) { return int64(x.lo), x.hi == int64(x.lo)>>63 }

// FromFloat returns a whole number x with |x| < 2¹²⁶ as an Int128.
func FromFloat(x float64) Int128 {
	// x = high·2⁶³ + low, and both conversions are exact.
	high := int64(x * 0x1p-63)
	low := int64(x - float64(high)*0x1p63)
	return Int128{high >> 1, uint64(high) << 63}.Add(Widen(low))
}

// Times returns x·y. The product must fit 128 bits.
func (x Int128) Times(y uint64) Int128 {
	carry, lo := bits.Mul64(x.lo, y)
	return Int128{x.hi*int64(y) + int64(carry), lo}
}

func (x Int128) abs() (hi, lo uint64) {
	if x.hi < 0 {
		x = Int128{}.Sub(x)
	}
	return uint64(x.hi), x.lo
}

// Int sets z to x, reusing its storage, and returns z.
func (x Int128) Int(z *big.Int) *big.Int {
	hi, lo := x.abs()
	if bits.UintSize == 64 {
		z.SetBits(append(z.Bits()[:0], big.Word(lo), big.Word(hi)))
	} else {
		z.SetBits(append(z.Bits()[:0], big.Word(lo), big.Word(lo>>32), big.Word(hi), big.Word(hi>>32)))
	}
	if x.hi < 0 {
		z.Neg(z)
	}
	return z
}

// Over returns the float64 nearest to x/y, for y > 0.
func (x Int128) Over(y int64) float64 {
	hi, lo := x.abs()
	length := bits.Len64(lo)
	if hi != 0 {
		length = 64 + bits.Len64(hi)
	}
	// Shift x so that the quotient has 62 or 63 bits. If any bits are lost, here or
	// in the division, setting the last bit makes the conversion round correctly.
	shift := 62 + bits.Len64(uint64(y)) - length
	var lost uint64
	switch {
	case shift >= 64:
		hi, lo = lo<<(shift-64), 0
	case shift >= 0:
		hi, lo = hi<<shift|lo>>(64-shift), lo<<shift
	default:
		hi, lo, lost = hi>>-shift, lo>>-shift|hi<<(64+shift), lo<<(64+shift)
	}
	quotient, remainder := bits.Div64(hi, lo, uint64(y))
	if lost|remainder != 0 {
		quotient |= 1
	}
	const exponentBias, exponentShift = 1023, 52
	scale := math.Float64frombits(uint64(exponentBias-shift) << exponentShift) // 2^−shift
	return math.Copysign(float64(int64(quotient))*scale, float64(x.hi))
}
