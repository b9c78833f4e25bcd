package domination_test

import (
	"context"
	"fmt"

	"github.com/tropical/tropical/domination"
)

func ExampleSolve() {
	cylinder := domination.Problem{M: 8}
	formula, err := domination.Solve(context.Background(), cylinder, domination.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Println(cylinder.Name(0), "=", formula)
	fmt.Println(formula.At(1e15))
	// Output:
	// γ2(P_8 □ C_n) = 18 if n = 5; ⌈10n/3⌉ otherwise
	// 3333333333333334 <nil>
}

func ExampleValue() {
	grid := domination.Problem{Rule: domination.Domination(), Graph: domination.Grid, M: 10}
	fmt.Println(domination.Value(context.Background(), grid, 10, domination.Options{}))
	// Output: 24 <nil>
}

func ExampleWitness() {
	set, err := domination.Witness(context.Background(), domination.Problem{M: 3}, 6, domination.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Println(set.Verify())
	// Output: 8 <nil>
}

// Italian domination: weights 0, 1 and 2, with a total of 2 round every 0.
func ExampleRule() {
	italian := domination.Rule{Symbol: "γI", Labels: []domination.Label{
		{Needs: domination.AtLeast(2)},
		{Cost: 1, Gives: 1},
		{Cost: 2, Gives: 2},
	}}
	ladder := domination.Problem{Rule: italian, Graph: domination.Grid, M: 2}
	formula, err := domination.Solve(context.Background(), ladder, domination.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Println(ladder.Name(0), "=", formula)
	// Output: γI(P_2 □ P_n) = 2 if n = 1; n otherwise
}
