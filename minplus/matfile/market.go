package matfile

import (
	"bytes"
	"cmp"
	"regexp"
	"strings"
)

const writtenBanner = "%%MatrixMarket matrix coordinate integer general"

var banner = regexp.MustCompile(`(?i)^\s*%+\s*MatrixMarket\s+(matrix|vector)\b`)

// matrixMarket recognises a banner among the leading comments.
func (d *detector) matrixMarket() (layout, error) {
	for _, l := range d.head {
		if l.isContent() {
			break
		}
		if banner.Match(l.text) {
			return selfDescribing((*reading).readMatrixMarket), nil
		}
	}
	if d.Format == MatrixMarket {
		return nil, errorf(`a Matrix Market file begins with a line such as "%s"`, writtenBanner)
	}
	return nil, nil
}

// marketReader reads a Matrix Market file.
type marketReader struct {
	*reading
	*lineReader
	cells []cell

	coordinate, pattern bool
	mirrored, skew      bool
	rows, cols          int
	promised            int64 // lines of entries
}

func (r *reading) readMatrixMarket(lines *lineReader) (*Table, error) {
	m := &marketReader{reading: r, lineReader: lines}
	for lines.scan() && !banner.Match(lines.text) {
		continue
	}
	if err := m.parseBanner(); err != nil {
		return nil, m.place(err)
	}
	if err := m.readSize(); err != nil {
		return nil, err
	}
	if m.coordinate || m.mirrored {
		return m.readList()
	}
	return m.readArray()
}

func (r *marketReader) parseBanner() *Error {
	match := banner.FindSubmatch(r.text)
	words := strings.Fields(strings.ToLower(string(r.text[len(match[0]):])))
	if bytes.EqualFold(match[1], []byte("vector")) {
		return errorf("this is a Matrix Market vector, which is not read; save it as a matrix of one column")
	}
	if len(words) != 3 {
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

func (r *marketReader) readSize() error {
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
	if err := r.checkShape(rows, cols, r.coordinate); err != nil {
		return r.place(err)
	}
	r.rows, r.cols = int(rows), int(cols)
	if r.mirrored && rows != cols {
		return r.place(errorf("a matrix with a symmetry must be square, not %d×%d", rows, cols))
	}
	switch {
	case r.coordinate:
		r.promised = size[2]
	case r.skew:
		r.promised = rows * (rows - 1) / 2
	case r.mirrored:
		r.promised = rows * (rows + 1) / 2
	default:
		r.promised = rows * cols
	}
	return nil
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
	return r.settleMarks(blanks)
}

func (r *marketReader) readArray() (*Table, error) {
	t := &Table{rows: r.rows, cols: r.cols, order: byColumns}
	err := r.eachEntry([]string{"value"}, func() error {
		n, err := r.weight(r.line, r.cells[0])
		if err != nil {
			return err
		}
		return r.place(t.weights.add(n))
	})
	t.weights.finish()
	return t, err
}

// readList reads coordinates, or the lower triangle of an array with a symmetry.
func (r *marketReader) readList() (*Table, error) {
	names, nextPlace := []string{"row", "column", "value"}, r.parsePlace
	if r.pattern {
		names = names[:2]
	} else if !r.coordinate {
		names, nextPlace = names[2:], r.triangle()
	}
	arcs := arcList{limit: r.MaxEntries}
	err := r.eachEntry(names, func() error {
		at, err := nextPlace()
		if err != nil {
			return err
		}
		return r.addEntry(&arcs, at)
	})
	if err != nil {
		return nil, err
	}
	if r.skew && !r.coordinate { // an array has no absent entries
		for i := range int32(r.rows) {
			if err := arcs.add(place{i, i}, integer(0)); err != nil {
				return nil, err
			}
		}
	}
	t := arcs.table(r.rows, r.cols)
	t.mirrored = r.mirrored && !r.skew
	return t, nil
}

// triangle returns a function that gives the places of the lower triangle, one
// column after another. A skew-symmetric array leaves out its diagonal.
func (r *marketReader) triangle() func() (place, error) {
	var below int32
	if r.skew {
		below = 1
	}
	next := place{row: below}
	return func() (place, error) {
		at := next
		if next.row++; int(next.row) == r.rows {
			next = place{next.col + 1 + below, next.col + 1}
		}
		return at, nil
	}
}

func (r *marketReader) parsePlace() (place, error) {
	return parsePlace(r.line, r.cells, [2]string{"row", "column"}, r.rows, r.cols)
}

// addEntry adds the value on the current line and, if the matrix is
// skew-symmetric, its mirror image.
func (r *marketReader) addEntry(arcs *arcList, at place) (err error) {
	n, last := r.unitWeight(), r.cells[len(r.cells)-1]
	if !r.pattern {
		if n, err = r.weight(r.line, last); err != nil {
			return err
		}
	}
	if r.skew {
		switch {
		case n.isInf():
			return r.placeAt(last, errorf("infinity has no negative, which a skew-symmetric matrix needs"))
		case at.row == at.col && n.nearestFloat() != 0:
			return r.placeAt(r.cells[0], errorf("the diagonal of a skew-symmetric matrix cannot hold %s", abridge(string(last.text))))
		}
		if _, err := entryOf[int16](n.negated(), 0, r.Max); err != nil && r.int16Only {
			return r.placeAt(last, errorf("in the mirror image, %w", err.Err))
		}
		if err := arcs.add(place{at.col, at.row}, n.negated()); err != nil {
			return r.place(err)
		}
	}
	return r.place(arcs.add(at, n))
}

// parsePlace reads a row and a column, counted from 1, from the first two cells.
func parsePlace(l line, cells []cell, names [2]string, rows, cols int) (place, error) {
	var index [2]int32
	for k, size := range [...]int{rows, cols} {
		n, ok := parseCount(cells[k].text)
		if !ok || n < 1 || n > int64(size) {
			return place{}, l.placeAt(cells[k], errorf("the %s %q is not in 1…%d", names[k], abridge(string(cells[k].text)), size))
		}
		index[k] = int32(n - 1)
	}
	return place{index[0], index[1]}, nil
}
