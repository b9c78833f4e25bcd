package cycles

import (
	"context"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus/raw"
)

// Tree returns the parents in a tree of shortest paths from source, with −1 at the
// source and where there is no path.
func Tree[T raw.Element](ctx context.Context, g Graph[T], source int) (parent []int, err error) {
	d, negative, err := From(ctx, g, source)
	if negative != nil {
		return nil, fmt.Errorf("minplus: no shortest paths: the cycle %v is negative", negative.Vertices)
	}
	if err != nil {
		return nil, err
	}
	parent = slices.Repeat([]int{-1}, g.N)
	for _, a := range d.Tree() {
		head, _, _ := g.arc(a)
		parent[head] = int(a.Tail)
	}
	return parent, nil
}
