package proof

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus"
)

// shippedPart returns the first part of a built-in file.
func shippedPart(t *testing.T, name string) Certificate { return shippedParts(t, name)[0] }

func shippedParts(t *testing.T, name string) []Certificate {
	t.Helper()
	data, err := os.ReadFile("../../certificates/" + name + ".json")
	must(t, err)
	list, err := Parse(data)
	must(t, err)
	return list
}

// denseFrame returns the matrices of a frame, multiplied out.
func denseFrame(t *testing.T, rule Rule, f *Frame) (side, corner *minplus.Matrix) {
	t.Helper()
	table, err := NewTable(rule)
	must(t, err)
	a := newAutomaton(table)
	strip, states, err := a.explore(t.Context(), f.sideSteps(a), 0)
	must(t, err)
	sideFactors, err := strip.Matrix(slices.Repeat([]int{1}, f.Height))
	must(t, err)
	cornerFactors, err := f.corner(t.Context(), a, states, 0)
	must(t, err)
	side, err = sideFactors.Dense(t.Context(), nil)
	must(t, err)
	corner, err = cornerFactors.Dense(t.Context(), nil)
	must(t, err)
	return side, corner
}

// frameTrace returns the least diagonal entry of (T^x ⊗ C ⊗ T^y ⊗ C)², by dense products.
func frameTrace(t *testing.T, side, corner *minplus.Matrix, x, y int) int {
	t.Helper()
	ok := func(m *minplus.Matrix, err error) *minplus.Matrix {
		must(t, err)
		return m
	}
	quarter := func(columns int) *minplus.Matrix { return ok(minplus.Mul(ok(minplus.Pow(side, columns)), corner)) }
	trace, err := minplus.Trace(ok(minplus.Pow(ok(minplus.Mul(quarter(x), quarter(y))), 2)))
	must(t, err)
	return int(trace)
}

// bruteFrame returns the least charge of the frame of height 2 of a grid with 4 rows. That is
// all of the grid, but between the corners the two middle rows only assume each other.
func bruteFrame(rule Rule, f *Frame, n int) int {
	const m = 4
	costs, least := rule.Costs(), int(minplus.Inf)
	var around []int
	for code := range 1 << (m * n) {
		at := func(i, j int) int { return code >> (i*n + j) & 1 }
		total := 0
		for v := 0; v < m*n && total < int(minplus.Inf)/2; v++ {
			i, j := v/n, v%n
			isCut := (i == 1 || i == 2) && j >= 2 && j < n-2
			around = around[:0]
			for _, u := range [][2]int{{i - 1, j}, {i + 1, j}, {i, j - 1}, {i, j + 1}} {
				if u[0] >= 0 && u[0] < m && u[1] >= 0 && u[1] < n && (!isCut || u[0]+i != 3) {
					around = append(around, at(u[0], u[1]))
				}
			}
			own, charge := at(i, j), int(minplus.Inf)
			for assumed := range costs {
				if isCut && rule.Allows(own, append(around, assumed)) {
					charge = min(charge, f.Prices[assumed]-f.Prices[own])
				}
			}
			if !isCut && rule.Allows(own, around) {
				charge = 0
			}
			total += f.Scale*costs[own] + charge
		}
		if total < int(minplus.Inf)/2 {
			least = min(least, total)
		}
	}
	return least
}

func TestFrameMatricesAgreeWithBruteForce(t *testing.T) {
	random, feasible := rand.New(rand.NewPCG(7, 8)), 0
	for trial := range map[bool]int{false: 7, true: 20}[long()] {
		rule := randomRule{[]int{random.IntN(5) - 2, random.IntN(5)}, uint64(trial)}
		f := &Frame{Height: 2, Scale: 1 + random.IntN(4), Prices: []int{random.IntN(7) - 3, random.IntN(7) - 3}}
		side, corner := denseFrame(t, rule, f)
		n := 4
		if trial%4 == 0 && (long() || trial == 0) {
			n = 5
		}
		got, want := frameTrace(t, side, corner, 0, n-4), bruteFrame(rule, f, n)
		if got != want {
			t.Errorf("%+v, %+v, n = %d: got %d, want %d", rule, f, n, got, want)
		}
		if want != int(minplus.Inf) {
			feasible++
		}
	}
	if feasible < 3 {
		t.Errorf("only %d of the rules had a labelling", feasible)
	}
}

// Four corners make a square grid, whose domination number is published (OEIS A104519).
func TestFourCornersAreASquareGrid(t *testing.T) {
	for side, want := range map[int]int{4: 4, 6: 10, 8: 16, 10: 24, 12: 35} {
		sideMatrix, corner := denseFrame(t, atLeast(1), &Frame{Height: side / 2, Scale: 1, Prices: []int{0, 0}})
		if got := frameTrace(t, sideMatrix, corner, 0, 0); got != want {
			t.Errorf("%d × %d: got %d, want %d", side, side, got, want)
		}
	}
}

// The checker bounds the frame with one vector. Here its trace comes from whole matrices.
func TestDenseProductsConfirmTheFrame(t *testing.T) {
	for name, rule := range map[string]Rule{"grid/2dom": twoDomination, "grid/roman": shippedRules["roman"]} {
		c := shippedPart(t, name)
		list, err := Check(t.Context(), rule, c, Resources{})
		must(t, err)
		table, err := NewTable(rule)
		must(t, err)
		inside, _ := c.Frame.LeastCharge(table)
		side, corner := denseFrame(t, rule, c.Frame)
		for i, b := range list {
			m, n := b.M.Min+i%3*b.M.Step, b.N.Min+i%4*4*b.N.Step
			x, y := m-2*c.Frame.Height, n-2*c.Frame.Height
			exact := big.NewRat(int64(frameTrace(t, side, corner, x, y)+inside*x*y), int64(c.Frame.Scale))
			if !b.Exact() || exact.Cmp(b.Lower.At(int64(m), int64(n))) < 0 || exact.Cmp(b.Upper.At(int64(m), int64(n))) > 0 {
				t.Errorf("%s, %d × %d: the trace gives %v, against %v and %v", name, m, n, exact, b.Lower.At(int64(m), int64(n)), b.Upper.At(int64(m), int64(n)))
			}
		}
	}
}

func TestARateThatIsTooHighProvesNothing(t *testing.T) {
	table, err := NewTable(twoDomination)
	must(t, err)
	matrices, err := (&Frame{Height: 2, Period: 3, Scale: 6, Prices: []int{0, 1}}).matrices(t.Context(), table, Resources{})
	must(t, err)
	matrices.rate++
	if least, err := matrices.leastRemainder(t.Context(), 0, 0); !errors.Is(err, minplus.ErrNoPeriod) {
		t.Errorf("got %d, %v", least, err)
	}
}

// checkSets stretches seeds for 2-domination to every small size that they cover.
func checkSets(t *testing.T, graph Graph, list []Bounds) (count int) {
	t.Helper()
	for _, b := range list {
		for m := b.M.Min; m < 40; m += b.M.Step {
			for n := b.N.Min; n < 40; n += b.N.Step {
				if b.Covers(int64(m), int64(n)) {
					checkLabels(t, graph, b, m, n)
					count++
				}
			}
		}
	}
	return count
}

// Random dense seeds have faults at seams, and turns that do not close up.
func TestAcceptedSeedsOfGridsAndToriStretchFar(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	digits := func(n int) (s string) {
		for range n {
			s += string("0111"[random.IntN(4)])
		}
		return s
	}
	accepted := map[string]int{}
	for trial := range map[bool]int{false: 150, true: 800}[long()] {
		graph, repeat, lead := []Graph{Grid, Torus, Torus}[trial%3], 1+random.IntN(2), random.IntN(3)
		rows := func(count int) (list []Row) {
			for range count {
				list = append(list, Row{0, digits(lead), digits(repeat), digits(3), ""})
				if graph == Torus {
					list[len(list)-1].Turn = random.IntN(4) - 1
				}
			}
			return list
		}
		s := Seed{Top: rows(random.IntN(2)), Middle: rows(1 + random.IntN(2)), Slant: rows(trial % 3 / 2), Bottom: rows(random.IntN(2))}
		if list, err := CheckSeeds(twoDomination, graph, []Seed{s}); err == nil && checkSets(t, graph, list) > 0 {
			accepted[string(graph)+strings.Repeat(" with a slant", len(s.Slant))]++
		}
	}
	if len(accepted) != 3 {
		t.Errorf("only these were accepted: %v", accepted)
	}
}

// crossingSeed returns the built-in seed that has a crossing.
func crossingSeed(t *testing.T) Seed {
	seeds := shippedParts(t, "torus/2dom")[1].Seeds
	return seeds[slices.IndexFunc(seeds, func(s Seed) bool { return s.Crossing != nil })]
}

func TestEveryChangeToACrossingSeedIsRejectedOrTrue(t *testing.T) {
	s, rejected, accepted := crossingSeed(t), 0, 0
	try := func() {
		list, err := CheckSeeds(twoDomination, Torus, []Seed{s})
		if err != nil {
			rejected++
			return
		}
		accepted++
		checkSets(t, Torus, list)
		for _, b := range list { // rows longer than any that the check tries
			if m, n := b.M.Min+120, b.N.Min+90; b.Covers(int64(m), int64(n)) {
				checkLabels(t, Torus, b, m, n)
			}
		}
	}
	blocks := [][]Row{s.Crossing, s.Bottom[1:]}
	if long() {
		blocks = [][]Row{s.Top, s.Middle, s.Slant, s.Bottom, s.Crossing}
	}
	for _, rows := range blocks {
		for i, original := range rows {
			row := &rows[i]
			for _, field := range []*string{&row.Lead, &row.Repeat, &row.Rest, &row.After} {
				for place := range *field {
					digits := []byte(*field)
					digits[place] ^= 1
					*field = string(digits)
					try()
					*row = original
				}
			}
			for row.Turn = -maxTurn; row.Turn <= maxTurn; row.Turn++ {
				try()
			}
			*row = original
		}
	}
	if rejected < 20 || accepted < 5 {
		t.Errorf("%d changes were rejected, and %d accepted", rejected, accepted)
	}
}

func TestMalformedGridsAndTori(t *testing.T) {
	for want, change := range map[string]func(*Certificate){
		"height of 1":      func(c *Certificate) { c.Frame.Height = 1 },
		"height of 17":     func(c *Certificate) { c.Frame.Height = 17 },
		"scale of 0":       func(c *Certificate) { c.Frame.Scale = 0 },
		"each of the 2":    func(c *Certificate) { c.Frame.Prices = nil },
		"within ±1000":     func(c *Certificate) { c.Frame.Prices[0] = -1 << 30 },
		"period, 0":        func(c *Certificate) { c.Frame.Period = 0 },
		"period, 2":        func(c *Certificate) { c.Frame.Period = 2 },
		"cannot turn":      func(c *Certificate) { c.Seeds[3].Top[0].Turn = 1 },
		"every row must":   func(c *Certificate) { c.Seeds[3].Top[0].Lead += "1" },
		`only "frame"`:     func(c *Certificate) { c.Frame = nil },
		`torus only "inne`: func(c *Certificate) { c.Inner = []int{1} },
	} {
		c := shippedPart(t, "grid/2dom")
		change(&c)
		if _, err := Validate(twoDomination, c); !errors.Is(err, ErrRejected) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for want, change := range map[string]func(*Seed){
		"needs a slant":      func(s *Seed) { s.Slant = nil },
		"two rows":           func(s *Seed) { s.Top, s.Bottom = nil, s.Bottom[1:] },
		"at most 4 rows":     func(s *Seed) { s.Crossing = slices.Repeat(s.Crossing, 5) },
		"must have 3 labels": func(s *Seed) { s.Crossing[0].After = "" },
		"must have 0 labels": func(s *Seed) { s.Top[0].After = "111" },
		"every lead":         func(s *Seed) { s.Crossing = nil },
		`"after" must cost`:  func(s *Seed) { s.Crossing[0].After = "111" },
	} {
		s := crossingSeed(t)
		change(&s)
		if _, err := CheckSeeds(twoDomination, Torus, []Seed{s}); !errors.Is(err, ErrRejected) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	full := func(turn int) []Row { return []Row{{Turn: turn, Repeat: "11", Rest: "111"}} }
	for want, s := range map[string]Seed{
		"0 in the middle": {Middle: full(1)},
		"0 outside it":    {Top: full(1), Middle: full(0)},
		"different rates": {Middle: full(1), Slant: full(1)},
		"no whole class":  {Middle: full(0), Slant: full(3)},
		"cost the same":   {Middle: full(0), Slant: []Row{{Turn: 1, Repeat: "10", Rest: "111"}}},
	} {
		if _, err := CheckSeeds(twoDomination, Torus, []Seed{s}); !errors.Is(err, ErrRejected) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
