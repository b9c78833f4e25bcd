package cpu

import (
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// witnessStrip is multiplyStrip with witnesses. It lays the tiles side by side
// and then merges whole rows, so that the witnesses come from memory in long runs.
func (p *product) witnessStrip(s *scratch, strip []uint32, top, rows, k, depth int) {
	first, stride := s.panels[0].col, s.panels[len(s.panels)-1].col+p.widest().Cols-s.panels[0].col
	s.tiles = grow(s.tiles, 2*simd.TileRows*stride)
	for _, panel := range s.panels {
		p.set.WitnessTile(s.tiles[panel.col-first:], stride, strip, panel.data, depth)
	}
	for i := range rows {
		least := p.c.Row(top + i)[first:min(first+stride, p.c.Cols)]
		witness := p.witness[(top+i)*p.witnessStride+first:]
		sums, depths := s.tiles[i*stride:], s.tiles[(simd.TileRows+i)*stride:]
		if k == 0 {
			startWitnesses(least, witness, sums, depths, p.offset)
		} else {
			lowerWitnesses(least, witness, sums, depths, p.offset, k)
		}
	}
}

// startWitnesses stores a row of packed sums, and the depths that attain them.
func startWitnesses(least []int16, witness []int, sums, depths []uint16, offset int) {
	witness, sums, depths = witness[:len(least)], sums[:len(least)], depths[:len(least)]
	for j, sum := range sums {
		value, index := int(sum)+offset, int(depths[j])
		if value >= raw.Inf {
			value, index = raw.Inf, -1
		}
		least[j], witness[j] = int16(value), index
	}
}

// lowerWitnesses merges such a row from depth k on. Earlier slices win ties.
func lowerWitnesses(least []int16, witness []int, sums, depths []uint16, offset, k int) {
	witness, sums, depths = witness[:len(least)], sums[:len(least)], depths[:len(least)]
	for j, sum := range sums {
		// Both sides are loaded first, for a conditional move: a branch would be a coin toss.
		value, index, oldValue, oldIndex := int(sum)+offset, int(depths[j])+k, int(least[j]), witness[j]
		if value >= oldValue {
			value, index = oldValue, oldIndex
		}
		least[j], witness[j] = int16(value), index
	}
}
