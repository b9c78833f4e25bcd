package matfile

import "slices"

// This file has the two header rules for the hardest case: the top left cell, or corner, spells a
// missing arc. Usually the cell is empty, and Options.Inf makes empty cells missing arcs; but it may
// also be a placeholder such as NA that Options.Inf names. The first line is then a valid row, but an
// empty corner is also how most programs begin a header.
//
// As in detect_header.go, b.across is the rest of the first line, b.down is the rest of the first
// column, and the inside is the table without both. Equal values in across and down normally show
// a header. But a symmetric matrix without names has those too:
//
//	,7,5          ,7,5
//	7,,4          7,0,4
//	5,4,          5,4,0
//
// The left table is a 3 × 3 matrix whose diagonal is all missing arcs. The right one is a 2 × 2
// matrix on the vertices 7 and 5, because a diagonal is rarely one missing arc followed by zeros.
//
// Three outcomes are tried in this order:
//
//  1. A row, if the whole table is symmetric, and the line does not look like a list of ids.
//  2. An error, in the cases that [border.isAmbiguous] lists.
//  3. Otherwise the ordinary rules of detect_header.go decide.

// mayBeSymmetricMatrix reports whether the whole table, border included, could be a
// symmetric matrix without names.
func (b *border) mayBeSymmetricMatrix() bool {
	rowEqualsColumn := b.cornerMeansInf() && b.comparison().same && slices.Equal(b.down, b.across)
	if !rowEqualsColumn || b.diagonalIs(isZero) {
		return false
	}
	inside := b.inside()
	return everyPair(len(inside), func(i, j int) bool { return inside[i][j] == inside[j][i] })
}

// beginsSymmetricMatrix holds for the first line of a symmetric table, unless its numbers
// look like ids. Ids are consecutive, or lie outside the range of the entries. That test is made
// only if the line could be a header at all: it has an empty corner and three or more integers,
// and there is no other header.
func (b *border) beginsSymmetricMatrix() bool {
	if !b.mayBeSymmetricMatrix() || isNumbering(b.across) { // 0, 1, 2, … or 1, 2, 3, …
		return false
	}
	mayBeIDs := b.corner.isEmpty() && b.header == nil && areIntegers(b.across) && !b.isTiny()
	if !mayBeIDs {
		return true
	}
	leastID, greatestID := extremes(b.across)
	least, greatest := extremes(slices.Concat(b.inside()...))
	areConsecutive := greatestID-leastID == float64(len(b.across)-1)
	rangesOverlap := leastID <= greatest && least <= greatestID
	return rangesOverlap && !areConsecutive
}

// isAmbiguous holds if the line and the first column have values in common, which suggests a
// header, but something else suggests a row. A table is tiny if one of those two lists has at most
// two values. The cases are:
//
//   - They have the same values, but the table is tiny, so that may be chance. A diagonal of
//     zeros inside would confirm a header, but it has none: ",10,20 / 10,,5 / 20,7,".
//   - They have the same values, but in different orders, which is unusual for names. The inside's
//     diagonal is all missing arcs, so the corner may well be the first entry of that diagonal.
//   - Both count up, from different starts, as 0, 1, 2 and 1, 2, 3 do. The table is tiny, or the
//     inside's diagonal is all missing arcs.
func (b *border) isAmbiguous() bool {
	if !b.cornerMeansInf() {
		return false
	}
	// There is one more case. A symmetric table gets here if its first line looks like ids, and
	// ReadTable takes that as a header, with a note. The function Read, which sets int16Only,
	// cannot return a note, so it refuses.
	if b.int16Only && b.mayBeSymmetricMatrix() {
		return true
	}
	c, isTiny, diagonalIsInf := b.comparison(), b.isTiny(), b.diagonalIs(b.spellsInf)
	if c.same {
		mayMatchByChance := isTiny && !b.diagonalIs(isZero)
		inOtherOrder := !slices.Equal(b.down, b.across)
		return mayMatchByChance || (diagonalIsInf && inOtherOrder)
	}
	bothCountUp := c.sortedOverlap && isNumbering(b.across) && isNumbering(b.down) && len(b.down) > 1
	return bothCountUp && (diagonalIsInf || isTiny)
}
