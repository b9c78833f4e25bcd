package proof

// This file checks the seeds that have a crossing, which torus.go describes. A seed is a labelling
// with parts that may be repeated, and a stretch is a labelling that is made by repeating them.
//
// A row has a fixed part, in two pieces called lead and rest, and b copies of a repeated part. In an
// ordinary row, all the repeats lie between lead and rest. The crossing is a block of rows that
// occurs b + 1 times. In its copy j, only j repeats lie there, and b − j copies of another word of
// the same length, called after, follow rest. With b = 3, and without the rows' shifts:
//
//	ordinary row   lead  repeat  repeat  repeat  rest
//	copy 0         lead  rest    after   after   after
//	copy 1         lead  repeat  rest    after   after
//	copy 2         lead  repeat  repeat  rest    after
//	copy 3         lead  repeat  repeat  repeat  rest
//	ordinary row   lead  repeat  repeat  repeat  rest

import (
	"errors"
	"fmt"
)

// A seed with a crossing is tested with longer rows than other seeds, so its limits are lower.
const (
	maxCrossingRows   = 4
	maxCrossingRepeat = 12 // labels in the repeated part of a row
	maxCrossingFixed  = 24 // labels in the fixed part
)

// checkCrossing checks that the crossing, if there is one, is within the limits, and that the seed
// is one to which the argument of [Seed.repeatsForCrossing] applies.
func (s Seed) checkCrossing() error {
	switch lengths := s.lengths(); {
	case len(s.Crossing) == 0:
	case len(s.Slant) == 0 || len(s.ends()) < 2:
		return errors.New("with a crossing it needs a slant, and two rows in its top and bottom together")
	case len(s.Crossing) > maxCrossingRows || lengths.Step > maxCrossingRepeat || lengths.Min > maxCrossingFixed:
		return fmt.Errorf("a crossing has at most %d rows, which repeat at most %d labels and have at most %d more",
			maxCrossingRows, maxCrossingRepeat, maxCrossingFixed)
	}
	return nil
}

// repeatsForCrossing returns the greatest number b of repeats at which a seed with a crossing
// must be tested. The parameter d ≥ 1 must be at least the shift between any two adjacent rows.
//
// The proof shows that if a vertex breaks the rule in a stretch with more repeats, then one also does
// with one repeat fewer. The idea is to delete one period from the rows around the vertex, in a region
// where all of them are periodic. Let the repeated part have q labels, and lead and rest together k, so
// that a row has qb + k. Positions count from 0 at the row's own start, and [x, y) includes x but not y.
//
//  1. The vertex and its neighbours lie in three consecutive rows. On a torus the rows after the last
//     copy of the crossing lead round to its first copy, but at least two ordinary rows lie between.
//     So the three rows never include both. Hence there is a j, with 0 ≤ j ≤ b, such that each of
//     them is either ordinary, or in copy j − 1, j or j + 1.
//
//  2. There are two runs of positions in which all three rows have period q. With R for a repeat and
//     A for an after, they are roughly:
//
//     row               left run                    right run
//     copy j − 1  lead  R … R     rest  A     A     A … A     A
//     copy j      lead  R … R     R     rest  A     A … A     A
//     copy j + 1  lead  R … R     R     R     rest  A … A     A
//     ordinary    lead  R … R     R     R     R     R … R     rest
//
//     A lead may have anything from 0 to k labels, and may differ from row to row, so the exact limits
//     allow for the worst case. The left run is [k, q(j − 1)): it starts after the longest lead, and
//     ends before the earliest rest, that of copy j − 1. The right run is [q(j + 1) + k, qb): it starts
//     after the rest of copy j + 1, and ends before the rest of an ordinary row. Either run may be
//     empty. Together they have at least qb − 2q − 2k positions.
//
//  3. Suppose that qb − 2q − 2k ≥ 4d + 4q. Then one run has at least 2d + 2q positions. The vertex
//     and its neighbours occupy at most 2d + 1 consecutive positions. That leaves at least 2q − 1
//     positions of the run, in at most two pieces, so one piece has q consecutive positions. Delete
//     those from all three rows. They lie to one side of the vertex and all its neighbours, so
//     these stay aligned, and the vertex still breaks the rule.
//
//  4. Deleting any q consecutive labels from a run of period q has the same result as deleting one
//     whole R or A. So what is left is three consecutive rows of the stretch with b − 1 repeats, whose
//     copies are numbered 0 to b − 1. An ordinary row has simply lost a repeat. For the others:
//
//     If the run was the left one, a row of copy i has lost an R, and is now in copy i − 1. That run is
//     empty unless j ≥ 2, so copy 0 was not involved. Copy b becomes the last copy of the shorter
//     stretch, so it is still followed by ordinary rows.
//
//     If it was the right one, a row of copy i has lost an A, and is still in copy i. That run is
//     empty unless j + 1 < b, so copy b was not involved. Copy 0 is still preceded by ordinary rows.
//
// The supposition in step 3 holds for every b ≥ (4d + 6q + 2k)/q. So no b above that quotient needs a test.
func (s Seed) repeatsForCrossing(d int) int {
	k, q := s.lengths().Min, s.lengths().Step
	return (4*d + 6*q + 2*k) / q
}
