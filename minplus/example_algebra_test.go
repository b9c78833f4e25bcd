package minplus_test

import (
	"fmt"
	"log"

	"github.com/tropical/tropical/minplus"
)

// The quickest route between two places, along one-way streets.
func ExampleClosure_routes() {
	const harbour, market, station, airport = 0, 1, 2, 3
	names := []string{"harbour", "market", "station", "airport"}
	minutes := minplus.New(4, 4)
	minutes.Set(harbour, market, 7)
	minutes.Set(harbour, airport, 40)
	minutes.Set(market, station, 5)
	minutes.Set(station, airport, 18)
	minutes.Set(airport, harbour, 35)

	dist, err := minplus.Closure(minutes)
	if err != nil {
		log.Fatal(err)
	}
	route, err := minplus.ShortestPath(minutes, dist, harbour, airport)
	if err != nil {
		log.Fatal(err)
	}
	for _, place := range route {
		fmt.Printf("%2d min  %s\n", dist.At(harbour, place), names[place])
	}
	// Output:
	//  0 min  harbour
	//  7 min  market
	// 12 min  station
	// 30 min  airport
}

// The eigenvalue is the least mean weight of a cycle. For timetables, use package eventgraph.
func ExampleEigen() {
	const none = minplus.Inf
	a, err := minplus.FromSlice(3, 3, []int16{
		9, 1, none,
		none, 9, 2,
		4, none, 9,
	})
	if err != nil {
		log.Fatal(err)
	}
	e, err := minplus.Eigen(a)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the cycle %v has mean weight %d/%d\n", e.Cycle, e.Num, e.Den)
	fmt.Printf("the eigenvector is %v/%d\n", e.Vector, e.Den)
	// Output:
	// the cycle [0 1 2] has mean weight 7/3
	// the eigenvector is [0 4 5]/3
}

func ExampleResiduate() {
	a, err := minplus.FromSlice(2, 2, []int16{
		1, 4,
		3, 2,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(minplus.Residuate(a, []int16{5, 6}))
	fmt.Println(minplus.Residuate(a, []int16{5, 9}))
	// Output:
	// [4 4] true <nil>
	// [6 7] false <nil>
}
