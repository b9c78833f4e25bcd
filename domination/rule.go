package domination

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tropical/tropical/domination/internal/states"
)

// Rule defines a parameter by what happens at one vertex. Each vertex takes a
// label; the labelling is valid if every vertex gets what its label needs from
// its neighbours; and the parameter is the least total cost of a valid one.
type Rule struct {
	// Symbol stands for the parameter in formulas and pictures, such as "γ2".
	Symbol string
	// Labels has from 1 to 64 elements, with at most 32 different offers.
	Labels []Label
}

// Label is one choice for a vertex. In most rules a vertex adds up one number
// from its neighbours: those use Gives and Needs. In others it keeps several
// counters, such as one for each colour: those use Offers and Accepts instead.
type Label struct {
	// Cost is what the vertex adds to the total, from −100 to 100.
	Cost int
	// Gives is what the vertex offers to each neighbour, from −15 to 15.
	Gives int
	// Needs reports whether the vertex is satisfied when its neighbours' offers
	// add up to received. Nil means always.
	Needs func(received int) bool

	// Offers is what the vertex adds to each counter of each neighbour, from −15
	// to 15. A rule has as many counters as its longest Offers, 8 at most; a
	// shorter one adds 0 to the rest.
	Offers []int
	// Accepts reports whether the vertex is satisfied when its counters have these
	// sums. It must not change or keep the slice. Nil means always.
	Accepts func(sums []int) bool

	// Name, if set, marks the vertex in pictures. Up to three characters fit.
	Name string
}

// AtLeast returns a test for [Label.Needs] that accepts a sum of k or more.
func AtLeast(k int) func(received int) bool {
	return func(received int) bool { return received >= k }
}

// Costs returns the cost of each label.
func (r Rule) Costs() []int {
	costs := make([]int, len(r.Labels))
	for i, label := range r.Labels {
		costs[i] = label.Cost
	}
	return costs
}

// Allows reports whether a vertex with a label is satisfied by neighbours with
// the given labels. All are indices into r.Labels; it panics if one is not.
func (r Rule) Allows(label int, neighbours []int) bool {
	own := &r.Labels[label]
	if own.Accepts != nil {
		sums := make([]int, r.counters())
		for _, neighbour := range neighbours {
			for counter, offer := range r.Labels[neighbour].Offers {
				sums[counter] += offer
			}
		}
		return own.Accepts(sums)
	}
	received := 0
	for _, neighbour := range neighbours {
		received += r.Labels[neighbour].Gives
	}
	return own.Needs == nil || own.Needs(received)
}

// counters returns the length of the longest Offers.
func (r Rule) counters() (count int) {
	for i := range r.Labels {
		count = max(count, len(r.Labels[i].Offers))
	}
	return count
}

// These keep the sums of four offers within int8, and every total within int64.
const maxLabels, maxCounters, maxOffer, maxCost = 64, len(states.Counters{}), 15, 100

// maxOffers bounds the different offers, since all sums of four of them are tried.
// It is enough for any rule with one counter, and for 5-rainbow domination.
const maxOffers = 32

func (r Rule) check() error {
	if len(r.Labels) < 1 || len(r.Labels) > maxLabels {
		return fmt.Errorf("%w: a rule has from 1 to %d labels, not %d", ErrInvalid, maxLabels, len(r.Labels))
	}
	for i, label := range r.Labels {
		if err := label.check(r.counters()); err != nil {
			return fmt.Errorf("%w: label %d %w", ErrInvalid, i, err)
		}
	}
	if len(r.Labels) <= maxOffers {
		return nil
	}
	offers := map[states.Counters]bool{}
	for _, label := range r.compiled() {
		offers[label.Gives] = true
	}
	if len(offers) > maxOffers {
		return fmt.Errorf("%w: the labels have %d different Offers, and the limit is %d", ErrInvalid, len(offers), maxOffers)
	}
	return nil
}

// check returns the end of a sentence about a label of a rule with so many counters.
func (l Label) check(counters int) error {
	switch {
	case l.Cost < -maxCost || l.Cost > maxCost:
		return fmt.Errorf("costs %d, outside −%d…%[2]d", l.Cost, maxCost)
	case len(l.Offers) > maxCounters:
		return fmt.Errorf("has %d offers, and the limit is %d counters", len(l.Offers), maxCounters)
	case counters > 0 && (l.Gives != 0 || l.Needs != nil):
		return errors.New("has Gives or Needs, but a rule with Offers uses Offers and Accepts throughout")
	case counters == 0 && l.Accepts != nil:
		return errors.New("has Accepts, but no label has Offers; the test for Gives is Needs")
	}
	for _, offer := range slices.Concat(l.Offers, []int{l.Gives}) {
		if offer < -maxOffer || offer > maxOffer {
			return fmt.Errorf("gives %d, outside −%d…%[2]d", offer, maxOffer)
		}
	}
	return nil
}

// compiled returns the labels as package states takes them, with Gives as the
// one counter of a rule that has no Offers.
func (r Rule) compiled() []states.Label {
	labels, counters := make([]states.Label, len(r.Labels)), r.counters()
	for i, label := range r.Labels {
		labels[i] = states.Label{Cost: label.Cost, Gives: states.Counters{int8(label.Gives)}}
		for counter, offer := range label.Offers {
			labels[i].Gives[counter] = int8(offer)
		}
		labels[i].Satisfied = func(received states.Counters) bool {
			if label.Accepts == nil {
				return label.Needs == nil || label.Needs(int(received[0]))
			}
			sums := make([]int, counters)
			for counter := range sums {
				sums[counter] = int(received[counter])
			}
			return label.Accepts(sums)
		}
	}
	return labels
}
