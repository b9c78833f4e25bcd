package cuda

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/raw"
)

// The kernels are shipped as PTX, and the user's driver compiles that to machine code, which
// nobody has tested. So Open runs trials that compare every kernel and every kind of copy with
// the CPU. They aim to expose any one wrong instruction that can change a result;
// mutation_test.go tests them on deliberately broken kernels.
//
// There are two product kernels: productNarrow for operands with a small range, and productWide
// for the rest. The other kernels are called scanning kernels, because they go once over a matrix.

// trialLimits cut a small trial up as the default limits do a large product, into
// several copies, slabs, launches and panels.
var trialLimits = limits{staging: 1 << 13, launchDepth: 32, launchPairs: 1, panel: 1, scanBlocks: 1}

// Operands with entries within these spans take productNarrow and productWide.
var trialSpans = [...]int{7000, 30000}

// scanLanes is how many entries a thread of the scanning kernels handles at a
// time, each with instructions of its own.
const scanLanes = 8

var errWrongResult = errors.New("a result differs from the CPU's")

// selfCheck runs the trials on each device alone, and then on all together. The backend must
// not be in use, since the check changes its devices' settings.
func (be *Backend) selfCheck(ctx context.Context) error {
	for _, d := range be.devices {
		t := newTrial(ctx, &Backend{devices: []*device{d}, life: be.life}, fmt.Sprintf("device %d (%s)", d.Index, d.Name))
		// The scanning kernels are tried twice: as one block that loops, and as several blocks.
		scanning := []func(){t.cornerOverflows, t.oddEntries, t.extremeScans, t.longDiagonal}
		t.runInSmallPieces(t.smallProducts, t.extremes, t.overflows, t.farApart)
		t.runInSmallPieces(scanning...)
		t.run(scanning...)
		t.run(t.grids, t.raggedPowers)
		if t.err != nil {
			return t.err
		}
	}
	t := newTrial(ctx, be, "the devices together")
	if len(be.devices) > 1 {
		t.runInSmallPieces(t.sharedPowers)
	}
	return t.err
}

// trial runs checks on one device, or on several that work together. It keeps the first
// failure, after which no more checks are run.
type trial struct {
	ctx    context.Context
	be     *Backend
	name   string
	random *rand.Rand
	space  raw.Workspace // set by inWorkspace
	err    error
}

func newTrial(ctx context.Context, be *Backend, name string) *trial {
	return &trial{ctx: ctx, be: be, name: name, random: rand.New(rand.NewPCG(1, 1))}
}

// run runs checks until one fails.
func (t *trial) run(checks ...func()) {
	for _, check := range checks {
		if t.err == nil {
			check()
		}
	}
}

// runInSmallPieces runs checks as if each device had one multiprocessor, so that a
// small matrix takes several launches and several rounds of a scanning loop.
func (t *trial) runInSmallPieces(checks ...func()) {
	for _, d := range t.be.devices {
		defer func(usual limits, units int) { d.limits, d.Multiprocessors = usual, units }(d.limits, d.Multiprocessors)
		d.limits, d.Multiprocessors = trialLimits, 1
	}
	t.run(checks...)
}

// try runs one step, unless an earlier one has failed.
func (t *trial) try(step func() error) {
	if t.err == nil {
		t.err = step()
	}
}

// expect is try for a step that also reports whether its result was right.
func (t *trial) expect(what string, step func() (right bool, err error)) {
	t.try(func() error {
		if right, err := step(); err != nil || right {
			return err
		}
		return fmt.Errorf("cuda: %s will not be used: in a trial of %s, %w", t.name, what, errWrongResult)
	})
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
