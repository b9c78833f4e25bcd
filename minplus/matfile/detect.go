package matfile

import (
	"slices"
	"strings"
)

// layout is what the detector makes of a text file: all that a codec needs to
// read it by a fixed grammar.
type layout interface {
	read(r *reading)
}

// selfDescribing is the layout of a format that leaves nothing to detect.
type selfDescribing func(r *reading)

func (read selfDescribing) read(r *reading) { read(r) }

// detector finds the layout of a text file from its first lines, and consumes
// none of them. It follows whatever Options states. Where it has to guess from
// the values, it adds a note with the options that would settle the guess.
//
// It applies three lists of rules: formatRules below, and for a table headerRules
// (detect_header.go) and labelRules (detect_labels.go). docs/files.md shows them in
// the same order.
type detector struct {
	*reading
	head    []line // the first lines of the file
	content []line // those of them that are not comments
	isWhole bool   // the head is the whole file

	firstRow int // the line of the first row or arc, once that is known
}

// formatRules are tried in order. The first that returns a layout or an error decides.
var formatRules = []struct {
	name  string
	apply func(*detector) (layout, *Error)
}{
	{"Matrix Market", (*detector).matrixMarket},
	{"Own output", (*detector).writtenTable},
	{"DIMACS", (*detector).dimacs},
	{"TNTP", (*detector).tntp},
	{"Other format", (*detector).otherFormat},
	{"PHYLIP", (*detector).phylip},
	{"KONECT", (*detector).konect},
	{"Edge list", (*detector).edgeList},
	{"Table", (*detector).anyTable},
}

func newDetector(r *reading, lines *lineReader) *detector {
	r.lines = lines
	head := lines.peekHead()
	return &detector{reading: r, head: head, content: contentOf(head), isWhole: lines.exhausted}
}

func (d *detector) detect() (found layout, err *Error) {
	for _, rule := range formatRules {
		if found, err = rule.apply(d); found != nil || err != nil {
			break
		}
	}
	return found, err
}

// writtenCorner is the first cell of a table that this package wrote, if its
// names could mislead the detector. The byte after it is the separator.
const writtenCorner = `row\column`

func (d *detector) writtenTable() (layout, *Error) {
	if len(d.content) == 0 || d.Edges != "" {
		return nil, nil
	}
	rest, found := strings.CutPrefix(string(d.content[0].text), writtenCorner)
	if !found || rest == "" || !slices.Contains(usualSeparators, rest[0]) {
		return nil, nil
	}
	d.Options = Options{Header: new(true), RowLabels: new(1), Separator: rune(rest[0])}.with(d.Options)
	return d.anyTable()
}

// usualSeparators are in order of precedence: a comma may be a decimal mark among
// semicolons, and a label may hold a space.
var usualSeparators = []byte{'\t', ';', ',', '|', blanks}

// separators returns the separators that the file may have.
func (r *reading) separators() []byte {
	if r.Separator != 0 {
		return []byte{byte(r.Separator)}
	}
	return usualSeparators
}

func contentOf(lines []line) []line { return filter(lines, line.isContent) }

// startingAt returns the options which state that a table or an edge list starts
// at the given line, and whether that line is a header.
func (d *detector) startingAt(number int, isHeader bool) Options {
	stated := Options{Header: &isHeader}
	if len(d.content) > 0 && d.content[0].number < number {
		stated.SkipLines = number - 1
	}
	return stated
}
