package matfile

import (
	"bytes"
	"math"
	"reflect"
	"regexp"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// decimal is a number as it was written. It is taken apart by hand because
// float64 would make 3.0000000000000000001 a whole number.
type decimal struct {
	negative bool
	whole    []byte // the digits before the mark
	mark     byte   // '.', ',' or 0
	fraction []byte
	exponent int
	scaled   bool // it has an exponent, which may be 0
}

// shortInteger is the quick way to read the commonest cell: 1 to 18 digits, which
// cannot overflow int64.
func shortInteger(s []byte) (n uint64, ok bool) {
	for _, c := range s {
		if c-'0' > 9 {
			return 0, false
		}
		n = 10*n + uint64(c-'0')
	}
	return n, len(s) > 0 && len(s) <= 18
}

// parseDecimal accepts a point or a comma, and Fortran's D for E.
func parseDecimal(s []byte) (d decimal, ok bool) {
	d.negative, s = cutSign(s)
	d.whole, s = cutDigits(s)
	if len(s) > 0 && (s[0] == '.' || s[0] == ',') {
		d.mark = s[0]
		d.fraction, s = cutDigits(s[1:])
	}
	if len(s) > 0 && (s[0]|0x20 == 'e' || s[0]|0x20 == 'd') {
		negative, unsigned := cutSign(s[1:])
		var digits []byte
		if digits, s = cutDigits(unsigned); len(digits) == 0 {
			return d, false
		}
		for _, c := range digits {
			d.exponent = min(10*d.exponent+int(c-'0'), 2*maxLineBytes) // still more than any count of digits
		}
		if d.scaled = true; negative {
			d.exponent = -d.exponent
		}
	}
	return d, len(s) == 0 && len(d.whole)+len(d.fraction) > 0
}

func cutSign(s []byte) (negative bool, rest []byte) {
	if len(s) > 0 && (s[0] == '-' || s[0] == '+') {
		return s[0] == '-', s[1:]
	}
	return false, s
}

func cutDigits(s []byte) (digits, rest []byte) {
	n := 0
	for n < len(s) && s[n]-'0' <= 9 {
		n++
	}
	return s[:n], s[n:]
}

// digits returns the least decimals ≥ 0 for which |d| × 10^decimals is a whole
// number, and that number. It fails if either is too large for a [number].
func (d *decimal) digits() (magnitude uint64, decimals int, ok bool) {
	// The digits read so far are worth magnitude × 10^zeros. Zeros are held
	// back because those at the end may cancel against the decimals.
	zeros := 0
	shift := func(places int) bool {
		for ; places > 0 && magnitude != 0; places-- {
			if magnitude > math.MaxUint64/10 {
				return false
			}
			magnitude *= 10
		}
		return true
	}
	fraction := d.fraction
	for len(fraction) >= 4 && string(fraction[len(fraction)-4:]) == "0000" { // numpy.savetxt pads to 18 places
		fraction = fraction[:len(fraction)-4]
	}
	for _, part := range [...][]byte{d.whole, fraction} {
		for _, c := range part {
			zeros++
			if c == '0' {
				continue
			}
			if !shift(zeros) || magnitude > math.MaxUint64-uint64(c-'0') {
				return 0, 0, false
			}
			magnitude += uint64(c - '0')
			zeros = 0
		}
	}
	if magnitude == 0 {
		return 0, 0, true
	}
	power := zeros + d.exponent - len(fraction)
	ok = shift(power) && -power <= maxDecimals
	return magnitude, max(0, -power), ok
}

// number returns d exactly if it can, and otherwise as a float64.
func (d *decimal) number() number {
	if magnitude, decimals, ok := d.digits(); ok {
		return signed(d.negative, magnitude, decimals)
	}
	return number{kind: reflect.Float64, float: d.float()}
}

// parseInteger also takes the 3.0 and 3e0 of programs that hold indices as floats.
func parseInteger(text []byte) (int64, bool) {
	if n, ok := shortInteger(text); ok {
		return int64(n), true
	}
	d, ok := parseDecimal(text)
	if !ok || d.mayBeGrouped() {
		return 0, false
	}
	n := d.number()
	return n.digits, n.isExact() && n.decimals == 0
}

func parseCount(text []byte) (int64, bool) {
	n, ok := parseInteger(text)
	return n, ok && n >= 0
}

// float returns the nearest float64, which may be infinite.
func (d *decimal) float() float64 {
	f, _ := strconv.ParseFloat(string(d.whole)+"."+string(d.fraction)+"e"+strconv.Itoa(d.exponent), 64)
	if d.negative {
		return -f
	}
	return f
}

// mayBeGrouped reports whether the mark might separate thousands, as in 1,000.
func (d *decimal) mayBeGrouped() bool {
	return len(d.fraction) == 3 && !d.scaled && len(d.whole) >= 1 && len(d.whole) <= 3 && d.whole[0] != '0'
}

// grouped matches thousands that are separated beyond doubt: 1'200 and 1 200 (with a no-break
// space, which respell makes an apostrophe), 1,200.0 and 1.200,0.
var grouped = regexp.MustCompile(`^[-+]?\d{1,3}(?:(')\d{3}(?:'\d{3})*(?:[.,]\d*)?|(,)\d{3}(?:,\d{3})*\.\d*|(\.)\d{3}(?:\.\d{3})*,\d*)$`)

// respell turns a typeset number into plain ASCII. It replaces Unicode minus signs and
// full-width characters, and removes invisible ones and separators of thousands.
func respell(s []byte) []byte {
	s = bytes.Map(func(r rune) rune {
		switch {
		case r == '−' || r == '–':
			return '-'
		case r == '’' || r >= utf8.RuneSelf && unicode.IsSpace(r):
			return '\''
		case r >= '！' && r <= '～':
			return r - '！' + '!'
		case unicode.Is(unicode.Cf, r): // invisible
			return -1
		}
		return r
	}, s)
	if match := grouped.FindSubmatch(s); match != nil {
		s = bytes.ReplaceAll(s, bytes.Join(match[1:], nil), nil)
	}
	return s
}
