package domination_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/tropical/tropical/domination"
)

// The recipes of docs/domination.md, each beside its definition. Label 1 is "in the set".
func TestRecipesAgreeWithTheirDefinitions(t *testing.T) {
	atLeast := domination.AtLeast
	atMost := func(k int) func(int) bool { return func(sum int) bool { return sum <= k } }
	both := func(sums []int) bool { return sums[0] > 0 && sums[1] > 0 }
	for name, recipe := range map[string]struct {
		labels []domination.Label
		definition
	}{
		"3-domination": {
			[]domination.Label{{Needs: atLeast(3)}, {Cost: 1, Gives: 1}},
			definition{[]int{0, 1}, func(own int, around []int) bool { return own == 1 || count(around, 1) >= 3 }},
		},
		"maximum independent set": {
			[]domination.Label{{}, {Cost: -1, Gives: 1, Needs: atMost(0)}},
			definition{[]int{0, -1}, func(own int, around []int) bool { return own == 0 || count(around, 1) == 0 }},
		},
		"maximum 2-packing": {
			[]domination.Label{{Needs: atMost(1)}, {Cost: -1, Gives: 1, Needs: atMost(0)}},
			definition{[]int{0, -1}, func(own int, around []int) bool { return own+count(around, 1) <= 1 }},
		},
		"signed domination": {
			[]domination.Label{{Cost: -1, Gives: -1, Needs: atLeast(2)}, {Cost: 1, Gives: 1, Needs: atLeast(0)}},
			definition{[]int{-1, 1}, func(own int, around []int) bool { return 2*own-1+count(around, 1)-count(around, 0) >= 1 }},
		},
		"restrained domination": {
			[]domination.Label{{Offers: []int{0, 1}, Accepts: both}, {Cost: 1, Offers: []int{1, 0}}},
			definition{[]int{0, 1}, func(own int, around []int) bool { return own == 1 || count(around, 0)*count(around, 1) > 0 }},
		},
	} {
		t.Run(name, func(t *testing.T) {
			agreeWithDefinition(t, domination.Rule{Symbol: name, Labels: recipe.labels}, recipe.definition, effort(1e3, 5e3))
		})
	}
}

func TestTheManualShowsTheRecipesThatAreTested(t *testing.T) {
	source := string(must(os.ReadFile("recipes_test.go")))
	shown := regexp.MustCompile("(?m)`(\\{.*\\})` \\|\r?$").FindAllStringSubmatch(string(must(os.ReadFile("../docs/domination.md"))), -1)
	for _, recipe := range shown {
		if !strings.Contains(source, "[]domination.Label{"+recipe[1]+"},") {
			t.Errorf("%s is not tested", recipe[1])
		}
	}
	if len(shown) == 0 {
		t.Error("the manual has no recipes")
	}
}
