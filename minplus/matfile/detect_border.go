package matfile

import (
	"math"
	"regexp"
	"slices"
)

const (
	labelColumnNames = fromWords + `|to|target|id|index|idx|name|label|node|vertex|zone|station|stop|city|site|taz|unnamed: 0|\\`
	bothAxesNames    = `(from|source|origin|o|i) ?[/\\|_-] ?(to|target|dest[a-z]*|d|j)`
)

var (
	// cornerWord matches what people write above a column of labels: id, zone_no, from/to.
	cornerWord = regexp.MustCompile(`(?i)^((` + labelColumnNames + `)([ _]?(id|no|name))?|` + bothAxesNames + `)$`)
	// idWord matches other likely names for a column of ids: depot id, DepotID, u.
	idWord = regexp.MustCompile(`(?i:(^|[ _.])(id|from|source|origin|start|node|zone)($|[ _.]))|[a-z](ID|Id)$|^[uioUIO]$`)
)

// border is the first line and the first column of a table. Either may hold names
// or entries, and the rules in detect_header.go and detect_labels.go decide which.
//
//	corner   across[0]  across[1]
//	down[0]  inside     inside
//	down[1]  inside     inside
//
// When the rules run, tableDetector.labels is already nonzero if the first column
// holds words or is stated to hold labels. It is always less than the width.
type border struct {
	*tableDetector
	first     []cell // the whole first line
	corner    cell   // first[0], if hasCorner
	hasCorner bool   // false if the line has no cell above the first column, as R writes it
	across    []string
	below     []line // the lines under the first, as far as the head of the file goes
	down      []string

	hasReadAhead bool
	compared     *comparison // of down with across; nil until it is needed
}

// verdict is what a rule concludes about the first line or the first column.
type verdict int

const (
	areEntries verdict = iota // the line is a row, or the column holds weights
	areNames                  // the line is a header, or the column holds labels
	cannotTell
)

// borderRule is a named test. In a list of them, the first that holds gives its
// verdict. If none holds, the line or column holds entries.
type borderRule struct {
	name    string
	holds   func(*border) bool
	verdict verdict
}

func (t *tableDetector) newBorder(first []cell, below []line) *border {
	b := &border{tableDetector: t, first: first, corner: first[0], hasCorner: len(first) == t.width, below: below}
	if b.hasCorner {
		first = first[max(t.labels, 1):]
	}
	b.across, b.down = namesOf(first), t.firstCells(below)
	return b
}

func (b *border) judge(rules []borderRule) verdict {
	for _, rule := range rules {
		if rule.holds(b) {
			return rule.verdict
		}
	}
	return areEntries
}

// firstCells returns the label, or else the first cell, of each line that has one.
// To avoid splitting long lines it looks only at their start, so a longer label is
// cut short and matches no name in the header.
func (t *tableDetector) firstCells(lines []line) (first []string) {
	const bytesExamined = 1024
	for _, l := range lines {
		l.text = l.text[:min(len(l.text), bytesExamined)]
		if cells := trimTrailingEmpty(t.rowCells(l)); len(cells) > t.labelIndex() {
			first = append(first, cells[t.labelIndex()].name())
		}
	}
	return first
}

// readAhead extends down beyond the head of the file, to one row more than a square
// table would have. The lines are held in memory, so this is done only on demand.
func (b *border) readAhead() {
	side := int64(b.width - 1)
	squareIsTooLarge := side*side > b.MaxEntries
	if b.hasReadAhead || len(b.down) > b.width || squareIsTooLarge {
		return
	}
	more := b.lines.peekMore(b.sample[len(b.sample)-1].number, len(b.head)+b.width+1)
	if !slices.ContainsFunc(b.first, mayBeMarkedName) {
		more = contentOf(more)
	}
	b.down, b.hasReadAhead, b.compared = append(b.down, b.firstCells(more)...), true, nil
}

// hasRows reports whether exactly n rows follow the first line, for n up to the width.
func (b *border) hasRows(n int) bool {
	b.readAhead()
	return len(b.down) == n
}

// comparison compares the first column with the first line. It reads ahead only if
// the rows in the head of the file suggest that both are lists of names.
func (b *border) comparison() comparison {
	if b.compared == nil {
		c := compareNames(b.down, b.across)
		allNamed, bothAscend := c.shared == len(b.down), ascends(b.down) && ascends(b.across)
		if c.distinct && (allNamed || bothAscend) {
			b.readAhead()
			c = compareNames(b.down, b.across)
		}
		b.compared = &c
	}
	return *b.compared
}

func (b *border) hasEmptyCorner() bool { return b.hasCorner && b.corner.isEmpty() }
func (b *border) hasCornerWord() bool  { return b.hasCorner && cornerWord.Match(b.corner.text) }

// cornerMeansInf reports whether the corner spells a missing arc, as an empty one
// does if Options.Inf says so. The first line could then be a row as it stands.
func (b *border) cornerMeansInf() bool {
	return b.hasCorner && !b.hasLabels() && b.spellsInf(b.corner.text)
}

// isTiny reports whether the line or the column is so short that they may have the
// same values by chance.
func (b *border) isTiny() bool { return min(len(b.down), len(b.across)) <= 2 }

// fitsAsRow reports whether the first line has a value in every cell after its label.
func (b *border) fitsAsRow() bool { return b.hasCorner && b.areValues(b.first[b.labels:]) }

// inside returns the top left square of the inside, as far as the head of the file has it.
func (b *border) inside() [][]string {
	side := min(len(b.below), len(b.across))
	return generate(side, func(i int) []string {
		row := make([]string, side)
		if cells := b.rowCells(b.below[i]); len(cells) > 0 {
			copy(row, namesOf(cells[1:min(len(cells), side+1)]))
		}
		return row
	})
}

// diagonalIs reports whether the inside is square and each cell of its diagonal passes the test.
func (b *border) diagonalIs(test func(text []byte) bool) bool {
	for i, row := range b.inside() {
		if !test([]byte(row[i])) {
			return false
		}
	}
	return b.hasRows(len(b.across))
}

func isZero(text []byte) bool {
	d, ok := parseDecimal(text)
	return ok && d.float() == 0
}

// extremes returns the least and the greatest of the cells that are numbers.
func extremes(cells []string) (least, greatest float64) {
	least, greatest = math.Inf(1), math.Inf(-1)
	for _, text := range cells {
		if d, ok := parseDecimal([]byte(text)); ok {
			least, greatest = min(least, d.float()), max(greatest, d.float())
		}
	}
	return least, greatest
}
