package cpu

import (
	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
)

// The loops around the tile kernel, as in BLIS (Van Zee and van de Geijn, 2015),
// are the same for every type and lane. Outermost first:
//
//	parts of C, one to a task, so that workers never wait for each other
//	  slices of the depth: the part's rows of A, packed, stay in L3
//	    blocks of columns: B, packed, stays in L2
//	      strips of TileRows rows: packed A stays in L1
//	        panels of B: the tile of C stays in registers
//
// A tile skips the depths at which its strip or its panel is all Inf. Their simd.Occupancy
// says which those are.

// block is a block of B, and where its tiles go. Its packed panels are in the worker's scratch.
type block struct {
	k, depth   int // its rows
	start, end int // its columns

	tiling simd.Tiling
	// Tiles go to sums, which is C itself or a buffer. Row i of the part starts at byte
	// i·rowStep. That is 0 for a buffer of one strip, which each strip uses in turn.
	sums     []byte
	rowStep  int
	sumsAreC bool
}

// packedPanel is a panel of B and the first column of C that it gives.
type packedPanel struct {
	width, col int // the width is in bytes
	data       []byte
	occupied   simd.Occupancy
}

// strip is a packed strip of A and the rows of C that it gives.
type strip struct {
	top, rows int
	data      []byte
	occupied  simd.Occupancy
}

// skipsInf reports whether it pays to look for depths that are all Inf.
func (p *product[T]) skipsInf() bool { return p.hasInf && p.a.Cols >= 128 }

func (p *product[T]) panelWidths() []int { return p.set.PanelWidths(p.left.Format, p.witness != nil) }

// panelCols returns the columns of the widest panel.
func (p *product[T]) panelCols() int {
	widths := p.panelWidths()
	return p.left.Lanes(widths[len(widths)-1])
}

// blockShape returns the most rows and columns of a block of B.
func (p *product[T]) blockShape() (depth, cols int) {
	depth, cols = evenPiece(p.a.Cols, p.left.MaxDepth(), 16), p.c.Cols
	if room := p.left.Lanes(p.set.BlockBytes); cols > room/512 { // otherwise any depth fits, and the division is saved
		cols = evenPiece(cols, room/max(depth, 32), p.panelCols())
	}
	return depth, cols
}

// multiplyPart runs the loops over slices of the depth and blocks of columns, on one worker.
func (p *product[T]) multiplyPart() error {
	s := takeScratch(&workerPool)
	defer workerPool.Put(s)
	rows, cols := p.c.Rows, p.c.Cols
	maxDepth, blockCols := p.blockShape()
	// With one block, a strip of A is used once and the next takes its place.
	stripStep := simd.PackedStride
	if blockCols >= cols {
		stripStep = 0
	}
	left := s.reserveLeft((rows-1)*stripStep + simd.TileRows*simd.PackedStride)
	reserve[byte](&s.right, (maxDepth+1)*(blockCols+p.panelCols())*p.left.Bytes)
	var b block
	p.chooseSums(s, &b, maxDepth < p.a.Cols)
	for b.k = 0; b.k < p.a.Cols; b.k += maxDepth {
		b.depth, s.strips = min(maxDepth, p.a.Cols-b.k), s.strips[:0]
		for b.start = 0; b.start < cols; b.start += blockCols {
			b.end = min(cols, b.start+blockCols)
			if err := p.ctx.Err(); err != nil {
				return err
			}
			p.packBlock(s, &b)
			// Where A is all Inf, a slice matters only if it starts or ends the sums.
			allInf := p.multiplyBlock(s, &b, left, stripStep) == 0
			if allInf && b.k > 0 && b.k+b.depth < p.a.Cols {
				break
			}
		}
	}
	return nil
}

// multiplyBlock takes each strip of A, which it packs for the first block of a
// slice, across a block. It returns the occupancy of all the strips together.
func (p *product[T]) multiplyBlock(s *scratch, b *block, left []byte, stripStep int) (occupied simd.Occupancy) {
	for top := 0; top < p.c.Rows; top += simd.TileRows {
		a := strip{top: top, rows: min(simd.TileRows, p.c.Rows-top), data: left[top*stripStep:]}
		if b.start == 0 {
			s.strips = append(s.strips, p.packStrip(&a, b))
		}
		a.occupied = s.strips[top/simd.TileRows]
		occupied |= a.occupied
		if p.witness != nil {
			p.witnessStrip(s, &a, b)
		} else {
			p.multiplyStrip(s, &a, b)
		}
	}
	return occupied
}

// chooseSums sends the tiles straight to C, unless their lanes are narrower than
// its entries or it is narrower than any tile. They then gather in a buffer, which
// must hold the whole part if there are several slices of the depth.
func (p *product[T]) chooseSums(s *scratch, b *block, sliced bool) {
	rowBytes := p.c.Cols * p.left.Bytes
	b.tiling.Format, b.tiling.Offset = p.left.Format, uint64(p.offset)
	if p.left.Narrowed() {
		b.tiling.Offset = p.left.Bias()
	}
	b.sumsAreC = p.witness != nil || !p.left.Narrowed() && rowBytes >= simd.Granule
	if b.sumsAreC {
		b.sums, b.tiling.Stride = simd.Bytes(p.c.Data), p.c.Stride*p.left.Bytes
		b.rowStep = b.tiling.Stride
		return
	}
	b.tiling.Stride = (ints.CeilDiv(rowBytes, 64) | 1) * 64 // odd, to spread over the cache's sets
	if sliced {
		b.rowStep = b.tiling.Stride
	}
	b.sums = reserve[byte](&s.sums, (p.c.Rows-1)*b.rowStep+simd.TileRows*b.tiling.Stride)
}

// packBlock packs the panels of a block. The last steps back over columns already
// covered rather than reach past the end: taking a minimum twice does no harm.
// Only a C narrower than every panel needs padding.
func (p *product[T]) packBlock(s *scratch, b *block) {
	s.panels = s.panels[:0]
	free, format, widths := s.right, p.left.Format, p.panelWidths()
	for col := b.start; col < b.end; {
		width := nextWidth(widths, (b.end-col)*format.Bytes, b.end*format.Bytes)
		cols := format.Lanes(width)
		count := max(1, (b.end-col)/cols)
		col = max(0, min(col, b.end-cols))
		from := simd.Block{Top: b.k, First: col, Rows: b.depth, Cols: min(count*cols, b.end-col)}
		simd.PackRight(p.set, free, width, count, &p.b, from, &p.right)
		for range count {
			panel := packedPanel{width, col, free, simd.Full}
			if p.skipsInf() {
				panel.occupied = simd.PanelOccupancy(format, free, width, b.depth)
			}
			s.panels = append(s.panels, panel)
			free, col = free[simd.PanelSize(width, b.depth):], col+cols
		}
	}
}

// nextWidth returns the width of the next panel: the narrowest that covers the given bytes of a
// packed row, but no wider than room, the bytes from the start of the row. Widths ascend.
func nextWidth(widths []int, bytes, room int) int {
	i := 0
	for i+1 < len(widths) && widths[i] < bytes && widths[i+1] <= room {
		i++
	}
	return widths[i]
}

// packStrip packs a strip of A at the depths of a block, and returns its occupancy.
func (p *product[T]) packStrip(a *strip, b *block) simd.Occupancy {
	simd.PackLeft(p.set, a.data, &p.a, simd.Block{Top: a.top, First: b.k, Rows: a.rows, Cols: b.depth}, &p.left)
	if !p.skipsInf() {
		return simd.Full
	}
	return simd.StripOccupancy(p.left.Format, a.data, a.rows, b.depth)
}

// multiplyStrip computes the tiles of a strip, one for each panel of the block.
func (p *product[T]) multiplyStrip(s *scratch, a *strip, b *block) {
	sums := b.sums[a.top*b.rowStep:]
	started := b.k > 0 || b.sumsAreC && p.accumulate // sums holds values that must be lowered, not replaced
	// Even a tile with nothing to add must store Inf, or turn −0 into +0.
	mustStore := b.k == 0 && (!started || element.IsFloat[T]())
	for n := range s.panels {
		panel := &s.panels[n]
		tile, occupied := sums[panel.col*p.left.Bytes:], a.occupied&panel.occupied
		if occupied == simd.Full {
			p.set.Tile(&b.tiling, tile, a.rows, a.data, panel.data, panel.width, 0, b.depth, started)
			continue
		}
		// One call for each run of occupied depths, or one empty call if it must store.
		for first := true; occupied != 0 || first && mustStore; first = false {
			var start, end int
			start, end, occupied = occupied.Next(b.depth)
			p.set.Tile(&b.tiling, tile, a.rows, a.data, panel.data, panel.width, start, end, started || !first)
		}
	}
	if !b.sumsAreC && b.k+b.depth == p.a.Cols {
		p.storeStrip(a, b)
	}
}

// storeStrip takes finished sums from the buffer to C.
func (p *product[T]) storeStrip(a *strip, b *block) {
	for i := range a.rows {
		row := p.c.Data[(a.top+i)*p.c.Stride:][b.start:b.end]
		switch sums := b.sums[a.top*b.rowStep+i*b.tiling.Stride+b.start*p.left.Bytes:]; {
		case p.left.Narrowed():
			rowOffset := p.left.Offsets[a.top+i]
			if p.bottleneck {
				rowOffset = 0 // a maximum has had the common offset subtracted only once
			}
			simd.Unpack(p.set, row, sums, p.left.Format, rowOffset, p.right.Offsets[b.start:], p.accumulate)
		case p.accumulate:
			simd.Offset(p.set, row, simd.As[T](sums)[:len(row)], 0, true)
		default:
			copy(row, simd.As[T](sums))
		}
	}
}
