package bottleneck

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// The least work for which it pays to find ranks by hashing and by sorting, in pairs
// for each entry to convert. A product of order n has n/2, and a closure has n.
const minWorkToHash, minWorkToSort = 256, 512

// The memory that each way takes for an entry of the operands: an id and a rank of 16
// bits; or a sorted copy, two ranks of 32 bits, and a share of the sorters.
const hashBytesPerEntry, sortBytesPerEntry = 4, 8 + 8 + 4

// ranking replaces the entries of the operands by their places in a sorted list. An
// entry that is Inf has the rank Inf.
type ranking[R, K key] struct {
	ranks  []R // in the order of [problem.pieces]
	sorted []K
}

// solveIntegers solves a problem in integers, through ranks if that is faster. The
// kernels themselves use narrower lanes for entries that are close together, so
// ranks help only where the entries are spread out.
func solveIntegers[K key](ctx context.Context, p problem[K]) error {
	pieces, total := p.pieces()
	results, depth := float64(len(p.dst.Data)), float64(p.operands[0].Cols)
	work := results * depth / max(1, float64(total), results)
	if element.Size[K]() == 2 || work < minWorkToHash {
		return runKernels(ctx, p)
	}
	windows := make([]simd.Window[K], len(pieces))
	if err := p.eachPiece(ctx, pieces, func(i int, c piece[K]) { windows[i] = c.scan() }); err != nil {
		return err
	}
	values := simd.NoValues[K]()
	for _, w := range windows {
		values = values.Union(w)
	}
	if values.Empty() || values.Span() < math.MaxUint16 {
		return runKernels(ctx, p)
	}
	// Besides the ranks themselves, there must be room for the result, which is still
	// unwritten, for the result in ranks, and for the working memory of a closure.
	resultBytes := results * float64(element.Size[K]()+4+1)
	if memory.Check(resultBytes+hashBytesPerEntry*float64(total)) == nil {
		if r, ok := rankByHashing(ctx, pieces, total); ok {
			return solveByRanks(ctx, p, r)
		}
	}
	// Only AVX-512 compares 64-bit integers at its full rate.
	slowLanes := values.Span() >= math.MaxUint32 && p.be.Kernel() != cpu.AVX512
	if slowLanes && work >= minWorkToSort && total < math.MaxInt32 && memory.Check(resultBytes+sortBytesPerEntry*float64(total)) == nil {
		if r, ok := rankBySorting(ctx, p, values); ok {
			return solveByRanks(ctx, p, r)
		}
	}
	return runKernels(ctx, p)
}

func solveByRanks[R, K key](ctx context.Context, p problem[K], r ranking[R, K]) error {
	result := simd.Make[R](len(p.dst.Data))
	if err := runKernels(ctx, withKeys(p, result, r.ranks)); err != nil {
		return err
	}
	return p.eachResultPiece(ctx, func(_ int, c piece[K]) {
		infRank, inf := raw.InfOf[R](), raw.InfOf[K]()
		for i, rank := range result[c.first:][:len(c.entries)] {
			if rank == infRank {
				c.entries[i] = inf
			} else {
				c.entries[i] = r.sorted[rank]
			}
		}
	})
}

// rankByHashing ranks the entries if so few are distinct that int16 can number them.
// It gives up as soon as there are more, or if ctx is done.
func rankByHashing[K key](ctx context.Context, pieces []piece[K], total int) (ranking[int16, K], bool) {
	// Values first get ids in the order in which they are met. The ids are kept piece
	// by piece, so that little is allocated before giving up.
	table := newIDTable[K]()
	ids := make([][]int16, len(pieces))
	for i, c := range pieces {
		ids[i] = make([]int16, len(c.entries))
		if !table.lookUp(ids[i], c.entries) || ctx.Err() != nil {
			return ranking[int16, K]{}, false
		}
	}
	r := ranking[int16, K]{simd.Make[int16](total), slices.Sorted(slices.Values(table.values[1:]))}
	rankOf := make([]int16, len(table.values))
	for id, v := range table.values {
		rank, _ := slices.BinarySearch(r.sorted, v)
		if rankOf[id] = int16(rank); v == raw.InfOf[K]() {
			rankOf[id] = raw.Inf
		}
	}
	for i, c := range pieces {
		ranks := r.ranks[c.first:][:len(ids[i])]
		for j, id := range ids[i] {
			ranks[j] = rankOf[id]
		}
	}
	return r, true
}

// idTable numbers distinct values from 1 on. It is a hash table with linear probing
// that is at most a quarter full; a Go map takes several times as long.
type idTable[K key] struct {
	slots  [1 << idTableBits]int16 // an id, or 0 if empty
	values []K                     // by id
	seed   uint64                  // random, so that no input collides every time
}

const idTableBits = 17

func newIDTable[K key]() *idTable[K] {
	return &idTable[K]{values: make([]K, 1), seed: rand.Uint64()}
}

// lookUp sets ids to those of the entries, and reports whether there were enough ids.
func (t *idTable[K]) lookUp(ids []int16, entries []K) bool {
	const odd = 0x9E3779B97F4A7C15 // 2⁶⁴ over the golden ratio
	for i, v := range entries {
		mixed := (uint64(v) ^ t.seed) * odd
		slot := (mixed ^ mixed>>32) * odd >> (64 - idTableBits)
		for t.slots[slot] != 0 && t.values[t.slots[slot]] != v {
			slot = (slot + 1) % uint64(len(t.slots))
		}
		if t.slots[slot] == 0 {
			if len(t.values) > math.MaxInt16 {
				return false
			}
			t.slots[slot] = int16(len(t.values))
			t.values = append(t.values, v)
		}
		ids[i] = t.slots[slot]
	}
	return true
}
