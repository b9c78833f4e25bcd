package walk

import (
	"context"
	"math"
	"slices"
	"unsafe"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/circuit"
	"github.com/tropical/tropical/minplus/internal/simd"
)

// lanes stands for the type in which a vector's entries are stored: an unsigned integer
// whose greatest value is Inf. Vectors are slices of words whatever the type, so that
// only the loops behind this interface have to be generic.
type lanes interface {
	inf() int64
	perLine() int
	at(words []uint64, i int) int64
	set(words []uint64, i int, value int64)

	// pack converts the first entries of words, in place, to the narrowest type that holds
	// top. It returns them as bytes.
	pack(words []uint64, entries int, top int64) []byte

	// extremes returns the least lane, and the greatest finite lane plus 1.
	extremes(set *simd.Set, words []uint64) (least, top int64)
	// lower sets dst to min(dst, src + offset). The sum saturates at 0 and at Inf.
	lower(set *simd.Set, dst, src []uint64, offset int64)
	// restrict sets dst to Inf wherever mask is Inf, and caps its other finite lanes at limit.
	restrict(set *simd.Set, dst, mask []uint64, limit int64)

	// run is [circuit.Run] with one shift for all lanes. It returns their extremes.
	run(ctx context.Context, set *simd.Set, p *circuit.Program, shift int64, arena []uint64) (least, top int64, err error)
	// multiply sets a batch's entries of dst to its product with src, minus shift.
	multiply(ctx context.Context, set *simd.Set, b batch, shift int64, arena, dst, src []uint64) error
	// filter does the work of [bounds.filter] on a range of words.
	filter(b *bounds, start, end int, found *bestCandidates) (left int)
	// broadcast sets every lane of line s of dst to entry s of src plus gap.
	broadcast(dst, src []uint64, states int, gap int64)
}

// laneTypes lists the types, narrowest first.
var laneTypes = [...]lanes{lanesOf[uint8]{}, lanesOf[uint16]{}, lanesOf[uint32]{}}

type lanesOf[T simd.Lane] struct{}

func (lanesOf[T]) inf() int64                     { return int64(^T(0)) }
func (lanesOf[T]) perLine() int                   { return lineBytes / int(unsafe.Sizeof(T(0))) }
func (lanesOf[T]) at(words []uint64, i int) int64 { return int64(simd.AllLanes[T](words)[i]) }

func (lanesOf[T]) set(words []uint64, i int, value int64) { simd.AllLanes[T](words)[i] = T(value) }

func (lanesOf[T]) pack(words []uint64, entries int, top int64) []byte {
	lanes := simd.AllLanes[T](words)[:entries]
	switch {
	case top <= math.MaxUint8:
		return narrow[uint8](words, lanes)
	case top <= math.MaxUint16:
		return narrow[uint16](words, lanes)
	}
	return narrow[uint32](words, lanes)
}

// narrow converts the lanes at the start of words, in place. Inf stays all ones.
func narrow[To, From simd.Lane](words []uint64, lanes []From) []byte {
	size := unsafe.Sizeof(To(0))
	if size < unsafe.Sizeof(From(0)) {
		narrowed := simd.AllLanes[To](words)
		for i, lane := range lanes {
			narrowed[i] = To(lane)
		}
	}
	return simd.AllLanes[uint8](words)[:len(lanes)*int(size)]
}

func (lanesOf[T]) extremes(set *simd.Set, words []uint64) (least, top int64) {
	low, high := simd.Extremes[T](set, words)
	return int64(low), int64(high)
}

func (lanesOf[T]) lower(set *simd.Set, dst, src []uint64, offset int64) {
	simd.Lower[T](set, dst, src, offset)
}

func (lanesOf[T]) restrict(set *simd.Set, dst, mask []uint64, limit int64) {
	simd.Restrict(set, dst, mask, T(limit))
}

func (lanesOf[T]) run(ctx context.Context, set *simd.Set, p *circuit.Program, shift int64, arena []uint64) (least, top int64, err error) {
	var tally simd.Tally
	simd.FillInf(tally.Next[:])
	shifts := simd.Lanes[T](tally.Shift[:])
	for lane := range shifts {
		shifts[lane] = T(shift) // it may be negative: the subtraction wraps round
	}
	err = circuit.Run[T](ctx, set, p, arena, &tally)
	return int64(slices.Min(simd.Lanes[T](tally.Next[:]))), int64(slices.Max(simd.Lanes[T](tally.Top[:]))), err
}

func (l lanesOf[T]) multiply(ctx context.Context, set *simd.Set, b batch, shift int64, arena, dst, src []uint64) error {
	end := min(b.first+l.perLine(), len(b.in.starts))
	gather[T](set, b.in, b.in.starts[b.first:end], arena, src)
	if _, _, err := l.run(ctx, set, b.program, shift, arena); err != nil {
		return err
	}
	scatter[T](set, b.out, b.out.starts[b.first:end], arena, dst)
	return nil
}

// wordsFor returns the size of the whole lines that hold so many entries.
func wordsFor(l lanes, entries int) int {
	return ints.CeilDiv(entries, l.perLine()) * simd.LineWords
}
