package proof

import (
	"bytes"
	"errors"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus"
)

// atLeast asks for so many neighbours in the set of each vertex outside it.
type atLeast int

func (atLeast) Costs() []int { return []int{0, 1} }

func (k atLeast) Allows(label int, neighbours []int) bool {
	sum := 0
	for _, l := range neighbours {
		sum += l
	}
	return label == 1 || sum >= int(k)
}

const twoDomination = atLeast(2)

// gamma2 is the value for m ≥ 8 and n ≥ 6, which package domination's tests
// compare with transfer matrices.
func gamma2(m, n int64) int64 { return (2*(m+2)*n + n%3*(m-7) + 5) / 6 }

func shippedFile(tb testing.TB) []byte {
	data, err := os.ReadFile("../../certificates/2dom.json")
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func shipped(t *testing.T) []Certificate {
	list, err := Parse(shippedFile(t))
	must(t, err)
	return list
}

// checkTruth compares bounds for 2-domination on cylinders with the truth, and stretches the seeds far.
func checkTruth(t *testing.T, list []Bounds) {
	t.Helper()
	for _, b := range list {
		for _, m := range []int64{10, 11, 12, 13, 25, 26, 1e9, 1e9 + 1} {
			for _, across := range []int64{0, 1, 2, 11, 1e8} {
				n := int64(b.N.Min) + across*int64(b.N.Step)
				if !b.Covers(m, n) || n < 6 {
					continue
				}
				lower, upper := b.At(m, n)
				if want := gamma2(m, n); lower.Int64() > want || upper.Int64() < want || b.Exact() && lower.Cmp(upper) != 0 {
					t.Fatalf("P_%d □ C_%d has %d, but the bounds are %v and %v", m, n, want, lower, upper)
				}
				if m*n <= 2000 {
					checkLabels(t, Cylinder, b, int(m), int(n))
				}
			}
		}
	}
}

// checkLabels checks that a stretched seed is a 2-dominating set whose size is the upper bound.
func checkLabels(t *testing.T, graph Graph, b Bounds, m, n int) {
	t.Helper()
	labels := slices.Collect(b.Labels(m, n))
	size := int64(bytes.Count(slices.Concat(labels...), []byte{1}))
	if upper := b.Upper.At(int64(m), int64(n)); len(labels) != m || len(labels[0]) != n || upper.Cmp(big.NewRat(size, 1)) != 0 || !isValid(twoDomination, graph, labels) {
		t.Fatalf("the set for %d rows of %d is wrong: %v", m, n, labels)
	}
}

// isValid checks a labelling on the graph itself.
func isValid(rule Rule, graph Graph, labels [][]uint8) bool {
	m, n := len(labels), len(labels[0])
	var around []int
	for i := range m {
		for j := range n {
			around = around[:0]
			for _, v := range [][2]int{{i - 1, j}, {i + 1, j}, {i, j - 1}, {i, j + 1}} {
				if graph == Torus {
					v[0] = (v[0] + m) % m
				}
				if graph != Grid {
					v[1] = (v[1] + n) % n
				}
				if v[0] >= 0 && v[0] < m && v[1] >= 0 && v[1] < n {
					around = append(around, int(labels[v[0]][v[1]]))
				}
			}
			if !rule.Allows(int(labels[i][j]), around) {
				return false
			}
		}
	}
	return true
}

func allExact(list []Bounds) bool {
	return !slices.ContainsFunc(list, func(b Bounds) bool { return !b.Exact() })
}

func long() bool { return os.Getenv("TROPICAL_LONG") == "1" }

func TestShippedCertificateIsExact(t *testing.T) {
	// These weights were found by another program.
	inner, border := []int{1, 6, 10, 6, 1}, []int{24, 24, 24, 23, 17, 7, 1}
	for _, c := range shipped(t) {
		for _, c := range []Certificate{c, {Inner: inner, Border: border, Seeds: c.Seeds}} {
			b, err := Check(t.Context(), twoDomination, c, Resources{})
			must(t, err)
			if !allExact(b) || b[0].M.Min-b[0].M.Step >= 10 {
				t.Errorf("%v, n = %d: exact is %v from m = %d", c.Inner, b[0].N.Min, allExact(b), b[0].M.Min)
			}
			checkTruth(t, b)
		}
	}
}

func TestEveryChangedCellIsRejectedOrWeaker(t *testing.T) {
	rejected, weaker := 0, 0
	for _, c := range shipped(t) {
		whole, err := Check(t.Context(), twoDomination, c, Resources{})
		must(t, err)
		try := func() {
			b, err := Validate(twoDomination, c)
			if errors.Is(err, ErrRejected) {
				rejected++
				return
			}
			must(t, err)
			for i := range b {
				b[i].Lower = whole[i].Lower
			}
			checkTruth(t, b)
			if !allExact(b) {
				weaker++
			}
		}
		for _, s := range c.Seeds {
			for _, rows := range [][]Row{s.Top, s.Middle, s.Bottom} {
				for i, row := range rows {
					for place := range len(row.Repeat + row.Rest) {
						digits := []byte(row.Repeat + row.Rest)
						digits[place] ^= 1
						rows[i] = Row{Turn: row.Turn, Repeat: string(digits[:len(row.Repeat)]), Rest: string(digits[len(row.Repeat):])}
						try()
					}
					for turn := -maxTurn - 1; turn <= maxTurn+1; turn++ {
						rows[i] = Row{Turn: turn, Repeat: row.Repeat, Rest: row.Rest}
						try()
					}
					rows[i] = row
				}
			}
		}
	}
	if rejected < 100 || weaker < 100 {
		t.Errorf("only %d changes were rejected, and %d weakened the bound", rejected, weaker)
	}
}

func TestOtherWeightsGiveTrueBounds(t *testing.T) {
	random, weaker := rand.New(rand.NewPCG(3, 4)), 0
	for _, c := range shipped(t) {
		for _, weights := range [][]int{c.Inner, c.Border} {
			for i := range weights {
				weights[i]++
				if _, err := Check(t.Context(), twoDomination, c, Resources{}); !errors.Is(err, ErrRejected) {
					t.Errorf("%v and %v: got %v", c.Inner, c.Border, err)
				}
				weights[i]--
			}
		}
		for range map[bool]int{false: 4, true: 15}[long()] {
			c.Inner = make([]int, 1+random.IntN(5))
			for i := range c.Inner {
				c.Inner[i] = 1 + random.IntN(9)
				c.Inner[len(c.Inner)-1-i] = c.Inner[i]
			}
			c.Border = BorderFor(c.Inner, len(c.Inner)+random.IntN(3))
			b, err := Check(t.Context(), twoDomination, c, Resources{})
			must(t, err)
			checkTruth(t, b)
			if !allExact(b) {
				weaker++
			}
		}
	}
	if weaker == 0 {
		t.Error("no weights were worse than the shipped ones")
	}
}

// A fault at a seam may show only when a copy meets another copy, and under a large
// turn only after several. Random dense seeds have such faults.
func TestAcceptedSeedsStretchFar(t *testing.T) {
	random, accepted, lateFaults := rand.New(rand.NewPCG(5, 6)), 0, 0
	digits := func(n int) (s string) {
		for range n {
			s += string("011"[random.IntN(3)])
		}
		return s
	}
	for range 4000 {
		repeat, rest := 1+random.IntN(2), 3+random.IntN(2)
		row := func() []Row { return []Row{{random.IntN(2*maxTurn+1) - maxTurn, "", digits(repeat), digits(rest), ""}} }
		s := Seed{Top: row(), Middle: row(), Bottom: row()}
		faulty := func(down, across int) bool {
			b := Bounds{seed: s, middles: NewForm(0, 0, 0, down, 1), slants: NewForm(0, 0, 0, 0, 1)}
			return !isValid(twoDomination, Cylinder, slices.Collect(b.Labels(2+down, rest+across*repeat)))
		}
		if _, err := CheckSeeds(twoDomination, Cylinder, []Seed{s}); err != nil {
			if !faulty(0, 0) && !faulty(0, 1) && !faulty(1, 0) && !faulty(1, 1) {
				lateFaults++
			}
			continue
		}
		accepted++
		if faulty(0, 14) || faulty(1, 15) || faulty(7, 0) || faulty(6, 1) || faulty(5, 13) {
			t.Fatalf("%+v was accepted", s)
		}
	}
	if accepted < 60 || lateFaults < 12 {
		t.Errorf("%d seeds were accepted, and %d had faults at seams alone", accepted, lateFaults)
	}
}

func TestMalformedCertificates(t *testing.T) {
	for want, change := range map[string]func(*Certificate){
		"needs a seed":        func(c *Certificate) { c.Seeds = nil },
		"middles of 1 rows":   func(c *Certificate) { c.Seeds = c.Seeds[:1] },
		"heights that differ": func(c *Certificate) { c.Seeds[1] = c.Seeds[0] },
		"every row must":      func(c *Certificate) { c.Seeds[1].Top[0].Rest += "111" },
		"labels 0 to 1":       func(c *Certificate) { c.Seeds[0].Top[0].Repeat = "112" },
		"row outside":         func(c *Certificate) { c.Seeds[0].Top, c.Seeds[0].Bottom = nil, nil },
		"inner ≤ border":      func(c *Certificate) { c.Border = nil },
		"not all be 0":        func(c *Certificate) { c.Inner, c.Border = []int{0}, []int{0} },
		"must be \"grid\"":    func(c *Certificate) { c.Graph = "tube" },
		"only \"frame\"":      func(c *Certificate) { c.Frame = &Frame{} },
		"no slant":            func(c *Certificate) { c.Seeds[0].Slant = c.Seeds[0].Middle },
		"beyond 16 bits": func(c *Certificate) {
			c.Inner, c.Border = []int{9000, 9000, 9000, 9000}, []int{36000, 27000, 18000, 9000}
		},
		"both ways": func(c *Certificate) { c.Inner, c.Border = []int{1, 2}, []int{3, 2} },
	} {
		c := shipped(t)[1]
		change(&c)
		if _, err := Validate(twoDomination, c); !errors.Is(err, ErrRejected) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := Check(t.Context(), atLeast(3), shipped(t)[0], Resources{}); !errors.Is(err, ErrRejected) {
		t.Errorf("for another rule: got %v", err)
	}
	if _, err := Check(t.Context(), twoDomination, shipped(t)[0], Resources{States: 100}); !errors.Is(err, minplus.ErrMemory) {
		t.Errorf("with too few states: got %v", err)
	}
	for _, text := range []string{"", "[]", "null", "{}", `[{"weights": []}]`, `[{"inner": [0.5]}]`, "[{}] [{}]"} {
		if _, err := Parse([]byte(text)); !errors.Is(err, ErrRejected) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestFormatIsWhatIsShipped(t *testing.T) {
	if data := bytes.ReplaceAll(shippedFile(t), []byte("\r"), nil); !bytes.Equal(Format(shipped(t)), data) {
		t.Errorf("got\n%s", Format(shipped(t)))
	}
}

func TestCeil(t *testing.T) {
	for sixths, want := range map[int64]int64{-7: -1, -6: -1, -5: 0, 0: 0, 1: 1, 6: 1, 7: 2} {
		if got := Ceil(big.NewRat(sixths, 6)); got.Int64() != want {
			t.Errorf("⌈%d/6⌉ = %v", sixths, got)
		}
	}
}

func FuzzCertificate(f *testing.F) {
	f.Add(bytes.Join(bytes.Fields(shippedFile(f)), nil))
	f.Add([]byte(`[{"inner":[1],"border":[1],"seeds":[{"top":[{"repeat":"1","rest":"110"}],"middle":[{"turn":1,"repeat":"1","rest":"101"}]}]}]`))
	f.Add([]byte(`[{"graph":"torus","inner":[1,2,1],"seeds":[{"middle":[{"turn":1,"repeat":"1","rest":"110"}],"slant":[{"turn":2,"repeat":"1","rest":"111"}]}]}]`))
	f.Add([]byte(`[{"graph":"grid","frame":{"height":2,"period":1,"scale":6,"prices":[0,1]},"seeds":[{"top":[{"lead":"1","repeat":"1","rest":"11"}],"middle":[{"lead":"1","repeat":"0","rest":"11"},{"lead":"1","repeat":"1","rest":"11"}],"bottom":[{"lead":"1","repeat":"1","rest":"11"}]}]}]`))
	f.Fuzz(func(t *testing.T, data []byte) {
		list, _ := Parse(data)
		for _, c := range list {
			list, err := Check(t.Context(), twoDomination, c, Resources{States: 1500})
			switch {
			case errors.Is(err, ErrContradiction):
				t.Fatal(err)
			case err == nil && c.Graph == Cylinder:
				checkTruth(t, list)
			case err == nil:
				checkSets(t, c.Graph, list)
			}
		}
	})
}
