package matfile

import (
	"bytes"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/raw"
)

// parsePlainRow is the fast path for the commonest row: whole numbers that fit
// int16 and infinities, perhaps after a label. It declines any other row, and any row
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
		if label = split(t.scratch[:0], text[:end], t.separator); len(label) != 1 || label[0].isEmpty() {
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

// parseShorts fills t.shorts from text, and reports whether that is all it holds. A cell
// may have spaces in front of it and quotes around it. It is an integer, perhaps followed
// by .0, or a spelling of infinity: inf, Inf, the integer standIn that Options.Inf names,
// or nothing if mayBeEmpty.
func (t *tableReader) parseShorts(text []byte) bool {
	const noNumber = math.MinInt
	standIn := noNumber
	if t.inf.isExact && t.inf.decimals == 0 && t.inf.magnitude <= math.MaxInt32 {
		standIn = int(t.inf.float)
	}
	mayBeEmpty := t.inf.empty && t.separator != blanks
	// The copy has a separator after the last cell too, and then a NUL, which no
	// line holds. Every step below stops at that NUL, so none runs off the end.
	t.padded = append(append(t.padded[:0], text...), t.separator, 0)
	text, at := t.padded, 0
	var marks markWatch // of this row, which only counts if all of it is accepted
	for k := range t.shorts {
		for text[at] == ' ' {
			at++
		}
		isQuoted := text[at] == '"'
		if isQuoted {
			at++
		}
		sign := 1
		if text[at] == '-' {
			sign, at = -1, at+1
		}
		start, v := at, 0
		for ; text[at]-'0' <= 9 && v < math.MaxInt32/10; at++ {
			v = 10*v + int(text[at]-'0')
		}
		// If at == start, the cell has no digits. Setting the bit 0x20 makes I lower case.
		switch v *= sign; {
		case at == start && sign < 0:
			return false
		case at == start && text[at]|0x20 == 'i' && text[at+1] == 'n' && text[at+2] == 'f':
			v, at = raw.Inf, at+len("inf")
		case at == start && mayBeEmpty:
			v = raw.Inf
		case at == start, v != standIn && (v < raw.Least || v > raw.Greatest):
			return false
		case text[at] == '.' && text[at+1] == '0': // 3.0, from a program that holds floats
			marks.point.isDecimal, at = true, at+len(".0")
			if v == standIn {
				v = raw.Inf
			}
		case v == standIn:
			v = raw.Inf
		default:
			marks.integer, marks.nonZeroInteger = true, marks.nonZeroInteger || v != 0
		}
		if isQuoted {
			if text[at] != '"' {
				return false
			}
			at++
		}
		if text[at] != t.separator {
			return false
		}
		t.shorts[k], at = int16(v), at+1
	}
	if at != len(text)-1 {
		return false
	}
	t.marks.include(&marks)
	return true
}
