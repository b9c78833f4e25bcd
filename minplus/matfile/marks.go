package matfile

import (
	"bytes"
	"cmp"
)

// markWatch decides whether the mark in 1.250 or 1,250 is decimal or separates
// thousands, from the other numbers of the file.
type markWatch struct {
	integer, nonZeroInteger bool // a number without a mark was seen
	padded                  bool // so was a doubtful one that ends in 0
	// Both are indexed by whether the mark is a comma.
	decimal  [2]bool   // it was seen where it can only be a decimal mark
	doubtful [2]*Error // the first number that might be either
}

func (w *markWatch) observe(d *decimal, l line, c cell) {
	i := 0
	if d.mark == ',' {
		i = 1
	}
	if !d.mayBeGrouped() {
		w.decimal[i] = true
		return
	}
	w.padded = w.padded || bytes.HasSuffix(d.fraction, []byte("0"))
	if w.doubtful[i] == nil {
		w.doubtful[i] = errorf("%s may mean %s or %s%s; remove the %q if it separates thousands, and if not, add a 0 to this number",
			c.text, signed(false, d.thousandths(), 3), d.whole, d.fraction, d.mark)
		w.doubtful[i].Line, w.doubtful[i].Column = l.number, l.column(c)
	}
}

// thousandths returns the digits of a number with three decimals.
func (d *decimal) thousandths() uint64 {
	whole, _ := shortInteger(d.whole)
	fraction, _ := shortInteger(d.fraction)
	return 1000*whole + fraction
}

// verdict gives a point the benefit of the doubt if a program may have written
// the numbers so: all with three decimals, or each in its shortest form. It gets
// none where a semicolon or another number suggests a decimal comma.
func (w *markWatch) verdict(separator byte) (note, err *Error) {
	var point, comma *Error
	switch {
	case w.decimal[0]:
	case w.integer && w.padded, w.decimal[1], separator == ';':
		point = w.doubtful[0]
	case w.nonZeroInteger && w.doubtful[0] != nil:
		note = errorf("the point is read as a decimal mark; if it separates thousands, remove it")
		note.Line, note.Column = w.doubtful[0].Line, w.doubtful[0].Column
	}
	if !w.decimal[1] {
		comma = w.doubtful[1]
	}
	return note, cmp.Or(point, comma)
}

// include adds what another watch has seen.
func (w *markWatch) include(other *markWatch) {
	w.integer, w.nonZeroInteger = w.integer || other.integer, w.nonZeroInteger || other.nonZeroInteger
	w.padded = w.padded || other.padded
	for i := range w.decimal {
		w.decimal[i], w.doubtful[i] = w.decimal[i] || other.decimal[i], cmp.Or(w.doubtful[i], other.doubtful[i])
	}
}
