//go:build !purego

package simd

import "golang.org/x/sys/cpu"

func native() []*Set {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return nil
	}
	avx2 := Set{
		Name:          "avx2",
		BlockBytes:    256 << 10,
		DirectSide:    96,
		BandHeight:    4, // by two vectors; eight rows would leave registers for only one
		BandDepth:     8, // so that this band and the next fit an 8-way L2 cache at any stride
		vectorBytes:   32,
		narrower:      &portable,
		panelWidths:   []int{32, 64},
		witnessWidths: []int{32},
	}
	installAVX2(&avx2)
	if !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512BW || !cpu.X86.HasAVX512DQ || !cpu.X86.HasAVX512VL {
		return []*Set{&avx2}
	}
	avx512 := avx2
	avx512.Name = "avx512"
	avx512.BlockBytes, avx512.DirectSide = 512<<10, 32
	avx512.BandHeight, avx512.BandDepth = MaxBandRows, 16
	avx512.vectorBytes, avx512.narrower = 64, &avx2
	avx512.panelWidths, avx512.witnessWidths = []int{32, 64, 128, 192, 256}, []int{32, 128}
	installAVX512(&avx512)
	return []*Set{&avx512, &avx2}
}
