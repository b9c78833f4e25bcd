package shortest

import (
	"context"
	"slices"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/wide"
)

// split keeps paths from passing through the vertices of Options.NoThrough. Each is split
// in two: the vertex keeps the arcs that leave it, and a new vertex, its sink, gets those
// that enter it. An arc of weight 0 leads from the vertex to its sink, so that it is still
// at distance 0 from itself. Targets are replaced by their sinks on the way in and put
// back on the way out, and no algorithm needs to know more.
type split struct {
	vertices int   // before the split; the sinks are numbered from here
	ends     []int // by vertex: its sink, or else itself; nil if there are no sinks
	owners   []int // the vertex of each sink
}

func newSplit(vertices int, noThrough []int) split {
	s := split{vertices: vertices}
	if len(noThrough) > 0 {
		s.ends = ints.UpTo[int](vertices)
	}
	for _, v := range noThrough {
		if s.ends[v] == v {
			s.ends[v] = vertices + len(s.owners)
			s.owners = append(s.owners, v)
		}
	}
	return s
}

// end returns where a path to the caller's vertex v ends.
func (s *split) end(v int) int { return selection(s.ends).at(v) }

// original is the inverse of end.
func (s *split) original(v int) int {
	if v < s.vertices {
		return v
	}
	return s.owners[v-s.vertices]
}

// targets applies end to a list.
func (s *split) targets(list []int) selection {
	if list == nil {
		return s.ends
	}
	ends := make(selection, len(list))
	for j, v := range list {
		ends[j] = s.end(v)
	}
	return ends
}

// order extends an order of the caller's vertices, with each sink just before its vertex.
func (s *split) order(original []int) (extended []int) {
	for _, v := range original {
		if s.end(v) != v {
			extended = append(extended, s.end(v))
		}
		extended = append(extended, v)
	}
	return extended
}

func splitMatrix[T wide.Element](ctx context.Context, a *wide.Sparse[T], s split) (*wide.Sparse[T], error) {
	if s.ends == nil {
		return a, nil
	}
	// The split would turn a negative cycle into a negative distance from a vertex to itself.
	if slices.ContainsFunc(a.Raw().Value, func(w T) bool { return w < 0 }) {
		if _, err := findPotentials(ctx, a.Raw()); err != nil {
			return nil, err
		}
	}
	n := s.vertices + len(s.owners)
	return wide.NewSparse(n, n, func(yield func(wide.Entry[T]) bool) {
		for arc := range a.All() {
			if arc.Col = s.end(arc.Col); !yield(arc) {
				return
			}
		}
		for _, v := range s.owners {
			if !yield(wide.Entry[T]{Row: v, Col: s.end(v)}) {
				return
			}
		}
	})
}
