package proof

// This file finds the tori, with m rows and n columns, that a seed can label.
//
// A labelling gives each vertex a label, such as "in the dominating set" or not. The cost of a valid
// one is an upper bound on the domination number. A seed is a small labelling with parts that may be
// repeated, and a stretch is a labelling that is made by repeating them. Each row of a stretch has a
// fixed part, and b copies of a short string called its repeat. So b determines n. From top to
// bottom, a stretch has these blocks of rows:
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
// n. A stretch for which they do is said to close up.
//
// It helps to picture a good labelling as a periodic pattern, interrupted by a wall: a defect that runs
// down the torus through the fixed parts of the rows. Each turn moves the wall sideways, and to close up,
// the wall must end in the column where it began. There are three ways to achieve that. These sketches
// show only the walls, and opposite edges of each box are joined:
//
//	   straight         winding         splitting
//	+-----------+    +-----------+    +-----------+
//	|     *     | M  |*          | M  |*          | M     M: a row of the middle
//	|     *     | M  |*          | M  |  *        | S     S: of the slant
//	|     *     | M  |  *        | S  |    *      | S     C: of the crossing
//	|     *     | M  |     *     | S  |   *  *    | C
//	|     *     | M  |        *  | S  | *      *  | C
//	|     *     | M  |          *| S  |*         *| C
//	+-----------+    +-----------+    +-----------+
//
//   - Straight: there is no slant, and the turns add up to 0, whatever x is.
//   - Winding: the turns add up to n. The middle and the slant turn at different rates, so x and y
//     can be chosen to give both m rows and that total. For example, let there be no ends, a
//     middle of one row with turn 0, and a slant of one row with turn 2. Then x + y = m and 2y = n,
//     so the seed labels the tori with n even and n ≤ 2m.
//   - Splitting: the turns add up to 0, and there is a crossing. This is used only because it is
//     cheaper on some tori, such as those with m ≡ n ≡ 1 (mod 3) for 2-domination.
//
// In a row of a crossing, the fixed part is in two pieces, Lead and Rest, which are the two branches of
// the wall. Rest travels along the row, past one repeat in each copy, which is why there are b + 1 copies.
// The string that is repeated to the right of Rest may be a different one, called After. With b = 2, and
// before the turns are applied:
//
//	copy 0   Lead  Rest    After   After
//	copy 1   Lead  Repeat  Rest    After
//	copy 2   Lead  Repeat  Repeat  Rest
//
// The row is a cycle, so in the last copy the branches are side by side again. The turns of the crossing
// move both branches to the left, and the slant is chosen to cancel that. So a crossing needs a slant.

import "errors"

// shortestCycle is the fewest vertices that a cycle can have.
const shortestCycle = 3

// closeUp returns the upper bounds from those stretches of a seed that close up.
//
// The given bounds count the true cost of the ends, and perRow for each remaining row, as if all
// those were in the middle. The parameter perRow is the average cost of a row of the middle, as a
// function of n.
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
	// total would have a term in n², which a bound cannot express. So the average cost of
	// the rows' repeats must be the same in the middle, the slant and the crossing.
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

// whereCopiesAreWhole returns the bounds, restricted to each residue class of m in which the
// numbers of copies of the middle and the slant are always integers. An affine function is an integer
// throughout such a class if it is one at some (m, n), and also one step further in each direction.
//
// The modulus for m is the length of a repeat, which is also the step between the values of n. That is
// a convention, so that the printed formula has one modulus for both. Any modulus would give true bounds.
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
