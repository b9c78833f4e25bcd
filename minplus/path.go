package minplus

import (
	"fmt"
	"slices"
)

// ShortestPath returns the vertices of a shortest path in a, both ends
// included, given dist, the [Closure] of a. Of all shortest paths it picks one
// with the fewest arcs. The path from a vertex to itself is that vertex alone.
// If there is no path, the result is nil and there is no error.
//
// It takes time n + k², where k vertices lie on shortest paths between the two.
func ShortestPath(a, dist *Matrix, from, to int) ([]int, error) {
	if err := checkSquare(a); err != nil {
		return nil, err
	}
	n := a.raw.Rows
	if !a.sameShape(dist) {
		return nil, fmt.Errorf("%w: %d×%d distances for a %d×%d matrix", ErrShape, dist.raw.Rows, dist.raw.Cols, n, n)
	}
	for _, v := range [...]int{from, to} {
		if v < 0 || v >= n {
			return nil, fmt.Errorf("%w: vertex %d is outside a %d×%d matrix", ErrShape, v, n, n)
		}
	}
	if dist.At(from, to) == Inf {
		return nil, nil
	}
	path := tightPath(a, dist, from, to)
	if path == nil {
		return nil, fmt.Errorf("minplus: the distances are not the closure of the matrix: they trace no path of weight %d from %d to %d", dist.At(from, to), from, to)
	}
	return path, nil
}

// tightPath searches breadth first along the arcs that lose nothing. A greedy
// walk along them could go round a cycle of weight 0 for ever.
func tightPath(a, dist *Matrix, from, to int) []int {
	reach := dist.Row(from)
	if reach[from] != 0 {
		return nil
	}
	var unseen []int
	for v, d := range reach {
		if v != from && sumsTo(d, dist.At(v, to), reach[to]) {
			unseen = append(unseen, v)
		}
	}
	type step struct{ vertex, before int }
	steps := []step{{from, -1}}
	for k := 0; k < len(steps); k++ {
		u := steps[k].vertex
		if u == to {
			var path []int
			for at := k; at >= 0; at = steps[at].before {
				path = append(path, steps[at].vertex)
			}
			slices.Reverse(path)
			return path
		}
		arcs, rest := a.Row(u), unseen[:0]
		for _, v := range unseen {
			if sumsTo(reach[u], arcs[v], reach[v]) {
				steps = append(steps, step{v, k})
			} else {
				rest = append(rest, v)
			}
		}
		unseen = rest
	}
	return nil
}

// sumsTo reports whether x and y are finite and add up to sum.
func sumsTo(x, y, sum int16) bool {
	return x != Inf && y != Inf && int(x)+int(y) == int(sum)
}
