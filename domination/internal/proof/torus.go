package proof

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
)

// This file derives upper bounds for tori. It uses these terms from [Seed] and [Row]:
//
//   - A seed is a labelling with repeatable blocks, and a stretch is a labelling made by
//     repeating them.
//   - The turn of a row is its cyclic shift relative to the row above.
//   - The ends are the top and bottom rows, which occur once. The middle is a repeatable block
//     of rows, and the slant is a second one with a different turn per row.
//   - The crossing is a block of rows in which an irregular piece moves along the row, by one
//     repeat in each copy.
//   - A stretch closes up if its last row fits above its first, so that it labels a torus.

// shortestCycle is the fewest rows that a torus can have.
const shortestCycle = 3

// closeUp returns the bounds for the stretches of a seed that are tori. It is given the
// bounds that the seed would have on a cylinder, without any copy of its slant.
//
// [Seed.checkStretches] proves that the last row of a stretch fits above the first, provided
// that the first is shifted from the last by its own turn. That holds if the turns of all the
// rows add up to a multiple of n. Without a slant they must add up to 0 in every stretch. With
// one, that condition and m together determine the number of copies of each block.
func (s Seed) closeUp(rule Rule, b Bounds) ([]Bounds, error) {
	if len(s.Slant) > 0 {
		return s.solveCopies(rule, b)
	}
	if totalTurn(s.ends()) != 0 || totalTurn(s.Middle) != 0 {
		return nil, errors.New("without a slant, the turns must add up to 0 in the middle, and to 0 outside it")
	}
	b.M = b.M.from(shortestCycle)
	return []Bounds{b}, nil
}

func totalTurn(rows []Row) (total int) {
	for _, row := range rows {
		total += row.Turn
	}
	return total
}

// solveCopies is [Seed.closeUp] for a seed with a slant.
//
// Let the ends, the middle, the slant and the crossing have h0, h1, h2 and h3 rows, and total
// turns t0, t1, t2 and t3. The number z of copies of the crossing depends only on n. With
// x copies of the middle and y of the slant, the stretch is a torus if
//
//	h0 + x·h1 + y·h2 + z·h3 = m  and  t0 + x·t1 + y·t2 + z·t3 = w·n.
//
// Here w is 1, or 0 for a seed with a crossing, which goes round the torus itself. The
// seed covers m and n if the solution is a pair of integers x, y ≥ 0.
func (s Seed) solveCopies(rule Rule, b Bounds) (list []Bounds, err error) {
	h1, h2, t1, t2 := len(s.Middle), len(s.Slant), totalTurn(s.Middle), totalTurn(s.Slant)
	determinant := h1*t2 - h2*t1
	if determinant == 0 {
		return nil, errors.New("the middle and the slant must turn at different rates")
	}
	ratio := func(x, y int) *big.Rat { return big.NewRat(int64(x), int64(y)) }
	w := 1
	if len(s.Crossing) > 0 {
		w = 0
	}
	crossings := formOf(0, 0, 1, b.N.Step-b.N.Min, b.N.Step) // z = (n − N.Min)/N.Step + 1
	// Solve x·h1 + y·h2 = rows and x·t1 + y·t2 = turns by Cramer's rule. The right-hand sides,
	// and so x (b.middles) and y (b.slants), are affine functions of m and n.
	rows := formOf(0, 1, 0, -s.height(), 1).plus(ratio(-len(s.Crossing), 1), crossings)
	turns := formOf(0, 0, w, -totalTurn(s.ends()), 1).plus(ratio(-totalTurn(s.Crossing), 1), crossings)
	zero := formOf(0, 0, 0, 0, 1)
	b.middles = zero.plus(ratio(t2, determinant), rows).plus(ratio(-h2, determinant), turns)
	b.slants = zero.plus(ratio(-t1, determinant), rows).plus(ratio(h1, determinant), turns)
	b.Conditions = []Form{b.middles, b.slants}

	// So far, Upper charges every row outside the ends the average cost of a row of the middle. Add
	// the difference for each copy of the slant and of the crossing. That difference must not depend
	// on n: the number of copies does, so the cost would have a term in n².
	slantExtra := s.cost(rule, s.Slant).plus(-int64(h2), b.Upper.PerRow)
	crossingExtra := s.cost(rule, s.Crossing).plus(-int64(len(s.Crossing)), b.Upper.PerRow)
	if slantExtra.Slope.Sign() != 0 || crossingExtra.Slope.Sign() != 0 {
		return nil, errors.New("the repeated labels must cost the same for each row in the middle, the slant and the crossing")
	}
	for _, row := range s.Crossing {
		if costOf(rule, row.After) != costOf(rule, row.Repeat) {
			return nil, errors.New(`in the crossing, "after" must cost the same as "repeat"`)
		}
	}
	b.Upper = b.Upper.plus(slantExtra.Offset, b.slants).plus(crossingExtra.Offset, crossings)

	// Find the residue classes of (m, n) modulo b.N.Step in which x and y are integers. Since they
	// are affine in m and n, it suffices to test one point, and one step further in each direction.
	step := b.N.Step
	for m := shortestCycle; m < shortestCycle+step; m++ {
		n := b.N.Min
		if b.hasWholeCopies(m, n) && b.hasWholeCopies(m+step, n) && b.hasWholeCopies(m, n+step) {
			b.M = Progression{m, step}
			list = append(list, b)
		}
	}
	if len(list) == 0 {
		return nil, errors.New("its stretches close up for no whole class of m and n")
	}
	return list, nil
}

func (b Bounds) hasWholeCopies(m, n int) bool {
	return !slices.ContainsFunc(b.Conditions, func(copies Form) bool { return !copies.At(int64(m), int64(n)).IsInt() })
}

// checkCrossing checks that a crossing, if there is one, is within the limits.
func (s Seed) checkCrossing() error {
	switch lengths := s.lengths(); {
	case len(s.Crossing) == 0:
	case len(s.Slant) == 0 || s.height() < 2:
		return errors.New("with a crossing it needs a slant, and two rows in its top and bottom together")
	case len(s.Crossing) > maxCrossingRows || lengths.Step > maxCrossingRepeat || lengths.Min > maxCrossingRest:
		return fmt.Errorf("a crossing has at most %d rows, which repeat at most %d labels and have at most %d more",
			maxCrossingRows, maxCrossingRepeat, maxCrossingRest)
	}
	return nil
}

// copiesForCrossing returns the greatest number b of repeats that must be tested for a
// seed with a crossing, if |turn| ≤ d for every row. It shows that a violation of the rule with
// more repeats would also occur with one repeat fewer.
//
// Let a row repeat q labels and have k more. Take a vertex and its neighbours. Since the ends
// have at least two rows, these never lie in both the last copy of the crossing and the first.
// So they lie in copies j − 1 to j + 1 for some j, or in the rows that come before or after the
// crossing. All those rows have period q in two runs of positions: from k to q(j − 1), and from
// q(j + 1) + k to qb. Together the runs have qb − 2q − 2k positions.
//
// If that is at least 4d + 4q, one run has 2d + 2q positions. The vertices occupy at most
// 2d + 1 consecutive ones. The other 2q − 1 form at most two pieces, so one piece has q
// consecutive positions. Delete those. What is left is the same rows of the stretch with b − 1
// repeats: from its copies j − 2 to j if the run was the first, and from copies j − 1 to j + 1
// otherwise. These copies exist, since the first run is empty unless j ≥ 2, and the second
// unless j + 1 < b.
//
// The condition qb − 2q − 2k ≥ 4d + 4q is b ≥ (4d + 6q + 2k)/q, so no greater b needs a test.
func (s Seed) copiesForCrossing(d int) int {
	k, q := s.lengths().Min, s.lengths().Step
	return (4*d + 6*q + 2*k) / q
}
