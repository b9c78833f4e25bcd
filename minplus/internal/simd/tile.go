package simd

import (
	"unsafe"

	"github.com/tropical/tropical/minplus/raw"
)

// TileRows is the height of a tile, the block of C that stays in registers.
const TileRows = 6

// formatRoutines holds the tile kernels of a format, by their width in granules.
type formatRoutines struct {
	tiles        [maxPanelGranules + 1]tileFunc
	witnessTiles [maxPanelGranules + 1]func(c *byte, stride int, a, b *byte, depth int, inf, offset uint64, last int)
}

type tileFunc func(c *byte, stride int, a, b *byte, depth int, inf, offset uint64, rows, accumulate int)

const maxPanelGranules = 8

// PanelWidths lists the widths in bytes that Tile, or WitnessTile, takes in a
// format. They ascend from Granule.
func (s *Set) PanelWidths(f Format, witnesses bool) []int {
	switch {
	case witnesses:
		return s.witnessWidths
	case s.formats[f.index].tiles[s.panelWidths[len(s.panelWidths)-1]/Granule] == nil:
		return s.panelWidths[:1] // emulating an instruction leaves no vectors for a wider tile
	}
	return s.panelWidths
}

// Tiling is what the tiles of a product share. Their sums are stored as floats or
// signed integers the size of a lane, with that type's Inf.
type Tiling struct {
	Format
	Stride int    // of the stored sums, in bytes
	Offset uint64 // added to finite sums of integers, which must then be in range
}

// Bias is the least signed lane. As an offset, it keeps every packed sum within range.
func (f Format) Bias() uint64 { return ones(f.Bytes)/2 + 1 }

// Tile multiplies TileRows rows of packed A by a packed panel, over the depths
// start to end. It stores the first rows of the result in c, or with accumulate
// lowers c to them.
func (s *Set) Tile(t *Tiling, c []byte, rows int, a, panel []byte, width, start, end int, accumulate bool) {
	_, _, _ = c[(rows-1)*t.Stride+width-1], a[TileRows*PackedStride-1], panel[end*width]
	tile := s.formats[t.index].tiles[uint(width)/Granule]
	tile(&c[0], t.Stride, &a[start*t.WordBytes()], &panel[start*width], end-start, t.inf, t.Offset, rows, flag(accumulate))
}

// Tiles is Tile for any number of rows, over all depths.
func (s *Set) Tiles(t *Tiling, c []byte, rows int, a, panel []byte, width, depth int, accumulate bool) {
	_, _ = c[(rows-1)*t.Stride+width-1], panel[depth*width]
	tile := s.formats[t.index].tiles[uint(width)/Granule]
	for i := 0; i < rows; i += TileRows {
		strip := a[i*PackedStride:][:TileRows*PackedStride]
		tile(&c[i*t.Stride], t.Stride, &strip[0], &panel[0], depth, t.inf, t.Offset, min(TileRows, rows-i), flag(accumulate))
	}
}

// WitnessTile is Tile for at least one depth. It stores all TileRows rows of
// sums, and below each a row of the least depths that attain them: see [Depth].
func (s *Set) WitnessTile(t *Tiling, c, a, panel []byte, width, start, end int) {
	_, _, _ = c[(2*TileRows-1)*t.Stride+width-1], a[TileRows*PackedStride-1], panel[end*width]
	tile, last := s.formats[t.index].witnessTiles[uint(width)/Granule], end-1
	tile(&c[0], t.Stride, &a[last*t.WordBytes()], &panel[last*width], end-start, t.inf, t.Offset, last)
}

// MergeWitnesses lowers least to a row of sums from WitnessTile. Where an entry becomes
// smaller, its witness becomes first plus the depth.
func MergeWitnesses[T raw.Element](s *Set, least []T, witness []int, sums, depths []T, first int) {
	witness, sums, depths = witness[:len(least)], sums[:len(least)], depths[:len(least)]
	size := len(least) * SizeOf[T]()
	if routine := routinesOf[T](s, size).mergeWitnesses; routine != nil {
		routine(address(least), &witness[0], address(sums), address(depths), size, first)
		return
	}
	for j, sum := range sums {
		if sum < least[j] {
			least[j], witness[j] = sum, first+Depth(&depths[j])
		}
	}
}

// Depth returns the index that a routine with witnesses has left in a lane.
func Depth[T Number](lane *T) int {
	if SizeOf[T]() == 2 {
		return int(*(*uint16)(unsafe.Pointer(lane)))
	}
	return int(*(*uint32)(unsafe.Pointer(lane)))
}

// SetDepth is the inverse of Depth.
func SetDepth[T Number](lane *T, k int) {
	if *lane = 0; SizeOf[T]() == 2 {
		*(*uint16)(unsafe.Pointer(lane)) = uint16(k)
	} else {
		*(*uint32)(unsafe.Pointer(lane)) = uint32(k)
	}
}
