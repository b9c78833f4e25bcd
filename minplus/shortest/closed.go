package shortest

import (
	"context"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/wide"
)

// computeClosure gives all the distances at once, as a dense matrix.
func (g *Graph[T]) computeClosure(ctx context.Context, be *cpu.Backend) (*wide.Matrix[T], error) {
	a, err := g.matrix.Dense()
	if err != nil {
		return nil, err
	}
	return a, wide.ClosureInto(ctx, cpu.Of[T](be), a, a)
}

func lookingUp[T wide.Element](closure *wide.Matrix[T], targets selection) method[T] {
	return method[T]{batch: 16, newWorker: func() (worker[T], error) { return lookup[T]{closure, targets}, nil }}
}

// lookup is the worker for a graph whose closure is known.
type lookup[T wide.Element] struct {
	closure *wide.Matrix[T]
	targets selection
}

func (lookup[T]) release() {}

func (l lookup[T]) fill(_ context.Context, dst raw.MatrixOf[T], sources []int) error {
	for i, source := range sources {
		row, all := dst.Row(i), l.closure.Row(source)
		for j := range row {
			row[j] = all[l.targets.at(j)]
		}
	}
	return nil
}
