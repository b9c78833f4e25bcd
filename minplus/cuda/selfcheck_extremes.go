package cuda

import (
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cuda/internal/kernel"
	"github.com/tropical/tropical/minplus/raw"
)

// interval is a range of entries, with both ends.
type interval struct{ low, high int }

// nearEnd returns an end of an interval, or the value next to an end.
func (t trial) nearEnd(in interval) int16 {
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

// extremes tries productNarrow with the widest operands that it takes, and productWide
// with the narrowest and with the whole range, where the codes of sums need 17 bits.
func (t trial) extremes() error {
	limit := kernel.NarrowInfinity(t.be.devices[0].capability())
	var cases [][][2]interval
	for _, pair := range extremeIntervals(limit - 1) {
		cases = append(cases, [][2]interval{pair})
	}
	cases = append(cases, extremeIntervals(limit)[:1], extremeIntervals(limit), extremeIntervals(limit))
	for i, pairs := range cases {
		if err := t.extremeProduct(pairs, i%2 == 1); err != nil {
			return err
		}
	}
	return nil
}

// extremeProduct multiplies operands whose entries lie at the ends of intervals. Each
// column of A and the matching row of B take one of the pairs. A row of A has a single
// finite entry, so that the greatest sums are not hidden behind smaller ones.
func (t trial) extremeProduct(pairs [][2]interval, accumulate bool) error {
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
	return t.product(c, a, b, accumulate, "extreme entries")
}

// overflows tries products whose entries are just out of range from some row and column
// on. The first of them must be named, whichever lane it is in, however late it comes,
// and although its thread meets others afterwards. An accumulating product also has
// such sums earlier, which are no error because they lose to the old entry.
func (t trial) overflows() error {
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
		if err := t.product(c, a, b, accumulate, "an overflow"); err != nil {
			return err
		}
	}
	return nil
}

// cornerOverflows has just one entry out of range: the very first, and then the very last.
func (t trial) cornerOverflows() error {
	const n = 80
	for _, i := range []int{0, n - 1} {
		a, b := minplus.New(n, 1), minplus.New(1, n)
		a.Set(i, 0, raw.Greatest)
		b.Set(0, i, raw.Greatest)
		if err := t.product(minplus.New(n, n), a, b, false, "an overflow"); err != nil {
			return err
		}
	}
	return nil
}

// extremeScans takes entries to both ends of the range with the kernel that scales, and
// checks the summaries and differences on the way.
func (t trial) extremeScans() error {
	const n, shift = 70, 3
	low, high := minplus.New(n, n), minplus.New(n, n)
	values := []int16{raw.Least, -1 - shift, -1, 0, raw.Greatest - shift}
	for i := range n {
		for j := range n {
			if pick := t.random.IntN(len(values) + 1); pick < len(values) {
				low.Set(i, j, values[pick])
				high.Set(i, j, values[pick]+shift)
			}
		}
	}
	return t.inWorkspace(n, func(w raw.Workspace) error {
		for _, step := range []struct {
			from, to *minplus.Matrix
			by       int16
		}{{low, high, shift}, {high, low, -shift}} {
			err := inTurn(
				func() error { return t.load(w, 0, step.from) },
				func() error { return t.load(w, 1, step.to) },
				func() error { return t.difference(w, 1, 0, int(step.by), true) },
				func() error { return w.Scale(t.ctx, 0, step.by) },
				func() error { return t.summary(w, 0, step.to) },
				func() error { return t.difference(w, 1, 0, 0, true) }, // so the next matrix is untouched
			)
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// farApart compares matrices that hold only the least entry and only the greatest, so
// that their difference needs 17 bits. Their diagonals are Inf.
func (t trial) farApart() error {
	const n = scanLanes
	return t.inWorkspace(n, func(w raw.Workspace) error {
		for x, value := range []int16{raw.Least, raw.Greatest} {
			m := minplus.New(n, n)
			for i := range n {
				m.Set(i, n-1-i, value)
			}
			if err := t.load(w, x, m); err != nil {
				return err
			}
		}
		if err := t.difference(w, 0, 1, raw.Least-raw.Greatest, true); err != nil {
			return err
		}
		return t.difference(w, 1, 0, raw.Greatest-raw.Least, true)
	})
}
