// Package limit measures the most that one core can do: add-and-min pairs on
// registers alone, with no loads and no stores.
package limit

import (
	"time"

	"github.com/tropical/tropical/minplus/cpu"
)

// loop is the generated routines of a kernel and the lanes of its vectors.
type loop struct {
	plain, saturating func(rounds int)
	lanes             int
}

// Rate runs the loop of a kernel for about the given time and returns its pairs
// per second, or 0 if the kernel has no vectors. The loop adds without
// saturation, which is the faster way where the two differ.
func Rate(kernel cpu.Kernel, duration time.Duration) float64 {
	return measure(loops[kernel].plain, loops[kernel].lanes, duration)
}

// SaturatingRate is Rate with the addition that operands of a wide range need.
func SaturatingRate(kernel cpu.Kernel, duration time.Duration) float64 {
	return measure(loops[kernel].saturating, loops[kernel].lanes, duration)
}

func measure(run func(rounds int), lanes int, duration time.Duration) float64 {
	const rounds, pairsPerRound = 10000, 48
	if run == nil {
		return 0
	}
	start, calls := time.Now(), 0.0
	for ; calls == 0 || time.Since(start) < duration; calls++ {
		run(rounds)
	}
	return calls * rounds * pairsPerRound * float64(lanes) / time.Since(start).Seconds()
}
