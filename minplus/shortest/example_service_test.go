package shortest_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tropical/tropical/minplus/shortest"
	"github.com/tropical/tropical/minplus/wide"
)

// must stands in for a real program's handling of errors.
func must[V any](value V, err error) V {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// A routing service answers from one graph while it prepares the next, with new travel
// times, and then swaps them.
func ExampleGraph_Reweight() {
	ctx := context.Background()
	roads := []wide.Entry[int32]{
		{Row: 0, Col: 1, Value: 60}, {Row: 1, Col: 3, Value: 60}, // the bridge
		{Row: 0, Col: 2, Value: 90}, {Row: 2, Col: 3, Value: 90}, // the long way round
	}
	first := must(shortest.Prepare(ctx, must(wide.NewSparse(4, 4, slices.Values(roads))), shortest.Options{}))
	if err := first.Factor(ctx); err != nil {
		log.Fatal(err)
	}
	var current atomic.Pointer[shortest.Graph[int32]]
	current.Store(first)
	fmt.Println(current.Load().Path(ctx, 0, 3))

	var clients sync.WaitGroup
	for range 4 {
		clients.Go(func() {
			// Each answer comes wholly from the old graph or wholly from the new one.
			if seconds := must(current.Load().Distance(ctx, 0, 3)); seconds != 120 && seconds != 180 {
				fmt.Println("impossible:", seconds)
			}
		})
	}

	roads[1].Value = wide.Inf[int32]() // the bridge closes
	next := must(current.Load().Reweight(ctx, must(wide.NewSparse(4, 4, slices.Values(roads)))))
	if err := next.Factor(ctx); err != nil { // which adds the labels before any client needs them
		log.Fatal(err)
	}
	current.Store(next)

	clients.Wait()
	fmt.Println(current.Load().Path(ctx, 0, 3))
	// Output:
	// [0 1 3] 120 <nil>
	// [0 2 3] 180 <nil>
}

// Traffic assignment by the method of successive averages. Each iteration loads all the
// demand onto the quickest routes, averages the flows, and updates the travel times.
func ExampleRoute() {
	ctx := context.Background()
	// Vertices 0 and 1 are zones. Two parallel roads lead from junction 2 to junction 3.
	links := []wide.Entry[float64]{{Row: 0, Col: 2}, {Row: 2, Col: 3}, {Row: 2, Col: 3}, {Row: 3, Col: 1}}
	freeMinutes := []float64{1, 10, 14, 1}
	capacity := []float64{9000, 1000, 1500, 9000}
	kilometres := []float64{0.5, 12, 9, 0.5}
	trips := must(wide.FromSlice(1, 1, []float64{2400}))

	flows := make([]float64, len(links))
	var g *shortest.Graph[float64]
	for iteration := 1.0; iteration <= 4; iteration++ {
		for k := range links {
			links[k].Value = freeMinutes[k] * (1 + 0.15*math.Pow(flows[k]/capacity[k], 4))
		}
		times := must(wide.NewSparse(4, 4, slices.Values(links)))
		if g == nil {
			g = must(shortest.Prepare(ctx, times, shortest.Options{NoThrough: []int{0, 1}}))
		} else {
			g = must(g.Reweight(ctx, times))
		}
		result := must(shortest.Route(ctx, g, shortest.RouteRequest[float64, float64]{
			Sources: []int{0}, Targets: []int{1}, Arcs: links, Second: kilometres, Demand: trips,
		}))
		for k, flow := range result.Flows {
			flows[k] += (flow - flows[k]) / iteration
		}
		fmt.Printf("quickest: %.1f min, %.0f km; flows %.0f\n", result.Distances.At(0, 0), result.Second.At(0, 0), flows)
	}
	// Output:
	// quickest: 12.0 min, 13 km; flows [2400 2400 0 2400]
	// quickest: 16.0 min, 10 km; flows [2400 1200 1200 2400]
	// quickest: 15.1 min, 13 km; flows [2400 1600 800 2400]
	// quickest: 16.2 min, 10 km; flows [2400 1200 1200 2400]
}

func ExampleGraph_Trees() {
	fmt.Println(town().Trees(context.Background(), []int{0, 4}))
	// Output: [[-1 0 1 2 -1] [3 0 1 4 -1]] <nil>
}

func ExampleGraph_Pairs() {
	fmt.Println(town().Pairs(context.Background(), []int{0, 4, 0}, []int{3, 2, 4}))
	// Output: [4 7.5 +Inf] <nil>
}
