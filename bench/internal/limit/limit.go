// Package limit measures the most that one core can do: add-and-min pairs on
// registers alone, with no loads and no stores.
package limit

import (
	"math/bits"
	"time"
	"unsafe"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/raw"
)

// Set is the generated loops of a kernel: a quick and a general one for integers
// of each size from 8 bits up, and then for float32 and float64.
type Set struct {
	loops       [12]func(rounds int)
	vectorBytes int
}

var sets = native()

// RateOf runs the loop of a kernel on lanes of type T for about the given time. It returns
// the pairs per second, or 0 if the kernel has no vectors. The loop adds without saturation,
// and compares floats as integers, which is right if no sum is negative. On some processors
// those are the faster instructions.
func RateOf[T raw.Element | int8](kernel cpu.Kernel, duration time.Duration) float64 {
	return rate[T](kernel, 0, duration)
}

// SaturatingRate is RateOf[int16] with the saturating addition that operands of a wide range need.
func SaturatingRate(kernel cpu.Kernel, duration time.Duration) float64 {
	return rate[int16](kernel, 1, duration)
}

// SignedRate is RateOf with the minimum that floats of either sign need.
func SignedRate[T float32 | float64](kernel cpu.Kernel, duration time.Duration) float64 {
	return rate[T](kernel, 1, duration)
}

// rate times the quick loop for T if general is 0, and the general one if it is 1.
func rate[T raw.Element | int8](kernel cpu.Kernel, general int, duration time.Duration) float64 {
	const rounds, pairsPerRound = 10000, 48
	size := int(unsafe.Sizeof(T(0)))
	laneType := bits.TrailingZeros(uint(size)) // 0 to 3 for the integers
	if isFloat := T(1)/2 != 0; isFloat {
		laneType += 2
	}
	run, lanes := sets[kernel].loops[2*laneType+general], sets[kernel].vectorBytes/size
	if run == nil {
		return 0
	}
	start, calls := time.Now(), 0.0
	for ; calls == 0 || time.Since(start) < duration; calls++ {
		run(rounds)
	}
	return calls * rounds * pairsPerRound * float64(lanes) / time.Since(start).Seconds()
}
