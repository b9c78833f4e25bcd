package cuda

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cuda/internal/kernel"
	"github.com/tropical/tropical/minplus/raw"
)

// workspace cuts every matrix into stripes of rows, one for each device. A
// stripe of a product needs the same stripe of the left operand, and the whole
// of the right, which each device gathers from the others.
type workspace struct {
	be       *Backend
	n, count int
	devices  []*device
	stripes  []stripe
	reports  map[int]report // of the matrices that have not changed since
	gathered int            // the matrix of which every device has a copy, or −1
	closed   bool
}

// stripe is one device's part of a workspace, in one block of memory.
type stripe struct {
	top, rows int    // without padding
	first     matrix // of matrix 0; the others follow
	whole     matrix // room to gather in, unless this is the only stripe
	sums      pointer
	panelRows int // that sums has room for
}

func (s stripe) of(x int) matrix {
	return matrix{s.first.at + pointer(x)*pointer(s.first.bytes()), s.first.rows, s.first.cols}
}

// Reserve implements [minplus.DeviceBackend]. The matrices start as Inf. Several
// devices each hold a share of every matrix, and one whole matrix besides.
func (be *Backend) Reserve(ctx context.Context, n, count int) (raw.Workspace, error) {
	const largest = 1 << 24 // 563 TB for one matrix; no size below it wraps
	if n < 1 || count < 1 {
		return nil, fmt.Errorf("%w: cannot reserve %d matrices of %d×%[3]d", minplus.ErrShape, count, n)
	}
	if n > largest {
		return nil, fmt.Errorf("cuda: %w for a matrix of %d×%[2]d", minplus.ErrMemory, n)
	}
	devices, bounds := be.split(n)
	w := &workspace{
		be: be, n: n, count: count, devices: devices,
		stripes: make([]stripe, len(devices)), reports: map[int]report{}, gathered: -1,
	}
	err := be.each(ctx, devices, func(_ context.Context, i int, d *device) error {
		w.stripes[i] = stripe{top: bounds[i], rows: bounds[i+1] - bounds[i]}
		return w.allocate(&w.stripes[i], d)
	})
	if err != nil {
		return nil, errors.Join(err, w.Close())
	}
	return w, nil
}

func (w *workspace) allocate(s *stripe, d *device) error {
	s.first = paddedMatrix(0, s.rows, w.n)
	if len(w.stripes) > 1 {
		s.whole = paddedMatrix(0, w.n, w.n)
	}
	matrices := float64(w.count)*float64(s.first.bytes()) + float64(s.whole.bytes())
	rowOfSums := 4 * float64(s.first.cols)
	block, err := d.allocate(func(room int64) float64 {
		spare := max(0, min(float64(room)-matrices, float64(d.limits.panel)))
		s.panelRows = min(s.first.rows, max(1, int(spare/rowOfSums/kernel.TileRows))*kernel.TileRows)
		return matrices + float64(s.panelRows)*rowOfSums
	})
	if err != nil {
		return err
	}
	s.first.at = block
	s.whole.at = s.of(w.count).at
	s.sums = s.whole.end()
	return d.driver.fill(block, infinities, int64(s.whole.at-block))
}

func (w *workspace) Close() error {
	if w.closed {
		return nil
	}
	w.closed = true
	errs := make([]error, len(w.devices)) // not returned to each, which would stop at the first
	err := w.be.each(context.Background(), w.devices, func(_ context.Context, i int, d *device) error {
		if block := w.stripes[i].first.at; block != 0 {
			errs[i] = d.free(block)
		}
		return nil
	})
	if errors.Is(err, errClosed) {
		err = nil // the backend frees what is left
	}
	return errors.Join(append(errs, err)...)
}

// check refuses a call that would touch memory that is not the workspace's.
func (w *workspace) check(matrices ...int) error {
	if w.closed {
		return errors.New("cuda: the workspace is closed")
	}
	if slices.Min(matrices) < 0 || slices.Max(matrices) >= w.count {
		return fmt.Errorf("cuda: matrices %v are not all in a workspace of %d", matrices, w.count)
	}
	return nil
}

// forget drops what is known of a matrix that is about to change.
func (w *workspace) forget(x int) {
	delete(w.reports, x)
	if w.gathered == x {
		w.gathered = -1
	}
}

func (w *workspace) each(ctx context.Context, work func(ctx context.Context, d *device, s stripe) error) error {
	return w.be.each(ctx, w.devices, func(ctx context.Context, i int, d *device) error {
		return work(ctx, d, w.stripes[i])
	})
}

// collect is each for work that has a result.
func collect[T any](ctx context.Context, w *workspace, work func(ctx context.Context, d *device, s stripe) (T, error)) ([]T, error) {
	results := make([]T, len(w.devices))
	return results, w.be.each(ctx, w.devices, func(ctx context.Context, i int, d *device) (err error) {
		results[i], err = work(ctx, d, w.stripes[i])
		return err
	})
}

func (w *workspace) Load(ctx context.Context, dst int, m raw.Matrix) error {
	if err := w.check(dst); err != nil {
		return err
	}
	if m.Rows != w.n || m.Cols != w.n {
		return fmt.Errorf("%w: cannot load %d×%d into %d×%[4]d", minplus.ErrShape, m.Rows, m.Cols, w.n)
	}
	w.forget(dst)
	return w.each(ctx, func(ctx context.Context, d *device, s stripe) error {
		return d.upload(ctx, s.of(dst), m.View(s.top, 0, s.rows, w.n))
	})
}

func (w *workspace) Scale(ctx context.Context, x int, by int16) error {
	if err := w.check(x); err != nil {
		return err
	}
	w.forget(x)
	return w.each(ctx, func(ctx context.Context, d *device, s stripe) error { return d.scale(ctx, s.of(x), by) })
}

func (w *workspace) report(ctx context.Context, x int) (report, error) {
	if r, ok := w.reports[x]; ok {
		return r, w.be.each(ctx, nil, nil) // which fails if ctx is done or the backend is closed
	}
	reports, err := collect(ctx, w, func(ctx context.Context, d *device, s stripe) (report, error) {
		return d.summarize(ctx, s.of(x), s.top)
	})
	if err != nil {
		return emptyReport, err
	}
	w.reports[x] = merge(reports)
	return w.reports[x], nil
}

func (w *workspace) Summarize(ctx context.Context, x int) (raw.Summary, error) {
	if err := w.check(x); err != nil {
		return raw.Summary{}, err
	}
	r, err := w.report(ctx, x)
	return r.summary(), err
}

func (w *workspace) ConstantDiff(ctx context.Context, x, y int) (diff int, ok bool, err error) {
	if err := w.check(x, y); err != nil {
		return 0, false, err
	}
	reports, err := collect(ctx, w, func(ctx context.Context, d *device, s stripe) (report, error) {
		return d.difference(ctx, s.of(x), s.of(y))
	})
	switch r := merge(reports); {
	case err != nil || r.mismatch != 0 || r.least < r.greatest:
		return 0, false, err
	case r.empty():
		return 0, true, nil
	default:
		return int(r.least), true, nil
	}
}

func (w *workspace) Mul(ctx context.Context, dst, a, b int) error {
	if err := w.check(dst, a, b); err != nil {
		return err
	}
	if dst == a || dst == b {
		return fmt.Errorf("cuda: matrix %d is both the destination and an operand", dst)
	}
	inA, err := w.report(ctx, a)
	if err != nil {
		return err
	}
	inB, err := w.report(ctx, b)
	if err != nil {
		return err
	}
	w.forget(dst)
	if err := w.gather(ctx, b); err != nil {
		return err
	}
	overflows, err := collect(ctx, w, func(ctx context.Context, d *device, s stripe) (*raw.OverflowError, error) {
		right := s.whole
		if len(w.stripes) == 1 {
			right = s.of(b)
		}
		for top := 0; top < s.rows; top += s.panelRows {
			c := s.of(dst).band(top, s.panelRows)
			if err := d.clearSums(s.sums, c); err != nil {
				return nil, err
			}
			if err := d.multiply(ctx, s.sums, s.of(a).band(top, s.panelRows), right, inA, inB); err != nil {
				return nil, err
			}
			if overflow, err := d.finish(ctx, c, s.sums, false, s.top+top, 0); overflow != nil || err != nil {
				return overflow, err
			}
		}
		return nil, nil
	})
	if overflow := earliest(overflows...); err == nil && overflow != nil {
		return overflow
	}
	return err
}

// gather gives every device the whole of matrix x. In a sequence of powers the
// right operand does not change, so this is done once.
func (w *workspace) gather(ctx context.Context, x int) error {
	if len(w.stripes) == 1 || w.gathered == x {
		return nil
	}
	w.gathered = -1
	err := w.each(ctx, func(ctx context.Context, d *device, s stripe) error {
		for i, from := range w.stripes {
			if err := ctx.Err(); err != nil {
				return err
			}
			part := from.of(x)
			if err := d.driver.copyFrom(s.whole.entry(from.top, 0), w.devices[i].driver, part.at, part.bytes()); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil {
		w.gathered = x
	}
	return err
}
