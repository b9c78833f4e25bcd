package elimination

import (
	"context"
	"slices"

	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// Solver is one goroutine's memory for computing rows of a [Table]. A bundle holds the
// distances to one vertex from up to simd.BundleLanes sources, side by side. The targets'
// bundles are numbered first, and after them those of the sources' ancestors.
type Solver[T raw.Element] struct {
	*Table[T]
	bundles  []T
	valid    []uint32 // by bundle: 1 if the pass up has set it
	bundleOf []int32  // by rank; all unnumbered in an idle solver

	// The ancestors of the current sources, and the passes over them.
	fronts  []int32
	seen    []bool // by front, for climb
	climbed pass
	stepsUp []simd.Step

	product simd.Pass[T] // for crossSeparators
	buf     []T          // for a source's label
}

// Solver returns a solver for the table, to be given back with Release.
func (t *Table[T]) Solver() *Solver[T] {
	s := t.newSolver()
	s.Table = t
	for bundle, rank := range t.down.numbered {
		s.bundleOf[rank] = int32(bundle)
	}
	return s
}

func (f *Factors[T]) newSolver() *Solver[T] {
	s, _ := f.solvers.Get().(*Solver[T])
	if s == nil {
		s = &Solver[T]{
			bundleOf: slices.Repeat([]int32{unnumbered}, len(f.Rank)),
			seen:     make([]bool, len(f.Fronts)),
			buf:      make([]T, f.height),
		}
	}
	return s
}

// Release lets a later call reuse the solver's memory.
func (s *Solver[T]) Release() {
	s.down.forget(s.bundleOf)
	pool := &s.solvers
	s.Table = nil // so that the pool does not keep old weights alive
	pool.Put(s)
}

// Solve finds the distances from at most simd.BundleLanes sources, by the table's [Method]:
//
//   - DotProducts takes one dot product of labels for each source and target.
//   - PassDown passes up from the sources, and then down to the targets.
//   - Separators passes up from the sources, down through their ancestors only, and then
//     reaches the targets by dense products.
func (s *Solver[T]) Solve(ctx context.Context, sources []int) error {
	if s.method == DotProducts {
		return s.dotProducts(ctx, sources)
	}
	s.fronts = s.climb(s.fronts[:0], s.seen, sources)
	s.climbed.plan(s.Analysis, s.fronts, s.bundleOf, len(s.ranks))
	defer s.climbed.forget(s.bundleOf)
	s.reserve(len(s.ranks) + len(s.climbed.numbered))
	defer s.setValid(0)
	s.setValid(1)
	if err := s.passUp(ctx, sources); err != nil {
		return err
	}
	if s.method == PassDown {
		return s.passDown(ctx, &s.down)
	}
	if err := s.passDown(ctx, &s.climbed); err != nil {
		return err
	}
	return s.crossSeparators(ctx)
}

func (s *Solver[T]) setValid(valid uint32) {
	for _, step := range s.climbed.steps {
		s.valid[step.Bundle] = valid
	}
}

// reserve allocates 1/spareShare more bundles than requested, since later sources may need more.
const spareShare = 4

// reserve makes room for bundles. They need no clearing between calls: the pass up sets
// those that it uses, and a step down starts any other from Inf.
func (s *Solver[T]) reserve(bundles int) {
	if bundles > len(s.valid) {
		bundles = min(bundles+bundles/spareShare, len(s.bundleOf)+len(s.targetLabels))
		s.bundles, s.valid = simd.Make[T](bundles*simd.BundleLanes[T]()), make([]uint32, bundles)
	}
}

// passUp sets the bundles of the sources' ancestors to the least weights of paths that
// go only up. Its steps are those of the pass down in reverse, on the upward arcs.
func (s *Solver[T]) passUp(ctx context.Context, sources []int) error {
	lanes := simd.BundleLanes[T]()
	s.stepsUp = s.stepsUp[:0]
	for _, step := range slices.Backward(s.climbed.steps) {
		copy(s.bundles[int(step.Bundle)*lanes:][:lanes], s.unreached)
		// A rank's upward weights are at [i, j) and its downward ones at [2·fill − j, 2·fill − i),
		// as in [Factors.arcs]. Convert the start of the second range to that of the first.
		step.Weights = 2*s.fill() - step.Weights - step.Count
		s.stepsUp = append(s.stepsUp, step)
	}
	for lane, v := range sources {
		s.bundles[int(s.bundleOf[s.Rank[v]])*lanes+lane] = 0
	}
	return inPieces(ctx, s.stepsUp, func(steps []simd.Step) {
		simd.Push(s.set, s.bundles, simd.Pass[T]{Steps: steps, Others: s.climbed.others, Weights: s.weights})
	})
}

// passDown, after passUp, sets the bundles of a pass to true distances.
func (s *Solver[T]) passDown(ctx context.Context, p *pass) error {
	return inPieces(ctx, p.steps, func(steps []simd.Step) {
		simd.Pull(s.set, s.bundles, s.valid, simd.Pass[T]{Steps: steps, Others: p.others, Weights: s.weights})
	})
}

// piece is the most steps in one call of the assembly.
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

// crossSeparators sets the targets' bundles, given true distances to the sources'
// ancestors.
//
// Take the largest subtree that holds a target and no ancestor of a source. The border of
// its top front is a separator: every path from a source enters the subtree there, and a
// shortest one then goes only down. So the distances to all the targets in the subtree are
// one dense product, of the sources' distances to the separator and the targets' labels
// at the separator's depths. The targets are sorted by rank, so those of one subtree are
// consecutive. Sources that are close in rank leave few and large subtrees.
func (s *Solver[T]) crossSeparators(ctx context.Context) error {
	p := &s.product
	var separator, depths []int32
	lastRank := int32(-1) // of the current subtree
	for first := 0; first < len(s.ranks); first += piece {
		if err := ctx.Err(); err != nil {
			return err
		}
		p.Steps, p.Others, p.Weights = p.Steps[:0], p.Others[:0], p.Weights[:0]
		for j := first; j < min(first+piece, len(s.ranks)); j++ {
			changed := s.ranks[j] > lastRank
			if changed {
				separator, depths, lastRank = s.separatorOf(s.ranks[j])
			}
			if changed || j == first {
				for _, rank := range separator {
					p.Others = append(p.Others, s.bundleOf[rank])
				}
			}
			count := len(separator)
			p.Steps = append(p.Steps, simd.Step{
				Bundle: uint32(j), Count: uint32(count), Others: uint32(len(p.Others) - count), Weights: uint32(len(p.Weights)),
			})
			p.Weights = appendEntries(p.Weights, s.targetLabels[j], depths)
		}
		simd.Pull(s.set, s.bundles, s.valid, *p)
	}
	return nil
}

// separatorOf returns the ranks and depths of a target's separator, and the last rank
// that it serves. A target that is an ancestor of a source is its own separator.
func (s *Solver[T]) separatorOf(target int32) (ranks, depths []int32, lastRank int32) {
	top, place := s.front(target)
	if s.bundleOf[target] != unnumbered {
		return top.List(s.Ranks)[place : place+1], top.List(s.depths)[place : place+1], target
	}
	// Climb while the parent front has no ancestor of a source. The first vertex of the border
	// is a pivot of the parent, so it has a bundle exactly when the climb must stop.
	for top.Parent >= 0 && s.bundleOf[top.Border(s.Ranks)[0]] == unnumbered {
		top = &s.Fronts[top.Parent]
	}
	return top.Border(s.Ranks), top.Border(s.depths), s.Ranks[top.Start] + top.Pivots - 1
}

func appendEntries[T raw.Element](dst, label []T, depths []int32) []T {
	dst = slices.Grow(dst, len(depths))
	entries := dst[len(dst):][:len(depths)]
	for k, depth := range depths {
		entries[k] = label[depth]
	}
	return dst[:len(dst)+len(depths)]
}

// dotProducts computes each distance as a dot product of two labels, whose length is the
// number of common ancestors of the source and the target.
//
// For vertices a ≤ b ≤ c in postorder, common(a, c) = min(common(a, b), common(b, c)), as for
// the longest common prefixes of sorted strings. So it visits the targets in order of rank,
// outwards from the source in both directions, and keeps a running minimum.
func (s *Solver[T]) dotProducts(ctx context.Context, sources []int) error {
	s.reserve(len(s.ranks))
	for lane, v := range sources {
		if err := ctx.Err(); err != nil {
			return err
		}
		source := s.Rank[v]
		label := s.label(up, source, s.labelLen(source), s.buf)
		after, _ := slices.BinarySearch(s.ranks, source)
		for _, step := range [...]int{1, -1} {
			first, common := after+min(step, 0), int32(0)
			for j := first; 0 <= j && j < len(s.ranks); j += step {
				if j == first {
					common = s.commonAncestors(source, s.ranks[j])
				} else {
					common = min(common, s.commonWithPrevious[max(j, j-step)])
				}
				s.bundles[j*simd.BundleLanes[T]()+lane] = simd.LeastSum(s.set, label[:common], s.targetLabels[j])
			}
		}
	}
	return nil
}

// Read fills dst with the distances that Solve found. Entry (i, j) is the distance from
// source i to target firstTarget + j.
func (s *Solver[T]) Read(dst raw.MatrixOf[T], firstTarget int) {
	simd.Unbundle(s.set, dst, s.bundles, s.columns[firstTarget:])
}
