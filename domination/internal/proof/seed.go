package proof

// This file proves upper bounds. One valid labelling bounds the least cost on one graph. To
// bound it on infinitely many graphs, a certificate gives a seed: a small labelling in which a
// block of rows and a block of columns may each be repeated any number of times. A labelling
// that is made by repeating them is a stretch of the seed.
//
// A labelling is written with one digit, the label, for each vertex. For a rule that asks for a
// set of vertices, 1 marks a member and 0 any other vertex. This seed only illustrates the notation:
//
//	        Repeat  Rest
//	Top     110     1101
//	Middle  001     0011
//	Bottom  110     1101
//
// Its stretch with two copies of the middle and three repeats has m = 4 rows and n = 13 columns:
//
//	110 110 110 1101
//	001 001 001 0011
//	001 001 001 0011
//	110 110 110 1101
//
// Two facts turn a seed into a bound. First, the rule at a vertex involves only its four
// neighbours, so if all small stretches are valid then all stretches are: see
// [Seed.checkStretches]. Second, each copy of a block adds the same cost, so the cost of a
// stretch is a simple function of m and n: see [Seed.check].
//
// On a torus the last row must also fit above the first. That is the subject of torus.go.

import (
	"errors"
	"fmt"
	"iter"
	"math/big"
	"slices"
	"strings"
)

// Seed is a labelling with blocks of rows that may be repeated. From top to bottom, a stretch
// consists of Top, any number of copies of Middle, any number of copies of Slant, Bottom, and
// b + 1 copies of Crossing, where b is the number of repeats in each row.
//
// Only a seed for tori may have a Slant or a Crossing. Each row may be shifted sideways from the one
// above (see [Row]). On a torus, the shifts of all the rows must add up to a multiple of n. The Slant
// is a second middle, whose rows shift at another rate, so that the total shift can be chosen
// independently of the number of rows. The Crossing is a block in which the part of a row that does
// not repeat travels along the row. That is another way to make the last row fit the first, which is
// cheaper on some tori: see torus.go.
type Seed struct {
	Top      []Row `json:"top"`
	Middle   []Row `json:"middle"`
	Slant    []Row `json:"slant,omitempty"`
	Bottom   []Row `json:"bottom"`
	Crossing []Row `json:"crossing,omitempty"`
}

// Row is a row of a seed, with a digit for each vertex. With b repeats it consists of Lead,
// b copies of Repeat, and Rest.
//
// A row of a crossing is different in each copy of the crossing. In copy j, for j from 0 to b, it
// consists of Lead, j copies of Repeat, Rest, and b − j copies of After. So Rest moves one block
// to the right in each copy. All other rows have an empty After.
type Row struct {
	// Turn is a cyclic shift: the row starts this many columns to the right of where the row
	// above starts, and wraps round. It is 0 on a grid.
	Turn   int    `json:"turn"`
	Lead   string `json:"lead,omitempty"`
	Repeat string `json:"repeat"`
	Rest   string `json:"rest"`
	After  string `json:"after,omitempty"`
}

// stretchedRow is a row of a stretch, written from its own start, before it is shifted.
type stretchedRow struct {
	turn   int
	digits string
}

// These limits keep the check of a seed to some millions of vertices.
const (
	maxTurn   = 4
	maxRepeat = 60
	maxRest   = 200 // for Lead and Rest together
	maxRows   = 200
)

// rows returns each row of the seed once, with those of the crossing last.
func (s Seed) rows() []Row { return slices.Concat(s.Top, s.Middle, s.Slant, s.Bottom, s.Crossing) }

// ends returns the rows that occur only once in a stretch.
func (s Seed) ends() []Row { return slices.Concat(s.Top, s.Bottom) }

// lengths returns the values of n that a stretch can have.
func (s Seed) lengths() Progression {
	first := s.Middle[0]
	return Progression{Min: len(first.Lead) + len(first.Rest), Step: len(first.Repeat)}
}

// stretch yields the rows of a stretch, from the top. The arguments are the numbers of copies
// of the middle, of the slant, and of the repeated labels in each row.
func (s Seed) stretch(middles, slants, repeats int) iter.Seq[stretchedRow] {
	blocks := [][]Row{s.Top, s.Middle, s.Slant, s.Bottom, s.Crossing}
	copies := []int{1, middles, slants, 1, repeats + 1}
	return func(yield func(stretchedRow) bool) {
		for i, block := range blocks {
			for j := range copies[i] {
				for _, row := range block {
					if !yield(row.stretched(repeats, j)) {
						return
					}
				}
			}
		}
	}
}

// stretched returns the row with a number of repeats, as it is in copy j of its block.
func (r Row) stretched(repeats, j int) stretchedRow {
	if r.After == "" { // not in a crossing, so all the repeats come before Rest
		j = repeats
	}
	return stretchedRow{r.Turn, r.Lead + strings.Repeat(r.Repeat, j) + r.Rest + strings.Repeat(r.After, repeats-j)}
}

// CheckSeeds returns the upper bounds that some seeds prove. It leaves Lower unset.
func CheckSeeds(rule Rule, graph Graph, seeds []Seed) (list []Bounds, err error) {
	if graph != Cylinder && graph != Grid && graph != Torus {
		return nil, reject(`the graph is %q, but must be "grid", "torus", or left out for a cylinder`, graph)
	}
	if len(seeds) == 0 {
		return nil, reject(`it needs a seed, but the list "seeds" is empty`)
	}
	for i, s := range seeds {
		bounds, err := s.check(rule, graph)
		if err != nil {
			return nil, reject("seed %d: %v", i, err)
		}
		list = append(list, bounds...)
	}
	if graph == Cylinder {
		err = checkOnePerResidue(list)
	}
	return list, err
}

// checkOnePerResidue checks that the seeds of a cylinder, whose rows are cycles of n vertices,
// together cover every large number m of rows, and that they all cover the same n. With k seeds, each
// middle must have k rows, and no two seeds may cover the same residue of m modulo k. Then every
// residue is covered. The bounds would be true without this; it is a convention of the format, which
// lets a theorem state one formula for all large m.
func checkOnePerResidue(list []Bounds) error {
	covered := make([]bool, len(list))
	for i, b := range list {
		if b.M.Step != len(list) || covered[b.M.Residue()] {
			return reject("seed %d: %d seeds need middles of %[2]d rows, and heights that differ modulo %[2]d", i, len(list))
		}
		if b.N != list[0].N {
			return reject("seed %d: %v", i, errRowLength(list[0].N))
		}
		covered[b.M.Residue()] = true
	}
	return nil
}

func errRowLength(lengths Progression) error {
	return fmt.Errorf(`every row must have %d labels in "repeat", and %d in "lead" and "rest" together`, lengths.Step, lengths.Min)
}

// check returns the upper bounds that one seed proves.
//
// Let the ends, which are the top and the bottom, have h rows. A stretch of m rows then has
// (m − h)/len(Middle) copies of the middle. With perRow the average cost of a row of the middle,
// the stretch costs
//
//	cost(ends) + (m − h)·perRow,
//
// where both costs are linear functions of n. For a torus, [Seed.closeUp] adjusts this.
//
// Such a function of m and n is a [Form]. NewForm takes its coefficients of mn, m, n and 1, and then
// a divisor for all of them. For forms f and g, f.plus(k, g) is f + k·g, and f.timesRows(h) is (m − h)·f.
func (s Seed) check(rule Rule, graph Graph) ([]Bounds, error) {
	if err := s.checkShape(graph, len(rule.Costs())); err != nil {
		return nil, err
	}
	if err := s.checkStretches(rule, graph); err != nil {
		return nil, err
	}
	h, perRow := len(s.ends()), s.cost(rule, s.Middle).over(len(s.Middle))
	b := Bounds{
		M:       Progression{Min: h, Step: len(s.Middle)},
		N:       s.lengths(),
		Upper:   s.cost(rule, s.ends()).plus(1, perRow.timesRows(h)),
		seed:    s,
		middles: NewForm(0, 1, 0, -h, len(s.Middle)), // (m − h)/len(Middle)
		slants:  NewForm(0, 0, 0, 0, 1),              // none
	}
	if graph == Torus {
		return s.closeUp(rule, b, perRow)
	}
	return []Bounds{b}, nil
}

// checkShape checks that the seed is well formed for a graph and a number of labels.
func (s Seed) checkShape(graph Graph, labels int) error {
	rows := s.rows()
	onlyForTori := len(s.ends()) == 0 || len(s.Slant) > 0 || len(s.Crossing) > 0
	switch {
	case len(s.Middle) == 0 || len(rows) > maxRows:
		return fmt.Errorf("it needs a row in its middle, and at most %d in all", maxRows)
	case onlyForTori && graph != Torus:
		return errors.New("except on a torus, it needs a row outside its middle, and has no slant or crossing")
	}
	lengths := s.lengths()
	if lengths.Min < shortestCycle || lengths.Min > maxRest || lengths.Step < 1 || lengths.Step > maxRepeat {
		return fmt.Errorf(`a row needs 1 to %d labels in "repeat", and 3 to %d in "lead" and "rest" together, not %d and %d`,
			maxRepeat, maxRest, lengths.Step, lengths.Min)
	}
	if err := s.checkCrossing(); err != nil {
		return err
	}
	isNoLabel := func(digit rune) bool { return digit < '0' || digit > '9' || int(digit-'0') >= labels }
	for i, row := range rows {
		afterLength := 0
		if inCrossing := i >= len(rows)-len(s.Crossing); inCrossing {
			afterLength = lengths.Step
		}
		switch {
		case len(row.Repeat) != lengths.Step || len(row.Lead)+len(row.Rest) != lengths.Min:
			return fmt.Errorf("row %d: %w", i, errRowLength(lengths))
		case len(row.Lead) != len(rows[0].Lead) && len(s.Crossing) == 0:
			return fmt.Errorf("row %d: without a crossing, every lead must have %d labels", i, len(rows[0].Lead))
		case len(row.After) != afterLength:
			return fmt.Errorf(`row %d: "after" must have %d labels`, i, afterLength)
		case row.Turn < -maxTurn || row.Turn > maxTurn:
			return fmt.Errorf("row %d: a turn of %d is beyond ±%d", i, row.Turn, maxTurn)
		case row.Turn != 0 && graph == Grid:
			return fmt.Errorf("row %d: the rows of a grid cannot turn", i)
		case strings.ContainsFunc(row.Lead+row.Repeat+row.Rest+row.After, isNoLabel):
			return fmt.Errorf("row %d: the rule has only the labels 0 to %d", i, labels-1)
		}
	}
	return nil
}

// checkStretches proves that every stretch of a seed is valid, by testing the small ones.
//
// Suppose that some vertex of some stretch breaks the rule. Write the rows without their shifts,
// and choose d ≥ 1 so that |turn| ≤ d for every row. The vertex and its neighbours then lie within
// 3 consecutive rows and 2d + 1 consecutive columns.
//
// So if there are more than 3 copies of the middle, one copy contains none of those vertices. The
// same holds for more than 3 copies of the slant, and for more than 2d + 1 copies of the repeated
// columns. Deleting that copy gives a smaller stretch, in which the vertex has the same labels
// around it and still breaks the rule. Repeating this leads to an invalid stretch within those
// limits, and all of those are tested.
//
// The rows of a crossing differ from copy to copy, so they need more repeats than 2d + 1: see
// [Seed.repeatsForCrossing].
func (s Seed) checkStretches(rule Rule, graph Graph) error {
	d := 1
	for _, row := range s.rows() {
		d = max(d, row.Turn, -row.Turn)
	}
	mostMiddles, mostSlants, mostRepeats := 3, 0, 2*d+1
	if len(s.Slant) > 0 {
		mostSlants = 3
	}
	if len(s.Crossing) > 0 {
		mostRepeats = s.repeatsForCrossing(d)
	}
	for middles := 0; middles <= mostMiddles; middles++ {
		for slants := 0; slants <= mostSlants; slants++ {
			for repeats := 0; repeats <= mostRepeats; repeats++ {
				if err := checkStretch(rule, graph, slices.Collect(s.stretch(middles, slants, repeats))); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// checkStretch looks for a vertex of one stretch that breaks the rule.
//
// On a torus it puts the first row below the last, shifted by the first row's own turn. That is
// a true torus only if all the turns add up to a multiple of n. Here that does not matter:
// [Seed.closeUp] later selects the stretches for which they do.
func checkStretch(rule Rule, graph Graph, rows []stretchedRow) error {
	if graph == Torus && len(rows) < shortestCycle {
		// This is not a torus, so there is nothing to test. No violation in a larger stretch is missed: the
		// argument in checkStretches never deletes the row of the vertex, or those above and below it,
		// so the stretch that it ends with has at least three rows.
		return nil
	}
	m, n := len(rows), len(rows[0].digits)
	var neighbours []int
	add := func(i, j int) {
		rowExists := graph == Torus || 0 <= i && i < m
		columnExists := graph != Grid || 0 <= j && j < n
		if rowExists && columnExists {
			neighbours = append(neighbours, int(rows[mod(i, m)].digits[mod(j, n)]-'0'))
		}
	}
	for i, row := range rows {
		for j, digit := range row.digits {
			neighbours = neighbours[:0]
			add(i, j-1)
			add(i, j+1)
			add(i-1, j+row.turn)           // this row starts further right than the one above,
			add(i+1, j-rows[(i+1)%m].turn) // and the one below further right than this
			if !rule.Allows(int(digit-'0'), neighbours) {
				return fmt.Errorf("stretched to %d rows of %d, it breaks the rule in row %d, %d places from the row's start", m, n, i, j)
			}
		}
	}
	return nil
}

// mod returns x modulo n, from 0 to n − 1.
func mod(x, n int) int { return (x%n + n) % n }

// cost returns the total cost of some of the seed's rows, as a function of their length n.
// For a row of the crossing it is the cost in the last copy, which has no After.
func (s Seed) cost(rule Rule, rows []Row) Form {
	var repeated, fixed int64
	for _, row := range rows {
		repeated += costOf(rule, row.Repeat)
		fixed += costOf(rule, row.Lead+row.Rest)
	}
	// The shortest rows have no repeats and cost fixed. Every further Step columns add repeated.
	lengths := s.lengths()
	return lineThrough(big.NewRat(repeated, int64(lengths.Step)), int64(lengths.Min), fixed)
}

func costOf(rule Rule, digits string) (total int64) {
	costs := rule.Costs()
	for _, digit := range digits {
		total += int64(costs[digit-'0'])
	}
	return total
}

// Labels yields the rows of a labelling whose cost is the upper bound, for a graph that the
// bounds cover. Each row is shifted into place, so that all start at column 0.
func (b Bounds) Labels(m, n int) iter.Seq[[]uint8] {
	count := func(copies Form) int { return int(copies.At(int64(m), int64(n)).Num().Int64()) }
	lengths := b.seed.lengths()
	return func(yield func([]uint8) bool) {
		start := 0 // the column of the row's first digit
		for row := range b.seed.stretch(count(b.middles), count(b.slants), (n-lengths.Min)/lengths.Step) {
			start = mod(start+row.turn, n)
			labels := []uint8(row.digits[n-start:] + row.digits[:n-start])
			for j := range labels {
				labels[j] -= '0'
			}
			if !yield(labels) {
				return
			}
		}
	}
}
