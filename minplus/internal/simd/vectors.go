package simd

import "unsafe"

// This file treats a long vector of lanes as whole lines, and moves its entries
// to and from the lines of an arena.

// TileBytes is the side of the square that [Gather] and [Scatter] turn at once.
const TileBytes = 16

type vectorRoutines struct {
	extremes        func(src *uint64, lines int, tally *uint64)
	lower           func(dst, src *uint64, lines int, amounts *uint32)
	restrict        func(dst, mask *uint64, lines int, limit *uint32)
	gather, scatter func(lines, vector *byte, starts *uint32, tiles int)
	load, store     func(arena *uint64, vector *byte, slots *uint32, count int)
}

// vectorRoutinesFor returns those for 8, 16 or 32 bits. The last are all nil.
func vectorRoutinesFor[T Lane](s *Set) *vectorRoutines {
	return &s.vectors[unsafe.Sizeof(T(0))/2]
}

// AllLanes returns words as lanes.
func AllLanes[T Lane](words []uint64) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(words))), len(words)*8/int(unsafe.Sizeof(T(0))))
}

// Extremes returns the least lane of some whole lines, and the greatest finite
// one plus 1, which is 0 if there is none.
func Extremes[T Lane](s *Set, words []uint64) (least, top T) {
	least = ^T(0)
	r := vectorRoutinesFor[T](s)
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
	if r := vectorRoutinesFor[T](s); r.lower != nil && len(dst) > 0 {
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

// Restrict sets dst to Inf where mask is Inf, and cuts its finite lanes down to
// limit, on whole lines.
func Restrict[T Lane](s *Set, dst, mask []uint64, limit T) {
	if r := vectorRoutinesFor[T](s); r.restrict != nil && len(dst) > 0 {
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
	if turn(vectorRoutinesFor[T](s).gather, lines, vector, starts, offset, count) {
		return
	}
	stride := 8 * LineWords / int(unsafe.Sizeof(T(0)))
	for k, start := range starts {
		for i, v := range vector[start+offset:][:count] {
			lines[i*stride+k] = v
		}
	}
}

// Scatter is the inverse of [Gather].
func Scatter[T Lane](s *Set, lines, vector []T, starts []int, offset, count int) {
	if turn(vectorRoutinesFor[T](s).scatter, lines, vector, starts, offset, count) {
		return
	}
	stride := 8 * LineWords / int(unsafe.Sizeof(T(0)))
	for k, start := range starts {
		row := vector[start+offset:][:count]
		for i := range row {
			row[i] = lines[i*stride+k]
		}
	}
}

// turn runs a gather or a scatter tile by tile, and reports whether it could. In
// each direction the last tile steps back to end with the lanes or the lines.
func turn[T Lane](routine func(lines, vector *byte, starts *uint32, tiles int), lines, vector []T, starts []int, offset, count int) bool {
	size := int(unsafe.Sizeof(T(0)))
	side, stride := TileBytes/size, 8*LineWords/size
	if routine == nil || len(starts) < side || count < side || uint64(len(vector))*uint64(size) >= 1<<32 {
		return false
	}
	var offsets [8 * LineWords]uint32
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
	count := len(slots) - SlotsAhead
	if count > maxCallLines {
		LoadLines(s, arena, vector, slots[:count/2+SlotsAhead])
		LoadLines(s, arena, vector, slots[count/2:])
		return
	}
	if r := vectorRoutinesFor[T](s); r.load != nil && count > 0 {
		r.load(&arena[0], address(vector), &slots[0].Line, count)
		return
	}
	for _, slot := range slots[:count] {
		copy(Lanes[T](arena[slot.Line:]), vector[slot.Offset:])
	}
}

// StoreLines is the inverse of [LoadLines], for the first lanes of each line.
func StoreLines[T Lane](s *Set, arena []uint64, vector []T, slots []Slot, lanes int) {
	count := len(slots) - SlotsAhead
	if count > maxCallLines {
		StoreLines(s, arena, vector, slots[:count/2+SlotsAhead], lanes)
		StoreLines(s, arena, vector, slots[count/2:], lanes)
		return
	}
	if r := vectorRoutinesFor[T](s); r.store != nil && count > 0 && lanes == len(Lanes[T](arena)) {
		r.store(&arena[0], address(vector), &slots[0].Line, count)
		return
	}
	for _, slot := range slots[:count] {
		copy(vector[slot.Offset:], Lanes[T](arena[slot.Line:])[:lanes])
	}
}
