package harness

import (
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/tropical/tropical/internal/atomicfile"
)

// Figure writes a number with three significant digits, and never with an exponent.
func Figure(x float64) string {
	if x <= 0 {
		return "0"
	}
	exponent := int(math.Floor(math.Log10(x * 1.0005))) // the factor allows for rounding, as of 9.996 to 10.0
	return strconv.FormatFloat(x, 'f', max(0, 2-exponent), 64)
}

// Duration writes a time with three significant digits, in a suitable unit.
func Duration(seconds float64) string {
	for _, unit := range []struct {
		name       string
		from, size float64
	}{{"h", 7200, 3600}, {"min", 120, 60}, {"s", 1, 1}, {"ms", 1e-3, 1e-3}, {"µs", 1e-6, 1e-6}} {
		if seconds >= unit.from {
			return Figure(seconds/unit.size) + " " + unit.name
		}
	}
	return Figure(seconds*1e9) + " ns"
}

// Row returns one line of a table.
func Row(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

// Heading returns the first two lines of a table. The first textColumns are aligned to the
// left, and the others to the right.
func Heading(textColumns int, cells ...string) string {
	return Row(cells...) + "|" + strings.Repeat("---|", textColumns) + strings.Repeat("--:|", len(cells)-textColumns) + "\n"
}

// Page is a Markdown file with a generated part, which lies between the marks
// <!-- NAME:begin --> and <!-- NAME:end -->.
type Page struct {
	Before, Generated, After string // without the marks
	path, begin, end         string
}

// ReadPage reads a page and finds its generated part. If the file does not exist, it
// returns an empty page with the error, and that page can still be written.
func ReadPage(path, name string) (Page, error) {
	p := Page{path: path, begin: "<!-- " + name + ":begin -->", end: "<!-- " + name + ":end -->"}
	text, err := os.ReadFile(path)
	if err != nil {
		return p, err
	}
	before, rest, _ := strings.Cut(string(text), p.begin)
	generated, after, found := strings.Cut(rest, p.end)
	if !found {
		return p, fmt.Errorf("%s needs %s and then %s, to hold the table", path, p.begin, p.end)
	}
	p.Before, p.Generated, p.After = before, generated, after
	return p, nil
}

// Write replaces the file. It does so atomically, because the other parts of the page
// cannot be generated again.
func (p Page) Write() error {
	return atomicfile.Write(p.path, func(w io.Writer) error {
		_, err := io.WriteString(w, p.Before+p.begin+p.Generated+p.end+p.After)
		return err
	})
}
