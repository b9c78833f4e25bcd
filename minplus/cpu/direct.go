package cpu

import (
	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// These three methods need none of the blocking. The sums are known to fit T.

// outer is a column times a row: each row of C is that row plus a constant.
func (p product[T]) outer() error {
	const cacheBytes = 32 << 20 // a result of this size would not stay in the cache anyway
	uncached := !p.accumulate && p.c.Rows*p.c.Cols >= cacheBytes/simd.SizeOf[T]()
	return parallel.Ranges(p.ctx, p.workers, p.c.Rows, ints.CeilDiv(1<<17, p.c.Cols), func(start, end int) error {
		for i := start; i < end; i++ {
			switch v := p.a.Row(i)[0]; {
			case v == raw.InfOf[T]():
				p.lowerToInf(i)
			case uncached:
				simd.OffsetUncached(p.set, p.c.Row(i), p.b.Row(0), v)
			default:
				simd.Offset(p.set, p.c.Row(i), p.b.Row(0), v, p.accumulate)
			}
		}
		return nil
	})
}

// suitsDirect reports whether the product is so small that it is fastest on its
// operands as they are, and whether their values allow that.
func (p *product[T]) suitsDirect(left, right simd.Window[T]) bool {
	// The rows of B are read many times. Far apart, they would evict each other from the cache.
	const maxExtentOfB = 128 << 10
	size := simd.SizeOf[T]()
	if max(p.c.Rows, p.a.Cols, p.c.Cols) > p.set.DirectSide || (p.b.Rows-1)*p.b.Stride > maxExtentOfB/size {
		return false
	}
	fitsNarrowerLanes := p.narrowestLane() < size && p.narrowestFormat(left.Span()+right.Span()).Bytes < size
	return p.witness == nil && !fitsNarrowerLanes && simd.CanDirect(p.set, &p.c, left, right)
}

// direct computes such a product.
func (p *product[T]) direct() error {
	if parts := min(p.workers, p.c.Rows/simd.DirectRows); parts > 1 {
		return p.directInParts(parts)
	}
	simd.Direct(p.set, &p.c, &p.a, &p.b, p.accumulate)
	return nil
}

// directInParts gives each worker some rows of C.
func (p product[T]) directInParts(parts int) error {
	return parallel.Each(p.ctx, parts, parts, func(_, task int) error {
		top, rows := cut(p.c.Rows, parts, task, 1)
		c, a := p.c.View(top, 0, rows, p.c.Cols), p.a.View(top, 0, rows, p.a.Cols)
		simd.Direct(p.set, &c, &a, &p.b, p.accumulate)
		return nil
	})
}

// smallBytes is the most of B that the small product takes. Packed, it stays in L1.
const smallBytes = 16 << 10

// isSmall reports whether B is one block in the L1 cache, whose tiles go straight
// to C with nothing to skip.
func (p *product[T]) isSmall() bool {
	rowBytes := p.c.Cols * simd.SizeOf[T]()
	fitsL1 := p.a.Cols <= p.left.MaxDepth() && rowBytes <= smallBytes && rowBytes*p.a.Cols <= smallBytes
	storesDirectly := rowBytes >= simd.Granule && p.witness == nil && !p.left.Narrowed()
	return fitsL1 && storesDirectly && !p.skipsInf()
}

// small multiplies a few rows of A at a time by the panels of B, which it packs for the first
// rows. At 16×16 the bookkeeping of the blocked product would take as long as the arithmetic.
func (p *product[T]) small() {
	const batch = 4 * simd.TileRows
	s, widths, size, depth, cols := takeScratch(&workerPool), p.panelWidths(), simd.SizeOf[T](), p.a.Cols, p.c.Cols
	left := s.reserveLeft(batch * simd.PackedStride)
	right := reserve[byte](&s.right, simd.PanelSize(2*cols*size, depth)) // panels overlap
	for top := 0; top < p.c.Rows; top += batch {
		rows, panel := min(batch, p.c.Rows-top), right
		simd.PackLeft(p.set, left, &p.a, simd.Block{Top: top, Rows: rows, Cols: depth}, &p.left)
		for col := 0; col < cols; {
			width := nextWidth(widths, (cols-col)*size, cols*size)
			col = min(col, cols-width/size) // the last panel may step back
			if top == 0 {
				simd.PackRight(p.set, panel, width, 1, &p.b, simd.Block{First: col, Rows: depth, Cols: width / size}, &p.right)
			}
			tiling := simd.Tiling{Format: p.left.Format, Stride: p.c.Stride * size, Offset: uint64(p.offset)}
			p.set.Tiles(&tiling, simd.Bytes(p.c.Data[top*p.c.Stride+col:]), rows, left, panel, width, depth, p.accumulate)
			panel, col = panel[simd.PanelSize(width, depth):], col+width/size
		}
	}
	workerPool.Put(s)
}
