package walk

import (
	"sync/atomic"

	"github.com/tropical/tropical/minplus/memory"
)

// RefuseMemory makes m's n-th request from now fail. The result tells whether it has.
func RefuseMemory(m *Matrix, n int64) (refused func() bool) {
	var requests atomic.Int64
	m.policy.checkMemory = func(float64) error {
		if requests.Add(1) == n {
			return memory.ErrTooLarge
		}
		return nil
	}
	return func() bool { return requests.Load() >= n }
}

// ActLarge makes a small matrix take the paths of a large one: threads share its
// vectors, and with reduceAtOnce, building a submatrix seems to cost nothing.
func ActLarge(m *Matrix, reduceAtOnce bool) *Matrix {
	m.policy.entriesPerWorker = 100
	if reduceAtOnce {
		m.policy.blockBuildSteps, m.policy.explicitBuildSteps = 0, 0
	}
	return m
}
