package matfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/raw"
)

const emptyCell = "empty"

var (
	infinityWords = []string{"inf", "infinity", "infty", "∞", "1.#inf"}
	missingWords  = []string{"nan", "na", "n/a", "<na>", "null", "none", "nil", "-", "--", "—", "?", "."}
)

// sentinel is the meaning of Options.Inf.
type sentinel struct {
	text     string
	isNumber bool
	float    float64
	// An integer is compared exactly, so that 2⁶³ − 1 is not 2⁶³ − 2.
	isInteger bool
	negative  bool
	magnitude uint64
}

func newSentinel(text string) sentinel {
	s := sentinel{text: strings.TrimSpace(text)}
	if d, ok := parseDecimal([]byte(s.text)); ok {
		s.isNumber, s.float = true, d.float()
		s.magnitude, s.isInteger = d.magnitude()
		s.negative = d.negative
		s.isInteger = s.isInteger && (s.magnitude < math.MaxUint64 || s.text == strconv.FormatUint(s.magnitude, 10))
	}
	return s
}

func (s *sentinel) isWord(word string) bool { return strings.EqualFold(s.text, word) }

// fromInteger returns the entry for an integer, if there is one.
func (s *sentinel) fromInteger(negative bool, magnitude uint64) (int16, bool) {
	switch {
	case s.isInteger && magnitude == s.magnitude && (negative == s.negative || magnitude == 0):
		return minplus.Inf, true
	case negative:
		return int16(-magnitude), magnitude <= -raw.Least
	}
	return int16(magnitude), magnitude <= raw.Greatest
}

// read returns the entry in a cell, and shows marks how it was written.
func (s *sentinel) read(l line, c cell, marks *markWatch) (int16, *Error) {
	if string(c.text) == "inf" {
		return minplus.Inf, nil
	}
	negative, digits := cutSign(c.text)
	if n, ok := shortInteger(digits); ok {
		if v, ok := s.fromInteger(negative, n); ok {
			marks.bareInteger = marks.bareInteger || v != minplus.Inf
			return v, nil
		}
	}
	v, d, err := s.parse(c.text)
	if err == nil && d.mark != 0 {
		marks.observe(d, l, c)
	}
	return v, err
}

// parse returns the entry that a cell spells, and the number as it was written.
func (s *sentinel) parse(text []byte) (int16, decimal, *Error) {
	d, ok := parseDecimal(text)
	if !ok {
		if s.isInfinityWord(text) {
			return minplus.Inf, decimal{}, nil
		}
		plain := respell(text)
		if d, ok = parseDecimal(plain); !ok {
			if s.isInfinityWord(plain) {
				return minplus.Inf, decimal{}, nil
			}
			return 0, d, notANumber(text)
		}
	}
	magnitude, isWhole := d.magnitude()
	if v, ok := s.fromInteger(d.negative, magnitude); ok && isWhole && magnitude != math.MaxUint64 {
		return v, d, nil
	}
	// A float is printed with noise: NumPy saves 1e30 as 1.000000000000000020e+30.
	inexact := d.mark != 0 || d.scaled || magnitude == math.MaxUint64
	if s.isNumber && inexact && math.Abs(s.float) > raw.Greatest && d.float() == s.float {
		return minplus.Inf, d, nil
	}
	switch {
	case isWhole:
		return 0, d, outOfRange(string(text))
	case d.mayBeGrouped():
		return 0, d, errorf("%s is not a whole number, unless %q separates thousands; if it does, remove it", text, d.mark)
	}
	return 0, d, notWhole(string(text))
}

func (s *sentinel) isInfinityWord(text []byte) bool {
	if len(text) == 0 {
		return s.isWord(emptyCell)
	}
	return isOneOf(bytes.TrimPrefix(text, []byte("+")), infinityWords) || s.isWord(string(text))
}

// isValue tells an entry, even one that will be rejected, from a name.
func (s *sentinel) isValue(text []byte) bool {
	if _, ok := parseDecimal(text); ok || len(text) == 0 || s.isInfinityWord(text) {
		return true
	}
	plain := respell(text)
	_, unsigned := cutSign(plain)
	_, ok := parseDecimal(plain)
	return ok || isOneOf(unsigned, infinityWords) || isOneOf(plain, missingWords) || spreadsheetError.Match(text)
}

func isOneOf(text []byte, words []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(string(text), word) })
}

func notANumber(text []byte) *Error {
	negative, unsigned := cutSign(respell(text))
	switch {
	case len(text) == 0:
		return &Error{MaybeInf: emptyCell, Err: errors.New("the cell is empty")}
	case negative && isOneOf(unsigned, infinityWords):
		return negativeInfinity()
	}
	err := errorf("%s is not a number", strconv.Quote(abridge(string(text))))
	if isOneOf(text, missingWords) || len(text) == 1 && unicode.IsPrint(rune(text[0])) {
		err.MaybeInf = string(text)
	}
	return err
}

func negativeInfinity() *Error {
	return errorf("minus infinity is not a value in (min,+)")
}

func notWhole(number string) *Error {
	return errorf("%s is not a whole number; scale or round the weights first", abridge(number))
}

func outOfRange(number string) *Error {
	err := &Error{Err: matching{fmt.Errorf("%s is outside %d…%d", abridge(number), raw.Least, raw.Greatest), minplus.ErrOverflow}}
	if abridge(number) == number {
		err.MaybeInf = number
	}
	return err
}

func abridge(text string) string {
	if short := fmt.Sprintf("%.40s", text); short != text {
		return short + "…"
	}
	return text
}
