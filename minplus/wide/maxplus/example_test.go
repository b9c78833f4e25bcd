package maxplus_test

import (
	"fmt"
	"log"

	"github.com/tropical/tropical/minplus/wide/maxplus"
)

// Entry (i, j) is the time that machine i must wait after machine j has started its
// previous batch. The eigenvalue is the shortest interval between batches, and the
// eigenvector gives start times that keep it. For arcs that hold several batches or
// trains at once, use package eventgraph.
func ExampleEigen() {
	waits, err := maxplus.FromSlice(2, 2, []float64{
		2, 5,
		3, 3,
	})
	if err != nil {
		log.Fatal(err)
	}
	e, err := maxplus.Eigen(waits)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("a batch every", e.Value, "hours")
	fmt.Println("machine 0 starts", e.Vector[0]-e.Vector[1], "hour after machine 1")
	// Output:
	// a batch every 4 hours
	// machine 0 starts 1 hour after machine 1
}

// The critical path of a project is the longest chain of tasks.
func ExampleClosure() {
	const start, walls, wiring, done = 0, 1, 2, 3
	days := maxplus.New[int32](4, 4)
	days.Set(start, walls, 10)
	days.Set(start, wiring, 3)
	days.Set(walls, wiring, 2)
	days.Set(walls, done, 4)
	days.Set(wiring, done, 5)
	longest, err := maxplus.Closure(days)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(longest.At(start, done))
	fmt.Println(maxplus.LongestPath(days, longest, start, done))

	days.Set(done, start, -15) // a deadline: done at most 15 days after the start
	_, err = maxplus.Closure(days)
	fmt.Println(err)
	// Output:
	// 17
	// [0 1 2 3] <nil>
	// maxplus: positive cycle of weight 2: 0 → 1 → 2 → 3 → 0
}
