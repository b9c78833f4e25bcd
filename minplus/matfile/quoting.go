package matfile

import (
	"encoding/hex"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Quote returns a name as one word, which is safe to print on a terminal. A plain
// name is unchanged. Any other is put in double quotes, with its own quotes
// doubled as in CSV, and each byte of a control character written as \xHH.
// [Text] files hold their labels in this form.
func Quote(name string) string {
	escaped := escape(name)
	if escaped == name && !needsQuotes(name) && !strings.ContainsFunc(name, unicode.IsSpace) {
		return name
	}
	return inQuotes(escaped)
}

// SplitNames returns the names in a list that has commas between them. Each may
// be in the form that [Quote] gives.
func SplitNames(list string) []string {
	var names []string
	for _, c := range split(nil, []byte(list), ',') {
		c.hasEscapes = c.quoted
		names = append(names, c.unquoted())
	}
	return names
}

// needsQuotes reports whether a bare name could pass for several cells or for a
// comment.
func needsQuotes(name string) bool { return name == "" || strings.ContainsAny(name, "\",;|\t#%`") }

func inQuotes(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// quoted writes a name or a cell for a message: abridged, and always in quotes.
func quoted[S string | []byte](text S) string { return inQuotes(escape(abridge(string(text)))) }

var escapeSequence = regexp.MustCompile(`\\x[[:xdigit:]]{2}`)

// escape writes the bytes that could control a terminal as \xHH. So that unescape
// is its inverse, it does the same to a backslash that is followed by xHH.
func escape(name string) string {
	name = escapeSequence.ReplaceAllStringFunc(name, func(sequence string) string { return `\x5c` + sequence[1:] })
	var escaped []byte
	for len(name) > 0 {
		r, size := utf8.DecodeRuneInString(name)
		if size == 1 {
			r = rune(name[0]) // outside UTF-8, the bytes 0x80 to 0x9f are control characters too
		}
		for _, b := range []byte(name[:size]) {
			if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
				escaped = hex.AppendEncode(append(escaped, `\x`...), []byte{b})
			} else {
				escaped = append(escaped, b)
			}
		}
		name = name[size:]
	}
	return string(escaped)
}

func unescape(name string) string {
	return escapeSequence.ReplaceAllStringFunc(name, func(sequence string) string {
		b, _ := hex.DecodeString(sequence[len(`\x`):])
		return string(b)
	})
}
