package matfile

import (
	"bytes"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/raw"
)

// parsePlainRow is the fast path for the commonest row: whole numbers that fit
// int16 and "inf", perhaps after a label. It declines any other row, and any row
// with an error, and leaves those to the general path.
func (t *tableReader) parsePlainRow(l line) (entries []int16, label []cell, ok bool) {
	if t.Max || t.margin > 0 || t.labels > 1 || !t.table.weights.holdsShorts() {
		return nil, nil, false
	}
	text := l.text
	if t.labels == 1 {
		end := bytes.IndexByte(text, t.separator)
		if end < 0 || hasOddQuotes(text[:end]) { // the separator is within quotes
			return nil, nil, false
		}
		if label = split(t.scratch[:0], text[:end], t.separator); len(label) != 1 {
			return nil, nil, false
		}
		text = text[end+1:]
	}
	t.shorts = slices.Grow(t.shorts[:0], t.table.cols)[:t.table.cols]
	if !t.parseShorts(text) || t.checkLabel(l, label) != nil {
		return nil, nil, false
	}
	return t.shorts, label, true
}

// parseShorts fills t.shorts from text, and reports whether that is all it holds.
func (t *tableReader) parseShorts(text []byte) bool {
	standIn := math.MinInt // no entry equals this
	if t.inf.isNumber && t.inf.float == float64(int16(t.inf.float)) && t.inf.isExact && t.inf.decimals == 0 {
		standIn = int(t.inf.float)
	}
	var marks markWatch
	at := 0
	for k := range t.shorts {
		for at < len(text) && text[at] == ' ' {
			at++
		}
		negative := at < len(text) && text[at] == '-'
		if negative {
			at++
		}
		start, v := at, 0
		for ; at < len(text) && text[at]-'0' <= 9 && v <= raw.Inf; at++ {
			v = 10*v + int(text[at]-'0')
		}
		hasPoint := at+1 < len(text) && text[at] == '.' && text[at+1] == '0'
		if negative {
			v = -v
		}
		switch {
		case at == start && !negative && bytes.HasPrefix(text[at:], []byte("inf")):
			v, at = raw.Inf, at+len("inf")
		case at == start, v != standIn && (v < raw.Least || v > raw.Greatest):
			return false
		case hasPoint: // 3.0, as from a program that holds floats
			marks.decimal[0], at = true, at+len(".0")
		case v != standIn:
			marks.integer, marks.nonZeroInteger = true, marks.nonZeroInteger || v != 0
		}
		if v == standIn {
			v = raw.Inf
		}
		t.shorts[k] = int16(v)
		if k+1 < len(t.shorts) {
			if at == len(text) || text[at] != t.separator {
				return false
			}
			at++
		}
	}
	if at != len(text) {
		return false
	}
	t.marks.include(&marks)
	return true
}
