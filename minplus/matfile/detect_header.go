package matfile

import (
	"errors"
	"math"
	"slices"
)

// headerRules decide whether the first line that has numbers in it is a header or a row of
// data. They are heuristics. The first rule that holds gives the verdict, and if none holds,
// the line is a row.
//
// The rules examine a [border], which is the table's first line and first column. The corner
// is the top left cell, across is the rest of the line, and down is the rest of the column.
// Labels are row names, and b.labels is the number of columns known to hold them. A missing
// arc is a cell that means Inf.
//
// In the examples, a slash separates the lines.
var headerRules = []borderRule{
	{"Plain row", (*border).isPlainRow, areEntries},                   // 0,5 / 7,0
	{"Known corner", (*border).hasKnownCorner, areNames},              // id,10,20 / 3,0,5
	{"Numbered columns", (*border).hasNumberedColumns, areNames},      // ,0,1 / 8,0,5
	{"Symmetric matrix", (*border).beginsSymmetricMatrix, areEntries}, // ,7,5 / 7,,4 / 5,4,
	{"Ambiguous", (*border).isAmbiguous, cannotTell},                  // ,10,20 / 10,,5 / 20,7,
	{"Same names", (*border).sharesNames, areNames},                   // depot,20,10 / 10,5,0 / 20,0,7
	{"Overlapping ids", (*border).hasOverlappingIDs, areNames},        // u,0,1 / 1,4,6 / 2,9,2
	{"Names with digits", (*border).hasNamesWithDigits, areNames},     // town,1st,2nd / A,0,5
}

// judgeFirstLine applies headerRules to a line, and adds a note if the other reading
// is possible too.
func (t *tableDetector) judgeFirstLine(l line, below []line) *Error {
	cells := slices.Clone(t.rowCells(l))
	// A header with numbers in it is only recognised by the labels under it.
	cannotHaveLabels := t.width < 2 || t.RowLabels != nil && t.labels == 0
	if !t.fitsOver(cells) || cannotHaveLabels {
		return nil
	}
	b := t.newBorder(cells, below)
	if len(below) > 0 && t.isUnderHeader(below[0], cells) {
		b = t.newBorder(cells, below[1:])
	}
	withAdvice := func(doubt adviser) adviser {
		doubt.advise("it is a header", t.startingAt(l.number, true).with(Options{RowLabels: new(max(t.labels, 1))}))
		if b.hasCorner {
			doubt.advise("it is a row", t.withRowsFrom(l.number))
		}
		return doubt
	}
	switch b.judge(headerRules) {
	case cannotTell:
		return withAdvice(adviser{&Error{Line: l.number, Err: errors.New("this may be a header or a row")}}).Error
	case areEntries:
		if b.couldBeHeader() {
			withAdvice(t.note(l.number, "this line is read as a row"))
		}
	case areNames:
		if b.couldBeRow() {
			withAdvice(t.note(l.number, "this line is taken as a header"))
		}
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

// fitsAsRow reports whether the first line has a value in every cell after its label.
func (b *border) fitsAsRow() bool { return b.hasCorner && b.areValues(b.first[b.labels:]) }

// couldBeRow reports whether a line that is taken as a header might be a row after all.
func (b *border) couldBeRow() bool {
	switch {
	case !b.hasCorner:
		return b.comparison().shared == 0 // it may be a mistyped row
	case b.corner.isEmpty():
		return b.cornerMeansInf() && b.fitsAsRow()
	}
	return b.fitsAsRow()
}

// couldBeHeader reports whether a line that is read as a row might be a header of ids.
func (b *border) couldBeHeader() bool {
	looksLikeIDs := b.hasCorner && areIntegers(b.across) && areDistinct(b.across)
	if b.isPlainRow() || !looksLikeIDs || len(b.down) < 2 {
		return false
	}
	if b.labels > 0 {
		return b.hasRows(len(b.across))
	}
	c := b.comparison()
	// If only the first cell of the diagonal is a missing arc, it may well be a corner.
	cornerStandsOut := c.distinct && areIntegers(b.down) && !b.diagonalIs(b.spellsInf)
	return b.cornerMeansInf() && (c.same || c.sortedOverlap || cornerStandsOut)
}

// isPlainRow holds for a line that nothing suggests is a header.
func (b *border) isPlainRow() bool {
	isOnlyRow, beginsWithColumnName := len(b.down) == 0, b.hasCorner && b.names[b.corner.name()]
	beginsWithLabel := b.labels > 0 && !b.corner.isEmpty() && !b.hasCornerWord()
	switch {
	case isOnlyRow, beginsWithColumnName:
		return true
	case !b.hasCorner:
		return b.header != nil
	case beginsWithLabel && b.header != nil:
		return !repeatsOneName(b.header)
	}
	text := respell(b.corner.text)
	_, isNumber := parseDecimal(text)
	_, unsigned := cutSign(text)
	if isNumber || isOneOf(unsigned, infinityWords) || b.durations && duration.Match(text) {
		return b.labels == 0 || b.fitsAsRow()
	}
	// A header has a name for every column.
	isGap := func(c cell) bool { return c.isEmpty() || b.cornerMeansInf() && b.spellsInf(c.text) }
	return slices.ContainsFunc(b.first[1:], isGap) && !b.hasCornerWord()
}

// repeatsOneName recognises the line that pandas writes above the true header of a
// pivot table, with the name of its values:
//
//	,km,km
//	depot,10,20
func repeatsOneName(header []cell) bool {
	return len(header) > 2 && header[0].isEmpty() && len(slices.Compact(namesOf(header[1:]))) == 1
}

// hasKnownCorner holds for a corner such as id, and for an empty one above words.
func (b *border) hasKnownCorner() bool {
	switch {
	case b.labels == 0:
		return b.hasCornerWord()
	case !b.hasCornerWord() || !b.comparison().distinct:
		return b.hasEmptyCorner()
	}
	// Among labels that are words, "source" may be one more label. It is a corner if
	// its line cannot be a row, or has an id for each row.
	return !b.fitsAsRow() || areIntegers(b.across) && b.hasRows(len(b.across))
}

// hasNumberedColumns holds for an empty corner before 0, 1, 2, …, as pandas writes
// for columns without names. If the line cannot be a row, weaker signs are enough.
func (b *border) hasNumberedColumns() bool {
	switch {
	case b.cornerMeansInf():
		return countsFrom(b.across, 0) && b.comparison().same
	case !b.hasEmptyCorner():
		return false
	case countsFrom(b.across, 0), b.across[0] == b.down[0]:
		return true
	}
	return countsFrom(b.across, 1) && b.comparison().distinct && b.hasRows(len(b.across))
}

// isSymmetric reports whether the table could be a symmetric matrix without names,
// judging by the head of the file. The first line of such a matrix equals its first
// column, so their equality is no sign of a header. If the rest of the diagonal is
// 0, it is not such a matrix, since its corner would be 0 too.
func (b *border) isSymmetric() bool {
	if !b.cornerMeansInf() || !b.comparison().same || !slices.Equal(b.down, b.across) || b.diagonalIs(isZero) {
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

// beginsSymmetricMatrix treats the first line of a symmetric table as a row, unless
// its numbers look like ids and not like the other entries.
func (b *border) beginsSymmetricMatrix() bool {
	if !b.isSymmetric() || isNumbering(b.across) {
		return false
	}
	mayBeFromPandas := b.corner.isEmpty() && b.header == nil && areIntegers(b.across)
	if !mayBeFromPandas || !b.isBeyondChance() {
		return true
	}
	leastID, greatestID := extremes(b.across)
	least, greatest := extremes(slices.Concat(b.inside()...))
	areConsecutive := greatestID-leastID == float64(len(b.across)-1)
	rangesOverlap := leastID <= greatest && least <= greatestID
	return rangesOverlap && !areConsecutive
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

// isAmbiguous holds where the line could be a row and the evidence is split. Values
// that it shares with the first column suggest a header. But in a tiny table that
// may be chance, and a diagonal of missing arcs suggests that the corner belongs to it.
func (b *border) isAmbiguous() bool {
	if !b.cornerMeansInf() {
		return false
	}
	if b.int16Only && b.isSymmetric() {
		return true // the caller is [Read], which cannot report the doubt as a note
	}
	c, isTiny, diagonalIsInf := b.comparison(), !b.isBeyondChance(), b.diagonalIs(b.spellsInf)
	if c.same {
		inOtherOrder := !slices.Equal(b.down, b.across)
		return (isTiny && !b.diagonalIs(isZero)) || (diagonalIsInf && inOtherOrder)
	}
	bothCountUp := c.sortedOverlap && isNumbering(b.across) && isNumbering(b.down) && len(b.down) > 1
	return bothCountUp && (diagonalIsInf || isTiny)
}

// sharesNames holds if the first line and the first column list the same names. Numbers often
// agree by chance, so they must all match. If the labels are words, one match is enough, or
// half of the names if the line could also be a row.
func (b *border) sharesNames() bool {
	c := b.comparison()
	switch {
	case b.labels == 0:
		return c.same
	case b.fitsAsRow():
		return 2*c.shared >= len(b.across)
	}
	return c.shared > 0
}

// hasOverlappingIDs holds for a pivot table, whose rows and columns are two sorted
// subsets of the ids. The more the corner looks like an entry, the stronger the
// evidence that is required.
func (b *border) hasOverlappingIDs() bool {
	c := b.comparison()
	switch {
	case !c.sortedOverlap || !b.hasCorner || b.labels > 0:
		return false
	case !b.corner.isEmpty() && b.isValue(b.corner.text): // such as NaN
		sharesMost := 2*c.shared > min(len(b.across), len(b.down))
		hasMatrixDiagonal := b.diagonalIs(isZero) || b.diagonalIs(b.spellsInf)
		return b.isBeyondChance() && sharesMost && !hasMatrixDiagonal
	case b.cornerMeansInf():
		return b.isBeyondChance() && !b.diagonalIs(b.spellsInf)
	}
	return b.corner.isEmpty() || b.isBeyondChance() || idWord.Match(b.corner.text)
}

// hasNamesWithDigits applies only to a table with row labels. It holds if the line could be
// a row only with at least half of its entries mistyped: "a b 3" without a corner, or
// "town,1st,2nd".
func (b *border) hasNamesWithDigits() bool {
	if b.labels == 0 {
		return false
	}
	numberLikes, words := b.tally(b.first[1:])
	if !b.hasCorner {
		return words > 0 && words >= numberLikes
	}
	values, _ := b.countValues(b.first[1:])
	allMistyped := words == 0 && values == 0
	return allMistyped && len(b.across) > 1 && b.comparison().distinct
}
