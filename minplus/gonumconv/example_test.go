package gonumconv_test

import (
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/mat"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/gonumconv"
)

// All shortest distances in a gonum graph, in tenths of a kilometre.
func Example() {
	g := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	g.SetWeightedEdge(g.NewWeightedEdge(simple.Node(10), simple.Node(20), 1.5))
	g.SetWeightedEdge(g.NewWeightedEdge(simple.Node(20), simple.Node(30), 2.2))

	a, ids, err := gonumconv.FromGraphScaled(g, 10)
	if err != nil {
		log.Fatal(err)
	}
	dist, err := minplus.Closure(a)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(ids)
	fmt.Println(mat.Formatted(gonumconv.AsMatrix(dist)))
	// Output:
	// [10 20 30]
	// ⎡   0    15    37⎤
	// ⎢+Inf     0    22⎥
	// ⎣+Inf  +Inf     0⎦
}
