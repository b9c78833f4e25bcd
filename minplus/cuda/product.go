package cuda

import (
	"context"
	"errors"
	"fmt"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/raw"
)

// Product implements [minplus.Backend]. Each device takes a share of the rows or
// columns of c, and does it in tiles if it does not fit in its memory.
func (be *Backend) Product(ctx context.Context, c, a, b raw.Matrix, accumulate bool) error {
	if a.Cols != b.Rows || c.Rows != a.Rows || c.Cols != b.Cols {
		return fmt.Errorf("%w: %d×%d by %d×%d into %d×%d", minplus.ErrShape, a.Rows, a.Cols, b.Rows, b.Cols, c.Rows, c.Cols)
	}
	if c.Rows == 0 || c.Cols == 0 {
		return be.each(ctx, nil, nil)
	}
	whole := product{c: c, a: a, b: b, accumulate: accumulate}
	devices, bounds := be.split(max(c.Rows, c.Cols))
	overflows := make([]*raw.OverflowError, len(devices))
	err := be.each(ctx, devices, func(ctx context.Context, i int, d *device) (err error) {
		start, size := bounds[i], bounds[i+1]-bounds[i]
		if c.Rows >= c.Cols {
			overflows[i], err = d.product(ctx, whole.part(start, 0, size, c.Cols))
		} else {
			overflows[i], err = d.product(ctx, whole.part(0, start, c.Rows, size))
		}
		return err
	})
	if overflow := earliest(overflows...); err == nil && overflow != nil {
		return overflow
	}
	return err
}

// product is a block of a product on the host, whose first entry is (top, left).
type product struct {
	c, a, b    raw.Matrix
	accumulate bool
	top, left  int
}

// part returns up to rows × cols of p, from (i, j) on.
func (p product) part(i, j, rows, cols int) product {
	rows, cols = min(rows, p.c.Rows-i), min(cols, p.c.Cols-j)
	return product{
		c: p.c.View(i, j, rows, cols), a: p.a.View(i, 0, rows, p.a.Cols), b: p.b.View(0, j, p.b.Rows, cols),
		accumulate: p.accumulate, top: p.top + i, left: p.left + j,
	}
}

// tile is the size of the part of a product that is on a device at one time.
type tile struct{ rows, cols, depth int }

// bytes counts the parts of A, B and C, and the 32-bit sums.
func (t tile) bytes() int64 {
	rows, cols, depth := int64(t.rows), int64(t.cols), int64(t.depth)
	return 2*depth*(rows+cols) + (2+4)*rows*cols
}

// fitTile returns a tile within room, or else the smallest. How often the
// operands are sent depends on its rows and columns, so depth gives way first.
func fitTile(rows, cols, depth int, room int64) tile {
	const largest = 1 << 20 // keeps the kernels' counts within 32 bits
	t := tile{padded(min(rows, largest)), padded(min(cols, largest)), padded(min(max(depth, 1), largest))}
	for t.bytes() > room && max(t.rows, t.cols, t.depth) > padding {
		side := &t.rows
		if t.cols > t.rows {
			side = &t.cols
		}
		if t.depth > padding && 4*t.depth > *side {
			side = &t.depth
		}
		*side = padded(*side / 2)
	}
	return t
}

func (d *device) product(ctx context.Context, p product) (overflow *raw.OverflowError, err error) {
	var t tile
	block, err := d.allocate(func(room int64) float64 {
		t = fitTile(p.c.Rows, p.c.Cols, p.a.Cols, room)
		return float64(t.bytes())
	})
	if err != nil {
		return nil, err
	}
	defer func() {
		if freeErr := d.free(block); freeErr != nil {
			err = errors.Join(err, freeErr)
		}
	}()
	// After an overflow, only the tiles beside it can hold an earlier one.
	for i := 0; i < p.c.Rows && overflow == nil; i += t.rows {
		for j := 0; j < p.c.Cols; j += t.cols {
			found, err := d.productTile(ctx, p.part(i, j, t.rows, t.cols), block, t.depth)
			if err != nil {
				return nil, err
			}
			overflow = earliest(overflow, found)
		}
	}
	return overflow, nil
}

// productTile keeps the sums of p in block while slabs of the operands pass by.
func (d *device) productTile(ctx context.Context, p product, block pointer, slab int) (*raw.OverflowError, error) {
	c := paddedMatrix(block, p.c.Rows, p.c.Cols)
	sums := c.end()
	operands := sums + 4*pointer(c.entries())
	if err := d.clearSums(sums, c); err != nil {
		return nil, err
	}
	for k := 0; k < p.a.Cols; k += slab {
		depth := min(slab, p.a.Cols-k)
		a, inA, err := d.sendOperand(ctx, operands, p.a.View(0, k, p.a.Rows, depth))
		if err != nil {
			return nil, err
		}
		b, inB, err := d.sendOperand(ctx, a.end(), p.b.View(k, 0, depth, p.b.Cols))
		if err != nil {
			return nil, err
		}
		if err := d.multiply(ctx, sums, a, b, inA, inB); err != nil {
			return nil, err
		}
	}
	if p.accumulate {
		if err := d.upload(ctx, c, p.c); err != nil {
			return nil, err
		}
	}
	if overflow, err := d.finish(ctx, c, sums, p.accumulate, p.top, p.left); overflow != nil || err != nil {
		return overflow, err
	}
	return nil, d.download(ctx, p.c, c)
}

func (d *device) sendOperand(ctx context.Context, at pointer, src raw.Matrix) (matrix, report, error) {
	m := paddedMatrix(at, src.Rows, src.Cols)
	if err := d.upload(ctx, m, src); err != nil {
		return m, report{}, err
	}
	r, err := d.summarize(ctx, m, 0)
	return m, r, err
}
