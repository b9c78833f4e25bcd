package matfile

import (
	"bytes"
	"math"
	"reflect"
	"strconv"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// number is one weight on its way from or to a file. The zero value is infinity.
type number struct {
	// kind is Int64 for the exact value digits × 10^−decimals, Float32 or
	// Float64 for the value float, and Invalid for infinity.
	kind     reflect.Kind
	digits   int64
	decimals int
	float    float64
}

// maxDecimals is the greatest d for which int64 holds 10^d.
const maxDecimals = 18

// maxExactFloat is where float64 starts to skip integers.
const maxExactFloat = 1 << 53

// powersOfTen is exact, since float64 holds every power of ten up to 10²².
var powersOfTen = generate(maxDecimals+1, func(d int) int64 { return int64(math.Pow10(d)) })

// fixedPoint returns the exact number digits × 10^−decimals.
func fixedPoint(digits int64, decimals int) number {
	return number{kind: reflect.Int64, digits: digits, decimals: decimals}
}

func integer(n int64) number { return fixedPoint(n, 0) }

// signed returns ±magnitude × 10^−decimals. It is exact if the digits are a
// finite int64, and otherwise the nearest float64.
func signed(negative bool, magnitude uint64, decimals int) number {
	switch {
	case negative && magnitude <= -math.MinInt64:
		return fixedPoint(int64(-magnitude), decimals)
	case !negative && magnitude < math.MaxInt64:
		return fixedPoint(int64(magnitude), decimals)
	}
	f, _ := strconv.ParseFloat(strconv.FormatUint(magnitude, 10)+"e-"+strconv.Itoa(decimals), 64)
	if negative {
		f = -f
	}
	return number{kind: reflect.Float64, float: f}
}

// numberOf returns v × 10^−decimals. A float is never scaled.
func numberOf[T raw.Element](v T, decimals int) number {
	switch {
	case v == raw.InfOf[T]():
		return number{}
	case element.IsFloat[T]():
		return number{kind: kindOf[T](), float: float64(v)}
	}
	return fixedPoint(int64(v), decimals)
}

func kindOf[T raw.Element]() reflect.Kind { return reflect.TypeFor[T]().Kind() }

func (n number) isInf() bool   { return n.kind == reflect.Invalid }
func (n number) isExact() bool { return n.kind == reflect.Int64 }

// isShort reports whether n is a finite int16.
func (n number) isShort() bool {
	return n.isExact() && n.decimals == 0 && n.digits >= raw.Least && n.digits <= raw.Greatest
}

func (n number) magnitude() uint64 {
	if n.digits < 0 {
		return -uint64(n.digits)
	}
	return uint64(n.digits)
}

// negated leaves infinity as it is: it stands for a missing arc under either sign.
func (n number) negated() number {
	if n.isExact() {
		return signed(n.digits > 0, n.magnitude(), n.decimals)
	}
	n.float = 0 - n.float // not −0
	return n
}

// nearestFloat returns the float64 that is nearest to n.
func (n number) nearestFloat() float64 {
	switch {
	case n.isInf():
		return math.Inf(1)
	case !n.isExact():
		return n.float
	case n.magnitude() <= maxExactFloat || n.decimals == 0:
		// Either both operands are exact or the divisor is 1: one rounding.
		return float64(n.digits) / float64(powersOfTen[n.decimals])
	}
	f, _ := strconv.ParseFloat(n.String(), 64)
	return f
}

// scaled returns n × 10^decimals for a finite n, whether that is a whole
// number, and whether it is then a finite int64.
func (n number) scaled(decimals int) (v int64, whole, fits bool) {
	if !n.isExact() {
		if whole := n.float == math.Trunc(n.float); !whole || math.Abs(n.float) >= math.MaxInt64 {
			return 0, whole, false
		}
		n = integer(int64(n.float))
	}
	if decimals == n.decimals {
		return n.digits, true, true
	}
	if decimals < n.decimals {
		unit := powersOfTen[n.decimals-decimals]
		return n.digits / unit, n.digits%unit == 0, true
	}
	unit := powersOfTen[decimals-n.decimals]
	return n.digits * unit, true, n.magnitude() <= uint64(math.MaxInt64/unit)
}

// appendTo appends the shortest text that reads back as n.
func (n number) appendTo(b []byte) []byte {
	switch {
	case n.isInf():
		return append(b, "inf"...)
	case !n.isExact():
		return n.appendFloat(b)
	case n.decimals == 0:
		return strconv.AppendInt(b, n.digits, 10)
	}
	if n.digits < 0 {
		b = append(b, '-')
	}
	unit := uint64(powersOfTen[n.decimals])
	b = strconv.AppendUint(b, n.magnitude()/unit, 10)
	fraction := n.magnitude() % unit
	if fraction == 0 {
		return b
	}
	// To keep the fraction's leading zeros, print unit + fraction and replace the 1 by
	// the point: 5 thousandths is 1005, and then .005.
	point := len(b)
	b = strconv.AppendUint(b, unit+fraction, 10)
	b[point] = '.'
	return bytes.TrimRight(b, "0")
}

// appendFloat uses an exponent where Python does, so that 1000000 has none.
func (n number) appendFloat(b []byte) []byte {
	format, bits := byte('f'), 64
	if size := math.Abs(n.float); size != 0 && size < 1e-4 || size >= 1e16 {
		format = 'e'
	}
	if n.kind == reflect.Float32 {
		bits = 32
	}
	return strconv.AppendFloat(b, n.float+0, format, -1, bits) // −0 + 0 is 0
}

func (n number) String() string { return string(n.appendTo(nil)) }
