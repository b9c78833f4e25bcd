package matfile

import (
	"bytes"
	"cmp"
	"regexp"
)

// maxCellLines is the most lines over which a cell in quotes may run.
const maxCellLines = 20

var (
	// openQuote matches a line that ends within a cell in quotes.
	openQuote = regexp.MustCompile(`(^|[,;\t|])"([^"]|"")*$`)
	// closeQuote matches a line that ends such a cell.
	closeQuote = regexp.MustCompile(`^([^"]|"")*"([,;\t|]|$)`)
)

func hasOddQuotes(text []byte) bool { return bytes.Count(text, []byte(`"`))%2 == 1 }

// fetch returns the next line from the file. Where a cell in quotes holds line
// breaks, as CSV allows, they become spaces.
func (r *lineReader) fetch() (line, bool) {
	l, ok := r.fetchOne()
	if !ok || !hasOddQuotes(l.text) || l.isComment() || !openQuote.Match(l.text) {
		return l, ok
	}
	l = l.clone()
	joined := l.text
	var taken []line
	// cellLines counts the lines of the cell that is open.
	for cellLines := 1; cellLines < maxCellLines && len(joined) < maxLineBytes; cellLines++ {
		next, ok := r.fetchOne()
		if !ok {
			break
		}
		taken = append(taken, next.clone())
		joined = append(append(joined, ' '), next.text...)
		closes, isOdd := closeQuote.Match(next.text), hasOddQuotes(next.text)
		if closes && isOdd {
			r.joinedAt = cmp.Or(r.joinedAt, l.number)
			return line{l.number, joined}, true
		} else if isOdd { // a stray quote, which closes nothing
			break
		} else if closes { // the line also opens another such cell
			cellLines = 0
		}
	}
	r.unjoined = append(taken, r.unjoined...)
	return l, true
}
