package cuda

import (
	"context"
	"unsafe"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/raw"
)

// padding divides both dimensions of every matrix on a device. The extra
// entries are Inf, which changes no product, and the kernels need no edge cases.
const padding = 16

func padded(n int) int { return ints.CeilDiv(n, padding) * padding }

// infinities is two entries of Inf.
const infinities = raw.Inf<<16 | raw.Inf

// matrix is a padded row-major matrix on a device, with no gap between rows.
type matrix struct {
	at         pointer
	rows, cols int
}

func paddedMatrix(at pointer, rows, cols int) matrix { return matrix{at, padded(rows), padded(cols)} }

func (m matrix) entries() int64 { return int64(m.rows) * int64(m.cols) }
func (m matrix) bytes() int64   { return 2 * m.entries() }
func (m matrix) end() pointer   { return m.at + pointer(m.bytes()) }

// vectors counts the groups of eight entries that the scanning kernels work on.
func (m matrix) vectors() int64 { return m.entries() / 8 }

func (m matrix) entry(i, j int) pointer { return m.at + 2*(pointer(i)*pointer(m.cols)+pointer(j)) }

// band returns up to the given number of rows, from top on.
func (m matrix) band(top, rows int) matrix {
	return matrix{m.entry(top, 0), min(rows, m.rows-top), m.cols}
}

// upload copies src into dst, and pads it.
func (d *device) upload(ctx context.Context, dst matrix, src raw.Matrix) error {
	err := d.transfer(ctx, dst, src, func(at pointer, buffer, part raw.Matrix) error {
		if part.Cols != buffer.Cols || part.Stride != buffer.Stride {
			for i := range part.Rows {
				row := buffer.Row(i)
				for j := copy(row, part.Row(i)); j < len(row); j++ {
					row[j] = raw.Inf
				}
			}
			part = buffer
		}
		return d.driver.upload(at, unsafe.Pointer(&part.Data[0]), 2*int64(len(part.Data)))
	})
	if rest := dst.band(src.Rows, padding); err == nil && rest.rows > 0 {
		return d.driver.fill(rest.at, infinities, rest.bytes())
	}
	return err
}

// download copies src, less its padding, into dst.
func (d *device) download(ctx context.Context, dst raw.Matrix, src matrix) error {
	return d.transfer(ctx, src, dst, func(at pointer, buffer, part raw.Matrix) error {
		if part.Cols == buffer.Cols && part.Stride == buffer.Stride {
			return d.driver.download(unsafe.Pointer(&part.Data[0]), at, 2*int64(len(part.Data)))
		}
		if err := d.driver.download(unsafe.Pointer(&buffer.Data[0]), at, 2*int64(len(buffer.Data))); err != nil {
			return err
		}
		for i := range part.Rows {
			copy(part.Row(i), buffer.Row(i))
		}
		return nil
	})
}

// transfer cuts host into bands of rows, and calls move with each, its place in
// m, and a buffer laid out as it is there. The two-dimensional copies of cu do
// not work.
func (d *device) transfer(ctx context.Context, m matrix, host raw.Matrix, move func(at pointer, buffer, part raw.Matrix) error) error {
	step := min(host.Rows, max(1, d.limits.staging/m.cols))
	if len(d.staging) < step*m.cols {
		d.staging = make([]int16, step*m.cols)
	}
	for top := 0; top < host.Rows; top += step {
		if err := ctx.Err(); err != nil {
			return err
		}
		rows := min(step, host.Rows-top)
		buffer := raw.Matrix{Rows: rows, Cols: m.cols, Stride: m.cols, Data: d.staging[:rows*m.cols]}
		if err := move(m.entry(top, 0), buffer, host.View(top, 0, rows, host.Cols)); err != nil {
			return err
		}
	}
	return nil
}
