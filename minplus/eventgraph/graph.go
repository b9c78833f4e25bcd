package eventgraph

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/cycles"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/wide"
)

// Algebra says how an event combines the arcs that lead to it.
type Algebra int

const (
	// MaxPlus makes an event wait for the last of its arcs. The greatest cycle ratio counts.
	MaxPlus Algebra = iota
	// MinPlus makes an event follow the first of its arcs. The least cycle ratio counts.
	MinPlus
)

// Arc makes event To in round k depend on event From in round k − Tokens.
type Arc[T wide.Element] struct {
	From, To int
	Time     T   // may be negative
	Tokens   int // from 0 to 2³¹ − 1
}

// Graph is a timed event graph. It cannot be changed, and is safe for concurrent use. The
// zero value has no events.
type Graph[T wide.Element] struct {
	algebra Algebra
	events  int
	// rows holds the arcs by their From, as the solver needs them. The solver minimises, so
	// the times are negated under MaxPlus.
	rows   raw.SparseOf[T]
	tokens []uint32
	index  []uint32 // for each arc of rows, its index among the caller's arcs

	steps   []step[T] // the arcs in the order of a simulation
	longest T         // the greatest magnitude of a time
}

var (
	// ErrTokens means that an arc has a negative number of tokens, or more than 2³¹ − 1.
	ErrTokens = errors.New("eventgraph: invalid number of tokens")
	// ErrDeadlock means that a cycle has no tokens, so its events wait for each other forever.
	ErrDeadlock = errors.New("eventgraph: deadlock")
)

// DeadlockError is the detail behind [ErrDeadlock], for [errors.As].
type DeadlockError struct {
	// Arcs lists a cycle without tokens, as indices into the arcs given to [New]. They are
	// in the order of travel, starting from the cycle's least event.
	Arcs []int
	// Events lists the From of each of those arcs.
	Events []int
}

// Error lists the events of the cycle, abridging a long one.
func (e *DeadlockError) Error() string {
	return fmt.Sprintf("%v: no tokens on the cycle %s", ErrDeadlock, algebra.ListCycle(e.Events))
}

// Unwrap returns [ErrDeadlock].
func (e *DeadlockError) Unwrap() error { return ErrDeadlock }

// New returns the graph with the given arcs between events 0 to events − 1. It copies the
// arcs, and results refer to them by their indices in the slice. Loops and parallel arcs are
// allowed. There may be up to 2³¹ − 1 events, and as many arcs.
//
// A cycle without tokens gives a [*DeadlockError]. The other errors are [ErrTokens],
// [wide.ErrVertex] for an event out of range, [wide.ErrValue] for a time that is NaN or
// infinite, and [wide.ErrOverflow] for an integer time whose magnitude is [wide.Inf] or more.
func New[T wide.Element](kind Algebra, events int, arcs []Arc[T]) (*Graph[T], error) {
	if kind != MaxPlus && kind != MinPlus {
		return nil, fmt.Errorf("eventgraph: the algebra is %d, which is neither MaxPlus nor MinPlus", kind)
	}
	if events < 0 || max(events, len(arcs)) > math.MaxInt32 {
		return nil, fmt.Errorf("%w: an event graph cannot have %d events and %d arcs", wide.ErrShape, events, len(arcs))
	}
	if err := memory.Check(16*float64(events) + float64(40+2*element.Size[T]())*float64(len(arcs))); err != nil {
		return nil, fmt.Errorf("eventgraph: %d events and %d arcs: %w", events, len(arcs), err)
	}
	g := &Graph[T]{algebra: kind, events: events}
	for i, a := range arcs {
		if err := a.check(events); err != nil {
			return nil, fmt.Errorf("arc %d (%d → %d): %w", i, a.From, a.To, err)
		}
		g.longest = max(g.longest, a.Time, -a.Time)
	}
	g.storeRows(arcs)
	order, deadlock, err := cycles.TokenFreeOrder(g.solverGraph())
	if err != nil {
		return nil, err
	}
	if deadlock != nil {
		e := &DeadlockError{Arcs: g.indices(deadlock)}
		for _, i := range e.Arcs {
			e.Events = append(e.Events, arcs[i].From)
		}
		return nil, e
	}
	g.storeSteps(arcs, order)
	return g, nil
}

func (a Arc[T]) check(events int) error {
	switch isFinite := -wide.Inf[T]() < a.Time && a.Time < wide.Inf[T](); {
	case a.From < 0 || a.From >= events:
		return algebra.CheckVertex("event", a.From, events)
	case a.To < 0 || a.To >= events:
		return algebra.CheckVertex("event", a.To, events)
	case a.Tokens < 0 || a.Tokens > math.MaxInt32:
		return fmt.Errorf("%w: %d is not from 0 to %d", ErrTokens, a.Tokens, math.MaxInt32)
	case !isFinite && element.IsFloat[T]():
		return fmt.Errorf("%w: the time is %v", wide.ErrValue, a.Time)
	case !isFinite:
		return fmt.Errorf("%w: the time %v is outside the finite values of %[2]T", wide.ErrOverflow, a.Time)
	}
	return nil
}

// storeRows sorts the arcs by From, with a counting sort.
func (g *Graph[T]) storeRows(arcs []Arc[T]) {
	start := make([]int, g.events+1)
	for _, a := range arcs {
		start[a.From+1]++
	}
	for v := range g.events {
		start[v+1] += start[v]
	}
	g.rows = raw.SparseOf[T]{Rows: g.events, Cols: g.events, Start: start, Col: make([]uint32, len(arcs)), Value: make([]T, len(arcs))}
	g.tokens, g.index = make([]uint32, len(arcs)), make([]uint32, len(arcs))
	free := slices.Clone(start)
	for i, a := range arcs {
		if g.algebra == MaxPlus {
			a.Time = algebra.Negate(a.Time)
		}
		k := free[a.From]
		g.rows.Col[k], g.rows.Value[k] = uint32(a.To), a.Time
		g.tokens[k], g.index[k] = uint32(a.Tokens), uint32(i)
		free[a.From]++
	}
}

func (g *Graph[T]) solverGraph() cycles.Graph[T] { return cycles.WithTokens(g.rows, g.tokens) }

// indices returns the caller's indices of the solver's arcs.
func (g *Graph[T]) indices(arcs []cycles.Arc) []int {
	indices := make([]int, len(arcs))
	for i, a := range arcs {
		indices[i] = int(g.index[g.rows.Start[a.Tail]+int(a.Position)])
	}
	return indices
}
