package cpu

import (
	"errors"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// This file computes an integer (min,+) product C = A ⊗ B in which some sums A(i, k) + B(k, j)
// may not fit the type T. That is an error only if the least sum of an entry does not fit, and
// the error must name the first such entry in row-major order. Inf is the greatest value of T,
// so a sum fits if it is at least the least value of T, and below Inf. Floats only pass
// through here on their way to checked_float.go.
//
// A window is a range of values, from Low to High, and its span is High − Low. The vector
// kernel takes a window for each operand, and treats entries outside it as Inf. It subtracts Low
// from the others, and adds the results as unsigned numbers. These packed sums are exact as
// long as the two spans add up to less than the greatest unsigned number, even if the true sums
// overflow. So:
//
//  1. Cut the operands' windows in halves until the spans are small enough. That gives at most
//     four pairs of windows, and each sum belongs to exactly one pair.
//  2. For each pair, compute a partial product: the least packed sum of each entry. It is kept
//     in a matrix of T, so the stored value is the packed sum plus the least value of T.
//  3. Where the true sum, packed sum + Low of A + Low of B, fits T, lower C to it. Otherwise
//     mark the entry as having a sum below the range of T, or above it.
//  4. An entry overflows if it has a sum below the range, or if it has one above and is still Inf.
//
// For example, let both operands be int16 from 1,000 to 31,000. The spans add up to 60,000,
// which is below 65,535, so one pair is enough. A packed sum of 100 is the true sum 2,100. A
// packed sum of 40,000 is 42,000, which is above the range.

// C is computed in blocks of this size, which bounds the buffers for a partial product.
const checkedRows, checkedRowBytes = 1032, 4096

// The marks of step 3, which are bits of one byte for each entry.
const (
	belowRange = 1 << iota
	aboveRange
)

// partialProduct is the product of step 2 for one pair of windows.
type partialProduct[T raw.Element] struct {
	product[T]
	start, end uint64 // the true sum fits T if start ≤ packed sum < end
	// correction turns a stored value into the true sum. Adding it may wrap, but the result
	// is still right for each sum that fits T.
	correction T
}

// packedSum returns the packed sum for which a finite stored value stands.
func packedSum[T raw.Element](stored T) uint64 { return simd.Distance(simd.Least[T](), stored) }

// overflowAt is the error for an entry of a block that overflows.
type overflowAt struct{ row, col int }

func (*overflowAt) Error() string { return raw.ErrOverflow.Error() }

// checked computes a product whose sums may not fit. Left and right are the windows of all
// finite entries of A and of B.
func (p product[T]) checked(left, right simd.Window[T]) error {
	if p.witness == nil && isTiny(p.c.Rows, p.a.Cols, p.c.Cols, 8*tinyWork) {
		return tiny(&p.c, &p.a, &p.b, p.accumulate) // a scalar loop, which checks each entry
	}
	if element.IsFloat[T]() {
		return p.checkedFloats(left, right)
	}
	s := takeScratch(&checkedPool)
	defer checkedPool.Put(s)
	pairs := windowPairs(left, right)
	blockRows, blockCols := checkedRows, checkedRowBytes/simd.SizeOf[T]()
	if p.witness != nil { // witnesses need a buffer too
		blockRows /= 2
	}
	for i := 0; i < p.c.Rows; i += blockRows {
		// A block further right may overflow in an earlier row, so all are tried.
		var first *overflowAt
		for j := 0; j < p.c.Cols; j += blockCols {
			block := p.part(i, j, min(blockRows, p.c.Rows-i), min(blockCols, p.c.Cols-j))
			err := block.checkedBlock(s, pairs)
			if at, ok := errors.AsType[*overflowAt](err); ok {
				if first == nil || i+at.row < first.row {
					first = &overflowAt{i + at.row, j + at.col}
				}
			} else if err != nil {
				return err
			}
		}
		if first != nil { // compute that one entry again, exactly, for the message
			return leastSum(p.a.Row(first.row), &p.b, first.col).overflow(first.row, first.col)
		}
	}
	return nil
}

// windowPairs is step 1. It always halves the wider window. A halved window spans less than
// half of the unsigned range, so any two halved windows fit together, and none is halved twice.
func windowPairs[T raw.Element](left, right simd.Window[T]) [][2]simd.Window[T] {
	spans := left.Span() + right.Span()
	if wrapped := spans < left.Span(); !wrapped && simd.GeneralFormat[T]().Holds(spans) {
		return [][2]simd.Window[T]{{left, right}}
	}
	if left.Span() >= right.Span() {
		low, high := halves(left)
		return append(windowPairs(low, right), windowPairs(high, right)...)
	}
	low, high := halves(right)
	return append(windowPairs(left, low), windowPairs(left, high)...)
}

// halves splits a window. Each half has HasInf, since the entries of the other count as Inf.
func halves[T raw.Element](w simd.Window[T]) (low, high simd.Window[T]) {
	middle := w.Low + T(w.Span()/2)
	return simd.Window[T]{Low: w.Low, High: middle, HasInf: true}, simd.Window[T]{Low: middle + 1, High: w.High, HasInf: true}
}

// checkedBlock does steps 2 to 4 for one block of C. If entries overflow, it returns an
// [*overflowAt] for the first.
func (p *product[T]) checkedBlock(s *scratch, pairs [][2]simd.Window[T]) error {
	const entriesPerTask = 1 << 15
	rows, cols := p.c.Rows, p.c.Cols
	partial := partialProduct[T]{product: *p}
	partial.c, partial.accumulate = reserveMatrix[T](&s.sums, rows, cols), false
	if p.witness != nil {
		partial.witness, partial.witnessStride = reserve[int](&s.depths, rows*cols), cols
	}
	// Few rows of C need marks, so those of row i are cleared only when hasMarks[i] is set.
	marks, hasMarks := reserve[byte](&s.marks, rows*cols), make([]bool, rows)
	for n, pair := range pairs {
		left, right := pair[0], pair[1]
		partial.useFullWidth(left, right)
		partial.offset = simd.Least[T]() // what the kernel adds to each packed sum as it stores it
		partial.start, partial.end = fittingSums(left.Low, right.Low)
		partial.correction = left.Low + right.Low - simd.Least[T]()
		if err := partial.blocked(); err != nil {
			return err
		}
		accumulate, isLastPair := n > 0 || p.accumulate, n == len(pairs)-1
		// Of several errors, Ranges returns the one from the earliest rows.
		err := parallel.Ranges(p.ctx, p.workers, rows, ints.CeilDiv(entriesPerTask, cols), func(start, end int) error {
			for i := start; i < end; i++ {
				rowMarks := marks[i*cols:][:cols]
				if p.witness == nil && partial.rowFits(i) {
					simd.Offset(p.set, p.c.Row(i), partial.c.Row(i), partial.correction, accumulate) // step 3 on vectors
				} else {
					if !hasMarks[i] {
						clear(rowMarks)
						hasMarks[i] = true
					}
					p.mergeRow(&partial, i, rowMarks, accumulate)
				}
				if isLastPair && hasMarks[i] {
					if j := firstOverflow(p.c.Row(i), rowMarks); j >= 0 {
						return &overflowAt{i, j}
					}
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// fittingSums returns the range of packed sums, start ≤ sum < end, whose true sums fit T.
//
// Let base be leftLow + rightLow. A true sum is packed sum + base, so the
// range is from least − base to Inf − base, cut down to the packed sums that can occur.
func fittingSums[T raw.Element](leftLow, rightLow T) (start, end uint64) {
	least, inf, base := simd.Least[T](), raw.InfOf[T](), leftLow+rightLow
	switch wrapped := (base < leftLow) != (rightLow < 0); {
	case !wrapped:
		return 0, simd.Distance(base, inf)
	case base < 0: // the true base is above the range, and so is every sum
		return 0, 0
	}
	// The true base is below the range: it is base − 2ʷ, where T has w bits. As least + 2ʷ
	// is Inf + 1, the range starts at Inf + 1 − base. No packed sum is too large.
	return simd.Distance(base, inf) + 1, simd.Distance(least, inf)
}

// rowFits reports whether all true sums in row i fit T.
func (p *partialProduct[T]) rowFits(i int) bool {
	stored := simd.Scan(p.set, p.c.View(i, 0, 1, p.c.Cols))
	return stored.Empty() || p.start <= packedSum(stored.Low) && packedSum(stored.High) < p.end
}

// mergeRow is step 3 for row i, entry by entry. Without accumulate, the row of C holds
// garbage, and counts as Inf. It overwrites the row of the partial product.
func (p *product[T]) mergeRow(partial *partialProduct[T], i int, marks []byte, accumulate bool) {
	row, sums, inf := p.c.Row(i), partial.c.Row(i), raw.InfOf[T]()
	row, marks = row[:len(sums)], marks[:len(sums)]
	if !accumulate {
		simd.FillRow(row, inf)
	}
	start, end, correction := partial.start, partial.end, partial.correction
	for j, stored := range sums {
		// Each test has one assignment, so that it compiles to a conditional move. A stored Inf
		// has packed ≥ end. A sum below the range is left wrapped, since it ends in an error.
		sum, packed, mark := stored+correction, packedSum(stored), 0
		if packed >= end {
			sum = inf
		}
		if packed >= end {
			mark = aboveRange
		}
		if packed < start {
			mark = belowRange
		}
		if stored == inf {
			mark = 0
		}
		sums[j] = sum
		marks[j] |= byte(mark)
	}
	if p.witness != nil {
		mergeWitnesses(p.witness[i*p.witnessStride:], row, partial.witness[i*partial.witnessStride:], sums)
	}
	simd.Offset(p.set, row, sums, 0, true) // row = min(row, sums)
}

// mergeWitnesses updates the witnesses of a row that is about to be lowered to sums, whose own
// witnesses are in found. The witness of an entry is the least k that attains it, or −1 for Inf.
func mergeWitnesses[T raw.Element](witnesses []int, row []T, found []int, sums []T) {
	inf := raw.InfOf[T]()
	for j, sum := range sums {
		if sum < row[j] || row[j] == inf || sum == row[j] && found[j] < witnesses[j] {
			witnesses[j] = found[j]
		}
	}
}

// firstOverflow is step 4. It returns the first column of a finished row that overflows, or −1.
func firstOverflow[T raw.Element](row []T, marks []byte) int {
	inf := raw.InfOf[T]()
	for j, v := range row {
		if marks[j]&belowRange != 0 || v == inf && marks[j] != 0 {
			return j
		}
	}
	return -1
}
