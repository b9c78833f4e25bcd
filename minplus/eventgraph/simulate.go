package eventgraph

import (
	"context"
	"fmt"
	"math"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/wide"
)

// step is an arc as a simulation reads it.
type step[T wide.Element] struct {
	// The times of all rounds are in one slice. The time of From in round k − Tokens is
	// at this offset from the start of round k.
	offset int64
	to     uint32
	time   T
}

// storeSteps orders the arcs so that one pass over them computes a round. Arcs with tokens
// read earlier rounds, and come first. The others read the same round, so they follow the
// given order of the events, in which they all point forwards.
func (g *Graph[T]) storeSteps(arcs []Arc[T], order []uint32) {
	g.steps = make([]step[T], 0, len(arcs))
	add := func(a Arc[T]) {
		g.steps = append(g.steps, step[T]{int64(a.From) - int64(a.Tokens)*int64(g.events), uint32(a.To), a.Time})
	}
	for k, tokens := range g.tokens {
		if tokens > 0 {
			add(arcs[g.index[k]])
		}
	}
	for _, u := range order {
		for k := g.rows.Start[u]; k < g.rows.Start[u+1]; k++ {
			if g.tokens[k] == 0 {
				add(arcs[g.index[k]])
			}
		}
	}
}

// Simulate returns the times of the events in rounds 0 to rounds − 1, if each occurs as soon
// as it can: times[k][v] is x(v, k).
//
// Event v does not occur before given[k][v] in round k. Pass one row to set the start times, or a
// row for every round to impose a timetable. Raise an entry to delay an event.
//
// In round k, an arc with more than k tokens has no earlier event to wait for: it uses a token that
// was there from the start. In the rounds that have no given row, that token is ready at the time
// that the last row gives for the arc's To.
//
// A given time of −[wide.Inf] sets no bound, and an event that nothing bounds has that time in the
// result. Under [MinPlus] the given times are upper bounds instead, and wide.Inf sets none.
//
// Sums are computed in T, so those of floats are rounded. One whose magnitude reaches wide.Inf
// gives [wide.ErrOverflow]. Each round takes one pass over the arcs.
func (g *Graph[T]) Simulate(ctx context.Context, rounds int, given [][]T) (times [][]T, err error) {
	if err := g.checkGiven(rounds, given); err != nil {
		return nil, err
	}
	n := g.events
	if err := memory.Check(float64(rounds) * (24 + float64(n)*float64(element.Size[T]()))); err != nil {
		return nil, fmt.Errorf("eventgraph: %d rounds of %d events: %w", rounds, n, err)
	}
	all, unbounded := make([]T, rounds*n), g.unbounded()
	times = make([][]T, rounds)
	for k := range times {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		row := all[k*n : (k+1)*n : (k+1)*n]
		times[k] = row
		if k < len(given) {
			for v, t := range given[k] {
				row[v] = max(t, -wide.Inf[T]()) // as in maxplus, the least integer counts as −Inf
			}
		} else {
			for v := range row {
				row[v] = unbounded
			}
		}
		if err := g.round(all, k, given[min(k, len(given)-1)]); err != nil {
			return nil, err
		}
	}
	return times, nil
}

// unbounded returns the time of an event that nothing bounds: the algebra's zero.
func (g *Graph[T]) unbounded() T {
	if g.algebra == MaxPlus {
		return -wide.Inf[T]()
	}
	return wide.Inf[T]()
}

func (g *Graph[T]) checkGiven(rounds int, given [][]T) error {
	if rounds < 0 || len(given) == 0 {
		return fmt.Errorf("%w: cannot simulate %d rounds from %d rows of times", wide.ErrShape, rounds, len(given))
	}
	for k, row := range given {
		if len(row) != g.events {
			return fmt.Errorf("%w: round %d has %d given times for %d events", wide.ErrShape, k, len(row), g.events)
		}
		for v, t := range row {
			isFinite := -wide.Inf[T]() < t && t < wide.Inf[T]()
			if isFinite || max(t, -wide.Inf[T]()) == g.unbounded() {
				continue
			}
			if element.IsFloat[T]() {
				return &wide.ValueError{Operand: "the given times", Row: k, Col: v, Value: float64(t)}
			}
			return overflow[T](v, k)
		}
	}
	return nil
}

// round applies every arc to round k, whose row in all holds its given bounds. A token that
// was on an arc from the start is ready at ready[to].
func (g *Graph[T]) round(all []T, k int, ready []T) error {
	start, unbounded, safe := int64(k*g.events), g.unbounded(), g.safeMagnitude()
	row := all[start:][:g.events]
	for steps := g.steps; ; steps = steps[1:] {
		// The hot loop applies the ordinary steps. The rest of this loop applies one that needs care.
		applied := quickSteps(g.algebra, steps, all, row, start, safe)
		if steps = steps[applied:]; len(steps) == 0 {
			return nil
		}
		s := steps[0]
		t := ready[s.to]
		if from := start + s.offset; from >= 0 {
			if all[from] == unbounded {
				continue
			}
			var ok bool
			if t, ok = element.Add(all[from], s.time); !ok || t <= -wide.Inf[T]() {
				return overflow[T](int(s.to), k)
			}
		}
		row[s.to] = combine(g.algebra, row[s.to], t)
	}
}

// safeMagnitude returns a bound below which a value plus the time of an arc cannot overflow.
func (g *Graph[T]) safeMagnitude() T {
	if !element.IsFloat[T]() {
		return wide.Inf[T]() - g.longest
	}
	limit := math.MaxFloat64 / 2 // half, to allow for the rounding of the difference
	if element.Size[T]() == 4 {
		limit = math.MaxFloat32 / 2
	}
	return T(limit) - g.longest
}

// quickSteps is the hot loop. It applies steps to the row that begins at all[start], until one
// needs care because it reads a round before the first or a time that is not safe. It returns
// how many it applied.
func quickSteps[T wide.Element](kind Algebra, steps []step[T], all, row []T, start int64, safe T) int {
	low := -safe
	for i := range steps {
		s := &steps[i]
		from := start + s.offset
		if uint64(from) >= uint64(len(all)) {
			return i
		}
		t := all[from]
		if t <= low || t >= safe {
			return i
		}
		row[s.to] = combine(kind, row[s.to], t+s.time)
	}
	return len(steps)
}

func combine[T wide.Element](kind Algebra, x, y T) T {
	if kind == MaxPlus {
		return max(x, y)
	}
	return min(x, y)
}

func overflow[T wide.Element](event, round int) error {
	return fmt.Errorf("%w: a time of event %d in round %d is outside the finite values of %T", wide.ErrOverflow, event, round, T(0))
}
