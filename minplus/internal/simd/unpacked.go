package simd

import (
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// These routines read a large operand once, as it is. To its entries they add
// weights: entries of the other operand, packed in their [GeneralFormat]. Sums of
// integers then saturate at Inf, so a finite result is exact, and only an Inf may
// hide a finite sum.
//
// A result named valid is true only if no entry read is NaN or −Inf. The routines add up
// all floats that they read, and one such entry leaves the total NaN or −Inf. The total can
// also overflow, so valid may be false without cause if the floats are very large.

// addWeight returns v + weight. An integer weight is unsigned, and may be Inf.
func addWeight[T raw.Element](v, weight, inf T) T {
	if element.IsFloat[T]() {
		return v + weight
	}
	return min(v, inf-weight) + weight
}

// Combine sets dst to the least of values[e] − offset + src.Row(rows[e]) over all
// e, of which there is at least one, and adds restore to the finite results, which
// must stay in range. For integers, offset is at most any value. For floats, offset
// and restore are 0.
func Combine[T raw.Element](s *Set, dst []T, src *raw.MatrixOf[T], rows []uint32, values []T, offset, restore T) {
	size, inf := SizeOf[T](), raw.InfOf[T]()
	if len(rows) > maxCallLines || int64(len(rows))*int64(len(dst)*size) > maxCallBytes {
		combineHalves(s, dst, src, rows, values, offset, restore)
		return
	}
	if routine := routinesOf[T](s, len(dst)*size).combine; routine != nil {
		routine(address(dst), len(dst)*size, address(src.Data), src.Stride*size, &rows[0], address(values), len(rows), toBits(offset), toBits(restore))
		return
	}
	FillRow(dst, inf)
	for e, k := range rows {
		lowerRow(dst, src.Data[int(k)*src.Stride:][:len(dst)], values[e]-offset, inf)
	}
	for j, v := range dst {
		if v != inf {
			dst[j] = v + restore
		}
	}
}

// combineHalves is Combine on each half of the columns or, if they are few, of the rows.
func combineHalves[T raw.Element](s *Set, dst []T, src *raw.MatrixOf[T], rows []uint32, values []T, offset, restore T) {
	const stripBytes = 512 // the most that the assembly takes at once
	if strips := len(dst) * SizeOf[T]() / stripBytes; strips > 1 {
		half := strips / 2 * stripBytes / SizeOf[T]()
		right := raw.MatrixOf[T]{Stride: src.Stride, Data: src.Data[half:]}
		Combine(s, dst[:half], src, rows, values, offset, restore)
		Combine(s, dst[half:], &right, rows, values, offset, restore)
		return
	}
	half, second := len(rows)/2, make([]T, len(dst))
	Combine(s, dst, src, rows[:half], values, offset, restore)
	Combine(s, second, src, rows[half:], values[half:], offset, restore)
	Offset(s, dst, second, 0, true)
}

const (
	// MaxBandBytes is the most of a row of B that a band takes.
	MaxBandBytes = 16384
	// BandStride is the bytes from one row of a band's sums to the next.
	BandStride = MaxBandBytes + 64
	// MaxBandRows is the most rows of A that a band takes.
	MaxBandRows = 8
)

// Band is the product of a few rows of A and some rows of B.
type Band[T raw.Element] struct {
	B      raw.MatrixOf[T]
	Depths []uint32 // the rows of B that take part, at least one; ascending for witnesses
	First  int      // the depth with which packed A begins
}

// Lower lowers rows of sums to the product of as many rows of packed A with the
// band. With witnesses there is one row, and where it falls the second gets the
// depth: see [Depth]. The assembly does 1, 4 or 8 rows, so both buffers need room for
// that many. The extra rows may hold garbage.
func (band *Band[T]) Lower(s *Set, sums, a []byte, rows int, witnesses bool) (valid bool) {
	size, word, b := SizeOf[T](), max(4, SizeOf[T]()), &band.B
	r, height := routinesOf[T](s, b.Cols*size), 1
	if rows > 1 {
		height = (rows + 3) / 4 * 4
	}
	routine := r.bands[height/4]
	if witnesses {
		routine = r.witnessBand
	}
	if routine == nil {
		return band.lowerGo(sums, a, rows, witnesses)
	}
	_, _ = sums[(height+flag(witnesses))*BandStride-1], a[height*PackedStride-1]
	next := len(band.Depths) * b.Stride * size // several rows of A prefetch the next band
	total := routine(&sums[0], b.Cols*size, &a[0], -band.First*word, address(b.Data), b.Stride*size, &band.Depths[0], len(band.Depths), next)
	return IsValid(fromBits[T](total))
}

// Stream is Lower for one row without witnesses, where the rows of B are long. It reads
// B as two sequential streams far apart, which memory delivers fastest.
func (band *Band[T]) Stream(s *Set, sums, a []byte) (valid bool) {
	size, word, b := SizeOf[T](), max(4, SizeOf[T]()), &band.B
	routine := routinesOf[T](s, b.Cols*size).stream
	if routine == nil {
		return band.lowerGo(sums, a, 1, false)
	}
	_, _ = sums[BandStride-1], a[PackedStride-1]
	second := band.Depths[len(band.Depths)/2:] // an odd one in the middle is done twice
	total := routine(&sums[0], b.Cols*size, &a[0], -band.First*word, address(b.Data), b.Stride*size, &band.Depths[0], &second[0], len(second))
	return IsValid(fromBits[T](total))
}

func (band *Band[T]) lowerGo(sums, a []byte, rows int, witnesses bool) (valid bool) {
	inf, step, total := raw.InfOf[T](), max(1, 4/SizeOf[T]()), T(0)
	for i := range rows {
		weights, least := As[T](a[i*PackedStride:]), As[T](sums[i*BandStride:])[:band.B.Cols]
		where := As[T](sums[(i+flag(witnesses))*BandStride:])
		for _, k := range band.Depths {
			weight := weights[(int(k)-band.First)*step]
			row := band.B.Row(int(k))
			for j := 0; witnesses && j < len(row); j++ {
				if addWeight(row[j], weight, inf) < least[j] {
					SetDepth(&where[j], int(k))
				}
			}
			total += lowerRow(least, row, weight, inf)
		}
	}
	return IsValid(total)
}

// lowerRow lowers least to row plus weight, and returns the sum of the row.
// Inlined, it would be left too few registers.
//
//go:noinline
func lowerRow[T raw.Element](least, row []T, weight, inf T) (total T) {
	least = least[:len(row)]
	for j, v := range row {
		least[j] = min(least[j], addWeight(v, weight, inf))
		total += v
	}
	return total
}

// Dot takes DotRows rows, and 1 or DotCols columns.
const (
	DotRows = 2
	DotCols = 4
)

// PackColumns sets dst to the columns of b as weights, one after another. It subtracts
// offset, which is at most any finite entry of b.
func PackColumns[T raw.Element](dst []T, b raw.MatrixOf[T], offset T) {
	inf := raw.InfOf[T]()
	packedInf := fromBits[T](GeneralFormat[T]().inf)
	for j := range b.Cols {
		for k := range dst[j*b.Rows:][:b.Rows] {
			v := b.Data[k*b.Stride+j]
			weight := v - offset + 0
			if v == inf {
				weight = packedInf
			}
			dst[j*b.Rows+k] = weight
		}
	}
}

// Columns is 1 or DotCols columns of B.
type Columns[T raw.Element] struct {
	Count   int
	Weights []T // from PackColumns
	// Depths asks for the witnesses of one column. It is 0, 1, 2, … by [SetDepth].
	Depths []T
}

// Dot multiplies DotRows rows of a, which may have a stride of 0, by the
// columns, and sets out[i*x.Count+j] to entry (i, j). Any witnesses follow: see
// [Depth].
func (x *Columns[T]) Dot(s *Set, out []T, a *raw.MatrixOf[T]) (valid bool) {
	size := a.Cols * SizeOf[T]()
	_, _, _ = out[DotRows*DotCols-1], a.Row(DotRows-1), x.Weights[x.Count*a.Cols-1]
	r := routinesOf[T](s, size)
	routine := r.dot1
	if x.Depths != nil {
		routine = r.witnessDot
	} else if x.Count == DotCols {
		routine = r.dot4
	}
	if routine == nil {
		return x.dotGo(out, a)
	}
	total := routine(address(out), address(a.Data), a.Stride*SizeOf[T](), size, address(x.Weights), address(x.Depths))
	return IsValid(fromBits[T](total))
}

func (x *Columns[T]) dotGo(out []T, a *raw.MatrixOf[T]) (valid bool) {
	inf, total := raw.InfOf[T](), T(0)
	for n := range DotRows * x.Count {
		row, column := a.Row(n/x.Count), x.Weights[n%x.Count*a.Cols:][:a.Cols]
		least, sum := dotOne(row, column, inf)
		out[n], total = least, total+sum
		if x.Depths == nil {
			continue
		}
		k := 0
		for k < len(row)-1 && addWeight(row[k], column[k], inf) != least {
			k++
		}
		SetDepth(&out[DotRows+n], k)
	}
	return IsValid(total)
}

// dotOne returns a dot product, and the sum of the row. Inlined, it would be left
// too few registers.
//
//go:noinline
func dotOne[T raw.Element](row, column []T, inf T) (least, total T) {
	least, column = inf, column[:len(row)]
	for k, v := range row {
		least = min(least, addWeight(v, column[k], inf))
		total += v
	}
	return least, total
}
