package domination_test

import (
	"errors"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/domination"
)

func count(labels []int, label int) (found int) {
	for _, l := range labels {
		if l == label {
			found++
		}
	}
	return found
}

// rainbow defines k-rainbow domination, with a set of colours as the bits of a label.
func rainbow(k int) definition {
	d := definition{valid: func(own int, around []int) bool {
		union := 0
		for _, colours := range around {
			union |= colours
		}
		return own != 0 || union == 1<<k-1
	}}
	for colours := range uint(1) << k {
		d.costs = append(d.costs, bits.OnesCount(colours))
	}
	return d
}

func TestWeightedRulesAgreeWithTheirTextbookDefinitions(t *testing.T) {
	italian := definition{[]int{0, 1, 2}, func(own int, around []int) bool {
		return own != 0 || count(around, 2) >= 1 || count(around, 1) >= 2
	}}
	doubleRoman := definition{[]int{0, 1, 2, 3}, func(own int, around []int) bool {
		twos, threes := count(around, 2), count(around, 3)
		return own >= 2 || threes >= 1 || (own == 0 && twos >= 2) || (own == 1 && twos >= 1)
	}}
	threeByThree := effort(2e3, 3e5) // the greater is enough for the least torus
	agreeWithDefinition(t, domination.ItalianDomination(), italian, 2*threeByThree)
	agreeWithDefinition(t, domination.DoubleRomanDomination(), doubleRoman, threeByThree)
	agreeWithDefinition(t, domination.TwoRainbowDomination(), rainbow(2), threeByThree)
}

func TestThreeRainbowAgreesWithItsDefinition(t *testing.T) {
	agreeWithDefinition(t, rainbowRule(3), rainbow(3), effort(1e3, 3e5))
}

func TestRulesThatMakeNoSenseAreRefused(t *testing.T) {
	always := func([]int) bool { return true }
	for says, labels := range map[string][]domination.Label{
		"label 0 gives -16":          {{Gives: -16}},
		"label 1 gives 16":           {{}, {Offers: []int{0, 16}}},
		"limit is 8 counters":        {{Offers: make([]int, 9)}},
		"label 0 has Gives or Needs": {{Needs: domination.AtLeast(1)}, {Offers: []int{1}}},
		"label 1 has Gives or Needs": {{Offers: []int{1}}, {Gives: 1}},
		"no label has Offers":        {{Accepts: always}, {Gives: 1}},
		"64 different Offers":        rainbowRule(6).Labels,
	} {
		_, err := domination.Value(t.Context(), domination.Problem{Rule: domination.Rule{Labels: labels}, M: 2}, 3, auto)
		if !errors.Is(err, domination.ErrInvalid) || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
}

func TestShortOffersAddNothingToTheOtherCounters(t *testing.T) {
	rule := domination.Rule{Labels: []domination.Label{
		{Accepts: func(sums []int) bool { return slices.Equal(sums, []int{3, -1}) }},
		{Offers: []int{2}},
		{Offers: []int{1, -1}},
	}}
	if !rule.Allows(0, []int{1, 0, 2}) || rule.Allows(0, []int{1, 1}) {
		t.Error("the sums are wrong")
	}
}
