package proof

// This file finds the tori, with m rows and n columns, that a seed can label.
//
// A seed is a small labelling with parts that may be repeated, and a stretch is a labelling that
// is made by repeating them. Each row of a stretch has a fixed part and b copies of a repeated
// part, so b determines n. From top to bottom, a stretch has these blocks of rows:
//
//	top       once
//	middle    x copies
//	slant     y copies, if the seed has this block
//	bottom    once
//	crossing  b + 1 copies, if the seed has this block
//
// The top and the bottom together are the ends. Every row has a turn: it is shifted cyclically
// by that many columns relative to the row above.
//
// The rest of the package has already checked that every row fits below the row before it, and that
// the first row, shifted by its own turn, fits below the last. On a torus the shifts must also bring
// the first row back to where it began. So the turns of all the rows must add up to a multiple of
// n. A stretch for which they do is said to close up. There are three ways to achieve it:
//
//   - Without a slant, the turns add up to 0, whatever x is.
//   - With a slant, they add up to n. The middle and the slant turn at different rates, so x and y
//     can be chosen to give both m rows and that total. For example, let there be no ends, a
//     middle of one row with turn 0, and a slant of one row with turn 2. Then x + y = m and 2y = n,
//     so the seed labels the tori with n even and n ≤ 2m.
//   - With a slant and a crossing, they add up to 0. In the crossing, the fixed part of a row moves
//     past one repeat in each copy, so it travels once round the torus without any turn. The middle
//     and the slant must then cancel the turns of the other blocks.

import (
	"errors"
	"fmt"
)

// shortestCycle is the fewest vertices that a cycle can have.
const shortestCycle = 3

// A seed with a crossing is tested with longer rows than other seeds, so its limits are lower.
const (
	maxCrossingRows   = 4
	maxCrossingRepeat = 12 // labels in the repeated part of a row
	maxCrossingRest   = 24 // labels in the fixed part
)

// closeUp returns the upper bounds from those stretches of a seed that close up.
//
// It starts from bounds that ignore the slant and the crossing: they count the cost of the ends,
// and perRow for every other row. That is the average cost of a row of the middle, as a function of n.
//
// Functions of m and n are of type [Form]. For forms f and g, f.plus(k, g) is f + k·g.
func (s Seed) closeUp(rule Rule, bounds Bounds, perRow Form) ([]Bounds, error) {
	if len(s.Slant) == 0 {
		if totalTurn(s.ends()) != 0 || totalTurn(s.Middle) != 0 {
			return nil, errors.New("without a slant, the turns must add up to 0 in the middle, and to 0 outside it")
		}
		bounds.M = bounds.M.from(shortestCycle)
		return []Bounds{bounds}, nil
	}
	x, y, z, err := s.copiesToCloseUp()
	if err != nil {
		return nil, err
	}
	bounds.middles, bounds.slants = x, y
	bounds.Conditions = []Form{x, y} // neither number of copies may be negative

	// Each copy of the slant or the crossing costs some extra amount, beyond perRow for each of its
	// rows. The extra must be a constant. If it depended on n, as the number of copies does, the
	// total would have a term in n², which a bound cannot express.
	slantExtra := s.cost(rule, s.Slant).plus(-len(s.Slant), perRow)
	crossingExtra := s.cost(rule, s.Crossing).plus(-len(s.Crossing), perRow)
	if slantExtra.N.Sign() != 0 || crossingExtra.N.Sign() != 0 {
		return nil, errors.New("the repeated labels must cost the same for each row in the middle, the slant and the crossing")
	}
	// From one copy of the crossing to the next, an After becomes a Repeat. All copies must cost the same.
	for _, row := range s.Crossing {
		if costOf(rule, row.After) != costOf(rule, row.Repeat) {
			return nil, errors.New(`in the crossing, "after" must cost the same as "repeat"`)
		}
	}
	bounds.Upper = bounds.Upper.plus(1, y.times(slantExtra.Constant)).plus(1, z.times(crossingExtra.Constant))
	return bounds.whereCopiesAreWhole()
}

func totalTurn(rows []Row) (total int) {
	for _, row := range rows {
		total += row.Turn
	}
	return total
}

// copiesToCloseUp returns how many copies of the middle (x), the slant (y) and the crossing (z)
// make a stretch that has m rows and n columns, and closes up. Each is an affine function of m
// and n. The stretch exists only where x and y are non-negative integers.
//
// The number z is b + 1, so it depends only on n. Let the ends, the middle, the slant and the
// crossing have h0, h1, h2 and h3 rows, whose turns add up to t0, t1, t2 and t3. Then
//
//	x·h1 + y·h2 = m − h0 − z·h3    (there are m rows)
//	x·t1 + y·t2 = w·n − t0 − z·t3  (the turns add up to w·n)
//
// where w is 0 for a seed with a crossing, and otherwise 1. Cramer's rule solves this for x and y.
func (s Seed) copiesToCloseUp() (x, y, z Form, err error) {
	h0, h1, h2, h3 := len(s.ends()), len(s.Middle), len(s.Slant), len(s.Crossing)
	t0, t1, t2, t3 := totalTurn(s.ends()), totalTurn(s.Middle), totalTurn(s.Slant), totalTurn(s.Crossing)
	determinant := h1*t2 - h2*t1
	if determinant == 0 {
		return x, y, z, errors.New("the middle and the slant must turn at different rates")
	}
	w := 1
	if h3 > 0 {
		w = 0
	}
	// NewForm takes the coefficients of mn, m, n and 1, and then a divisor for all of them.
	fixed, repeated := s.lengths().Min, s.lengths().Step // n = fixed + b·repeated
	z = NewForm(0, 0, 1, repeated-fixed, repeated)       // (n − fixed)/repeated + 1
	rows := NewForm(0, 1, 0, -h0, 1).plus(-h3, z)        // m − h0 − z·h3
	turns := NewForm(0, 0, w, -t0, 1).plus(-t3, z)       // w·n − t0 − z·t3
	zero := NewForm(0, 0, 0, 0, 1)
	x = zero.plus(t2, rows).plus(-h2, turns).over(determinant)
	y = zero.plus(h1, turns).plus(-t1, rows).over(determinant)
	return x, y, z, nil
}

// whereCopiesAreWhole returns a copy of the bounds for each residue class of m in which the
// numbers of copies of the middle and the slant are always integers. The modulus is the step
// between the values of n. An affine function is an integer throughout such a class if it is one
// at some (m, n), and also one step further in each direction.
func (b Bounds) whereCopiesAreWhole() (list []Bounds, err error) {
	areWhole := func(m, n int) bool {
		return b.middles.At(int64(m), int64(n)).IsInt() && b.slants.At(int64(m), int64(n)).IsInt()
	}
	n, step := b.N.Min, b.N.Step
	for m := shortestCycle; m < shortestCycle+step; m++ {
		if areWhole(m, n) && areWhole(m+step, n) && areWhole(m, n+step) {
			b.M = Progression{Min: m, Step: step}
			list = append(list, b)
		}
	}
	if len(list) == 0 {
		return nil, errors.New("its stretches close up for no whole class of m and n")
	}
	return list, nil
}

// checkCrossing checks that the crossing, if there is one, is within the limits, and that the seed
// is one to which the argument of [Seed.repeatsForCrossing] applies.
func (s Seed) checkCrossing() error {
	switch lengths := s.lengths(); {
	case len(s.Crossing) == 0:
	case len(s.Slant) == 0 || len(s.ends()) < 2:
		return errors.New("with a crossing it needs a slant, and two rows in its top and bottom together")
	case len(s.Crossing) > maxCrossingRows || lengths.Step > maxCrossingRepeat || lengths.Min > maxCrossingRest:
		return fmt.Errorf("a crossing has at most %d rows, which repeat at most %d labels and have at most %d more",
			maxCrossingRows, maxCrossingRepeat, maxCrossingRest)
	}
	return nil
}

// repeatsForCrossing returns the greatest number b of repeats at which a seed with a crossing
// must be tested, given that d ≥ 1 and |turn| ≤ d for every row. The proof shows that if a vertex
// breaks the rule in a stretch with more repeats, then one also does with one repeat fewer.
//
// Let the repeated part of a row have q labels and the fixed part k, so that n = qb + k. Number the
// positions in each row from the row's own start. In copy j of the crossing, for j from 0 to b, a row is
//
//	lead, j repeats, rest, b − j repeats of another word
//
// where lead and rest are the fixed part. Every other row has the form of copy b: lead, b repeats, rest.
//
//  1. A vertex and its neighbours lie in three consecutive rows. The ends have at least two rows, so
//     those three never include both the last copy of the crossing and the first. Hence for some j,
//     they lie in copies j − 1 to j + 1, or in the rows that come before or after the crossing.
//  2. All those rows have period q in two runs of positions: the left run from k to q(j − 1), and
//     the right run from q(j + 1) + k to qb. Together the runs have qb − 2q − 2k positions.
//  3. Suppose that qb − 2q − 2k ≥ 4d + 4q. Then one run has at least 2d + 2q positions. The vertex
//     and its neighbours occupy at most 2d + 1 consecutive ones. The other 2q − 1 form at most two
//     pieces, so one piece has q consecutive positions.
//  4. Delete those q positions from the three rows. The vertex keeps its neighbours, and the rows
//     are now rows of the stretch with b − 1 repeats. They are in its copies j − 2 to j if the run
//     was the left one, and in its copies j − 1 to j + 1 otherwise. Those copies exist, since the left
//     run is empty unless j ≥ 2, and the right run is empty unless j + 1 < b.
//
// The supposition in step 3 is b ≥ (4d + 6q + 2k)/q. So no greater b needs a test.
func (s Seed) repeatsForCrossing(d int) int {
	k, q := s.lengths().Min, s.lengths().Step
	return (4*d + 6*q + 2*k) / q
}
