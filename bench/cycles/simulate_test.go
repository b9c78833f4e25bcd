package cycles

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/eventgraph"
	"github.com/tropical/tropical/minplus/wide"
)

// BenchmarkSimulate alternates with the two loops that a user might write, neither of which
// checks for overflow. It reports the time of the faster one over ours.
func BenchmarkSimulate(b *testing.B) {
	for _, n := range []int{1000, 100_000} {
		b.Run(fmt.Sprint(n, "/int32"), func(b *testing.B) { benchmarkSimulate[int32](b, random(n)) })
		b.Run(fmt.Sprint(n, "/float64"), func(b *testing.B) { benchmarkSimulate[float64](b, random(n)) })
	}
}

func benchmarkSimulate[T wide.Element](b *testing.B, g *graph) {
	for v := range g.n {
		g.arc(v, v, 1) // no event overtakes itself
	}
	arcs, start, rounds := arcsOf[T](g), make([]T, g.n), 4_000_000/g.n
	events, err := eventgraph.New(eventgraph.MaxPlus, g.n, arcs)
	succeed(b, err)
	byTarget := slices.Clone(arcs)
	slices.SortStableFunc(byTarget, func(x, y eventgraph.Arc[T]) int { return x.To - y.To })
	figures := samples{}
	for b.Loop() {
		var got, byArcs, byEvents [][]T
		ours := timeOf(func() { got, err = events.Simulate(b.Context(), rounds, [][]T{start}) })
		succeed(b, err)
		plain := min(
			timeOf(func() { byArcs = loopOverArcs(arcs, rounds, start) }),
			timeOf(func() { byEvents = loopOverEvents(byTarget, rounds, start) }))
		if !slices.EqualFunc(got, byArcs, slices.Equal) || !slices.EqualFunc(got, byEvents, slices.Equal) {
			b.Fatal("the results differ")
		}
		figures.add("ns/arc", 1e9*ours/float64(rounds*len(arcs)))
		figures.add("×loop", plain/ours)
	}
	figures.report(b)
}

// The plain loops rely on every arc having a token and a positive time.
func loopOverArcs[T wide.Element](arcs []eventgraph.Arc[T], rounds int, start []T) (x [][]T) {
	for k := range rounds {
		row := slices.Clone(start)
		for _, a := range arcs {
			if a.Tokens <= k {
				row[a.To] = max(row[a.To], x[k-a.Tokens][a.From]+a.Time)
			}
		}
		x = append(x, row)
	}
	return x
}

func loopOverEvents[T wide.Element](byTarget []eventgraph.Arc[T], rounds int, start []T) (x [][]T) {
	for k := range rounds {
		row, i := make([]T, len(start)), 0
		for v, time := range start {
			for ; i < len(byTarget) && byTarget[i].To == v; i++ {
				if a := &byTarget[i]; a.Tokens <= k {
					time = max(time, x[k-a.Tokens][a.From]+a.Time)
				}
			}
			row[v] = time
		}
		x = append(x, row)
	}
	return x
}
