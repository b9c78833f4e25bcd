package matfile

import "slices"

// This file takes the topmost line that contains a number, and decides whether it is a table's
// header or a row of data. Any lines above it hold only words, and have been dealt with already.
// The difficulty is that vertices are often named by numbers:
//
//	depot,10,20       0,5,9
//	10,0,5            5,0,7
//	20,7,0            9,7,0
//
// The left table has a header, and the right one does not. The evidence is in the table's
// border, which is that line and the first column. A [border] b has a name for each part:
//
//	corner   across[0]  across[1]    ← first, the line in question
//	down[0]  inside     inside
//	down[1]  inside     inside
//
// If the line is a header, across names the columns, and down holds the labels, which are
// the names of the rows. Both name the same vertices, so the best sign of a header is that
// they have the same values. b.comparison() reports on that:
//
//	shared         the number of values that are in both lists
//	distinct       neither list repeats a value
//	same           both have the same values, in any order
//	sortedOverlap  both are ascending integers, and share some
//
// The rules also use these facts:
//
//   - b.header: a header of words that was found above the line, or nil.
//   - b.hasLabels(): the first column is already known to hold labels, because they are
//     words or the user has said so.
//   - b.hasCorner: the line has a cell above the first column. R writes headers without it.
//   - b.fitsAsRow(): the line has a corner, and its cells, apart from a label, could be entries.
//   - b.isTiny(): across or down has at most two values, so they may agree by chance.
//
// Much depends on what the corner holds. From the most like an entry to the least:
//
//	Corner         Example       Test               It suggests
//	a weight       5, inf        isWeight           a row
//	a placeholder  NA, NaN       hasValue           a row with a missing entry
//	nothing        ,10,20        hasEmptyCorner     a header
//	a corner word  id, from      hasCornerWord      a header
//
// The user can also say, with Options.Inf, that a placeholder or an empty cell is a missing arc.
// For such a corner b.cornerMeansInf() holds as well. The line is then a valid row that may look just
// like a header; the two rules for that case are in detect_inf_corner.go.
//
// The rules are heuristics. Where both readings are possible, the user gets a note (a warning) that
// names the options for each, or an error if neither is more likely. In examples, a slash separates
// the lines.

// headerRules are tried in order, and the first that holds gives the verdict on the line.
// If none holds, it is a row.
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

// isPlainRow holds for the common cases in which the line is clearly a row: it is the only
// line, it continues a table that has a header already, it begins with a number, or it has
// a gap.
func (b *border) isPlainRow() bool {
	isOnlyLine := len(b.down) == 0
	// A line that begins with one of the names in b.header is the row of that vertex.
	beginsWithColumnName := b.hasCorner && b.isColumnName[b.corner.name()]
	beginsWithLabel := b.hasLabels() && !b.corner.isEmpty() && !b.hasCornerWord()
	switch {
	case isOnlyLine, beginsWithColumnName:
		return true
	case !b.hasCorner:
		// The line is one cell short. If there is a header already, it is a faulty row.
		return b.header != nil
	case beginsWithLabel && b.header != nil:
		return !repeatsOneName(b.header)
	case b.isWeight(respell(b.corner.text)): // respell makes it plain ASCII
		// The line begins with a number or inf. If the first column holds labels, that
		// alone shows nothing, so the other cells have to be entries too.
		return !b.hasLabels() || b.fitsAsRow()
	}
	// A header has a name for every column, so a line with a gap in it is a row, unless it
	// begins with a corner word.
	isGap := func(c cell) bool { return c.isEmpty() || b.cornerMeansInf() && b.spellsInf(c.text) }
	return slices.ContainsFunc(b.first[1:], isGap) && !b.hasCornerWord()
}

// repeatsOneName recognises a false header, which pandas writes above the true header of a
// pivot table. It repeats the name of the values, here km:
//
//	,km,km
//	depot,10,20
func repeatsOneName(header []cell) bool {
	return len(header) > 2 && header[0].isEmpty() && len(slices.Compact(namesOf(header[1:]))) == 1
}

// hasKnownCorner holds if the corner is a word that people write above labels, such as id,
// from or source (hasCornerWord). It also holds for an empty corner, if the first column is
// already known to hold labels.
func (b *border) hasKnownCorner() bool {
	switch {
	case !b.hasLabels():
		return b.hasCornerWord()
	case b.hasCornerWord() && b.comparison().distinct:
		// Among labels that are words, "source" may be just one more label. It begins a header
		// if its line cannot be a row, or has one integer id for each row below.
		return !b.fitsAsRow() || areIntegers(b.across) && b.hasRows(len(b.across))
	}
	return b.hasEmptyCorner()
}

// hasNumberedColumns holds for an empty corner before 0, 1, 2, …, which is what pandas
// writes for columns without names.
func (b *border) hasNumberedColumns() bool {
	if b.cornerMeansInf() { // the line may be a row, so the first column must confirm it
		return countsFrom(b.across, 0) && b.comparison().same
	}
	if !b.hasEmptyCorner() {
		return false
	}
	// Here an empty cell is not a missing arc, so the line is not a valid row. Two weaker
	// signs are then enough as well: the line and the column begin with the same name, or
	// the line is 1, 2, 3, … above as many rows as it has ids.
	if countsFrom(b.across, 0) || b.across[0] == b.down[0] {
		return true
	}
	return countsFrom(b.across, 1) && b.comparison().distinct && b.hasRows(len(b.across))
}

// sharesNames holds if the line and the first column list the same names. Numbers often
// agree by chance, so they must all match. If the column is known to hold labels, one match
// is enough, or half of the names if the line could also be a row.
func (b *border) sharesNames() bool {
	c := b.comparison()
	switch {
	case !b.hasLabels():
		return c.same
	case b.fitsAsRow():
		return 2*c.shared >= len(b.across)
	}
	return c.shared > 0
}

// hasOverlappingIDs holds for a pivot table, whose rows and columns are two sorted subsets
// of the ids. The more the corner looks like an entry, the more evidence is required.
func (b *border) hasOverlappingIDs() bool {
	c := b.comparison()
	switch {
	case !c.sortedOverlap || !b.hasCorner || b.hasLabels():
		return false
	case b.hasValue(b.corner):
		// The corner is a placeholder, since a weight would have made this a plain row. Most ids must
		// then be shared. Also, a diagonal of all zeros or all missing arcs would suggest that there is no header.
		sharesMost := 2*c.shared > min(len(b.across), len(b.down))
		hasMatrixDiagonal := b.diagonalIs(isZero) || b.diagonalIs(b.spellsInf)
		return !b.isTiny() && sharesMost && !hasMatrixDiagonal
	case b.cornerMeansInf(): // the corner is empty, and that is a missing arc
		return !b.isTiny() && !b.diagonalIs(b.spellsInf)
	}
	// The corner cannot be an entry. In a tiny table it must still be empty, or a likely
	// name for a column of ids, such as "depot id" or "u".
	return !b.isTiny() || b.corner.isEmpty() || idWord.Match(b.corner.text)
}

// hasNamesWithDigits holds for a line of names that contain digits, if the first column is known
// to hold labels. If the line has no corner, at least half of its cells must be words: "a b 3". If
// it has a corner, each other cell must begin like a number without being one: "town,1st,2nd".
func (b *border) hasNamesWithDigits() bool {
	if !b.hasLabels() {
		return false
	}
	// There are three classes of cell: entries such as 3, words such as a, and those such
	// as 1st that only begin like a number. numberLikes counts the first and the last class.
	numberLikes, words := b.tally(b.first[1:])
	if !b.hasCorner {
		return words > 0 && words >= numberLikes
	}
	values, _ := b.countValues(b.first[1:])
	allLike1st := words == 0 && values == 0
	return allLike1st && len(b.across) > 1 && b.comparison().distinct
}

// judgeFirstLine applies headerRules to the line l, which has the lines below under it.
// It adds a note if the other reading is possible too.
func (t *tableDetector) judgeFirstLine(l line, below []line) *Error {
	cells := slices.Clone(t.rowCells(l))
	// A header with numbers in it is only recognised by the labels under it.
	cannotHaveLabels := t.width < 2 || t.labelsAreRuledOut()
	if !t.fitsOver(cells) || cannotHaveLabels {
		return nil
	}
	rows := below
	if len(below) > 0 && t.isUnderHeader(below[0], cells) { // such as Markdown's |---|---|
		rows = below[1:]
	}
	b := t.newBorder(cells, rows)
	// offerBoth extends a note or an error with the options that select each reading.
	offerBoth := func(doubt adviser) adviser {
		doubt.advise("it is a header", t.startingAt(l.number, true).with(Options{RowLabels: new(max(t.labels, 1))}))
		if b.hasCorner {
			doubt.advise("it is a row", t.withRowsFrom(l.number))
		}
		return doubt
	}
	switch b.judge(headerRules) {
	case cannotTell:
		return offerBoth(adviser{l.place(errorf("this may be a header or a row"))}).Error
	case areEntries:
		if b.couldBeHeader() {
			offerBoth(t.note(l.number, "this line is read as a row"))
		}
	case areNames:
		if b.couldBeRow() {
			offerBoth(t.note(l.number, "this line is taken as a header"))
		}
		t.labels, t.labelsAreSure = max(t.labels, 1), true
		t.setHeader(l, cells)
		t.startAt(t.skipUnderHeader(below))
	}
	return nil
}

// couldBeRow reports whether a line that is taken as a header might be a row after all.
func (b *border) couldBeRow() bool {
	switch {
	case !b.hasCorner: // it may be a row that has lost a cell
		return b.comparison().shared == 0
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
	if b.hasLabels() { // as a header, it would leave a square matrix
		return b.hasRows(len(b.across))
	}
	c := b.comparison()
	// If the corner is a missing arc and the rest of the diagonal is not, it may begin a header.
	cornerStandsOut := c.distinct && areIntegers(b.down) && !b.diagonalIs(b.spellsInf)
	return b.cornerMeansInf() && (c.same || c.sortedOverlap || cornerStandsOut)
}
