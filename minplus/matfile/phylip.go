package matfile

import (
	"bytes"
	"regexp"
	"slices"
)

// A PHYLIP distance matrix has the number of rows on its first line. Each row is a
// name and its distances, and may continue on lines that begin with a number. The
// rows form a square, or a lower or upper triangle with or without the diagonal.

// phylipShapes give the columns that row i of n holds, as a half-open range.
var phylipShapes = []func(i, n int) (from, to int){
	func(_, n int) (int, int) { return 0, n },
	func(i, _ int) (int, int) { return 0, i },
	func(i, _ int) (int, int) { return 0, i + 1 },
	func(i, n int) (int, int) { return i + 1, n },
	func(i, n int) (int, int) { return i, n },
}

// phylipNameWidth is the width to which strict PHYLIP pads a name.
const phylipNameWidth = 10

// paddedName matches such a name when it has spaces in it, as "Seq 1     " has.
var paddedName = regexp.MustCompile(`^\S+( [^\s.]+)+  +$`)

// phylip recognises a lone count above a row that begins with a name.
func (d *detector) phylip() (layout, *Error) {
	if len(d.content) < 2 || d.Header != nil || d.RowLabels != nil || d.Edges != "" || d.Separator != 0 {
		return nil, nil
	}
	n, isCount := shortInteger(bytes.TrimSpace(d.content[0].text))
	name, distances := d.splitPHYLIP(d.content[1])
	isRow := name != "" && !bytes.ContainsAny(d.content[1].text, ",;|") && d.areValues(distances)
	// Only the first row of a lower triangle is empty, and the second has a name too.
	if isRow && len(distances) == 0 {
		name, _ = d.splitPHYLIP(d.content[min(2, len(d.content)-1)])
	}
	if !isCount || n == 0 || !isRow || name == "" {
		return nil, nil
	}
	return selfDescribing((*reading).readPHYLIP), nil
}

// splitPHYLIP returns the name on a line, which is empty if the line continues a
// row, and the cells that follow it.
func (r *reading) splitPHYLIP(l line) (name string, distances []cell) {
	cells, padded := split(nil, l.text, blanks), l.text[:min(len(l.text), phylipNameWidth)]
	isDistance := func(c cell) bool { return numberLike.Match(c.text) && r.isValue(c.text) || r.spellsInf(c.text) }
	words := slices.IndexFunc(cells, isDistance)
	if words > 0 && paddedName.Match(padded) && (len(l.text) == len(padded) || bytes.ContainsRune(l.text, '.')) {
		words = max(words, len(bytes.Fields(padded)))
	} else if words > 1 || words < 0 && len(cells) > 1 {
		// A word such as NA after the name is a distance, and not more of the name.
		words = 1 + slices.IndexFunc(append(cells[1:], cell{}), func(c cell) bool { return r.isValue(c.text) })
	}
	if words < 0 || words >= len(cells) {
		return string(bytes.TrimSpace(l.text)), nil
	}
	return string(bytes.TrimSpace(l.text[:cells[words].offset])), cells[words:]
}

// readPHYLIP gathers the distances in the order of the file, finds the shape from the
// lengths of the rows, and then puts each distance in its place.
func (r *reading) readPHYLIP() {
	r.marks.point.isDecimal = true // the format says so
	r.scanTo(line.isContent)
	count, _ := shortInteger(bytes.TrimSpace(r.line.text))
	r.check(r.checkShape(int64(count), int64(count), false))
	n, all := int(count), &r.table.weights
	var names []string
	var starts, lineOf []int // of each row: its first distance in all, and its line
	for r.scanTo(line.isContent) {
		name, distances := r.splitPHYLIP(r.line)
		if name != "" {
			names, starts, lineOf = append(names, name), append(starts, all.count), append(lineOf, r.line.number)
		}
		r.addWeights(distances)
	}
	if len(names) != n || !areDistinct(names) {
		r.check(misfitf("the first line promises a PHYLIP matrix of %d rows, and there are %d with different names", n, len(indexOf(names))))
	}
	if r.err != nil {
		return
	}
	r.table.finish()
	starts = append(starts, all.count)

	// Take the shape that fits the most rows from the top, so that an error
	// points at the row that is wrong.
	shape, fitting := phylipShapes[0], 0
	for _, candidate := range phylipShapes {
		for i := range n {
			if from, to := candidate(i, n); to-from != starts[i+1]-starts[i] {
				break
			} else if i >= fitting {
				shape, fitting = candidate, i+1
			}
		}
	}
	if fitting < n {
		err := errorf("with %d distances in this row, the PHYLIP matrix is neither a square nor a triangle", starts[fitting+1]-starts[fitting])
		r.check(line{number: lineOf[fitting]}.place(err))
		return
	}
	r.table, r.err = tabulate(n, n, func(i, j int) number {
		for _, at := range [...][2]int{{i, j}, {j, i}} { // the entry, or else its mirror image
			if from, to := shape(at[0], n); from <= at[1] && at[1] < to {
				return all.at(starts[at[0]] + at[1] - from)
			}
		}
		return integer(0) // the diagonal of a triangle that leaves it out
	})
	if r.err == nil {
		r.table.RowNames, r.table.ColNames = names, names
		r.settleMarks(blanks)
	}
}
