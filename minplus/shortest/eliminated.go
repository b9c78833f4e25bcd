package shortest

import (
	"context"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/elimination"
	"github.com/tropical/tropical/minplus/shortest/internal/ordering"
	"github.com/tropical/tropical/minplus/wide"
)

func (net *network[T, L]) eliminate(ctx context.Context, be *cpu.Backend, tree *ordering.Tree, lanes laneChoice) (solved[T], error) {
	switch float := element.IsFloat[T](); {
	case float && lanes.bytes == 4:
		return eliminateAs[float32](ctx, net, be, tree, lanes.reduced)
	case !float && lanes.bytes == 4:
		return eliminateAs[int32](ctx, net, be, tree, lanes.reduced)
	}
	return eliminateAs[L](ctx, net, be, tree, lanes.reduced)
}

func eliminateAs[W, T wide.Element, L length](ctx context.Context, net *network[T, L], be *cpu.Backend, tree *ordering.Tree, reduced bool) (solved[T], error) {
	factors, err := elimination.Factor(ctx, be, arcsAs[W](net, reduced), tree)
	if err != nil {
		return nil, err
	}
	var potential []L
	if reduced {
		potential = net.potential
	}
	return func(targets selection) method[T] {
		selected := factors.Select(targets)
		return method[T]{
			batch:       simd.BundleLanes[W](),
			workerBytes: factors.SolverBytes(selected),
			newWorker: func() worker[T] {
				return &passes[T, W, L]{solver: factors.Solver(selected), targets: targets, potential: potential}
			},
		}
	}, nil
}

// passes is the worker for a graph that was eliminated with weights of type W.
type passes[T, W wide.Element, L length] struct {
	solver    *elimination.Solver[W]
	targets   selection
	potential []L // nil unless the weights were reduced
	tile      []W
}

func (p *passes[T, W, L]) release() { p.solver.Release() }

func (p *passes[T, W, L]) fill(ctx context.Context, dst raw.MatrixOf[T], sources []int) error {
	if err := p.solver.Solve(ctx, sources); err != nil {
		return err
	}
	if same, ok := any(dst).(raw.MatrixOf[W]); ok && p.potential == nil {
		p.solver.Read(same, 0)
		return nil
	}
	const tileCols = 512
	if p.tile == nil {
		p.tile = make([]W, tileCols*simd.BundleLanes[W]())
	}
	// After an overflow only the rows above it go on, for they may hold an earlier one.
	var firstOverflow error
	for first := 0; first < dst.Cols; first += tileCols {
		cols := min(tileCols, dst.Cols-first)
		tile := raw.MatrixOf[W]{Rows: len(sources), Cols: cols, Stride: cols, Data: p.tile}
		p.solver.Read(tile, first)
		for i, source := range sources {
			if err := p.convert(dst.Row(i)[first:], tile.Row(i), source, first); err != nil {
				firstOverflow, sources = err, sources[:i]
				break
			}
		}
	}
	return firstOverflow
}

// convert gives the true distances from a source to the targets from first on.
// Along a path, all the potentials cancel but those of its ends.
func (p *passes[T, W, L]) convert(dst []T, found []W, source, first int) error {
	unreached, inf := raw.InfOf[W](), raw.InfOf[T]()
	for j, w := range found {
		if w == unreached {
			dst[j] = inf
			continue
		}
		d := L(w)
		if p.potential != nil {
			d += p.potential[p.targets.at(first+j)] - p.potential[source]
		}
		value, ok := narrow(d, inf)
		if !ok {
			return overflow[T](source, p.targets.at(first+j), d)
		}
		dst[j] = value
	}
	return nil
}
