package walk

import (
	"hash/maphash"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/simd"
)

var (
	hashSeed = maphash.MakeSeed()
	chunks   = sync.Pool{New: func() any { return new([chunkWords]uint64) }}
)

// withNormalised calls use with a copy of a range of v's words, from which v's least
// lane has been subtracted. Vectors that differ by a constant are then identical.
func (v *Vector) withNormalised(start, end int, use func(words []uint64)) {
	chunk := chunks.Get().(*[chunkWords]uint64)
	defer chunks.Put(chunk)
	words := chunk[:end-start]
	simd.FillInf(words)
	v.lanes.lower(v.matrix.set, words, v.words[start:end], -v.least)
	use(words)
}

// Hash is the same for two vectors that differ by a constant. It varies from one
// process to the next.
//
// Deprecated: Use [FindRepeat] to find a repeat, or [Vector.Diff] to compare two vectors.
func (v *Vector) Hash() uint64 { return v.hash() }

func (v *Vector) hash() uint64 {
	// The pieces and their bytes must not depend on the type of the lanes.
	const pieceEntries = 2 * chunkWords
	v.mustBeValid()
	var sum atomic.Uint64
	v.eachChunk(func(start, end int) {
		v.withNormalised(start, end, func(words []uint64) {
			first := start / simd.LineWords * v.lanes.perLine()
			for piece := range slices.Chunk(words, wordsFor(v.lanes, pieceEntries)) {
				bytes := v.lanes.pack(piece, min(pieceEntries, v.matrix.states-first), v.top-v.least)
				sum.Add(maphash.Comparable(hashSeed, [2]uint64{maphash.Bytes(hashSeed, bytes), uint64(first)}))
				first += pieceEntries
			}
		})
	})
	return sum.Load()
}

// Diff reports whether v is b ⊗ earlier for some b, by comparing every entry. If
// both are Inf everywhere, b is 0.
func (v *Vector) Diff(earlier *Vector) (b int64, ok bool) {
	v.mustBeValid()
	earlier.mustBeValid()
	if v.matrix.states != earlier.matrix.states || v.top-v.least != earlier.top-earlier.least {
		return 0, false
	}
	if v.top == 0 {
		return 0, true
	}
	b = v.offset + v.least - earlier.offset - earlier.least
	if v.lanes != earlier.lanes {
		for state := range v.matrix.states {
			x, y := v.At(state), earlier.At(state)
			if (x == minplus.Inf64) != (y == minplus.Inf64) || (x != minplus.Inf64 && x-y != b) {
				return 0, false
			}
		}
		return b, true
	}
	var differs atomic.Bool
	v.eachChunk(func(start, end int) {
		v.withNormalised(start, end, func(x []uint64) {
			earlier.withNormalised(start, end, func(y []uint64) {
				if !equal(x, y) {
					differs.Store(true)
				}
			})
		})
	})
	if differs.Load() {
		return 0, false
	}
	return b, true
}

// equal is slices.Equal, at the speed of the runtime's comparison of bytes.
func equal(x, y []uint64) bool {
	return string(simd.AllLanes[uint8](x)) == string(simd.AllLanes[uint8](y))
}

// atLeast reports whether words + offset ≥ earlier in every lane. It tests whether
// min(earlier, words + offset) equals earlier. Words must be Inf wherever earlier is.
func atLeast(set *simd.Set, l lanes, words, earlier []uint64, offset int64) bool {
	chunk := chunks.Get().(*[chunkWords]uint64)
	defer chunks.Put(chunk)
	for start := 0; start < len(words); start += chunkWords {
		end := min(start+chunkWords, len(words))
		// A negative sum is below every lane, but lower would saturate it at 0.
		if least, top := l.extremes(set, words[start:end]); top > 0 && least+offset < 0 {
			return false
		}
		lowered := chunk[:copy(chunk[:], earlier[start:end])]
		l.lower(set, lowered, words[start:end], offset)
		if !equal(lowered, earlier[start:end]) {
			return false
		}
	}
	return true
}
