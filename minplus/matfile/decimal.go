package matfile

import (
	"bytes"
	"math"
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

// shortInteger is the quick way to read the commonest cell: a few digits.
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

// magnitude returns |d| if that is whole, or math.MaxUint64 if it is more.
func (d decimal) magnitude() (n uint64, isWhole bool) {
	point := len(d.whole) + d.exponent
	push := func(digit uint64) {
		if n > (math.MaxUint64-digit)/10 {
			n = math.MaxUint64
		} else {
			n = 10*n + digit
		}
		point--
	}
	for _, digits := range [...][]byte{d.whole, d.fraction} {
		for _, c := range digits {
			if point > 0 {
				push(uint64(c - '0'))
			} else if c != '0' {
				return 0, false
			}
		}
	}
	for point > 0 && n != 0 && n != math.MaxUint64 {
		push(0)
	}
	return n, true
}

// float returns the nearest float64, which may be infinite.
func (d decimal) float() float64 {
	f, _ := strconv.ParseFloat(string(d.whole)+"."+string(d.fraction)+"e"+strconv.Itoa(d.exponent), 64)
	if d.negative {
		return -f
	}
	return f
}

// mayBeGrouped reports whether the mark might separate thousands, as in 1,000.
func (d decimal) mayBeGrouped() bool {
	return len(d.fraction) == 3 && !d.scaled && len(d.whole) >= 1 && len(d.whole) <= 3 && d.whole[0] != '0'
}

// Thousands that are grouped beyond doubt: 1'200 and 1 200 (with a no-break
// space, which respell makes an apostrophe), 1,200.0 and 1.200,0.
var grouped = regexp.MustCompile(`^[-+]?\d{1,3}(?:(')\d{3}(?:'\d{3})*(?:[.,]\d*)?|(,)\d{3}(?:,\d{3})*\.\d*|(\.)\d{3}(?:\.\d{3})*,\d*)$`)

// respell turns the typography of numbers into plain ASCII.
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
