package cuda

import (
	"errors"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cuda/internal/kernel"
	"github.com/tropical/tropical/minplus/raw"
)

// inWorkspace runs a check on three matrices of n × n.
func (t trial) inWorkspace(n int, check func(raw.Workspace) error) error {
	w, err := t.be.Reserve(t.ctx, n, 3)
	if err != nil {
		return err
	}
	return errors.Join(check(w), w.Close())
}

// sharedPowers puts a stripe of a matrix on every device, so that each gathers from
// all the others.
func (t trial) sharedPowers() error {
	return t.powers((len(t.be.devices)-1)*kernel.TileRows+12, trialSpans[0])
}

// raggedPowers has both kernels end a matrix in each half of a tile. The sums come last
// in a workspace's memory, so a store beyond their edge is likely to be a fault.
func (t trial) raggedPowers() error {
	for _, span := range trialSpans {
		for _, n := range []int{12, kernel.TileRows/2 + 12} {
			if err := t.powers(n, span); err != nil {
				return err
			}
		}
	}
	return nil
}

// powers takes the steps of a search for a period.
func (t trial) powers(n, span int) error {
	const shift = -5
	a := randomMatrix(t.random, n, n, span)
	square, err := minplus.Mul(a, a)
	if err != nil {
		return err
	}
	shifted, err := minplus.Scale(shift, square)
	if err != nil {
		return err
	}
	return t.inWorkspace(n, func(w raw.Workspace) error {
		return inTurn(
			func() error { return t.load(w, 0, a) },
			func() error { return w.Mul(t.ctx, 1, 0, 0) },
			func() error { return w.Scale(t.ctx, 1, shift) },
			func() error { return t.summary(w, 1, shifted) },
			func() error { return t.load(w, 2, square) },
			func() error { return t.difference(w, 1, 2, shift, true) },
		)
	})
}

// scans hides one odd entry in a matrix, where the kernels that summarize and
// compare must find it: in each lane, and in a warp's first thread and its last,
// since only the first reports what the warp has found. The places are spread over
// the whole matrix.
func (t trial) scans() error {
	const n, warp, span = 80, 32, 100
	plain := randomMatrix(t.random, n, n, span)
	return t.inWorkspace(n, func(w raw.Workspace) error {
		for lane := range scanLanes {
			place := (3*(lane+1)*warp-lane%2)*scanLanes + lane
			i, j := place/n, place%n
			plain.Set(i, j, 0)
			plain.Set(lane*(warp-1)%n, lane*(warp-1)%n, int16(-span-lane)) // the trace moves likewise
			if err := t.load(w, 0, plain); err != nil {
				return err
			}
			for _, value := range []int16{raw.Least, raw.Greatest, raw.Inf} {
				odd := plain.Clone()
				odd.Set(i, j, value)
				err := inTurn(
					func() error { return t.load(w, 1, odd) },
					func() error { return t.difference(w, 0, 1, 0, false) },
					func() error { return t.difference(w, 1, 0, 0, false) },
				)
				if err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// longDiagonal has more diagonal entries than a block has threads. It puts the trace
// first, and then last. A lower entry follows in memory, where the diagonal would go on.
func (t trial) longDiagonal() error {
	const n, span = kernel.Threads + padding, 100
	m := minplus.New(n, n)
	for i := range n {
		m.Set(i, i, span)
	}
	return t.inWorkspace(n, func(w raw.Workspace) error {
		next := minplus.New(n, n)
		next.Set(1, 0, raw.Least)
		if err := t.load(w, 1, next); err != nil {
			return err
		}
		for _, i := range []int{0, n - 1} {
			m.Set(i, i, int16(-i))
			if err := t.load(w, 0, m); err != nil {
				return err
			}
		}
		return nil
	})
}

// load makes m matrix x of the workspace, and checks its summary.
func (t trial) load(w raw.Workspace, x int, m *minplus.Matrix) error {
	if err := w.Load(t.ctx, x, m.Raw()); err != nil {
		return err
	}
	return t.summary(w, x, m)
}

// summary expects matrix x of the workspace to have the summary of m, which has a finite
// entry. The hash is part of that, so it depends on every entry.
func (t trial) summary(w raw.Workspace, x int, m *minplus.Matrix) error {
	got, err := w.Summarize(t.ctx, x)
	r := summarizeOnHost(m.Raw())
	want := raw.Summary{Least: int16(r.least), Greatest: int16(r.greatest), Trace: int16(r.trace), Hash: r.hash()}
	return t.expect(got == want, "a summary", err)
}

func (t trial) difference(w raw.Workspace, x, y, want int, constant bool) error {
	diff, ok, err := w.ConstantDiff(t.ctx, x, y)
	return t.expect(ok == constant && diff == want, "a comparison", err)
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
