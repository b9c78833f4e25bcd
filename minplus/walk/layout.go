package walk

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/tropical/tropical/minplus/internal/simd"
)

// A line is one cache line of lanes, and a lane holds one entry.
const lineBytes = 8 * simd.LineWords

// layout says where in a vector the rows of a block's copies lie, or its columns: row i
// of copy k is at starts[k] + offsets[i].
//
// To be multiplied, the entries of up to 64 copies are gathered into an arena. Row i of
// the k-th of them becomes lane k of line i, so that one vector instruction does the
// same work for every copy.
type layout struct {
	starts, offsets []int
	runs            []run       // of the offsets
	slots           []simd.Slot // the offsets for simd.LoadLines; nil if it cannot be used
	absent          []int       // the lines that are left out, having a negative offset
}

// run is a part of a list that counts up by one: list[index+i] = first+i for i < length.
type run struct{ index, first, length int }

func newLayout(starts, offsets []int) *layout {
	p := &layout{starts: slices.Clone(starts), offsets: slices.Clone(offsets)}
	for line, offset := range offsets {
		if offset < 0 {
			p.absent = append(p.absent, line)
		} else {
			p.runs = extend(p.runs, line, offset)
		}
	}
	if len(starts) > 1 && len(offsets) > 0 && int64(slices.Max(offsets)) <= math.MaxUint32 {
		for line, offset := range offsets {
			if offset >= 0 {
				p.slots = append(p.slots, simd.Slot{Line: uint32(line) * simd.LineWords, Offset: uint32(offset)})
			}
		}
		p.slots = append(p.slots, make([]simd.Slot, simd.SlotsAhead)...)
	}
	return p
}

// extend adds list[index] = number to the runs of a list.
func extend(runs []run, index, number int) []run {
	if n := len(runs); n > 0 {
		if last := &runs[n-1]; last.index+last.length == index && last.first+last.length == number {
			last.length++
			return runs
		}
	}
	return append(runs, run{index, number, 1})
}

// segment is length adjacent positions in the vector, the first being start+offset, which
// holds the given line of the given copy. With acrossCopies, the others hold the same
// line of the following copies. Otherwise they hold the following lines of the same copy.
type segment struct {
	copy, line, start, offset, length int
	acrossCopies                      bool
}

// segments yields all the positions, in whichever direction takes fewer segments.
func (p *layout) segments() iter.Seq[segment] {
	var startRuns []run
	for k, start := range p.starts {
		startRuns = extend(startRuns, k, start)
	}
	if float64(len(startRuns))*float64(len(p.offsets)) < float64(len(p.runs))*float64(len(p.starts)) {
		return func(yield func(segment) bool) {
			for line, offset := range p.offsets {
				for _, s := range startRuns {
					if offset >= 0 && !yield(segment{s.index, line, s.first, offset, s.length, true}) {
						return
					}
				}
			}
		}
	}
	return func(yield func(segment) bool) {
		for k, start := range p.starts {
			for _, s := range p.runs {
				if !yield(segment{k, s.index, start, s.first, s.length, false}) {
					return
				}
			}
		}
	}
}

// copiesLines reports whether the copies at some starts are interleaved in the vector
// just as in the arena, so that each line can be copied whole, without a transposition.
func (p *layout) copiesLines(starts []int) bool {
	for k, start := range starts {
		if start != starts[0]+k {
			return false
		}
	}
	return p.slots != nil && len(p.runs) > 0
}

// transposeLines is how many lines are transposed at once. They must stay in the L1
// cache while they are filled, a few lanes at a time.
const transposeLines = 256

// gather fills the arena's lines from the copies at some starts. Unused lanes get
// arbitrary values. It may read up to one line beyond the entries that it needs.
func gather[T simd.Lane](set *simd.Set, p *layout, starts []int, arena, vector []uint64) {
	lines, entries := simd.AllLanes[T](arena), simd.AllLanes[T](vector)
	size := int(unsafe.Sizeof(T(0)))
	for _, line := range p.absent {
		*(*[simd.LineWords]uint64)(arena[line*simd.LineWords:]) = infLine
	}
	if p.copiesLines(starts) {
		simd.LoadLines(set, arena, entries[starts[0]:], p.slots)
		return
	}
	for _, s := range p.runs {
		for done := 0; done < s.length; {
			count := nextTransposeSize(s.length - done)
			simd.Gather(set, lines[(s.index+done)*(lineBytes/size):], entries, starts, s.first+done, count)
			done += count
		}
	}
}

// scatter is the inverse of gather, and writes only the entries of those copies.
func scatter[T simd.Lane](set *simd.Set, p *layout, starts []int, arena, vector []uint64) {
	lines, entries := simd.AllLanes[T](arena), simd.AllLanes[T](vector)
	size := int(unsafe.Sizeof(T(0)))
	if p.copiesLines(starts) {
		simd.StoreLines(set, arena, entries[starts[0]:], p.slots, len(starts))
		return
	}
	for _, s := range p.runs {
		for done := 0; done < s.length; {
			count := nextTransposeSize(s.length - done)
			simd.Scatter(set, lines[(s.index+done)*(lineBytes/size):], entries, starts, s.first+done, count)
			done += count
		}
	}
}

// nextTransposeSize returns how many of the lines left to transpose next. It never
// leaves fewer than the transposing kernel takes at once.
func nextTransposeSize(left int) int {
	if left < transposeLines+simd.TileBytes {
		return left
	}
	return transposeLines
}

var infLine = func() (line [simd.LineWords]uint64) {
	simd.FillInf(line[:])
	return line
}()

// usedSet is the set of a factor's rows, or columns, that belong to some copy.
type usedSet struct {
	name        string
	size, taken int
	bits        []uint64
}

func newUsedSet(size int, name string) *usedSet {
	return &usedSet{name: name, size: size, bits: make([]uint64, size/64+1)}
}

func (c *usedSet) axis() axis { return axis{c.size, c.taken < c.size} }

// add marks the positions of a block, and fails if one is out of range or in use.
func (c *usedSet) add(ctx context.Context, p *layout) error {
	for r := range p.segments() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if r.start < 0 {
			return fmt.Errorf("a %s start is %d; it cannot be negative", c.name, r.start)
		}
		if r.start > c.size || r.offset > c.size-r.start-r.length {
			return fmt.Errorf("a copy reaches beyond the %d %ss", c.size, c.name)
		}
		if err := c.take(r.start+r.offset, r.start+r.offset+r.length); err != nil {
			return err
		}
	}
	return nil
}

func (c *usedSet) take(start, end int) error {
	c.taken += end - start
	for start < end {
		word, count := start/64, min(end-start, 64-start%64)
		mask := ^uint64(0) >> (64 - count) << (start % 64)
		if twice := c.bits[word] & mask; twice != 0 {
			return fmt.Errorf("%s %d is taken twice", c.name, 64*word+bits.TrailingZeros64(twice))
		}
		c.bits[word] |= mask
		start += count
	}
	return nil
}
