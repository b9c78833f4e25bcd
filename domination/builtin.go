package domination

import "slices"

// TwoDomination asks for a set that contains at least two neighbours of every vertex outside it.
// In this and the other built-in rules except [TwoRainbowDomination], a label's
// index is its cost.
func TwoDomination() Rule {
	return Rule{"γ2", []Label{{Needs: AtLeast(2)}, {Cost: 1, Gives: 1}}}
}

// Domination asks for a set that contains a neighbour of every vertex outside it.
func Domination() Rule {
	return Rule{"γ", []Label{{Needs: AtLeast(1)}, {Cost: 1, Gives: 1}}}
}

// TotalDomination asks for a set that contains a neighbour of every vertex, including
// the vertices in the set.
func TotalDomination() Rule {
	return Rule{"γt", []Label{{Needs: AtLeast(1)}, {Cost: 1, Gives: 1, Needs: AtLeast(1)}}}
}

// IndependentDomination asks for a dominating set with no two members adjacent.
func IndependentDomination() Rule {
	alone := func(received int) bool { return received == 0 }
	return Rule{"i", []Label{{Needs: AtLeast(1)}, {Cost: 1, Gives: 1, Needs: alone}}}
}

// RomanDomination asks for weights 0, 1 and 2 with a 2 beside every 0.
func RomanDomination() Rule {
	return Rule{"γR", []Label{{Needs: AtLeast(1)}, {Cost: 1}, {Cost: 2, Gives: 1}}}
}

// ItalianDomination asks for weights 0, 1 and 2 such that those beside each 0 add
// up to 2 or more. It is also known as Roman {2}-domination.
func ItalianDomination() Rule {
	return Rule{"γI", []Label{{Needs: AtLeast(2)}, {Cost: 1, Gives: 1}, {Cost: 2, Gives: 2}}}
}

// DoubleRomanDomination asks for weights 0 to 3 with a 3 or two 2s beside every 0,
// and a 2 or a 3 beside every 1.
func DoubleRomanDomination() Rule {
	return Rule{"γdR", []Label{{Needs: AtLeast(2)}, {Cost: 1, Needs: AtLeast(1)}, {Cost: 2, Gives: 1}, {Cost: 3, Gives: 2}}}
}

// TwoRainbowDomination gives each vertex a set of the colours 1 and 2, at a cost
// of one for each colour, with both colours beside every vertex that has none.
// The labels are ∅, {1}, {2} and {1, 2}, in that order.
func TwoRainbowDomination() Rule {
	seesBoth := func(colours []int) bool { return !slices.Contains(colours, 0) }
	return Rule{"γr2", []Label{
		{Accepts: seesBoth},
		{Name: "1", Cost: 1, Offers: []int{1, 0}},
		{Name: "2", Cost: 1, Offers: []int{0, 1}},
		{Name: "12", Cost: 2, Offers: []int{1, 1}},
	}}
}
