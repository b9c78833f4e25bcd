package matfile

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// A Matrix Market file has a banner that gives its layout, field and symmetry, then a
// line with its size, and then a line for each entry. In the layout "coordinate" that is
// "ROW COLUMN VALUE", counted from 1; the field "pattern" leaves out the value. In the
// layout "array" it is just the value, in column-major order. A matrix with a symmetry
// lists only its lower triangle, and a skew-symmetric array also leaves out the diagonal.

const writtenBanner = "%%MatrixMarket matrix coordinate integer general"

var banner = regexp.MustCompile(`(?i)^\s*%+\s*MatrixMarket\s+(matrix|vector)\b`)

// matrixMarket recognises a banner among the leading comments.
func (d *detector) matrixMarket() (layout, *Error) {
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

// marketReader is the codec for a Matrix Market file.
type marketReader struct {
	*reading
	coordinate, pattern bool
	mirrored, skew      bool // mirrored is true of both kinds of symmetry
}

func (r *reading) readMatrixMarket() {
	r.marks.point.isDecimal = true // the format says so
	m := &marketReader{reading: r}
	r.scanTo(func(l line) bool { return banner.Match(l.text) })
	r.check(m.parseBanner())
	promised := m.readSize()
	r.table.order, r.table.mirrored = byColumns, m.mirrored && !m.skew
	if m.coordinate || m.mirrored {
		r.table.order = listed
	}
	m.readEntries(promised)
	r.settleMarks(blanks)
	if m.skew && !m.coordinate { // an array has no absent entries
		for i := int32(0); int(i) < r.table.rows && r.err == nil; i++ {
			r.addArc(place{i, i}, integer(0))
		}
	}
}

func (r *marketReader) parseBanner() *Error {
	match := banner.FindSubmatch(r.line.text)
	words := strings.Fields(strings.ToLower(string(r.line.text[len(match[0]):])))
	if bytes.EqualFold(match[1], []byte("vector")) {
		return errorf("this is a Matrix Market vector, which is not read; save it as a matrix of one column")
	}
	if len(words) != 3 {
		return errorf(`the banner must be like "%s"`, writtenBanner)
	}
	layout, field, symmetry := words[0], words[1], words[2]
	r.coordinate, r.pattern = layout == "coordinate", field == "pattern"
	r.mirrored, r.skew = symmetry != "general", symmetry == "skew-symmetric"
	switch {
	case !r.coordinate && layout != "array":
		return errorf("the layout %q is neither coordinate nor array", abridge(layout))
	case r.pattern && !r.coordinate:
		return errorf("an array cannot be a pattern")
	case !slices.Contains([]string{"integer", "unsigned-integer", "real", "double", "pattern"}, field):
		return errorf("the field %q is not integer, real or pattern", abridge(field))
	case !slices.Contains([]string{"general", "symmetric", "hermitian", "skew-symmetric"}, symmetry):
		return errorf("the symmetry %q is not general, symmetric or skew-symmetric", abridge(symmetry))
	}
	return nil
}

// next moves to the next line and splits it. It must have a cell for each name.
func (r *marketReader) next(names []string) bool {
	if !r.scanTo(line.isContent) {
		return false
	}
	if r.cells = split(r.cells[:0], r.line.text, blanks); len(r.cells) != len(names) {
		wrong := r.cells[min(len(names), len(r.cells)-1)]
		r.failAt(wrong, errorf("expected %q, found %q", strings.Join(names, " "), abridge(string(r.line.text))))
	}
	return r.err == nil
}

// readSize sets the shape of the table, and returns the number of lines of entries.
func (r *marketReader) readSize() (promised int64) {
	names := []string{"rows", "columns", "entries"}
	if !r.coordinate {
		names = names[:2]
	}
	if !r.next(names) {
		r.check(r.lines.place(errorf("the file ends before the size of the matrix")))
		return 0
	}
	var size [3]int64
	for i, c := range r.cells {
		var ok bool
		if size[i], ok = parseCount(c.text); !ok {
			r.failAt(c, errorf("%q is not a possible number of %s", abridge(string(c.text)), names[i]))
		}
	}
	rows, cols := size[0], size[1]
	r.check(r.checkShape(rows, cols, r.coordinate))
	if r.mirrored && rows != cols {
		r.failf("a matrix with a symmetry must be square, not %d×%d", rows, cols)
	}
	r.table.rows, r.table.cols = int(rows), int(cols)
	switch {
	case r.coordinate:
		return size[2]
	case r.skew:
		return rows * (rows - 1) / 2
	case r.mirrored:
		return rows * (rows + 1) / 2
	}
	return rows * cols
}

// readEntries reads the rest of the file, which must be as many entries as promised.
func (r *marketReader) readEntries(promised int64) {
	names := []string{"row", "column", "value"}
	if r.pattern {
		names = names[:2]
	} else if !r.coordinate {
		names = names[2:]
	}
	// In an array with a symmetry, at runs down each column of the lower triangle,
	// starting this far below the diagonal.
	var below int32
	if r.skew {
		below = 1
	}
	at, rows := place{row: below}, r.table.rows
	for seen := range promised {
		switch {
		case !r.next(names):
			r.check(r.lines.place(errorf("the file ends after %d of its %d entries", seen, promised)))
			return
		case r.coordinate:
			r.addEntry(place{r.index(r.cells[0], "row", rows), r.index(r.cells[1], "column", r.table.cols)})
		case r.mirrored:
			r.addEntry(at)
			if at.row++; int(at.row) == rows {
				at = place{at.col + 1 + below, at.col + 1}
			}
		default:
			r.addWeights(r.cells)
		}
	}
	if r.scanTo(line.isContent) {
		r.failf("the size line promised %d entries, and there are more", promised)
	}
}

// addEntry adds the value on the current line and, if the matrix is
// skew-symmetric, its mirror image.
func (r *marketReader) addEntry(at place) {
	var n number
	last := r.cells[len(r.cells)-1]
	if r.pattern {
		n = r.unitWeight()
	} else {
		n = r.weight(last)
	}
	if r.skew {
		switch _, beyondInt16 := entryOf[int16](n.negated(), 0, r.Max); {
		case n.isInf():
			r.failAt(last, errorf("infinity has no negative, which a skew-symmetric matrix needs"))
		case at.row == at.col && n.nearestFloat() != 0:
			r.failAt(r.cells[0], errorf("the diagonal of a skew-symmetric matrix cannot hold %s", abridge(string(last.text))))
		case r.int16Only && beyondInt16 != nil:
			r.failAt(last, errorf("in the mirror image, %w", beyondInt16.Err))
		}
		r.addArc(place{at.col, at.row}, n.negated())
	}
	r.addArc(at, n)
}
