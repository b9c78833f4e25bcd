package proof

import "slices"

// None stands for a neighbour that does not exist. The labels lie below it.
const None = 7

// Pairs is a set of pairs (x, y) of labels or None, as the bits 8x + y.
type Pairs uint64

// With returns the y for which (x, y) is in the set, as bits.
func (p Pairs) With(x uint8) uint8 { return uint8(p >> (8 * x)) }

// Table is a rule, evaluated for every label and every four neighbours.
type Table struct {
	Costs []int
	// Accepts[l][a][b] holds (x, y) if the label l is allowed beside a, b, x and y.
	Accepts [None][None + 1][None + 1]Pairs
	// Two labels are of the same kind if they have the same effect on every neighbour.
	// Kind[l] is the first label of the same kind as l.
	Kind []uint8
}

// NewTable tabulates a rule of at most 7 labels.
func NewTable(rule Rule) (*Table, error) {
	t := &Table{Costs: rule.Costs()}
	if len(t.Costs) > None {
		return nil, reject("the rule has %d labels, and the limit is %d", len(t.Costs), None)
	}
	choices := []int{None}
	for label := range t.Costs {
		choices = append(choices, label)
	}
	for label := range t.Costs {
		for _, a := range choices {
			for _, b := range choices {
				t.Accepts[label][a][b] = completions(rule, label, a, b, choices)
			}
		}
	}
	for label := range t.Costs {
		kind := slices.IndexFunc(choices[1:], func(other int) bool { return t.alike(other, label) })
		t.Kind = append(t.Kind, uint8(kind))
	}
	return t, nil
}

// completions returns the pairs of choices with which a label is allowed beside a and b.
func completions(rule Rule, label, a, b int, choices []int) (pairs Pairs) {
	for _, x := range choices {
		for _, y := range choices {
			neighbours := slices.DeleteFunc([]int{a, b, x, y}, func(l int) bool { return l == None })
			if rule.Allows(label, neighbours) {
				pairs |= 1 << (8*x + y)
			}
		}
	}
	return pairs
}

// allows reports whether a label is allowed beside four neighbours.
func (t *Table) allows(label, a, b, x, y int) bool {
	return t.Accepts[label][a][b].With(uint8(x))>>y&1 == 1
}

// alike reports whether a neighbour's label a may always be replaced by b, and b by a.
func (t *Table) alike(a, b int) bool {
	for label := range t.Costs {
		if t.Accepts[label][a] != t.Accepts[label][b] {
			return false
		}
	}
	return true
}
