package matfile

import (
	"encoding/binary"
	"math"
	"math/bits"
	"reflect"
	"strconv"
)

// item returns the bits of the item at the start of b.
func (h *npyHeader) item(b []byte) (item uint64) {
	switch h.itemBytes {
	case 1:
		item = uint64(b[0])
	case 2:
		item = uint64(binary.LittleEndian.Uint16(b))
	case 4:
		item = uint64(binary.LittleEndian.Uint32(b))
	default:
		item = binary.LittleEndian.Uint64(b)
	}
	if h.bigEndian {
		item = bits.ReverseBytes64(item) >> (64 - 8*h.itemBytes)
	}
	return item
}

// integer returns the value of an item of an integer type.
func (h *npyHeader) integer(item uint64) (negative bool, magnitude uint64) {
	unused := 64 - 8*h.itemBytes
	if extended := int64(item<<unused) >> unused; h.kind == 'i' && extended < 0 {
		return true, -uint64(extended)
	}
	return false, item
}

// npyDecoder returns the function that turns an item into a weight.
func (r *reading) npyDecoder(h *npyHeader) func(item uint64) (number, *Error) {
	if h.kind == 'f' {
		return r.floatDecoder(h.itemBytes)
	}
	inf := r.inf
	if h.kind == 'i' && h.itemBytes > 1 && r.Inf == "" { // the type's greatest value is infinity, as in memory
		inf = newSentinel(strconv.FormatUint(1<<(8*h.itemBytes-1)-1, 10))
	}
	return func(item uint64) (number, *Error) {
		negative, magnitude := h.integer(item)
		if inf.equals(negative, magnitude, 0) || h.kind == 'b' && item == 0 {
			return number{}, nil
		}
		n := signed(negative, magnitude, 0)
		if !n.isExact() {
			return n, outOfRange(strconv.FormatUint(magnitude, 10), "the finite range of int64")
		}
		return r.accept(n)
	}
}

// floatDecoder is npyDecoder for floats. Options.Inf is rounded to the array's type
// before it is compared, as the program that wrote the array rounded it.
func (r *reading) floatDecoder(itemBytes int) func(item uint64) (number, *Error) {
	kind, toFloat, named := reflect.Float64, math.Float64frombits, r.inf.float
	switch itemBytes {
	case 2:
		kind, named = reflect.Float32, roundToFloat16(named)
		toFloat = func(item uint64) float64 { return fromFloat16(uint16(item)) }
	case 4:
		kind, named = reflect.Float32, float64(float32(named))
		toFloat = func(item uint64) float64 { return float64(math.Float32frombits(uint32(item))) }
	}
	return func(item uint64) (number, *Error) {
		switch f := toFloat(item); {
		case r.inf.isNumber && f == named, f > math.MaxFloat64 && !r.Max:
			return number{}, nil
		case math.Abs(f) <= maxExactFloat && f == float64(int64(f)):
			return r.accept(integer(int64(f)))
		case math.IsNaN(f): // these mean what they would in text
			return r.parse(line{}, cell{text: []byte("NaN")})
		case math.IsInf(f, 1):
			return r.parse(line{}, cell{text: []byte("inf")})
		case math.IsInf(f, -1):
			return r.parse(line{}, cell{text: []byte("-inf")})
		default:
			return r.accept(number{kind: kind, float: f})
		}
	}
}

// roundToFloat16 rounds to 11 significant bits, none of them below 2⁻²⁴.
func roundToFloat16(f float64) float64 {
	_, exponent := math.Frexp(f)
	lastBit := max(exponent-11, -24)
	return math.Ldexp(math.RoundToEven(math.Ldexp(f, -lastBit)), lastBit)
}

// fromFloat16 moves the sign, the 5 bits of exponent and the 10 of fraction to their
// places in a float32. The exponent's bias is 15 in the one and 127 in the other, which
// leaves a factor of 2¹¹². That holds for subnormal numbers too.
func fromFloat16(half uint16) float64 {
	const sign, exponent, exponent32 = 0x8000, 0x7c00, 0x7f800000
	single := uint32(half&sign)<<16 | uint32(half&^sign)<<13
	if half&exponent == exponent { // infinity or NaN
		single |= exponent32
	}
	return float64(math.Float32frombits(single)) * 0x1p112
}
