package algebra

import (
	"cmp"
	"context"
	"fmt"

	"github.com/tropical/tropical/minplus/internal/bfs"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// ShortestPath returns the vertices of a shortest path in a, given its closure, or
// nil if there is none.
func ShortestPath[T raw.Element](a, dist raw.MatrixOf[T], from, to int) ([]int, error) {
	if err := checkPathQuery(a, dist, from, to); err != nil {
		return nil, err
	}
	n, inf := a.Rows, raw.InfOf[T]()
	reach := dist.Row(from)
	if reach[to] == inf {
		return nil, nil
	}
	// unseen lists the vertices that may still join the tree. With exact distances, only
	// those on shortest paths to the goal matter.
	unseen := make([]uint32, 0, 16)
	for v, d := range reach {
		onward := dist.Data[v*dist.Stride+to]
		if element.IsFloat[T]() || d+onward == reach[to] && sumsTo(d, onward, reach[to]) {
			unseen = append(unseen, uint32(v))
		}
	}
	s := newTightSearch[T](n, len(unseen), boundOn(dist))
	heads, weights := make([]uint32, len(unseen)), make([]T, len(unseen))
	arcsToUnseen := func(u int) ([]uint32, []T) {
		row, place, rest, count := a.Row(u), s.Place, unseen[:0], 0
		for _, v := range unseen {
			if place[v] != 0 {
				continue
			}
			rest = append(rest, v)
			if row[v] != inf {
				heads[count], weights[count] = v, row[v]
				count++
			}
		}
		unseen = rest
		return heads[:count], weights[:count]
	}
	if !s.run(arcsToUnseen, reach, from, to, n) {
		return nil, notTheClosure(dist, from, to)
	}
	return s.Path(to), nil
}

// BottleneckPath returns the vertices of a path whose heaviest arc is as light as
// possible, given the (min,max) closure of a, or nil if there is none. The closure gives
// the weight of that arc, and any path along arcs that are no heavier will do.
func BottleneckPath[T raw.Element](a, closure raw.MatrixOf[T], from, to int) ([]int, error) {
	if err := checkPathQuery(a, closure, from, to); err != nil {
		return nil, err
	}
	limit := closure.Row(from)[to]
	switch {
	case from == to:
		return []int{from}, nil
	case limit == raw.InfOf[T]():
		return nil, nil
	}
	tree := bfs.New(a.Rows, a.Rows)
	tree.Search(from, to, func(u int) bool {
		for v, w := range a.Row(u) {
			if w <= limit && tree.Place[v] == 0 {
				tree.Join(u, v, v)
			}
		}
		return true
	})
	path := tree.Path(to)
	for k := 1; k < len(path); k++ {
		if a.Row(path[k-1])[path[k]] == limit {
			return path, nil
		}
	}
	return nil, notTheClosure(closure, from, to) // there is no such path, or a better one
}

// Trees returns the trees of shortest paths from all n vertices of a, one after
// another, given its closure. It takes time n·m at most, where m arcs are
// themselves shortest paths.
func Trees[T raw.Element](ctx context.Context, a, dist raw.MatrixOf[T]) ([]uint32, error) {
	if err := checkClosure(a, dist); err != nil {
		return nil, err
	}
	n, bound := a.Rows, boundOn(dist)
	useful, err := usefulArcs(ctx, a, dist, bound)
	if err != nil {
		return nil, err
	}
	if err := memory.Check(bytesOf[int32](n, n)); err != nil {
		return nil, fmt.Errorf("minplus: the routes between %d vertices: %w", n, err)
	}
	trees := make([]uint32, n*n)
	searches := make([]*tightSearch[T], parallel.Limit())
	err = parallel.Each(ctx, len(searches), n, func(worker, root int) error {
		if searches[worker] == nil {
			searches[worker] = new(newTightSearch[T](n, n, bound))
		}
		return searches[worker].fillTree(trees[root*n:][:n], useful.Row, dist, root)
	})
	return trees, err
}

// fillTree fills an empty tree with every vertex that has a finite distance from the root.
func (s *tightSearch[T]) fillTree(tree Tree, arcs arcList[T], dist raw.MatrixOf[T], root int) error {
	reach, count := dist.Row(root), 0
	for _, d := range reach {
		if d != raw.InfOf[T]() {
			count++
		}
	}
	if s.run(arcs, reach, root, bfs.NoGoal, count) {
		tree.store(&s.Tree)
		return nil
	}
	for v, d := range reach {
		if reach[root] == 0 && d != raw.InfOf[T]() && !s.Has(v) {
			return notTheClosure(dist, root, v)
		}
	}
	return notTheClosure(dist, root, root)
}

// usefulArcs returns the arcs that may be shortest paths themselves. No shortest
// path uses any other.
func usefulArcs[T raw.Element](ctx context.Context, a, dist raw.MatrixOf[T], bound roundingBound) (raw.SparseOf[T], error) {
	useful, err := NewSparse[T](a.Rows, a.Cols, func(yield func(entry[T]) bool) {
		for u := 0; u < a.Rows && ctx.Err() == nil; u++ {
			direct := dist.Row(u)
			for v, w := range a.Row(u) {
				near := element.IsFloat[T]() && float64(w)-float64(direct[v]) <= bound.at(float64(w))
				if (w == direct[v] || near) && w != raw.InfOf[T]() && !yield(entry[T]{u, v, w}) {
					return
				}
			}
		}
	})
	if ctx.Err() != nil {
		return useful, ctx.Err()
	}
	return useful, err
}

func checkPathQuery[T raw.Element](a, dist raw.MatrixOf[T], from, to int) error {
	return cmp.Or(checkClosure(a, dist), CheckVertex("vertex", from, a.Rows), CheckVertex("vertex", to, a.Rows))
}

func checkClosure[T raw.Element](a, dist raw.MatrixOf[T]) error {
	if err := CheckSquare(a.Rows, a.Cols); err != nil {
		return err
	}
	if !sameShape(a, dist) {
		return fmt.Errorf("%w: %d×%d distances for a %d×%d matrix", ErrShape, dist.Rows, dist.Cols, a.Rows, a.Cols)
	}
	if !element.IsFloat[T]() {
		return nil
	}
	return cmp.Or(CheckValues(a, "a"), CheckValues(dist, "dist"))
}

func notTheClosure[T raw.Element](dist raw.MatrixOf[T], from, to int) error {
	return &pathError[T]{from, to, dist.Row(from)[to]}
}

// pathError says that a distance is the weight of no path.
type pathError[T raw.Element] struct {
	from, to int
	weight   T
}

func (e *pathError[T]) Error() string {
	return fmt.Sprintf("minplus: the distances are not the closure of the matrix: they trace no path of weight %v from %d to %d", e.weight, e.from, e.to)
}
