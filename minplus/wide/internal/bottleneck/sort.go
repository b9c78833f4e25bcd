package bottleneck

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// This file ranks 64-bit entries by sorting them. The rank of an entry is its index in the sorted
// list. Equal entries get different ranks, which stand for the same value.
//
// A comparison sort would take longer than the product that the ranks are for, so this is a
// bucket sort. The range of the values is cut into equal bins, and adjacent bins are joined into
// buckets that hold about the same number of entries. Each bucket has its own part of the list.
//
//  1. Count the entries in each bin, and so lay out the buckets.
//  2. Copy each entry to the next free place in its bucket, and note that place.
//  3. Sort each bucket, and note where the entry from each place moves to.
//  4. Replace each place noted in step 2 by the one that it has moved to. That is the rank.
//
// Steps 2 and 4 go through each bucket in order, and step 3 stays in the cache. For steps 1, 2
// and 4, the entries are divided into fixed shares, one for each thread. Each share has places of
// its own in every bucket, so the threads need no locks.

const (
	binBits = 16 // there are at most 2^binBits bins
	// A bucket is closed once it has bucketSize entries. More buckets would slow step 2 down,
	// and larger ones would outgrow the L2 cache.
	bucketSize = 1 << 14
	// Sorting gives up if a large bucket would hold over 1/largestBucketShare of the entries.
	// Each of up to maxSorters threads needs 20 bytes for each entry of its bucket, so together
	// they need less than 4 bytes for each entry of the operands.
	largestBucketShare, maxSorters = 32, 6
)

// bins cuts a range of values into 2ⁿ or fewer equal parts.
type bins[K key] struct {
	low   K
	shift uint
}

func newBins[K key](values simd.Window[K], n int) bins[K] {
	return bins[K]{values.Low, uint(max(0, bits.Len64(values.Span())-n))}
}

func (b bins[K]) of(v K) uint64 { return simd.Distance(b.low, v) >> (b.shift & 63) }

// rankBySorting ranks the entries, given the range of their finite values. It gives up if the
// values are too clustered, or if ctx is done.
func rankBySorting[K key](ctx context.Context, p problem[K], values simd.Window[K]) (r ranking[int32, K], ok bool) {
	chunks, total := p.chunks()
	workers, coarse, inf := min(p.be.Threads(), maxSorters), newBins(values, binBits), raw.InfOf[K]()
	// The only error is that of ctx. Once it is done no more work starts, so it is enough to
	// look at it after step 1 and at the end.
	eachShare := func(do func(share int, c chunk[K])) {
		_ = parallel.Each(ctx, workers, workers, func(_, share int) error {
			for i := share; i < len(chunks) && ctx.Err() == nil; i += workers {
				do(share, chunks[i])
			}
			return nil
		})
	}

	counts := make([][1 << binBits]int32, workers)
	eachShare(func(share int, c chunk[K]) { // step 1
		count := &counts[share]
		for _, v := range c.entries {
			if v != inf {
				count[coarse.of(v)]++
			}
		}
	})
	b := newBuckets(counts)
	if tooClustered := b.largest > max(2*bucketSize, total/largestBucketShare); tooClustered || ctx.Err() != nil {
		return r, false
	}

	finite := b.starts[len(b.starts)-1]
	r = ranking[int32, K]{simd.Make[int32](total), simd.Make[K](finite)}
	eachShare(func(share int, c chunk[K]) { // step 2
		distribute(r.sorted, r.ranks[c.first:], c.entries, coarse, b.ofBin, b.next[share])
	})

	// The result is not written yet, and its memory is often large enough to borrow.
	movedTo, sorters := simd.As[int32](simd.Bytes(p.dst.Data)), make([]sorter[K], workers)
	if len(movedTo) < finite {
		movedTo = simd.Make[int32](finite)
	}
	_ = parallel.Each(ctx, workers, len(b.starts)-1, func(worker, bucket int) error { // step 3
		start, end := b.starts[bucket], b.starts[bucket+1]
		sorters[worker].sort(r.sorted[start:end], movedTo[start:end], int32(start))
		return nil
	})

	eachShare(func(_ int, c chunk[K]) { // step 4
		ranks := r.ranks[c.first:][:len(c.entries)]
		for i, place := range ranks {
			if place != raw.InfOf[int32]() {
				ranks[i] = movedTo[place]
			}
		}
	})
	return r, ctx.Err() == nil
}

// buckets lays runs of adjacent bins out in one list, in ascending order.
type buckets struct {
	ofBin   []uint16  // the bucket that each bin belongs to
	starts  []int     // the index in the list at which each bucket starts, and then the list's length
	next    [][]int32 // for each share and bucket, the next free place
	largest int       // the most entries in one bucket
}

// newBuckets takes the number of entries that each share has in each bin.
func newBuckets(counts [][1 << binBits]int32) buckets {
	b := buckets{ofBin: make([]uint16, 1<<binBits), starts: []int{0}, next: make([][]int32, len(counts))}
	sizes, size := make([]int, len(counts)), 0 // the entries in the current bucket, by share and in all
	for bin := range b.ofBin {
		b.ofBin[bin] = uint16(len(b.starts) - 1)
		for share := range counts {
			sizes[share] += int(counts[share][bin])
			size += int(counts[share][bin])
		}
		if size < bucketSize && bin < len(b.ofBin)-1 {
			continue
		}
		place := b.starts[len(b.starts)-1]
		for share := range counts {
			b.next[share] = append(b.next[share], int32(place))
			place += sizes[share]
		}
		b.starts, b.largest, size = append(b.starts, place), max(b.largest, size), 0
		clear(sizes)
	}
	return b
}

// distribute copies the finite entries to their buckets in list, and sets places to
// where they went.
func distribute[K key](list []K, places []int32, entries []K, coarse bins[K], bucketOf []uint16, next []int32) {
	places, inf := places[:len(entries)], raw.InfOf[K]()
	for i, v := range entries {
		if v == inf {
			places[i] = raw.InfOf[int32]()
			continue
		}
		place := &next[bucketOf[coarse.of(v)]]
		places[i], list[*place] = *place, v
		*place++
	}
}

// sorter sorts buckets, and reuses its memory: 20 bytes for each entry of a bucket.
type sorter[K key] struct {
	next     []int32 // the next free place in each bin
	order    []int32 // for each place, the index that its value had before the sort
	unsorted []K
}

// sort sorts values, and sets movedTo[i] to first plus the new index of values[i]. It
// is a counting sort into more bins than there are values, and then an insertion
// sort, which has little left to do. A crowded bin would make that quadratic, and gets
// a comparison sort first.
func (s *sorter[K]) sort(values []K, movedTo []int32, first int32) {
	if len(values) == 0 {
		return
	}
	n := bits.Len(uint(len(values)))
	fine := newBins(chunk[K]{entries: values}.scan(), n)
	s.unsorted = append(s.unsorted[:0], values...)
	s.order = slices.Grow(s.order[:0], len(values))[:len(values)]
	s.next = append(s.next[:0], make([]int32, 1<<n)...)
	unsorted, order, next := s.unsorted, s.order, s.next
	for _, v := range unsorted {
		next[fine.of(v)]++
	}
	const longestInsertion = 32
	var crowded [][2]int32 // the start and end of each bin with more values than that
	var start int32
	for bin, count := range next {
		if count > longestInsertion {
			crowded = append(crowded, [2]int32{start, start + count})
		}
		next[bin], start = start, start+count
	}
	for i, v := range unsorted {
		place := &next[fine.of(v)]
		order[*place], values[*place] = int32(i), v
		*place++
	}
	for _, bin := range crowded {
		slices.SortFunc(order[bin[0]:bin[1]], func(i, j int32) int { return cmp.Compare(unsorted[i], unsorted[j]) })
		for place := bin[0]; place < bin[1]; place++ {
			values[place] = unsorted[order[place]]
		}
	}
	insertionSort(values, order)
	for place, i := range order {
		movedTo[i] = first + int32(place)
	}
}

// insertionSort sorts values, and moves the entries of order with them.
func insertionSort[K key](values []K, order []int32) {
	order = order[:len(values)]
	for i, v := range values {
		j, origin := i, order[i]
		for ; j > 0 && values[j-1] > v; j-- {
			values[j], order[j] = values[j-1], order[j-1]
		}
		values[j], order[j] = v, origin
	}
}
