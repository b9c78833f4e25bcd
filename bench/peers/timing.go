package main

import (
	"math"
	"time"
)

// bestTime returns the seconds of one call in the fastest of some batches,
// which take about budget seconds in all. worker.py takes the same steps.
func bestTime(budget float64, run func() error) (float64, error) {
	best, spent, calls := math.Inf(1), 0.0, 1
	for batches := 0; spent < budget || batches < 3 && spent < 4*budget; batches++ {
		start := time.Now()
		for range calls {
			if err := run(); err != nil {
				return 0, err
			}
		}
		took := time.Since(start).Seconds()
		best, spent = min(best, took/float64(calls)), spent+took
		if took < 1e-3 {
			calls *= 2
		}
	}
	return best, nil
}

// effort says how long each stage of a measurement may take, in seconds.
type effort struct {
	Trial     float64 // to rank one setting
	Final     float64 // to time one that ranked well
	Alternate float64 // to alternate with the fastest peer
	Longest   float64 // the longest call of a peer; beyond it, a part is timed
	Pipeline  float64 // the longest pipeline that is run whole
	Finalists int     // how many of a long list of settings get past the trial
}

var (
	thorough = effort{Trial: 0.002, Final: 0.02, Alternate: 0.4, Longest: 0.25, Pipeline: 15, Finalists: 3}
	rough    = effort{Trial: 0.001, Final: 0.005, Longest: 0.1, Pipeline: 0.5, Finalists: 1}
)
