package walk

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"
	"slices"
)

// This file goes through all the positions of a [layout], to check that blocks do not overlap
// and to find which copy holds a position. There can be a hundred million positions, so it
// takes them in segments.

// segment is the adjacent positions first, first+1, … of a vector, length in all.
//
// Normally they are entries from, from+1, … of the copy numbered fixed. If acrossCopies is set,
// the roles are exchanged: they are the entry numbered fixed, of copies from, from+1, and so on.
type segment struct {
	first, length int
	fixed, from   int
	acrossCopies  bool
}

// segments yields all the positions of a layout, in whichever direction takes fewer segments.
func (p *layout) segments(yield func(segment) bool) {
	// A position is a start plus an offset. One of the two lists is taken an element at a
	// time, and the other a run at a time.
	elements, runs := p.starts, p.runs
	startRuns := runsOf(p.starts)
	acrossCopies := float64(len(p.offsets))*float64(len(startRuns)) < float64(len(elements))*float64(len(runs))
	if acrossCopies {
		elements, runs = p.offsets, startRuns
	}
	for fixed, element := range elements {
		for _, r := range runs {
			if element >= 0 && !yield(segment{element + r.first, r.length, fixed, r.index, acrossCopies}) {
				return
			}
		}
	}
}

// locate groups nodes by the copy that contains them. Their old numbers must be ascending
// positions in the vector. In the result they are rows, or columns, of the small matrix.
func (p *layout) locate(nodes []node) map[int][]node {
	byCopy := map[int][]node{}
	for s := range p.segments {
		i, _ := slices.BinarySearchFunc(nodes, s.first, func(n node, position int) int { return cmp.Compare(n.old, position) })
		for ; i < len(nodes) && nodes[i].old < s.first+s.length; i++ {
			k, entry := s.fixed, s.from+nodes[i].old-s.first
			if s.acrossCopies {
				k, entry = entry, k
			}
			byCopy[k] = append(byCopy[k], node{entry, nodes[i].new})
		}
	}
	return byCopy
}

// usedSet is the set of a factor's rows, or of its columns, that belong to some copy.
type usedSet struct {
	name        string // "row" or "column"
	size, taken int
	bits        []uint64
}

func newUsedSet(size int, name string) *usedSet {
	return &usedSet{name: name, size: size, bits: make([]uint64, size/64+1)}
}

// add marks the positions of a layout. It fails if one is out of range or in use.
func (u *usedSet) add(ctx context.Context, p *layout) error {
	switch {
	case len(p.starts) == 0 || len(p.runs) == 0:
		return nil
	case slices.Min(p.starts) < 0:
		return fmt.Errorf("a %s start is %d; it cannot be negative", u.name, slices.Min(p.starts))
	case slices.Max(p.offsets) >= u.size-slices.Max(p.starts):
		return fmt.Errorf("a copy reaches beyond the %d %ss", u.size, u.name)
	}
	for s := range p.segments {
		if err := cmp.Or(ctx.Err(), u.take(s.first, s.first+s.length)); err != nil {
			return err
		}
	}
	return nil
}

// take marks the positions from start to end−1, up to a word of bits at a time.
func (u *usedSet) take(start, end int) error {
	u.taken += end - start
	for start < end {
		word, count := start/64, min(end-start, 64-start%64)
		mask := ^uint64(0) >> (64 - count) << (start % 64)
		if twice := u.bits[word] & mask; twice != 0 {
			return fmt.Errorf("%s %d is taken twice", u.name, 64*word+bits.TrailingZeros64(twice))
		}
		u.bits[word] |= mask
		start += count
	}
	return nil
}
