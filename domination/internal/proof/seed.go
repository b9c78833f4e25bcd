package proof

import (
	"errors"
	"fmt"
	"iter"
	"math/big"
	"slices"
	"strings"
)

// Seed is a labelling with blocks of rows and of columns that may be repeated. A labelling
// made by repeating them is a stretch of the seed. With two copies of the middle, and b = 3
// copies of each row's Repeat, a stretch might be:
//
//	Top     110 110 110 1101
//	Middle  001 001 001 0011
//	Middle  001 001 001 0011
//	Bottom  110 110 110 1101
//
// The rows of a torus must also close up, so that the first fits below the last. That is what
// the other two blocks are for, and only a torus has them. The Slant is a second middle, which
// shifts the rows at another rate, so that the total shift can be chosen apart from the number
// of rows. In the Crossing, which has b + 1 copies, an irregular piece moves along the whole
// row. The order is Top, copies of Middle, copies of Slant, Bottom, and copies of Crossing.
type Seed struct {
	Top      []Row `json:"top"`
	Middle   []Row `json:"middle"`
	Slant    []Row `json:"slant,omitempty"`
	Bottom   []Row `json:"bottom"`
	Crossing []Row `json:"crossing,omitempty"`
}

// Row reads Lead, b copies of Repeat, and Rest, with a digit for each label. Turn is its shift:
// it starts that many columns to the right of where the row above starts, and wraps round.
// The rows of a grid do not turn.
//
// In copy j of a crossing, counting from 0, a row reads Lead, j copies of Repeat, Rest, and
// b − j copies of After. So Rest moves one block to the right in each copy. Other rows have no After.
type Row struct {
	Turn   int    `json:"turn"`
	Lead   string `json:"lead,omitempty"`
	Repeat string `json:"repeat"`
	Rest   string `json:"rest"`
	After  string `json:"after,omitempty"`
}

// line is a row of a stretch.
type line struct {
	turn   int
	digits string
}

// These keep the check of a seed to some millions of vertices.
const (
	maxTurn   = 4
	maxRepeat = 60
	maxRest   = 200 // for Lead and Rest together
	maxRows   = 200

	// A seed with a crossing is tested with longer rows, so its limits are lower.
	maxCrossingRepeat = 12
	maxCrossingRest   = 24
	maxCrossingRows   = 4
)

// CheckSeeds returns the upper bounds that some seeds prove. It leaves Lower unset.
func CheckSeeds(rule Rule, graph Graph, seeds []Seed) (list []Bounds, err error) {
	if graph != Cylinder && graph != Grid && graph != Torus {
		return nil, reject(`the graph is %q, but must be "grid", "torus", or left out for a cylinder`, graph)
	}
	if len(seeds) == 0 {
		return nil, reject("it needs a seed, but the list \"seeds\" is empty")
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

// checkOnePerResidue checks that the seeds of a cylinder cover all large m, for the same n.
func checkOnePerResidue(list []Bounds) error {
	covered := make([]bool, len(list))
	for i, b := range list {
		// As many residues as seeds, and none twice: so every residue is covered.
		if b.M.Step != len(list) || covered[b.M.Residue()] {
			return reject("seed %d: %d seeds need middles of %[2]d rows, and heights that differ modulo %[2]d", i, len(list))
		}
		if b.N != list[0].N {
			return reject("seed %d: every row must have %d labels in \"repeat\", and %d in \"lead\" and \"rest\" together", i, list[0].N.Step, list[0].N.Min)
		}
		covered[b.M.Residue()] = true
	}
	return nil
}

// check returns the upper bounds of one seed.
func (s Seed) check(rule Rule, graph Graph) ([]Bounds, error) {
	if err := s.checkShape(graph, len(rule.Costs())); err != nil {
		return nil, err
	}
	if err := s.checkStretches(rule, graph); err != nil {
		return nil, err
	}
	// Without a slant, m rows have (m − height)/len(Middle) copies of the middle. So
	// Upper = perRow·(m − height) + cost(ends), where perRow is the middle's cost for each row.
	perRow := s.cost(rule, s.Middle).over(len(s.Middle))
	b := Bounds{
		M: Progression{s.height(), len(s.Middle)}, N: s.lengths(),
		Upper: Form{perRow, s.cost(rule, s.ends()).plus(-int64(s.height()), perRow)},
		seed:  s, middles: formOf(0, 1, 0, -s.height(), len(s.Middle)), slants: formOf(0, 0, 0, 0, 1),
	}
	if graph == Torus {
		return s.closeUp(rule, b)
	}
	return []Bounds{b}, nil
}

// ends returns the rows that do not repeat, and height counts them.
func (s Seed) ends() []Row { return slices.Concat(s.Top, s.Bottom) }
func (s Seed) height() int { return len(s.Top) + len(s.Bottom) }

// lengths returns the lengths that the rows of a stretch can have.
func (s Seed) lengths() Progression {
	first := s.Middle[0]
	return Progression{len(first.Lead) + len(first.Rest), len(first.Repeat)}
}

// stretch yields the rows of the stretch with the given numbers of copies of the middle, of the
// slant, and of the repeated labels in each row.
func (s Seed) stretch(middles, slants, across int) iter.Seq[line] {
	return func(yield func(line) bool) {
		blocks := [][]Row{s.Top, s.Middle, s.Slant, s.Bottom, s.Crossing}
		for i, copies := range []int{1, middles, slants, 1, across + 1} {
			for j := range copies {
				for _, row := range blocks[i] {
					before := across
					if row.After != "" {
						before = j
					}
					digits := row.Lead + strings.Repeat(row.Repeat, before) + row.Rest + strings.Repeat(row.After, across-before)
					if !yield(line{row.Turn, digits}) {
						return
					}
				}
			}
		}
	}
}

// rows returns each row of the seed once, with those of the crossing last.
func (s Seed) rows() []Row { return slices.Concat(s.Top, s.Middle, s.Slant, s.Bottom, s.Crossing) }

func (s Seed) checkShape(graph Graph, labels int) error {
	rows := s.rows()
	switch {
	case len(s.Middle) == 0 || len(rows) > maxRows:
		return fmt.Errorf("it needs a row in its middle, and at most %d in all", maxRows)
	case graph != Torus && (s.height() == 0 || len(s.Slant) > 0 || len(s.Crossing) > 0):
		return errors.New("except on a torus, it needs a row outside its middle, and has no slant or crossing")
	}
	lengths := s.lengths()
	if lengths.Min < 3 || lengths.Min > maxRest || lengths.Step < 1 || lengths.Step > maxRepeat {
		return fmt.Errorf("a row needs 1 to %d labels in \"repeat\", and 3 to %d in \"lead\" and \"rest\" together, not %d and %d", maxRepeat, maxRest, lengths.Step, lengths.Min)
	}
	if err := s.checkCrossing(); err != nil {
		return err
	}
	isNoLabel := func(digit rune) bool { return digit < '0' || digit > '9' || int(digit-'0') >= labels }
	for i, row := range rows {
		after := 0
		if i >= len(rows)-len(s.Crossing) {
			after = lengths.Step
		}
		switch {
		case len(row.Repeat) != lengths.Step || len(row.Lead)+len(row.Rest) != lengths.Min:
			return fmt.Errorf("row %d: every row must have %d labels in \"repeat\", and %d in \"lead\" and \"rest\" together", i, lengths.Step, lengths.Min)
		case len(row.Lead) != len(rows[0].Lead) && len(s.Crossing) == 0:
			return fmt.Errorf("row %d: without a crossing, every lead must have %d labels", i, len(rows[0].Lead))
		case len(row.After) != after:
			return fmt.Errorf(`row %d: "after" must have %d labels`, i, after)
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

// checkStretches proves that every stretch of a seed is valid.
//
// Number the columns of each row from its own start. A vertex and its neighbours then
// lie within 3 consecutive rows and w = 2d + 1 consecutive columns, where d ≥ 1 bounds the
// turns. If there are more than 3 copies of the middle or the slant, some copy contains
// none of those vertices. The same holds with more than w copies of the repeated columns. Deleting
// that copy leaves the vertex with the same labels around it. So a fault in any stretch
// shows in one within those limits, and all of those are tested, seams included. A
// crossing needs longer rows: see [Seed.copiesForCrossing].
func (s Seed) checkStretches(rule Rule, graph Graph) error {
	reach := 1
	for _, row := range s.rows() {
		reach = max(reach, row.Turn, -row.Turn)
	}
	mostSlants, mostAcross := 0, 2*reach+1
	if len(s.Slant) > 0 {
		mostSlants = 3
	}
	if len(s.Crossing) > 0 {
		mostAcross = s.copiesForCrossing(reach)
	}
	for middles := 0; middles <= 3; middles++ {
		for slants := 0; slants <= mostSlants; slants++ {
			for across := 0; across <= mostAcross; across++ {
				if err := checkStretch(rule, graph, slices.Collect(s.stretch(middles, slants, across))); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// checkStretch looks for a vertex that breaks the rule. On a torus the first row follows
// the last, by its own turn, whatever the turns add up to. [Seed.closeUp] then selects
// the stretches whose turns add up to a multiple of n.
func checkStretch(rule Rule, graph Graph, rows []line) error {
	if graph == Torus && len(rows) < shortestCycle {
		// No violation is missed: the argument that shortens a stretch leaves at least three rows.
		return nil
	}
	m, n := len(rows), len(rows[0].digits)
	var around []int
	add := func(row, place int) {
		rowExists := graph == Torus || 0 <= row && row < m
		placeExists := graph != Grid || 0 <= place && place < n
		if rowExists && placeExists {
			around = append(around, int(rows[mod(row, m)].digits[mod(place, n)]-'0'))
		}
	}
	for i := range m {
		for j := range n {
			around = around[:0]
			add(i, j-1)
			add(i, j+1)
			add(i-1, j+rows[i].turn)
			add(i+1, j-rows[(i+1)%m].turn)
			if !rule.Allows(int(rows[i].digits[j]-'0'), around) {
				return fmt.Errorf("stretched to %d rows of %d, it breaks the rule in row %d, %d places from the row's start", m, n, i, j)
			}
		}
	}
	return nil
}

// mod returns x modulo n, from 0 to n − 1.
func mod(x, n int) int { return (x%n + n) % n }

// cost returns what some of the seed's rows cost, as a function of their length n. It
// counts a row of the crossing as it is in the last copy.
func (s Seed) cost(rule Rule, rows []Row) Line {
	var repeated, fixed int64
	for _, row := range rows {
		repeated += costOf(rule, row.Repeat)
		fixed += costOf(rule, row.Lead+row.Rest)
	}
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

// Labels yields a labelling of a covered graph whose cost is the upper bound: row after
// row, each from column 0.
func (b Bounds) Labels(m, n int) iter.Seq[[]uint8] {
	count := func(copies Form) int { return int(copies.At(int64(m), int64(n)).Num().Int64()) }
	lengths := b.seed.lengths()
	return func(yield func([]uint8) bool) {
		start := 0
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
