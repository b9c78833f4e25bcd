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
	from, to, tokens uint32
	time             T
}

// storeSteps orders the arcs so that one pass over them computes a round. Arcs with tokens
// read earlier rounds, and come first. The others read the same round, so they follow the
// given order of the events, in which they all point forwards.
func (g *Graph[T]) storeSteps(arcs []Arc[T], order []uint32) {
	g.steps = make([]step[T], 0, len(arcs))
	add := func(a Arc[T]) {
		g.steps = append(g.steps, step[T]{uint32(a.From), uint32(a.To), uint32(a.Tokens), a.Time})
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
// Event v does not occur before given[k][v] in round k. Pass one row for the start times, or a
// row for every round to impose a timetable, and raise an entry to delay an event. Once the rows
// have run out, a token that was on an arc from the start is ready at the last time given for the
// arc's To. The value −[wide.Inf] sets no bound, and is the result for an event that nothing bounds.
// Under [MinPlus] the given times are upper bounds instead, and wide.Inf sets none.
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
	n, unbounded := g.events, g.unbounded()
	row := all[k*n:][:n]
	// Adding a time to a value of smaller magnitude than this cannot overflow.
	safe := wide.Inf[T]() - g.longest
	if element.IsFloat[T]() {
		greatest := math.MaxFloat64
		if element.Size[T]() == 4 {
			greatest = math.MaxFloat32
		}
		safe = T(greatest/2) - g.longest
	}
	for steps := g.steps; ; steps = steps[1:] {
		if steps = steps[quickSteps(steps, all, k, n, safe, g.algebra):]; len(steps) == 0 {
			return nil
		}
		s := steps[0]
		t := ready[s.to]
		if int(s.tokens) <= k {
			if t = all[(k-int(s.tokens))*n+int(s.from)]; t == unbounded {
				continue
			}
			var ok bool
			if t, ok = element.Add(t, s.time); !ok || t <= -wide.Inf[T]() {
				return overflow[T](int(s.to), k)
			}
		}
		if g.algebra == MaxPlus {
			row[s.to] = max(row[s.to], t)
		} else {
			row[s.to] = min(row[s.to], t)
		}
	}
}

// quickSteps is the hot loop. It applies steps to round k until one needs care, because it
// reads a round before the first or a time that is not safe. It returns how many it applied.
func quickSteps[T wide.Element](steps []step[T], all []T, k, n int, safe T, in Algebra) int {
	row := all[k*n:][:n]
	for i := range steps {
		s := &steps[i]
		earlier := k - int(s.tokens)
		if earlier < 0 {
			return i
		}
		t := all[earlier*n+int(s.from)]
		if t <= -safe || t >= safe {
			return i
		}
		if in == MaxPlus {
			row[s.to] = max(row[s.to], t+s.time)
		} else {
			row[s.to] = min(row[s.to], t+s.time)
		}
	}
	return len(steps)
}

func overflow[T wide.Element](event, round int) error {
	return fmt.Errorf("%w: a time of event %d in round %d is outside the finite values of %T", wide.ErrOverflow, event, round, T(0))
}
