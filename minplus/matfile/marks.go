package matfile

import (
	"bytes"
	"cmp"
)

// markWatch decides what the mark in 1.250 or 1,250 means. It may be a decimal mark or
// separate thousands, so such a number is doubtful. It is always read as a decimal,
// and at the end settleMarks checks that against the other numbers of the file.
type markWatch struct {
	point, comma   markUse
	integer        bool // a number without a mark was seen
	nonZeroInteger bool // and one of those was not 0
	padded         bool // a doubtful number ends in 0
}

// markUse is what the file has shown about one of the two marks.
type markUse struct {
	isDecimal bool   // it was seen where it can only be a decimal mark, as in 2.5
	doubtful  *Error // about the first doubtful number with this mark
}

// observe takes account of a number with a mark, which is in cell c of line l.
func (w *markWatch) observe(d *decimal, l line, c cell) {
	use := &w.point
	if d.mark == ',' {
		use = &w.comma
	}
	if !d.mayBeGrouped() {
		use.isDecimal = true
		return
	}
	w.padded = w.padded || bytes.HasSuffix(d.fraction, []byte("0"))
	if use.doubtful == nil {
		const message = "%s may mean %s or %s%s; remove the %q if it separates thousands, and if not, add a 0 to this number"
		unsigned := decimal{whole: d.whole, fraction: d.fraction}
		use.doubtful = l.placeAt(c, errorf(message, c.text, unsigned.number(), d.whole, d.fraction, d.mark))
	}
}

// include adds what another watch has seen.
func (w *markWatch) include(other *markWatch) {
	either := func(a, b markUse) markUse { return markUse{a.isDecimal || b.isDecimal, cmp.Or(a.doubtful, b.doubtful)} }
	w.point, w.comma = either(w.point, other.point), either(w.comma, other.comma)
	w.integer, w.nonZeroInteger = w.integer || other.integer, w.nonZeroInteger || other.nonZeroInteger
	w.padded = w.padded || other.padded
}

// settleMarks ends the reading of numbers from text. A doubtful number is an error
// unless another number shows that its mark is decimal.
//
// A point also passes if a program may have written the numbers that way: all with
// three decimals, or each in its shortest form. It does not pass where a semicolon
// as separator, or another number, suggests that the decimal mark is a comma.
func (r *reading) settleMarks(separator byte) {
	w := &r.marks
	if r.second != nil { // both columns show which mark is decimal
		w.include(&r.second.marks)
	}
	switch at := w.point.doubtful; {
	case w.point.isDecimal, at == nil:
	case w.integer && w.padded, w.comma.isDecimal, separator == ';':
		r.check(at)
	case w.nonZeroInteger:
		r.note(at.Line, "the point is read as a decimal mark; if it separates thousands, remove it").Column = at.Column
	}
	if !w.comma.isDecimal {
		r.check(w.comma.doubtful)
	}
}
