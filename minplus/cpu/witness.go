package cpu

import (
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// witnessStrip is multiplyStrip with witnesses. It lays the tiles side by side in a buffer, where
// each row of sums is followed by a row of the depths that attain them. It then merges whole rows
// into C, so that the witnesses are read from memory sequentially.
func (p *product[T]) witnessStrip(s *scratch, a *strip, b *block) {
	if a.occupied == 0 && b.k > 0 {
		return
	}
	first := min(b.start, s.panels[len(s.panels)-1].col) // the last panel may step back
	stride := b.end - first + p.panelCols()
	tiles, tiling := reserve[T](&s.sums, 2*simd.TileRows*stride), b.tiling
	tiling.Stride = stride * simd.SizeOf[T]()
	for _, panel := range s.panels {
		start, end := (a.occupied & panel.occupied).Extent(b.depth)
		p.set.WitnessTile(&tiling, simd.Bytes(tiles[panel.col-first:]), a.data, panel.data, panel.width, start, max(end, 1))
	}
	for i := range a.rows {
		least := p.c.Row(a.top + i)[b.start:b.end]
		witness := p.witness[(a.top+i)*p.witnessStride+b.start:]
		sums, depths := tiles[2*i*stride+b.start-first:], tiles[(2*i+1)*stride+b.start-first:]
		if b.k == 0 {
			copy(least, sums)
			startWitnesses(witness, least, depths)
		} else {
			simd.MergeWitnesses(p.set, least, witness, sums, depths, b.k) // earlier slices win ties
		}
	}
}

// startWitnesses stores the depths that attain a row of sums, and −1 where a sum is Inf.
func startWitnesses[T raw.Element](witness []int, sums, depths []T) {
	witness, depths = witness[:len(sums)], depths[:len(sums)]
	inf := raw.InfOf[T]()
	for j, sum := range sums {
		index := simd.Depth(&depths[j])
		if sum == inf {
			index = -1
		}
		witness[j] = index
	}
}
