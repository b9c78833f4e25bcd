package walk

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/tropical/tropical/minplus/internal/simd"
)

// maxCandidates is how many states a round proposes for individual examination.
const maxCandidates = 4096

// filter ends a round. It removes the states that the margin rules out, gives the others
// their potential for the next round, and switches between row and column vectors.
// It returns the most promising of
// the remaining states, and how many remain.
func (b *bounds) filter() (candidates []int, left int) {
	b.longRun.updateRange(nil)
	var mu sync.Mutex
	all := bestCandidates{worst: math.MaxInt64}
	b.potential.eachChunk(func(start, end int) {
		mu.Lock()
		found := bestCandidates{worst: all.worst}
		mu.Unlock()
		count := b.potential.lanes.filter(b, start, end, &found)
		mu.Lock()
		defer mu.Unlock()
		left += count
		for _, c := range found.list {
			all.add(c)
		}
	})
	all.trim()
	for _, c := range all.list {
		candidates = append(candidates, b.originalOf(c.state))
	}
	b.potential.side = b.potential.side.Other()
	return candidates, left
}

func (l lanesOf[T]) filter(b *bounds, start, end int, found *bestCandidates) (left int) {
	inf, height := ^T(0), b.limit/2
	perWord := l.perLine() / simd.LineWords
	potential, current := simd.AllLanes[T](b.potential.words), simd.AllLanes[T](b.current.words)
	margin, longRun := simd.AllLanes[T](b.margin.words), simd.AllLanes[T](b.longRun.words)
	for w := start; w < end; w++ {
		if b.potential.words[w] == infWord { // all these states have been removed
			continue
		}
		for s := w * perWord; s < (w+1)*perWord; s++ {
			// If current is Inf, the state has no walk of that length, and so lies on no cycle.
			// That also covers the states already removed, and the lanes after the last state.
			if margin[s] > potential[s] || current[s] == inf {
				potential[s] = inf
				continue
			}
			left++
			// longRun and −π estimate the lightest long walks on the two sides of s, so their
			// sum estimates the lightest long walk through s.
			through := int64(longRun[s]) - int64(potential[s])
			if key := through<<24 | tieBreak(s); key <= found.worst {
				found.add(candidate{key, s})
			}
			// The next π is −longRun plus a constant, kept between 0 and height.
			potential[s] = T(height - min(int64(longRun[s])-b.longRun.least, height))
		}
	}
	return left
}

// tieBreak returns a 24-bit hash of a state. States with close numbers tend to lie on the
// same cycles, and it is enough to follow one state of a cycle, so ties are spread out.
func tieBreak(state int) int64 {
	x := uint64(state) * 0x9E3779B97F4A7C15
	return int64((x ^ x>>32) * 0x9E3779B97F4A7C15 >> 40)
}

type candidate struct {
	key   int64
	state int
}

// bestCandidates keeps the maxCandidates candidates with the least keys, in amortized logarithmic time
// for each one added. The result does not depend on the order in which they are added.
type bestCandidates struct {
	list  []candidate
	worst int64 // a candidate with a greater key cannot be among the best
}

func (s *bestCandidates) add(c candidate) {
	if s.list = append(s.list, c); len(s.list) >= 2*maxCandidates {
		s.trim()
	}
}

func (s *bestCandidates) trim() {
	slices.SortFunc(s.list, func(a, b candidate) int { return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.state, b.state)) })
	if len(s.list) >= maxCandidates {
		s.list = s.list[:maxCandidates]
		s.worst = s.list[maxCandidates-1].key
	}
}
