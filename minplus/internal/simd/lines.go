package simd

import (
	"slices"
	"unsafe"
)

// Packages sweep and walk work on lines. A line is one cache line of unsigned lanes, and
// an arena is an array of lines, held as words of 64 bits whatever the size of a lane.

const (
	lineBytes = 64
	// LineWords is the number of words in a line. A line is named by the index of its
	// first word in an arena.
	LineWords = lineBytes / 8
	// OutputsAhead is how many outputs [Finish] reads ahead, to prefetch their lines.
	OutputsAhead = 32
)

// Lane is an element of a line. Its greatest value stands for Inf.
type Lane interface{ uint8 | uint16 | uint32 }

// Op sets line Dst to the least of X + weight and Y, and prefetches Ahead.
type Op struct{ Dst, X, Y, Ahead uint32 }

// Output sets line Dst to Src + Weight − Tally.Shift. Onward is added to it
// for Tally.Next. A weight with all bits set is Inf.
type Output struct{ Dst, Src, Weight, Onward uint32 }

// Tally holds an input of [Finish], Shift, and the totals that it keeps for each lane.
type Tally struct {
	Shift [LineWords]uint64
	Top   [LineWords]uint64 // the greatest finite output, plus 1
	Next  [LineWords]uint64 // the least output + Onward
	// Sum and SumOfSums are a Fletcher checksum of the outputs.
	Sum, SumOfSums [LineWords]uint64
}

// lineRoutines holds the routines for one size of lane.
type lineRoutines struct {
	relax           func(arena *uint64, ops *uint32, count int)
	relaxWeighted   func(arena *uint64, ops *uint32, count int, weights *uint32)
	finish          func(arena *uint64, outputs *uint32, count int, tally *uint64)
	extremes        func(src *uint64, lines int, tally *uint64)
	lower           func(dst, src *uint64, lines int, amounts *uint32)
	restrict        func(dst, mask *uint64, lines int, limit *uint32)
	gather, scatter func(lines, vector *byte, starts *uint32, tiles int)
	load, store     func(arena *uint64, vector *byte, slots *uint32, count int)
}

func lineRoutinesOf[T Lane](s *Set) *lineRoutines { return &s.lines[SizeOf[T]()/2] }

// Lanes returns the lanes of the first line of words.
func Lanes[T Lane](words []uint64) []T { return AllLanes[T](words[:LineWords]) }

// AllLanes returns words as lanes.
func AllLanes[T Lane](words []uint64) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(words))), len(words)*8/int(unsafe.Sizeof(T(0))))
}

// FillInf sets every lane of words to Inf, whatever their type.
func FillInf(words []uint64) { FillRow(words, ^uint64(0)) }

// Relax runs ops in order. Weights is nil if all are 0. Addition saturates.
func Relax[T Lane](s *Set, arena []uint64, ops []Op, weights []uint32) {
	switch r := lineRoutinesOf[T](s); {
	case r.relax == nil || len(ops) == 0:
		relaxGo[T](arena, ops, weights)
	case weights == nil:
		r.relax(&arena[0], &ops[0].Dst, len(ops))
	default:
		r.relaxWeighted(&arena[0], &ops[0].Dst, len(ops), &weights[0])
	}
}

func relaxGo[T Lane](arena []uint64, ops []Op, weights []uint32) {
	for i, op := range ops {
		var weight uint64
		if weights != nil {
			weight = uint64(weights[i])
		}
		dst, x, y := Lanes[T](arena[op.Dst:]), Lanes[T](arena[op.X:]), Lanes[T](arena[op.Y:])
		for l := range dst {
			dst[l] = T(min(uint64(x[l])+weight, uint64(y[l])))
		}
	}
}

// Finish computes outputs in order, all but the last [OutputsAhead], and adds them to the tally.
func Finish[T Lane](s *Set, arena []uint64, outputs []Output, tally *Tally) {
	for batch := range slices.Chunk(outputs[:len(outputs)-OutputsAhead], maxCallLines) {
		if finish := lineRoutinesOf[T](s).finish; finish != nil {
			finish(&arena[0], &batch[0].Dst, len(batch), &tally.Shift[0])
		} else {
			finishGo[T](arena, batch, tally)
		}
	}
}

func finishGo[T Lane](arena []uint64, outputs []Output, tally *Tally) {
	inf := uint64(^T(0))
	shift, top, next := Lanes[T](tally.Shift[:]), Lanes[T](tally.Top[:]), Lanes[T](tally.Next[:])
	for _, out := range outputs {
		dst, src := Lanes[T](arena[out.Dst:]), Lanes[T](arena[out.Src:])
		for l := range dst {
			v := min(uint64(src[l])+uint64(out.Weight), inf)
			if v != inf {
				v -= uint64(shift[l])
			}
			dst[l] = T(v)
			top[l] = T(max(uint64(top[l]), uint64(T(v)+1)))
			next[l] = T(min(uint64(next[l]), v+uint64(out.Onward)))
		}
		for w, word := range arena[out.Dst:][:LineWords] {
			tally.Sum[w] += word
			tally.SumOfSums[w] += tally.Sum[w]
		}
	}
}
