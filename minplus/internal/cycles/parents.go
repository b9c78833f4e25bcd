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
	for queue := []uint32{uint32(source)}; len(queue) > 0; queue = queue[1:] {
		for a, v := range g.arcsFrom(queue[0]) {
			if parent[v] < 0 && int(v) != source && d.Tight(int(a.Tail), int(a.Position)) {
				parent[v] = int(a.Tail)
				queue = append(queue, v)
			}
		}
	}
	return parent, nil
}
