package cycles

import (
	"context"
	"math"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/raw"
)

// components lists the strongly connected components of a graph: the largest sets of
// vertices that can all reach each other. They are numbered so that an arc between
// two components leads to the one with the lower number.
type components struct {
	count int
	of    []uint32 // the component of each vertex
	// order lists the vertices in reverse postorder of a depth-first search. An arc
	// points backwards in it only if the arc lies on a cycle.
	order []uint32
}

// componentsBytes is what Graph.components allocates for each vertex: four indices and a visit.
const componentsBytes = 4*4 + 12

// components runs Tarjan's algorithm, with a stack of its own in place of recursion.
func (g *Graph[T]) components(ctx context.Context) (components, error) {
	const unseen, assigned = 0, math.MaxUint32
	type visit struct{ vertex, index, nextArc uint32 }
	parts := components{of: make([]uint32, g.N), order: make([]uint32, g.N)}
	// Vertices get indices from 1 as they are seen. Until v is assigned to a component,
	// low[v] is the least index of an unassigned vertex that v is known to reach.
	low := make([]uint32, g.N)
	path, unassigned := make([]visit, 0, g.N), make([]uint32, 0, g.N)
	seen, unfinished := uint32(0), g.N
	enter := func(v uint32) {
		seen++
		low[v] = seen
		path = append(path, visit{vertex: v, index: seen})
		unassigned = append(unassigned, v)
	}
	for root := range uint32(g.N) {
		if low[root] == unseen {
			enter(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			u, k := top.vertex, int(top.nextArc)
			heads, weights := g.row(u)
			if int(seen) == g.N && low[u] == 1 {
				k = len(heads) // no arc can lead to a new vertex, or to a lower index
			}
			least := low[u]
			for ; k < len(heads); k++ {
				if weights[k] == raw.InfOf[T]() {
					continue
				}
				if low[heads[k]] == unseen {
					break
				}
				least = min(least, low[heads[k]])
			}
			low[u] = least
			if k < len(heads) {
				top.nextArc = uint32(k) // on the way back, this arc passes on its head's low
				enter(heads[k])
				continue
			}
			if least == top.index {
				// u was the first of its component to be seen.
				for low[u] != assigned {
					v := unassigned[len(unassigned)-1]
					unassigned = unassigned[:len(unassigned)-1]
					low[v], parts.of[v] = assigned, uint32(parts.count)
				}
				parts.count++
			}
			unfinished--
			parts.order[unfinished], path = u, path[:len(path)-1]
			if err := checkNowAndThen(ctx, unfinished); err != nil {
				return parts, err
			}
		}
	}
	return parts, nil
}

// checkNowAndThen returns the context's error, but looks only at every 64th step.
func checkNowAndThen(ctx context.Context, step int) error {
	if step%64 != 0 {
		return nil
	}
	return ctx.Err()
}

// members sorts the vertices by component. Component c consists of
// vertices[start[c]:start[c+1]], in ascending order, and v is its number[v]-th vertex.
func (c components) members() (vertices, start, number []uint32) {
	vertices, start, number = make([]uint32, len(c.of)), make([]uint32, c.count+1), make([]uint32, len(c.of))
	for v, part := range c.of {
		number[v] = start[part+1]
		start[part+1]++
	}
	for part := range c.count {
		start[part+1] += start[part]
	}
	for v, part := range c.of {
		vertices[start[part]+number[v]] = uint32(v)
	}
	return vertices, start, number
}

// selection describes the cycles that can be made from some selected arcs of a graph.
type selection struct {
	arcs   []Arc    // those that lie on such a cycle
	cycles [][]Arc  // one cycle in each strongly connected component of those arcs
	order  []uint32 // the vertices, with all other selected arcs pointing forwards
}

// selectionBytes is what Graph.cyclesAmong allocates for each vertex, apart from the
// subgraph's arcs.
const selectionBytes = componentsBytes + 64

// cyclesAmong selects the arcs that keep accepts, and finds the cycles that they form.
func (g *Graph[T]) cyclesAmong(ctx context.Context, keep func(a Arc, head uint32) bool) (selection, error) {
	all := ints.UpTo[uint32](g.N)
	sub, err := g.subgraph(ctx, all, all, keep)
	if err != nil {
		return selection{}, err
	}
	parts, err := sub.components(ctx)
	if err != nil {
		return selection{}, err
	}
	found := selection{arcs: sub.origins[:0], order: parts.order}
	in := make([]Arc, g.N) // for a vertex on a cycle, an arc into it from its own component
	for k, a := range sub.origins {
		if v := sub.heads[k]; parts.of[v] == parts.of[a.Tail] {
			found.arcs, in[v] = append(found.arcs, a), a
		}
	}
	// Going backwards within a component, we must come to some vertex for a second time.
	hasCycle, visited := make([]bool, parts.count), make([]bool, g.N)
	for _, a := range found.arcs {
		if v := a.Tail; !hasCycle[parts.of[v]] {
			for ; !visited[v]; v = in[v].Tail {
				visited[v] = true
			}
			hasCycle[parts.of[v]] = true
			found.cycles = append(found.cycles, cycleThrough(v, func(v uint32) Arc { return in[v] }))
		}
	}
	return found, nil
}
