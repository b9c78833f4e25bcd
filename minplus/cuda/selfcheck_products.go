package cuda

import (
	"errors"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/cuda/internal/kernel"
	"github.com/tropical/tropical/minplus/raw"
)

// These are the self-check's trials of Backend.Product.

// product multiplies into c on the device, and expects the CPU's result or overflow.
func (t *trial) product(c, a, b *minplus.Matrix, accumulate bool, what string) {
	t.expect(what, func() (bool, error) {
		want := c.Clone()
		wantErr := new(cpu.Backend).Product(t.ctx, want.Raw(), a.Raw(), b.Raw(), accumulate)
		err := t.be.Product(t.ctx, c.Raw(), a.Raw(), b.Raw(), accumulate)
		if overflow, ok := errors.AsType[*raw.OverflowError](err); ok {
			wanted, ok := errors.AsType[*raw.OverflowError](wantErr)
			return ok && *overflow == *wanted, nil
		}
		return wantErr == nil && c.Equal(want), err
	})
}

// products tries both kernels on whole and ragged tiles. In a whole tile, each of
// a thread's accumulators and each of its unrolled steps decides some entries.
func (t *trial) products(rows, depth, cols int, accumulate bool) {
	for _, span := range trialSpans {
		a, b := randomMatrix(t.random, rows, depth, span), randomMatrix(t.random, depth, cols, span)
		for i := 0; i < rows; i += 9 { // so that every accumulator is left at Inf in some thread
			copy(a.Row(i), minplus.New(1, depth).Row(0))
		}
		t.product(randomMatrix(t.random, rows, cols, 2*span), a, b, accumulate, "a product")
	}
}

func (t *trial) smallProducts() { t.products(kernel.TileRows+12, 40, kernel.NarrowCols+14, true) }

// grids tries the numbering of tiles: nine rows of them, which is a whole group of eight
// and a ragged one, and then three whole tiles side by side.
func (t *trial) grids() {
	t.products(8*kernel.TileRows+20, 10, 2*kernel.NarrowCols, false)
	t.products(kernel.TileRows, 2, 3*kernel.NarrowCols, false)
}

// interval is a range of entries, with both ends.
type interval struct{ low, high int }

// nearEnd returns an end of an interval, or the value next to an end.
func (t *trial) nearEnd(in interval) int16 {
	return int16([]int{in.low, in.low + 1, in.high - 1, in.high}[t.random.IntN(4)])
}

// extremeIntervals returns pairs of intervals for A and B whose lengths add up to span.
// Between them they give each operand the least and the greatest entry there is, and
// −1, which differs from Inf in one bit. Their sums reach both ends of the range too.
func extremeIntervals(span int) [][2]interval {
	long, short := span-span/2, span/2
	top, negative := interval{raw.Greatest - long, raw.Greatest}, interval{-short, 0}
	bottom, positive := interval{raw.Least, raw.Least + long}, interval{0, short}
	return [][2]interval{{top, negative}, {negative, top}, {bottom, positive}, {positive, bottom}}
}

// extremes tries productNarrow with the widest ranges that it takes. It tries productWide with
// the narrowest, and with the whole range, where the codes of sums need 17 bits.
func (t *trial) extremes() {
	limit := kernel.NarrowInfinity(t.be.devices[0].capability())
	narrow, wide := extremeIntervals(limit-1), extremeIntervals(limit)
	for i := range narrow {
		t.extremeProduct(narrow[i:i+1], i%2 == 1)
	}
	t.extremeProduct(wide[:1], false)
	t.extremeProduct(wide, true)
	t.extremeProduct(wide, false)
}

// extremeProduct multiplies operands whose entries lie at the ends of intervals. Each
// column of A and the matching row of B take one of the pairs. A row of A has a single
// finite entry, so that the greatest sums are not hidden behind smaller ones.
func (t *trial) extremeProduct(pairs [][2]interval, accumulate bool) {
	const rows, depth, cols = kernel.TileRows, 16, 64
	a, b, c := minplus.New(rows, depth), minplus.New(depth, cols), minplus.New(rows, cols)
	for k := range depth {
		pair := pairs[k/4%len(pairs)] // a thread encodes four neighbours in a row of A
		for i := k; i < rows; i += depth {
			a.Set(i, k, t.nearEnd(pair[0]))
		}
		for j := range cols {
			if t.random.IntN(8) > 0 {
				b.Set(k, j, t.nearEnd(pair[1]))
			}
		}
	}
	for i := 0; i < rows; i += 3 {
		for j := range cols {
			c.Set(i, j, t.nearEnd(interval{raw.Least, raw.Greatest}))
		}
	}
	t.product(c, a, b, accumulate, "extreme entries")
}

// overflows tries products whose entries are just out of range from some row and column
// on. The first of them must be named, whichever lane it is in, however late it comes,
// and although its thread meets others afterwards. An accumulating product also has
// such sums earlier, which are no error because they lose to the old entry.
func (t *trial) overflows() {
	const rows, cols = 48, 16 * scanLanes // three rounds of a scanning loop
	for n := range 4 * scanLanes {
		lane, tooLow, accumulate := n%scanLanes, n/scanLanes%2 == 1, n >= 2*scanLanes
		firstRow, firstCol := 1+t.random.IntN(rows-1), t.random.IntN(cols/scanLanes)*scanLanes+lane
		sum := raw.Greatest + 1
		if tooLow {
			sum = raw.Least - 1
		}
		a, b, c := minplus.New(rows, 1), minplus.New(1, cols), minplus.New(rows, cols)
		for i := firstRow; i < rows; i++ {
			a.Set(i, 0, int16(sum/2))
		}
		for j := firstCol; j < cols; j++ {
			b.Set(0, j, int16(sum-sum/2))
		}
		if accumulate && !tooLow {
			a.Set(0, 0, int16(sum/2))
			for j := range cols {
				c.Set(0, j, raw.Greatest)
			}
		}
		if n%3 == 0 && firstCol > 0 { // a harmless entry far from the others, which calls for productWide
			b.Set(0, 0, int16(-sum/2))
		}
		t.product(c, a, b, accumulate, "an overflow")
	}
}

// cornerOverflows has just one entry out of range: the very first, and then the very last.
func (t *trial) cornerOverflows() {
	const n = 80
	for _, i := range []int{0, n - 1} {
		a, b := minplus.New(n, 1), minplus.New(1, n)
		a.Set(i, 0, raw.Greatest)
		b.Set(0, i, raw.Greatest)
		t.product(minplus.New(n, n), a, b, false, "an overflow")
	}
}
