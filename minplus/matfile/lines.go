package matfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// line is a line of text in UTF-8, without its end.
type line struct {
	number int
	text   []byte
}

// place puts an error on the line.
func (l line) place(err *Error) *Error {
	err.Line = l.number
	return err
}

// placeAt puts an error on a cell of the line.
func (l line) placeAt(c cell, err *Error) *Error {
	err.Column = 1 + utf8.RuneCount(l.text[:c.offset])
	return l.place(err)
}

// clone returns a copy that outlasts the next scan.
func (l line) clone() line { return line{l.number, bytes.Clone(l.text)} }

// lineReader yields the lines that hold more than spaces. A line of tabs is one,
// since it may be a row of empty cells.
type lineReader struct {
	line    // lasts until the next scan
	scanner *bufio.Scanner
	scanned int    // the number of the last line that the scanner gave
	ahead   []line // lines that have been peeked at, and that scan has yet to yield
	err     *Error

	skipped   int  // lines to ignore at the start
	exhausted bool // the scanner has no more lines

	unjoined []line // what fetch read in search of a closing quote, in vain
	joinedAt int    // the first line that fetch joined to others
}

// newLineReader decodes r, which begins with start.
func newLineReader(r io.Reader, start string, skipped int) *lineReader {
	if enc := wideEncoding(start); enc != nil {
		r = enc.NewDecoder().Reader(r)
	}
	scanner := bufio.NewScanner(r)
	scanner.Buffer(make([]byte, bufferBytes), maxLineBytes)
	scanner.Split(lineSplitter())
	return &lineReader{scanner: scanner, skipped: skipped}
}

// wideEncoding recognises UTF-16 and UTF-32 by the byte-order mark or, without
// one, by the zeros around a first character that is ASCII. Anything else is
// taken as UTF-8, which gets the numbers right in any code page.
func wideEncoding(start string) encoding.Encoding {
	begins := func(prefix string) bool { return strings.HasPrefix(start, prefix) }
	switch {
	case begins("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case begins("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case begins("\xff\xfe"), len(start) >= 2 && start[0] != 0 && start[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case begins("\xfe\xff"), len(start) >= 2 && start[0] == 0 && start[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// lineSplitter ends lines at LF, CRLF or CR.
func lineSplitter() bufio.SplitFunc {
	searched := 0 // keeps a long line that comes in small pieces linear
	return func(data []byte, atEOF bool) (int, []byte, error) {
		if searched += indexLineEnd(data[searched:]); searched < len(data) {
			c, end, next := data[searched], searched, searched+1
			if c == '\r' && next == len(data) && !atEOF {
				return 0, nil, nil
			}
			if c == '\r' && next < len(data) && data[next] == '\n' {
				next++
			}
			searched = 0
			return next, data[:end], nil
		}
		if atEOF && len(data) > 0 {
			searched = 0
			return len(data), data, nil
		}
		return 0, nil, nil
	}
}

// indexLineEnd returns the index of the first CR or LF, or len(data). It searches a
// window at a time, so that in a file without one of the two, the search for that
// one does not run to the end for every line.
func indexLineEnd(data []byte) int {
	const window = 512
	for start := 0; start < len(data); start += window {
		part, _, hasLF := bytes.Cut(data[start:min(start+window, len(data))], []byte{'\n'})
		if i := bytes.IndexByte(part, '\r'); i >= 0 {
			return start + i
		} else if hasLF {
			return start + len(part)
		}
	}
	return len(data)
}

// scan moves to the next line. When it returns false, err says if that is a
// failure.
func (r *lineReader) scan() bool {
	if len(r.ahead) > 0 {
		r.line, r.ahead[0] = r.ahead[0], line{} // so that its text can be freed
		r.ahead = r.ahead[1:]
		return true
	}
	l, ok := r.fetch()
	if ok {
		r.line = l
	}
	return ok
}

// peekHead returns the head of the file, which is the lines that the detector judges
// it by, and consumes nothing. There are headLines of them besides comments, or fewer
// if they are very long.
func (r *lineReader) peekHead() []line {
	const headLines, leastLines, headBytes, lineOverhead = 200, 12, 1 << 20, 64
	content, size := 0, 0
	for content < headLines && (content < leastLines || size < headBytes) && size < 2*maxLineBytes {
		l, ok := r.fetch()
		if !ok {
			break
		}
		r.ahead = append(r.ahead, l.clone())
		size += len(l.text) + lineOverhead
		if l.isDIMACSContent() {
			content++
		}
	}
	return slices.Clone(r.ahead)
}

// peekMore extends the lines that are held ahead to count lines, and returns
// those after the line numbered after. It consumes nothing.
func (r *lineReader) peekMore(after, count int) []line {
	const checkEvery = 1 << 26
	for size := 0; len(r.ahead) < count && r.err == nil; {
		l, ok := r.fetch()
		if !ok {
			break
		}
		r.ahead = append(r.ahead, l.clone())
		if size += len(l.text); size >= checkEvery {
			if err := checkMemory(2*checkEvery, "detecting the layout"); err != nil {
				r.err = l.place(err)
			}
			size = 0
		}
	}
	return linesAfter(r.ahead, after)
}

// linesAfter returns a new list of the lines whose number is greater than that.
func linesAfter(lines []line, number int) []line {
	return filter(lines, func(l line) bool { return l.number > number })
}

// fetchOne returns the next physical line that is not skipped or blank.
func (r *lineReader) fetchOne() (line, bool) {
	if len(r.unjoined) > 0 {
		l := r.unjoined[0]
		r.unjoined = r.unjoined[1:]
		return l, true
	}
	if r.exhausted {
		return line{}, false
	}
	// After a failure the scanner still yields the part of a line that it has.
	for r.err == nil && r.scanner.Scan() && r.scanner.Err() == nil {
		if r.scanned++; r.scanned <= r.skipped {
			continue
		}
		// Files that were joined have a byte-order mark on any line.
		l := line{r.scanned, bytes.TrimPrefix(r.scanner.Bytes(), []byte("\ufeff"))}
		if bytes.IndexByte(l.text, 0) >= 0 {
			r.err = l.place(errorf("a NUL byte: the file is binary, and not .npy or .npz"))
		} else if !l.isBlank() || bytes.IndexByte(l.text, '\t') >= 0 {
			return l, true
		}
	}
	r.exhausted = true
	if err := r.scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
		r.err = line{number: r.scanned + 1}.place(errorf("the line is beyond the limit of %d MiB", maxLineBytes>>20))
	} else if err != nil {
		r.err = &Error{Err: err}
	}
	return line{}, false
}

// beginsPlainly is a quick test for most lines. Such a line is neither blank nor a comment.
func (l line) beginsPlainly() bool {
	return len(l.text) > 0 && '0' <= l.text[0] && l.text[0] <= 'z' && l.text[0] != '`'
}

func (l line) isBlank() bool   { return !l.beginsPlainly() && len(bytes.TrimSpace(l.text)) == 0 }
func (l line) isContent() bool { return l.beginsPlainly() || !l.isBlank() && !l.isComment() }

// spreadsheetError matches #N/A, #DIV/0!, #NAME?, Err:502 and their like.
var spreadsheetError = regexp.MustCompile(`^(#N/A|#NV|#[A-Z/0]+[!?]|Err:\d+)([\s,;|]|$)`)

// isComment also covers the fence around a table pasted from Markdown.
func (l line) isComment() bool {
	text := bytes.TrimSpace(l.text)
	return len(text) > 0 && (text[0] == '%' || bytes.HasPrefix(text, []byte("```")) ||
		text[0] == '#' && !spreadsheetError.Match(text))
}

// uncommented returns a comment without the marks that make it one.
func (l line) uncommented() line {
	return line{l.number, bytes.TrimLeft(l.text, "#% ")}
}
