package shortest

import (
	"fmt"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/internal/algebra"
)

// Options configures a [Graph]. The zero value chooses for speed.
//
// Order and NoThrough each hold a []int, or nil; [Prepare] refuses any other type. They are
// declared as any because a slice field would break programs that compare Options with ==.
type Options struct {
	// Threads is the most goroutines for one call; 0 means GOMAXPROCS.
	Threads int
	// Order lists every vertex once, in the order in which to eliminate them. It may
	// come from [Graph.Order], or from a nested dissection by another program. Without
	// it, the graph finds its own order.
	Order any
	// NoThrough lists vertices at which a path may start or end, but through which it
	// may not pass, such as the zone centroids of a traffic model.
	NoThrough any
}

// settings is what a graph keeps of its Options.
type settings struct {
	threads int
	order   []int // nil if none was given
	split   split
}

func (o Options) check(vertices int) (s settings, err error) {
	order, err := vertexList("Order", o.Order, vertices)
	if err == nil && order != nil {
		err = checkPermutation(order, vertices)
	}
	if err != nil {
		return s, err
	}
	noThrough, err := vertexList("NoThrough", o.NoThrough, vertices)
	if err != nil {
		return s, err
	}
	if most := math.MaxInt32 - 1 - len(noThrough); vertices > most {
		return s, fmt.Errorf("%w: a graph of %d vertices; the most is %d", algebra.ErrShape, vertices, most)
	}
	return settings{o.Threads, slices.Clone(order), newSplit(vertices, noThrough)}, nil
}

func vertexList(field string, value any, vertices int) ([]int, error) {
	list, ok := value.([]int)
	if !ok && value != nil {
		return nil, fmt.Errorf("minplus: Options.%s must be a []int, not %T", field, value)
	}
	if err := checkVertices("vertex", vertices, list...); err != nil {
		return nil, fmt.Errorf("%w, in Options.%s", err, field)
	}
	return list, nil
}

// checkPermutation takes a list of vertices that are in range.
func checkPermutation(order []int, vertices int) error {
	const problem = "Options.Order is not a permutation of the vertices"
	if len(order) != vertices {
		return fmt.Errorf("%w: %s: it lists %d, and the graph has %d", algebra.ErrShape, problem, len(order), vertices)
	}
	listed := make([]bool, vertices)
	for _, v := range order {
		if listed[v] {
			return fmt.Errorf("%w: %s: it lists vertex %d twice", algebra.ErrShape, problem, v)
		}
		listed[v] = true
	}
	return nil
}
