package cuda

import (
	"context"
	"math"
	"unsafe"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/cuda/internal/kernel"
	"github.com/tropical/tropical/minplus/raw"
)

// report is what a scanning kernel returns. It mirrors Report in scan.cu.
type report struct {
	firstOverflow                    uint64
	weights, weighted                uint64
	least, greatest, trace, mismatch int32
}

const reportBytes = int64(unsafe.Sizeof(report{}))

// noSum is Inf among the 32-bit sums that a product gathers before it is
// finished. So a sum may be out of range for a while, and lose the minimum later.
const noSum = math.MaxInt32

var emptyReport = report{firstOverflow: math.MaxUint64, least: noSum, greatest: -noSum, trace: raw.Inf}

// empty reports whether no finite entry was seen.
func (r report) empty() bool { return r.least > r.greatest }

// merge combines the reports on the parts of a matrix.
func merge(reports []report) report {
	all := emptyReport
	for _, r := range reports {
		all.weights += r.weights
		all.weighted += r.weighted
		all.least, all.greatest = min(all.least, r.least), max(all.greatest, r.greatest)
		all.trace, all.mismatch = min(all.trace, r.trace), max(all.mismatch, r.mismatch)
	}
	return all
}

// summary returns the report of the kernel summarize as a Summary. The hash is the sum of
// weight × (entry − least) over the finite entries, mixed with the sum of their weights, which
// tells where Inf stands. A weight is a pseudo-random number that depends on the position.
func (r report) summary() raw.Summary {
	if r.empty() {
		return raw.Summary{Least: raw.Inf, Greatest: raw.Inf, Trace: raw.Inf}
	}
	hash := (r.weighted-uint64(int64(r.least)-raw.Least)*r.weights)*0x9E3779B97F4A7C15 + r.weights
	return raw.Summary{Least: int16(r.least), Greatest: int16(r.greatest), Trace: int16(r.trace), Hash: hash}
}

func (d *device) launch(ctx context.Context, name string, blocks int, args ...int64) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return d.driver.launch(name, blocks, args...)
}

// scanBlocks is enough blocks to fill the device, if m has work for them.
func (d *device) scanBlocks(m matrix) int {
	return int(min(ints.CeilDiv(m.vectors(), kernel.Threads), d.limits.scanBlocks*int64(d.Multiprocessors)))
}

// scan runs a kernel over m whose first parameter is a report.
func (d *device) scan(ctx context.Context, name string, m matrix, args ...int64) (report, error) {
	r := emptyReport
	if err := d.driver.upload(d.report, unsafe.Pointer(&r), reportBytes); err != nil {
		return r, err
	}
	if err := d.launch(ctx, name, d.scanBlocks(m), append([]int64{int64(d.report)}, args...)...); err != nil {
		return r, err
	}
	err := d.driver.download(unsafe.Pointer(&r), d.report, reportBytes)
	return r, err
}

// summarize describes m, which is the rows from top on of a larger matrix.
func (d *device) summarize(ctx context.Context, m matrix, top int) (report, error) {
	return d.scan(ctx, "summarize", m, int64(m.at), m.vectors(), int64(top)*int64(m.cols)/8,
		int64(m.entry(0, top)), int64(min(m.rows, m.cols-top)), int64(m.cols+1))
}

func (d *device) difference(ctx context.Context, x, y matrix) (report, error) {
	return d.scan(ctx, "difference", x, int64(x.at), int64(y.at), x.vectors())
}

func (d *device) scale(ctx context.Context, x matrix, s int16) error {
	return d.launch(ctx, "scale", d.scanBlocks(x), int64(x.at), x.vectors(), int64(s))
}

// clearSums makes sums ready for a product of the shape of c.
func (d *device) clearSums(sums pointer, c matrix) error {
	return d.driver.fill(sums, noSum, 4*c.entries())
}

// multiply lowers sums to a ⊗ b. The reports bound the operands' finite entries.
func (d *device) multiply(ctx context.Context, sums pointer, a, b matrix, inA, inB report) error {
	if inA.empty() || inB.empty() {
		return nil
	}
	name, tileCols, infinity := "productNarrow", kernel.NarrowCols, kernel.NarrowInfinity(d.capability())
	if int(inA.greatest-inA.least+inB.greatest-inB.least) >= infinity {
		name, tileCols, infinity = "productWide", kernel.WideCols, kernel.WideInfinity
	}
	tiles := ints.CeilDiv(a.rows, kernel.TileRows) * ints.CeilDiv(b.cols, tileCols)
	for k := 0; k < b.rows; k += d.limits.launchDepth {
		slab := b.band(k, d.limits.launchDepth)
		// Whole waves of blocks, so that no multiprocessor idles at the end of a launch.
		waves := max(1, d.limits.launchPairs/(kernel.TileRows*int64(tileCols)*int64(slab.rows)))
		step := int(waves) * kernel.BlocksPerUnit * d.Multiprocessors
		for first := 0; first < tiles; first += step {
			err := d.launch(ctx, name, min(step, tiles-first), int64(sums), int64(a.entry(0, k)), int64(slab.at),
				int64(a.rows), int64(b.cols), int64(slab.rows), int64(a.cols),
				int64(inA.least), int64(inB.least), int64(infinity), int64(first))
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// finish sets c to sums or, with accumulate, lowers it to them. It returns the
// first entry that is out of range, if any, as if c began at (top, left).
func (d *device) finish(ctx context.Context, c matrix, sums pointer, accumulate bool, top, left int) (*raw.OverflowError, error) {
	var flag int64
	if accumulate {
		flag = 1
	}
	r, err := d.scan(ctx, "finish", c, int64(c.at), int64(sums), c.vectors(), flag)
	if err != nil || r.firstOverflow == emptyReport.firstOverflow {
		return nil, err
	}
	var value int32
	if err := d.driver.download(unsafe.Pointer(&value), sums+4*pointer(r.firstOverflow), 4); err != nil {
		return nil, err
	}
	row, col := r.firstOverflow/uint64(c.cols), r.firstOverflow%uint64(c.cols)
	return &raw.OverflowError{Row: top + int(row), Col: left + int(col), Value: int64(value)}, nil
}

// earliest returns the overflow that comes first in row-major order, or nil.
func earliest(overflows ...*raw.OverflowError) (first *raw.OverflowError) {
	for _, o := range overflows {
		if o != nil && (first == nil || o.Row < first.Row || o.Row == first.Row && o.Col < first.Col) {
			first = o
		}
	}
	return first
}
