package matfile

import "strings"

// labelRules judge a first column of numbers under a header.
var labelRules = []borderRule{
	{"Short header", (*border).isUnderShortHeader, areNames},
	{"Empty corner", (*border).isUnderEmptyCorner, areNames},
	{"Names of the columns", (*border).isNamedByHeader, areNames},
	{"Column id", (*border).isUnderID, areNames},
	{"Square remains", (*border).leavesSquare, areNames},
}

// judgeFirstColumn decides whether the first column holds labels.
func (t *tableDetector) judgeFirstColumn() {
	switch {
	case t.RowLabels != nil || t.labelsAreSure || len(t.rows) == 0:
	case t.header == nil:
		if len(t.rows) == 1 && t.titleLine == 0 {
			t.labels = 0 // in a single row, a word is more likely a mistake than a label
		}
	case t.width > 1:
		b := t.newBorder(t.header, t.rows)
		if len(b.down) == 0 {
			return
		}
		if t.labels > 0 { // they are words
			hasLabelCorner := b.hasCorner && (b.corner.isEmpty() || cornerWord.Match(b.corner.text))
			t.labelsAreSure = hasLabelCorner || b.isUnderShortHeader() || compareNames(b.down, b.across).shared > 0
		} else if b.judge(labelRules) == areNames {
			t.labels, t.labelsAreSure = 1, true
		}
	}
}

// isUnderShortHeader holds for R's write.table, which quotes its row numbers.
func (b *border) isUnderShortHeader() bool {
	first := b.rowCells(b.below[0])
	isFromR := len(first) > 0 && first[0].quoted && b.down[0] == "1"
	return !b.hasCorner && (b.Header != nil || isFromR)
}

func (b *border) isUnderEmptyCorner() bool {
	return b.hasCorner && b.corner.isEmpty() && !b.line[1].isEmpty()
}

func (b *border) isNamedByHeader() bool {
	namesIDs := b.hasCorner && cornerWord.Match(b.corner.text) && areIntegers(b.across)
	return namesIDs || b.agrees().same
}

func (b *border) isUnderID() bool {
	if !b.hasCorner || !strings.EqualFold(b.corner.name(), "id") || !b.agrees().distinct {
		return false
	}
	// In a square, id may be a vertex, whose column begins with 0 or inf.
	mayBeWeights := b.corner.name() != "id" || !areIntegers(b.down) || b.down[0] == "0" && !countsFrom(b.down, 0)
	if mayBeWeights && b.rowCount() == b.width {
		return false
	}
	// Read returns no names, so it drops a column of ids only to leave a square.
	return !b.int16Only || b.rowCount() == b.width-1
}

// leavesSquare judges a corner such as "source", which may also name a vertex.
func (b *border) leavesSquare() bool {
	areIDs := b.hasCorner && cornerWord.Match(b.corner.text) && areIntegers(b.down) && b.agrees().distinct
	if !b.Graph || !areIDs || b.rowCount() != b.width-1 {
		return false
	}
	b.note(b.headerLine, "the first column is taken as labels").advise("it holds labels", Options{RowLabels: new(1)})
	return true
}
