package shortest

import "math/bits"

// heap is a priority queue of vertices, for keys that are never below the last
// one taken out. A vertex whose key falls is simply added again.
//
// It is a radix heap (Ahuja, Mehlhorn, Orlin and Tarjan, "Faster algorithms for
// the shortest path problem", 1990). Keys are written in base 64. An entry's level
// is the highest place where its key differs from last, and its bucket is its
// digit there. So the least key is in the first bucket of the lowest level. An
// entry moves only to lower levels, in practice two or three times, and memory is
// read in sequence.
type heap struct {
	last uint64
	// While there are no more entries than fit here, as along a chain of
	// vertices, they are kept in falling order and the buckets are empty.
	few     [4]entry
	count   int
	levels  uint16         // a bit for each level with an entry
	digits  [levels]uint64 // a bit for each bucket with one
	buckets [levels][1 << digitBits][]entry
}

const (
	digitBits = 6
	levels    = 64/digitBits + 1
)

type entry struct {
	key    uint64
	vertex int32
}

func (h *heap) empty() bool { return h.levels == 0 && h.count == 0 }

func (h *heap) push(e entry) {
	if h.levels == 0 && h.count < len(h.few) {
		i := h.count
		for ; i > 0 && h.few[i-1].key < e.key; i-- {
			h.few[i] = h.few[i-1]
		}
		h.few[i] = e
		h.count++
		return
	}
	h.spill()
	h.file(e)
}

// spill moves the few entries to the buckets.
func (h *heap) spill() {
	for ; h.count > 0; h.count-- {
		h.file(h.few[h.count-1])
	}
}

// file puts an entry in its bucket.
func (h *heap) file(e entry) {
	level := uint(bits.Len64(e.key^h.last|1)-1) / digitBits
	digit := e.key >> (level * digitBits & 63) % (1 << digitBits)
	h.levels |= 1 << (level & 15)
	h.digits[level] |= 1 << digit
	h.buckets[level][digit] = append(h.buckets[level][digit], e)
}

// pop removes an entry with the least key, and returns its vertex. The key is
// then in last. It also returns some entries that are next in line, in a slice
// that is valid until the next push.
func (h *heap) pop() (v int32, next []entry) {
	if h.count > 0 {
		h.count--
		h.last = h.few[h.count].key
		return h.few[h.count].vertex, nil
	}
	level := bits.TrailingZeros16(h.levels)
	digit := bits.TrailingZeros64(h.digits[level])
	bucket := h.buckets[level][digit]
	if level == 0 && len(bucket) > 1 { // their keys are equal
		e := bucket[len(bucket)-1]
		h.last, h.buckets[0][digit] = e.key, bucket[:len(bucket)-1]
		return e.vertex, nil
	}
	h.buckets[level][digit] = h.buckets[level][digit][:0]
	if h.digits[level] &= h.digits[level] - 1; h.digits[level] == 0 {
		h.levels &= h.levels - 1
	}
	least, key := 0, bucket[0].key
	for i, e := range bucket[1:] {
		if e.key < key {
			least = i + 1
		}
		key = min(key, e.key)
	}
	v = bucket[least].vertex
	h.last, bucket[least] = key, bucket[0]
	for _, e := range bucket[1:] { // they share this digit with the new last
		h.file(e)
	}
	return v, bucket[1:]
}

// drain empties the heap, and calls visit with each entry's vertex.
func (h *heap) drain(visit func(int32)) {
	h.spill()
	for level := range h.digits {
		for ; h.digits[level] != 0; h.digits[level] &= h.digits[level] - 1 {
			bucket := &h.buckets[level][bits.TrailingZeros64(h.digits[level])]
			for _, e := range *bucket {
				visit(e.vertex)
			}
			*bucket = (*bucket)[:0]
		}
	}
	h.last, h.levels = 0, 0
}
