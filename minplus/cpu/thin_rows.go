package cpu

import (
	"slices"
	"sync"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// With few rows, a row of C is the minimum of the rows of B, each with an entry of A added. The
// sums stay in a buffer while B passes through in bands, which are groups of its rows.

// bandRows computes columns start to end of a C with few rows.
func (t *thinProduct[T]) bandRows(s *scratch, start, end int) error {
	sums, err := t.bandSums(s, t.a, t.b.View(0, start, t.b.Rows, end-start))
	if err != nil {
		return err
	}
	for i := 0; t.witness != nil && i < sums.Rows; i++ {
		startWitnesses(t.witness[i*t.witnessStride+start:], sums.Row(i), sums.Data[i*sums.Stride+sums.Stride/2:])
	}
	return t.storeShifted(t.c.View(0, start, sums.Rows, sums.Cols), sums)
}

// byDepths gives each worker whole rows of B, which come from memory faster than
// pieces of rows, and takes the minimum of their sums. Each worker has several
// tasks, so that none waits long for one that woke late or shares its core.
func (t *thinProduct[T]) byDepths(workers int) error {
	const tasksEach, minTaskBytes = 8, 1 << 20
	shared, rows, cols, depth := takeScratch(&sharedPool), t.c.Rows, t.c.Cols, t.a.Cols
	defer sharedPool.Put(shared)
	least := reserveMatrix[T](&shared.sums, rows, cols)
	simd.Fill(least, raw.InfOf[T]())
	var merging sync.Mutex
	piece := max(ints.CeilDiv(depth, tasksEach*workers), minTaskBytes/(cols*simd.SizeOf[T]()))
	err := parallel.Ranges(t.ctx, workers, depth, min(piece, ints.CeilDiv(depth, workers)), func(start, end int) error {
		s := takeScratch(&workerPool)
		defer workerPool.Put(s)
		sums, err := t.bandSums(s, t.a.View(0, start, rows, end-start), t.b.View(start, 0, end-start, cols))
		merging.Lock()
		defer merging.Unlock()
		for i := range sums.Rows {
			simd.Offset(t.set, least.Row(i), sums.Row(i), 0, true)
		}
		return err
	})
	if err != nil {
		return err
	}
	return t.storeShifted(t.c, least)
}

// bandSums returns the shifted product of blocks of A and B, in the scratch. With
// witnesses, those of each row start half a stride after its sums.
func (t *thinProduct[T]) bandSums(s *scratch, a, b raw.MatrixOf[T]) (raw.MatrixOf[T], error) {
	height, rowBytes := t.bandLayout()
	room := ints.CeilDiv(a.Rows, height) * height
	left, buffer := reserve[byte](&s.left, room*simd.PackedStride), reserve[byte](&s.sums, room*rowBytes)
	sums := raw.MatrixOf[T]{Rows: a.Rows, Cols: b.Cols, Stride: rowBytes / simd.SizeOf[T](), Data: simd.As[T](buffer)}
	simd.Fill(sums, raw.InfOf[T]())
	band := simd.Band[T]{B: b}
	for ; band.First < a.Cols; band.First += t.left.MaxDepth() {
		if err := t.ctx.Err(); err != nil {
			return raw.MatrixOf[T]{}, err
		}
		slice := a.View(0, band.First, a.Rows, min(t.left.MaxDepth(), a.Cols-band.First))
		simd.PackLeft(t.set, left, &slice, simd.Block{Rows: slice.Rows, Cols: slice.Cols}, &t.left)
		if !t.lowerSlice(&band, buffer, left, t.neededDepths(s, slice, band.First)) {
			return raw.MatrixOf[T]{}, errDeclined
		}
	}
	return sums, nil
}

// bandLayout returns how many rows of A go together, and the bytes from one row of
// sums to the next.
func (t *thinProduct[T]) bandLayout() (height, rowBytes int) {
	if t.witness != nil {
		return 1, 2 * simd.BandStride
	}
	return t.set.BandHeight, simd.BandStride
}

// lowerSlice lowers sums to the product of some columns of packed A with the matching rows
// of B, which depths lists. It reports whether it met no NaN or −Inf in B.
func (t *thinProduct[T]) lowerSlice(band *simd.Band[T], sums, left []byte, depths []uint32) bool {
	const streamRowBytes, minBandBytes = 4096, 32 << 10
	rows, size := t.c.Rows, band.B.Cols*simd.SizeOf[T]()
	if rows == 1 && t.witness == nil && size >= streamRowBytes {
		band.Depths = depths
		return len(depths) == 0 || band.Stream(t.set, sums, left)
	}
	// A band is deep enough to pay for loading and storing the sums, and no deeper,
	// so that the next can be prefetched.
	height, rowBytes := t.bandLayout()
	for band.Depths = range slices.Chunk(depths, max(t.set.BandDepth, minBandBytes/size)) {
		for i := 0; i < rows; i += height {
			if !band.Lower(t.set, sums[i*rowBytes:], left[i*simd.PackedStride:], min(height, rows-i), t.witness != nil) {
				return false
			}
		}
	}
	return true
}

// neededDepths lists the columns of a slice of A that hold a finite entry. For
// floats it lists all, since every row of B must be read for NaN.
func (t *thinProduct[T]) neededDepths(s *scratch, slice raw.MatrixOf[T], first int) []uint32 {
	depths, count, inf := reserve[uint32](&s.depths, slice.Cols), 0, raw.InfOf[T]()
	if element.IsFloat[T]() || !t.small.HasInf {
		for k := range depths {
			depths[k] = uint32(first + k)
		}
		return depths
	}
	for k := range depths {
		least := inf
		for i := range slice.Rows {
			least = min(least, slice.Data[i*slice.Stride+k])
		}
		depths[count] = uint32(first + k) // kept only if count moves on, which needs no branch
		if least != inf {
			count++
		}
	}
	return depths[:count]
}
