package checkpoint_test

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/checkpoint"
	"github.com/tropical/tropical/minplus/sweep"
)

// Two shards, which could as well be two machines, and then the result.
func Example() {
	dir := must(os.MkdirTemp("", "ring"))
	defer os.RemoveAll(dir)
	const n = 200
	var arcs []minplus.Entry
	for i := range n {
		arcs = append(arcs, minplus.Entry{Row: i, Col: (i + 1) % n, Value: 3})
	}
	ring := must(minplus.NewFactored(must(minplus.NewSparse(n, n, slices.Values(arcs)))))
	problem := checkpoint.Identify("a ring", ring, nil)
	ctx := context.Background()
	build := func() (*minplus.Factored, error) { return ring, nil }

	for index := range 2 {
		store := must(checkpoint.Open(dir, problem))
		if err := store.Run(ctx, checkpoint.Shard{Index: index, Count: 2}, sweep.Options{}, build); err != nil {
			panic(err)
		}
		fmt.Println(store.Done(checkpoint.Shard{}))
	}

	result := must(must(checkpoint.Open(dir, problem)).Result(0))
	fmt.Println(result.N0, result.A, result.B)
	// Output:
	// 2 4
	// 4 4
	// 1 200 600
}
