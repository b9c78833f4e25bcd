package elimination

import (
	"context"
	"slices"

	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// Solver finds the distances from one bundle of sources at a time.
type Solver[T raw.Element] struct {
	*Factors[T]
	targets *Targets[T]
	// bundleOf is that of the targets. During a pass up it also numbers, after
	// theirs, the other vertices that the sources reach.
	bundleOf []int32
	bundles  []T
	valid    []uint32 // by bundle: 1 if the pass up has set it
	fronts   []int32  // of the pass up
	seen     []bool   // by front
	passUp   simd.Pass[T]
}

// Solver returns a solver for the targets, to be given back with Release.
func (f *Factors[T]) Solver(targets *Targets[T]) *Solver[T] {
	s, _ := f.solvers.Get().(*Solver[T])
	if s == nil {
		s = &Solver[T]{Factors: f, seen: make([]bool, len(f.tree.Fronts)), passUp: simd.Pass[T]{Weights: f.up}}
	}
	if s.targets != targets {
		s.targets, s.bundleOf = targets, append(s.bundleOf[:0], targets.bundleOf...)
	}
	return s
}

// SolverBytes returns about the most memory that a [Solver] needs for the targets.
func (f *Factors[T]) SolverBytes(targets *Targets[T]) float64 {
	const bytesPerStepUp = 64 // in the lists of the pass
	vertices := float64(len(f.frontOf))
	up := min(vertices, float64(simd.BundleLanes[T]())*float64(f.height))
	bundles := min(vertices, (1+1.0/spareShare)*(up+float64(len(targets.pass.Steps))))
	return (simd.BundleBytes+4)*bundles + bytesPerStepUp*up + 5*vertices
}

// Release lets a later call reuse the solver's memory.
func (s *Solver[T]) Release() { s.solvers.Put(s) }

// Solve finds the distances from at most simd.BundleLanes sources, in one
// addition of bundles for each arc up from them and each arc down to the targets.
func (s *Solver[T]) Solve(ctx context.Context, sources []int) error {
	s.fronts = s.climb(s.fronts[:0], s.seen, sources)
	s.reserve(s.planUp())
	defer s.forgetUp()
	lanes := simd.BundleLanes[T]()
	for _, step := range s.passUp.Steps {
		s.valid[step.Bundle] = 1
		copy(s.bundles[int(step.Bundle)*lanes:][:lanes], s.unreached)
	}
	for lane, v := range sources {
		s.bundles[int(s.bundleOf[s.tree.Rank[v]])*lanes+lane] = 0
	}
	if err := inPieces(ctx, s.passUp, func(p simd.Pass[T]) { simd.Push(s.set, s.bundles, p) }); err != nil {
		return err
	}
	return inPieces(ctx, s.targets.pass, func(p simd.Pass[T]) { simd.Pull(s.set, s.bundles, s.valid, p) })
}

// planUp lists the steps of the pass up, and returns how many bundles both
// passes need.
func (s *Solver[T]) planUp() int {
	steps, others := s.passUp.Steps[:0], s.passUp.Others[:0]
	count := len(s.targets.pass.Steps)
	for _, i := range s.fronts {
		front := s.tree.Fronts[i]
		list := s.list(front)
		for k, pivot := range slices.Backward(list[:front.Pivots]) {
			if s.bundleOf[pivot] == unnumbered {
				s.bundleOf[pivot] = int32(count)
				count++
			}
			steps = append(steps, simd.Step{
				Bundle: uint32(s.bundleOf[pivot]), Count: uint32(len(list) - k - 1),
				Others: uint32(len(others) + k + 1), Weights: s.start[pivot],
			})
		}
		for _, rank := range list {
			others = append(others, s.bundleOf[rank])
		}
	}
	slices.Reverse(steps)
	s.passUp.Steps, s.passUp.Others = steps, others
	return count
}

// forgetUp undoes the numbers and marks of the pass up.
func (s *Solver[T]) forgetUp() {
	for _, i := range s.fronts {
		front := s.tree.Fronts[i]
		for _, pivot := range s.list(front)[:front.Pivots] {
			s.valid[s.bundleOf[pivot]] = 0
			s.bundleOf[pivot] = s.targets.bundleOf[pivot]
		}
	}
}

// One bundle in so many is spare, for later sources may need more.
const spareShare = 4

// reserve makes room for bundles, and leaves whatever was in the memory. None is
// read before it is set. Solve sets those of the pass up, which touches no others.
// The pass down starts each of the rest from Inf, and reads only earlier ones.
func (s *Solver[T]) reserve(bundles int) {
	if bundles > len(s.valid) {
		bundles = min(bundles+bundles/spareShare, len(s.bundleOf))
		s.bundles, s.valid = simd.Make[T](bundles*simd.BundleLanes[T]()), make([]uint32, bundles)
	}
}

// inPieces runs a pass a few steps at a time, so that it can be cancelled.
func inPieces[T raw.Element](ctx context.Context, pass simd.Pass[T], run func(simd.Pass[T])) error {
	const piece = 1024
	for steps := range slices.Chunk(pass.Steps, piece) {
		if err := ctx.Err(); err != nil {
			return err
		}
		run(simd.Pass[T]{Steps: steps, Others: pass.Others, Weights: pass.Weights})
	}
	return nil
}

// Read fills dst with what Solve found: a row for each of the first sources, and
// a column for each target from the given one on.
func (s *Solver[T]) Read(dst raw.MatrixOf[T], firstTarget int) {
	simd.Unbundle(s.set, dst, s.bundles, s.targets.columns[firstTarget:])
}
