package cuda

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/cuda/internal/kernel"
	"github.com/tropical/tropical/minplus/raw"
)

// trialLimits cut a small trial up as the default limits do a large product, into
// several copies, slabs, launches and panels.
var trialLimits = limits{staging: 1 << 13, launchDepth: 32, launchPairs: 1, panel: 1, scanBlocks: 1}

// Operands with entries within these spans take productNarrow and productWide.
var trialSpans = [...]int{7000, 30000}

// scanLanes is how many entries a thread of the scanning kernels handles at a
// time, each with instructions of its own.
const scanLanes = 8

// selfCheck compares every kernel and every kind of copy with the CPU. The machine
// code is made by the user's driver, so this is the first that anyone sees of it.
// The backend must not be in use, since the check changes its devices' settings.
func (be *Backend) selfCheck(ctx context.Context) error {
	for _, d := range be.devices {
		alone := &Backend{devices: []*device{d}, life: be.life}
		t := newTrial(ctx, alone, fmt.Sprintf("device %d (%s)", d.Index, d.Name))
		// The scanning kernels are tried twice: as one block that loops, and as several blocks.
		scanning := func() error { return inTurn(t.cornerOverflows, t.scans, t.extremeScans, t.longDiagonal) }
		if err := t.inSmallPieces(t.smallProducts, t.extremes, t.overflows, t.farApart, scanning); err != nil {
			return err
		}
		if err := inTurn(scanning, t.grids, t.raggedPowers); err != nil {
			return err
		}
	}
	if len(be.devices) == 1 {
		return nil
	}
	t := newTrial(ctx, be, "the devices together")
	return t.inSmallPieces(t.sharedPowers)
}

// trial is the checks of one device, or of several that work together.
type trial struct {
	ctx    context.Context
	be     *Backend
	name   string
	random *rand.Rand
}

func newTrial(ctx context.Context, be *Backend, name string) trial {
	return trial{ctx, be, name, rand.New(rand.NewPCG(1, 1))}
}

var errWrongResult = errors.New("a result differs from the CPU's")

// expect returns err, or else an error unless the result was right.
func (t trial) expect(right bool, what string, err error) error {
	if err != nil || right {
		return err
	}
	return fmt.Errorf("cuda: %s will not be used: in a trial of %s, %w", t.name, what, errWrongResult)
}

// inSmallPieces runs checks as if each device had one multiprocessor, so that a
// small matrix takes several launches and several rounds of a scanning loop.
func (t trial) inSmallPieces(checks ...func() error) error {
	for _, d := range t.be.devices {
		defer func(usual limits, units int) { d.limits, d.Multiprocessors = usual, units }(d.limits, d.Multiprocessors)
		d.limits, d.Multiprocessors = trialLimits, 1
	}
	return inTurn(checks...)
}

// inTurn runs checks until one fails.
func inTurn(checks ...func() error) error {
	for _, check := range checks {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (t trial) smallProducts() error {
	return t.products(kernel.TileRows+12, 40, kernel.NarrowCols+14, true)
}

// grids tries the numbering of tiles: nine rows of them, which is a whole group of eight
// and a ragged one, and then three whole tiles side by side.
func (t trial) grids() error {
	if err := t.products(8*kernel.TileRows+20, 10, 2*kernel.NarrowCols, false); err != nil {
		return err
	}
	return t.products(kernel.TileRows, 2, 3*kernel.NarrowCols, false)
}

// products tries both kernels on whole and ragged tiles. In a whole tile, each of
// a thread's accumulators and each of its unrolled steps decides some entries.
func (t trial) products(rows, depth, cols int, accumulate bool) error {
	for _, span := range trialSpans {
		a, b := randomMatrix(t.random, rows, depth, span), randomMatrix(t.random, depth, cols, span)
		for i := 0; i < rows; i += 9 { // so that every accumulator is left at Inf in some thread
			copy(a.Row(i), minplus.New(1, depth).Row(0))
		}
		if err := t.product(randomMatrix(t.random, rows, cols, 2*span), a, b, accumulate, "a product"); err != nil {
			return err
		}
	}
	return nil
}

// product multiplies into c on the device, and expects the CPU's result or overflow.
func (t trial) product(c, a, b *minplus.Matrix, accumulate bool, what string) error {
	want := c.Clone()
	wantErr := new(cpu.Backend).Product(t.ctx, want.Raw(), a.Raw(), b.Raw(), accumulate)
	err := t.be.Product(t.ctx, c.Raw(), a.Raw(), b.Raw(), accumulate)
	if overflow, ok := errors.AsType[*raw.OverflowError](err); ok {
		wanted, ok := errors.AsType[*raw.OverflowError](wantErr)
		return t.expect(ok && *overflow == *wanted, what, nil)
	}
	return t.expect(wantErr == nil && c.Equal(want), what, err)
}

// randomMatrix is a quarter Inf, and otherwise within span around 0.
func randomMatrix(random *rand.Rand, rows, cols, span int) *minplus.Matrix {
	m := minplus.New(rows, cols)
	for i := range rows {
		for j := range cols {
			if random.IntN(4) > 0 {
				m.Set(i, j, int16(random.IntN(span)-span/2))
			}
		}
	}
	return m
}
