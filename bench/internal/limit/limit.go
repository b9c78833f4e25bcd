// Package limit measures the most that one core can do: add-and-min pairs on
// registers alone, with no loads and no stores.
package limit

import (
	"time"

	"github.com/tropical/tropical/minplus/cpu"
)

// loop is a generated routine and the lanes of its vectors.
type loop struct {
	run   func(rounds int)
	lanes int
}

// Rate runs the loop of a kernel for about the given time and returns its pairs
// per second, or 0 if the kernel has no vectors.
func Rate(kernel cpu.Kernel, duration time.Duration) float64 {
	const rounds, pairsPerRound = 10000, 48
	l, ok := loops[kernel]
	if !ok {
		return 0
	}
	start, calls := time.Now(), 0.0
	for ; calls == 0 || time.Since(start) < duration; calls++ {
		l.run(rounds)
	}
	return calls * rounds * pairsPerRound * float64(l.lanes) / time.Since(start).Seconds()
}
