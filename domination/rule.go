package domination

import "fmt"

// Rule defines a parameter by what happens at one vertex. Each vertex takes a
// label; the labelling is valid if every vertex gets what its label needs from
// its neighbours; and the parameter is the least total cost of a valid one.
type Rule struct {
	// Symbol stands for the parameter in formulas and pictures, such as "γ2".
	Symbol string
	// Labels has from 1 to 64 elements.
	Labels []Label
}

// Label is one choice for a vertex.
type Label struct {
	// Cost is what the vertex adds to the total, from −100 to 100.
	Cost int
	// Gives is what the vertex offers to each neighbour, from 0 to 15.
	Gives int
	// Needs reports whether the vertex is content when its neighbours' offers
	// add up to received. Nil means always.
	Needs func(received int) bool
}

// AtLeast returns the need for offers that add up to k or more.
func AtLeast(k int) func(received int) bool {
	return func(received int) bool { return received >= k }
}

// TwoDomination asks for a set with two neighbours of every vertex outside it.
// In this and the other built-in rules, a label's index is its cost.
func TwoDomination() Rule {
	return Rule{"γ2", []Label{{Needs: AtLeast(2)}, {Cost: 1, Gives: 1}}}
}

// Domination asks for a set with a neighbour of every vertex outside it.
func Domination() Rule {
	return Rule{"γ", []Label{{Needs: AtLeast(1)}, {Cost: 1, Gives: 1}}}
}

// TotalDomination asks for a set with a neighbour of every vertex, its own too.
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

// These keep four offers within a 64-bit mask, and every total within int64.
const maxLabels, maxGives, maxCost = 64, 15, 100

func (r Rule) check() error {
	if len(r.Labels) < 1 || len(r.Labels) > maxLabels {
		return fmt.Errorf("%w: a rule has from 1 to %d labels, not %d", ErrInvalid, maxLabels, len(r.Labels))
	}
	for i, label := range r.Labels {
		if label.Gives < 0 || label.Gives > maxGives {
			return fmt.Errorf("%w: label %d gives %d, outside 0…%d", ErrInvalid, i, label.Gives, maxGives)
		}
		if label.Cost < -maxCost || label.Cost > maxCost {
			return fmt.Errorf("%w: label %d costs %d, outside −%d…%[4]d", ErrInvalid, i, label.Cost, maxCost)
		}
	}
	return nil
}

func (l Label) content(received int) bool { return l.Needs == nil || l.Needs(received) }
