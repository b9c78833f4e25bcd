//go:build !purego

package simd

// native needs no test of the processor: Go requires NEON on arm64.
func native() []*Set {
	neon := Set{
		Name:          "neon",
		BlockBytes:    256 << 10,
		DirectSide:    32,
		BandHeight:    MaxBandRows,
		BandDepth:     16,
		vectorBytes:   16,
		narrower:      &portable,
		panelWidths:   []int{32, 64},
		witnessWidths: []int{32},
	}
	installNEON(&neon)
	return []*Set{&neon}
}
