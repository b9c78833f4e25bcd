package walk

import (
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/internal/simd"
)

// This file moves entries between a long vector and the scratch memory in which they are
// multiplied.
//
// A [Block] is many copies of one small matrix. Every copy needs the same additions and
// minima, but on different entries of the vector. So up to 64 copies are multiplied at once
// with SIMD instructions, in scratch memory called the arena. The arena is an array of 64-byte
// cache lines. Each line is divided into lanes of 1, 2 or 4 bytes, and a lane holds one entry.
// Line i holds entry i of every copy, and copy k has lane k of every line.
//
// For example, take two copies that start at positions 0 and 10 of the vector v, and whose
// three entries have the offsets 0, 1 and 5. To gather them is to fill the arena like this:
//
//	         lane 0   lane 1
//	line 0   v[0]     v[10]
//	line 1   v[1]     v[11]
//	line 2   v[5]     v[15]
//
// After the multiplication, the results are scattered: they are moved from the arena to
// another vector in the same way. Gathering and scattering each use one of two methods:
//
//   - If the copies start at consecutive positions, each line is a contiguous piece of the
//     vector, and is copied whole.
//   - Otherwise the offsets are divided into runs of consecutive numbers: here 0, 1 and then 5.
//     Within a run, the entries of one copy are adjacent in the vector but go down a column of
//     the arena. So each run is moved by a matrix transposition.

// lineBytes is the size of a line. Vectors and arenas are slices of 8-byte words, whatever
// the size of their lanes.
const lineBytes = 8 * simd.LineWords

// layout says where the entries of a block's copies lie in a vector: entry i of copy k is at
// position starts[k] + offsets[i]. A negative offset means that the entry is not in the vector,
// and counts as Inf. A block has two layouts, one for its rows and one for its columns.
type layout struct {
	starts, offsets []int

	// The other fields are derived from the offsets.
	absent []int       // the lines whose offset is negative
	runs   []run       // the other lines, grouped for transposition
	slots  []simd.Slot // the same lines, each with its offset; nil if whole lines are never copied
}

func newLayout(starts, offsets []int) *layout {
	p := &layout{starts: slices.Clone(starts), offsets: slices.Clone(offsets), runs: runsOf(offsets)}
	// Whole lines are not copied for a single copy, which uses only one lane of each. Nor can
	// they be if an offset exceeds the 32 bits of a slot.
	needsSlots := len(starts) > 1 && len(p.runs) > 0 && int64(slices.Max(offsets)) <= math.MaxUint32
	for line, offset := range offsets {
		if offset < 0 {
			p.absent = append(p.absent, line)
		} else if needsSlots {
			p.slots = append(p.slots, simd.Slot{Line: uint32(line) * simd.LineWords, Offset: uint32(offset)})
		}
	}
	if needsSlots { // the copying routines prefetch beyond the last slot, so they need padding
		p.slots = append(p.slots, make([]simd.Slot, simd.SlotsAhead)...)
	}
	return p
}

// run is a part of a list that counts up by one: list[index+i] = first+i for i < length.
type run struct{ index, first, length int }

// runsOf divides the elements of a list that are not negative into runs.
//
// A long run is cut into pieces, because the lines of one transposition must stay in the L1
// cache while it fills them, a few lanes at a time. The SIMD transposition works on square tiles,
// whose side is 16 bytes (simd.TileBytes) and so at most 16 lines. A shorter piece would have to
// be moved entry by entry, so a run is cut only where at least 16 lines are left over.
func runsOf(list []int) (runs []run) {
	const pieceLength = 256
	const worthCutting = pieceLength + simd.TileBytes
	for index := 0; index < len(list); {
		rest, length := list[index:], 1
		if rest[0] >= 0 {
			for length < min(len(rest), worthCutting) && rest[length] == rest[0]+length {
				length++
			}
			if length == worthCutting {
				length = pieceLength
			}
			runs = append(runs, run{index, rest[0], length})
		}
		index += length
	}
	return runs
}

// canCopyLines reports whether whole lines can be copied, for the copies at some starts.
func (p *layout) canCopyLines(starts []int) bool {
	for k, start := range starts {
		if start != starts[0]+k {
			return false
		}
	}
	return p.slots != nil
}

// gather fills the arena from the vector, for the copies at some of the layout's starts: at
// most as many as a line has lanes of type T. Unused lanes get arbitrary values. Copying whole
// lines may read up to a line beyond the last entry, so the vector must be padded by that much.
func gather[T simd.Lane](set *simd.Set, p *layout, starts []int, arena, vector []uint64) {
	for _, line := range p.absent {
		setLineToInf(arena, line)
	}
	entries := simd.AllLanes[T](vector)
	if p.canCopyLines(starts) {
		simd.LoadLines(set, arena, entries[starts[0]:], p.slots)
		return
	}
	for _, r := range p.runs {
		lines := simd.AllLanes[T](arena[r.index*simd.LineWords:])
		simd.Gather(set, lines, entries, starts, r.first, r.length)
	}
}

// scatter is the inverse of gather. It writes only the entries of the given copies.
func scatter[T simd.Lane](set *simd.Set, p *layout, starts []int, arena, vector []uint64) {
	entries := simd.AllLanes[T](vector)
	if p.canCopyLines(starts) {
		simd.StoreLines(set, arena, entries[starts[0]:], p.slots, len(starts))
		return
	}
	for _, r := range p.runs {
		lines := simd.AllLanes[T](arena[r.index*simd.LineWords:])
		simd.Scatter(set, lines, entries, starts, r.first, r.length)
	}
}

// infWord is Inf in every lane, whatever their size, since Inf is a lane with all bits set.
const infWord = math.MaxUint64

var infLine = [simd.LineWords]uint64(slices.Repeat([]uint64{infWord}, simd.LineWords))

func setLineToInf(arena []uint64, line int) {
	*(*[simd.LineWords]uint64)(arena[line*simd.LineWords:]) = infLine
}
