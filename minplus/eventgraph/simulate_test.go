package eventgraph_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/eventgraph"
	"github.com/tropical/tropical/minplus/wide"
)

// simulatePlainly applies the definition, repeating each round until it must have settled.
// It counts in float64, with an infinity for no bound.
func simulatePlainly(in eventgraph.Algebra, arcs []eventgraph.Arc[int16], rounds int, given [][]float64) (x [][]float64, overflows bool) {
	n, none := len(given[0]), math.Inf(-direction(in))
	for k := range rounds {
		x = append(x, slices.Repeat([]float64{none}, n))
		if k < len(given) {
			copy(x[k], given[k])
		}
		for pass := range n + 1 {
			for _, a := range arcs {
				time := given[min(k, len(given)-1)][a.To]
				if a.Tokens <= k {
					time = x[k-a.Tokens][a.From] + float64(a.Time)
				}
				if float64(direction(in))*(time-x[k][a.To]) > 0 {
					x[k][a.To] = time
				}
				overflows = overflows || pass == n && time != none && math.Abs(time) >= math.MaxInt16
			}
		}
	}
	return x, overflows
}

func toInt16(rows [][]float64) (converted [][]int16) {
	for k, row := range rows {
		converted = append(converted, nil)
		for _, x := range row {
			converted[k] = append(converted[k], int16(max(-math.MaxInt16, min(x, math.MaxInt16))))
		}
	}
	return converted
}

func TestSimulateAgreesWithTheDefinition(t *testing.T) {
	random, overflowed, fitted := rand.New(rand.NewPCG(21, 7)), 0, 0
	for trial := range trials(1500) {
		span, in := []int{10, 9000, 32766}[trial%3], eventgraph.Algebra(trial%2)
		time := func() int16 { return int16(random.IntN(2*span+1) - span) }
		n, arcs := randomArcs(random, time)
		g, err := eventgraph.New(in, n, arcs)
		if errors.Is(err, eventgraph.ErrDeadlock) {
			continue
		}
		given := make([][]float64, 1+random.IntN(3))
		for k := range n * len(given) {
			given[k/n] = append(given[k/n], []float64{float64(time()), 0, math.Inf(-direction(in))}[random.IntN(3)])
		}
		rounds := random.IntN(12)
		want, overflows := simulatePlainly(in, arcs, rounds, given)
		got, err := g.Simulate(t.Context(), rounds, toInt16(given))
		switch {
		case overflows && errors.Is(err, wide.ErrOverflow):
			overflowed++
		case !overflows && err == nil && slices.EqualFunc(got, toInt16(want), slices.Equal):
			fitted++
		default:
			t.Fatalf("%v from %v: got %v, %v; want %v", arcs, given, got, err, want)
		}
		var floats []eventgraph.Arc[float64]
		for _, a := range arcs {
			floats = append(floats, eventgraph.Arc[float64]{From: a.From, To: a.To, Time: float64(a.Time), Tokens: a.Tokens})
		}
		if got, err := newGraph(t, in, n, floats).Simulate(t.Context(), rounds, given); err != nil || !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("%v from %v: got %v, %v; want %v", floats, given, got, err, want)
		}
	}
	if min(overflowed, fitted) < 100 {
		t.Errorf("%d cases overflowed, and %d did not", overflowed, fitted)
	}
}

func TestSimulateNamesTheFault(t *testing.T) {
	g := newGraph(t, eventgraph.MaxPlus, 1, []eventgraph.Arc[float32]{{Time: math.MaxFloat32 / 4, Tokens: 1}})
	for _, c := range []struct {
		rounds int
		given  [][]float32
		want   error
	}{
		{5, [][]float32{{0}}, nil},
		{6, [][]float32{{0}}, wide.ErrOverflow},
		{-1, [][]float32{{0}}, wide.ErrShape},
		{1, nil, wide.ErrShape},
		{1, [][]float32{{0}, {0, 0}}, wide.ErrShape},
		{1, [][]float32{{float32(math.NaN())}}, wide.ErrValue},
		{1, [][]float32{{wide.Inf[float32]()}}, wide.ErrValue},
		{math.MaxInt, [][]float32{{0}}, wide.ErrMemory},
	} {
		if _, err := g.Simulate(t.Context(), c.rounds, c.given); !errors.Is(err, c.want) {
			t.Errorf("%d rounds from %v: got %v, want %v", c.rounds, c.given, err, c.want)
		}
	}
}
