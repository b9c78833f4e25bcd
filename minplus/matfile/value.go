package matfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/raw"
)

// This file turns the text of a cell into a weight. A cell passes through three forms:
//
//	decimal   the number as it was written, such as 2,50 (decimal.go)
//	number    its value: exact as digits and decimals, a float, or infinity (number.go)
//	weight    that number, negated if the file is in (max,+)
//
// A missing arc is infinity. It is spelled by one of infinityWords, or as Options.Inf says.

// emptyCell is the value of Options.Inf that makes an empty cell infinity.
const emptyCell = "empty"

var (
	infinityWords = []string{"inf", "infinity", "infty", "∞", "1.#inf"}
	// missingWords mean "no value" in other programs. They are errors unless Options.Inf names them.
	missingWords = []string{"nan", "na", "n/a", "<na>", "null", "none", "nil", "-", "--", "—", "?", "."}
	// narrowColumn is what a spreadsheet shows for a number that does not fit.
	narrowColumn = regexp.MustCompile(`^#{3,}$`)
	// duration matches hours, minutes and seconds, perhaps after days as pandas
	// writes them: 00:08:30 or 1 days 02:00:00.5. With days there is no sign,
	// because programs disagree on whether it also applies to the hours.
	duration = regexp.MustCompile(`^(?:(-)|(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d):([0-5]\d)([.,]\d+)?$`)
	// shortDuration matches 8:30, which may be hours and minutes, or minutes and seconds.
	shortDuration = regexp.MustCompile(`^\d+:[0-5]\d$`)
	// withUnit matches an amount with a unit or a currency: 8 mins, 1 h 20 min, $5.
	withUnit = regexp.MustCompile(`(?i)^([-+]?\d[\d.,]*\s?([kcm]?m|mi(les?)?|ft|h(ou)?rs?|h|min(ute)?s?|m?s|sec(ond)?s?|days?|kg|%|\p{Sc})\.?\s*)+$|^\p{Sc}\s?\d[\d.,]*$`)
)

// sentinel is Options.Inf, parsed: the extra spellings of infinity.
type sentinel struct {
	empty    bool   // an empty cell is infinity
	text     string // and so is this word or number, if there is one
	isNumber bool
	float    float64
	// If it has few enough digits it is compared by them, so that 2⁶³ − 1 is
	// not 2⁶³ − 2.
	isExact   bool
	negative  bool
	magnitude uint64
	decimals  int
}

func newSentinel(text string) sentinel {
	s := sentinel{text: strings.TrimSpace(text)}
	if first, rest, _ := strings.Cut(s.text, ","); strings.EqualFold(first, emptyCell) {
		s.empty, s.text = true, strings.TrimSpace(rest)
	}
	if d, ok := parseDecimal([]byte(s.text)); ok {
		s.isNumber, s.float, s.negative = true, d.float(), d.negative
		s.magnitude, s.decimals, s.isExact = d.digits()
	}
	return s
}

// equals reports whether the sentinel is ±magnitude × 10^−decimals.
func (s *sentinel) equals(negative bool, magnitude uint64, decimals int) bool {
	return s.isExact && magnitude == s.magnitude && decimals == s.decimals && (negative == s.negative || magnitude == 0)
}

// matches reports whether d is the sentinel. It allows for the noise with which floats
// are printed: NumPy saves 1e30 as 1.000000000000000020e+30.
func (s *sentinel) matches(d *decimal) bool {
	if !s.isNumber {
		return false
	}
	magnitude, decimals, exact := d.digits()
	if exact && s.equals(d.negative, magnitude, decimals) {
		return true
	}
	const shortDigits = 1e15 // float64 tells all shorter numbers apart
	mayBeNoisy := !exact || magnitude >= shortDigits && (d.mark != 0 || d.scaled)
	// Beyond int64 a weight is rounded to a float, and a note may have advised that
	// rounded number as Options.Inf.
	areRounded := magnitude >= math.MaxInt64 && s.magnitude > math.MaxInt64
	return (mayBeNoisy || areRounded) && d.float() == s.float
}

// parseWeight returns the weight in a cell, or an error with its place.
func (r *reading) parseWeight(l line, c cell) (number, *Error) {
	if string(c.text) == "inf" && !r.Max {
		return number{}, nil
	}
	n, err := r.parse(l, c)
	if err != nil {
		return n, l.placeAt(c, err)
	}
	if !r.Max && n.isShort() {
		return n, nil
	}
	if n, err = r.accept(n); err != nil {
		if err.MaybeInf != "" && len(c.text) <= maxQuoted {
			err.MaybeInf = string(c.text)
		}
		return n, l.placeAt(c, err)
	}
	return n, nil
}

// parse returns the number in a cell, with the sign that it has in the file. It tries
// the spellings from the commonest to the rarest, and tells r.marks which it saw.
func (r *reading) parse(l line, c cell) (number, *Error) {
	negative, digits := cutSign(c.text)
	if magnitude, ok := shortInteger(digits); ok {
		if r.inf.equals(negative, magnitude, 0) {
			return number{}, nil
		}
		r.longInteger = r.longInteger || magnitude > maxExactFloat
		r.longest = max(r.longest, magnitude)
		r.marks.integer = true
		r.marks.nonZeroInteger = r.marks.nonZeroInteger || magnitude != 0
		if negative {
			return integer(-int64(magnitude)), nil
		}
		return integer(int64(magnitude)), nil
	}
	d, ok := parseDecimal(c.text)
	if !ok {
		if r.spellsInf(c.text) {
			return number{}, nil
		}
		plain := respell(c.text)
		if r.spellsInf(plain) {
			return number{}, nil
		}
		if seconds, isDuration := inSeconds(plain); isDuration && r.durations {
			r.note(l.number, "durations such as %s are read as seconds", string(plain))
			r.marks.point.isDecimal, plain = true, seconds
		}
		if d, ok = parseDecimal(plain); !ok {
			return number{}, r.notANumber(c.text)
		}
	}
	if d.mark != 0 {
		r.marks.observe(&d, l, c)
	}
	if r.inf.matches(&d) {
		return number{}, nil
	}
	r.longInteger = r.longInteger || len(d.whole) >= len("9007199254740992")
	n := d.number()
	switch {
	case n.isExact():
	case math.IsInf(n.float, 0):
		return n, outOfRange(string(c.text), "the range of float64")
	case r.int16Only && math.Abs(n.float) <= -raw.Least: // rounding may have made it whole
		return n, notWhole(string(c.text))
	}
	if r.int16Only && n.decimals > 0 && d.mayBeGrouped() {
		return n, errorf("%s is not a whole number, unless %q separates thousands; if it does, remove it", c.text, d.mark)
	}
	return n, nil
}

// accept turns a number of the file into a weight in (min,+). For Read, it must fit int16.
func (r *reading) accept(n number) (number, *Error) {
	if n = r.inFile(n); r.int16Only && !n.isShort() {
		_, err := entryOf[int16](n, 0, r.Max)
		return n, err
	}
	return n, nil
}

// unitWeight is the weight of an arc that is given none.
func (r *reading) unitWeight() number {
	n, _ := r.accept(integer(1))
	return n
}

// spellsInf reports whether a word stands for a missing arc.
func (r *reading) spellsInf(text []byte) bool {
	if len(text) == 0 {
		return r.inf.empty
	}
	negative, unsigned := cutSign(text)
	return negative == r.Max && isOneOf(unsigned, infinityWords) || strings.EqualFold(r.inf.text, string(text))
}

// isValue reports whether a cell is meant as an entry and not as a name. That includes
// entries that will be rejected, such as NA or an empty cell.
func (r *reading) isValue(text []byte) bool {
	if _, ok := parseDecimal(text); ok || len(text) == 0 || r.spellsInf(text) {
		return true
	}
	plain := respell(text)
	return r.isWeight(plain) || isOneOf(plain, missingWords) || spreadsheetError.Match(text) || narrowColumn.Match(text)
}

// isWeight reports whether a cell, after respell, is a number, a word for infinity, or a duration.
func (r *reading) isWeight(plain []byte) bool {
	_, isNumber := parseDecimal(plain)
	_, unsigned := cutSign(plain)
	return isNumber || isOneOf(unsigned, infinityWords) || r.durations && duration.Match(plain)
}

// hasValue reports whether a cell is an entry and is not empty.
func (r *reading) hasValue(c cell) bool { return !c.isEmpty() && r.isValue(c.text) }

func (r *reading) areValues(cells []cell) bool {
	return every(cells, func(c cell) bool { return r.isValue(c.text) })
}

// inSeconds returns a duration as a decimal number of seconds.
func inSeconds(text []byte) ([]byte, bool) {
	match := duration.FindSubmatch(text)
	if match == nil {
		return nil, false
	}
	var seconds uint64
	for k, unit := range []uint64{24 * 60 * 60, 60 * 60, 60, 1} {
		n, _ := shortInteger(match[2+k])
		seconds += n * unit
	}
	sign, fraction := match[1], bytes.ReplaceAll(match[6], []byte(","), []byte("."))
	return fmt.Appendf(nil, "%s%d%s", sign, seconds, fraction), true
}

func isOneOf(text []byte, words []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(string(text), word) })
}

// notANumber returns the most helpful error for a cell that holds no weight.
func (r *reading) notANumber(text []byte) *Error {
	_, unsigned := cutSign(respell(text))
	switch {
	case len(text) == 0:
		return &Error{MaybeInf: emptyCell, Err: errors.New("the cell is empty"), misfit: true}
	case isOneOf(unsigned, infinityWords) && r.Max:
		return &Error{MaybeInf: string(text), Err: errors.New("plus infinity is not a value in (max,+)")}
	case isOneOf(unsigned, infinityWords):
		return errorf("minus infinity is not a value in (min,+)").advise("the file is in (max,+)", Options{Max: true})
	case narrowColumn.Match(text):
		return errorf("%s is how a spreadsheet shows a number too wide for its column; widen the column and save again", quoted(text))
	case withUnit.Match(text):
		return errorf("%s is a number with a unit; remove the units from the cells, and give all in the same one", quoted(text))
	case shortDuration.Match(text):
		return misfitf("%s may be hours and minutes, or minutes and seconds; write durations as HH:MM:SS", quoted(text))
	}
	err := misfitf("%s is not a number", quoted(text))
	if isOneOf(text, missingWords) || len(text) == 1 && unicode.IsPrint(rune(text[0])) {
		err.MaybeInf = string(text)
	}
	return err
}

func notWhole(number string) *Error {
	return errorf("%s is not a whole number; scale or round the weights first", abridge(number))
}

func outOfRange(number, limits string) *Error {
	err := &Error{Err: matching{fmt.Errorf("%s is outside %s", abridge(number), limits), minplus.ErrOverflow}}
	if abridge(number) == number {
		err.MaybeInf = number
	}
	return err
}

// maxQuoted is the most characters of the file that a message repeats.
const maxQuoted = 40

func abridge(text string) string {
	if short := fmt.Sprintf("%.*s", maxQuoted, text); short != text {
		return short + "…"
	}
	return text
}
