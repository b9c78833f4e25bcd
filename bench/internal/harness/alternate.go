package harness

import (
	"slices"
	"time"
)

// Side is one program in a comparison. It does a task once, and returns the seconds taken.
type Side func() (seconds float64, err error)

// Alternate runs the sides in turn, and returns the times of each. The speed of a shared
// machine drifts within a second, so only times from the same round can be compared closely.
//
// It does at least minRounds, and then goes on until the budget is spent or it has done maxRounds.
func Alternate(minRounds, maxRounds int, budget time.Duration, sides ...Side) ([][]float64, error) {
	times, start := make([][]float64, len(sides)), time.Now()
	for round := 0; round < minRounds || round < maxRounds && time.Since(start) < budget; round++ {
		for i, side := range sides {
			seconds, err := side()
			if err != nil {
				return nil, err
			}
			times[i] = append(times[i], seconds)
		}
	}
	return times, nil
}

// Median returns the middle value, or the greater of the two in the middle.
func Median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
