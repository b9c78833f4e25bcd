package matfile

import (
	"regexp"
	"slices"
)

var (
	// cornerWord matches what people write above a column of labels.
	cornerWord = regexp.MustCompile(`(?i)^(` + fromWords + `|to|target|id|index|idx|name|label|node|vertex|zone|station|stop|city|site|taz|unnamed: 0|\\)([ _]?(id|no|name))?$|^(from|source|origin|o|i) ?[/\\|_-] ?(to|target|dest[a-z]*|d|j)$`)
	// idWord matches a name that is likely to be that of a column of ids.
	idWord = regexp.MustCompile(`(?i:(^|[ _.])(id|from|source|origin|start|node|zone)($|[ _.]))|[a-z](ID|Id)$|^[uioUIO]$`)
)

// verdict is what a rule concludes about the first line or the first column.
type verdict int

const (
	areEntries verdict = iota
	areNames
	cannotTell
)

// borderRule is a named test. In a list of them, the first that holds gives its
// verdict. If none holds, the line or column holds entries.
type borderRule struct {
	name    string
	holds   func(*border) bool
	verdict verdict
}

// border is the first line and the first column of a table, as the rules see them:
//
//	corner   across[0]  across[1]
//	down[0]  inside     inside
//	down[1]  inside     inside
type border struct {
	*tableDetector
	line      []cell
	corner    cell     // the first cell of the line, if hasCorner
	hasCorner bool     // the line is as wide as the rows
	across    []string // the rest of the line
	below     []line
	down      []string // the first cell of each line below
	agreement agreement
	compared  bool // agreement is set
}

func (t *tableDetector) newBorder(cells []cell, below []line) *border {
	b := &border{tableDetector: t, line: cells, corner: cells[0], hasCorner: len(cells) == t.width, below: below, down: t.firstCells(below)}
	b.across = namesOf(cells[max(0, len(cells)-t.width+max(t.labels, 1)):])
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
func (t *tableDetector) firstCells(lines []line) (first []string) {
	const enough = 1024 // bytes of a line, which spares cutting all of a long one
	for _, l := range lines {
		l.text = l.text[:min(len(l.text), enough)]
		if cells := trimTrailingEmpty(t.rowCells(l)); len(cells) > t.labelIndex() {
			first = append(first, cells[t.labelIndex()].name())
		}
	}
	return first
}

// rowCount returns the number of rows below the line. It reads ahead just far
// enough to tell whether they form a square, and beyond that is a lower bound.
func (b *border) rowCount() int {
	squareIsAllowed := int64(b.width-1)*int64(b.width-1) <= b.MaxEntries
	if len(b.down) <= b.width && squareIsAllowed {
		more := b.lines.peekMore(b.sample[len(b.sample)-1].number, len(b.head)+b.width+1)
		if !slices.ContainsFunc(b.line, mayBeMarkedName) {
			more = contentOf(more)
		}
		b.down = b.firstCells(slices.Concat(b.below, more))
	}
	return len(b.down)
}

// agrees compares the line with the first column. It reads ahead only if the
// first rows suggest that the two agree.
func (b *border) agrees() agreement {
	if !b.compared {
		b.agreement, b.compared = compareNames(b.down, b.across), true
		if e := b.agreement; e.distinct && (e.shared == len(b.down) || ascends(b.down) && ascends(b.across)) {
			b.rowCount()
			b.agreement = compareNames(b.down, b.across)
		}
	}
	return b.agreement
}
