package minplus_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/tropical/tropical/minplus"
)

func ExampleMul() {
	a, _ := minplus.FromSlice(3, 3, []int16{
		0, 4, minplus.Inf,
		minplus.Inf, 0, -1,
		minplus.Inf, minplus.Inf, 0,
	})
	c, err := minplus.Mul(a, a)
	if err != nil {
		panic(err)
	}
	fmt.Println(c)
	// Output:
	// [0 4  3]
	// [∞ 0 -1]
	// [∞ ∞  0]
}

func ExampleMul_overflow() {
	a, _ := minplus.FromSlice(1, 1, []int16{20000})
	_, err := minplus.Mul(a, a)
	fmt.Println(errors.Is(err, minplus.ErrOverflow))
	fmt.Println(err)
	// Output:
	// true
	// minplus: overflow: entry (0, 0) is 40000, outside -32768…32766
}

func ExampleMulInto() {
	step, _ := minplus.FromSlice(2, 2, []int16{3, 1, 2, 5})
	walks, next := minplus.Identity(2), minplus.New(2, 2)
	for range 4 { // allocates nothing
		if err := minplus.MulInto(context.Background(), nil, next, walks, step); err != nil {
			panic(err)
		}
		walks, next = next, walks
	}
	fmt.Println(walks)
	// Output:
	// [6 7]
	// [8 6]
}

func ExampleMulWitness() {
	toHub, _ := minplus.FromSlice(1, 3, []int16{5, 2, 4})
	fromHub, _ := minplus.FromSlice(3, 2, []int16{1, 9, 7, 3, 2, 1})
	cost, hub, _ := minplus.MulWitness(toHub, fromHub)
	fmt.Println(cost, hub)
	// Output: [6 5] [0 1]
}

func ExamplePow() {
	a, _ := minplus.FromSlice(2, 2, []int16{minplus.Inf, 1, 2, minplus.Inf})
	cube, _ := minplus.Pow(a, 3)
	fmt.Println(cube)
	// Output:
	// [∞ 4]
	// [5 ∞]
}

func ExampleFindPeriod() {
	a, _ := minplus.FromSlice(2, 2, []int16{3, 1, 2, 5})
	period, err := minplus.FindPeriod(a)
	if err != nil {
		panic(err)
	}
	fmt.Printf("A^(n+%d) = %d ⊗ A^n from n = %d\n", period.A, period.B, period.N0)
	fmt.Println(period.Trace(1_000_001))
	// Output:
	// A^(n+2) = 3 ⊗ A^n from n = 2
	// 1500003 <nil>
}
