package elimination

import (
	"context"
	"slices"

	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// This file has the two methods of a [Solver] that use the targets' downward labels. In both, the
// distinct targets are sorted by rank, and target j has the rank s.ranks[j], the label
// s.targetLabels[j] and the bundle j.

// crossSeparators sets the targets' bundles, given true distances to the sources' ancestors.
//
// Take the largest subtree that holds a given target and no source. The border of its top front
// is a separator: every path from a source enters the subtree through it, and some shortest path
// then goes only down. The separator consists of ancestors of the sources, so the distances to it
// are known. The distances from it down to a target are entries of the target's label. So the
// distances to all the targets in the subtree are a dense product:
//
//	(sources × separator) ⊗ (separator × targets)
//
// The product is computed as a pass down, with one step for each target, in which the separator
// takes the place of the upper neighbours. Sources that are close in rank leave few and large
// subtrees.
func (s *Solver[T]) crossSeparators(ctx context.Context) error {
	p := &s.product
	var separator, depths []int32
	lastRank := int32(-1) // of the current subtree, whose targets are consecutive
	for first := 0; first < len(s.ranks); first += piece {
		if err := ctx.Err(); err != nil {
			return err
		}
		p.Steps, p.Others, p.Weights = p.Steps[:0], p.Others[:0], p.Weights[:0]
		for j := first; j < min(first+piece, len(s.ranks)); j++ {
			newSubtree := s.ranks[j] > lastRank
			if newSubtree {
				separator, depths, lastRank = s.separatorOf(s.ranks[j])
			}
			if newSubtree || j == first { // otherwise p.Others ends with this separator already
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

// separatorOf returns the ranks and depths of a target's separator, and the last rank in its
// subtree. A target whose distances are known already is its own separator.
func (s *Solver[T]) separatorOf(target int32) (ranks, depths []int32, lastRank int32) {
	if s.bundleOf[target] != unnumbered {
		self := s.nodes[target].others - 1
		return s.Lists[self:][:1], s.depths[self:][:1], target
	}
	// Climb while the parent front has no source in its subtree. The first vertex of a front's
	// border belongs to the parent front, so it has a bundle exactly when the climb must stop.
	top := &s.Fronts[s.frontOf[target]]
	for top.Parent >= 0 && s.bundleOf[top.Border(s.Lists)[0]] == unnumbered {
		top = &s.Fronts[top.Parent]
	}
	return top.Border(s.Lists), top.Border(s.depths), s.Lists[top.Start] + top.Pivots - 1
}

// appendEntries appends the entries of a label at the given depths.
func appendEntries[T raw.Element](dst, label []T, depths []int32) []T {
	dst = slices.Grow(dst, len(depths))
	entries := dst[len(dst):][:len(depths)]
	for k, depth := range depths {
		entries[k] = label[depth]
	}
	return dst[:len(dst)+len(depths)]
}

// dotProducts computes each distance as a dot product of the source's upward label and the
// target's downward label. Its length is the number of their common ancestors.
//
// For ranks a ≤ b ≤ c, that number obeys common(a, c) = min(common(a, b), common(b, c)), like the
// longest common prefixes of sorted strings. So for each source it goes through the targets of
// higher rank forwards, and those of lower rank backwards, and keeps a running minimum.
func (s *Solver[T]) dotProducts(ctx context.Context, sources []int) error {
	s.reserve(len(s.ranks))
	for lane, v := range sources {
		if err := ctx.Err(); err != nil {
			return err
		}
		source := s.Rank[v]
		label := s.label(up, source, s.labelLen(source), s.buf)
		firstHigher, _ := slices.BinarySearch(s.ranks, source)
		for _, step := range [...]int{1, -1} {
			nearest, common := firstHigher+min(step, 0), int32(0)
			for j := nearest; 0 <= j && j < len(s.ranks); j += step {
				if j == nearest {
					common = s.commonAncestors(source, s.ranks[j])
				} else {
					common = min(common, s.commonWithPrevious[max(j, j-step)]) // of targets j and j − step
				}
				s.bundles[j*simd.BundleLanes[T]()+lane] = simd.LeastSum(s.set, label[:common], s.targetLabels[j])
			}
		}
	}
	return nil
}
