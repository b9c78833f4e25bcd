package domination_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tropical/tropical/domination"
)

func ExampleProve() {
	theorem, err := domination.Prove(context.Background(), domination.TwoDomination(), domination.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(theorem)
	// Output:
	// γ2(P_m □ C_n) = ⌈(m + 2)n/3 + r(m − 7)/6⌉
	//   for m ≥ 8 and n ≥ 3, where r = n mod 3
	//   but 1 more if n = 5 and m ≡ 0 (mod 2)
}

func ExampleBounds() {
	p := domination.Problem{Rule: domination.RomanDomination(), M: 100}
	for n := int64(102); n <= 103; n++ {
		lower, upper, err := domination.Bounds(context.Background(), p, n, domination.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(lower, "≤", p.Name(n), "≤", upper)
	}
	// Output:
	// 4141 ≤ γR(P_100 □ C_102) ≤ 4141
	// 4188 ≤ γR(P_100 □ C_103) ≤ 4191
}

func ExampleProveOn() {
	theorem, err := domination.ProveOn(context.Background(), domination.TwoDomination(), domination.Grid, domination.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(theorem)
	// Output:
	// γ2(P_m □ P_n) = ⌊(m + 2)(n + 2)/3⌋ − 6
	//   for m ≥ 12 and n ≥ 12
}

// On this torus the bounds are 3317 and 3333, so the set is not known to be a smallest one.
func ExampleUpperWitness() {
	torus := domination.Problem{Graph: domination.Torus, M: 99}
	set, err := domination.UpperWitness(context.Background(), torus, 100, domination.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(set.Verify())
	// Output: 3333 <nil>
}
