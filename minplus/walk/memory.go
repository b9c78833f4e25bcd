package walk

import (
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/sweep"
)

// PruneVectors is the number of vectors to give [EstimateMemory] for [Matrix.Trace]
// and [Matrix.Traces].
//
// Deprecated: Use [EstimatePruneMemory].
const PruneVectors = 32

const (
	heldVectors = 7 // while pruning: five for the bounds, and two for a row
	// submatrixVectors is the room, measured in vectors, for the submatrix of the last
	// 1% or so of the states.
	submatrixVectors = 25
)

// EstimatePruneMemory is [EstimateMemory] for [Matrix.Trace] and [Matrix.Traces]. About
// a quarter of it is needed. The rest is room to store the submatrix of the last few
// states, which makes the end of the pruning far quicker. A matrix that prunes badly has
// more states to store, and may also take up to half of whatever else is free.
func EstimatePruneMemory(widest float64) float64 {
	return EstimateMemory(widest, heldVectors+submatrixVectors)
}

// EstimateMemory returns about how many bytes a matrix from [New] needs together
// with some vectors, if its blocks are small in comparison. The argument widest is the greatest
// dimension of a factor. The estimate is for entries of one byte; see [Vector].
//
// For a matrix from [FromFactored], use [sweep.EstimateMemory] instead. Pruning
// prepares that matrix three times, for row vectors, column vectors and package sweep,
// and so needs about three times as much.
func EstimateMemory(widest float64, vectors int) float64 {
	const temporaries = 2 // see Matrix.temporaries
	return widest * float64(vectors+temporaries)
}

func (m *Matrix) checkMemory(bytes float64) error {
	if err := m.policy.checkMemory(bytes); err != nil {
		return fmt.Errorf("walk: %d states: %w", m.states, err)
	}
	return nil
}

// checkRoomFor fails unless there is memory to store and sweep a submatrix of the given
// size. Whatever exceeds the room in [EstimatePruneMemory] counts twice, so that the
// submatrix takes at most half of the other free memory.
func (m *Matrix) checkRoomFor(states, entries int) error {
	bytes := sweep.EstimateMemory(float64(states), float64(entries), len(m.arenas)+1)
	reserved := float64(m.widest) * submatrixVectors
	return m.checkMemory(bytes + max(0, bytes-reserved))
}

// grow makes a buffer at least so many words long. It loses the contents.
func (m *Matrix) grow(buffer *[]uint64, words int) error {
	if len(*buffer) >= words {
		return nil
	}
	*buffer = nil
	if err := m.checkMemory(8 * float64(words)); err != nil {
		return err
	}
	*buffer = slices.Clip(simd.Make[uint64](words))
	return nil
}
