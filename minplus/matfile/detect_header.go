package matfile

import (
	"errors"
	"math"
	"slices"
)

// headerRules judge the first line that has numbers in it.
var headerRules = []borderRule{
	{"Plain row", (*border).isPlainRow, areEntries},
	{"Known corner", (*border).hasKnownCorner, areNames},
	{"Numbered columns", (*border).numbersColumns, areNames},
	{"Symmetric matrix", (*border).beginsSymmetricMatrix, areEntries},
	{"Too close to call", (*border).isAmbiguous, cannotTell},
	{"Same names", (*border).sharesNames, areNames},
	{"Overlapping ids", (*border).hasOverlappingIDs, areNames},
	{"Mostly words", (*border).isMostlyWords, areNames},
}

// judgeFirstLine decides whether a line with numbers in it is a header or a row.
func (t *tableDetector) judgeFirstLine(l line, below []line) error {
	cells := slices.Clone(t.rowCells(l))
	if !t.fitsOver(cells) || t.width < 2 || t.RowLabels != nil && t.labels == 0 {
		return nil
	}
	b := t.newBorder(cells, below)
	if len(below) > 0 && t.isUnderHeader(below[0], cells) {
		b = t.newBorder(cells, below[1:])
	}
	var doubt *Error
	found := b.judge(headerRules)
	switch {
	case found == cannotTell:
		doubt = &Error{Line: l.number, Err: errors.New("this may be a header or a row")}
	case found == areNames && b.mayBeRow():
		doubt = t.note(l.number, "this line is taken as a header")
	case found == areEntries && b.mayBeHeader():
		doubt = t.note(l.number, "this line is read as a row")
	}
	if doubt != nil {
		doubt.advise("it is a header", t.startingAt(l.number, true).with(Options{RowLabels: new(max(t.labels, 1))}))
		if b.hasCorner {
			doubt.advise("it is a row", t.withRowsFrom(l.number))
		}
	}
	if found == cannotTell {
		return doubt
	}
	if found == areNames {
		t.labels, t.labelsAreSure = max(t.labels, 1), true
		t.setHeader(l, cells)
		t.startAt(t.skipUnderHeader(below))
	}
	return nil
}

// withRowsFrom returns the options which state that the rows start at a line, under
// the header that has been found, if any.
func (t *tableDetector) withRowsFrom(number int) Options {
	if len(t.header) >= t.width-t.labels {
		return t.startingAt(t.headerLine, true)
	}
	return t.startingAt(number, false)
}

// mayBeRow reports whether a line that is taken as a header could be read otherwise.
func (b *border) mayBeRow() bool {
	switch {
	case !b.hasCorner:
		return b.agrees().shared == 0 // it may be a mistyped row
	case b.corner.isEmpty() && (b.labels > 0 || !b.inf.empty):
		return false
	}
	return b.areValues(b.line[b.labels:])
}

// mayBeHeader reports whether a line that is read as a row could be a header of ids.
func (b *border) mayBeHeader() bool {
	if b.isPlainRow() || !b.hasCorner || len(b.down) < 2 || !areIntegers(b.across) || !areDistinct(b.across) {
		return false
	}
	if b.labels > 0 {
		return b.rowCount() == len(b.across)
	}
	e := b.agrees()
	return b.cornerIsNoArc() && (e.same || e.pivot || e.distinct && areIntegers(b.down) && !b.diagonalIs(b.spellsInf))
}

// isPlainRow holds for a line that nothing suggests is a header: it is the only
// one, it is already under a header, or its cells are what a row would have.
func (b *border) isPlainRow() bool {
	switch {
	case len(b.down) == 0:
		return true
	case !b.hasCorner:
		return b.header != nil
	case b.names[b.corner.name()]:
		return true
	case b.labels > 0 && b.header != nil && !b.corner.isEmpty() && !cornerWord.Match(b.corner.text):
		// Only the ",km,km" of a pandas pivot stands above another header.
		return len(b.header) <= 2 || !b.header[0].isEmpty() || len(indexOf(namesOf(b.header[1:]))) > 1
	}
	_, isNumber := parseDecimal(respell(b.corner.text))
	_, unsigned := cutSign(b.corner.text)
	beginsWithEntry := isNumber || isOneOf(unsigned, infinityWords) || b.durations && duration.Match(unsigned)
	hasGap := slices.ContainsFunc(b.line[1:], func(c cell) bool { return c.isEmpty() || b.cornerIsNoArc() && b.spellsInf(c.text) })
	return beginsWithEntry && (b.labels == 0 || b.areValues(b.line)) || hasGap && !cornerWord.Match(b.corner.text)
}

// cornerIsNoArc reports whether the corner would be a valid first entry of a row.
func (b *border) cornerIsNoArc() bool {
	return b.hasCorner && b.labels == 0 && b.spellsInf(b.corner.text)
}

// hasKnownCorner holds for a corner such as id, and for an empty one above words.
func (b *border) hasKnownCorner() bool {
	isKnown := b.hasCorner && cornerWord.Match(b.corner.text)
	if b.labels == 0 {
		return isKnown
	}
	// Among labels that are words, "source" may be one more label.
	if isKnown && b.agrees().distinct {
		return !b.areValues(b.line[b.labels:]) || areIntegers(b.across) && b.rowCount() == len(b.across)
	}
	return b.hasCorner && b.corner.isEmpty()
}

// numbersColumns holds for the likes of ",0,1,2". If the corner could be an entry,
// the first column must have the same numbers.
func (b *border) numbersColumns() bool {
	switch {
	case b.cornerIsNoArc():
		return countsFrom(b.across, 0) && b.agrees().same
	case !b.hasCorner || !b.corner.isEmpty():
		return false
	}
	if countsFrom(b.across, 0) || b.across[0] == b.down[0] {
		return true
	}
	return countsFrom(b.across, 1) && b.agrees().distinct && b.rowCount() == len(b.across)
}

// isSymmetric reports whether the whole table, with its first line and column as
// entries, is a symmetric matrix. In that case the two agree whatever they are.
func (b *border) isSymmetric() bool {
	if !b.cornerIsNoArc() || !b.agrees().same || !slices.Equal(b.down, b.across) || b.diagonalIs(isZero) {
		return false
	}
	inside := b.inside()
	for i := range inside {
		for j := range i {
			if inside[i][j] != inside[j][i] {
				return false
			}
		}
	}
	return true
}

// beginsSymmetricMatrix takes the first line of a symmetric table for a row, unless
// it counts 1, 2, 3, or looks like a header that pandas wrote: an empty corner, and
// then integers that are consecutive, or all greater or all smaller than the other entries.
func (b *border) beginsSymmetricMatrix() bool {
	switch {
	case !b.isSymmetric(), isNumbering(b.across):
		return false
	case !b.corner.isEmpty() || b.header != nil || !areIntegers(b.across) || !b.isLarge():
		return true
	}
	leastID, greatestID := extremes(b.across)
	least, greatest := extremes(slices.Concat(b.inside()...))
	areConsecutive := greatestID-leastID == float64(len(b.across)-1)
	return !areConsecutive && leastID <= greatest && least <= greatestID
}

// isAmbiguous holds where the corner is a valid entry and the evidence is split. The
// agreement of line and column suggests a header. But in a tiny table it may be
// chance, and a diagonal without arcs suggests that the corner is part of that diagonal.
func (b *border) isAmbiguous() bool {
	if !b.cornerIsNoArc() {
		return false
	}
	e, hasEmptyDiagonal := b.agrees(), b.diagonalIs(b.spellsInf)
	switch {
	case b.int16Only && b.isSymmetric():
		return true // Read has no note to warn with
	case e.same:
		return !b.isLarge() && !b.diagonalIs(isZero) || hasEmptyDiagonal && !slices.Equal(b.down, b.across)
	}
	bothCount := e.pivot && isNumbering(b.across) && isNumbering(b.down) && len(b.down) > 1
	return bothCount && (hasEmptyDiagonal || !b.isLarge())
}

// isLarge reports whether the line and the column are too long to agree by chance.
func (b *border) isLarge() bool { return min(len(b.down), len(b.across)) > 2 }

// sharesNames needs all names in common if they are numbers, which often agree by
// chance, and only some if the labels are words.
func (b *border) sharesNames() bool {
	e := b.agrees()
	if b.labels == 0 {
		return e.same
	}
	mayBeRow := b.hasCorner && b.areValues(b.line[b.labels:])
	return e.shared > 0 && (!mayBeRow || 2*e.shared >= len(b.across))
}

// hasOverlappingIDs holds for a pivot table, whose rows and columns are two sorted
// subsets of the ids. The more the corner looks like an entry, the more evidence it takes.
func (b *border) hasOverlappingIDs() bool {
	e := b.agrees()
	switch {
	case !e.pivot || !b.hasCorner || b.labels > 0:
		return false
	case !b.corner.isEmpty() && b.isValue(b.corner.text): // NaN is a likely entry, so it takes more
		return b.isLarge() && 2*e.shared > min(len(b.across), len(b.down)) && !b.diagonalIs(isZero) && !b.diagonalIs(b.spellsInf)
	case b.cornerIsNoArc():
		return b.isLarge() && !b.diagonalIs(b.spellsInf)
	}
	return b.corner.isEmpty() || b.isLarge() || idWord.Match(b.corner.text)
}

// isMostlyWords holds for the likes of "a b 3" without a corner, and "town,1st,2nd".
func (b *border) isMostlyWords() bool {
	numbers, words := b.tally(b.line[1:])
	if !b.hasCorner {
		return b.labels > 0 && words > 0 && words >= numbers
	}
	values, _ := b.countValues(b.line[1:])
	return b.labels > 0 && words == 0 && values == 0 && len(b.across) > 1 && b.agrees().distinct
}

// inside returns the top left square of the table without its border, as far as
// the head of the file has it.
func (b *border) inside() [][]string {
	side := min(len(b.below), len(b.across))
	square := make([][]string, side)
	for i := range square {
		square[i] = make([]string, side)
		if cells := b.rowCells(b.below[i]); len(cells) > 0 {
			copy(square[i], namesOf(cells[1:min(len(cells), side+1)]))
		}
	}
	return square
}

// diagonalIs reports whether the inside is square and each cell of its diagonal passes the test.
func (b *border) diagonalIs(test func(text []byte) bool) bool {
	for i, row := range b.inside() {
		if !test([]byte(row[i])) {
			return false
		}
	}
	return b.rowCount() == len(b.across)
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
