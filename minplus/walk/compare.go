package walk

import (
	"bytes"
	"context"
	"hash/maphash"
	"sync"
	"sync/atomic"

	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
)

// Vectors that differ by a constant can be stored differently: with other offsets, or in lanes
// of other types. But they have the same normal form, in which the least entry is subtracted and
// the lanes are as narrow as possible. It is computed a piece at a time, in a scratch buffer.

// pieceEntries is the number of entries in a piece. In 8-bit lanes, that is one chunk.
const pieceEntries = 8 * chunkWords

// scratch has room for a piece in the widest lanes, which take half a word.
type scratch [pieceEntries / 2]uint64

var (
	scratchPool = sync.Pool{New: func() any { return new(scratch) }}
	hashSeed    = maphash.MakeSeed()
)

// withNormalForm calls use with the normal form of the piece that starts at entry first.
func (v *Vector) withNormalForm(first int, use func(piece []byte)) {
	buffer := scratchPool.Get().(*scratch)
	defer scratchPool.Put(buffer)
	entries := min(pieceEntries, v.size-first)
	words := buffer[:wordsFor(v.lanes, entries)]
	simd.FillInf(words)
	v.lanes.lower(v.matrix.set, words, v.words[wordsFor(v.lanes, first):], -v.least)
	use(v.lanes.pack(words, entries, v.top-v.least))
}

// eachPiece calls use in parallel with every piece of the normal form.
func (v *Vector) eachPiece(use func(first int, piece []byte)) {
	_ = parallel.Ranges(context.Background(), v.workers, v.size, pieceEntries, func(first, _ int) error {
		v.withNormalForm(first, func(piece []byte) { use(first, piece) })
		return nil
	})
}

// Hash is the same for two vectors that differ by a constant. It varies from one
// process to the next.
//
// Deprecated: Use [FindRepeat] to find a repeat, or [Vector.Diff] to compare two vectors.
func (v *Vector) Hash() uint64 { return v.hash() }

func (v *Vector) hash() uint64 {
	v.mustBeValid()
	var sum atomic.Uint64 // a sum does not depend on the order of the pieces
	v.eachPiece(func(first int, piece []byte) {
		sum.Add(maphash.Comparable(hashSeed, [2]uint64{maphash.Bytes(hashSeed, piece), uint64(first)}))
	})
	return sum.Load()
}

// Diff reports whether v is earlier plus some constant b, by comparing every entry, as
// minplus.ConstantDiff does for matrices. If both are Inf everywhere, b is 0.
func (v *Vector) Diff(earlier *Vector) (b int64, ok bool) {
	v.mustBeValid()
	earlier.mustBeValid()
	if v.size != earlier.size || v.top-v.least != earlier.top-earlier.least {
		return 0, false
	}
	if allInf := v.top == 0; allInf {
		return 0, true
	}
	var differs atomic.Bool
	v.eachPiece(func(first int, piece []byte) {
		earlier.withNormalForm(first, func(earlierPiece []byte) {
			if !bytes.Equal(piece, earlierPiece) {
				differs.Store(true)
			}
		})
	})
	if differs.Load() {
		return 0, false
	}
	return v.offset + v.least - earlier.offset - earlier.least, true
}

// atLeast reports whether v ≥ earlier + gain in every entry. Both must have the same type
// of lanes, and the caller must know that v is Inf wherever earlier is.
func (v *Vector) atLeast(earlier *Vector, gain int64) bool {
	// In terms of lanes, the test is v + shift ≥ earlier, or min(earlier, v + shift) = earlier.
	shift := v.offset - earlier.offset - gain
	chunkIsAtLeast := func(words, earlierWords []uint64) bool {
		// A negative sum is below every lane, but lower would saturate it at 0.
		if least, top := v.lanes.extremes(v.matrix.set, words); top > 0 && least+shift < 0 {
			return false
		}
		buffer := scratchPool.Get().(*scratch)
		defer scratchPool.Put(buffer)
		minima := buffer[:copy(buffer[:], earlierWords)]
		v.lanes.lower(v.matrix.set, minima, words, shift)
		return bytes.Equal(simd.AllLanes[uint8](minima), simd.AllLanes[uint8](earlierWords))
	}
	var less atomic.Bool
	v.eachChunk(func(start, end int) {
		if !less.Load() && !chunkIsAtLeast(v.words[start:end], earlier.words[start:end]) {
			less.Store(true)
		}
	})
	return !less.Load()
}

// lowerTo sets v to min(v, earlier + gain). Both must have the same type of lanes.
func (v *Vector) lowerTo(earlier *Vector, gain int64) {
	v.updateRange(func(start, end int) {
		v.lanes.lower(v.matrix.set, v.words[start:end], earlier.words[start:end], earlier.offset+gain-v.offset)
	})
}
