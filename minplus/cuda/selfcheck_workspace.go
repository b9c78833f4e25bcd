package cuda

import (
	"errors"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cuda/internal/kernel"
	"github.com/tropical/tropical/minplus/raw"
)

// These are the self-check's trials of a workspace, whose matrices are named by number.

// inWorkspace runs a check with three matrices of n × n in t.space.
func (t *trial) inWorkspace(n int, check func()) {
	t.try(func() (err error) {
		if t.space, err = t.be.Reserve(t.ctx, n, 3); err != nil {
			return err
		}
		check()
		return errors.Join(t.err, t.space.Close())
	})
}

// load copies m to matrix x, and checks its summary.
func (t *trial) load(x int, m *minplus.Matrix) {
	t.try(func() error { return t.space.Load(t.ctx, x, m.Raw()) })
	t.expectSummary(x, m)
}

// expectSummary expects matrix x to have the summary of m, which has a finite entry. The
// hash is part of that, so it depends on every entry.
func (t *trial) expectSummary(x int, m *minplus.Matrix) {
	t.expect("a summary", func() (bool, error) {
		got, err := t.space.Summarize(t.ctx, x)
		return got == summarizeOnHost(m.Raw()).summary(), err
	})
}

// expectDifference expects matrices x and y to differ by the constant want, or by no constant.
func (t *trial) expectDifference(x, y, want int, isConstant bool) {
	t.expect("a comparison", func() (bool, error) {
		diff, ok, err := t.space.ConstantDiff(t.ctx, x, y)
		return ok == isConstant && diff == want, err
	})
}

// sharedPowers puts a stripe of a matrix on every device, so that each gathers from
// all the others.
func (t *trial) sharedPowers() { t.powers((len(t.be.devices)-1)*kernel.TileRows+12, trialSpans[0]) }

// raggedPowers has both kernels end a matrix in each half of a tile. The sums come last
// in a workspace's memory, so a store beyond their edge is likely to be a fault.
func (t *trial) raggedPowers() {
	for _, span := range trialSpans {
		t.powers(12, span)
		t.powers(kernel.TileRows/2+12, span)
	}
}

// powers takes the steps of a search for a period.
func (t *trial) powers(n, span int) {
	const shift = -5
	a := randomMatrix(t.random, n, n, span)
	var square, shifted *minplus.Matrix
	t.try(func() (err error) {
		if square, err = minplus.Mul(a, a); err == nil {
			shifted, err = minplus.Scale(shift, square)
		}
		return err
	})
	t.inWorkspace(n, func() {
		t.load(0, a)
		t.try(func() error { return t.space.Mul(t.ctx, 1, 0, 0) })
		t.try(func() error { return t.space.Scale(t.ctx, 1, shift) })
		t.expectSummary(1, shifted)
		t.load(2, square)
		t.expectDifference(1, 2, shift, true)
	})
}

// oddEntries hides one odd entry in a matrix, where the kernels that summarize and
// compare must find it: in each lane, and in a warp's first thread and its last,
// since only the first reports what the warp has found. The places are spread over
// the whole matrix.
func (t *trial) oddEntries() {
	const n, warp, span = 80, 32, 100
	plain := randomMatrix(t.random, n, n, span)
	t.inWorkspace(n, func() {
		for lane := range scanLanes {
			thread := 3*(lane+1)*warp - lane%2
			place := thread*scanLanes + lane
			i, j := place/n, place%n
			plain.Set(i, j, 0)
			plain.Set(lane*(warp-1)%n, lane*(warp-1)%n, int16(-span-lane)) // the trace moves likewise
			t.load(0, plain)
			for _, value := range []int16{raw.Least, raw.Greatest, raw.Inf} {
				odd := plain.Clone()
				odd.Set(i, j, value)
				t.load(1, odd)
				t.expectDifference(0, 1, 0, false)
				t.expectDifference(1, 0, 0, false)
			}
		}
	})
}

// longDiagonal has more diagonal entries than a block has threads. It puts the trace
// first, and then last. A lower entry follows in memory, where the diagonal would go on.
func (t *trial) longDiagonal() {
	const n, span = kernel.Threads + padding, 100
	m, next := minplus.New(n, n), minplus.New(n, n)
	for i := range n {
		m.Set(i, i, span)
	}
	next.Set(1, 0, raw.Least)
	t.inWorkspace(n, func() {
		t.load(1, next)
		for _, i := range []int{0, n - 1} {
			m.Set(i, i, int16(-i))
			t.load(0, m)
		}
	})
}

// extremeScans takes entries to both ends of the range with the kernel that scales, and
// checks the summaries and differences on the way.
func (t *trial) extremeScans() {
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
	scale := func(from, to *minplus.Matrix, by int16) {
		t.load(0, from)
		t.load(1, to)
		t.expectDifference(1, 0, int(by), true)
		t.try(func() error { return t.space.Scale(t.ctx, 0, by) })
		t.expectSummary(0, to)
		t.expectDifference(1, 0, 0, true) // so the next matrix is untouched
	}
	t.inWorkspace(n, func() {
		scale(low, high, shift)
		scale(high, low, -shift)
	})
}

// farApart compares matrices that hold only the least entry and only the greatest, so
// that their difference needs 17 bits. Their diagonals are Inf.
func (t *trial) farApart() {
	const n = scanLanes
	t.inWorkspace(n, func() {
		for x, value := range []int16{raw.Least, raw.Greatest} {
			m := minplus.New(n, n)
			for i := range n {
				m.Set(i, n-1-i, value)
			}
			t.load(x, m)
		}
		t.expectDifference(0, 1, raw.Least-raw.Greatest, true)
		t.expectDifference(1, 0, raw.Greatest-raw.Least, true)
	})
}

// summarizeOnHost computes what the kernel summarize in scan.cu reports for a square matrix.
func summarizeOnHost(m raw.Matrix) report {
	r := emptyReport
	for i := range m.Rows {
		row := m.Row(i)
		r.trace = min(r.trace, int32(row[i]))
		var weight uint32
		for j, entry := range row {
			if j%scanLanes == 0 {
				seed := uint64((i*padded(m.Cols)+j)/scanLanes+1) * 0x9E3779B97F4A7C15
				weight = uint32(seed>>32) ^ uint32(seed)
			}
			weight = (weight^weight>>15)*0x2C1B3C6D + 1
			if entry != raw.Inf {
				r.least, r.greatest = min(r.least, int32(entry)), max(r.greatest, int32(entry))
				r.weights += uint64(weight)
				r.weighted += uint64(weight) * uint64(int(entry)-raw.Least)
			}
		}
	}
	return r
}
