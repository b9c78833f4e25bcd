package matfile

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/raw"
)

const writtenBanner = "%%MatrixMarket matrix coordinate integer general"

var banner = regexp.MustCompile(`(?i)^\s*%+\s*MatrixMarket\s+(matrix|vector)\b`)

func isBanner(text []byte) bool { return banner.Match(text) }

// marketReader reads what follows a Matrix Market banner.
type marketReader struct {
	*lineReader
	inf   sentinel
	cells []cell
	marks markWatch

	coordinate, pattern bool
	mirrored, skew      bool
	rows, cols          int
	promised            int64 // lines of entries
}

func readMatrixMarket(lines *lineReader, opts Options) (*minplus.Matrix, error) {
	r := &marketReader{lineReader: lines, inf: newSentinel(opts.Inf)}
	if err := r.parseBanner(); err != nil {
		return nil, r.place(err)
	}
	if err := r.readSize(opts.MaxEntries); err != nil {
		return nil, err
	}
	if r.coordinate {
		return r.readCoordinates()
	}
	return r.readArray()
}

func (r *marketReader) parseBanner() *Error {
	match := banner.FindSubmatch(r.text)
	words := strings.Fields(strings.ToLower(string(r.text[len(match[0]):])))
	if !bytes.EqualFold(match[1], []byte("matrix")) || len(words) != 3 {
		return errorf(`the banner must be like "%s"`, writtenBanner)
	}
	if r.coordinate = words[0] == "coordinate"; !r.coordinate && words[0] != "array" {
		return errorf("the layout %q is neither coordinate nor array", abridge(words[0]))
	}
	switch words[1] {
	case "integer", "unsigned-integer", "real", "double":
	case "pattern":
		if r.pattern = true; !r.coordinate {
			return errorf("an array cannot be a pattern")
		}
	default:
		return errorf("the field %q is not integer, real or pattern", abridge(words[1]))
	}
	switch words[2] {
	case "general":
	case "symmetric", "hermitian":
		r.mirrored = true
	case "skew-symmetric":
		r.mirrored, r.skew = true, true
	default:
		return errorf("the symmetry %q is not general, symmetric or skew-symmetric", abridge(words[2]))
	}
	return nil
}

// next moves to the next line, which must have a cell for each name.
func (r *marketReader) next(names ...string) (bool, error) {
	if !r.scanContent() {
		return false, r.err
	}
	if r.cells = split(r.cells[:0], r.text, blanks); len(r.cells) != len(names) {
		return false, r.placeAt(r.cells[min(len(names), len(r.cells)-1)],
			errorf("expected %q, found %q", strings.Join(names, " "), abridge(string(r.text))))
	}
	return true, nil
}

func (r *marketReader) readSize(maxEntries int64) error {
	names := []string{"rows", "columns", "entries"}
	if !r.coordinate {
		names = names[:2]
	}
	if ok, err := r.next(names...); !ok {
		return cmp.Or(err, r.place(errorf("the file ends before the size of the matrix")))
	}
	var size [3]int64
	for i, c := range r.cells {
		var ok bool
		if size[i], ok = parseCount(c.text); !ok {
			return r.placeAt(c, errorf("%q is not a possible number of %s", abridge(string(c.text)), names[i]))
		}
	}
	rows, cols := size[0], size[1]
	if err := checkLimits(rows, cols, maxEntries); err != nil {
		return r.place(err)
	}
	r.rows, r.cols = int(rows), int(cols)
	if r.mirrored && rows != cols {
		return r.place(errorf("a matrix with a symmetry must be square, not %d×%d", rows, cols))
	}
	copies := 2
	switch {
	case r.coordinate:
		r.promised, copies = size[2], 1
	case r.skew:
		r.promised = rows * (rows - 1) / 2
	case r.mirrored:
		r.promised = rows * (rows + 1) / 2
	default:
		r.promised = rows * cols
	}
	if err := checkMemory(r.rows, r.cols, copies); err != nil {
		return r.place(err)
	}
	return nil
}

// parseCount also takes the 3.0 and 3e0 of programs that hold indices as floats.
func parseCount(text []byte) (int64, bool) {
	if n, ok := shortInteger(text); ok {
		return int64(n), true
	}
	d, ok := parseDecimal(text)
	n, isWhole := d.magnitude()
	return int64(n), ok && isWhole && !d.negative && n <= math.MaxInt64 && !d.mayBeGrouped()
}

// eachEntry calls visit on exactly as many lines as were promised.
func (r *marketReader) eachEntry(names []string, visit func() error) error {
	for seen := int64(0); seen < r.promised; seen++ {
		if ok, err := r.next(names...); !ok {
			return cmp.Or(err, r.place(errorf("the file ends after %d of its %d entries", seen, r.promised)))
		}
		if err := visit(); err != nil {
			return err
		}
	}
	if r.scanContent() {
		return r.place(errorf("the size line promised %d entries, and there are more", r.promised))
	}
	r.marks.decimal[0] = true // the format says what a point is
	return cmp.Or(r.err, r.marks.verdict(blanks))
}

// value parses a cell whose mirror image, if it has one, must be an entry too.
func (r *marketReader) value(c cell) (int16, error) {
	v, err := r.inf.read(r.line, c, &r.marks)
	switch {
	case err != nil:
		return 0, r.placeAt(c, err)
	case r.skew && v == minplus.Inf:
		return 0, r.placeAt(c, errorf("infinity has no negative, which a skew-symmetric matrix needs"))
	case r.skew && v < -raw.Greatest:
		return 0, r.placeAt(c, errorf("in the mirror image, %w", outOfRange(strconv.Itoa(-int(v))).Err))
	}
	return v, nil
}

// store lowers entry (i, j) to v, and its mirror image likewise.
func (r *marketReader) store(m *minplus.Matrix, i, j int, v int16) {
	m.Set(i, j, min(m.At(i, j), v))
	if r.skew {
		v = -v
	}
	if r.mirrored {
		m.Set(j, i, min(m.At(j, i), v))
	}
}

func (r *marketReader) readArray() (*minplus.Matrix, error) {
	var list entryList
	err := r.eachEntry([]string{"value"}, func() error {
		v, err := r.value(r.cells[0])
		if err != nil {
			return err
		}
		if err := list.add(v); err != nil {
			return r.place(err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	data := list.join()
	if !r.mirrored {
		return fromColumns(r.rows, r.cols, data)
	}
	if err := checkMemory(r.rows, r.cols, 1); err != nil {
		return nil, err
	}
	m := minplus.New(r.rows, r.cols)
	for j := range r.cols {
		for i := j; i < r.rows; i++ {
			if r.skew && i == j {
				m.Set(i, j, 0) // an array has no absent entries
				continue
			}
			r.store(m, i, j, data[0])
			data = data[1:]
		}
	}
	return m, nil
}

func (r *marketReader) readCoordinates() (*minplus.Matrix, error) {
	names := []string{"row", "column", "value"}
	if r.pattern {
		names = names[:2]
	}
	// Entries wait in a list until the file has proved complete, or so long
	// that the matrix is at most about ten times the list.
	var (
		m       *minplus.Matrix
		waiting []minplus.Entry
	)
	allocate := func() error {
		if err := checkMemory(r.rows, r.cols, 1); err != nil {
			return err
		}
		m = minplus.New(r.rows, r.cols)
		for _, e := range waiting {
			r.store(m, e.Row, e.Col, e.Value)
		}
		waiting = nil
		return nil
	}
	err := r.eachEntry(names, func() error {
		e, err := r.parseEntry()
		if err != nil {
			return err
		}
		if m != nil {
			r.store(m, e.Row, e.Col, e.Value)
		} else if waiting = append(waiting, e); len(waiting) > r.rows*r.cols/128 {
			return allocate()
		}
		return nil
	})
	if err == nil && m == nil {
		err = allocate()
	}
	if err != nil {
		return nil, err
	}
	return m, nil
}

func (r *marketReader) parseEntry() (e minplus.Entry, err error) {
	if e.Row, err = r.index(r.cells[0], "row", r.rows); err != nil {
		return e, err
	}
	if e.Col, err = r.index(r.cells[1], "column", r.cols); err != nil {
		return e, err
	}
	if e.Value = 1; !r.pattern {
		e.Value, err = r.value(r.cells[2])
	}
	if err == nil && r.skew && e.Row == e.Col && e.Value != 0 {
		err = r.placeAt(r.cells[0], errorf("the diagonal of a skew-symmetric matrix cannot hold %d", e.Value))
	}
	return e, err
}

func (r *marketReader) index(c cell, name string, size int) (int, error) {
	n, ok := parseCount(c.text)
	if !ok || n < 1 || n > int64(size) {
		return 0, r.placeAt(c, errorf("the %s %q is not in 1…%d", name, abridge(string(c.text)), size))
	}
	return int(n - 1), nil
}
