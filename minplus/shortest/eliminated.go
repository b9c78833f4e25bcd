package shortest

import (
	"context"
	"errors"
	"sync"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/elimination"
	"github.com/tropical/tropical/minplus/wide"
)

// factorisation is an eliminated graph, whatever its W and L.
type factorisation[T wide.Element] interface {
	analysis() *elimination.Analysis
	Costs(labelled bool) elimination.Costs
	HasLabels() bool
	LabelBytes() float64
	withLabels(ctx context.Context, threads int) (factorisation[T], error)

	distance(from, to int) (T, error)
	path(ctx context.Context, from, to int) ([]int, T, error)
	tabulating(ctx context.Context, threads int, how elimination.Method, targets selection) method[T]
	growingTrees(targets selection) (m treeMethod[T], ok bool)
}

// eliminated is a network that was eliminated with weights of type W.
type eliminated[T, W wide.Element, L length] struct {
	*elimination.Factors[W]
	net       *network[T, L]
	weights   []W // of the network's arcs
	potential []L // nil unless those are the reduced weights
}

// eliminate computes the factors in the type that lanes chooses. If that is only a try of
// 32 bits, and they prove too few, it starts again with 64.
func (net *network[T, L]) eliminate(ctx context.Context, be *cpu.Backend, a *elimination.Analysis, slots []uint32, lanes laneChoice) (factorisation[T], error) {
	switch float := element.IsFloat[T](); {
	case float && lanes.bytes == 4:
		return eliminateAs[float32](ctx, net, be, a, slots, lanes.reduced)
	case !float && (lanes.bytes == 4 || lanes.tryNarrow):
		e, err := eliminateAs[int32](ctx, net, be, a, slots, lanes.reduced)
		if err == nil && lanes.tryNarrow {
			err = e.CheckRange(ctx)
		}
		if !errors.Is(err, raw.ErrOverflow) {
			return e, err
		}
	}
	return eliminateAs[L](ctx, net, be, a, slots, lanes.reduced)
}

func eliminateAs[W, T wide.Element, L length](ctx context.Context, net *network[T, L], be *cpu.Backend, a *elimination.Analysis, slots []uint32, reduced bool) (e *eliminated[T, W, L], err error) {
	e = &eliminated[T, W, L]{net: net, weights: weightsAs[W](net, reduced)}
	if reduced {
		e.potential = net.potential
	}
	e.Factors, err = elimination.Factor(ctx, be, a, slots, e.weights)
	return e, err
}

func patternOf[T wide.Element](arcs raw.SparseOf[T]) elimination.Pattern {
	return elimination.Pattern{Start: arcs.Start, Heads: arcs.Col}
}

func (e *eliminated[T, W, L]) analysis() *elimination.Analysis { return e.Analysis }

func (e *eliminated[T, W, L]) withLabels(ctx context.Context, threads int) (_ factorisation[T], err error) {
	labelled := *e
	labelled.Factors, err = e.WithLabels(ctx, threads)
	return &labelled, err
}

func (e *eliminated[T, W, L]) distance(from, to int) (T, error) {
	q := e.Query()
	defer q.Release()
	return e.convertOne(q.Distance(from, to), from, to)
}

// convertOne is convert for a single distance.
func (e *eliminated[T, W, L]) convertOne(found W, source, target int) (T, error) {
	var d [1]T
	err := e.convert(d[:], []W{found}, source, selection{target}, 0)
	return d[0], err
}

// convert sets dst to the true distances from a source to the targets from index first on,
// given those that the elimination found. If it used reduced weights, all the potentials
// along a path have cancelled except those of its ends.
func (e *eliminated[T, W, L]) convert(dst []T, found []W, source int, targets selection, first int) error {
	unreached, inf := raw.InfOf[W](), raw.InfOf[T]()
	for j, w := range found {
		if w == unreached {
			dst[j] = inf
			continue
		}
		d := L(w)
		if e.potential != nil {
			d += e.potential[targets.at(first+j)] - e.potential[source]
		}
		value, ok := narrow(d, inf)
		if !ok {
			return e.net.overflow(source, targets.at(first+j), d)
		}
		dst[j] = value
	}
	return nil
}

// tabulating returns a method for a table. The first worker prepares the targets.
func (e *eliminated[T, W, L]) tabulating(ctx context.Context, threads int, how elimination.Method, targets selection) method[T] {
	table := sync.OnceValues(func() (*elimination.Table[W], error) { return e.Table(ctx, threads, how, targets) })
	m := method[T]{batch: simd.BundleLanes[W]()}
	m.sharedBytes, m.workerBytes = e.TableBytes(how, targets.count(len(e.Rank)))
	if how == elimination.Separators {
		m.arrange = e.ByRank
		m.workerBytes += float64(m.batch) * float64(len(targets)) * float64(element.Size[T]())
	}
	m.newWorker = func() (worker[T], error) {
		t, err := table()
		if err != nil {
			return nil, err
		}
		return &tableWorker[T, W, L]{eliminated: e, solver: t.Solver(), targets: targets}, nil
	}
	return m
}

// tableWorker is the worker for a table in an eliminated graph.
type tableWorker[T, W wide.Element, L length] struct {
	*eliminated[T, W, L]
	solver  *elimination.Solver[W]
	targets selection
	tile    []W
}

func (w *tableWorker[T, W, L]) release() { w.solver.Release() }

func (w *tableWorker[T, W, L]) fill(ctx context.Context, dst raw.MatrixOf[T], sources []int) error {
	if err := w.solver.Solve(ctx, sources); err != nil {
		return err
	}
	if same, ok := any(dst).(raw.MatrixOf[W]); ok && w.potential == nil {
		w.solver.Read(same, 0)
		return nil
	}
	const tileCols = 512
	if w.tile == nil {
		w.tile = make([]W, min(tileCols, dst.Cols)*simd.BundleLanes[W]())
	}
	// After an overflow, only the rows above it are converted, in case they hold an earlier one.
	var firstOverflow error
	for first := 0; first < dst.Cols; first += tileCols {
		cols := min(tileCols, dst.Cols-first)
		tile := raw.MatrixOf[W]{Rows: len(sources), Cols: cols, Stride: cols, Data: w.tile}
		w.solver.Read(tile, first)
		for i, source := range sources {
			if err := w.convert(dst.Row(i)[first:], tile.Row(i), source, w.targets, first); err != nil {
				firstOverflow, sources = err, sources[:i]
				break
			}
		}
	}
	return firstOverflow
}
