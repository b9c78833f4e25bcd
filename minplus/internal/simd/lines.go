package simd

import "unsafe"

const (
	// LineWords is the size of a line, one cache line of lanes, in uint64s.
	// A line is named by the index of its first word in an arena.
	LineWords = 8
	// OutputsAhead is how far Finish reads beyond the outputs that it does.
	OutputsAhead = 32
)

// Lane is an element of a line. Its greatest value stands for Inf.
type Lane interface{ uint8 | uint16 | uint32 }

// Op sets line Dst to the least of X + weight and Y, and prefetches Ahead.
type Op struct{ Dst, X, Y, Ahead uint32 }

// Output sets line Dst to Src + Weight − Tally.Shift. Onward is added to it
// for Tally.Next. A weight with all bits set is Inf.
type Output struct{ Dst, Src, Weight, Onward uint32 }

// Tally is what Finish takes and gathers, lane by lane.
type Tally struct {
	Shift [LineWords]uint64
	Top   [LineWords]uint64 // the greatest finite output, plus 1
	Next  [LineWords]uint64 // the least output + Onward
	// Sum and SumOfSums are a Fletcher checksum of the outputs.
	Sum, SumOfSums [LineWords]uint64
}

type lineRoutines struct {
	relax         func(arena *uint64, ops *uint32, count int)
	relaxWeighted func(arena *uint64, ops *uint32, count int, weights *uint32)
	finish        func(arena *uint64, outputs *uint32, count int, tally *uint64)
}

func routinesFor[T Lane](s *Set) lineRoutines {
	switch unsafe.Sizeof(T(0)) {
	case 1:
		return s.lines8
	case 2:
		return s.lines16
	}
	return lineRoutines{}
}

// Lanes returns the line that starts words.
func Lanes[T Lane](words []uint64) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(&words[:LineWords][0])), 8*LineWords/unsafe.Sizeof(T(0)))
}

// FillInf sets every lane of words to Inf, whatever their type.
func FillInf(words []uint64) {
	if len(words) == 0 {
		return
	}
	words[0] = ^uint64(0)
	for done := 1; done < len(words); {
		done += copyRow(words[done:], words[:min(done, 2048)])
	}
}

// Relax runs ops in order. Weights is nil if all are 0. Addition saturates.
func Relax[T Lane](s *Set, arena []uint64, ops []Op, weights []uint32) {
	switch r := routinesFor[T](s); {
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

// Finish does outputs in order, all but the last OutputsAhead.
func Finish[T Lane](s *Set, arena []uint64, outputs []Output, tally *Tally) {
	count := len(outputs) - OutputsAhead
	if count > maxCallLines {
		Finish[T](s, arena, outputs[:count/2+OutputsAhead], tally)
		Finish[T](s, arena, outputs[count/2:], tally)
		return
	}
	if r := routinesFor[T](s); r.finish != nil && count > 0 {
		r.finish(&arena[0], &outputs[0].Dst, count, &tally.Shift[0])
		return
	}
	finishGo[T](arena, outputs[:count], tally)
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
