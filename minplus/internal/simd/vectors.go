package simd

import "slices"

// This file treats a long vector of lanes as whole lines, and moves its entries
// to and from the lines of an arena.

// TileBytes is the side of the square that [Gather] and [Scatter] transpose at once.
const TileBytes = 16

// Extremes returns the least lane of some whole lines, and the greatest finite
// one plus 1, which is 0 if there is none.
func Extremes[T Lane](s *Set, words []uint64) (least, top T) {
	least = ^T(0)
	r := lineRoutinesOf[T](s)
	if r.extremes == nil || len(words) == 0 {
		for _, v := range AllLanes[T](words) {
			least, top = min(least, v), max(top, v+1)
		}
		return least, top
	}
	var tally [2 * LineWords]uint64
	r.extremes(&words[0], len(words)/LineWords, &tally[0])
	tops := Lanes[T](tally[LineWords:])
	for l, v := range Lanes[T](tally[:]) {
		least, top = min(least, v), max(top, tops[l])
	}
	return least, top
}

// Lower sets dst to the least of dst and src + offset, on whole lines. Inf stays
// Inf; other sums stop at 0 and at Inf.
func Lower[T Lane](s *Set, dst, src []uint64, offset int64) {
	inf := int64(^T(0))
	offset = min(max(offset, -inf), inf)
	if r := lineRoutinesOf[T](s); r.lower != nil && len(dst) > 0 {
		amounts := [2]uint32{uint32(max(offset, 0)), uint32(max(-offset, 0))}
		r.lower(&dst[0], &src[:len(dst)][0], len(dst)/LineWords, &amounts[0])
		return
	}
	lanes := AllLanes[T](dst)
	for i, v := range AllLanes[T](src[:len(dst)]) {
		if int64(v) != inf {
			lanes[i] = T(min(int64(lanes[i]), max(int64(v)+offset, 0)))
		}
	}
}

// Restrict sets dst to Inf where mask is Inf, and lowers its finite lanes to at
// most limit, on whole lines.
func Restrict[T Lane](s *Set, dst, mask []uint64, limit T) {
	if r := lineRoutinesOf[T](s); r.restrict != nil && len(dst) > 0 {
		wide := uint32(limit)
		r.restrict(&dst[0], &mask[:len(dst)][0], len(dst)/LineWords, &wide)
		return
	}
	lanes := AllLanes[T](dst)
	for i, m := range AllLanes[T](mask[:len(dst)]) {
		if inf := ^T(0); max(lanes[i], m) == inf {
			lanes[i] = inf
		} else {
			lanes[i] = min(lanes[i], limit)
		}
	}
}

// Gather sets lane k of line i to vector[starts[k]+offset+i], for the first count lines.
func Gather[T Lane](s *Set, lines, vector []T, starts []int, offset, count int) {
	if transposeLines(lineRoutinesOf[T](s).gather, lines, vector, starts, offset, count) {
		return
	}
	stride := lineBytes / SizeOf[T]()
	for k, start := range starts {
		for i, v := range vector[start+offset:][:count] {
			lines[i*stride+k] = v
		}
	}
}

// Scatter is the inverse of [Gather].
func Scatter[T Lane](s *Set, lines, vector []T, starts []int, offset, count int) {
	if transposeLines(lineRoutinesOf[T](s).scatter, lines, vector, starts, offset, count) {
		return
	}
	stride := lineBytes / SizeOf[T]()
	for k, start := range starts {
		row := vector[start+offset:][:count]
		for i := range row {
			row[i] = lines[i*stride+k]
		}
	}
}

// transposeLines runs a gather or a scatter tile by tile, and reports whether it could. In
// each direction the last tile steps back to end with the lanes or the lines.
func transposeLines[T Lane](routine func(lines, vector *byte, starts *uint32, tiles int), lines, vector []T, starts []int, offset, count int) bool {
	size := SizeOf[T]()
	side, stride := TileBytes/size, lineBytes/size
	if routine == nil || len(starts) < side || count < side || uint64(len(vector))*uint64(size) >= 1<<32 {
		return false
	}
	var offsets [lineBytes]uint32
	for k, start := range starts {
		_ = vector[start+offset:][count-1]
		offsets[k] = uint32((start + offset) * size)
	}
	_ = lines[(count-1)*stride+len(starts)-1]
	run := func(line, lane, tiles int) {
		routine(address(lines[line*stride+lane:]), address(vector[line:]), &offsets[lane], tiles)
	}
	for lane := 0; lane < len(starts); lane += side {
		lane := min(lane, len(starts)-side)
		run(0, lane, count/side)
		if count%side != 0 {
			run(count-side, lane, 1)
		}
	}
	return true
}

// Slot says that line Line of an arena stands for the entries of a vector from
// Offset on. A list of slots ends in [SlotsAhead] more, which are only prefetched.
type Slot struct{ Line, Offset uint32 }

// SlotsAhead is how far the copies of lines look ahead, since each lies far from
// the one before.
const SlotsAhead = 24

// LoadLines fills the line of each slot. The vector must hold a whole line's
// entries from each offset on.
func LoadLines[T Lane](s *Set, arena []uint64, vector []T, slots []Slot) {
	slots = slots[:len(slots)-SlotsAhead]
	if load := lineRoutinesOf[T](s).load; load != nil {
		for batch := range slices.Chunk(slots, maxCallLines) {
			load(&arena[0], address(vector), &batch[0].Line, len(batch))
		}
		return
	}
	for _, slot := range slots {
		copy(Lanes[T](arena[slot.Line:]), vector[slot.Offset:])
	}
}

// StoreLines is the inverse of [LoadLines], for the first lanes of each line.
func StoreLines[T Lane](s *Set, arena []uint64, vector []T, slots []Slot, lanes int) {
	slots = slots[:len(slots)-SlotsAhead]
	if store := lineRoutinesOf[T](s).store; store != nil && lanes == lineBytes/SizeOf[T]() {
		for batch := range slices.Chunk(slots, maxCallLines) {
			store(&arena[0], address(vector), &batch[0].Line, len(batch))
		}
		return
	}
	for _, slot := range slots {
		copy(vector[slot.Offset:], Lanes[T](arena[slot.Line:])[:lanes])
	}
}
