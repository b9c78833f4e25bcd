package eventgraph_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tropical/tropical/minplus/eventgraph"
)

// shuttle has three trains on a line between two stations: two on their way out, in 50
// minutes, and one on its way back, in 40. A bus leaves the far station for a 25-minute
// round trip, and waits there for each train.
func shuttle() *eventgraph.Graph[int32] {
	const near, far, bus = 0, 1, 2
	g, err := eventgraph.New(eventgraph.MaxPlus, 3, []eventgraph.Arc[int32]{
		{From: near, To: far, Time: 50, Tokens: 2},
		{From: far, To: near, Time: 40, Tokens: 1},
		{From: far, To: bus, Time: 2, Tokens: 0},
		{From: bus, To: bus, Time: 25, Tokens: 1},
	})
	if err != nil {
		log.Fatal(err)
	}
	return g
}

func ExampleGraph_CycleRatio() {
	period, cycle, err := shuttle().CycleRatio(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("a train every", period.RatString(), "minutes, limited by arcs", cycle)
	// Output: a train every 30 minutes, limited by arcs [0 1]
}

func ExampleGraph_Analyze() {
	a, err := shuttle().Analyze(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("departures:", a.Start)
	fmt.Println("slack:", a.Slack)
	// Output:
	// departures: [10/1 0/1 2/1]
	// slack: [0/1 0/1 0/1 5/1]
}

func ExampleGraph_Simulate() {
	// The first bus leaves 12 minutes late, and catches up by 5 minutes a round.
	times, err := shuttle().Simulate(context.Background(), 4, [][]int32{{10, 0, 14}, {40, 30, 32}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(times)
	// Output: [[10 0 14] [40 30 39] [70 60 64] [100 90 92]]
}
