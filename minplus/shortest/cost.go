package shortest

import (
	"context"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/shortest/internal/ordering"
)

// The times below are rough, in nanoseconds on one core with 256-bit vectors.
// Only their ratios matter, and only to the choice of a method.

func (g *Graph[T]) size() (vertices, arcs float64) {
	return float64(g.arcs.Rows), float64(len(g.arcs.Col))
}

// predictSearch gives the time of Dijkstra's method, from one source to every vertex.
func (g *Graph[T]) predictSearch() float64 {
	n, m := g.size()
	// The queue dominates at first; further arcs of a vertex seldom reach it.
	return 30*n + 6*min(m, 8*n) + m
}

// vertexTime is the time of a search for each vertex that it settles.
func (g *Graph[T]) vertexTime() float64 { return g.searchTime / float64(g.arcs.Rows) }

// settledFraction estimates how much of the graph a call's searches must settle, by trying a few.
// It is small if the targets lie near the sources.
func (g *Graph[T]) settledFraction(ctx context.Context, w workload) float64 {
	n, samples, most := g.arcs.Rows, min(8, 1+w.searches/16), 0
	for k := range samples {
		source, targets := w.search(k * (w.searches / samples))
		if targets.count(n) > n/4 {
			return 1
		}
		settled, err := g.network.countSettled(ctx, source, targets, n/4)
		if err != nil {
			return 1
		}
		most = max(most, settled)
	}
	return float64(most) / float64(n)
}

// searchLimit returns how many vertices a search may settle before it gives way to a
// method that takes alternativeTime; 0 means that it is not worth trying. Trying keeps a
// query for nearby targets as fast as it was before the elimination.
func (g *Graph[T]) searchLimit(alternativeTime float64) int {
	const leastWorthTrying = 128
	switch limit := alternativeTime / 2 / g.vertexTime(); {
	case alternativeTime >= g.searchTime:
		return noLimit
	case limit < leastWorthTrying:
		return 0
	default:
		return int(limit)
	}
}

// factorBudget is the most time that an elimination may take for the graph to suit it.
func (g *Graph[T]) factorBudget() float64 { return 4096 * g.searchTime }

// vectorTime is the time to add and compare the given number of bytes.
//
// The method decides how floats are rounded, so for floats the choice must not depend on
// the processor. That is also why the divisors are powers of two: the results are exact,
// whether or not the compiler fuses them with an addition.
func (g *Graph[T]) vectorTime(bytes float64) float64 {
	if g.backend.Kernel() == cpu.Portable && !element.IsFloat[T]() {
		return bytes / 8
	}
	return bytes / 128
}

func (g *Graph[T]) closureTime() float64 {
	n, _ := g.size()
	return 3*n*n + g.vectorTime(n*n*n*float64(element.Size[T]()))
}

func (g *Graph[T]) orderTime(c ordering.Cost) float64 {
	n, m := g.size()
	return 100*n + 15*m + 7*c.Steps
}

// batchTime is the time of the two passes for one bundle of sources.
func (g *Graph[T]) batchTime(c ordering.Cost) float64 {
	n, _ := g.size()
	return 50*n + g.vectorTime(c.Fill*simd.BundleBytes)
}

// eliminationTime is the time to find an order, eliminate, and serve the given number of sources.
func (g *Graph[T]) eliminationTime(c ordering.Cost, lanes laneChoice, sources float64) float64 {
	n, _ := g.size()
	factoring := 150*n + 5*c.Fill + 2*c.Area + g.vectorTime(c.Pairs*float64(lanes.bytes))
	batches := max(1, sources*float64(lanes.bytes)/simd.BundleBytes)
	return g.orderTime(c) + factoring + batches*g.batchTime(c)
}

// maxEntries limits what is kept of a solved graph, so that memory stays in
// proportion to the graph even where more would save time.
func (g *Graph[T]) maxEntries() float64 {
	n, m := g.size()
	return max(1<<25, 64*(n+m))
}

// planBytes is about the memory in which an order is found.
func (g *Graph[T]) planBytes() float64 {
	n, m := g.size()
	return 200*n + 50*m
}
