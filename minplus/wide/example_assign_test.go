package wide_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tropical/tropical/minplus/wide"
)

// Three vehicles can each take one of four jobs. Sending the first vehicle to its nearest
// job would cost more in all.
func ExampleAssign() {
	vehicles := []string{"van", "truck", "bike"}
	jobs := []string{"airport", "bakery", "clinic", "depot"}
	never := wide.Inf[int32]()
	minutes, err := wide.FromSlice(3, 4, []int32{
		14, 9, 12, 30,
		25, 10, 21, 28,
		never, 16, 11, never,
	})
	if err != nil {
		log.Fatal(err)
	}
	best, err := wide.Assign(context.Background(), minutes)
	if err != nil {
		log.Fatal(err)
	}
	for vehicle, job := range best.Col {
		fmt.Println(vehicles[vehicle], "→", jobs[job])
	}
	fmt.Println(best.Total, "minutes")
	// Output:
	// van → airport
	// truck → bakery
	// bike → clinic
	// 35 minutes
}

// The least cost of leaving a network from each vertex, where b holds the toll at each exit.
func ExampleSolve() {
	roads := wide.New[int32](3, 3)
	roads.Set(0, 1, 4)
	roads.Set(0, 2, 9)
	roads.Set(1, 2, 3)
	fmt.Println(wide.Solve(context.Background(), roads, []int32{wide.Inf[int32](), 6, 1}))
	// Output: [8 4 1] <nil>
}
