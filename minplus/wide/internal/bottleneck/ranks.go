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

const (
	// Ranks pay only if there are enough (min,max) operations for each entry that must be
	// converted. An n×n product does n³ operations on 2n² entries, so it has n/2.
	minOpsToHash, minOpsToSort = 256, 512

	// The memory that ranking takes, in bytes for each entry of the operands.
	hashBytesPerEntry = 2 + 2         // an id and a rank
	sortBytesPerEntry = 8 + 4 + 4 + 4 // the sorted value, its rank, movedTo, and the sorters' buffers
)

// ranking replaces the entries of the operands by their places in a sorted list. An
// entry that is Inf has the rank Inf.
type ranking[R, K key] struct {
	ranks  []R // of the entries, row by row and one operand after the other
	sorted []K
}

// solveIntegers solves a problem in integers, through ranks if that is faster. The
// kernels themselves use narrower lanes for entries that are close together, so
// ranks help only where the entries are spread out.
func solveIntegers[K key](ctx context.Context, p problem[K]) error {
	chunks, total := p.chunks()
	resultEntries, innerDim := float64(len(p.dst.Data)), float64(p.operands[0].Cols)
	opsPerEntry := resultEntries * innerDim / max(1, float64(total), resultEntries)
	if element.Size[K]() == 2 || opsPerEntry < minOpsToHash {
		return runKernels(ctx, p)
	}
	ranges := make([]simd.Window[K], len(chunks))
	if err := p.eachChunk(ctx, chunks, func(i int, c chunk[K]) { ranges[i] = c.scan() }); err != nil {
		return err
	}
	values := simd.NoValues[K]() // the range of all finite entries
	for _, r := range ranges {
		values = values.Union(r)
	}
	if values.Empty() || values.Span() < math.MaxUint16 { // they already fit 16-bit lanes
		return runKernels(ctx, p)
	}
	fitsInMemory := func(bytesPerEntry float64) bool {
		// The result is still unwritten, so it counts too, with its copy in ranks of up to
		// 4 bytes, and a quarter of that as the working memory of a closure.
		return memory.Fits(bytesPerEntry*float64(total) + resultEntries*float64(element.Size[K]()+4+1))
	}
	if fitsInMemory(hashBytesPerEntry) {
		if r, ok := rankByHashing(ctx, chunks, total); ok {
			return solveByRanks(ctx, p, r)
		}
	}
	// Only AVX-512 compares 64-bit integers at its full rate.
	needsSlow64BitLanes := values.Span() >= math.MaxUint32 && p.be.Kernel() != cpu.AVX512
	sortingPays := needsSlow64BitLanes && opsPerEntry >= minOpsToSort
	if sortingPays && total < math.MaxInt32 && fitsInMemory(sortBytesPerEntry) {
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
	return p.eachResultChunk(ctx, func(_ int, c chunk[K]) {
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
func rankByHashing[K key](ctx context.Context, chunks []chunk[K], total int) (ranking[int16, K], bool) {
	// Values first get ids in the order in which they are met. The ids are kept chunk
	// by chunk, so that little is allocated before giving up.
	table := newIDTable[K]()
	ids := make([][]int16, len(chunks))
	for i, c := range chunks {
		ids[i] = make([]int16, len(c.entries))
		if !table.assignIDs(ids[i], c.entries) || ctx.Err() != nil {
			return ranking[int16, K]{}, false
		}
	}
	r := ranking[int16, K]{simd.Make[int16](total), slices.Sorted(slices.Values(table.values[1:]))}
	rankOf := make([]int16, len(table.values))
	for id, v := range table.values {
		rank, _ := slices.BinarySearch(r.sorted, v)
		rankOf[id] = int16(rank)
		if v == raw.InfOf[K]() {
			rankOf[id] = raw.InfOf[int16]()
		}
	}
	for i, c := range chunks {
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
	values []K                     // by id; values[0] is a placeholder
	seed   uint64                  // random, so that no input collides every time
}

const idTableBits = 17

func newIDTable[K key]() *idTable[K] {
	return &idTable[K]{values: make([]K, 1), seed: rand.Uint64()}
}

// assignIDs sets ids to those of the entries, giving each new value the next id. It
// reports whether there were enough ids.
func (t *idTable[K]) assignIDs(ids []int16, entries []K) bool {
	const multiplier = 0x9E3779B97F4A7C15 // 2⁶⁴ over the golden ratio
	for i, v := range entries {
		mixed := (uint64(v) ^ t.seed) * multiplier
		slot := (mixed ^ mixed>>32) * multiplier >> (64 - idTableBits)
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
