// Package kernel holds the CUDA C kernels and the PTX compiled from them.
package kernel

import _ "embed" // for the PTX

//go:generate python3 ../tools/generate.py

var (
	//go:embed sm_70.ptx
	sm70 string
	//go:embed sm_80.ptx
	sm80 string
	//go:embed sm_90.ptx
	sm90 string
)

// The shape of a block of the product kernels, as product.cu has it.
const (
	Threads       = 256
	BlocksPerUnit = 2 // resident on one multiprocessor
	TileRows      = 128
	NarrowCols    = 256
	WideCols      = 128
)

// WideInfinity is the code of Inf in productWide.
const WideInfinity = 1 << 17

// LeastCapability is the oldest compute capability served, as 10 × major + minor.
const LeastCapability = 70

// PTX returns the best kernels that a device can run.
func PTX(capability int) string {
	switch {
	case capability >= 90:
		return sm90
	case capability >= 80:
		return sm80
	}
	return sm70
}

// NarrowInfinity returns the code of Inf in productNarrow. Every finite sum of
// codes must be below it, and twice it must still compare rightly: as an
// unsigned integer from sm_90, and as a half float before.
func NarrowInfinity(capability int) int {
	if capability >= 90 {
		return 0xFFFF / 2
	}
	return 0x7BFF / 2
}
