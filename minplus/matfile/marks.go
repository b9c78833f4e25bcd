package matfile

import "cmp"

// markWatch decides whether 1.000 and 1,000 are one or a thousand, from the
// other numbers of the file.
type markWatch struct {
	bareInteger bool
	// Both are indexed by whether the mark is a comma.
	decimal  [2]bool  // it was seen where it can only be a decimal mark
	doubtful [2]error // the first number that might be either
}

func (w *markWatch) observe(d decimal, l line, c cell) {
	i := 0
	if d.mark == ',' {
		i = 1
	}
	switch {
	case !d.mayBeGrouped():
		w.decimal[i] = true
	case w.doubtful[i] == nil:
		w.doubtful[i] = l.placeAt(c, errorf("%s may mean %[2]s or %[2]s000; write it without the %q", c.text, d.whole, d.mark))
	}
}

// verdict gives a point the benefit of the doubt if every number has one, as
// printf("%.3f") leaves them, unless semicolons suggest a decimal comma.
func (w *markWatch) verdict(separator byte) error {
	var point, comma error
	if !w.decimal[0] && (w.bareInteger || w.decimal[1] || separator == ';') {
		point = w.doubtful[0]
	}
	if !w.decimal[1] {
		comma = w.doubtful[1]
	}
	return cmp.Or(point, comma)
}
