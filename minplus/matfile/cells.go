package matfile

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// cell is a part of a line, without its quotes and the blanks around it.
type cell struct {
	text   []byte
	offset int // in bytes, from the start of the line
	quoted bool
	// hasEscapes says that \xHH stands for a byte, as it does within quotes in
	// cells that white space separates.
	hasEscapes bool
}

// blanks is the separator that stands for any run of white space.
const blanks = ' '

// split appends the cells of a line to cells.
func split(cells []cell, text []byte, separator byte) []cell {
	for at := 0; ; at++ {
		// Skip the white space before the cell, but not a tab that is the separator.
		for at < len(text) && (separator == blanks || text[at] != separator) {
			width := blankWidth(text, at)
			if width == 0 {
				break
			}
			at += width
		}
		if at == len(text) && separator == blanks {
			return cells
		}
		// The cell ends at the first separator after its closing quote, if it has quotes.
		start, closing := at, closingQuote(text, at)
		at = max(at, closing)
		if separator == blanks {
			// The first test is a quick one for visible ASCII.
			for at < len(text) && (text[at]-'!' < utf8.RuneSelf-'!' || blankWidth(text, at) == 0) {
				at++
			}
		} else if length := bytes.IndexByte(text[at:], separator); length >= 0 {
			at += length
		} else {
			at = len(text)
		}
		c := cell{text: bytes.TrimSpace(text[start:at]), offset: start}
		if closing == start+len(c.text)-1 && closing > start {
			c.text, c.quoted = bytes.TrimSpace(text[start+1:closing]), true
			c.hasEscapes = separator == blanks
		}
		cells = append(cells, c)
		if at == len(text) {
			return cells
		}
		if separator == blanks {
			at += blankWidth(text, at) - 1
		}
	}
}

// blankWidth returns the length of the white-space character at text[at], or 0.
func blankWidth(text []byte, at int) int {
	if c := text[at]; c < utf8.RuneSelf {
		if c == ' ' || c-'\t' <= '\r'-'\t' {
			return 1
		}
		return 0
	}
	if r, width := utf8.DecodeRune(text[at:]); unicode.IsSpace(r) {
		return width
	}
	return 0
}

// closingQuote finds the end of a quotation that opens at text[at], or is −1.
func closingQuote(text []byte, at int) int {
	if at == len(text) || text[at] != '"' {
		return -1
	}
	for at++; at < len(text); at++ {
		if text[at] == '"' {
			if at+1 == len(text) || text[at+1] != '"' {
				return at
			}
			at++
		}
	}
	return -1
}

// filledCells returns the cells of a line, without the empty ones at its end.
func filledCells(text []byte, separator byte) []cell {
	return trimTrailingEmpty(split(nil, text, separator))
}

func trimTrailingEmpty(cells []cell) []cell {
	for len(cells) > 0 && len(cells[len(cells)-1].text) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func (c cell) isEmpty() bool { return len(c.text) == 0 }

func leadingEmpty(cells []cell) int {
	return max(0, slices.IndexFunc(cells, func(c cell) bool { return !c.isEmpty() }))
}

// mayBeMarkedName reports whether a cell is a name, such as #1, that begins with
// the mark of a comment.
func mayBeMarkedName(c cell) bool {
	return len(bytes.Trim(c.text, "#%")) > 0 && line{text: c.text}.isComment()
}

// unquoted undoes the quoting within a cell.
func (c cell) unquoted() string {
	name := string(c.text)
	if c.quoted {
		name = strings.ReplaceAll(name, `""`, `"`)
	}
	if c.hasEscapes && strings.Contains(name, `\x`) {
		name = unescape(name)
	}
	return name
}

// name returns the text that a cell stands for. The apostrophe that keeps a
// spreadsheet from seeing a formula is dropped.
func (c cell) name() string {
	name := c.unquoted()
	if strings.HasPrefix(name, "'") && looksLikeFormula(name[1:]) {
		return name[1:]
	}
	return name
}

// looksLikeFormula reports whether a spreadsheet might run name. Apostrophes in
// front do not count, so that adding one and dropping one are inverses.
func looksLikeFormula(name string) bool {
	name = strings.TrimLeft(name, "' \t")
	_, isNumber := parseDecimal([]byte(name))
	return name != "" && strings.ContainsRune("=+-@", rune(name[0])) && !isNumber
}

func namesOf(cells []cell) []string {
	return generate(len(cells), func(i int) string { return cells[i].name() })
}
