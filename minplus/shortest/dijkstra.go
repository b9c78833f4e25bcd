package shortest

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/cycles"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/wide"
)

// search is Dijkstra's algorithm, with the memory for one search at a time. To settle a vertex
// is to take it from the queue and declare its distance final.
//
// With negative arcs, the queue is ordered by reduced distances, which are never negative; see
// network.potential. The distances themselves are sums of the original weights, so the
// potentials cost them no accuracy.
type search[T wide.Element, L length] struct {
	*network[T, L]
	targets    selection
	maxSettled int      // the search fails with errTooFar if it settles more vertices
	within     []uint32 // unless nil, the search avoids the vertices for which this is 0

	dist       []L // Inf where not reached
	state      []vertexState
	settled    []int32 // the vertices whose state is final
	queue      heap
	prefetched uint32 // a sum of what prefetch has read, so that the compiler keeps the reads
}

type vertexState uint8

const (
	ordinary vertexState = iota
	wanted               // a target that is not settled yet
	final
)

var (
	// errNeedsExact means that 64 bits are not enough for a search.
	errNeedsExact = errors.New("minplus: the search needs exact arithmetic")
	// errTooFar means that a search has reached its limit of vertices.
	errTooFar = errors.New("minplus: the search went too far")
)

// noLimit lets a search settle every vertex.
const noLimit = math.MaxInt

func (net *network[T, L]) searchBytes() float64 {
	const bytesPerVertex, bytesPerArc = 17, 32 // at worst, every arc enters the queue
	return bytesPerVertex*float64(net.arcs.Rows) + bytesPerArc*float64(len(net.arcs.Col))
}

func (net *network[T, L]) searching(targets selection, limit int) method[T] {
	newWorker := func() (worker[T], error) { return net.newSearch(targets, limit) }
	return method[T]{batch: 1, workerBytes: net.searchBytes(), newWorker: newWorker}
}

func (net *network[T, L]) newSearch(targets selection, limit int) (*search[T, L], error) {
	s, _ := net.searches.Get().(*search[T, L])
	if s == nil {
		n := net.arcs.Rows
		if err := memory.Check(net.searchBytes()); err != nil {
			return nil, fmt.Errorf("minplus: a search in a graph of %d vertices: %w", n, err)
		}
		s = &search[T, L]{
			network: net,
			dist:    simd.Make[L](n),
			state:   make([]vertexState, n),
			settled: make([]int32, 0, n),
		}
		simd.FillRow(s.dist, raw.InfOf[L]())
	}
	s.targets, s.maxSettled, s.within = targets, limit, nil
	return s, nil
}

func (s *search[T, L]) release() { s.searches.Put(s) }

// countSettled returns how many vertices a search for the targets settles.
func (net *network[T, L]) countSettled(ctx context.Context, source int, targets selection, limit int) (int, error) {
	s, err := net.newSearch(targets, limit)
	if err != nil {
		return 0, err
	}
	defer s.release()
	err = s.run(ctx, source)
	return len(s.settled), err
}

// distances sets row to the distances from a source to the targets.
func (net *network[T, L]) distances(ctx context.Context, row []T, source int, targets selection, limit int) error {
	s, err := net.newSearch(targets, limit)
	if err != nil {
		return err
	}
	defer s.release()
	_, err = s.solve(ctx, row, source)
	return err
}

func (s *search[T, L]) fill(ctx context.Context, dst raw.MatrixOf[T], sources []int) error {
	_, err := s.solve(ctx, dst.Row(0), sources[0])
	return err
}

// solve searches from a source, and sets row, unless that is empty, to the distances to the
// targets. It returns the test for tight arcs, which is valid until the next search.
func (s *search[T, L]) solve(ctx context.Context, row []T, source int) (arcTest, error) {
	switch err := s.run(ctx, source); {
	case errors.Is(err, errNeedsExact):
		return s.solveExactly(ctx, row, source)
	case err != nil:
		return nil, err
	}
	return s.isTight, s.read(row, source)
}

// solveExactly is solve for the rare source for which 64 bits are not enough.
func (s *search[T, L]) solveExactly(ctx context.Context, row []T, source int) (arcTest, error) {
	dist, _, err := cycles.From(ctx, cycles.Sparse(s.arcs), source) // Prepare found no negative cycle
	if err != nil {
		return nil, err
	}
	for j := range row {
		target := s.targets.at(j)
		d, fits := cycles.Value[T](dist, target)
		if !fits {
			return nil, algebra.Overflow[T](source, s.split.original(target), dist.Big(target))
		}
		row[j] = d
	}
	return func(u, _, arc int) bool { return dist.Tight(u, arc-s.arcs.Start[u]) }, nil
}

// isTight repeats exactly the sum that the search made, so rounding cannot lose its path.
func (s *search[T, L]) isTight(u, v, arc int) bool {
	sum := s.dist[u] + L(s.arcs.Value[arc])
	isTied := element.IsFloat[L]() && sortKey(sum)-sortKey(s.dist[v]) <= s.tieMargin()
	return (sum <= s.dist[v] || isTied) && s.state[v] == final
}

func (s *search[T, L]) read(row []T, source int) error {
	if same, ok := any(row).([]L); ok && s.targets == nil {
		copy(same, s.dist)
		return nil
	}
	unreached, inf := raw.InfOf[L](), raw.InfOf[T]()
	for j := range row {
		target := s.targets.at(j)
		d := s.dist[target]
		value, ok := narrow(d, inf)
		if d == unreached {
			value = inf
		} else if !ok {
			return s.overflow(source, target, d)
		}
		row[j] = value
	}
	return nil
}

// run settles the targets that the source reaches, and every vertex that is as near as they are.
func (s *search[T, L]) run(ctx context.Context, source int) error {
	if s.tooLarge {
		return errNeedsExact
	}
	s.reset()
	missing := s.markTargets()
	defer s.unmarkTargets()
	defer func() { s.settledVertices.Add(int64(len(s.settled))) }()
	s.dist[source] = 0
	s.queue.push(entry{0, int32(source)})
	farthest := uint64(math.MaxUint64) // the key of the last target, once that is settled
	// Settled vertices have their true distances. Each of the others has the least
	// weight of a path whose inner vertices are settled, and is queued by that.
	for !s.queue.empty() {
		u, next := s.queue.pop()
		if len(next) > 0 {
			s.prefetch(next)
		}
		if s.queue.last > farthest {
			s.queue.push(entry{s.queue.last, u}) // put it back, so that reset clears its distance
			break
		}
		if s.state[u] == final {
			continue
		}
		if s.state[u] == wanted {
			if missing--; missing == 0 {
				farthest = s.queue.last + overshoot[L]()
			}
		}
		s.state[u] = final
		s.settled = append(s.settled, u)
		if !s.relax(int(u), source) {
			return errNeedsExact
		}
		if len(s.settled) > s.maxSettled {
			return errTooFar
		}
		if len(s.settled)%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

// prefetch brings the arcs of vertices that are about to be settled into the cache.
// In this loop the misses overlap; in relax each would be waited for alone.
func (s *search[T, L]) prefetch(next []entry) {
	const most = 256
	if len(next) > most {
		return
	}
	start, heads, weights := s.arcs.Start, s.arcs.Col, s.arcs.Value
	var sum uint32
	for _, e := range next {
		k := min(start[e.vertex], len(heads)-1)
		sum += heads[k] + uint32(weights[k]) + uint32(s.dist[e.vertex])
	}
	s.prefetched = sum
}

// relax follows the arcs from u. It reports false if the search needs exact arithmetic.
func (s *search[T, L]) relax(u, source int) bool {
	dist, here := s.dist, s.dist[u]
	if here >= s.limit || here <= -s.limit {
		return false
	}
	first, end := s.arcs.Start[u], s.arcs.Start[u+1]
	heads, weights := s.arcs.Col[first:end], s.arcs.Value[first:end]
	for k, v := range heads {
		d := here + L(weights[k])
		if d >= dist[v] || s.within != nil && s.within[v] == 0 {
			continue
		}
		reduced := d
		if s.potential != nil {
			if s.state[v] == final {
				if !isRounding[T](dist[v]-d, here, d) {
					return false
				}
				continue
			}
			reduced = max(0, d-s.potential[v]+s.potential[source])
		}
		dist[v] = d
		s.queue.push(entry{max(sortKey(reduced), s.queue.last), int32(v)}) // rounding may put it just below last
	}
	return true
}

// isRounding reports whether rounding explains why an arc, which leads from the distance x to
// the distance y, has improved a settled vertex by gain. That can happen only with floats. A
// larger gain means that potentials far larger than the weights have disordered the queue.
func isRounding[T wide.Element, L length](gain, x, y L) bool {
	tolerance := max(0x1p-44, 4*element.Roundoff[T]())
	return float64(gain) <= tolerance*(math.Abs(float64(x))+math.Abs(float64(y)))
}

// sortKey maps numbers that are not negative to integers in the same order.
func sortKey[L length](x L) uint64 {
	if element.IsFloat[L]() {
		return math.Float64bits(float64(x))
	}
	return uint64(x)
}

// overshoot is how far the keys of a search go beyond that of its last target. A vertex
// there may lie on a path that is tied with the shortest; see findTieMargin.
func overshoot[L length]() uint64 {
	if element.IsFloat[L]() {
		return 1 << 22 // units in the last place
	}
	return 0
}

// markTargets marks the targets as wanted, and returns their number. If it is 0, the search
// runs to its end. Floats with potentials need that, because a disordered queue may only
// show after the targets have been settled; see isRounding.
func (s *search[T, L]) markTargets() (count int) {
	if element.IsFloat[T]() && s.potential != nil {
		return 0
	}
	for _, v := range s.targets {
		if s.state[v] != wanted {
			s.state[v] = wanted
			count++
		}
	}
	return count
}

func (s *search[T, L]) unmarkTargets() {
	for _, v := range s.targets {
		if s.state[v] == wanted {
			s.state[v] = ordinary
		}
	}
}

// reset undoes the last search, in time proportional to what that reached.
func (s *search[T, L]) reset() {
	inf := raw.InfOf[L]()
	for _, v := range s.settled {
		s.dist[v], s.state[v] = inf, ordinary
	}
	s.settled = s.settled[:0]
	s.queue.drain(func(v int32) { s.dist[v] = inf })
}
