package hosttest

import (
	"math/rand/v2"
	"os"
	"slices"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/eventgraph"
	"github.com/tropical/tropical/minplus/wide"
)

func long() bool { return os.Getenv("TROPICAL_LONG") == "1" }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// dense returns a matrix of whole numbers from 1 to 100.
func dense[T wide.Element](rows, cols int) *wide.Matrix[T] {
	random := rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	entries := make([]T, rows*cols)
	for i := range entries {
		entries[i] = T(1 + random.IntN(100))
	}
	return must(wide.FromSlice(rows, cols, entries))
}

// grid returns a road-like graph of side² vertices, each joined to its neighbours both ways.
func grid[T wide.Element](side int, seed uint64) *wide.Sparse[T] {
	return must(wide.NewSparse(side*side, side*side, func(yield func(wide.Entry[T]) bool) {
		random := rand.New(rand.NewPCG(seed, 1))
		for v := range side * side {
			for _, w := range []int{v - side, v - 1, v + 1, v + side} {
				isNeighbour := w >= 0 && w < side*side && (w/side == v/side || w%side == v%side)
				if isNeighbour && !yield(wide.Entry[T]{Row: v, Col: w, Value: T(1 + random.IntN(9))}) {
					return
				}
			}
		}
	}))
}

// ring returns a single cycle through n vertices, whose weights are not whole numbers.
func ring(n int) *wide.Sparse[float64] {
	return must(wide.NewSparse(n, n, func(yield func(wide.Entry[float64]) bool) {
		for v := 0; v < n && yield(wide.Entry[float64]{Row: v, Col: (v + 1) % n, Value: 1 / float64(3+v%7)}); {
			v++
		}
	}))
}

// timetable returns a grid as an event graph, with 1 to 3 tokens on each arc.
func timetable(side int) *eventgraph.Graph[int32] {
	var arcs []eventgraph.Arc[int32]
	for e := range grid[int32](side, 3).All() {
		arcs = append(arcs, eventgraph.Arc[int32]{From: e.Row, To: e.Col, Time: e.Value, Tokens: 1 + len(arcs)%3})
	}
	return must(eventgraph.New(eventgraph.MaxPlus, side*side, arcs))
}

// shiftRegister returns a de Bruijn graph of n states, whose powers soon repeat.
func shiftRegister(n int) *minplus.Factored {
	entries := make([]minplus.Entry, 2*n)
	for i := range entries {
		entries[i] = minplus.Entry{Row: i / 2, Col: i % n, Value: int16(i % 2)}
	}
	return must(minplus.NewFactored(must(minplus.NewSparse(n, n, slices.Values(entries)))))
}
