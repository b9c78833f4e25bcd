package elimination

import (
	"context"
	"slices"

	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// This file computes rows of a table of distances, for a batch of 32 or 64 sources at once.
//
// A bundle is a short array that holds the distances to one vertex from all the sources of the
// batch. Each source has its own index in the array, called its lane. So following one arc for
// all the sources takes a few vector instructions. To lower one bundle to another is to keep the
// lesser of the two distances in each lane.
//
// In an eliminated graph, some shortest path between any two vertices goes only up the
// elimination tree and then only down. So two passes over the stored arcs find the distances:
//
//   - The pass up visits the sources and their ancestors, children before parents. Each vertex
//     lowers the bundles of its upper neighbours to its own bundle plus the arc up to them. A
//     bundle then holds the least weights of paths that go only up.
//   - A pass down visits some vertices and all their ancestors, parents before children. Each
//     vertex lowers its own bundle to those of its upper neighbours plus the arc down from them.
//     A bundle then holds true distances.
//
// A pass is a list of steps, one for each vertex that it visits. Only those vertices get a
// bundle. Bundles are numbered in two ranges:
//
//   - The first len(s.ranks) belong to the table, and are the same for every batch. They are for
//     the targets and, if the method passes down to the targets, for their ancestors.
//   - The rest are for the ancestors of the current sources, and are renumbered for each batch.

// Solver is one goroutine's memory for computing rows of a [Table].
type Solver[T raw.Element] struct {
	*Table[T]
	bundles  []T     // one after another, by number
	bundleOf []int32 // by rank: the number of its bundle, or unnumbered
	// valid is 1 for the bundles that the pass up has set, and 0 for the others. A step down
	// treats those others as all Inf, so bundles never need clearing between batches.
	valid []uint32

	// The ancestors of the current sources.
	fronts    []int32     // the fronts that hold them
	toSources pass        // the pass down through them
	stepsUp   []simd.Step // the pass up through them

	// Scratch.
	seen    []bool       // by front, for climb
	product simd.Pass[T] // for crossSeparators
	buf     []T          // for dotProducts
}

// Solver returns a solver for the table, to be given back with Release.
func (t *Table[T]) Solver() *Solver[T] {
	s := t.idleSolver()
	s.Table = t
	for bundle, rank := range t.toTargets.numbered {
		s.bundleOf[rank] = int32(bundle)
	}
	return s
}

// idleSolver returns a solver without a table, in which no rank has a bundle.
func (f *Factors[T]) idleSolver() *Solver[T] {
	if s, ok := f.solvers.Get().(*Solver[T]); ok {
		return s
	}
	return &Solver[T]{
		bundleOf: slices.Repeat([]int32{unnumbered}, len(f.Rank)),
		seen:     make([]bool, len(f.Fronts)),
		buf:      make([]T, f.height),
	}
}

// Release lets a later call reuse the solver's memory.
func (s *Solver[T]) Release() {
	s.toTargets.forget(s.bundleOf)
	pool := &s.solvers
	s.Table = nil // so that the pool does not keep old weights alive
	pool.Put(s)
}

// Solve sets the targets' bundles to the distances from at most simd.BundleLanes sources. It
// uses one of three methods, which the table has chosen:
//
//   - PassDown passes up from the sources, and then down to the targets.
//   - Separators passes up from the sources, and down again to the sources only. It then
//     reaches the targets by dense matrix products; see crossSeparators.
//   - DotProducts makes no pass, and computes each distance on its own; see dotProducts.
func (s *Solver[T]) Solve(ctx context.Context, sources []int) error {
	if s.method == DotProducts {
		return s.dotProducts(ctx, sources)
	}
	s.fronts = s.climb(s.fronts[:0], s.seen, sources)
	s.toSources.plan(s.Analysis, s.fronts, s.bundleOf, len(s.ranks))
	defer s.toSources.forget(s.bundleOf)
	s.reserve(len(s.ranks) + len(s.toSources.numbered))
	s.setValid(1)
	defer s.setValid(0)
	if err := s.passUp(ctx, sources); err != nil {
		return err
	}
	if s.method == PassDown {
		return s.passDown(ctx, &s.toTargets)
	}
	if err := s.passDown(ctx, &s.toSources); err != nil {
		return err
	}
	return s.crossSeparators(ctx)
}

// setValid sets valid for the bundles of the sources' ancestors.
func (s *Solver[T]) setValid(valid uint32) {
	for _, step := range s.toSources.steps {
		s.valid[step.Bundle] = valid
	}
}

// headroom is the factor by which reserve exceeds a request, since later sources may need more.
const headroom = 1.25

// reserve makes room for the given number of bundles.
func (s *Solver[T]) reserve(bundles int) {
	if bundles > len(s.valid) {
		// A vertex has at most one bundle in the passes. The methods that use the targets' labels
		// keep their results apart from those, in one more bundle for each target.
		most := len(s.bundleOf) + len(s.targetLabels)
		bundles = int(min(headroom*float64(bundles), float64(most)))
		s.bundles, s.valid = simd.Make[T](bundles*simd.BundleLanes[T]()), make([]uint32, bundles)
	}
}

// passUp is the pass up. It takes the steps of the pass down to the sources in reverse order,
// each with the vertex's arcs up instead of its arcs down.
func (s *Solver[T]) passUp(ctx context.Context, sources []int) error {
	lanes := simd.BundleLanes[T]()
	s.stepsUp = s.stepsUp[:0]
	for _, step := range slices.Backward(s.toSources.steps) {
		step.Weights = s.mirror(step.Weights, step.Count) // from where its arcs down start to where its arcs up do
		s.stepsUp = append(s.stepsUp, step)
		copy(s.bundles[int(step.Bundle)*lanes:][:lanes], s.unreached) // every distance starts as Inf,
	}
	for lane, v := range sources {
		s.bundles[int(s.bundleOf[s.Rank[v]])*lanes+lane] = 0 // except that from a source to itself
	}
	return inPieces(ctx, s.stepsUp, func(steps []simd.Step) {
		simd.Push(s.set, s.bundles, simd.Pass[T]{Steps: steps, Others: s.toSources.others, Weights: s.weights})
	})
}

// passDown makes a pass down, after the pass up.
func (s *Solver[T]) passDown(ctx context.Context, p *pass) error {
	return inPieces(ctx, p.steps, func(steps []simd.Step) {
		simd.Pull(s.set, s.bundles, s.valid, simd.Pass[T]{Steps: steps, Others: p.others, Weights: s.weights})
	})
}

// piece is the most steps in one call of simd.Push or simd.Pull, which cannot be interrupted.
const piece = 128

// inPieces runs a pass a few steps at a time, so that it can be cancelled.
func inPieces(ctx context.Context, steps []simd.Step, run func([]simd.Step)) error {
	for some := range slices.Chunk(steps, piece) {
		if err := ctx.Err(); err != nil {
			return err
		}
		run(some)
	}
	return nil
}

// Read fills dst with the distances that Solve found. Entry (i, j) is the distance from
// source i to target firstTarget + j.
func (s *Solver[T]) Read(dst raw.MatrixOf[T], firstTarget int) {
	simd.Unbundle(s.set, dst, s.bundles, s.columns[firstTarget:])
}

// At returns the distance that Solve found from source i to a vertex, for a [Factors.FullTable].
func (s *Solver[T]) At(i, v int) T {
	return s.bundles[int(s.bundleOf[s.Rank[v]])*simd.BundleLanes[T]()+i]
}

// MarkTight marks the arcs on shortest paths from each source, given the distances that Solve
// found for a [Factors.FullTable]. See [simd.MarkTight] for the arguments.
func (s *Solver[T]) MarkTight(marks [][]byte, arcs []simd.Arc, weights []T, margin uint64) {
	simd.MarkTight(s.set, marks, s.bundles, arcs, weights, margin)
}
