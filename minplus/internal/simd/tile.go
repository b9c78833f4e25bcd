package simd

import "github.com/tropical/tropical/minplus/raw"

const (
	// TileRows is the height of the block of C that stays in registers.
	TileRows = 6
	// MaxDepth is the most columns of A that are packed at once.
	MaxDepth = 512
	// PackedStride separates the rows of packed A. The odd number of cache
	// lines spreads them over the cache's sets.
	PackedStride = MaxDepth + 16
	// MaxWitnessCols is the widest witness panel.
	MaxWitnessCols = 64
)

// Panel packs and multiplies a strip of B that is Cols wide.
type Panel struct {
	Cols            int
	pack            func(dst *uint16, panelStride, panels int, src *int16, stride, rows, low, margin, inf int)
	tile, tilePlain func(c *int16, stride, rows int, a *uint32, b *uint16, depth, ceiling, offset, accumulate int)
}

// PackLeft packs a, which is not empty, with rows PackedStride apart. Each value
// stands twice in its word, so that broadcasting it is a plain load.
func (s *Set) PackLeft(dst []uint32, a raw.Matrix, w Packing) {
	_ = dst[(a.Rows-1)*PackedStride+a.Cols-1]
	if s.packLeft != nil && a.Cols >= Granule {
		s.packLeft(&dst[0], &a.Data[0], 2*a.Stride, a.Rows, 2*a.Cols, w.Low, w.margin(), w.inf())
		return
	}
	for i := range a.Rows {
		row := dst[i*PackedStride:][:a.Cols]
		for k, v := range a.Row(i) {
			row[k] = uint32(w.Encode(v)) * 0x10001
		}
	}
}

// Size returns the length of one packed panel. A spare row keeps neighbouring
// panels out of each other's cache sets.
func (p *Panel) Size(depth int) int { return p.Cols * (depth + 1) }

// Pack cuts b into panels and packs them one after another. Either b is a whole
// number of panels wide, or it is narrower than one and the rest is garbage.
func (p *Panel) Pack(dst []uint16, b raw.Matrix, w Packing) {
	if panels := b.Cols / p.Cols; p.pack != nil && panels > 0 {
		_ = dst[panels*p.Size(b.Rows)-1]
		p.pack(&dst[0], 2*p.Size(b.Rows), panels, &b.Data[0], 2*b.Stride, b.Rows, w.Low, w.margin(), w.inf())
		return
	}
	p.packRightGo(dst, b, w)
}

func (p *Panel) packRightGo(dst []uint16, b raw.Matrix, w Packing) {
	for col := 0; col < b.Cols; col += p.Cols {
		panel := dst[col/p.Cols*p.Size(b.Rows):]
		for k := range b.Rows {
			values := b.Row(k)[col:min(col+p.Cols, b.Cols)]
			row := panel[k*p.Cols:][:len(values)]
			for j, v := range values {
				row[j] = w.Encode(v)
			}
		}
	}
}

// Tile multiplies TileRows rows of packed A by one packed panel, adds offset to
// the finite results, and stores the first rows of them in c, or with accumulate
// lowers c to them. Finite results must be in range, and offset too. Plain says
// how both operands were packed.
func (p *Panel) Tile(c []int16, stride, rows int, a []uint32, b []uint16, depth, offset int, plain, accumulate bool) {
	// Minima start from Inf. With saturation, that may as well be the value that
	// the offset turns into Inf.
	tile, ceiling := p.tile, raw.Inf-offset
	if plain {
		tile, ceiling = p.tilePlain, raw.Inf
	}
	if tile == nil {
		p.tileGo(c, stride, rows, a, b, depth, ceiling, offset, accumulate)
		return
	}
	_, _ = c[(rows-1)*stride+p.Cols-1], a[TileRows*PackedStride-1]
	tile(&c[0], 2*stride, rows, &a[0], &b[0], depth, ceiling, offset, flag(accumulate))
}

func (p *Panel) tileGo(c []int16, stride, rows int, a []uint32, b []uint16, depth, ceiling, offset int, accumulate bool) {
	for i := range rows {
		for j := 0; j < p.Cols; j += 4 {
			out := c[i*stride+j:][:4]
			for lane, least := range leastSums(a[i*PackedStride:][:depth], b[j:], p.Cols, uint32(ceiling)) {
				v := int16(int(least) + offset)
				if int(least) == ceiling {
					v = raw.Inf
				}
				if accumulate {
					v = min(v, out[lane])
				}
				out[lane] = v
			}
		}
	}
}

// leastSums does four columns, as many as stay in scalar registers.
func leastSums(a []uint32, b []uint16, stride int, ceiling uint32) [4]uint32 {
	l0, l1, l2, l3 := ceiling, ceiling, ceiling, ceiling
	at := 0
	for _, twice := range a {
		x, row := twice>>16, b[at:at+4:at+4]
		l0 = min(l0, x+uint32(row[0]))
		l1 = min(l1, x+uint32(row[1]))
		l2 = min(l2, x+uint32(row[2]))
		l3 = min(l3, x+uint32(row[3]))
		at += stride
	}
	return [4]uint32{l0, l1, l2, l3}
}

// WitnessTile multiplies TileRows rows of packed A by one packed witness panel.
// It writes the tile of packed minima to out, and below it the tile of the least
// depths that attain them.
func (s *Set) WitnessTile(out []uint16, stride int, a []uint32, b []uint16, depth int) {
	cols := s.WitnessPanels[0].Cols
	if s.witnessTile == nil {
		witnessTileGo(out, stride, a, b, depth, cols)
		return
	}
	_, _ = out[(2*TileRows-1)*stride+cols-1], a[TileRows*PackedStride-1]
	s.witnessTile(&out[0], 2*stride, &a[depth-1], &b[(depth-1)*cols], depth, depth-1)
}

func witnessTileGo(out []uint16, stride int, a []uint32, b []uint16, depth, cols int) {
	for i := range TileRows {
		for j := range cols {
			best := uint64(Unreached) << 16
			for k, twice := range a[i*PackedStride:][:depth] {
				best = min(best, uint64(twice>>16+uint32(b[k*cols+j]))<<16|uint64(k))
			}
			out[i*stride+j], out[(TileRows+i)*stride+j] = uint16(best>>16), uint16(best)
		}
	}
}
